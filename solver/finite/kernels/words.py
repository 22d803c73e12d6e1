"""2-C3bit: 2-consistency on merged blocks, 64 values to a check, from a queue of variables.

Each arc has one rule, numbered like it, and each variable's watchers come most conflicts first.
"""

from solver.finite.kernels.bits import lowest, ones, window
from solver.finite.kernels.domains import drop, greatest, next_value, words_of
from solver.finite.kernels.network import NONE, Network
from solver.finite.kernels.queues import dequeue, enqueue, fill_queue, place, waiting
from solver.jit import kernel, routine

LOOK_AHEAD = 512  # How far along the queue to look for the smallest domain.


@kernel
def two_c3bit(s: Network) -> None:
    fill_queue(s, s.variables, 1)
    propagate_variables(s)


@routine
def propagate_variables(s: Network) -> int:
    """Revise around each queued variable. Returns the arc that emptied a domain, if one did."""
    failed = NONE
    while waiting(s):
        j = _dequeue_smallest(s)
        size, low, high = s.size[j], next_value(s, j, NONE), greatest(s, j)
        for k in range(s.first_watcher[j], s.first_watcher[j + 1]):
            arc = s.watcher[k]
            if s.conflicts[arc] < size:
                break  # No value is at odds with that many.
            i = s.variable[arc]
            if s.size[i] == 1 and not s.queued[i]:
                continue  # Everything that disagrees with its value has gone already.
            _revise(s, arc, low, high)
            if s.size[i] == 0:
                failed = arc
                break
    return failed


@routine
def announce(s: Network, v: int, lost: int) -> None:
    """Queue a variable. While it has lost just one value, only what that supported is in doubt."""
    s.lost[v] = NONE if s.queued[v] else lost
    enqueue(s, v, 1)


@routine
def _dequeue_smallest(s: Network) -> int:
    """The smallest domain prunes the most, and fails the soonest."""
    front = best = s.queue_start
    for position in range(1, min(s.queue_length, LOOK_AHEAD)):
        if s.size[s.queue[best]] == 1:
            break
        if s.size[s.queue[place(s, position)]] < s.size[s.queue[best]]:
            best = place(s, position)
    s.queue[front], s.queue[best] = s.queue[best], s.queue[front]
    return dequeue(s)


@routine
def _allowed(s: Network, arc: int, a: int, w: int) -> int:
    """One word of the values that agree with `a`."""
    bit = s.base[arc] + a * s.stride[arc]
    return window(s.relations[(bit >> 6) + w], s.relations[(bit >> 6) + w + 1], bit)


@routine
def _revise(s: Network, arc: int, low: int, high: int) -> None:
    i, j = s.variable[arc], s.variable[arc ^ 1]
    for w in range(words_of(s, i)):
        doubtful = s.alive[s.first_word[i] + w]
        if s.lost[j] != NONE:
            doubtful &= _allowed(s, arc ^ 1, s.lost[j], w)
            s.checks += 1
        if doubtful:
            # Under an order or a disjunction, the two bounds support all that can be supported.
            doubtful &= ~(_allowed(s, arc ^ 1, low, w) | _allowed(s, arc ^ 1, high, w))
            s.checks += 2
        if doubtful and s.size[j] > 2:
            few = s.size[j] <= 64
            doubtful = _not_covered(s, arc, w, doubtful) if few else _not_supported(s, arc, w, doubtful)
        if doubtful:
            s.prunings += ones(doubtful)
            drop(s, i, s.first_word[i] + w, doubtful)
            announce(s, i, w * 64 + lowest(doubtful) if ones(doubtful) == 1 else NONE)


@routine
def _not_covered(s: Network, arc: int, w: int, doubtful: int) -> int:
    """Strike from a word of values those that each value of the other variable supports."""
    j, checks = s.variable[arc ^ 1], 0
    for other in range(words_of(s, j)):
        values = s.alive[s.first_word[j] + other]
        while values and doubtful:
            doubtful &= ~_allowed(s, arc ^ 1, other * 64 + lowest(values), w)
            values &= values - 1
            checks += 1
    s.checks += checks
    return doubtful


@routine
def _not_supported(s: Network, arc: int, w: int, doubtful: int) -> int:
    """Seek a support for each value, starting at the residue: the word where the last was found."""
    j, residue = s.variable[arc ^ 1], s.residue[arc]
    words, values = words_of(s, j), doubtful
    while values:
        a = w * 64 + lowest(values)
        for _ in range(words):
            s.checks += 1
            if s.alive[s.first_word[j] + residue] & _allowed(s, arc, a, residue):
                doubtful &= ~(values & -values)
                break
            residue = residue + 1 if residue + 1 < words else 0
        values &= values - 1
    s.residue[arc] = residue
    return doubtful
