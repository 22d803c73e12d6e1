"""Domains as sorted lists of intervals, with a trail of how they were narrowed."""

import numpy as np

from solver.jit import kernel, routine
from solver.state import State
from solver.temporal.arrays import NONE, Int32s, enlarge, nones, zeros
from solver.temporal.blocks import Blocks
from solver.temporal.problem import FAR, Ints, Problem


class Domains(State):
    """Variable v's intervals are `start[v]` up to `end[v]` of a pool, in which nothing is overwritten."""

    start: Int32s
    end: Int32s
    low: Int32s
    high: Int32s
    pooled: int
    pool_room: int

    # One entry for each narrowing: the variable, its old list, and the arc that narrowed it.
    trail_variable: Int32s
    trail_start: Int32s
    trail_end: Int32s
    trail_arc: Int32s
    trailed: int
    trail_room: int

    # Arc 2b revises block b's i against its j, and arc 2b + 1 the reverse.
    first_arc: Int32s  # By variable: the arcs that it supports.
    next_arc: Int32s
    reach: Int32s  # By block: a domain that spreads this far supports every value.
    # Two stacks of blocks: this pass's, and the next one's. So passes alternate in direction, and a
    # change runs down a chain in one or two of them, whichever way the chain points.
    queue: Int32s
    this_pass: int  # Where a stack begins.
    next_pass: int
    left: int  # How many blocks it holds.
    queued: int
    direction: Int32s  # By block, the thesis's t: a bit for each of its arcs to revise; 0 if not queued.

    # The set of the arc under revision, and for each of its intervals the `Last` interval that gave support.
    set_low: Int32s
    set_high: Int32s
    last: Int32s

    raised_by: Int32s  # By variable: the arc that last raised its least value, with no jump over a hole.
    raises: int
    visited: Int32s

    culprit: int  # The variable that was wiped out.
    blamed: Int32s  # By block: how often it had a part in a wipe-out.
    work: int
    pause_at: int


def initial_domains(problem: Problem, blocks: Blocks) -> Domains:
    """Every variable in its bounds, and every block queued."""
    n, count = blocks.variables, blocks.count
    d = Domains(start=np.arange(n), end=np.arange(1, n + 1), low=problem.lower, high=problem.upper, pooled=n)
    d.first_arc, d.next_arc, d.raised_by, d.visited = nones(n), zeros(2 * count), nones(n), zeros(n)
    d.reach, d.direction, d.blamed = zeros(count), zeros(count), zeros(count)
    d.queue, d.next_pass = zeros(2 * count), count
    longest = _queue_all(d, blocks)
    d.set_low, d.set_high, d.last = zeros(longest), zeros(longest), zeros(longest)
    make_room(d)  # The trail,
    make_room(d)  # and the pool.
    return d


def make_room(d: Domains) -> None:
    """Enlarge the trail if it is full, and else the pool."""
    if d.trailed == d.trail_room:
        d.trail_room = 2 * d.trailed + len(d.start) + 64
        enlarge(d, ("trail_variable", "trail_start", "trail_end", "trail_arc"), d.trail_room)
    else:
        d.pool_room = 2 * len(d.low) + 64
        enlarge(d, ("low", "high"), d.pool_room)


def bounds(d: Domains) -> tuple[Ints, Ints]:
    return d.low[d.start].astype(np.int64), d.high[d.end - 1].astype(np.int64)


def size(d: Domains) -> int:
    """The number of values left in all domains."""
    before = np.concatenate(([0], np.cumsum(d.high[: d.pooled] - d.low[: d.pooled] + 1, dtype=np.int64)))
    return int((before[d.end] - before[d.start]).sum())


@kernel
def _queue_all(d: Domains, b: Blocks) -> int:
    longest = 0
    for block in range(b.count):
        first, last = b.first[block], b.first[block + 1] - 1
        longest = max(longest, last - first + 1)
        one_hole = last == first + 1 and b.low[first] == -FAR and b.high[last] == FAR
        d.reach[block] = b.low[last] - b.high[first] - 1 if one_hole else 2 * FAR
        for arc in range(2 * block, 2 * block + 2):
            source = supporter(b, arc)
            d.next_arc[arc], d.first_arc[source] = d.first_arc[source], arc
            if spread(d, source) < d.reach[block]:
                enqueue(d, arc)
    return longest


@routine
def supporter(b: Blocks, arc: int) -> int:
    return b.i[arc >> 1] if arc & 1 else b.j[arc >> 1]


@routine
def spread(d: Domains, v: int) -> int:
    return d.high[d.end[v] - 1] - d.low[d.start[v]]


@routine
def enqueue(d: Domains, arc: int) -> None:
    if d.direction[arc >> 1] == 0:
        d.queue[d.next_pass + d.queued] = arc >> 1
        d.queued += 1
    d.direction[arc >> 1] |= 1 + (arc & 1)


@routine
def narrow(d: Domains, v: int, end: int, cause: int) -> None:
    """Give v the intervals written from the top of the pool up to `end`, and queue what it supports."""
    k = d.trailed
    d.trail_variable[k], d.trail_start[k], d.trail_end[k], d.trail_arc[k] = v, d.start[v], d.end[v], cause
    d.trailed += 1
    d.start[v], d.end[v], d.pooled = d.pooled, end, end
    if d.start[v] == end:
        d.culprit = v
        return
    width, arc = spread(d, v), d.first_arc[v]
    while arc != NONE:
        # What v lost supported nothing in the block that removed it.
        if width < d.reach[arc >> 1] and arc >> 1 != cause >> 1:
            enqueue(d, arc)
        arc = d.next_arc[arc]
        d.work += 2


@routine
def undo(d: Domains, trailed: int) -> None:
    """Go back to the fixpoint that held when the trail was this long."""
    while d.trailed > trailed:
        d.trailed -= 1
        v = d.trail_variable[d.trailed]
        d.pooled = d.start[v]
        d.start[v], d.end[v], d.raised_by[v] = d.trail_start[d.trailed], d.trail_end[d.trailed], NONE
    for k in range(d.queued):
        d.direction[d.queue[d.next_pass + k]] = 0
    for k in range(d.left):
        d.direction[d.queue[d.this_pass + k]] = 0
    d.queued = d.left = 0
