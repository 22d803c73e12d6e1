"""An XLSX workbook being written in memory."""

from io import BytesIO
from typing import Any

import xlsxwriter


class Book:
    """Text is always written as text: nothing becomes a formula or a link."""

    def __init__(self) -> None:
        self._out = BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self._book = xlsxwriter.Workbook(self._out, options)
        self._styles: dict[frozenset[tuple[str, object]], Any] = {}

    def add_sheet(self, title: str) -> Any:
        sheet = self._book.add_worksheet(title)
        sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))  # Even for {=A1}.
        return sheet

    def style(self, **properties: object) -> Any:
        key = frozenset(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]

    def close(self) -> bytes:
        self._book.close()
        return self._out.getvalue()
