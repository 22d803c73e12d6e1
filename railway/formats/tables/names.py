"""References between tables, which people type in any letter case."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from railway.formats.text import fold


class Names:
    """Finds the one id that was meant. What matches none, or several, is left for validation to refuse."""

    def __init__(self, ids: Iterable[str], names: Iterable[tuple[str, str]] = ()) -> None:
        self._ids = set(ids)
        self._by_id: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for id_ in self._ids:
            self._by_id[_loose(id_)].add(id_)
        for name, id_ in names:
            self._by_name[fold(name)].add(id_)

    def __contains__(self, text: str) -> bool:
        return self(text) in self._ids

    def __call__(self, text: str) -> str:
        if text in self._ids:
            return text
        matches = self._by_id.get(_loose(text)) or self._by_name.get(fold(text), set())
        return next(iter(matches)) if len(matches) == 1 else text


def _loose(id_: str) -> str:
    """A spreadsheet drops the zeros of 04040 in a cell that is not formatted as text."""
    return id_.lstrip("0") if id_.isdigit() else unicodedata.normalize("NFKC", id_).casefold()
