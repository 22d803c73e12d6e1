"""What a leg would do to the other groups in each cell. They could give way, so a clash costs its depth."""

from solver.jit import kernel, routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.crowds import meets_conditions
from solver.temporal.engine.state import NO_GUIDE, Engine
from solver.temporal.guide.state import Paths
from solver.temporal.problem import FAR, ZERO

RIGID = 100  # How much more firmly than its own group ZERO stands.


@routine
def clear(p: Paths) -> None:
    for cell in range(p.cells):
        p.penalty[cell] = 0


@routine
def _cells_between(p: Paths, low: int, high: int) -> tuple[int, int]:
    """The range of those whose lateness is above `low` and below `high`."""
    return max(0, low // p.cell + 1), min(p.cells, (high - 1) // p.cell + 1)


@routine
def _charge(s: Engine, p: Paths, v: int, other: int, low: int, high: int) -> None:
    """Each weight is up to doubled by chance, so that no two tries need take the same path."""
    if high <= max(0, low):
        return
    weight = RIGID * s.branching.weight[s.group[v]] if other == ZERO else s.branching.weight[s.group[other]]
    price = p.firmness * weight * (1 + ((other * p.salt >> 8) & 255) / 256)
    first, end = _cells_between(p, low, high)
    for cell in range(first, end):
        p.penalty[cell] += price * min(cell * p.cell - low, high - cell * p.cell)
    s.work += max(0, end - first) >> 2


@routine
def _is_other(s: Engine, v: int, other: int) -> bool:
    return s.group[other] != s.group[v] and not s.part.absent[other]


@routine
def charge_spans(s: Engine, p: Paths, v: int) -> None:
    arc = s.net.first[v]
    while arc != NONE:
        other = s.net.head[arc]
        if arc < s.net.fixed and _is_other(s, v, other):
            apart = s.guide.time[other] - s.guide.time[v]
            _charge(s, p, v, other, apart - s.net.length[arc], 2 * FAR)
            _charge(s, p, v, other, -2 * FAR, apart + s.net.length[arc ^ 1])
        arc = s.net.next[arc]


@routine
def _blocked(s: Engine, v: int, k: int, latest: int) -> tuple[int, int]:
    """The range of lateness that v's k-th gap or watch rules out. It is empty if none up to `latest` is."""
    other = s.gaps.other[k]
    high = s.guide.time[other] - s.guide.time[v] - s.gaps.low[k] + 1
    low = high - 1 - s.gaps.width[k]
    if high <= 0 or low >= latest or not _is_other(s, v, other):
        return 0, 0
    return _breaks_between(s, v, ~s.gaps.rule[k]) if s.gaps.rule[k] < 0 else (low, high)


@routine
def charge_orders(s: Engine, p: Paths, v: int) -> None:
    s.work += (s.gaps.first[v + 1] - s.gaps.first[v]) >> 1
    for k in range(s.gaps.first[v], s.gaps.first[v + 1]):
        low, high = _blocked(s, v, k, p.cell * p.cells)
        if high > 0:
            _charge(s, p, v, s.gaps.other[k], low, high)


@kernel
def clash_depth(s: Engine, first: int, end: int) -> int:
    """How deep the guide of these times runs into the other groups, in all."""
    depth = 0
    for v in range(first, end):
        s.work += (s.gaps.first[v + 1] - s.gaps.first[v]) >> 1
        for k in range(s.gaps.first[v], s.gaps.first[v + 1]):
            low, high = _blocked(s, v, k, 0)
            depth += max(0, min(-low, high))
    return depth


@routine
def _breaks_between(s: Engine, v: int, choice: int) -> tuple[int, int]:
    """The lateness up to which v's group can go first, and that from which it can follow."""
    low, high = FAR, -FAR
    for way in range(s.choices.first_way[choice], s.choices.first_way[choice + 1]):
        missing = -FAR
        for k in range(s.choices.first_part[way], s.choices.first_part[way + 1]):
            due = s.guide.time[s.choices.tail[k]] + s.choices.lag[k]
            missing = max(missing, due - s.guide.time[s.choices.head[k]])
        head = s.choices.head[s.choices.first_part[way]]
        if s.is_switch[head]:
            low = FAR if missing <= 0 else low
        elif s.group[head] == s.group[v]:
            high = missing
        else:
            low = -missing
    s.work += 8
    return low, high


@routine
def _setting_of(s: Engine, stay: int) -> tuple[int, int]:
    """The variable and the value that pick a stay, or ZERO and 0."""
    for k in range(s.stays.first_condition[stay], s.stays.first_condition[stay + 1]):
        if not s.is_switch[s.stays.condition_variable[k]]:
            return s.stays.condition_variable[k], s.stays.condition_value[k]
    return ZERO, 0


@routine
def _suits(p: Paths, setting: int, value: int, stands: bool) -> bool:
    return value >= p.steps.standing[setting] if stands else value <= p.steps.passing[setting]


@routine
def _rival_period(s: Engine, v: int, rival: int) -> tuple[int, int]:
    """It is empty unless the stay is another group's and takes place."""
    if not meets_conditions(s, s.guide.time, rival) or not _is_other(s, v, s.stays.first[rival]):
        return FAR, -FAR
    begin = s.guide.time[s.stays.first[rival]] + s.stays.begin[rival]
    return begin, s.guide.time[s.stays.last[rival]] + s.stays.end[rival]


@routine
def _mark_full(s: Engine, p: Paths, v: int, stay: int, bit: int) -> None:
    begin, end = p.base[s.stays.first[stay]] + s.stays.begin[stay], p.base[v] + s.stays.end[stay]
    clear(p)
    for rival in range(s.stays.rivals_start[stay], s.stays.rivals_end[stay]):
        comes, goes = _rival_period(s, v, rival)
        if goes > begin and comes < end + p.cell * p.cells:
            first, last = _cells_between(p, comes - end, goes - begin)
            for cell in range(first, last):
                p.penalty[cell] += 1
                p.full[cell] |= bit * (p.penalty[cell] >= s.stays.capacity[stay])
    s.work += s.stays.rivals_end[stay] - s.stays.rivals_start[stay] + (p.cells >> 4)


@routine
def charge_crowds(s: Engine, p: Paths, v: int) -> None:
    """Set the penalties for standing and for passing in each cell before an anchor."""
    for cell in range(p.cells):
        p.full[cell] = 0
    every = passable = standable = 0
    for k in range(p.first_ending[v], p.first_ending[v + 1]):
        setting, value = _setting_of(s, p.ending[k])
        bit = 1 << (value & 31)
        every |= bit
        passable |= bit * _suits(p, setting, value, False)
        standable |= bit * _suits(p, setting, value, True)
        _mark_full(s, p, v, p.ending[k], bit)
    for cell in range(p.cells):
        room = every & ~p.full[cell]
        price = 0.0 if every == 0 else p.swapping if room else p.crowding
        p.penalty[cell], p.passing_penalty[cell] = (
            price * (room & standable == 0),
            price * (room & passable == 0),
        )


@routine
def pick_setting(s: Engine, p: Paths, v: int, stands: bool) -> None:
    """Give the stay before an anchor the setting with most room, or NO_GUIDE if none has enough."""
    least = FAR
    for k in range(p.first_ending[v], p.first_ending[v + 1]):
        stay = p.ending[k]
        setting, value = _setting_of(s, stay)
        if setting != ZERO and _suits(p, setting, value, stands):
            overlap = _overlap(s, v, stay)
            if overlap < least:
                least, s.guide.time[setting] = overlap, value if overlap <= p.cell else NO_GUIDE


@routine
def _overlap(s: Engine, v: int, stay: int) -> int:
    """With all its rivals, or 0 if they are too few to fill the place."""
    begin, end = s.guide.time[s.stays.first[stay]] + s.stays.begin[stay], s.guide.time[v] + s.stays.end[stay]
    count = overlap = 0
    for rival in range(s.stays.rivals_start[stay], s.stays.rivals_end[stay]):
        comes, goes = _rival_period(s, v, rival)
        shared = max(0, min(end, goes) - max(begin, comes))
        count, overlap = count + (shared > 0), overlap + shared
    s.work += s.stays.rivals_end[stay] - s.stays.rivals_start[stay]
    return overlap if count >= s.stays.capacity[stay] else 0
