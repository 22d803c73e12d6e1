"""Which table a sheet holds, which row heads it, and what each heading means."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

from railway.formats.tables import cells
from railway.formats.tables.schema import TABLES, Column, Table, key, running_time
from railway.formats.tables.sheet import Cell
from railway.formats.text import fold, quoted

HEADER_ROWS = 30  # How many rows of titles and remarks may stand above a header.

_UNITS = {*cells.DURATION.units, *cells.DISTANCE.units, *cells.SPEED.units, *cells.DEGREES.units}
_BRACKETED = re.compile(r"(.*)[(\[（]([^()\[\]（）]*)[)\]）]")
_SUFFIXED = re.compile(r"(.+)[ _,](\S+)")
_RUNNING_TIME = re.compile(r"run(?:ning)?[ _]?times?(?:[ _](down|up))?(?::\s*|[ _])(.+)", re.IGNORECASE)
_DIRECTED = re.compile(r"(.+?)[ _/-]+(down|up)", re.IGNORECASE)
_LONGEST = 300


class Heading(NamedTuple):
    column: Column
    unit: str


def unit_of(text: str) -> str | None:
    unit = unicodedata.normalize("NFKC", text).lower().strip("()[] .").removeprefix("in ")
    return unit if unit in _UNITS else None


def _split(text: str) -> tuple[str, str]:
    """`frequency (min)` or `frequency_min`, as a name and a unit."""
    if match := _BRACKETED.fullmatch(text):
        return match[1].strip(), unit_of(match[2]) or match[2].strip()
    if (match := _SUFFIXED.fullmatch(text)) and (unit := unit_of(match[2])):
        return match[1].strip(" ,"), unit
    return text, ""


def _lookup(table: Table, cell: Cell) -> Heading | None:
    if not isinstance(cell, str) or not 0 < len(cell) < _LONGEST:
        return None
    for name, unit in (_split(cell), (cell, "")):
        if column := table.by_key.get(key(name)):
            return Heading(column, unit)
    return None


def columns_in(table: Table, row: Sequence[Cell]) -> set[Column]:
    return {heading.column for cell in row[:_LONGEST] if (heading := _lookup(table, cell))}


def known_columns(row: Sequence[Cell]) -> int:
    return max(len(columns_in(table, row)) for table in TABLES)


def missing(table: Table, row: Sequence[Cell]) -> list[Column]:
    present = columns_in(table, row)
    return [column for column in table.columns if column.required and column not in present]


def named(sheet: str) -> Table | None:
    """The table that a sheet's or a file's name ends with: `Valley - Train sets (2)`."""
    words = re.sub(r"( \d+)+$", "", f" {fold(sheet)}")
    names = [(name.lower(), table) for table in TABLES for name in table.names.split(", ")]
    found = [pair for pair in names if words.endswith(f" {pair[0]}") or key(words) == key(pair[0])]
    return max(found, key=lambda pair: len(pair[0]))[1] if found else None


def find_header(sheet: str, rows: Sequence[Sequence[Cell]]) -> tuple[Table, int] | None:
    """The table and the row that have the most column names in common. The sheet's name breaks a tie."""
    hint = named(sheet)

    def fit(table: Table, row: Sequence[Cell]) -> tuple[float, int, int]:
        known = len(columns_in(table, row))
        width = sum(cell != "" for cell in row)
        if table is hint:
            return (known + 1.5 if known else 0), width, known
        complete = width > 1 and not missing(table, row)
        timed = table.has_running_times and any(_split(str(c)[:_LONGEST])[1] in _UNITS for c in row)
        return (known + timed if complete else known - 1.5), width, known

    fits = {(table, index): fit(table, row) for index, row in enumerate(rows) for table in TABLES}
    best = max(fits, key=fits.__getitem__, default=None)
    return best if best and fits[best][0] >= 2 else None


def read_heading(table: Table, text: str, types: set[str]) -> Heading | None:
    """None for a column that is not ours. `types` are the keys of the train types in use."""
    heading = _lookup(table, text) or _unlisted(table, text[:_LONGEST], types)
    if heading and heading.unit and heading.unit not in heading.column.kind.units:
        if heading.column.kind.units:
            raise ValueError(f"{quoted(heading.unit)} is not a unit for {heading.column.title}")
        return Heading(heading.column, "")  # A remark, as in `id (unique)`.
    return heading


def is_remark(table: Table, text: str) -> bool:
    return fold(_split(text[:_LONGEST])[0]) in table.unread.split(", ")


def _unlisted(table: Table, text: str, types: set[str]) -> Heading | None:
    """A train type's running times, or a slip of the keyboard."""
    name, unit = (text, "") if key(text) in types else _split(text)
    kind, direction = name, ""
    if stated := _RUNNING_TIME.fullmatch(name):
        kind, direction = stated[2], stated[1] or ""
    if not direction and ":" not in name and key(kind) not in types and (end := _DIRECTED.fullmatch(kind)):
        kind, direction = end[1], end[2]
    times = Heading(running_time(kind, direction.lower()), unit) if table.has_running_times else None
    if times and (stated or key(kind) in types):
        return times
    if close := get_close_matches(key(name), table.by_key, n=1, cutoff=0.8):
        raise ValueError(f"unknown heading; did you mean {quoted(table.by_key[close[0]].title)}?")
    return times if unit != "m" and unit in cells.DURATION.units else None
