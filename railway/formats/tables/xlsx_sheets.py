"""The sheets of an XLSX workbook, streamed row by row."""

import re
import warnings as python_warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from itertools import repeat
from typing import IO, Any

from openpyxl import load_workbook
from openpyxl.utils.datetime import to_excel

from railway.errors import InvalidInput
from railway.formats.sources import refusal, too_large
from railway.formats.tables.headers import HEADER_ROWS
from railway.formats.tables.sheet import Allowance, Cell, Sheet, Unreadable
from railway.formats.text import quoted, tidy

_DAYS_IN_HORIZON = 7
_MOST_STYLE_TAGS = 500_000
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


def read_workbook(
    name: str, file: IO[bytes], archive: zipfile.ZipFile, allowance: Allowance, warnings: list[str]
) -> Iterator[Sheet]:
    has_formulas = _survey(name, archive, allowance)
    with _parsing(name):
        book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
        # A formula that was never calculated looks empty among the values, so read the formulas too.
        formulas = load_workbook(file, read_only=True, keep_links=False) if has_formulas else None
    for tab in book.worksheets:
        place = f"sheet {quoted(tab.title)}"
        if tab.sheet_state == "visible":
            rows = _rows(place, tab, formulas and formulas[tab.title], allowance)
            yield Sheet(tab.title, place, rows, alone=False)
        else:
            warnings.append(f"The hidden {place} was not read.")


def _survey(name: str, archive: zipfile.ZipFile, allowance: Allowance) -> bool:
    """Refuse too much XML by counting its tags, far faster than parsing. Says if there are formulas."""
    parts = [part for part in archive.infolist() if "/media/" not in part.filename]
    allowance.spend(name, bytes=sum(part.file_size for part in parts))
    cell_tags = style_tags = 0
    has_formulas = False
    for part in parts:
        xml = archive.read(part)
        if re.search("worksheets/|sharedStrings|calcChain", part.filename):
            if xml.count(b"</row>") > allowance.most_rows + HEADER_ROWS:
                raise too_large(name, f"a sheet is longer than the limit of {allowance.most_rows:,} rows")
            cell_tags += xml.count(b"<")
            has_formulas = has_formulas or bool(_FORMULA.search(xml))
        else:
            style_tags += xml.count(b"<")
    if cell_tags > 4 * allowance.most_cells:
        raise too_large(name, f"the workbook holds more than the limit of {allowance.most_cells:,} cells")
    if style_tags > _MOST_STYLE_TAGS:
        raise too_large(name, "the workbook has too many styles or drawings: copy the cells to a new one")
    return has_formulas


@contextmanager
def _parsing(place: str) -> Iterator[None]:
    """openpyxl has no error type of its own for a malformed file, and warns of features that it drops."""
    python_warnings.filterwarnings("ignore", module=r"openpyxl\.")
    try:
        yield
    except InvalidInput:
        raise
    except Exception as error:
        raise refusal(place, f"the workbook is damaged ({quoted(error)}): save it again as XLSX") from None


def _rows(place: str, tab: Any, formulas: Any, allowance: Allowance) -> Iterator[tuple[int, list[Cell]]]:
    with _parsing(place):
        for sheet in filter(None, (tab, formulas)):
            sheet.reset_dimensions()  # Many writers state them wrongly.
        typed_rows = formulas.iter_rows(values_only=True) if formulas else repeat(None)
        for number, (row, typed) in enumerate(zip(tab.iter_rows(), typed_rows, strict=False), start=1):
            allowance.spend(place, cells=len(row) or 1)
            cells = [_cell(*pair) for pair in zip(row, typed or repeat(None), strict=False)]
            if any(cell != "" for cell in cells):
                yield number, cells


def _cell(cell: Any, formula: object) -> Cell:
    value = cell.value
    if value is None:
        if formula is not None and cell.data_type != "str":
            return Unreadable("the formula has no saved result: open the workbook and save it again")
        return ""
    if isinstance(value, str):
        return tidy(value.replace("_x000D_", ""))
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    if isinstance(value, datetime):  # 25:10 in a time format is stored as 01:10 on the calendar's first day.
        days = to_excel(value, cell.parent.parent.epoch)  # type: ignore[no-untyped-call]
        return timedelta(days=days) if 0 <= days < _DAYS_IN_HORIZON else value.date()
    if type(value) is int and value >= 0 and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # An id that is shown as 04040.
    return value if isinstance(value, int | float | timedelta | date) else tidy(str(value))
