"""BT, FC and RFLA: chronological search in a fixed order, looking no way, one step or all the way ahead."""

from solver.finite.kernels.arcs import propagate_constraints, requeue
from solver.finite.kernels.domains import assign, going, next_value, prune, restore, visit
from solver.finite.kernels.network import GOING, NONE, SOLVED, Network
from solver.finite.kernels.queues import fill_queue
from solver.finite.kernels.supports import check
from solver.jit import kernel, routine


@kernel
def bt(s: Network) -> None:
    s.depth = 1
    while _advance(s):
        v = s.order[s.depth - 1]
        if agrees_with_past(s, v):
            descend(s)


@kernel
def fc(s: Network) -> None:
    s.depth = 1
    while _advance(s):
        v = s.order[s.depth - 1]
        _prune_future(s, v)
        descend(s)


@kernel
def rfla(s: Network) -> None:
    fill_queue(s, s.arcs, 1)
    propagate_constraints(s)
    if going(s):
        s.depth = 1
    while _advance(s):
        v = s.order[s.depth - 1]
        assign(s, v, s.value[v])
        requeue(s, v, NONE)
        propagate_constraints(s)
        descend(s)


@routine
def _advance(s: Network) -> bool:
    """Give the deepest variable that has one its next value."""
    while s.depth > 0:
        restore(s)
        if not going(s):
            break
        v = s.order[s.depth - 1]
        s.value[v] = next_value(s, v, s.value[v])
        if s.value[v] != NONE:
            s.nodes += 1
            return True
        s.depth -= 1
    return False


@routine
def descend(s: Network) -> None:
    """Unless the look ahead has failed, go on to the next variable, or take the solution."""
    if s.outcome != GOING:
        return
    if s.depth < s.variables:
        s.depth += 1
        s.mark[s.depth] = s.trail_length
        return
    if s.solutions == 0:
        for v in range(s.variables):
            s.solution[v] = s.value[v]
    s.solutions += 1
    if not s.counting:
        s.outcome = SOLVED


@routine
def agrees_with_past(s: Network, v: int) -> bool:
    for k in range(s.first_watcher[v], s.first_watcher[v + 1]):
        past = s.value[s.variable[s.watcher[k]]]
        if past != NONE and not check(s, s.watcher[k], past, s.value[v]):
            return False
    return True


@routine
def _prune_future(s: Network, v: int) -> None:
    for k in range(s.first_watcher[v], s.first_watcher[v + 1]):
        future = s.variable[s.watcher[k]]
        a = visit(s, future, NONE) if s.value[future] == NONE else NONE
        while a != NONE:
            if not check(s, s.watcher[k], a, s.value[v]):
                prune(s, future, a)
            a = visit(s, future, a)
