"""Fine-grained filters that keep one support a value: AC6, 2-C6 and AC7.

The values that `b` supports on an arc are a list, which begins at its `head` and follows `link`.
"""

from solver.finite.kernels.domains import going, has, next_value, prune, visit
from solver.finite.kernels.network import NONE, Network
from solver.finite.kernels.queues import dequeue_value, enqueue_value, values_waiting
from solver.finite.kernels.supports import check, seek, slot
from solver.jit import kernel, routine


@kernel
def ac6(s: Network) -> None:
    """AC6; on blocks it is 2-C6."""
    for arc in range(s.arcs):
        a = visit(s, s.variable[arc], NONE)
        while a != NONE:
            _settle(s, arc, a, seek(s, arc, a, NONE))
            a = visit(s, s.variable[arc], a)
    _propagate(s, False)


@kernel
def ac7(s: Network) -> None:
    """Infer supports from the opposite arc where it can, and follow each removal up at once."""
    for arc in range(s.arcs):
        a = visit(s, s.variable[arc], NONE)
        while a != NONE:
            _settle(s, arc, a, _seek_current_support(s, arc, a))
            _propagate(s, True)
            a = visit(s, s.variable[arc], a)


@routine
def _settle(s: Network, arc: int, a: int, support: int) -> None:
    if support == NONE:
        prune(s, s.variable[arc], a)
        enqueue_value(s, s.variable[arc], a)
    else:
        s.link[slot(s, arc, a)] = s.head[slot(s, arc ^ 1, support)]
        s.head[slot(s, arc ^ 1, support)] = a


@routine
def _take(s: Network, arc: int, b: int) -> int:
    """Unlink and return one of the values that `b` supports."""
    a = s.head[slot(s, arc ^ 1, b)]
    s.head[slot(s, arc ^ 1, b)] = s.link[slot(s, arc, a)]
    return a


@routine
def _propagate(s: Network, infer: bool) -> None:
    while values_waiting(s):
        j, b = dequeue_value(s)
        for k in range(s.first_watcher[j], s.first_watcher[j + 1]):
            arc = s.watcher[k]
            while s.head[slot(s, arc ^ 1, b)] != NONE and going(s):
                a = _take(s, arc, b)
                if has(s, s.variable[arc], a):
                    _settle(s, arc, a, _seek_current_support(s, arc, a) if infer else seek(s, arc, a, b))


@routine
def _seek_current_support(s: Network, arc: int, a: int) -> int:
    j, here = s.variable[arc ^ 1], slot(s, arc, a)
    while s.head[here] != NONE:
        if has(s, j, s.head[here]):
            return s.head[here]  # Support is mutual.
        _take(s, arc ^ 1, a)
    b = next_value(s, j, s.last[here])
    while b != NONE:
        # A value whose own search has gone past `a` has found that they do not agree.
        if s.last[slot(s, arc ^ 1, b)] <= a and check(s, arc, a, b):
            s.last[here] = b
            return b
        b = next_value(s, j, b)
    return NONE
