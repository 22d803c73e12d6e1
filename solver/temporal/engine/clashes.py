"""Finding the next clash in the current times. Only what has moved is looked at, and only in its turn."""

from solver.jit import inlined, routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.choices import is_broken
from solver.temporal.engine.crowds import is_crowded
from solver.temporal.engine.depths import depth, depth_of_choice, depth_of_crowd
from solver.temporal.engine.heap import ITEM_BITS, ITEM_MASK, drop_least, push
from solver.temporal.engine.state import Engine
from solver.temporal.problem import FAR

# Strategies: whose clashes come first.
BY_CLOCK = 0
BY_RANK = 1  # Set by set. A clash waits for the turn of its later set.
BY_FAILURE = 2  # The variables of the latest failures, and then by the clock.
BY_DEPTH = 3  # The deepest clash, which shortens proofs of a cost. Only a variable's first crowd counts.

RANK_BITS = 20  # A rank outweighs any time below this.
RANKS = 1 << 18
UNSIGNED = (1 << 32) - 1
UNFILED = (1 << 63) - 1

# Kinds of clash, beside a gap's decision and NONE.
CROWD = -2  # `crowd` holds more stays than their resource takes.
CHOICE = -3  # No way of the choice `broken` holds.


@routine
def _entry(s: Engine, v: int) -> int:
    if s.branching.strategy == BY_DEPTH:
        return (-FAR << ITEM_BITS) + v  # First in line, until its depth is known.
    return ((s.agenda.rank[v] + (s.time[v] >> s.agenda.coarseness)) << ITEM_BITS) + v


@inlined
def file(s: Engine, v: int) -> None:
    """Put a variable on the agenda, or bring it forward. An entry that it leaves behind is passed over."""
    _file_as(s, v, _entry(s, v))


@inlined
def _file_as(s: Engine, v: int, entry: int) -> None:
    if entry < s.agenda.filed_as[v]:
        if s.agenda.size == s.agenda.room:
            _tidy_agenda(s)
        s.agenda.filed_as[v] = entry
        push(s.agenda.heap, s.agenda.size, entry)
        s.agenda.size += 1
        s.work += 4


@routine
def _tidy_agenda(s: Engine) -> None:
    s.agenda.size = 0
    for v in range(s.variables):
        if s.agenda.filed_as[v] != UNFILED:
            push(s.agenda.heap, s.agenda.size, s.agenda.filed_as[v])
            s.agenda.size += 1


@routine
def clear_agenda(s: Engine) -> None:
    for k in range(s.agenda.size):
        s.agenda.filed_as[s.agenda.heap[k] & ITEM_MASK] = UNFILED
    s.agenda.size = 0


@inlined
def file_with_woken(s: Engine, v: int) -> None:
    s.agenda.scanned_time[v] = s.time[v]
    if s.gaps.first[v] < s.gaps.first[v + 1] or s.stays.first_of[v] < s.stays.first_of[v + 1]:
        file(s, v)
    for k in range(s.gaps.first_woken[v], s.gaps.first_woken[v + 1]):
        file(s, s.gaps.woken[k])


@routine
def promote(s: Engine, literal: int) -> None:
    """Give the variables of a literal that took part in a failure the next turn."""
    if s.branching.strategy == BY_FAILURE:
        for side in range(2):
            v = s.anchor[s.literals.tail[literal ^ side]]
            s.agenda.rank[v] = (-(s.conflicts % RANKS)) << RANK_BITS
            if s.agenda.filed_as[v] != UNFILED:
                file(s, v)


@routine
def next_clash(s: Engine) -> int:
    """The first rule that the times break, or NONE if they are a solution."""
    for k in range(s.agenda.moved_count):
        v = s.agenda.moved[k]
        s.agenda.has_moved[v] = False
        if s.time[v] != s.agenda.scanned_time[v]:
            file_with_woken(s, v)
    s.agenda.moved_count = 0
    while s.agenda.size > 0:
        entry = s.agenda.heap[0]
        v = entry & ITEM_MASK
        drop_least(s.agenda.heap, s.agenda.size)
        s.agenda.size -= 1
        s.work += 8
        if entry != s.agenda.filed_as[v]:
            continue
        s.agenda.filed_as[v] = UNFILED
        clash = _if_deepest(s, v, entry) if s.branching.strategy == BY_DEPTH else _if_due(s, v, entry)
        if clash != NONE:
            return clash
    return NONE


@inlined
def _if_due(s: Engine, v: int, entry: int) -> int:
    """The variable's first clash, unless its turn has moved to later."""
    is_early = _entry(s, v) > entry
    clash = NONE if is_early else _first_clash(s, v)
    if is_early or clash != NONE:
        file(s, v)
    return clash


@routine
def _if_deepest(s: Engine, v: int, entry: int) -> int:
    """The variable's deepest clash, unless that is shallower than it was filed as."""
    clash, deepest = _deepest_clash(s, v)
    if clash == NONE:
        return NONE
    due = (-deepest << ITEM_BITS) + v
    _file_as(s, v, due)
    return clash if due <= entry else NONE


@inlined
def _next_broken(s: Engine, v: int, start: int) -> int:
    """The first of a variable's gaps and watches, from `start` on, whose rule is broken. Or NONE."""
    time = s.time[v]
    for k in range(start, s.gaps.first[v + 1]):
        # Read as unsigned, a difference below the gap is too large as well, which saves a branch.
        if ((s.time[s.gaps.other[k]] - time - s.gaps.low[k]) & UNSIGNED) < s.gaps.width[k]:
            is_present = not s.part.absent[v] and not s.part.absent[s.gaps.other[k]]
            if is_present and (s.gaps.rule[k] >= 0 or is_broken(s, ~s.gaps.rule[k])):
                return k
    return NONE


@routine
def _clash_at(s: Engine, k: int) -> int:
    s.choices.broken = ~s.gaps.rule[k]
    return s.gaps.rule[k] if s.gaps.rule[k] >= 0 else CHOICE


@routine
def _has_crowd(s: Engine, v: int) -> bool:
    k = s.stays.first_of[v]
    while k < s.stays.first_of[v + 1] and not is_crowded(s, s.stays.of[k]):
        k += 1
    return k < s.stays.first_of[v + 1]


@inlined
def _first_clash(s: Engine, v: int) -> int:
    s.work += (s.gaps.first[v + 1] - s.gaps.first[v]) >> 1
    k = _next_broken(s, v, s.gaps.first[v])
    while k != NONE:
        if s.branching.strategy != BY_RANK or s.agenda.rank[s.gaps.other[k]] <= s.agenda.rank[v]:
            return _clash_at(s, k)
        file(s, s.gaps.other[k])
        k = _next_broken(s, v, k + 1)
    return CROWD if _has_crowd(s, v) else NONE


@routine
def _deepest_clash(s: Engine, v: int) -> tuple[int, int]:
    s.work += (s.gaps.first[v + 1] - s.gaps.first[v]) >> 1
    clash, deepest, k = NONE, -1, _next_broken(s, v, s.gaps.first[v])
    while k != NONE:
        other = s.gaps.other[k]
        if s.gaps.rule[k] >= 0:
            inside = s.time[other] - s.time[v] - s.gaps.low[k]
            found = depth(s, v, other, inside + 1, s.gaps.width[k] - inside)
        else:
            found = depth_of_choice(s, v, other, ~s.gaps.rule[k])
        if found > deepest:
            clash, deepest = _clash_at(s, k), found
        k = _next_broken(s, v, k + 1)
    if _has_crowd(s, v) and depth_of_crowd(s) > deepest:
        return CROWD, depth_of_crowd(s)
    return clash, deepest
