"""`surco check`."""

import json
from typing import Annotated

import typer

from app.cli.files import Files, read_files
from app.cli.terminal import Exit


def check(
    files: Files,
    as_json: Annotated[bool, typer.Option("--json", help="Print the conflicts as JSON.")] = False,
) -> None:
    """List the conflicts among a request's fixed trains and closures."""
    from app.cli.readable import print_conflicts
    from app.settings import load_settings
    from railway import check_fixed, parse_request

    limits = load_settings().limits
    request = parse_request(read_files(files, limits), limits)
    conflicts = check_fixed(request)
    if as_json:
        typer.echo(json.dumps({"conflicts": [conflict.model_dump() for conflict in conflicts]}))
    else:
        print_conflicts(request, conflicts)
    raise typer.Exit(Exit.INFEASIBLE if conflicts else Exit.DONE)
