"""`surco solve`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.files import Files, read_files
from app.cli.terminal import Exit, interruptible

EXIT = {
    "optimal": Exit.DONE,
    "feasible": Exit.DONE,
    "infeasible": Exit.INFEASIBLE,
    "unknown": Exit.UNKNOWN,
    "failed": Exit.FAILED,
    "cancelled": Exit.INTERRUPTED,
}


def _for_gtfs(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=f"For GTFS: {text}.")


def solve(
    files: Files,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds, in place of the request's.")
    ] = None,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Also write the result, as .json, .svg, .csv, .xlsx or .zip (GTFS). Repeat it for several.",
        ),
    ] = None,
    agency: Annotated[str | None, _for_gtfs("NAME", "the operator's name")] = None,
    agency_url: Annotated[str | None, _for_gtfs("URL", "its web address")] = None,
    timezone: Annotated[str | None, _for_gtfs("ZONE", "a time zone, such as Europe/Madrid")] = None,
    start_date: Annotated[str | None, _for_gtfs("YYYY-MM-DD", "the first day of service")] = None,
    end_date: Annotated[str | None, _for_gtfs("YYYY-MM-DD", "the last day of service")] = None,
) -> None:
    """Find the best timetable for a request, or why there is none. Ctrl-C keeps the best so far."""
    import railway
    from app.cli.outputs import check_outputs, write_outputs
    from app.cli.progress import live_progress
    from app.cli.readable import print_result
    from app.settings import load_settings

    limits = load_settings().limits
    sent = read_files(files, limits)
    if time_limit is not None and isinstance(sent, dict) and isinstance(sent.setdefault("options", {}), dict):
        sent["options"]["time_limit"] = time_limit
    request = railway.parse_request(sent, limits)
    feed = {"agency": agency, "agency_url": agency_url, "timezone": timezone}
    feed |= {"start_date": start_date, "end_date": end_date}
    check_outputs(out or [], files, request, feed)
    railway.warm_up(
        lambda: print("Compiling the solver's kernels: up to half a minute, this once.", file=sys.stderr)
    )
    with interruptible() as interrupted, live_progress(request.options.time_limit) as on_progress:
        result = railway.solve(request, on_progress=on_progress, cancelled=interrupted.is_set, limits=limits)
    try:
        write_outputs(out or [], request, result, feed)
    finally:  # A file that cannot be written must not cost the result.
        if as_json:
            typer.echo(result.model_dump_json().encode())
        else:
            print_result(request, result)
    raise typer.Exit(EXIT[result.status])
