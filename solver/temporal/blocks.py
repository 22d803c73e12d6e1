"""The thesis's blocks: all the constraints on one pair of variables, as one set of differences."""

import numpy as np

from solver.budget import Budget
from solver.jit import kernel, routine
from solver.state import State
from solver.temporal.arrays import NONE, SLICE, Int32s, zeros
from solver.temporal.problem import FAR, ZERO, Problem


class Blocks(State):
    """Block b allows `x[j] - x[i]` in the sorted intervals `first[b]` up to `first[b + 1]`, with i < j.

    Rows are a problem's spans and then its gaps. A row on a single variable is a constant, and
    goes to the block of ZERO with itself.
    """

    count: int
    i: Int32s
    j: Int32s
    first: Int32s
    low: Int32s
    high: Int32s
    low_row: Int32s  # The rows that set an interval's two ends, or NONE.
    high_row: Int32s

    variables: int
    rows: int
    spans: int
    row_i: Int32s
    row_j: Int32s
    row_low: Int32s
    row_high: Int32s
    order: Int32s  # Rows by i; then, as the blocks of each i are built, by j and low.
    bucket: Int32s  # Where each i's rows end in `order`.
    first_row: Int32s  # Where each block's rows begin in `order`.
    built: int  # Variables whose blocks are built.


def build_blocks(problem: Problem, budget: Budget) -> Blocks:
    spans, gaps = problem.spans, problem.gaps
    rows, variables = len(spans.i) + len(gaps.i), len(problem.lower)
    b = Blocks(variables=variables, rows=rows, spans=len(spans.i), bucket=zeros(variables + 1))
    for name in ("i", "j", "low", "high"):
        budget.check()
        setattr(b, f"row_{name}", np.concatenate((getattr(spans, name), getattr(gaps, name)), dtype=np.int32))
    b.i, b.j, b.order = zeros(rows), zeros(rows), zeros(rows)
    b.first, b.first_row = zeros(rows + 1), zeros(rows + 1)
    b.low, b.high, b.low_row, b.high_row = (zeros(rows + len(gaps.i)) for _ in range(4))
    _bucket_rows(b)
    while b.built < variables:
        budget.check()
        _build_slice(b)
    b.row_i = b.row_j = b.row_low = b.row_high = zeros(0)  # Only building needs them, and they are large.
    return b


@kernel
def _bucket_rows(b: Blocks) -> None:
    for row in range(b.rows):
        _orient(b, row)
        b.bucket[b.row_i[row] + 1] += 1
    for v in range(b.variables):
        b.bucket[v + 1] += b.bucket[v]
    for row in range(b.rows):
        b.order[b.bucket[b.row_i[row]]] = row
        b.bucket[b.row_i[row]] += 1


@routine
def _orient(b: Blocks, row: int) -> None:
    if b.row_i[row] > b.row_j[row]:
        b.row_i[row], b.row_j[row] = b.row_j[row], b.row_i[row]
        b.row_low[row], b.row_high[row] = -b.row_high[row], -b.row_low[row]
    elif b.row_i[row] == b.row_j[row]:
        b.row_i[row] = b.row_j[row] = ZERO


@kernel
def _build_slice(b: Blocks) -> None:
    start = b.first_row[b.count]
    pause = start + SLICE // 10
    while b.built < b.variables and start < pause:
        end = b.bucket[b.built]
        _sort_rows(b, start, end)
        while start < end:
            stop = start + 1
            while stop < end and b.row_j[b.order[stop]] == b.row_j[b.order[start]]:
                stop += 1
            _intersect(b, start, stop)
            start = stop
        b.built += 1


@routine
def _place(b: Blocks, row: int) -> int:
    return (b.row_j[row] << 32) + b.row_low[row]


@routine
def _sort_rows(b: Blocks, start: int, end: int) -> None:
    """Shell's sort, which needs no memory and is quick on the nearly sorted rows that it gets."""
    step = end - start
    while step > 1:
        step = step // 4 + 1 if step > 16 else 1
        for k in range(start + step, end):
            row, at = b.order[k], k
            while at - step >= start and _place(b, b.order[at - step]) > _place(b, row):
                b.order[at] = b.order[at - step]
                at -= step
            b.order[at] = row


@routine
def _intersect(b: Blocks, start: int, stop: int) -> None:
    """Add the block of these rows: what all its spans allow, less its gaps."""
    low, high, low_row, high_row = -FAR, FAR, NONE, NONE
    for k in range(start, stop):
        row = b.order[k]
        if row < b.spans and b.row_low[row] > low:
            low, low_row = b.row_low[row], row
        if row < b.spans and b.row_high[row] < high:
            high, high_row = b.row_high[row], row
    b.i[b.count], b.j[b.count] = b.row_i[b.order[start]], b.row_j[b.order[start]]
    b.count += 1
    b.first[b.count], b.first_row[b.count] = b.first[b.count - 1], stop
    for k in range(start, stop):
        row = b.order[k]
        if row >= b.spans and max(low, b.row_low[row]) <= min(high, b.row_high[row]):
            _allow(b, low, b.row_low[row] - 1, low_row, row)
            low, low_row = b.row_high[row] + 1, row
    _allow(b, low, high, low_row, high_row)


@routine
def _allow(b: Blocks, low: int, high: int, low_row: int, high_row: int) -> None:
    if low <= high:
        k = b.first[b.count]
        b.low[k], b.high[k], b.low_row[k], b.high_row[k] = low, high, low_row, high_row
        b.first[b.count] += 1
