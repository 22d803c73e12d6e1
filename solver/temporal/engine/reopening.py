"""Going back into a solution, with some of its variables set free and its other orders kept."""

from solver.jit import kernel, routine
from solver.state import State
from solver.temporal.arrays import NONE, Int32s, Int64s
from solver.temporal.engine.clashes import clear_agenda, file_with_woken
from solver.temporal.engine.clauses import forget
from solver.temporal.engine.literals import arc_count, arc_of, atom, is_own, shortfall
from solver.temporal.engine.network import begin_literal, link_arcs, write_literal_arc
from solver.temporal.engine.state import KEEP_ORDERS, Engine
from solver.temporal.engine.sweeps import EARLIER, LATER, pull_towards_zero, separate
from solver.temporal.engine.trail import choose, retract
from solver.temporal.problem import FAR, NO_HINT, ZERO


class Kept(State):
    """The network of the solution in `Part.time`, so that reopening it repairs only what changes."""

    value: int
    fixed_flow: Int64s  # By pair of arcs.
    count: int
    literal: Int32s
    flow: Int64s  # For each arc of each literal.
    paying: int  # The first so many literals carry flow.


@kernel
def keep(s: Engine, kept: Kept) -> None:
    kept.value, kept.count = s.value, 0
    for v in range(s.variables):
        s.part.time[v] = s.time[v]
    for pair in range(s.net.fixed >> 1):
        kept.fixed_flow[pair] = s.net.flow[2 * pair]
    flows = _keep_literals(s, kept, True, 0)
    kept.paying = kept.count
    _keep_literals(s, kept, False, flows)
    s.work += (s.net.fixed >> 3) + 2 * (s.net.count - s.net.fixed)


@routine
def _keep_literals(s: Engine, kept: Kept, paying: bool, flows: int) -> int:
    """Those that carry flow, or else the other tight ones. Returns how many flows are kept by then."""
    for k in range(s.net.linked):
        first, end, carried = s.net.before[k], s.net.before[k + 1], 0
        for arc in range(first, end, 2):
            carried += s.net.flow[arc]
        if (carried > 0) == paying and -shortfall(s, s.trail.chosen[k]) <= s.part.nearly_tight:
            kept.literal[kept.count] = s.trail.chosen[k]
            kept.count += 1
            for arc in range(first, end, 2):
                kept.flow[flows] = s.net.flow[arc]
                flows += 1
    return flows


@kernel
def reopen(s: Engine, kept: Kept) -> None:
    """Make a root of the kept solution, less the free variables' literals, whose flow becomes demand."""
    _restore(s, kept)
    for k in range(kept.paying):
        if _has_free_variable(s, kept.literal[k]):
            _loosen(s, kept.literal[k])
    flows = 0
    for k in range(kept.count):
        literal = kept.literal[k]
        is_open = (
            s.part.keeping == KEEP_ORDERS
            and is_own(s, literal)
            and (k >= kept.paying or _is_loose(s, literal))
        )
        if not is_open and not _has_free_variable(s, literal):
            _bring_back(s, kept, literal, flows)
        flows += arc_count(s, literal)
    for v in range(s.variables):
        s.net.demand[v] = 0 if s.part.frozen[v] else _demand(s, v)
    s.net.unbalanced = s.variables - 1
    s.work += 2000 + (s.net.fixed >> 2) + 6 * flows


@routine
def _has_free_variable(s: Engine, literal: int) -> bool:
    for k in range(arc_count(s, literal)):
        tail, head, _ = arc_of(s, literal, k)
        if s.part.free[tail] or s.part.free[head]:
            return True
    return False


@routine
def _loosen(s: Engine, literal: int) -> None:
    for k in range(arc_count(s, literal)):
        tail, head, _ = arc_of(s, literal, k)
        s.part.loose[s.anchor[tail]] = s.part.loose[s.anchor[head]] = True


@routine
def _is_loose(s: Engine, literal: int) -> bool:
    for k in range(arc_count(s, literal)):
        tail, head, _ = arc_of(s, literal, k)
        if s.part.loose[s.anchor[tail]] or s.part.loose[s.anchor[head]]:
            return True
    return False


@routine
def _bring_back(s: Engine, kept: Kept, literal: int, flows: int) -> None:
    choose(s, literal, 0, NONE)
    begin_literal(s)
    for k in range(arc_count(s, literal)):
        arc = write_literal_arc(s, literal, k)
        s.net.flow[arc], s.net.flow[arc + 1] = kept.flow[flows + k], -kept.flow[flows + k]
        link_arcs(s, arc)


