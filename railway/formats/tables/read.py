"""Workbooks and CSV files in, a validated request out."""

from collections.abc import Iterable, Iterator
from typing import IO, Any

from railway.errors import InvalidInput, TooLarge
from railway.formats.imported import Imported
from railway.formats.sources import Source, folder_of, is_zip, members, opened, peek, refusal, unzipped
from railway.formats.tables import schema
from railway.formats.tables.assemble import Assembly
from railway.formats.tables.csv_sheet import read_csv
from railway.formats.tables.midnight import run_on_past_midnight
from railway.formats.tables.rows import Block, Findings, Row, find_block, read_rows
from railway.formats.tables.schema import Table
from railway.formats.tables.sheet import Allowance, Sheet
from railway.formats.text import tidy
from railway.limits import Limits
from railway.validation import parse_request

_TEXT_ENDINGS = (".csv", ".tsv")
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password: save it as XLSX without a password",
    b"%PDF": "a PDF: give the workbook or the CSV files that it was made from",
    b"\x1f\x8b": "a gzip archive: unpack it first",
    b"<": "XML or a web page: save it from the spreadsheet as XLSX or CSV",
}
_TABLE_AT = {
    "/line/sections": schema.SECTIONS,
    "/line": schema.LINE,
    "/train_types": schema.TRAIN_TYPES,
    "/train_sets": schema.TRAIN_SETS,
    "/fixed_trains": schema.FIXED_TRAINS,
    "/closures": schema.CLOSURES,
    "/links": schema.LINKS,
    "/rules": schema.SETTINGS,
    "/options": schema.SETTINGS,
}


def read_tables(sources: Iterable[Source], limits: Limits) -> Imported:
    findings, allowance = Findings(), Allowance(limits)
    sheets = (sheet for source in sources for sheet in _sheets(source, limits, allowance, findings.warnings))
    blocks = [block for sheet in sheets if (block := find_block(sheet, limits, findings))]
    _require_one_line(blocks, findings)
    unreadable = bool(findings.faults)  # Validating without a table or a column would only add noise.
    rows = _rows(blocks, findings)
    run_on_past_midnight(rows, findings)
    assembly = Assembly(rows, findings)
    request = assembly.request()
    if not unreadable:
        _validate(request, assembly, blocks, limits, findings)
    if findings.faults:
        raise InvalidInput(findings.faults)
    return Imported(request, findings.warnings)


def _sheets(source: Source, limits: Limits, allowance: Allowance, warnings: list[str]) -> Iterator[Sheet]:
    if folder := folder_of(source):
        for path in sorted(folder.iterdir()):
            if path.suffix.lower() in _TEXT_ENDINGS and not path.name.startswith("."):
                yield from _sheets(path, limits, allowance, warnings)
        return
    with opened(source, limits) as (name, file):
        if is_zip(file):
            yield from _zipped_sheets(name, file, limits, allowance, warnings)
            return
        for signature, what in _OTHER_FORMATS.items():
            if peek(file, 4).startswith(signature):
                raise refusal(name, f"this is {what}")
        data = file.read(allowance.most_bytes + 1)
        allowance.spend(name, bytes=len(data))
        yield read_csv(name, data, allowance, warnings)


def _zipped_sheets(
    name: str, file: IO[bytes], limits: Limits, allowance: Allowance, warnings: list[str]
) -> Iterator[Sheet]:
    """A workbook, or CSV files zipped together."""
    with unzipped(name, file, limits) as archive:
        files = members(archive)
        names = {path.name.lower() for path in files}
        texts = {path: member for path, member in files.items() if path.suffix.lower() in _TEXT_ENDINGS}
        if "workbook.xml" in names:
            from railway.formats.tables.xlsx_sheets import read_workbook

            yield from read_workbook(name, file, archive, allowance, warnings)
        elif "stop_times.txt" in names:
            raise refusal(name, "this is a GTFS feed: import it as GTFS, with two stops and a date")
        elif texts:
            allowance.spend(name, bytes=sum(member.file_size for member in texts.values()))
            for path, member in texts.items():
                yield read_csv(tidy(path.name), archive.read(member), allowance, warnings)
        else:
            raise refusal(name, "this is neither an XLSX workbook nor a zip of CSV files: save it as XLSX")


def _require_one_line(blocks: list[Block], findings: Findings) -> None:
    lines = [block for block in blocks if block.table is schema.LINE]
    if not lines and not findings.faults:
        findings.refuse("", 'there is no Line table: it has a row for each location, and a column "id"')
    if lines and len(lines[0].body) < 2:
        findings.refuse(lines[0].place, "a line needs at least two locations, a row for each")
    for extra in lines[1:]:
        findings.refuse(extra.place, f"a second Line table, after {lines[0].place}: keep only one")


def _rows(blocks: list[Block], findings: Findings) -> dict[Table, list[Row]]:
    """The line is read last, since the trains say which of its headings are train types."""
    rows: dict[Table, list[Row]] = {table: [] for table in schema.TABLES}
    types: set[str] = set()
    for block in sorted(blocks, key=lambda block: block.table.has_running_times):
        rows[block.table] += (read := read_rows(block, types, findings))
        field = "id" if block.table is schema.TRAIN_TYPES else "type"
        types.update(map(schema.key, {row.values[field] for row in read if field in row.values}))
    return rows


def _validate(
    request: dict[str, Any], assembly: Assembly, blocks: list[Block], limits: Limits, findings: Findings
) -> None:
    """Report what is wrong with the request at the cells that it came from."""
    try:
        parse_request(request, limits)
    except TooLarge:
        raise
    except InvalidInput as error:
        for pointer, message in error.errors:
            if not (found := assembly.locate(pointer)):
                table = next((table for start, table in _TABLE_AT.items() if pointer.startswith(start)), None)
                findings.refuse(next((b.place for b in blocks if b.table is table), ""), message)
            elif not found[0].faulty:
                findings.refuse(found[1], message)
