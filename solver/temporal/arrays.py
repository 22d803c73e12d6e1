"""The arrays that kernels work in. Kernels never allocate: they pause, and Python makes room."""

from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.state import State

Item = TypeVar("Item")

if TYPE_CHECKING:

    class _Field(np.ndarray[Any, Any], Generic[Item]):
        """A state's array as kernels see it: an item is a plain number, and what is stored is converted."""

        @overload  # type: ignore[override]
        def __getitem__(self, index: int) -> Item: ...
        @overload
        def __getitem__(self, index: slice | np.ndarray[Any, Any]) -> NDArray[Any]: ...
        def __getitem__(self, index: Any) -> Any: ...
        def __set__(self, state: State, value: ArrayLike) -> None: ...

    Int32s = _Field[int]
    Int64s = _Field[int]
    Floats = _Field[float]
    Flags = _Field[bool]
else:
    Int32s, Int64s, Floats, Flags = (NDArray[kind] for kind in (np.int32, np.int64, np.float32, np.bool_))

NONE = -1

# Why a kernel returned.
DONE = 0  # It reached its goal: a fixpoint, or a solution.
FAILED = 1  # There is no (better) solution.
PAUSED = 2  # Its slice of work is used up. Call it again to go on.
CRAMPED = 3  # It needs larger arrays. Make room, and call it again.

SLICE = 1_000_000  # Units of work between two looks at the budget: a few milliseconds.


def zeros(size: int) -> NDArray[np.int32]:
    return np.zeros(size, np.int32)


def nones(size: int) -> NDArray[np.int32]:
    return np.full(size, NONE, np.int32)


def flags(size: int) -> NDArray[np.bool_]:
    return np.zeros(size, np.bool_)


def by_key(keys: NDArray[Any], values: NDArray[Any], count: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Where each key's values begin, and the values in order of their keys."""
    order = keys.argsort(kind="stable")
    return keys[order].searchsorted(np.arange(count + 1)), values[order]


def enlarge(state: State, names: tuple[str, ...], size: int) -> None:
    """Lengthen a state's arrays to `size`, with zeros. One not yet set starts empty."""
    for name in names:
        old = getattr(state, name)
        new = np.zeros(size, old.dtype)
        if name in vars(state):
            new[: len(old)] = old
        setattr(state, name, new)