@routine
def _demand(s: Engine, v: int) -> int:
    demand, arc = s.cost[v], s.net.first[v]
    while arc != NONE:
        demand += s.net.flow[arc]
        arc = s.net.next[arc]
    s.work += 3
    return demand


@routine
def _restore(s: Engine, kept: Kept) -> None:
    s.trail.level = s.trail.changes = s.agenda.moved_count = 0
    retract(s, 0)
    forget(s, 0)
    clear_agenda(s)
    for v in range(s.variables):
        s.time[v] = s.agenda.scanned_time[v] = s.part.time[v]
        s.agenda.has_moved[v], s.part.loose[v], s.agenda.rank[v] = False, False, 0
    for pair in range(s.net.fixed >> 1):
        s.net.flow[2 * pair], s.net.flow[2 * pair + 1] = kept.fixed_flow[pair], -kept.fixed_flow[pair]


@kernel
def shift(s: Engine, v: int, by: int) -> None:
    """Move a variable as far towards `by` as costs nothing."""
    separate(s, v, ZERO, LATER if by > 0 else EARLIER, abs(by))


@kernel
def shift_to_wishes(s: Engine) -> None:
    """Move each variable that has a wish as near to it as costs nothing."""
    for v in range(1, s.variables):
        if s.part.wish[v] != NO_HINT and s.part.wish[v] != s.time[v] and not s.part.frozen[v]:
            by = s.part.wish[v] - s.time[v]
            separate(s, v, ZERO, LATER if by > 0 else EARLIER, abs(by))


@kernel
def shift_all_earlier(s: Engine) -> None:
    """Of the times that cost the same, take the earliest: each falls by its distance from ZERO."""
    pull_towards_zero(s)


@kernel
def nearest_rival(s: Engine, v: int) -> int:
    """The variable, not yet free, that comes closest to a clash with v in the kept solution."""
    rival, least = NONE, FAR
    for k in range(s.gaps.first[v], s.gaps.first[v + 1]):
        other = s.gaps.other[k]
        inside = s.part.time[other] - s.part.time[v] - s.gaps.low[k]
        distance = max(-inside, inside - s.gaps.width[k])
        if distance < least and other != ZERO and not s.part.free[other] and not _is_lifted(s, k):
            rival, least = other, distance
    for k in range(s.stays.first_of[v], s.stays.first_of[v + 1]) if rival == NONE else range(0):
        stay = s.stays.of[k]
        for rivalry in range(s.stays.rivals_start[stay], s.stays.rivals_end[stay]):
            other = s.stays.first[rivalry]
            after = s.part.time[other] - s.part.time[s.stays.last[stay]]
            distance = max(after, s.part.time[s.stays.first[stay]] - s.part.time[s.stays.last[rivalry]])
            if distance < least and other != ZERO and not s.part.free[other]:
                rival, least = other, distance
    return rival


@routine
def _is_lifted(s: Engine, k: int) -> bool:
    """Whether the rule of a gap or watch lapses by a switch that stays raised, as for a dropped train."""
    if s.gaps.rule[k] >= 0:
        return False
    for way in range(s.choices.first_way[~s.gaps.rule[k]], s.choices.first_way[~s.gaps.rule[k] + 1]):
        head = s.choices.head[s.choices.first_part[way]]
        if s.is_switch[head] and s.part.time[head] > 0 and not s.part.free[head]:
            return True
    return False


@kernel
def doubt_free(s: Engine) -> None:
    """Look at the free variables, whether they have moved or not."""
    for v in range(s.variables):
        if s.part.free[v]:
            file_with_woken(s, v)


@kernel
def doubt_all(s: Engine) -> None:
    """Look at every variable again, whether it has moved or not."""
    clear_agenda(s)
    for v in range(s.variables):
        file_with_woken(s, v)


@kernel
def deny(s: Engine, literal: int) -> None:
    """Rule a literal out at the root, so that the search must find something else."""
    if not s.literals.holds[literal] and not s.literals.holds[literal ^ 1]:
        choose(s, literal ^ 1, 0, NONE)


@kernel
def insist(s: Engine, tail: int, head: int, lag: int) -> None:
    """Make an arc hold at the root."""
    literal = atom(s, tail, head, lag)
    if literal != NONE and not s.literals.holds[literal] and not s.literals.holds[literal ^ 1]:
        choose(s, literal, 0, NONE)
