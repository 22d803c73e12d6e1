"""Why input is refused."""

from collections.abc import Iterable
from typing import NamedTuple


class Fault(NamedTuple):
    """One thing wrong. `path` is a JSON Pointer, an argument's name, or a file's sheet, row and column."""

    path: str
    message: str


class InvalidInput(ValueError):
    """A request or a file that cannot be used, with everything found wrong in it.

    Attributes:
        errors: A `Fault` for each thing wrong.
    """

    def __init__(self, errors: Iterable[Fault]) -> None:
        self.errors = list(errors)
        super().__init__("\n".join(f"{path}: {text}" if path else text for path, text in self.errors))

    def __reduce__(self) -> tuple[type["InvalidInput"], tuple[list[Fault]], dict[str, object]]:
        # Pickle would pass the message for `errors`, and so break a pool of processes.
        return type(self), (self.errors,), vars(self)


class TooLarge(InvalidInput):
    """More bytes than a limit allows."""
