"""The best times for the orders chosen, kept as the potentials of a min-cost flow.

An arc says that its head is at least `length` after its tail. An arc with flow is tight, and
opening it would cost; so it ties its ends together in both directions.
"""

from solver.jit import kernel, routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.literals import arc_count, arc_of
from solver.temporal.engine.state import UNLIMITED, Engine
from solver.temporal.engine.sweeps import EARLIER, LATER, room_on, separate, trace
from solver.temporal.engine.trail import send
from solver.temporal.engine.trees import send_through_tree
from solver.temporal.problem import FAR, ZERO

# What came of taking in a literal.
HELD = 0
CYCLE = 1  # `cycle` is a positive cycle.
COSTLY = 2  # `value` reached the cut-off.


@routine
def write_arcs(s: Engine, arc: int, tail: int, head: int, low: int, high: int) -> None:
    s.net.head[arc], s.net.length[arc], s.net.flow[arc] = head, low, 0
    s.net.head[arc + 1], s.net.length[arc + 1], s.net.flow[arc + 1] = tail, -high, 0


@routine
def link_arcs(s: Engine, arc: int) -> None:
    tail, head = s.net.head[arc + 1], s.net.head[arc]
    s.net.next[arc], s.net.first[tail] = s.net.first[tail], arc
    s.net.next[arc + 1], s.net.first[head] = s.net.first[head], arc + 1


@routine
def begin_literal(s: Engine) -> None:
    """Start on the next literal that the network takes in."""
    s.net.linked += 1
    s.net.before[s.net.linked] = s.net.count


@routine
def write_literal_arc(s: Engine, literal: int, k: int) -> int:
    """Write the k-th arc of that literal, and return it."""
    arc = s.net.count
    tail, head, lag = arc_of(s, literal, k)
    write_arcs(s, arc, tail, head, lag, FAR)
    s.net.literal[arc >> 1] = literal
    s.net.count = s.net.before[s.net.linked] = arc + 2
    return arc


@routine
def _room_for_flow(s: Engine, amount: int) -> int:
    for k in range(s.net.cycle_size):
        amount = room_on(s, s.net.cycle[k], amount)
    return amount


@routine
def _augment(s: Engine, amount: int) -> None:
    s.work += 2 * s.net.cycle_size
    for k in range(s.net.cycle_size):
        send(s, s.net.cycle[k], amount)


@routine
def _augment_through_tree(s: Engine, arc: int) -> bool:
    """For an arc whose tail is held, and so supplies any flow. False if that was in vain."""
    amount = send_through_tree(s, s.net.head[arc])
    s.net.cycle[0], s.net.cycle_size = arc, 1
    trace(s, EARLIER)
    _augment(s, amount)
    s.value += amount * _missing(s, arc)
    return amount > 0


@routine
def _missing(s: Engine, arc: int) -> int:
    return s.time[s.net.head[arc ^ 1]] + s.net.length[arc] - s.time[s.net.head[arc]]


@routine
def _open(s: Engine, arc: int, way: int) -> bool:
    """Move the arc's ends apart at no cost. If that is not enough, `cycle` is what holds them."""
    if separate(s, s.net.head[arc ^ way], s.net.head[arc ^ way ^ 1], way, _missing(s, arc)) == NONE:
        return True
    s.net.cycle[0], s.net.cycle_size = arc, 1
    trace(s, LATER)
    trace(s, EARLIER)
    return False


@routine
def take_in(s: Engine, literal: int) -> int:
    """Add a literal's arcs, and repair the times and the flow."""
    begin_literal(s)
    for k in range(arc_count(s, literal)):
        status = _take_in_arc(s, write_literal_arc(s, literal, k))
        if status != HELD:
            return status
    return HELD


@routine
def _take_in_arc(s: Engine, arc: int) -> int:
    tail, head, status = s.net.head[arc + 1], s.net.head[arc], HELD
    if tail == head and s.net.length[arc] > 0:
        s.net.cycle[0], s.net.cycle_size, status = arc, 1, CYCLE
    # As in the thesis a train jumps forward, unless only the other one is free to change.
    way, has_tree = EARLIER if s.part.free[tail] and not s.part.free[head] else LATER, True
    while status == HELD and _missing(s, arc) > 0 and not _open(s, arc, way):
        amount = _room_for_flow(s, UNLIMITED)
        if amount == UNLIMITED:
            status = CYCLE
        else:
            _augment(s, amount)
            s.value += amount * _missing(s, arc)
            if has_tree and s.sweep.is_held and s.sweep.meeting == ZERO and s.value < s.cutoff:
                has_tree = _augment_through_tree(s, arc)
            status = COSTLY if s.value >= s.cutoff else HELD
    link_arcs(s, arc)
    return status


@kernel
def balance(s: Engine) -> bool:
    """Meet demands until none is left, which it says, or until the slice of work ends."""
    while s.net.unbalanced != ZERO:
        if s.net.demand[s.net.unbalanced] == 0:
            s.net.unbalanced -= 1
        elif s.work >= s.pause_at:
            return False
        else:
            _meet_demand(s, s.net.unbalanced)
    s.value = 0
    for v in range(s.variables):
        s.value += s.cost[v] * s.time[v]
    return True


@routine
def _meet_demand(s: Engine, v: int) -> None:
    """Send flow to or from a variable along a shortest path, which moves times towards their best."""
    way = EARLIER if s.net.demand[v] > 0 else LATER
    sign = 1 - 2 * way
    separate(s, v, ZERO, way, 2 * FAR)
    s.net.cycle_size = 0
    end = trace(s, way)
    amount = _room_for_flow(s, abs(s.net.demand[v]))
    if not s.part.frozen[end]:
        amount = min(amount, abs(s.net.demand[end]))
        s.net.demand[end] -= sign * amount
    s.net.demand[v] += sign * amount
    _augment(s, amount)
