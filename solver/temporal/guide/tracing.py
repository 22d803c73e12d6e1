"""Following the least costs back from the last leg. Nothing is kept of how each was reached."""

from solver.jit import routine
from solver.temporal.engine.state import Engine, draw
from solver.temporal.guide.obstacles import penalty_at
from solver.temporal.guide.shapes import first_manner, longest_wait, may_wait, slope_of, take_shape
from solver.temporal.guide.state import BLOCKED, MOST_SHIFT, PASSING, SLOWINGS, STANDS, Paths, row

UNSET = 2 * BLOCKED


@routine
def noise(s: Engine, p: Paths) -> float:
    return p.prices.noise * draw(s, 1024) / 1024


@routine
def cheapest_arrival(s: Engine, p: Paths) -> int:
    """Its cell. Sets `price`."""
    leg, best, least_cost = p.legs.count - 1, 0, UNSET
    for cell in range(p.legs.low[leg], p.legs.high[leg] + MOST_SHIFT):
        cost = p.arriving[row(leg, STANDS) + cell]
        cost += noise(s, p) if cost < least_cost else 0
        if cost < least_cost:
            best, least_cost = cell, cost
    p.price = p.arriving[row(leg, STANDS) + best]
    return best


@routine
def trace_back(s: Engine, p: Paths, cell: int) -> None:
    """Write the path that arrives in a cell into the guide."""
    manner = STANDS
    for leg in range(p.legs.count - 1, -1, -1):
        cell, manner = _trace_leg(s, p, leg, manner, cell)
        for v in range(p.legs.anchor[leg], p.legs.anchor[leg + 1]):
            s.guide.time[v] = p.base[v] + cell * p.cell + p.extra[v]
        if manner == STANDS and may_wait(p, leg):
            cell = _trace_wait(s, p, leg, cell)
        s.work += 80


@routine
def _trace_leg(s: Engine, p: Paths, leg: int, stands: int, arrival: int) -> tuple[int, int]:
    """The cell and manner in which it left to arrive so. `extra` is left as its shape."""
    least_cost, best, slope = UNSET, (p.legs.low[leg], STANDS, 0), slope_of(p, leg)
    for stood in range(first_manner(p, leg), STANDS + 1):
        for k in range(1 if stands else p.legs.slowings[leg]):
            slowing = p.legs.slowing[leg * SLOWINGS + k]
            by, own = take_shape(p, leg, stood, stands, slowing)
            cell = arrival - by
            if p.legs.low[leg] <= cell < p.legs.high[leg]:
                at = row(leg, stood) + cell
                cost = p.leaving[at] + PASSING * p.onward[at] + own + slope * cell
                cost += penalty_at(p, leg, cell) + noise(s, p) if cost < least_cost else 0
                if cost < least_cost:
                    least_cost, best = cost, (cell, stood, slowing)
    take_shape(p, leg, best[1], stands, best[2])
    return best[0], best[1]


@routine
def _trace_wait(s: Engine, p: Paths, leg: int, cell: int) -> int:
    """Since when it had stood. It looks back only while a cheaper arrival could lie there."""
    best, least_cost, paid, stands = cell, UNSET, 0.0, row(leg, STANDS)
    soonest = max(p.legs.low[leg - 1], cell - longest_wait(p, leg))
    while cell >= soonest and p.leaving[stands + cell] + paid < least_cost:
        paid += p.crowding[stands + cell]
        cost = p.arriving[row(leg - 1, STANDS) + cell] + paid
        cost += noise(s, p) if cost < least_cost else 0
        if cost < least_cost:
            best, least_cost = cell, cost
        cell -= 1
    return best
