"""Setting up an engine for a 2-consistent problem, and enlarging it."""

import numpy as np

from solver.budget import Budget
from solver.jit import kernel, routine
from solver.temporal.arrays import SLICE, enlarge, flags, nones, zeros
from solver.temporal.blocks import Blocks
from solver.temporal.engine.clashes import UNFILED
from solver.temporal.engine.clauses import HEADER
from solver.temporal.engine.network import link_arcs, write_arcs
from solver.temporal.engine.state import NO_CUTOFF, Engine
from solver.temporal.engine.trail import LEVEL_WORDS
from solver.temporal.filtering import Filtered
from solver.temporal.problem import FAR, ZERO, Problem

FIRST_REACH = 48

_BY_ORDER = ("level_of", "reason", "failures", "seen", "next_way")
_BY_LITERAL = ("tail", "lag", "holds", "first_watch")
_BY_ARC = ("next_arc", "head", "length", "flow", "flow_epoch", "frontier")


def build_engine(filtered: Filtered, seed: int, budget: Budget) -> Engine:
    """An engine at the root: no order chosen and no flow, so that it knows no cost until it is reopened."""
    problem, b = filtered.problem, filtered.blocks
    n = b.variables
    lower, upper = filtered.bounds
    s = Engine(variables=n, lower=lower, upper=upper, cost=problem.cost, cutoff=NO_CUTOFF, epoch=1)
    s.first_reach = FIRST_REACH
    s.random = 1 + (seed * 2654435761 + 12345) % 2147483646
    # Inside the windows there is slack on both sides, so that a push dies out after a few trains.
    s.time = (2 * lower + upper) // 3
    s.demand, s.distance, s.time_epoch, s.rank = (np.zeros(n, np.int64) for _ in range(4))
    s.first_arc, s.first_way, s.first_gap = nones(n), nones(n), zeros(n + 2)
    s.swept, s.via, s.cycle = zeros(n + 1), zeros(2 * n), zeros(2 * n + 1)
    s.moved, s.has_moved, s.free, s.kept_time = np.arange(n), flags(n), flags(n), zeros(n)
    s.moved_count, s.scanned_time = n, np.full(n, -FAR)
    s.has_moved[:] = True
    s.frozen = np.arange(n) == ZERO
    _add_stays(s, problem)
    s.agenda_room = 2 * (n + s.stays)
    s.agenda, s.filed_as = np.zeros(s.agenda_room, np.int64), np.full(n + s.stays, UNFILED)
    _add_blocks(s, b, budget)
    return s


def make_room(s: Engine) -> None:
    """Enlarge whatever the search found too short."""
    if s.orders + s.ways_room >= s.order_room:
        s.order_room = room = s.orders + (s.orders - s.gaps) + 4 * s.ways_room + 256
        enlarge(s, _BY_ORDER, room)
        enlarge(s, _BY_LITERAL, 2 * room)
    if (chosen := s.chosen_count + s.clause_count + s.ways_room + 2) > s.chosen_room:
        s.chosen_room = room = 2 * chosen + s.variables + 256
        enlarge(s, ("chosen", "nogood"), room)
        enlarge(s, _BY_ARC, s.fixed_arcs + 2 * room)
        enlarge(s, ("levels",), LEVEL_WORDS * room)
    if (trailed := s.trailed + 2 * (s.variables + s.fixed_arcs + s.chosen_room)) > s.trail_room:
        s.trail_room = 2 * trailed
        enlarge(s, ("trail_what", "trail_old"), s.trail_room)
    if (words := s.clauses_end + HEADER + s.chosen_room) > s.clause_room:
        s.clause_room = 2 * words
        enlarge(s, ("clauses",), s.clause_room)


