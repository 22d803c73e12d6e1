"""The arrays that kernels work in. Kernels never allocate: they pause, and Python makes room."""

import numpy as np
from numpy.typing import NDArray

from solver.state import State

Int32s = NDArray[np.int32]
Flags = NDArray[np.bool_]

NONE = -1

# Why a kernel returned.
DONE = 0  # It reached its goal: a fixpoint, or a solution.
FAILED = 1  # There is no (better) solution.
PAUSED = 2  # Its slice of work is used up. Call it again to go on.
CRAMPED = 3  # It needs larger arrays. Make room, and call it again.

SLICE = 1_000_000  # Units of work between two looks at the budget: a few milliseconds.


def zeros(size: int) -> Int32s:
    return np.zeros(size, np.int32)


def nones(size: int) -> Int32s:
    return np.full(size, NONE, np.int32)


def flags(size: int) -> Flags:
    return np.zeros(size, np.bool_)


def enlarge(state: State, names: tuple[str, ...], size: int) -> None:
    """Lengthen a state's arrays to `size`, with zeros."""
    for name in names:
        old = getattr(state, name)
        new = np.zeros(size, old.dtype)
        new[: len(old)] = old
        setattr(state, name, new)
