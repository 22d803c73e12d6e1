"""Setting up an engine for a 2-consistent problem."""

import numpy as np

from solver.budget import Budget
from solver.jit import kernel, routine
from solver.state import State
from solver.temporal.arrays import NONE, SLICE, Int32s, by_key, flags, nones, zeros
from solver.temporal.blocks import Blocks
from solver.temporal.engine.clashes import RANK_BITS, UNFILED
from solver.temporal.engine.literals import PLAIN
from solver.temporal.engine.network import link_arcs, write_arcs
from solver.temporal.engine.room import make_room
from solver.temporal.engine.state import MODULUS, NO_CUTOFF, Agenda, Crowds, Engine, Gaps
from solver.temporal.filtering import Filtered
from solver.temporal.problem import FAR, ZERO, Choices, Differences, Ints, Problem

HEAD_START = 48
GOLDEN = 2_654_435_761  # Spreads seeds that are close together.


class Watches(State):
    """A problem's watches, as the kernels read them."""

    count: int
    i: Int32s
    j: Int32s
    low: Int32s
    high: Int32s
    choice: Int32s


def build_engine(filtered: Filtered, seed: int, budget: Budget) -> Engine:
    """An engine at the root: no order chosen and no flow, so that it knows no cost until it is reopened."""
    problem, b = filtered.problem, filtered.blocks
    n = b.variables
    lower, upper = filtered.bounds
    s = Engine(variables=n, lower=lower, upper=upper, cost=problem.cost, cutoff=NO_CUTOFF)
    s.group, s.anchor = problem.group, problem.anchor
    s.is_time, s.is_switch = problem.is_time, problem.is_switch
    # Inside the windows there is slack on both sides, so that a push dies out after a few trains.
    s.time = (2 * lower + upper) // 3
    s.branching.random = 1 + (seed * GOLDEN + 12345) % (MODULUS - 1)
    # A group that is held up misses each later target too. Other costs count once its spans are written.
    s.branching.weight = problem.by_group(-problem.carried.clip(max=0)).clip(1)
    s.branching.zero_weight = int(s.branching.weight.max(initial=1))
    _add_work_arrays(s, n)
    if problem.is_aimed:
        _add_tree(s, n)
    _add_stays(s.stays, problem, lower, upper)
    _add_wakes(s, problem.choices, _watch_stays(s.stays, problem))
    _add_choices(s, problem.choices)
    _add_agenda(s.agenda, n, int(upper.max()))
    _add_blocks(s, b, problem.choices.watches, budget)
    return s


def _add_work_arrays(s: Engine, n: int) -> None:
    net, sweep, part = s.net, s.sweep, s.part
    net.first, net.cycle, net.demand = nones(n), zeros(2 * n + 1), np.zeros(n, np.int64)
    for side in (sweep.later, sweep.earlier):
        side.first, side.last = zeros(n), zeros(n)
    sweep.via, sweep.distance, sweep.head_start = zeros(2 * n), np.zeros(2 * n, np.int64), HEAD_START
    part.time, s.guide.time, part.frozen = zeros(n), zeros(n), np.arange(n) == ZERO
    part.free, part.loose, part.absent = flags(n), flags(n), flags(n)
    s.trail.epoch, s.trail.time_epoch = 1, np.zeros(n, np.int64)
    s.literals.first_atom, s.gaps.first = nones(n), zeros(n + 2)


def _add_tree(s: Engine, n: int) -> None:
    """Without targets, a delay has few places to send flow to, and a plain sweep is quicker."""
    s.sweep.follows_flow, s.tree.room = True, 2 * n
    s.tree.parent, s.tree.arc, s.tree.amount = (zeros(s.tree.room) for _ in range(3))


def _add_agenda(agenda: Agenda, variables: int, latest: int) -> None:
    """At first every variable counts as moved."""
    agenda.room = 2 * variables
    agenda.heap, agenda.filed_as = np.zeros(agenda.room, np.int64), np.full(variables, UNFILED)
    agenda.moved, agenda.moved_count = np.arange(variables), variables
    agenda.has_moved, agenda.scanned_time = np.ones(variables, np.bool_), np.full(variables, -FAR)
    agenda.rank, agenda.coarseness = np.zeros(variables, np.int64), max(0, latest.bit_length() - RANK_BITS)


