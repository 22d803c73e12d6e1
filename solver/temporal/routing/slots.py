"""Who else holds an activity's resources, and in which order, by the guide's values."""

from solver.jit import routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.crowds import meets_conditions
from solver.temporal.engine.state import Engine
from solver.temporal.problem import FAR
from solver.temporal.routing.state import LABELS, UNREACHED, Routing, Slots


@routine
def list_slots(s: Engine, r: Routing, a: int) -> None:
    slots = r.slots
    slots.first[a] = slots.count
    if _is_open(s, r, a):
        for held in range(r.activities.first_held[a], r.activities.first_held[a + 1]):
            _add_rivals(s, r, a, r.activities.stay[held], r.activities.release[held])
        slots.rival[slots.count], slots.limit[slots.count] = NONE, FAR
        slots.count += 1
    slots.first[a + 1] = slots.count
    for label in range(LABELS * slots.first[a], LABELS * slots.count):
        r.labels.price[label], r.labels.activity[label] = UNREACHED, a
    s.work += 6 + 8 * (slots.count - slots.first[a])


@routine
def _is_open(s: Engine, r: Routing, a: int) -> bool:
    """Where a group is not free, it keeps its route."""
    setting, value = r.activities.setting[a], r.activities.value[a]
    if not s.part.free[r.activities.start[a]]:
        return s.part.time[setting] == value
    return s.lower[setting] <= value <= s.upper[setting]


@routine
def _add_rivals(s: Engine, r: Routing, a: int, stay: int, release: int) -> None:
    """In a pool, a rival is one that takes the last unit, until any is free again."""
    visits, count, capacity = r.visits, _list_visits(s, r, stay), s.stays.capacity[stay]
    for k in range(count if count >= capacity else 0):
        present, clear = 1, visits.goes[k]
        for other in range(count if capacity > 1 else 0):
            if other != k and visits.comes[other] <= visits.comes[k] < visits.goes[other]:
                present, clear = present + 1, min(clear, visits.goes[other])
        if present >= capacity:
            first = s.stays.first[visits.stay[k]]
            was_ahead = s.part.time[first] < s.part.time[r.activities.start[a]]
            _add_rival(r.slots, a, s.group[first], visits.comes[k] - release, clear, was_ahead)


@routine
def _list_visits(s: Engine, r: Routing, stay: int) -> int:
    """Those that could meet this stay. Returns how many."""
    own, count, other = s.group[s.stays.first[stay]], 0, s.stays.rivals_start[stay]
    since = s.stays.earliest[stay] - r.memory
    until = s.lower[s.stays.last[stay]] + s.stays.end[stay] + r.allowance
    while other < s.stays.rivals_end[stay] and s.stays.earliest[other] < until:
        first, goes = s.stays.first[other], s.guide.time[s.stays.last[other]] + s.stays.end[other]
        is_there = goes > since and s.group[first] != own and not s.part.absent[first]
        if is_there and meets_conditions(s, s.guide.time, other):
            r.visits.comes[count], r.visits.goes[count] = s.guide.time[first] + s.stays.begin[other], goes
            r.visits.stay[count] = other
            count += 1
        other += 1
    s.work += 4 + 2 * (other - s.stays.rivals_start[stay])
    return count


@routine
def _add_rival(slots: Slots, a: int, rival: int, limit: int, clear: int, was_ahead: bool) -> None:
    """In order of time. One group's stays that overlap count as one."""
    slot = slots.count
    for known in range(slots.first[a], slots.count):
        if slots.rival[known] == rival and slots.limit[known] <= clear and limit <= slots.clear[known]:
            limit, clear, slot = min(limit, slots.limit[known]), max(clear, slots.clear[known]), known
            break
    slots.count += slot == slots.count
    while slot > slots.first[a] and slots.limit[slot - 1] > limit:
        slots.rival[slot], slots.limit[slot] = slots.rival[slot - 1], slots.limit[slot - 1]
        slots.clear[slot], slots.was_ahead[slot] = slots.clear[slot - 1], slots.was_ahead[slot - 1]
        slot -= 1
    slots.rival[slot], slots.limit[slot] = rival, limit
    slots.clear[slot], slots.was_ahead[slot] = clear, was_ahead
