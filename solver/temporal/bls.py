"""BLS: variables in the thesis's father order, each given the support of its father's value.

It works on values, so it skips runs of them: each failure at a variable passes over twice as many
as the last. At a dead end it jumps back to the father. 2-C3OPL runs again after each value, which
keeps the supports fresh. Values are skipped unproved, so BLS never shows that there is no solution.
"""

import numpy as np

from solver.budget import Budget
from solver.jit import kernel, routine
from solver.state import State
from solver.temporal.arrays import CRAMPED, DONE, FAILED, NONE, PAUSED, SLICE, Int32s, nones, zeros
from solver.temporal.blocks import Blocks
from solver.temporal.domains import Domains, make_room, narrow, undo
from solver.temporal.filtering import Filtered, propagate
from solver.temporal.outcome import Failures, Outcome
from solver.temporal.problem import FAR, ZERO, Ints, Problem

ATTEMPTS = 20_000  # Fresh starts before it gives up.
PATIENCE = 200  # The most failures in one attempt.
SKIPS = 32  # The first skip is this fraction of a domain's spread.


class Bls(State):
    """Arrays are by depth in the thesis's `listVar`, but for those of stays."""

    size: int
    variable: Int32s
    father: Int32s  # The father's depth, or NONE.
    value: Int32s
    skip: Int32s
    trailed: Int32s  # The trail's length before the value was given.
    head_start: Int32s  # In 1,024ths of its domain: where a variable starts.
    depth: int
    assigned: int  # Whether the variable at `depth` has its value, or is waiting for one.

    # Stays, by resource. `first_due[depth]` lists through `next_due` those that a depth completes.
    stay_row: Int32s
    stay_first: Int32s
    stay_begin: Int32s
    stay_last: Int32s
    stay_end: Int32s
    stay_depth: Int32s
    capacity: Int32s
    rivals_start: Int32s
    rivals_end: Int32s
    first_due: Int32s
    next_due: Int32s

    root: int
    patience: int
    nodes: int
    failures: int
    stay_failures: Int32s


def bls(filtered: Filtered, seed: int, budget: Budget) -> tuple[Outcome, int]:
    """What it found, and the number of values that it tried."""
    d, b, spans = filtered.domains, filtered.blocks, filtered.problem.spans
    lower, _ = filtered.bounds
    # The order of the variables follows that of the constraints: as posted, or by the clock.
    by_clock = np.argsort(np.maximum(lower[spans.i], lower[spans.j]), kind="stable")
    orders = [_prepare(filtered, rows, budget) for rows in (np.arange(len(by_clock)), by_clock)]
    chance, status = np.random.default_rng(seed), FAILED
    for attempt in range(ATTEMPTS):
        s = orders[attempt % 2]
        if attempt >= 2:
            _vary(s, chance)
        status = _attempt(s, d, b, budget)
        values = d.low[d.start].astype(np.int64)
        _start_again(s, d)
        if status != FAILED:
            break
    nodes = sum(s.nodes for s in orders)
    if status == DONE:
        return Outcome("feasible", values), nodes
    counts = np.repeat(d.blamed, np.diff(b.first_row[: b.count + 1]))
    crowds = np.zeros(len(s.stay_row), np.int64)
    crowds[s.stay_row] = orders[0].stay_failures + orders[1].stay_failures
    failures = Failures(b.order[counts > 0], counts[counts > 0], np.flatnonzero(crowds), crowds[crowds > 0])
    return Outcome("unknown", failures=failures), nodes


def _vary(s: Bls, chance: np.random.Generator) -> None:
    """Start some variables past their least value: a wait may be needed long before its cause."""
    has_father = s.father != NONE
    odds = np.where(has_father, 0.2 * chance.random() ** 2, chance.random())
    s.head_start = 1024 * chance.random(s.size) ** (1 + has_father) * (chance.random(s.size) < odds)
    s.patience = int(PATIENCE * 16 ** -chance.random())


def _attempt(s: Bls, d: Domains, b: Blocks, budget: Budget) -> int:
    while not budget.spent():
        d.pause_at = d.work + SLICE
        status = _search(s, d, b)
        if status == CRAMPED:
            make_room(d)
        elif status != PAUSED:
            return status
    return PAUSED


def father_order(problem: Problem, rows: Ints) -> tuple[list[int], dict[int, int]]:
    """Variables as these spans first name them, and for each the first earlier one that it is joined to."""
    depth: dict[int, int] = {}
    father: dict[int, int] = {}
    spans = problem.spans
    for i, j in zip(spans.i[rows].tolist(), spans.j[rows].tolist(), strict=True):
        if ZERO not in (i, j) and i != j:
            depths = depth.setdefault(i, len(depth)), depth.setdefault(j, len(depth))
            father.setdefault(max(depths), min(depths))
    return [*depth, *(v for v in range(1, len(problem.lower)) if v not in depth)], father


