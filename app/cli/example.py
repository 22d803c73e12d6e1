"""`surco example`."""

from typing import Annotated

import typer

from railway.errors import Fault, InvalidInput


def example(name: Annotated[str | None, typer.Argument(help="Leave it out to list them.")] = None) -> None:
    """Print an example request, to solve or to start from."""
    from importlib.resources import files

    from railway import examples

    if name is None:
        for id in examples.names():
            print(f"{id:<22}{examples.load(id)['name']}")
    elif name in examples.names():
        # The file itself, since it is laid out to be read and edited.
        typer.echo(files(examples).joinpath(f"{name}.json").read_bytes(), nl=False)
    else:
        raise InvalidInput(
            [Fault(name, f"there is no such example; choose from {', '.join(examples.names())}")]
        )
