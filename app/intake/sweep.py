"""Setting a request's fields by JSON Pointer."""

from itertools import permutations
from typing import Any

from jsonpointer import JsonPointer, JsonPointerException, escape

from app.intake.single import refusal
from railway.errors import InvalidInput

MOST_POINTERS = 32
LONGEST_POINTER = 200


def check_pointers(pointers: list[str]) -> None:
    if not 1 <= len(pointers) <= MOST_POINTERS:
        raise refusal("/sweep", f"give 1 to {MOST_POINTERS} pointers")
    for pointer in pointers:
        if not _is_pointer(pointer):
            raise _bad(pointer, 'write a JSON Pointer to a field, such as "/train_sets/0/frequency"')
    for outer, inner in permutations(pointers, 2):
        if inner.startswith(f"{outer}/"):
            raise _bad(inner, f"this lies inside {outer}, which is swept too")


def _is_pointer(text: str) -> bool:
    try:
        return len(text) <= LONGEST_POINTER and bool(JsonPointer(text).parts)
    except JsonPointerException:
        return False


def with_values(request: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    """Set each field in place. One left to its default is added, with its parents: `/rules/headway`."""
    for pointer, value in values.items():
        *parents, last = JsonPointer(pointer).parts
        holder: Any = request
        for part in parents:
            key = _key(holder, part, pointer)
            holder = holder.setdefault(key, {}) if isinstance(holder, dict) else holder[key]
        holder[_key(holder, last, pointer)] = value
    return request


def _key(holder: Any, part: str, pointer: str) -> str | int:
    if isinstance(holder, dict):
        return part
    if not isinstance(holder, list):
        raise _bad(pointer, f"the base has a plain value where {part!r} is looked for")
    if part.isdecimal() and str(int(part)) == part and int(part) < len(holder):
        return int(part)
    raise _bad(pointer, f"the base has no item {part!r} there: its list has {len(holder)}, counted from 0")


def _bad(pointer: str, message: str) -> InvalidInput:
    return refusal(f"/sweep/{escape(pointer[:LONGEST_POINTER])}", message)
