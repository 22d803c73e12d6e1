"""The `surco` command: a module a command.

Commands import what they need as they run, so that `surco --help` stays quick.
"""

import io
import sys
import traceback

import typer

from app.cli import check, csp, example, imports, serve, solve
from app.cli.terminal import Exit, complain
from railway.errors import InvalidInput

cli = typer.Typer(
    help="Railway timetabling: the best timetable for a line, or the reason why there is none.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Plain help, which does not wait for Rich to load.
    context_settings={"help_option_names": ["-h", "--help"]},
)
cli.command()(solve.solve)
cli.command()(check.check)
cli.command()(example.example)
cli.command()(imports.template)
cli.command()(imports.convert)
cli.add_typer(imports.commands, name="import")
cli.command()(serve.serve)
cli.command()(serve.worker)
cli.command()(serve.migrate)
cli.command()(csp.csp)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A name may not fit the terminal's encoding.
    try:
        cli(prog_name="surco")
    except InvalidInput as error:
        for path, message in error.errors:
            complain(f"{path}: {message}" if path else message)
        sys.exit(Exit.BAD_INPUT)
    except Exception:
        # Python's own status for a crash is 1, which here means "infeasible".
        traceback.print_exc()
        sys.exit(Exit.FAILED)
