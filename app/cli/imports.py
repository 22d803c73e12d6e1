"""`surco import`, `surco convert` and `surco template`: requests from and to planners' own files."""

import json
import os
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.files import Files, naming_flags, read_files
from app.cli.terminal import complain
from railway.errors import Fault, InvalidInput

if TYPE_CHECKING:
    from railway import Request

_FORMS = "FILE.json, FILE.xlsx, FILE.zip of CSV files, or a new folder for them"
Out = Annotated[Path | None, typer.Option(metavar="FILE", help=f"Write it, rather than print it: {_FORMS}.")]

commands = typer.Typer(help="Make a request from spreadsheets or a GTFS feed.", no_args_is_help=True)


@commands.command()
def table(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="A workbook, or CSV files.")],
    out: Out = None,
) -> None:
    """Print the request that a workbook or CSV files describe."""
    from app.settings import load_settings

    _deliver(read_files(files, load_settings().limits), out, files)


@commands.command()
def gtfs(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A zip or a folder.")],
    origin: Annotated[str, typer.Option("--from", metavar="STOP", help="An id or a name.")],
    destination: Annotated[str, typer.Option("--to", metavar="STOP", help="An id or a name.")],
    date: Annotated[str, typer.Option(metavar="YYYY-MM-DD", help="The service day.")],
    via: Annotated[
        list[str] | None, typer.Option(metavar="STOP", help="Chooses among routes. Repeat it, in order.")
    ] = None,
    double_track: Annotated[
        bool, typer.Option("--double-track", help="The whole line is double track: do not infer it.")
    ] = False,
    replan: Annotated[bool, typer.Option("--replan", help="Make the trains train sets, not fixed.")] = False,
    window: Annotated[
        str, typer.Option(metavar="DURATION", help="With --replan: how much earlier or later each may leave.")
    ] = "10m",
    out: Out = None,
) -> None:
    """Print a request with the line between two stops, and one day's trains on it."""
    from app.settings import load_settings
    from railway import import_gtfs

    options: dict[str, Any] = {
        "via": via or (),
        "double_track": double_track,
        "replan": replan,
        "window": window,
    }
    with naming_flags("from", "to", "date", "via", "window"):
        imported = import_gtfs(feed, origin, destination, date, **options, limits=load_settings().limits)
    for warning in imported.warnings:
        complain(warning, "warning")
    _deliver(imported.request, out, [feed])


def convert(files: Files, out: Annotated[Path, typer.Option(metavar="FILE", help=f"{_FORMS}.")]) -> None:
    """Write a request as a workbook, as CSV files or as JSON."""
    table(files, out)


def template(
    out: Annotated[Path, typer.Argument(metavar="[FILE]", help=f"{_FORMS}.")] = Path("surco-template.xlsx"),
) -> None:
    """Write a filled-in workbook, or CSV files, to start from."""
    from railway.formats.tables.write import sample

    if os.path.exists(out) and not os.path.isdir(out):
        raise InvalidInput([Fault(str(out), "it exists already, and may hold your work: give another name")])
    _deliver(sample().sent, out, [])
    complain(f"wrote {out}", "done")


def _deliver(request: dict[str, Any], out: Path | None, inputs: list[Path]) -> None:
    from app.settings import load_settings
    from railway import parse_request

    parsed = parse_request(request, load_settings().limits)
    if out is None:
        typer.echo(_json(parsed), nl=False)
        return
    try:
        if out.exists() and any(source.exists() and out.samefile(source) for source in inputs):
            raise InvalidInput([Fault(str(out), "that would overwrite the input")])
        _write(parsed, out)
    except OSError as error:
        raise InvalidInput([Fault(str(out), f"cannot write there: {error.strerror}")]) from None


def _write(request: "Request", out: Path) -> None:
    from zipfile import ZipFile

    from railway import export_request

    match out.suffix.lower():
        case ".json":
            out.write_bytes(_json(request))
        case ".xlsx":
            out.write_bytes(export_request(request, "xlsx"))
        case ".zip":
            out.write_bytes(export_request(request, "csv"))
        case "" if not any(out.glob("*.csv")):
            ZipFile(BytesIO(export_request(request, "csv"))).extractall(out)
        case "":
            raise InvalidInput([Fault(str(out), "the folder has CSV files already: give another name")])
        case _:
            raise InvalidInput([Fault(str(out), f"give {_FORMS}")])


def _json(request: "Request") -> bytes:
    return json.dumps(request.sent, indent=2, ensure_ascii=False).encode() + b"\n"
