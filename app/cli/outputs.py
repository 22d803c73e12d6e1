"""The files that `surco solve --out` writes, each by its ending."""

import os
from pathlib import Path
from typing import Literal

from app.cli.files import naming_flags
from app.cli.terminal import complain
from railway import Request, Result, export
from railway.errors import Fault, InvalidInput

EXPORTS: dict[str, Literal["csv", "xlsx", "gtfs"]] = {".csv": "csv", ".xlsx": "xlsx", ".zip": "gtfs"}
ENDINGS = (".json", ".svg", *EXPORTS)

Feed = dict[str, str | None]  # What GTFS needs besides the timetable: an agency, a time zone and dates.


def check_outputs(paths: list[Path], inputs: list[Path], request: Request, feed: Feed) -> None:
    """Refuse before solving what would fail after it."""
    if faults := [Fault(str(path), reason) for path in paths if (reason := _unfit(path, inputs))]:
        raise InvalidInput(faults)
    if any(path.suffix.lower() == ".zip" for path in paths):
        from railway.formats.gtfs.write import check_details

        with naming_flags(*feed):
            check_details(feed, request)


def _unfit(path: Path, inputs: list[Path]) -> str | None:
    if path.suffix.lower() not in ENDINGS:
        return f"--out takes a name that ends in {', '.join(ENDINGS)}"
    if not os.path.isdir(path.parent):
        return f"there is no folder {path.parent}"
    exists = os.path.exists(path)
    if os.path.isdir(path) or not os.access(path if exists else path.parent, os.W_OK):
        return "cannot write there"
    if exists and any(os.path.exists(source) and path.samefile(source) for source in inputs):
        return "that would overwrite the request"
    return None


def write_outputs(paths: list[Path], request: Request, result: Result, feed: Feed) -> None:
    for path in paths:
        if (content := _content(path.suffix.lower(), request, result, feed)) is None:
            complain(f"{path} was not written, since there is no timetable", "warning")
            continue
        try:
            path.write_bytes(content)
        except OSError as error:
            raise InvalidInput([Fault(str(path), f"cannot write there: {error.strerror}")]) from None


def _content(ending: str, request: Request, result: Result, feed: Feed) -> bytes | None:
    if ending == ".json":
        return result.model_dump_json().encode() + b"\n"
    if ending in EXPORTS:
        return export(request, result, EXPORTS[ending], **feed) if result.trains else None
    from railway.diagram import draw

    return draw(request, result).encode()
