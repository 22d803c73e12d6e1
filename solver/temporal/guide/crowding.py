"""What it costs a group to be in a place that others fill, and which setting leaves it most room."""

from solver.jit import routine
from solver.lanes import LANES, greatest, least, load, splat, store
from solver.temporal.arrays import Floats
from solver.temporal.engine.crowds import meets_conditions
from solver.temporal.engine.state import Engine
from solver.temporal.guide.state import BLOCKED, PASSES, ROW, STANDS, Paths, blame, blocks_between, fill
from solver.temporal.problem import FAR, ZERO

BOTH_MANNERS = 3  # A bit for each.


@routine
def note_stays(s: Engine, p: Paths, first: int, end: int, is_there: bool) -> None:
    """Bring `comes` and `goes` up to date, for the stays that end with some variables."""
    stays, places, time, leeway = s.stays, p.places, s.guide.time, p.prices.leeway
    for k in range(places.first[first], places.first[end]):
        stay = places.stay[k]
        takes_place = is_there and not s.part.absent[stays.last[stay]] and meets_conditions(s, time, stay)
        places.comes[stay] = time[stays.first[stay]] + stays.begin[stay] + leeway
        places.goes[stay] = time[stays.last[stay]] + stays.end[stay] - leeway if takes_place else -FAR
    s.work += 2 * (places.first[end] - places.first[first])


@routine
def _suits(p: Paths, setting: int, value: int, manner: int) -> bool:
    if setting == ZERO:
        return True
    return value >= p.steps.standing[setting] if manner == STANDS else value <= p.steps.passing[setting]


@routine
def _end_of_setting(p: Paths, k: int, end: int) -> int:
    """Of the stays from k on that share a setting."""
    setting = p.places.setting[k]
    while k < end and p.places.setting[k] == setting:
        k += 1
    return k


@routine
def _price(p: Paths, stay: int) -> float:
    return p.prices.crowding * (1 + p.prices.history[p.prices.first_stay + stay] / p.prices.firmness)


@routine
def _list_rivals(s: Engine, p: Paths, stay: int, since: int, until: int) -> int:
    """Put those that are there within a period in `crowd`. Returns how many, or 0 if they leave room."""
    stays, count, rival = s.stays, 0, s.stays.rivals_start[stay]
    while rival < stays.rivals_end[stay] and stays.earliest[rival] < until:
        if max(since - p.places.goes[rival], p.places.comes[rival] - until) < 0:
            stays.crowd[count] = rival
            count += 1
        rival += 1
    s.work += 4 + ((rival - stays.rivals_start[stay]) >> 1)
    return count if count >= stays.capacity[stay] else 0


@routine
def charge_crowds(s: Engine, p: Paths, v: int, rows: Floats, to: int) -> None:
    """Add to a leg's two rows the price of each cell, for the stays that end with a variable."""
    places, k, scale = p.places, p.places.first[v], splat(p.cell * p.prices.weight[s.group[v]])
    while k < places.first[v + 1]:
        end = _end_of_setting(p, k, places.first[v + 1])
        for manner in range(places.first_manner, STANDS + 1 if _price_setting(s, p, k, end) else 0):
            at = manner * ROW + places.low
            while at < manner * ROW + places.high:
                store(rows, to + at, load(rows, to + at) + scale * load(places.cheapest, at))
                at += LANES
        k = end


@routine
def _price_setting(s: Engine, p: Paths, first: int, end: int) -> bool:
    """Set `cheapest` for the stays of one setting. False, and sooner, if there is room in every cell."""
    places, setting, k = p.places, p.places.setting[first], end - 1
    has_room = places.first_manner << PASSES
    for manner in range(places.first_manner, STANDS + 1):
        fill(places.cheapest, manner * ROW + places.low, manner * ROW + places.high, BLOCKED)
    for value in range(s.upper[setting], s.lower[setting] - 1, -1):
        is_charged = False
        while k >= first and places.value[k] >= value:
            is_charged |= places.value[k] == value and _charge_stay(s, p, places.stay[k])
            k -= 1
        for manner in range(places.first_manner, STANDS + 1):
            suits = _suits(p, setting, value, manner)
            has_room |= (suits and not is_charged) << manner
            _keep_cheaper(s, p, manner, 0 if suits else p.prices.swapping)
        if has_room == BOTH_MANNERS:
            return False
    return True


@routine
def _keep_cheaper(s: Engine, p: Paths, manner: int, surcharge: float) -> None:
    """It leaves `of_value` clear."""
    places, at = p.places, manner * ROW + p.places.low
    while at < manner * ROW + places.high:
        store(
            places.cheapest,
            at,
            least(load(places.cheapest, at), load(places.of_value, at) + splat(surcharge)),
        )
        store(places.of_value, at, splat(0))
        at += LANES
    s.work += 4 + ((places.high - places.low) >> 3)


