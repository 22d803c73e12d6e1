"""Going back into a solution, with some of its variables set free and its other orders kept."""

from solver.jit import kernel, routine
from solver.state import State
from solver.temporal.arrays import NONE, Int32s
from solver.temporal.engine.clashes import clear_agenda, file_with_stays
from solver.temporal.engine.clauses import forget
from solver.temporal.engine.network import EARLIER, LATER, UNLIMITED, link_arcs, sweep, write_literal
from solver.temporal.engine.state import Engine, shortfall
from solver.temporal.engine.trail import choose, retract
from solver.temporal.problem import FAR, ZERO

NEARLY_TIGHT = 120  # Arcs with more slack are left out, and come back as facts when they are broken.


class Kept(State):
    """The network of the solution in `Engine.kept_time`, so that reopening it repairs only what changes."""

    value: int
    fixed_flow: Int32s
    count: int
    literal: Int32s
    flow: Int32s
    paying: int  # The first so many literals carry flow.


@kernel
def keep(s: Engine, kept: Kept) -> None:
    kept.value, kept.count = s.value, 0
    for v in range(s.variables):
        s.kept_time[v] = s.time[v]
    for arc in range(s.fixed_arcs):
        kept.fixed_flow[arc] = s.flow[arc]
    for paying in range(2):
        kept.paying = kept.count
        for k in range(s.linked):
            literal, flow = s.chosen[k], s.flow[s.fixed_arcs + 2 * k]
            if (flow == 0) == paying and -shortfall(s, literal) <= NEARLY_TIGHT:
                kept.literal[kept.count], kept.flow[kept.count] = literal, flow
                kept.count += 1
    s.work += (s.fixed_arcs >> 3) + 4 * s.linked


@kernel
def reopen(s: Engine, kept: Kept) -> None:
    """Make a root of the kept solution, less the free variables' orders, whose flow becomes demand."""
    _restore(s, kept)
    for k in range(kept.count):
        literal, flow = kept.literal[k], kept.flow[k]
        tail, head = s.tail[literal], s.tail[literal ^ 1]
        if not s.free[tail] and not s.free[head]:
            choose(s, literal, 0, NONE)
            arc = write_literal(s, literal)
            s.flow[arc], s.flow[arc + 1] = flow, -flow
            link_arcs(s, arc)
    for v in range(s.variables):
        s.demand[v] = 0 if s.frozen[v] else _demand(s, v)
    s.unbalanced = s.variables - 1
    s.work += 2000 + (s.fixed_arcs >> 2) + 6 * kept.count


@routine
def _demand(s: Engine, v: int) -> int:
    demand, arc = s.cost[v], s.first_arc[v]
    while arc != NONE:
        demand += s.flow[arc]
        arc = s.next_arc[arc]
    s.work += 3
    return demand


@routine
def _restore(s: Engine, kept: Kept) -> None:
    s.level = s.trailed = s.moved_count = 0
    retract(s, 0)
    forget(s, 0)
    clear_agenda(s)
    for v in range(s.variables):
        s.time[v] = s.scanned_time[v] = s.kept_time[v]
        s.has_moved[v], s.rank[v] = False, 0
    for arc in range(s.fixed_arcs):
        s.flow[arc] = kept.fixed_flow[arc]


@kernel
def shift(s: Engine, v: int, by: int) -> None:
    """Move a variable as far towards `by` as costs nothing."""
    sweep(s, v, LATER if by > 0 else EARLIER, abs(by), UNLIMITED)


@kernel
def shift_all_earlier(s: Engine) -> None:
    """Of the times that cost the same, take the earliest: each falls by its distance from ZERO."""
    sweep(s, ZERO, LATER, FAR, UNLIMITED)
    for v in range(s.variables):
        s.time[v] -= FAR


@kernel
def nearest_rival(s: Engine, v: int) -> int:
    """The variable, not yet free, that comes closest to a clash with v in the kept solution."""
    rival, least = NONE, FAR
    for k in range(s.first_gap[v], s.first_gap[v + 1]):
        other = s.gap_other[k]
        inside = s.kept_time[other] - s.kept_time[v] - s.gap_low[k]
        distance = max(-inside, inside - s.gap_width[k])
        if distance < least and other != ZERO and not s.free[other]:
            rival, least = other, distance
    return rival


@kernel
def doubt_all(s: Engine) -> None:
    """Look at every variable again, whether it has moved or not."""
    clear_agenda(s)
    for v in range(s.variables):
        file_with_stays(s, v)
