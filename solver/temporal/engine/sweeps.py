"""Moving times at no cost: Dijkstra's algorithm over the network's slacks, from one variable or from two.

What is frozen, or demands flow from a side, counts as ZERO there. No side goes through ZERO, which
keeps a move local.
"""

from solver.jit import routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.heap import ITEM_BITS, ITEM_MASK, drop_least, push
from solver.temporal.engine.state import Engine, Side
from solver.temporal.engine.trail import move
from solver.temporal.problem import FAR, ZERO

LATER, EARLIER = 0, 1  # The two sides, by the way that each moves. Going earlier follows each arc's twin.
STRIDE = 12  # Variables that a side visits in one turn.
ALL = 1 << 30


@routine
def separate(s: Engine, near: int, far: int, way: int, limit: int) -> int:
    """Move `near` one way and `far` the other, by up to `limit` in all, with everything that they push.

    It stops short where the two sides meet, and returns that variable, or NONE. One side is often far
    smaller than the other, so they take turns, and `near` moves as far as its side has got.
    """
    _begin(s, near, far, way, limit)
    is_open = _grow(s, way, s.sweep.head_start)
    while _side(s, LATER).radius + _side(s, EARLIER).radius < s.sweep.limit:
        is_other_open = _grow(s, 1 - way, STRIDE if is_open else ALL)
        is_open = is_open and _grow(s, way, STRIDE if is_other_open else ALL)
    own = min(_side(s, way).radius, s.sweep.limit)
    _move_side(s, way, own)
    _move_side(s, 1 - way, s.sweep.limit - own)
    return s.sweep.meeting


@routine
def pull_towards_zero(s: Engine) -> None:
    """Lower each time by its distance from ZERO."""
    _begin(s, ZERO, ZERO, LATER, FAR)
    s.sweep.limit = FAR
    s.sweep.distance[2 * ZERO + LATER] -= 1  # So that it does not stop where it starts.
    _grow(s, LATER, ALL)
    for k in range(1, s.sweep.later.done):
        v = s.sweep.later.reached[k]
        move(s, v, s.sweep.origin - s.sweep.distance[2 * v + LATER])


@routine
def trace(s: Engine, way: int) -> int:
    """Add the arcs by which a side reached the meeting to `cycle`. Returns the variable that it met at."""
    v, source = s.sweep.meeting, _side(s, way).reached[0]
    end = v if v == source else s.net.head[s.sweep.via[2 * v + way] ^ way]
    while v != source:
        arc = s.sweep.via[2 * v + way]
        s.net.cycle[s.net.cycle_size] = arc
        s.net.cycle_size += 1
        v = s.net.head[arc ^ way ^ 1]
    return end


@routine
def _side(s: Engine, way: int) -> Side:
    return s.sweep.earlier if way == EARLIER else s.sweep.later


@routine
def _begin(s: Engine, near: int, far: int, way: int, limit: int) -> None:
    s.sweep.origin -= 4 * FAR
    s.sweep.limit, s.sweep.meeting = limit, NONE
    for k in range(2):
        side, v = _side(s, way ^ k), far if k else near
        side.reached[0] = v = ZERO if s.part.frozen[v] else v
        s.sweep.distance[2 * v + (way ^ k)] = s.sweep.origin
        side.radius, side.done, side.count, side.waiting = 0, 0, 1, 0
    if s.sweep.later.reached[0] == s.sweep.earlier.reached[0]:
        s.sweep.limit, s.sweep.meeting = 0, s.sweep.later.reached[0]
    s.work += 10


@routine
def _grow(s: Engine, way: int, most: int) -> bool:
    """Visit so many more variables on one side. False if it stops sooner: at ZERO, or at the limit."""
    side, theirs = _side(s, way), _side(s, 1 - way).radius
    began = side.done
    while side.done - began < most:
        if side.radius + theirs >= s.sweep.limit or s.sweep.distance[way] == s.sweep.origin + side.radius:
            break
        if side.done < side.count:
            _visit(s, side, way)
        elif side.waiting == 0:
            side.radius = s.sweep.limit
        else:
            side.radius, v = side.frontier[0] >> ITEM_BITS, side.frontier[0] & ITEM_MASK
            drop_least(side.frontier, side.waiting)
            side.waiting -= 1
            side.reached[side.count] = v
            side.count += s.sweep.distance[2 * v + way] == s.sweep.origin + side.radius
    s.work += 12 * (side.done - began)
    return side.done - began == most


@routine
def _visit(s: Engine, side: Side, way: int) -> None:
    v, sign, origin, radius = side.reached[side.done], 1 - 2 * way, s.sweep.origin, side.radius
    side.done += 1
    out, time, limit = s.net.first[v], s.time[v], s.sweep.limit
    while out != NONE:
        w, arc = s.net.head[out], out ^ way
        slack = (sign * (s.time[w] - time) - s.net.length[arc]) * (s.net.flow[arc] >= 0)
        # One test for both, as a branch that cannot be foreseen costs more than the rest.
        if radius + slack < min(limit, s.sweep.distance[2 * w + way] - origin):
            _reach(s, side, way, ZERO if s.part.frozen[w] | (sign * s.net.demand[w] > 0) else w, arc, slack)
            limit = s.sweep.limit
        out = s.net.next[out]


@routine
def _reach(s: Engine, side: Side, way: int, w: int, arc: int, slack: int) -> None:
    distance = side.radius + slack
    if s.sweep.origin + distance >= s.sweep.distance[2 * w + way]:
        return
    s.sweep.distance[2 * w + way], s.sweep.via[2 * w + way] = s.sweep.origin + distance, arc
    if slack == 0:
        side.reached[side.count] = w
        side.count += 1
    else:
        push(side.frontier, side.waiting, (distance << ITEM_BITS) + w)
        side.waiting += 1
    whole = distance + s.sweep.distance[2 * w + 1 - way] - s.sweep.origin
    if whole < s.sweep.limit:
        s.sweep.limit, s.sweep.meeting = whole, w


@routine
def _move_side(s: Engine, way: int, by: int) -> None:
    side, sign = _side(s, way), 1 - 2 * way
    for k in range(side.done):
        v = side.reached[k]
        left = s.sweep.origin + by - s.sweep.distance[2 * v + way]
        if left <= 0:
            break
        move(s, v, sign * left)
