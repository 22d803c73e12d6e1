"""Capacity. Of a crowd of stays, one must end before another begins, or not take place at all."""

from solver.jit import routine
from solver.temporal.arrays import Int32s
from solver.temporal.engine.literals import add_way_out, atom
from solver.temporal.engine.state import Engine
from solver.temporal.problem import ZERO


@routine
def begins(s: Engine, stay: int) -> int:
    return s.time[s.stays.first[stay]] + s.stays.begin[stay]


@routine
def ends(s: Engine, stay: int) -> int:
    return s.time[s.stays.last[stay]] + s.stays.end[stay]


@routine
def meets_conditions(s: Engine, values: Int32s, stay: int) -> bool:
    for k in range(s.stays.first_condition[stay], s.stays.first_condition[stay + 1]):
        if values[s.stays.condition_variable[k]] != s.stays.condition_value[k]:
            return False
    return True


@routine
def _takes_place(s: Engine, stay: int) -> bool:
    if not meets_conditions(s, s.time, stay):
        return False
    return not s.part.absent[s.stays.first[stay]] and not s.part.absent[s.stays.last[stay]]


@routine
def _keep_those_taking_place(s: Engine, count: int) -> int:
    kept = 0
    for k in range(count):
        s.stays.crowd[kept] = s.stays.crowd[k]
        kept += _takes_place(s, s.stays.crowd[k])
    return kept


@routine
def is_crowded(s: Engine, stay: int) -> bool:
    """Whether too many stays share a moment of this one. If so, `crowd` starts with one too many."""
    if not _takes_place(s, stay):
        return False
    begin, end, count = begins(s, stay), ends(s, stay), 0
    other, last = s.stays.rivals_start[stay], s.stays.rivals_end[stay]
    while other < last and s.stays.earliest[other] < end:
        count += max(begins(s, other) - end, begin - ends(s, other)) < 0
        other += 1
    s.work += other - s.stays.rivals_start[stay]
    if count <= s.stays.capacity[stay]:
        return False
    count = 0
    for k in range(s.stays.rivals_start[stay], other):
        if max(begins(s, k) - end, begin - ends(s, k)) < 0:
            s.stays.crowd[count] = k
            count += 1
    count = _keep_those_taking_place(s, count)
    if s.stays.capacity[stay] == 1:
        return _has_rival(s, stay, count)
    s.work += count * count
    for k in range(count):
        moment, present = max(begin, begins(s, s.stays.crowd[k])), 0
        for other in range(count):
            present += begins(s, s.stays.crowd[other]) <= moment < ends(s, s.stays.crowd[other])
        if present > s.stays.capacity[stay]:
            _keep_present(s, count, moment)
            return True
    return False


@routine
def _has_rival(s: Engine, stay: int, count: int) -> bool:
    for k in range(count):
        other = s.stays.crowd[k]
        if s.stays.holder[other] != s.stays.holder[stay]:
            s.stays.crowd[0], s.stays.crowd[1] = min(stay, other), max(stay, other)
            return True
    return False


@routine
def _keep_present(s: Engine, count: int, moment: int) -> None:
    kept = 0
    for k in range(count):
        s.stays.crowd[kept] = s.stays.crowd[k]
        kept += begins(s, s.stays.crowd[k]) <= moment < ends(s, s.stays.crowd[k])


@routine
def list_ways_out(s: Engine) -> None:
    """Make `ways_out` the literals that would thin the crowd."""
    size, s.literals.way_out_count = s.stays.capacity[s.stays.crowd[0]] + 1, 0
    for k in range(size):
        for c in range(
            s.stays.first_condition[s.stays.crowd[k]], s.stays.first_condition[s.stays.crowd[k] + 1]
        ):
            add_way_out(s, atom(s, ZERO, s.stays.condition_variable[c], s.stays.condition_value[c] + 1))
            add_way_out(s, atom(s, s.stays.condition_variable[c], ZERO, 1 - s.stays.condition_value[c]))
    for k in range(size):
        leaving = s.stays.crowd[k]
        for other in range(size):
            coming = s.stays.crowd[other]
            if coming != leaving:
                lag = s.stays.end[leaving] - s.stays.begin[coming]
                add_way_out(s, atom(s, s.stays.last[leaving], s.stays.first[coming], lag))


@routine
def blame_crowd(s: Engine) -> None:
    for k in range(s.stays.capacity[s.stays.crowd[0]] + 1):
        s.stays.failures[s.stays.crowd[k]] += 1
