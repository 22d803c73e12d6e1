"""Checking pairs of values, and the tables that remember the answers."""

from solver.finite.kernels.bits import lowest
from solver.finite.kernels.domains import words_of
from solver.finite.kernels.network import NONE, Network
from solver.jit import routine


@routine
def allows(s: Network, rule: int, a: int, b: int) -> bool:
    """One constraint check, which the caller counts."""
    bit = s.base[rule] + a * s.stride[rule] + b
    return s.relations[bit >> 6] >> (bit & 63) & 1 != 0


@routine
def check(s: Network, arc: int, a: int, b: int) -> bool:
    """Try an arc's constraints in turn, up to the first that fails."""
    for rule in range(s.first_rule[arc], s.first_rule[arc + 1]):
        s.checks += 1
        if not allows(s, rule, a, b):
            return False
    return True


@routine
def seek(s: Network, arc: int, a: int, after: int) -> int:
    """The least support of `a` beyond `after`.

    Filters spend their time here, so it is `check` over `next_value` with the counter in a register.
    """
    j = s.variable[arc ^ 1]
    first, end = s.first_rule[arc], s.first_rule[arc + 1]
    wanted, checks = -1 << ((after + 1) & 63), 0
    for w in range((after + 1) >> 6, words_of(s, j)):
        candidates = s.alive[s.first_word[j] + w] & wanted
        while candidates:
            b, rule = w * 64 + lowest(candidates), first
            while allows(s, rule, a, b):
                rule += 1
                if rule == end:
                    s.checks += checks + end - first
                    return b
            checks += rule - first + 1
            candidates &= candidates - 1
        wanted = -1
    s.checks += checks
    return NONE


@routine
def slot(s: Network, arc: int, a: int) -> int:
    return s.first_slot[arc] + a


@routine
def row_of(s: Network, arc: int, a: int) -> int:
    """Where `supported` begins the row of the values that go with `a`."""
    return s.first_cell[arc] + a * words_of(s, s.variable[arc ^ 1])


@routine
def note_pair(s: Network, arc: int, a: int, b: int) -> None:
    s.supported[row_of(s, arc, a) + (b >> 6)] |= 1 << (b & 63)
