"""A group's legs and cells, and each leg's *shapes*: how it leaves, how it arrives, and how much it slows."""

from solver.jit import routine
from solver.lanes import LANES
from solver.temporal.engine.state import Engine, draw
from solver.temporal.guide.state import CELLS, MOST_SHIFT, PASSES, SLOWINGS, STANDS, Paths


@routine
def lay_out(s: Engine, p: Paths, group: int) -> None:
    """Choose the cells round the group's path in the guide, and cut it into legs."""
    first, last, time = p.first[group], p.end[group] - 1, s.guide.time
    far = p.scope.roaming if p.roams[group] and draw(s, 2) else 0
    cells = _choose_cells(s, p, first, last, max(far, p.scope.sooner))
    legs, reach, low, high = p.legs, max(far, p.scope.reach), 0, 0
    legs.count = 0
    for v in range(first, last + 1):
        if v > first:
            p.base[v] = p.base[v - 1] + p.steps.least[v]
        if v == first or s.anchor[v] == v:
            soonest = (time[v] - reach - p.base[v]) // p.cell
            latest = (min(time[v] + reach, s.upper[v] + p.cell) - p.base[v]) // p.cell
            low = max(low, min(cells - 1, soonest)) & -LANES
            high = (max(high, low + 1, min(cells, latest + 1)) + LANES - 1) & -LANES
            legs.anchor[legs.count], legs.low[legs.count], legs.high[legs.count] = v, low, high
            legs.count += 1
    legs.anchor[legs.count] = last + 1
    s.work += 100 + 8 * (last - first)


@routine
def _choose_cells(s: Engine, p: Paths, first: int, last: int, sooner: int) -> int:
    """Returns how many. They begin by chance, so that another try has other times."""
    scope, time, least = p.scope, s.guide.time, 0
    for v in range(first + 1, last + 1):
        least += p.steps.least[v]
    start, lost = max(s.lower[first], time[first] - sooner), time[last] - time[first] - least
    window = min(s.upper[first] - start, 2 * sooner)
    allowed = max(scope.allowance, lost + min(scope.reach, lost // 2))
    width = max(0, min(window + allowed, s.upper[last] - start - least))
    p.cell = scope.finest * (width // (scope.finest * (CELLS - 2)) + 1)
    p.base[first], p.scale = start + draw(s, max(1, min(p.cell, window))), 1 / p.cell
    return width // p.cell + 2


@routine
def first_manner(p: Paths, leg: int) -> int:
    """PASSES if the group may pass the leg's anchor, and else STANDS."""
    may_pass = 0 < leg < p.legs.count and p.steps.station[p.legs.anchor[leg]] == p.legs.anchor[leg]
    return PASSES if may_pass else STANDS


@routine
def head_start(p: Paths, leg: int) -> int:
    """One that has stood leaves so long before its cell, so that a slow start ends on a cell."""
    anchor = p.legs.anchor[leg]
    is_slow = anchor + 1 < p.legs.anchor[leg + 1] and p.steps.station[anchor + 1] == anchor
    return p.steps.standing[anchor + 1] % p.cell if is_slow and first_manner(p, leg) == PASSES else 0


@routine
def take_shape(p: Paths, leg: int, stood: int, stands: int, slowing: int) -> tuple[int, float]:
    """Set the leg's `extra`. Returns the cells that it loses until it can go on, and the cost of `extra`."""
    anchor, end = p.legs.anchor[leg], p.legs.anchor[leg + 1]
    lost = p.extra[anchor] = -head_start(p, leg) if stood else 0
    own = p.slope[anchor] * lost
    for v in range(anchor + 1, end):
        if p.steps.station[v] and (stood if p.steps.station[v] == anchor else stands):
            lost += p.steps.standing[v]
        else:
            more = min(slowing, p.steps.passing[v])
            lost, slowing = lost + more, slowing - more
        p.extra[v] = lost
        own += p.slope[v] * lost
    if stands and first_manner(p, leg + 1) == PASSES:
        lost += p.steps.standing[end] + head_start(p, leg + 1)
    return min(MOST_SHIFT, int((lost + p.cell - 0.5) * p.scale)), own


@routine
def list_slowings(s: Engine, p: Paths, leg: int) -> None:
    """In whole cells: none, the present one, and others that are spread over what is allowed."""
    most = now = 0
    for v in range(p.legs.anchor[leg] + 1, p.legs.anchor[leg + 1]):
        most += p.steps.passing[v]
        now += min(p.steps.passing[v], s.guide.time[v] - s.guide.time[v - 1] - p.steps.least[v])
    at, most, now = leg * SLOWINGS, min(most // p.cell, MOST_SHIFT // 2), now // p.cell
    count, p.legs.slowing[at + 1] = 1 + (0 < now <= most), now * p.cell
    others = min(most, SLOWINGS - 2)
    for k in range(others):
        cells = (k * most + draw(s, most)) // others + 1
        p.legs.slowing[at + count] = cells * p.cell
        count += cells != now
    p.legs.slowings[leg] = count


@routine
def slope_of(p: Paths, leg: int) -> float:
    """What each cell of lateness costs the leg."""
    slope = 0.0
    for v in range(p.legs.anchor[leg], p.legs.anchor[leg + 1]):
        slope += p.slope[v]
    return slope * p.cell


@routine
def may_wait(p: Paths, leg: int) -> bool:
    return leg > 0 and p.steps.slack[p.legs.anchor[leg]] >= p.cell


@routine
def longest_wait(p: Paths, leg: int) -> int:
    """In cells, beyond what standing takes."""
    anchor = p.legs.anchor[leg]
    return max(0, p.steps.slack[anchor] - p.steps.standing[anchor]) // p.cell
