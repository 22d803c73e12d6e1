"""What an import gives."""

from typing import Any, NamedTuple


class Imported(NamedTuple):
    """A request as JSON, and all that was inferred or left out in making it."""

    request: dict[str, Any]
    warnings: list[str]
