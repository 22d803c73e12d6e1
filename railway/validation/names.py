"""Saying what an unknown name probably meant."""

from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches

from railway.errors import Fault

SLIP = 0.85  # Names this alike are taken for one, mistyped.
_MOST_LISTED = 12


def quoted(name: object) -> str:
    text = str(name)
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def escaped(key: object) -> str:
    """A key as one step of a JSON Pointer."""
    return str(key).replace("~", "~0").replace("/", "~1")


def unknown(kind: str, name: object, valid: Collection[str], aliases: Mapping[str, str] | None = None) -> str:
    """`aliases` maps other things that someone might write, such as a station's name, to what is valid."""
    spellings = {alias.casefold(): meant for alias, meant in (aliases or {}).items()}
    spellings |= {meant.casefold(): meant for meant in valid}
    # With too many to list, even a distant name is more help than none.
    cutoff = 0.5 if len(valid) <= _MOST_LISTED else 0
    if nearest := get_close_matches(str(name)[:200].casefold(), spellings, 1, cutoff):
        hint = f"did you mean {quoted(spellings[nearest[0]])}?"
    else:
        hint = f"choose from {', '.join(map(quoted, valid))}" if valid else "the request has none"
    return f"unknown {kind} {quoted(name)}; {hint}"


def repeated_ids(ids: list[str], root: str) -> Iterator[Fault]:
    seen = set()
    for index, name in enumerate(ids):
        if name in seen:
            yield Fault(f"{root}/{index}/id", f"the id {quoted(name)} is already in use; give each its own")
        seen.add(name)
