"""The shortest path of one group through its time-expanded network."""

from solver.jit import kernel, routine
from solver.temporal.engine.state import Engine, draw
from solver.temporal.guide.hindrance import charge_crowds, charge_orders, charge_spans, clear, pick_setting
from solver.temporal.guide.state import CELLS, PASSES, STANDS, Paths

BLOCKED = 1e30
SLOWINGS, SLOWING = 4, 2  # How many degrees of slowing are tried before a pass, and the cells between them.


@kernel
def find_path(s: Engine, p: Paths, first: int, end: int, start: int) -> float:
    """Write the cheapest path of the times from `first` up to `end` into the guide, and return its price.

    Cell 0 is at `start`.
    """
    p.salt, p.base[first] = draw(s, 1 << 30) | 1, start
    for v in range(first + 1, end):
        p.base[v] = p.base[v - 1] + p.steps.least[v]
    for cell in range(p.cells):
        p.leaving[PASSES * CELLS + cell], p.leaving[STANDS * CELLS + cell] = BLOCKED, 0
    anchor, leg = first, 0
    while anchor < end:
        following = anchor + 1
        while following < end and s.anchor[following] != following:
            following += 1
        _run_leg(s, p, leg, anchor, following, following < end and p.steps.station[following] == following)
        if following < end:
            _wait(s, p, leg, following)
        anchor, leg = following, leg + 1
    cell = _cheapest_arrival(p)
    _trace_back(s, p, leg, cell, first, end)
    return float(p.arriving[STANDS * CELLS + cell])


@routine
def _shape(s: Engine, p: Paths, anchor: int, end: int, stood: int, stands: int, slowing: int) -> int:
    """Put a leg's other times after its anchor's. Returns what it loses, or -1 if it cannot be so slow."""
    lost, left = 0, slowing * SLOWING * p.cell
    for v in range(anchor + 1, end):
        if p.steps.station[v] and (stood if p.steps.station[v] == anchor else stands):
            lost += p.steps.standing[v]
        else:
            more = min(left, p.steps.passing[v])
            lost, left = lost + more, left - more
        s.guide.time[v] = s.guide.time[anchor] + p.base[v] - p.base[anchor] + lost
    return -1 if left > p.cell else lost


@routine
def _run_leg(s: Engine, p: Paths, leg: int, anchor: int, end: int, may_pass: bool) -> None:
    """From `leaving` at a leg's anchor to `arriving` at the next, in each shape that the leg can have."""
    _charge_leaving(s, p, anchor, end)
    for stood in range(PASSES if leg and p.steps.station[anchor] == anchor else STANDS, STANDS + 1):
        for stands in range(PASSES if may_pass else STANDS, STANDS + 1):
            for slowing in range(1 if stands else SLOWINGS):
                lost = _shape(s, p, anchor, end, stood, stands, slowing)
                if lost >= 0:
                    own = _charge_shape(s, p, anchor, end)
                    lost += p.steps.standing[end] if may_pass and stands else 0
                    _relax(s, p, leg, stood, stands, slowing, (lost + p.cell // 2) // p.cell, own)


@routine
def _charge_leaving(s: Engine, p: Paths, anchor: int, end: int) -> None:
    s.guide.time[anchor], slope = p.base[anchor], 0
    for v in range(anchor, end):
        slope += s.cost[v] * p.cell
    clear(p)
    charge_spans(s, p, anchor)
    for manner in range(2):
        for cell in range(p.cells):
            p.leaving[manner * CELLS + cell] += p.penalty[cell] + slope * cell
            p.arriving[manner * CELLS + cell] = BLOCKED


@routine
def _charge_shape(s: Engine, p: Paths, anchor: int, end: int) -> float:
    """Returns what the time lost within the leg costs its own group."""
    own = 0.0
    clear(p)
    for v in range(anchor, end):
        charge_orders(s, p, v)
        own += s.cost[v] * (s.guide.time[v] - p.base[v])
    return own


@routine
def _relax(s: Engine, p: Paths, leg: int, stood: int, stands: int, slowing: int, by: int, own: float) -> None:
    for cell in range(p.cells - by):
        cost, to = p.leaving[stood * CELLS + cell] + p.penalty[cell] + own, stands * CELLS + cell + by
        if cost < p.arriving[to]:
            p.arriving[to], p.came[2 * CELLS * leg + to] = cost, (cell * SLOWINGS + slowing) * 2 + stood
    s.work += p.cells >> 2


@routine
def _wait(s: Engine, p: Paths, leg: int, anchor: int) -> None:
    """From `arriving` to `leaving` at one anchor."""
    charge_crowds(s, p, anchor)
    cost, since = BLOCKED, 0
    for cell in range(p.cells):
        if p.arriving[STANDS * CELLS + cell] < cost or p.steps.slack[anchor] < p.cell:
            cost, since = p.arriving[STANDS * CELLS + cell], cell
        cost += p.penalty[cell]
        p.leaving[STANDS * CELLS + cell], p.waited[CELLS * leg + cell] = cost, since
        p.leaving[PASSES * CELLS + cell] = p.arriving[PASSES * CELLS + cell] + 2 * p.passing_penalty[cell]
    s.work += p.cells


@routine
def _cheapest_arrival(p: Paths) -> int:
    cell = 0
    for other in range(p.cells):
        cell = other if p.arriving[STANDS * CELLS + other] < p.arriving[STANDS * CELLS + cell] else cell
    return cell


@routine
def _trace_back(s: Engine, p: Paths, legs: int, cell: int, first: int, end: int) -> None:
    following, stands = end, STANDS
    for leg in range(legs - 1, -1, -1):
        anchor = following - 1
        while anchor > first and s.anchor[anchor] != anchor:
            anchor -= 1
        if stands and following < end:
            cell = p.waited[CELLS * leg + cell]
        came = p.came[2 * CELLS * leg + stands * CELLS + cell]
        cell, slowing, stood = came // (2 * SLOWINGS), came // 2 % SLOWINGS, came % 2
        s.guide.time[anchor] = p.base[anchor] + cell * p.cell
        _shape(s, p, anchor, following, stood, stands, slowing)
        if following < end:
            pick_setting(s, p, following, stands == STANDS)
        following, stands = anchor, stood
    pick_setting(s, p, first, True)
