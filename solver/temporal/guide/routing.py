"""The quickest way of one group along its `Routes`, between the stays of the others.

A *slot* is a place in the order in which the others hold an activity's resources. The group waits for
those before its slot, and pays for holding up those after it. Each slot keeps its cheapest way in.
"""

from solver.jit import kernel, routine
from solver.state import State
from solver.temporal.arrays import NONE, Flags, Floats, Int32s, Int64s
from solver.temporal.engine.crowds import meets_conditions
from solver.temporal.engine.reopening import shift
from solver.temporal.engine.state import Engine
from solver.temporal.problem import FAR, ZERO

UNREACHED = 1e30


class Activities(State):
    """As in `Routes`."""

    first: Int32s  # By group.
    start: Int32s
    least: Int32s
    earliest: Int32s
    latest: Int32s
    setting: Int32s
    value: Int32s
    onward: Int32s
    onward_end: Int32s
    is_instant: Flags
    first_held: Int32s
    stay: Int32s  # Of the engine. By held resource, as is the next.
    release: Int32s


class Slots(State):
    """Of the group in hand. An activity's last slot has nobody after it."""

    first: Int32s  # By activity.
    count: int
    rival: Int32s  # The group that comes next after the slot.
    limit: Int32s  # The latest time to leave without holding that one up.
    clear: Int32s  # When it has gone.
    was_ahead: Flags  # Whether it came first in the kept solution.

    time: Int32s  # Of entering.
    price: Floats
    before: Int32s  # The slot that it is reached from.
    activity: Int32s
    via: Int32s  # Any instant activity in between.
    held_up: Int32s  # The last group that it has paid for, and for how long.
    depth: Int32s


class Routing(State):
    activities: Activities
    slots: Slots
    firmness: Floats  # By group: the price of holding it up, in units of the routed group's own time.
    slot_of: Int32s  # By group, in the activity being left.
    allowance: int  # How late the group may be.
    memory: int  # Stays that ended so long before its earliest time are passed over.
    comes: Int64s  # The stays on one resource, as are the next two.
    goes: Int64s
    holder: Int32s
    deepest: int


@kernel
def find_route(s: Engine, r: Routing, group: int) -> int:
    """Write it into the guide. Returns for how long it holds others up, or NONE if there is none."""
    first, end, slots = r.activities.first[group], r.activities.first[group + 1], r.slots
    slots.count = 0
    for a in range(first, end):
        _list_slots(s, r, a)
    slots.first[end] = slots.count
    _enter(s, r, NONE, NONE, first, s.lower[r.activities.start[first]])
    for a in range(first, end - 1):
        _leave(s, r, a)
    best = _cheapest_exit(r, end - 1)
    return NONE if best == NONE else _trace_back(s, r, group, best)


@routine
def _is_open(s: Engine, r: Routing, a: int) -> bool:
    setting, value = r.activities.setting[a], r.activities.value[a]
    if not s.part.free[r.activities.start[a]]:
        return s.part.time[setting] == value
    return s.lower[setting] <= value <= s.upper[setting]


@routine
def _list_slots(s: Engine, r: Routing, a: int) -> None:
    slots = r.slots
    slots.first[a] = slots.count
    if not _is_open(s, r, a):
        return
    for held in range(r.activities.first_held[a], r.activities.first_held[a + 1]):
        _add_rivals(s, r, a, r.activities.stay[held], r.activities.release[held])
    slots.rival[slots.count], slots.limit[slots.count] = NONE, FAR
    slots.count += 1
    for slot in range(slots.first[a], slots.count):
        slots.price[slot], slots.activity[slot] = UNREACHED, a
    s.work += 6 + 4 * (slots.count - slots.first[a])


@routine
def _add_rivals(s: Engine, r: Routing, a: int, stay: int, release: int) -> None:
    """In a pool, a rival is one that takes the last unit, until any is free again."""
    count, capacity = _gather(s, r, stay), s.stays.capacity[stay]
    for k in range(count if count >= capacity else 0):
        present, clear = 1, r.goes[k]
        for other in range(count if capacity > 1 else 0):
            if other != k and r.comes[other] <= r.comes[k] < r.goes[other]:
                present, clear = present + 1, min(clear, r.goes[other])
        if present >= capacity:
            other = r.holder[k]
            was_ahead = s.part.time[s.stays.first[other]] < s.part.time[r.activities.start[a]]
            _add_rival(r, a, s.group[s.stays.first[other]], r.comes[k] - release, clear, was_ahead)


