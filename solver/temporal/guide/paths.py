"""The shortest path of one group through its time-expanded network, by dynamic programming."""

from solver.jit import kernel, routine
from solver.lanes import LANES, least, load, splat, store
from solver.temporal.engine.state import Engine, draw
from solver.temporal.guide.crowding import charge_crowds, note_stays, pick_settings
from solver.temporal.guide.obstacles import (
    blame_obstacles,
    blame_own_spans,
    charge_obstacles,
    list_obstacles,
    penalty_at,
)
from solver.temporal.guide.shapes import (
    first_manner,
    head_start,
    lay_out,
    list_slowings,
    longest_wait,
    may_wait,
    slope_of,
    take_shape,
)
from solver.temporal.guide.state import (
    BLOCKED,
    MOST_SHIFT,
    PASSES,
    PASSING,
    SLOWINGS,
    STANDS,
    Paths,
    fill,
    row,
)
from solver.temporal.guide.tracing import cheapest_arrival, noise, trace_back
from solver.temporal.problem import ZERO


@kernel
def find_paths(s: Engine, p: Paths) -> None:
    """Write the cheapest path of each queued group into the guide, until the slice of work ends."""
    if p.places.are_stale:
        note_stays(s, p, ZERO, s.variables, True)
        p.places.are_stale = False
    while p.queued and s.work < s.pause_at:
        p.queued -= 1
        group = p.queue[p.queued]
        note_stays(s, p, p.first[group], p.end[group], False)
        _list_rules(s, p, group)
        if not p.scope.must_stay:
            _find_path(s, p, group)
        _place_carriers(s, p, group)
        _blame_path(s, p, group)
        note_stays(s, p, p.first[group], p.end[group], True)


@routine
def _list_rules(s: Engine, p: Paths, group: int) -> None:
    lay_out(s, p, group)
    p.prices.salt, p.obstacles.count, p.obstacles.limits = draw(s, 1 << 30) | 1, 0, 0
    for leg in range(p.legs.count):
        list_obstacles(s, p, leg)


@routine
def _find_path(s: Engine, p: Paths, group: int) -> None:
    for leg in range(p.legs.count):
        _charge_places(s, p, leg)
        _leave(s, p, leg)
        _run(s, p, leg)
    cell = cheapest_arrival(s, p)
    if p.price < (_present_price(s, p, group) + noise(s, p) if p.scope.may_stay else BLOCKED / 2):
        trace_back(s, p, cell)


@routine
def _place_carriers(s: Engine, p: Paths, group: int) -> None:
    hinges, time = p.hinges, s.guide.time
    for v in range(p.first[group], p.end[group]):
        for k in range(hinges.first[v], hinges.first[v + 1]):
            carrier = hinges.carrier[k]
            time[carrier] = max(s.lower[carrier], min(s.upper[carrier], time[v] + hinges.offset[k]))


@routine
def _take_present_shape(s: Engine, p: Paths, group: int) -> None:
    """The group's path in the guide, as a shape in cell 0."""
    for v in range(p.first[group], p.end[group]):
        p.extra[v] = s.guide.time[v] - p.base[v]


@routine
def _present_price(s: Engine, p: Paths, group: int) -> float:
    _take_present_shape(s, p, group)
    price = pick_settings(s, p, group, False) if p.is_hindered[group] else 0.0
    for v in range(p.first[group], p.end[group]):
        price += p.slope[v] * p.extra[v]
    for leg in range(p.legs.count):
        price += penalty_at(p, leg, 0)
    return price


@routine
def _blame_path(s: Engine, p: Paths, group: int) -> None:
    p.is_hindered[group], p.depth[group] = False, 0
    _take_present_shape(s, p, group)
    blame_obstacles(s, p, group)
    blame_own_spans(s, p, group)
    pick_settings(s, p, group, True)


