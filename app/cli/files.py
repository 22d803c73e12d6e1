"""The request that a command is given."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from railway.errors import Fault, InvalidInput
from railway.limits import Limits

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="A request: JSON, a workbook or CSV files; - for JSON on standard input."
    ),
]


def read_files(paths: list[Path], limits: Limits) -> Any:
    from railway.formats.json_file import read_json

    if len(paths) > 1:
        raise InvalidInput([Fault("", "give one JSON file")])
    try:
        with sys.stdin.buffer if paths[0] == Path("-") else paths[0].open("rb") as file:
            sent = read_json(file.read(limits.json_bytes + 1), limits)
    except OSError as error:
        raise InvalidInput([Fault(str(paths[0]), f"cannot be read: {error.strerror}")]) from None
    if isinstance(sent, dict) and sent.get("line_id") is not None:
        raise InvalidInput([Fault("/line_id", "only a server has stored lines; give the line itself")])
    return sent
