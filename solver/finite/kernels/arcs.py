"""Coarse-grained filters with a queue of arcs: AC3 and AC2001/3.1, their variants, 2-C3 and AC3NH."""

from solver.finite.kernels.domains import going, greatest, has, next_value, prune, visit, words_of
from solver.finite.kernels.network import GREATEST, LEAST, NONE, WIPED, Network
from solver.finite.kernels.queues import dequeue, enqueue, fill_queue, push_front, waiting
from solver.finite.kernels.supports import allows, note_pair, row_of, seek, slot
from solver.jit import kernel, routine

# How an arc is revised.
FROM_START, FROM_LAST, BY_TABLE = range(3)


@kernel
def ac3(s: Network) -> None:
    """AC3; on blocks it is 2-C3."""
    _propagate_pairs(s, FROM_START)


@kernel
def ac2001(s: Network) -> None:
    _propagate_pairs(s, FROM_LAST)


@kernel
def ac3_op(s: Network) -> None:
    _propagate_bounds(s, FROM_START)


@kernel
def ac2001_op(s: Network) -> None:
    _propagate_bounds(s, FROM_LAST)


@kernel
def ac3_nn(s: Network) -> None:
    fill_queue(s, s.arcs, 1)
    propagate_constraints(s)


@kernel
def ac3nh(s: Network) -> None:
    """Turn each block of several constraints into a table, leave the rest as they are, and run AC3."""
    for arc in range(0, s.arcs, 2):
        if _is_table(s, arc):
            _normalize(s, arc)
    _propagate_pairs(s, BY_TABLE)


@routine
def _propagate_pairs(s: Network, how: int) -> None:
    """AC3's loop. It cannot tell a pair's constraints apart, so it spares the way back only if alone."""
    fill_queue(s, s.arcs, 1)
    while waiting(s):
        arc = dequeue(s)
        if _revise(s, arc, how):
            requeue(s, s.variable[arc], NONE if s.shared[arc >> 1] else arc ^ 1)


@routine
def propagate_constraints(s: Network) -> None:
    """AC3-NN's loop, which knows each constraint and always spares the one that pruned."""
    while waiting(s):
        arc = dequeue(s)
        if _revise(s, arc, FROM_START):
            requeue(s, s.variable[arc], arc ^ 1)


@routine
def _propagate_bounds(s: Network, how: int) -> None:
    """AC3-OP's loop, on a stack. An order constraint loses no support while the bound it relies on stands."""
    fill_queue(s, s.arcs, 1)
    while waiting(s):
        arc = dequeue(s)
        i = s.variable[arc]
        low, high = next_value(s, i, NONE), greatest(s, i)
        if _revise(s, arc, how):
            for k in range(s.first_watcher[i], s.first_watcher[i + 1]):
                other = s.watcher[k]
                relied_on = low if s.bound[other] == LEAST else high if s.bound[other] == GREATEST else NONE
                if other != arc ^ 1 and not has(s, i, relied_on):
                    push_front(s, other)


@routine
def requeue(s: Network, v: int, but: int) -> None:
    """Queue the arcs that find their supports in a variable."""
    for k in range(s.first_watcher[v], s.first_watcher[v + 1]):
        if s.watcher[k] != but:
            enqueue(s, s.watcher[k], 1)


@routine
def _revise(s: Network, arc: int, how: int) -> bool:
    i = s.variable[arc]
    before = s.size[i]
    a = visit(s, i, NONE)
    while a != NONE:
        if not _is_supported(s, arc, a, how):
            prune(s, i, a)
        a = visit(s, i, a)
    return s.size[i] < before


@routine
def _is_supported(s: Network, arc: int, a: int, how: int) -> bool:
    j = s.variable[arc ^ 1]
    if how == FROM_LAST:
        here = slot(s, arc, a)
        if not has(s, j, s.last[here]):
            s.last[here] = seek(s, arc, a, s.last[here])
        return s.last[here] != NONE
    if how == BY_TABLE and _is_table(s, arc):
        w, row = 0, row_of(s, arc, a)
        while w < words_of(s, j) and not s.supported[row + w] & s.alive[s.first_word[j] + w]:
            w += 1
        return w < words_of(s, j)
    return seek(s, arc, a, NONE) != NONE


@routine
def _is_table(s: Network, arc: int) -> bool:
    return s.first_rule[arc + 1] - s.first_rule[arc] > 1


@routine
def _normalize(s: Network, arc: int) -> None:
    """Check every pair against every constraint of a block, and keep the pairs that they all allow."""
    i, j = s.variable[arc], s.variable[arc ^ 1]
    tuples = 0
    a = visit(s, i, NONE)
    while a != NONE:
        b = next_value(s, j, NONE)
        while b != NONE:
            allowed = True
            for rule in range(s.first_rule[arc], s.first_rule[arc + 1]):
                s.checks += 1
                allowed &= allows(s, rule, a, b)
            if allowed:
                note_pair(s, arc, a, b)
                note_pair(s, arc ^ 1, b, a)
                tuples += 1
            b = next_value(s, j, b)
        a = visit(s, i, a)
    if tuples == 0 and going(s):
        s.outcome = WIPED