def _add_blocks(s: Engine, b: Blocks, table: Differences, budget: Budget) -> None:
    w = Watches(count=len(table.i), i=table.i, j=table.j, low=table.low, high=table.high, choice=table.tag)
    _count_blocks(s, b, w)
    budget.check()
    make_room(s)
    s.clauses.first_watch[: 2 * s.gaps.count], s.literals.way[: 2 * s.gaps.count] = NONE, PLAIN
    s.gaps.first = np.cumsum(s.gaps.first)
    s.gaps.other, s.gaps.low, s.gaps.width, s.gaps.rule = (zeros(s.gaps.first[-1]) for _ in range(4))
    s.gaps.interval = zeros(s.gaps.count)
    s.literals.decisions = 0
    _write_steps(s)
    for start in range(0, b.count, SLICE // 10):
        budget.check()
        _write_blocks(s, b, start, min(b.count, start + SLICE // 10))
    _write_the_rest(s, w)


def _add_choices(s: Engine, choices: Choices) -> None:
    ways, literals = s.choices, s.literals
    crowd = s.stays.largest_crowd
    literals.most_ways = crowd * (crowd + 2 * s.stays.most_conditions)
    ways.failures = zeros(len(choices.tag))
    if len(choices.tag):
        ways.tail, ways.head, ways.lag = choices.tail, choices.head, choices.lag
        starts = np.flatnonzero(np.diff(choices.choice, prepend=NONE) | np.diff(choices.way, prepend=NONE))
        ways.first_part, ways.literal = np.append(starts, len(choices.way)), nones(len(starts))
        ways.first_way = choices.choice[starts].searchsorted(np.arange(len(choices.tag) + 1))
        literals.most_ways = max(literals.most_ways, int(np.diff(ways.first_way).max()))
        literals.most_arcs = int(np.diff(ways.first_part[ways.first_way]).max())
    literals.ways_out = zeros(literals.most_ways + 1)


def _add_stays(stays: Crowds, problem: Problem, lower: Ints, upper: Ints) -> None:
    """Sort the stays, so that those which each one can meet lie in one run."""
    resource, first, begin, last, end = problem.stays
    apart = resource * (4 * FAR)
    earliest = lower[first] + begin
    order = np.argsort(apart + earliest, kind="stable")
    stays.count, stays.row, stays.capacity = len(order), order, problem.capacity[resource[order]]
    stays.first, stays.begin, stays.earliest = first[order], begin[order], earliest[order]
    stays.last, stays.end = last[order], end[order]
    stays.holder = order if problem.holder is None else problem.holder[order]
    opens, closes = (apart + earliest)[order], (apart + upper[last] + end)[order]
    stays.rivals_start = np.maximum.accumulate(closes).searchsorted(opens, "right")
    stays.rivals_end = opens.searchsorted(closes)
    stays.crowd, stays.failures = zeros(stays.count + 1), zeros(stays.count)


def _watch_stays(stays: Crowds, problem: Problem) -> list[tuple[Ints, Ints]]:
    """Give each stay that could be in a crowd to an anchor. Returns who wakes whom for them."""
    is_watched = stays.rivals_end - stays.rivals_start > stays.capacity
    stays.largest_crowd = int(stays.capacity[is_watched].max(initial=0)) + 1
    stays.first_condition, conditions = zeros(stays.count + 1), problem.conditions
    stay, some = stays.row.argsort()[conditions.stay], zeros(stays.count)
    if len(stay):
        stays.first_condition, rows = by_key(stay, np.arange(len(stay)), stays.count)
        stays.condition_variable, stays.condition_value = conditions.variable[rows], conditions.value[rows]
        stays.most_conditions, some[stay] = int(np.diff(stays.first_condition).max()), conditions.variable
    some = np.where(stays.first != ZERO, stays.first, np.where(stays.last != ZERO, stays.last, some))
    owner = np.where(problem.anchor[some] == ZERO, some, problem.anchor[some]) * is_watched
    watched = np.flatnonzero(owner)
    stays.first_of, stays.of = by_key(owner[watched], watched, len(problem.lower))
    return [(stays.first, owner), (stays.last, owner), (conditions.variable, owner[stay])]


def _add_wakes(s: Engine, choices: Choices, wakes: list[tuple[Ints, Ints]]) -> None:
    waker, woken = map(np.concatenate, zip((choices.waker, choices.woken), *wakes, strict=True))
    needed = (waker != woken) & (waker != ZERO) & (woken != ZERO)
    pairs = np.sort(waker[needed].astype(np.int64) * s.variables + woken[needed])
    pairs = pairs[np.diff(pairs, prepend=NONE) > 0]  # Merging makes many alike.
    s.gaps.first_woken, s.gaps.woken = by_key(*np.divmod(pairs, s.variables), s.variables)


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
def _count_blocks(s: Engine, b: Blocks, w: Watches) -> None:
    s.net.fixed = 4 * (s.variables - 1)  # A step and the bounds of each.
    for block in range(b.count):
        s.net.fixed += 2 * (_is_span(b, block) and b.j[block] != b.i[block] + 1)
        for k in range(b.first[block], b.first[block + 1] - 1):
            if _can_bind(s, b, block, k):
                s.gaps.count += 1
                _count_gap(s, b.i[block], b.j[block])
    for k in range(w.count):
        if _can_break(s, w, k):
            _count_gap(s, w.i[k], w.j[k])
    s.literals.decisions = s.gaps.count


@routine
def _can_break(s: Engine, w: Watches, k: int) -> bool:
    i, j = w.i[k], w.j[k]
    if i == j:
        return w.low[k] <= 0 <= w.high[k]
    return w.low[k] <= s.upper[j] - s.lower[i] and w.high[k] >= s.lower[j] - s.upper[i]


@routine
def _count_gap(s: Engine, i: int, j: int) -> None:
    s.gaps.first[i + 2] += i != ZERO
    s.gaps.first[j + 2] += j != ZERO


@kernel
def _write_steps(s: Engine) -> None:
    s.net.fixed = 0
    for v in range(1, s.variables):
        _add_span(s, v - 1, v, -FAR, FAR)


@kernel
def _write_blocks(s: Engine, b: Blocks, start: int, end: int) -> None:
    for block in range(start, end):
        i, j, low, high = b.i[block], b.j[block], b.low[b.first[block]], b.high[b.first[block + 1] - 1]
        if _is_span(b, block) and j == i + 1:
            write_arcs(s, 2 * i, i, j, low, high)
        elif _is_span(b, block):
            _add_span(s, i, j, low, high)
        for k in range(b.first[block], b.first[block + 1] - 1):
            if _can_bind(s, b, block, k):
                s.gaps.interval[s.literals.decisions] = k
                _add_gap(s, i, j, b.high[k], b.low[k + 1])


@kernel
def _write_the_rest(s: Engine, w: Watches) -> None:
    for v in range(1, s.variables):
        if not _has_implied_bounds(s, v):
            _add_span(s, ZERO, v, s.lower[v], s.upper[v])
        if not s.is_switch[v]:
            s.branching.weight[s.group[v]] = max(s.branching.weight[s.group[v]], abs(s.cost[v]))
    s.net.count = s.net.before[0] = s.net.fixed
    for k in range(w.count):
        if _can_break(s, w, k):
            _list_gap(s.gaps, w.i[k], w.j[k], w.low[k], w.high[k], ~w.choice[k])


@routine
def _has_implied_bounds(s: Engine, v: int) -> bool:
    """Whether spans give it the lower bound from an earlier variable, and the upper from a later one."""
    has_lower = has_upper = False
    arc = s.net.first[v]
    while arc != NONE:
        w = s.net.head[arc]
        has_lower |= w < v and s.lower[w] + s.net.length[arc ^ 1] >= s.lower[v]
        has_upper |= w > v and s.upper[w] - s.net.length[arc] <= s.upper[v]
        arc = s.net.next[arc]
    return has_lower and has_upper


@routine
def _add_span(s: Engine, i: int, j: int, low: int, high: int) -> None:
    write_arcs(s, s.net.fixed, i, j, low, high)
    link_arcs(s, s.net.fixed)
    s.net.fixed += 2


@routine
def _add_gap(s: Engine, i: int, j: int, below: int, above: int) -> None:
    literals, decision = s.literals, s.literals.decisions
    literals.tail[2 * decision], literals.lag[2 * decision] = j, -below
    literals.tail[2 * decision + 1], literals.lag[2 * decision + 1] = i, above
    _list_gap(s.gaps, i, j, below + 1, above - 1, decision)
    literals.decisions += 1


@routine
def _list_gap(gaps: Gaps, i: int, j: int, low: int, high: int, rule: int) -> None:
    for v, other, least in ((i, j, low), (j, i, -high)):
        if v != ZERO:
            k = gaps.first[v + 1]
            gaps.first[v + 1] += 1
            gaps.other[k], gaps.rule[k] = other, rule
            gaps.low[k], gaps.width[k] = least, high - low + 1