@routine
def _gather(s: Engine, r: Routing, stay: int) -> int:
    """The other groups' stays that could meet this one."""
    own, count, other = s.group[s.stays.first[stay]], 0, s.stays.rivals_start[stay]
    since = s.stays.earliest[stay] - r.memory
    until = s.lower[s.stays.last[stay]] + s.stays.end[stay] + r.allowance
    while other < s.stays.rivals_end[stay] and s.stays.earliest[other] < until:
        first = s.stays.first[other]
        goes = s.guide.time[s.stays.last[other]] + s.stays.end[other]
        is_there = goes > since and s.group[first] != own and not s.part.absent[first]
        if is_there and meets_conditions(s, s.guide.time, other):
            r.comes[count], r.goes[count] = s.guide.time[first] + s.stays.begin[other], goes
            r.holder[count] = other
            count += 1
        other += 1
    s.work += 4 + other - s.stays.rivals_start[stay]
    return count


@routine
def _add_rival(r: Routing, a: int, rival: int, limit: int, clear: int, was_ahead: bool) -> None:
    """In order of time. One group's stays that overlap count as one."""
    slots, slot = r.slots, r.slots.count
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


@routine
def _leave(s: Engine, r: Routing, a: int) -> None:
    activities, slots = r.activities, r.slots
    for slot in range(slots.first[a], slots.first[a + 1] - 1):
        r.slot_of[slots.rival[slot]] = slot
    for slot in range(slots.first[a], slots.first[a + 1]):
        if slots.price[slot] < UNREACHED and not activities.is_instant[a]:
            ready = slots.time[slot] + activities.least[a]
            for b in range(activities.onward[a], activities.onward_end[a]):
                if not activities.is_instant[b]:
                    _enter(s, r, slot, NONE, b, ready)
                elif _is_open(s, r, b):
                    for c in range(activities.onward[b], activities.onward_end[b]):
                        _enter(s, r, slot, b, c, ready)
    for slot in range(slots.first[a], slots.first[a + 1] - 1):
        r.slot_of[slots.rival[slot]] = NONE


@routine
def _enter(s: Engine, r: Routing, before: int, via: int, a: int, ready: int) -> None:
    """Try each slot. A rival on both activities stays on the same side, as there is no way past it."""
    slots, start = r.slots, r.activities.start[a]
    time, is_kept = max(ready, r.activities.earliest[a], s.lower[start]), not s.part.free[start]
    latest = min(r.activities.latest[a], s.lower[start] + r.allowance)
    first = slots.first[a]
    for slot in range(slots.first[a], slots.first[a + 1] - 1):
        if NONE < r.slot_of[slots.rival[slot]] < before or (is_kept and slots.was_ahead[slot]):
            first = slot + 1
    for slot in range(slots.first[a], slots.first[a + 1]):
        if time > latest:
            break
        if slot >= first:
            _reach(r, before, via, slot, time)
        rival = slots.rival[slot]
        if rival == NONE or (slot >= first and (is_kept or r.slot_of[rival] >= max(0, before))):
            break
        time = max(time, slots.clear[slot])
    s.work += 6 + 2 * (slots.first[a + 1] - slots.first[a])


@routine
def _reach(r: Routing, before: int, via: int, slot: int, time: int) -> None:
    """Holding one group up again and again counts once, by the longest."""
    slots, price, held_up, depth = r.slots, 0.0, NONE, 0
    if before != NONE:
        price, held_up, depth = slots.price[before], slots.held_up[before], slots.depth[before]
        over = time - slots.limit[before]
        if over > 0:
            depth = depth if slots.rival[before] == held_up else 0
            held_up = slots.rival[before]
            price, depth = price + r.firmness[held_up] * max(0, over - depth), max(over, depth)
    if price + (time - slots.time[slot]) < slots.price[slot]:
        slots.price[slot], slots.time[slot], slots.before[slot], slots.via[slot] = price, time, before, via
        slots.held_up[slot], slots.depth[slot] = held_up, depth


@routine
def _cheapest_exit(r: Routing, a: int) -> int:
    """An exit is never left, so only its last slot will do."""
    last = r.slots.first[a + 1] - 1
    return last if last >= r.slots.first[a] and r.slots.price[last] < UNREACHED else NONE


@routine
def _trace_back(s: Engine, r: Routing, group: int, slot: int) -> int:
    activities, slots, deepest = r.activities, r.slots, 0
    for a in range(activities.first[group], activities.first[group + 1]):
        s.guide.time[activities.setting[a]] = s.upper[activities.setting[a]]  # Off the route.
    while slot != NONE:
        _take(s, r, slots.activity[slot], slots.time[slot])
        if slots.via[slot] != NONE:
            _take(s, r, slots.via[slot], slots.time[slot])
        deepest, slot = max(deepest, slots.depth[slot]), slots.before[slot]
    for a in range(activities.first[group], activities.first[group + 1]):
        setting = activities.setting[a]
        if setting != ZERO and s.time[setting] != s.guide.time[setting] and s.part.free[setting]:
            shift(s, setting, s.guide.time[setting] - s.time[setting])
    return deepest


@routine
def _take(s: Engine, r: Routing, a: int, time: int) -> None:
    s.guide.time[r.activities.start[a]] = time
    s.guide.time[r.activities.setting[a]] = r.activities.value[a]