def _prepare(filtered: Filtered, rows: Ints, budget: Budget) -> Bls:
    problem = filtered.problem
    budget.check()
    order, father = father_order(problem, rows)
    budget.check()
    size = len(order)
    s = Bls(size=size, variable=order, father=[father.get(depth, NONE) for depth in range(size)])
    s.value, s.skip, s.trailed, s.head_start = (zeros(size) for _ in range(4))
    s.patience = PATIENCE
    s.root = filtered.domains.trailed

    s.stay_row = stay_row = np.argsort(problem.stays.resource, kind="stable")
    resource, s.stay_first, s.stay_begin, s.stay_last, s.stay_end = (
        column[stay_row] for column in problem.stays
    )
    s.capacity, s.stay_failures = problem.capacity[resource], zeros(len(resource))
    s.rivals_start, s.rivals_end = resource.searchsorted(resource), resource.searchsorted(resource, "right")
    depth = nones(size + 1)
    depth[order] = np.arange(size)
    s.stay_depth = np.maximum(depth[s.stay_first], depth[s.stay_last])
    s.first_due, s.next_due = nones(size), nones(len(resource))
    for stay, due in enumerate(s.stay_depth.tolist()):
        if due != NONE:
            s.next_due[stay], s.first_due[due] = s.first_due[due], stay
    return s


@kernel
def _start_again(s: Bls, d: Domains) -> None:
    undo(d, s.root)
    s.depth = s.assigned = s.failures = 0
    for depth in range(s.size):
        s.skip[depth] = 0


@kernel
def _search(s: Bls, d: Domains, b: Blocks) -> int:
    while d.work < d.pause_at:
        status = propagate(d, b)
        if status == PAUSED or status == CRAMPED:
            return status
        if s.depth == s.size:
            return DONE
        if status == DONE and _is_cramped(d, s.variable[s.depth]):
            return CRAMPED
        if status == FAILED and d.trail_arc[d.trailed - 1] != NONE:
            d.blamed[d.trail_arc[d.trailed - 1] >> 1] += 1
        if status == DONE and not s.assigned:
            _assign(s, d)
        elif status == DONE and _fits(s, d):
            s.depth, s.assigned = s.depth + 1, 0
        elif not _look_back(s, d):
            return FAILED
    return PAUSED


@routine
def _is_cramped(d: Domains, v: int) -> bool:
    """Whether there is no room to narrow v. Looking back needs no more, since it undoes first."""
    return d.pooled + d.end[v] - d.start[v] >= d.pool_room or d.trailed == d.trail_room


@routine
def _restrict(d: Domains, v: int, low: int, high: int) -> None:
    end = d.pooled
    for k in range(d.start[v], d.end[v]):
        d.low[end], d.high[end] = max(low, d.low[k]), min(high, d.high[k])
        end += d.low[end] <= d.high[end]
    d.raised_by[v] = NONE
    narrow(d, v, end, NONE)


@routine
def _assign(s: Bls, d: Domains) -> None:
    """Give the variable its `Last`: after 2-C3OPL, the least support of its father's value is its least."""
    v = s.variable[s.depth]
    least, spread = d.low[d.start[v]], d.high[d.end[v] - 1] - d.low[d.start[v]]
    if s.skip[s.depth] == 0:
        s.skip[s.depth] = 1 + spread // SKIPS
        least += spread * s.head_start[s.depth] >> 10
    k = d.start[v]
    while d.high[k] < least:
        k += 1
    s.value[s.depth], s.trailed[s.depth], s.assigned = max(least, d.low[k]), d.trailed, 1
    s.nodes += 1
    d.work += 10
    _restrict(d, v, s.value[s.depth], s.value[s.depth])


@routine
def _look_back(s: Bls, d: Domains) -> bool:
    """Skip past the value that failed, or past the father's if none is left. False when it gives up."""
    s.failures += 1
    while s.failures < s.patience:
        if s.assigned:
            undo(d, s.trailed[s.depth])
            v, least = s.variable[s.depth], s.value[s.depth] + s.skip[s.depth]
            s.skip[s.depth] += s.skip[s.depth] // 2 + 1
            if s.value[s.depth] < d.high[d.end[v] - 1]:
                _restrict(d, v, min(least, d.high[d.end[v] - 1]), FAR)
                s.assigned = 0
                return True
        if s.depth == 0:
            break
        target = s.depth - 1 if s.father[s.depth] == NONE else s.father[s.depth]
        while s.depth > target:
            s.skip[s.depth] = 0
            s.depth -= 1
        s.assigned = 1
    return False


@routine
def _fits(s: Bls, d: Domains) -> bool:
    """Whether each stay that the last value completed finds room."""
    stay = s.first_due[s.depth]
    while stay != NONE:
        begin, end = _period(s, d, stay)
        for other in range(s.rivals_start[stay], s.rivals_end[stay]):
            moment = _period(s, d, other)[0]
            if begin <= moment < end and _present(s, d, stay, moment) > s.capacity[stay]:
                s.stay_failures[stay] += 1
                return False
        d.work += s.rivals_end[stay] - s.rivals_start[stay]
        stay = s.next_due[stay]
    return True


@routine
def _period(s: Bls, d: Domains, stay: int) -> tuple[int, int]:
    if s.stay_depth[stay] > s.depth:
        return FAR, FAR
    first, last = d.start[s.stay_first[stay]], d.start[s.stay_last[stay]]
    return d.low[first] + s.stay_begin[stay], d.low[last] + s.stay_end[stay]


@routine
def _present(s: Bls, d: Domains, stay: int, moment: int) -> int:
    count = 0
    for other in range(s.rivals_start[stay], s.rivals_end[stay]):
        begin, end = _period(s, d, other)
        count += begin <= moment < end
    d.work += s.rivals_end[stay] - s.rivals_start[stay]
    return count
