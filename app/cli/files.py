"""The request that a command is given."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.terminal import complain
from railway.errors import Fault, InvalidInput
from railway.limits import Limits

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="A request: JSON, a workbook or CSV files; - for JSON on standard input."
    ),
]


def read_files(paths: list[Path], limits: Limits) -> Any:
    from railway.formats import read_request
    from railway.formats.json_file import read_json

    if paths == [Path("-")]:
        return read_json(sys.stdin.buffer.read(limits.json_bytes + 1), limits)
    sent, warnings = read_request(paths, limits)
    for warning in warnings:
        complain(warning, "warning")
    return sent


@contextmanager
def naming_flags(*parameters: str) -> Iterator[None]:
    """Report a fault in one of these parameters under its flag: `agency_url` as `--agency-url`."""
    try:
        yield
    except InvalidInput as error:
        flags = {name: "--" + name.replace("_", "-") for name in parameters}
        raise type(error)(Fault(flags.get(path, path), message) for path, message in error.errors) from None
