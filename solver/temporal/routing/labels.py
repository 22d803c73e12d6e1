"""The cheapest route of one group, by dynamic programming over its activities and their slots.

Its price is the time of its exit, with what it pays for holding others up.
"""

from solver.jit import kernel, routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.reopening import shift
from solver.temporal.engine.state import Engine
from solver.temporal.problem import FAR
from solver.temporal.routing.slots import list_slots
from solver.temporal.routing.state import LABELS, UNREACHED, WORTH, Routing, Slots


@kernel
def find_route(s: Engine, r: Routing, group: int) -> bool:
    """Write it into the guide, and into `held`, which starts at 0. False if there is none."""
    first, last, slots = r.activities.first[group], r.activities.first[group + 1] - 1, r.slots
    slots.count, r.allowance = 0, min(FAR, _present_lateness(s, r, group) + r.lateness)
    for a in range(first, last + 1):
        list_slots(s, r, a)
    _enter(s, r, NONE, NONE, first, 0)
    for a in range(first, last):
        _leave(s, r, a)
    best = LABELS * (slots.count - 1)  # An exit is never left, so only its last slot will do.
    if slots.count == slots.first[last] or r.labels.price[best] >= UNREACHED:
        return False
    _trace_back(s, r, group, best)
    return True


@kernel
def take_route(s: Engine, r: Routing, group: int) -> None:
    """Give a reopened search the guide's settings. It would change none that breaks no rule."""
    for a in range(r.activities.first[group], r.activities.first[group + 1]):
        setting = r.activities.setting[a]
        if s.part.free[setting] and s.time[setting] != s.guide.time[setting]:
            shift(s, setting, s.guide.time[setting] - s.time[setting])


@routine
def _present_lateness(s: Engine, r: Routing, group: int) -> int:
    most = 0
    for a in range(r.activities.first[group], r.activities.first[group + 1]):
        start = r.activities.start[a]
        most = max(most, max(s.part.time[start], s.guide.time[start]) - s.lower[start])
    return most


@routine
def _leave(s: Engine, r: Routing, a: int) -> None:
    slots, labels = r.slots, r.labels
    for slot in range(slots.first[a], slots.first[a + 1] - 1):
        slots.of_rival[slots.rival[slot]] = slot
    for label in range(LABELS * slots.first[a], LABELS * slots.first[a + 1]):
        is_repeat = label % LABELS > 0 and labels.time[label] == labels.time[label - 1]
        if labels.price[label] < UNREACHED and not is_repeat:
            _go_on(s, r, a, label)
    for slot in range(slots.first[a], slots.first[a + 1] - 1):
        slots.of_rival[slots.rival[slot]] = NONE


@routine
def _go_on(s: Engine, r: Routing, a: int, label: int) -> None:
    """An instant activity gets no labels, as the group cannot wait there."""
    activities, ready = r.activities, r.labels.time[label] + r.activities.least[a]
    for b in range(activities.onward[a], activities.onward_end[a]):
        if not activities.is_instant[b]:
            _enter(s, r, label, NONE, b, ready)
        elif r.slots.first[b] < r.slots.first[b + 1]:
            for c in range(activities.onward[b], activities.onward_end[b]):
                _enter(s, r, label, b, c, ready)


@routine
def _enter(s: Engine, r: Routing, before: int, via: int, a: int, ready: int) -> None:
    """Try each slot. A rival on both activities stays on its side, and so does any in a part that is kept."""
    slots, start, left = r.slots, r.activities.start[a], max(0, before) // LABELS
    time, is_kept = max(ready, r.activities.earliest[a], s.lower[start]), not s.part.free[start]
    latest = min(r.activities.latest[a], s.upper[start], s.lower[start] + r.allowance)
    first = slots.first[a]
    for slot in range(slots.first[a], slots.first[a + 1] - 1):
        if NONE < _same_pass(slots, slot) < left or (is_kept and slots.was_ahead[slot]):
            first = slot + 1
    for slot in range(slots.first[a], slots.first[a + 1]):
        if time > latest:
            break
        if slot >= first:
            _reach(r, before, via, slot, time)
            s.work += 12
            if slots.rival[slot] == NONE or is_kept or _same_pass(slots, slot) >= left:
                break
        time = max(time, slots.clear[slot])
    s.work += 6 + 2 * (slots.first[a + 1] - slots.first[a])


@routine
def _same_pass(slots: Slots, slot: int) -> int:
    """The slot before this one's rival in the activity being left, if that goes straight between the two."""
    other = slots.of_rival[slots.rival[slot]]
    if other != NONE and slots.limit[other] <= slots.clear[slot] and slots.limit[slot] <= slots.clear[other]:
        return other
    return NONE


@routine
def _reach(r: Routing, before: int, via: int, slot: int, time: int) -> None:
    labels, worth = r.labels, 1.0
    price, held_up, depth = (0.0, NONE, 0) if before == NONE else _on_leaving(r, before, time)
    for label in range(LABELS * slot, LABELS * (slot + 1)):
        if price + worth * (time - labels.time[label]) < labels.price[label]:
            labels.price[label], labels.time[label] = price, time
            labels.before[label], labels.via[label] = before, via
            labels.held_up[label], labels.depth[label] = held_up, depth
        worth *= WORTH


@routine
def _on_leaving(r: Routing, label: int, time: int) -> tuple[float, int, int]:
    """A label's price, `held_up` and `depth` by then. Holding a group up again counts only if for longer."""
    slots, labels, slot = r.slots, r.labels, label // LABELS
    price, rival = float(labels.price[label]), slots.rival[slot]
    if time <= slots.limit[slot]:
        return price, labels.held_up[label], labels.depth[label]
    paid = labels.depth[label] if rival == labels.held_up[label] else 0
    more = max(0, time - slots.limit[slot] - paid)
    while time > slots.limit[slot]:
        price += r.firmness[slots.rival[slot]] * min(more, time - slots.limit[slot])
        slot += 1
    return price, rival, paid + more


@routine
def _trace_back(s: Engine, r: Routing, group: int, label: int) -> None:
    activities, labels = r.activities, r.labels
    for a in range(activities.first[group], activities.first[group + 1]):
        s.guide.time[activities.setting[a]] = s.upper[activities.setting[a]]  # Off the route.
    while label != NONE:
        time, before = labels.time[label], labels.before[label]
        _write(s, r, labels.activity[label], time)
        if labels.via[label] != NONE:
            _write(s, r, labels.via[label], time)
        if before != NONE:
            _note_held(r, before // LABELS, time)
        label = before


@routine
def _write(s: Engine, r: Routing, a: int, time: int) -> None:
    s.guide.time[r.activities.start[a]] = time
    s.guide.time[r.activities.setting[a]] = r.activities.value[a]


@routine
def _note_held(r: Routing, slot: int, leaving: int) -> None:
    while leaving > r.slots.limit[slot]:
        r.held[r.slots.rival[slot]] = max(r.held[r.slots.rival[slot]], leaving - r.slots.limit[slot])
        slot += 1
