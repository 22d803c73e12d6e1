import numba
import numpy as np
from numpy.typing import NDArray

from solver.jit import routine
from solver.lanes import LANES, greatest, least, load, splat, store
from solver.state import State


class Rows(State):
    one: NDArray[np.float32]
    other: NDArray[np.float32]


@routine
def clamp_difference(rows, at):
    difference = (load(rows.one, at) - load(rows.other, at)) * splat(2) + splat(0.5)
    store(rows.one, at, greatest(least(difference, splat(6)), splat(-3)))


@numba.njit
def run(rows, at):
    clamp_difference(rows, at)


def test_lanes_work_like_arrays_from_any_index_and_touch_nothing_else():
    one, other = np.random.default_rng(0).integers(-5, 5, (2, 2 * LANES)).astype(np.float32)
    for at in (0, 3, LANES):
        rows, expected, block = Rows(one=one.copy(), other=other), one.copy(), slice(at, at + LANES)
        expected[block] = ((one - other) * 2 + 0.5).clip(-3, 6)[block]
        run(rows, at)
        assert rows.one.tolist() == expected.tolist()
