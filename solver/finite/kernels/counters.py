"""Fine-grained filters that count every support: AC4, AC4-OP, AC4-OPNN and 2-C4."""

from solver.finite.kernels.bits import lowest
from solver.finite.kernels.domains import bit_of, going, has, prune, visit, words_of
from solver.finite.kernels.network import NONE, Network
from solver.finite.kernels.queues import dequeue_value, enqueue_value, values_waiting
from solver.finite.kernels.supports import note_pair, row_of, seek, slot
from solver.jit import kernel, routine


@kernel
def ac4(s: Network) -> None:
    """Check each arc on its own, and propagate every removal."""
    for arc in range(s.arcs):
        a = visit(s, s.variable[arc], NONE)
        while a != NONE:
            b = seek(s, arc, a, NONE)
            while b != NONE:
                _add_support(s, arc, a, b)
                b = seek(s, arc, a, b)
            if s.counter[slot(s, arc, a)] == 0:
                _remove(s, s.variable[arc], a, True)
            a = visit(s, s.variable[arc], a)
    _propagate(s, True)


@kernel
def ac4_op(s: Network) -> None:
    """Check each constraint one way only. A pair has just one, so its counters tell for the other way."""
    _check_one_way(s, False)


@kernel
def ac4_opnn(s: Network) -> None:
    """AC4-OP for several constraints on a pair, whose other way is told by suppInv. On blocks it is 2-C4."""
    _check_one_way(s, True)


@routine
def _check_one_way(s: Network, with_supp_inv: bool) -> None:
    for arc in range(0, s.arcs, 2):
        _count_both_ways(s, arc, with_supp_inv)
        j = s.variable[arc ^ 1]
        b = visit(s, j, NONE)
        while b != NONE:
            if (s.supp_inv[b] if with_supp_inv else s.counter[slot(s, arc ^ 1, b)]) == 0:
                _remove(s, j, b, False)
            s.supp_inv[b] = 0
            b = visit(s, j, b)
    _propagate(s, False)


@routine
def _count_both_ways(s: Network, arc: int, with_supp_inv: bool) -> None:
    i = s.variable[arc]
    a = visit(s, i, NONE)
    while a != NONE:
        b = seek(s, arc, a, NONE)
        while b != NONE:
            _add_support(s, arc, a, b)
            _add_support(s, arc ^ 1, b, a)
            if with_supp_inv:
                s.supp_inv[b] += 1
            b = seek(s, arc, a, b)
        if s.counter[slot(s, arc, a)] == 0:
            _remove(s, i, a, False)
        a = visit(s, i, a)


@routine
def _add_support(s: Network, arc: int, a: int, b: int) -> None:
    s.counter[slot(s, arc, a)] += 1
    note_pair(s, arc ^ 1, b, a)
    s.supporting[bit_of(s, s.variable[arc ^ 1], b)] = 1


@routine
def _remove(s: Network, v: int, a: int, always_queue: bool) -> None:
    prune(s, v, a)
    if always_queue or s.supporting[bit_of(s, v, a)]:
        enqueue_value(s, v, a)


@routine
def _propagate(s: Network, always_queue: bool) -> None:
    while values_waiting(s):
        j, b = dequeue_value(s)
        for k in range(s.first_watcher[j], s.first_watcher[j + 1]):
            if going(s):
                _withdraw(s, s.watcher[k], b, always_queue)


@routine
def _withdraw(s: Network, arc: int, b: int, always_queue: bool) -> None:
    """Take one support from each value that `b` supported."""
    i, row = s.variable[arc], row_of(s, arc ^ 1, b)
    for w in range(words_of(s, i)):
        supported = s.supported[row + w]
        while supported:
            a = w * 64 + lowest(supported)
            s.counter[slot(s, arc, a)] -= 1
            if s.counter[slot(s, arc, a)] == 0 and has(s, i, a):
                _remove(s, i, a, always_queue)
            supported &= supported - 1
