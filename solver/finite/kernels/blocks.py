"""2-C3OP and 2-C3OPL: one queue entry a block, revised both ways in one visit."""

from solver.finite.kernels.domains import has, prune, visit
from solver.finite.kernels.network import NONE, Network
from solver.finite.kernels.queues import dequeue, enqueue, fill_queue, waiting
from solver.finite.kernels.supports import seek, slot
from solver.jit import kernel, routine

# The thesis's t, as flags for the arcs of a block that are due.
DIRECT, INVERSE, BOTH = 1, 2, 3
BEYOND = 1 << 62


@kernel
def two_c3op(s: Network) -> None:
    propagate_blocks(s, False)


@kernel
def two_c3opl(s: Network) -> None:
    propagate_blocks(s, True)


@routine
def propagate_blocks(s: Network, with_last: bool) -> None:
    fill_queue(s, s.arcs >> 1, BOTH)
    while waiting(s):
        due = s.queued[s.queue[s.queue_start]]
        _revise_block(s, 2 * dequeue(s) + (due == INVERSE), due == BOTH, with_last)


@routine
def _revise_block(s: Network, arc: int, both: bool, with_last: bool) -> None:
    i, j = s.variable[arc], s.variable[arc ^ 1]
    size_i, size_j = s.size[i], s.size[j]
    s.revision += 1
    min_supp = _revise_first(s, arc, with_last)
    if both or s.size[i] < size_i:
        _revise_second(s, arc ^ 1, min_supp, with_last)
    if s.size[i] < size_i:
        _add_q(s, i, arc >> 1)
    if s.size[j] < size_j:
        _add_q(s, j, arc >> 1)


@routine
def _revise_first(s: Network, arc: int, with_last: bool) -> int:
    """Prune one side and mark the supports found. Returns a value below which the other side has none."""
    i, j = s.variable[arc], s.variable[arc ^ 1]
    min_supp = BEYOND
    a = visit(s, i, NONE)
    while a != NONE:
        if with_last and has(s, j, s.last[slot(s, arc, a)]):
            min_supp = 0  # A remembered support need not be the least.
        else:
            b = _seek_or_prune(s, arc, a, with_last)
            if b != NONE:
                min_supp = min(min_supp, b)
                s.supp_inv[b] = s.revision
                if with_last:
                    s.last[slot(s, arc ^ 1, b)] = a
        a = visit(s, i, a)
    return min_supp


@routine
def _revise_second(s: Network, arc: int, min_supp: int, with_last: bool) -> None:
    """Prune the other side, checking only the values about which the first pass has told nothing."""
    j, i = s.variable[arc], s.variable[arc ^ 1]
    b = visit(s, j, NONE)
    while b != NONE:
        if b < min_supp:
            prune(s, j, b)
        elif s.supp_inv[b] != s.revision and not (with_last and has(s, i, s.last[slot(s, arc, b)])):
            _seek_or_prune(s, arc, b, with_last)
        b = visit(s, j, b)


@routine
def _seek_or_prune(s: Network, arc: int, a: int, with_last: bool) -> int:
    b = seek(s, arc, a, NONE)
    if b == NONE:
        prune(s, s.variable[arc], a)
    elif with_last:
        s.last[slot(s, arc, a)] = b
    return b


@routine
def _add_q(s: Network, v: int, but: int) -> None:
    for k in range(s.first_watcher[v], s.first_watcher[v + 1]):
        arc = s.watcher[k]
        if arc >> 1 != but:
            enqueue(s, arc >> 1, INVERSE if arc & 1 else DIRECT)
