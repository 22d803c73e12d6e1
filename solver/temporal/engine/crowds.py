"""Capacity, the one rule that is not binary. Of a crowd of stays, one must end before another begins."""

from solver.jit import routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.state import Engine


@routine
def _begins(s: Engine, stay: int) -> int:
    return s.time[s.stay_first[stay]] + s.stay_begin[stay]


@routine
def _ends(s: Engine, stay: int) -> int:
    return s.time[s.stay_last[stay]] + s.stay_end[stay]


@routine
def is_crowded(s: Engine, stay: int) -> bool:
    """Whether too many stays share a moment of this one. If so, `crowd` starts with one too many."""
    begin, end, count = _begins(s, stay), _ends(s, stay), 0
    for other in range(s.rivals_start[stay], s.rivals_end[stay]):
        s.crowd[count] = other
        count += (_begins(s, other) < end) & (_ends(s, other) > begin)
    s.work += s.rivals_end[stay] - s.rivals_start[stay]
    if count <= s.stay_capacity[stay]:
        return False
    s.work += count * count
    for k in range(count):
        moment, present = max(begin, _begins(s, s.crowd[k])), 0
        for other in range(count):
            present += _begins(s, s.crowd[other]) <= moment < _ends(s, s.crowd[other])
        if present > s.stay_capacity[stay]:
            _keep_present(s, count, moment)
            return True
    return False


@routine
def _keep_present(s: Engine, count: int, moment: int) -> None:
    kept = 0
    for k in range(count):
        s.crowd[kept] = s.crowd[k]
        kept += _begins(s, s.crowd[k]) <= moment < _ends(s, s.crowd[k])


@routine
def way_out(s: Engine, leaving: int, coming: int) -> int:
    """The literal by which one stay ends before another begins, or NONE if the bounds rule it out."""
    tail, head = s.stay_last[leaving], s.stay_first[coming]
    lag = s.stay_end[leaving] - s.stay_begin[coming]
    if leaving == coming or tail == head or s.upper[head] - s.lower[tail] < lag:
        return NONE
    owner = max(tail, head)
    literal = s.first_way[owner]
    while literal != NONE:
        for side in range(2):
            way = literal ^ side
            if s.lag[way] == lag and s.tail[way] == tail and s.tail[way ^ 1] == head:
                return way
        literal = s.next_way[literal >> 1]
        s.work += 2
    literal = 2 * s.orders
    s.orders += 1
    s.tail[literal], s.lag[literal] = tail, lag
    s.tail[literal + 1], s.lag[literal + 1] = head, 1 - lag
    s.first_watch[literal] = s.first_watch[literal + 1] = NONE
    s.next_way[literal >> 1], s.first_way[owner] = s.first_way[owner], literal
    return literal


@routine
def blame_crowd(s: Engine, size: int) -> None:
    for k in range(size):
        s.stay_failures[s.crowd[k]] += 1
