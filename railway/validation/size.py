"""The limits, checked on the bare JSON so that a request past them costs nothing."""

from collections.abc import Iterator
from typing import Any

from railway.errors import Fault
from railway.limits import Limits


def size_faults(data: Any, limits: Limits) -> Iterator[Fault]:
    yield from line_size_faults(_member(data, "line"), limits, "/line")
    sets, fixed = _items(data, "train_sets"), len(_items(data, "fixed_trains"))
    planned = len(sets) if len(sets) > limits.trains else sum(max(1, _number(item, "count")) for item in sets)
    if planned + fixed > limits.trains:
        path = "/train_sets" if planned >= fixed else "/fixed_trains"
        yield Fault(path, f"there are more trains, planned and fixed, than the limit of {limits.trains:,}")
    if _number(_member(data, "options"), "time_limit") > limits.time_limit:
        yield Fault("/options/time_limit", f"this is over the limit of {limits.time_limit:,g} seconds")


def line_size_faults(line: Any, limits: Limits, root: str) -> Iterator[Fault]:
    for name in ("locations", "sections"):
        if (count := len(_items(line, name))) > limits.locations:
            yield Fault(f"{root}/{name}", f"{count:,} {name} are more than the limit of {limits.locations:,}")
            return


def _member(data: Any, name: str) -> Any:
    return data.get(name) if isinstance(data, dict) else None


def _items(data: Any, name: str) -> list[Any]:
    items = _member(data, name)
    return items if isinstance(items, list) else []


def _number(data: Any, name: str) -> float:
    """Capped, so that sums cannot overflow. What is no number is left for the model to refuse."""
    number = _member(data, name)
    return min(number, 1e18) if isinstance(number, int | float) else 0