@routine
def _charge_stay(s: Engine, p: Paths, stay: int) -> bool:
    """Add its price to `of_value` where it would find no room, and say whether there may be such cells."""
    stays, places, v = s.stays, p.places, s.stays.last[stay]
    first = stays.first[stay] if s.group[stays.first[stay]] == s.group[v] else v
    begin, end = p.base[first] + stays.begin[stay], p.base[v] + stays.end[stay]
    since = begin - max(0, places.comes_sooner) + places.low * p.cell
    count = _list_rivals(s, p, stay, since, end - min(0, places.goes_sooner) + places.high * p.cell)
    for manner in range(places.first_manner, STANDS + 1 if count else 0):
        for k in range(count):
            comes = places.comes[stays.crowd[k]] - end + places.goes_sooner * manner
            _count_rival(p, comes, places.goes[stays.crowd[k]] - begin + places.comes_sooner * manner)
        _charge_full(p, manner, stays.capacity[stay], _price(p, stay))
        s.work += 6 * count + ((places.high - places.low) >> 3)
    return count > 0


@routine
def _count_rival(p: Paths, since: int, until: int) -> None:
    """Add 1 to `penalty`, in the cells strictly between."""
    at, end = blocks_between(p, since, until, p.places.low, p.places.high)
    while at < end:
        lateness = load(p.ramp, at) * splat(p.cell)
        inside = least(lateness - splat(since), splat(until) - lateness)
        store(p.penalty, at, load(p.penalty, at) + greatest(least(inside, splat(1)), splat(0)))
        at += LANES


@routine
def _charge_full(p: Paths, manner: int, capacity: int, price: float) -> None:
    """Where `penalty` has counted enough rivals. It is left clear."""
    cell, of_value = p.places.low, p.places.of_value
    while cell < p.places.high:
        is_full = greatest(least(load(p.penalty, cell) - splat(capacity - 1), splat(1)), splat(0))
        store(of_value, manner * ROW + cell, load(of_value, manner * ROW + cell) + is_full * splat(price))
        store(p.penalty, cell, splat(0))
        cell += LANES


@routine
def pick_settings(s: Engine, p: Paths, group: int, is_blaming: bool) -> float:
    """For the group's path in the guide. Returns the price of the crowds that are left."""
    price, time = 0.0, s.guide.time
    for v in range(p.first[group], p.end[group]):
        passes = p.steps.station[v] == v and time[v] - time[v - 1] <= p.steps.least[v]
        k = p.places.first[v]
        while k < p.places.first[v + 1]:
            end = _end_of_setting(p, k, p.places.first[v + 1])
            cheapest = _pick_setting(s, p, k, end, PASSES if passes else STANDS)
            if cheapest and is_blaming:
                _blame_stays(s, p, k, end, group)
            price, k = price + cheapest, end
    return price * p.prices.weight[group]


@routine
def _pick_setting(s: Engine, p: Paths, first: int, end: int, manner: int) -> float:
    """The cheapest value, and of those the last, which leaves the first for those that pass."""
    places, setting, k, cheapest = p.places, p.places.setting[first], end - 1, BLOCKED
    for value in range(s.upper[setting], s.lower[setting] - 1, -1):
        price, is_open = 0.0, cheapest > 0 and _suits(p, setting, value, manner)
        while k >= first and places.value[k] >= value:
            if is_open and places.value[k] == value:
                price += _overlap(s, p, places.stay[k]) * _price(p, places.stay[k])
            k -= 1
        if is_open and price < cheapest:
            cheapest, s.guide.time[setting] = price, value
    return cheapest if cheapest < BLOCKED else 0


@routine
def _blame_stays(s: Engine, p: Paths, first: int, end: int, group: int) -> None:
    for k in range(first, end):
        stay = p.places.stay[k]
        if _overlap(s, p, stay):
            rival = s.group[s.stays.last[s.stays.crowd[0]]]
            blame(p, p.prices.first_stay + stay, group, rival, p.prices.crowd_depth)


@routine
def _overlap(s: Engine, p: Paths, stay: int) -> int:
    """With all its rivals, and a cell more as the cells count it. 0 if they never fill the place."""
    stays, time, comes, goes = s.stays, s.guide.time, p.places.comes, p.places.goes
    begin, end = time[stays.first[stay]] + stays.begin[stay], time[stays.last[stay]] + stays.end[stay]
    count, overlap, most = _list_rivals(s, p, stay, begin, end), p.cell, 0
    for k in range(count):
        moment, present = comes[stays.crowd[k]], 0
        overlap += min(end, goes[stays.crowd[k]]) - max(begin, moment)
        for j in range(count):
            present += comes[stays.crowd[j]] <= moment < goes[stays.crowd[j]]
        most = max(most, present)
    return overlap if most >= stays.capacity[stay] else 0