@routine
def _charge_places(s: Engine, p: Paths, leg: int) -> None:
    """Set the leg's `crowding` and `onward`. A place that it cannot stand in, or ends at, lies onward."""
    places, anchor = p.places, p.legs.anchor[leg]
    places.low, places.high = p.legs.low[max(0, leg - 1)], p.legs.high[leg]
    places.first_manner, places.goes_sooner = first_manner(p, leg), head_start(p, leg)
    places.comes_sooner = places.goes_sooner + p.steps.standing[anchor] * (places.first_manner == PASSES)
    for manner in range(places.first_manner, STANDS + 1):
        fill(p.crowding, row(leg, manner) + places.low, row(leg, manner) + places.high, 0)
        fill(p.onward, row(leg, manner) + places.low, row(leg, manner) + places.high, 0)
    charge_crowds(s, p, anchor, p.crowding, row(leg, PASSES))
    for v in range(anchor + 1, p.legs.anchor[leg + 1]):
        if places.first[v] < places.first[v + 1]:
            take_shape(p, leg, STANDS, STANDS, 0)
            places.comes_sooner = places.goes_sooner = -p.extra[v]
            charge_crowds(s, p, v, p.onward, row(leg, PASSES))


@routine
def _leave(s: Engine, p: Paths, leg: int) -> None:
    """From `arriving` at a leg's anchor to `leaving` it."""
    low, high = p.legs.low[max(0, leg - 1)], p.legs.high[leg]
    for manner in range(first_manner(p, leg), STANDS + 1):
        cell, here, before = low, row(leg, manner), row(leg - 1, manner)
        if manner == STANDS and may_wait(p, leg) and longest_wait(p, leg) < high - low:
            _wait_within_limit(s, p, leg, low, high)
        elif manner == STANDS and may_wait(p, leg):
            cost = p.arriving[before + low]
            for cell in range(low, high):
                cost = p.arriving[before + cell] if p.arriving[before + cell] < cost else cost
                cost = p.leaving[here + cell] = cost + p.crowding[here + cell]
        else:
            times = splat(PASSING if manner == PASSES else 1)
            while cell < high:
                so_far = load(p.arriving, before + cell) if leg else splat(0)
                store(p.leaving, here + cell, so_far + times * load(p.crowding, here + cell))
                cell += LANES
    s.work += 50 + ((high - low) >> 1)


@routine
def _wait_within_limit(s: Engine, p: Paths, leg: int, low: int, high: int) -> None:
    """When the cheapest wait so far would grow too long, it looks back for the next."""
    here, before, most = row(leg, STANDS), row(leg - 1, STANDS), longest_wait(p, leg)
    cost, since = p.arriving[before + low], low
    for cell in range(low, high):
        if cell - since > most:
            cost, since, paid = p.arriving[before + cell], cell, 0.0
            for arrival in range(cell - 1, cell - most - 1, -1):
                paid += p.crowding[here + arrival]
                if p.arriving[before + arrival] + paid < cost:
                    cost, since = p.arriving[before + arrival] + paid, arrival
            s.work += most
        elif p.arriving[before + cell] <= cost:
            cost, since = p.arriving[before + cell], cell
        cost = p.leaving[here + cell] = cost + p.crowding[here + cell]


@routine
def _run(s: Engine, p: Paths, leg: int) -> None:
    """From `leaving` at a leg's anchor to `arriving` at the next, in each shape that the leg can have."""
    end = p.legs.high[leg + 1] if leg + 1 < p.legs.count else p.legs.high[leg] + MOST_SHIFT
    for stands in range(first_manner(p, leg + 1), STANDS + 1):
        if stands == PASSES:
            list_slowings(s, p, leg)
        fill(p.arriving, row(leg, stands) + p.legs.low[leg], row(leg, stands) + end, BLOCKED)
        for stood in range(first_manner(p, leg), STANDS + 1):
            for k in range(1 if stands else p.legs.slowings[leg]):
                by, own = take_shape(p, leg, stood, stands, p.legs.slowing[leg * SLOWINGS + k])
                charge_obstacles(s, p, leg)
                _relax(s, p, leg, row(leg, stood), row(leg, stands) + by, own)


@routine
def _relax(s: Engine, p: Paths, leg: int, source: int, to: int, own: float) -> None:
    """It leaves `penalty` clear."""
    cell, high, slope = p.legs.low[leg], p.legs.high[leg], splat(slope_of(p, leg))
    s.work += 20 + ((high - cell) >> 3)
    while cell < high:
        cost = load(p.leaving, source + cell) + splat(PASSING) * load(p.onward, source + cell)
        cost = cost + load(p.penalty, cell) + splat(own) + slope * load(p.ramp, cell)
        store(p.arriving, to + cell, least(load(p.arriving, to + cell), cost))
        store(p.penalty, cell, splat(0))
        cell += LANES
