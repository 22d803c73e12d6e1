"""Reading, pruning and restoring domains."""

from solver.finite.kernels.bits import highest, load_afresh, lowest, ones
from solver.finite.kernels.network import GOING, NONE, STOPPED, WIPED, Network
from solver.jit import routine


@routine
def going(s: Network) -> bool:
    """Whether there is still work to do: no domain is empty, and nobody has asked to stop."""
    if s.outcome == GOING and load_afresh(s.stop_address):
        s.outcome = STOPPED
    return s.outcome == GOING


@routine
def words_of(s: Network, v: int) -> int:
    return s.first_word[v + 1] - s.first_word[v]


@routine
def bit_of(s: Network, v: int, a: int) -> int:
    """One number for a variable and its value."""
    return s.first_word[v] * 64 + a


@routine
def split_bit(s: Network, bit: int) -> tuple[int, int]:
    v = s.owner[bit >> 6]
    return v, bit - s.first_word[v] * 64


@routine
def has(s: Network, v: int, a: int) -> bool:
    return a != NONE and s.alive[s.first_word[v] + (a >> 6)] >> (a & 63) & 1 != 0


@routine
def next_value(s: Network, v: int, after: int) -> int:
    wanted = -1 << ((after + 1) & 63)
    for w in range(s.first_word[v] + ((after + 1) >> 6), s.first_word[v + 1]):
        if s.alive[w] & wanted:
            return (w - s.first_word[v]) * 64 + lowest(s.alive[w] & wanted)
        wanted = -1
    return NONE


@routine
def greatest(s: Network, v: int) -> int:
    w = s.first_word[v + 1] - 1
    while s.alive[w] == 0:
        w -= 1
    return (w - s.first_word[v]) * 64 + highest(s.alive[w])


@routine
def visit(s: Network, v: int, after: int) -> int:
    """The next value for an algorithm's outer loop, which so ends as soon as the run does."""
    return next_value(s, v, after) if going(s) else NONE


@routine
def drop(s: Network, v: int, w: int, bits: int) -> None:
    """Take values out of one word of a domain, and remember them if a search may want them back."""
    if s.depth > 0:
        s.trail[s.trail_length] = w
        s.trail[s.trail_length + 1] = bits
        s.trail_length += 2
    s.alive[w] &= ~bits
    s.size[v] -= ones(bits)
    if s.size[v] == 0:
        s.outcome = WIPED


@routine
def prune(s: Network, v: int, a: int) -> None:
    s.prunings += 1
    drop(s, v, s.first_word[v] + (a >> 6), 1 << (a & 63))


@routine
def assign(s: Network, v: int, a: int) -> None:
    for w in range(s.first_word[v], s.first_word[v + 1]):
        others = s.alive[w] & ~(1 << (a & 63)) if w == s.first_word[v] + (a >> 6) else s.alive[w]
        if others:
            drop(s, v, w, others)


@routine
def restore(s: Network) -> None:
    """Put the domains back as they were on reaching this depth."""
    while s.trail_length > s.mark[s.depth]:
        s.trail_length -= 2
        w, bits = s.trail[s.trail_length], s.trail[s.trail_length + 1]
        s.alive[w] |= bits
        s.size[s.owner[w]] += ones(bits)
    if s.outcome == WIPED:
        s.outcome = GOING