def _add_blocks(s: Engine, b: Blocks, budget: Budget) -> None:
    _count_blocks(s, b)
    budget.check()
    make_room(s)
    s.first_watch[: 2 * s.gaps] = -1
    s.first_gap = np.cumsum(s.first_gap)
    s.gap_other, s.gap_low, s.gap_width, s.gap_order = (zeros(2 * s.gaps) for _ in range(4))
    s.gap_interval = zeros(s.gaps)
    s.orders = s.fixed_arcs = 0
    for start in range(0, max(b.count, 1), SLICE // 10):
        budget.check()
        _write_blocks(s, b, start, min(b.count, start + SLICE // 10))


def _add_stays(s: Engine, problem: Problem) -> None:
    """Sort the stays, so that those which each one can meet lie in one run."""
    resource, first, begin, last, end = problem.stays
    earliest = resource * 4 * FAR + s.lower[first] + begin
    order = np.argsort(earliest, kind="stable")
    earliest, latest = earliest[order], (resource * 4 * FAR + s.upper[last] + end)[order]
    s.stays, s.stay_row, s.stay_capacity = len(order), order, problem.capacity[resource[order]]
    s.stay_first, s.stay_begin, s.stay_last, s.stay_end = first[order], begin[order], last[order], end[order]
    s.rivals_start = np.maximum.accumulate(latest).searchsorted(earliest, "right")
    s.rivals_end = earliest.searchsorted(latest)
    watched = np.flatnonzero(s.rivals_end - s.rivals_start > s.stay_capacity)
    variables = np.concatenate((s.stay_first[watched], s.stay_last[watched]))
    by_variable = np.argsort(variables, kind="stable")
    s.stay_of = np.concatenate((watched, watched))[by_variable]
    s.first_stay = variables[by_variable].searchsorted(np.arange(s.variables + 1))
    s.first_stay[ZERO] = s.first_stay[ZERO + 1]
    s.crowd, s.stay_failures = zeros(s.stays + 1), zeros(s.stays)
    s.ways_room = (int(s.stay_capacity[watched].max(initial=0)) + 1) ** 2


@routine
def _is_span(b: Blocks, block: int) -> bool:
    bounded = b.low[b.first[block]] > -FAR or b.high[b.first[block + 1] - 1] < FAR
    return bounded and b.i[block] != ZERO


@routine
def _can_bind(s: Engine, b: Blocks, block: int, k: int) -> bool:
    """Whether the bounds let the difference fall in the gap above the block's k-th interval."""
    i, j = b.i[block], b.j[block]
    return b.high[k] < s.upper[j] - s.lower[i] and b.low[k + 1] > s.lower[j] - s.upper[i]


@kernel
def _count_blocks(s: Engine, b: Blocks) -> None:
    s.fixed_arcs = 2 * (s.variables - 1)
    for block in range(b.count):
        s.fixed_arcs += 2 * _is_span(b, block)
        for k in range(b.first[block], b.first[block + 1] - 1):
            if _can_bind(s, b, block, k):
                s.gaps += 1
                s.first_gap[b.i[block] + 2] += b.i[block] != ZERO
                s.first_gap[b.j[block] + 2] += 1
    s.orders = s.gaps


@kernel
def _write_blocks(s: Engine, b: Blocks, start: int, end: int) -> None:
    for block in range(start, end):
        if _is_span(b, block):
            _add_span(s, b.i[block], b.j[block], b.low[b.first[block]], b.high[b.first[block + 1] - 1])
        for k in range(b.first[block], b.first[block + 1] - 1):
            if _can_bind(s, b, block, k):
                s.gap_interval[s.orders] = k
                _add_gap(s, b.i[block], b.j[block], b.high[k], b.low[k + 1])
    if end == b.count:
        for v in range(1, s.variables):
            _add_span(s, ZERO, v, s.lower[v], s.upper[v])


@routine
def _add_span(s: Engine, i: int, j: int, low: int, high: int) -> None:
    write_arcs(s, s.fixed_arcs, i, j, low, high)
    link_arcs(s, s.fixed_arcs)
    s.fixed_arcs += 2


@routine
def _add_gap(s: Engine, i: int, j: int, below: int, above: int) -> None:
    s.tail[2 * s.orders], s.lag[2 * s.orders] = j, -below
    s.tail[2 * s.orders + 1], s.lag[2 * s.orders + 1] = i, above
    if i != ZERO:
        _list_gap(s, i, j, below + 1, above - below - 1)
    _list_gap(s, j, i, 1 - above, above - below - 1)
    s.orders += 1


@routine
def _list_gap(s: Engine, v: int, other: int, low: int, width: int) -> None:
    k = s.first_gap[v + 1]
    s.first_gap[v + 1] += 1
    s.gap_other[k], s.gap_low[k], s.gap_width[k], s.gap_order[k] = other, low, width, s.orders
