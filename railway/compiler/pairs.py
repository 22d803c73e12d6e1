"""Keeping apart the trains that use one place. Only pairs whose time windows can meet are posted."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from railway.compiler.model import Model
from railway.compiler.schedule import Schedule
from solver.temporal.problem import FAR, ZERO, Ints

CHUNK = 1 << 18  # Pairs handled between two looks at the budget.


class Uses(NamedTuple):
    """One column for each train at each place, with offsets from the train's variable there.

    A use goes before another when each row of its `frees` is no later than that row of the other's `needs`.
    """

    place: Ints
    train: Ints
    variable: Ints
    needs: Ints
    frees: Ints
    tag: Ints


def keep_apart(m: Model, uses: Uses, opposing: bool) -> None:
    """Post a gap for each two uses of a place: of opposing trains, or else of trains in one direction."""
    s = m.schedule
    earliest, latest = s.earliest[uses.variable], s.latest[uses.variable]
    order, start, end = overlaps(s, uses, opposing)
    for a, b in _pairs(order, start, end):
        m.budget.check()
        low, high = np.full(len(a), FAR), np.full(len(a), -FAR)
        for needs, frees in zip(uses.needs, uses.frees, strict=True):
            np.minimum(low, needs[a] - frees[b] + 1, out=low)
            np.maximum(high, frees[a] - needs[b] - 1, out=high)
        i, j = uses.variable[a], uses.variable[b]
        can = np.maximum(low, earliest[b] - latest[a]) <= np.minimum(high, latest[b] - earliest[a])
        if not opposing:
            can &= _spacing(s, uses.train[a], uses.train[b]) <= np.maximum(high, -low)
        binds = np.flatnonzero(can & ((i != ZERO) | (j != ZERO)))
        m.forbid(i[binds], j[binds], low[binds], high[binds], uses.tag[a[binds]])


def _spacing(s: Schedule, a: Ints, b: Ints) -> Ints:
    """The least time that their frequency keeps between two trains of a set, and else 0.

    Neighbours in a set are left at 0: frequency and headway on one pair is the thesis's block.
    """
    apart = np.abs(a - b)
    return np.where((s.pattern[a] == s.pattern[b]) & (apart > 1), apart * s.interval[a], 0)


def overlaps(s: Schedule, uses: Uses, opposing: bool) -> tuple[Ints, Ints, Ints]:
    """The uses in order, and for each the run of those that begin within its window."""
    down = s.down[uses.train]
    begins = s.earliest[uses.variable] + uses.needs.min(axis=0)
    ends = s.latest[uses.variable] + uses.frees.max(axis=0)
    # One sorted key serves every place and direction. Its last bit breaks ties between directions.
    key = ((2 * uses.place + down) * 4 * FAR + begins) * 2 + down
    order = key.argsort(kind="stable")
    key, down = key[order], down[order]
    begin = key + (1 - 2 * down) * 8 * FAR if opposing else key
    start = key.searchsorted(begin) if opposing else np.arange(1, len(key) + 1)
    end = key.searchsorted(begin - down + 2 * (ends - begins)[order])
    return order, start, np.maximum(start, end)


def _pairs(order: Ints, start: Ints, end: Ints) -> Iterator[tuple[Ints, Ints]]:
    counts = end - start
    totals = counts.cumsum()
    first = 0
    while first < len(order):
        before = totals[first] - counts[first]
        rows = slice(first, max(first + 1, int(totals.searchsorted(before + CHUNK, "right"))))
        other = np.arange(before, totals[rows.stop - 1]) + (end[rows] - totals[rows]).repeat(counts[rows])
        yield order[rows].repeat(counts[rows]), order[other]
        first = rows.stop
