"""Moving times at no cost: Dijkstra's algorithm over the network's slacks, from one variable or from two.

What is frozen, or demands flow from a side, counts as ZERO there. No side goes through ZERO, which
keeps a move local.

Most arcs with no slack are steps along one train, so a side reaches a whole *run* of consecutive
variables at once. That reads memory in order, and is several times quicker than following lists.
"""

from solver.jit import inlined, routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.heap import ITEM_BITS, ITEM_MASK, drop_least, push
from solver.temporal.engine.state import Engine, Side
from solver.temporal.engine.trail import move
from solver.temporal.problem import FAR, ZERO

LATER, EARLIER = 0, 1  # The two sides, by the way that each moves. Going earlier follows each arc's twin.
STRIDE = 12  # The least variables that a side visits in one turn.
ALL = 1 << 30


@routine
def separate(s: Engine, near: int, far: int, way: int, limit: int) -> int:
    """Move `near` one way and `far` the other, by up to `limit` in all, with everything that they push.

    It stops short where the two sides meet, and returns that variable, or NONE. One side is often far
    smaller than the other, so they take turns, and `near` moves as far as its side has got.
    """
    if s.sweep.follows_flow:
        _begin(s, near, far, way, limit)
        s.sweep.is_held = _follow_flow_back(s)
    if not s.sweep.is_held:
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
    _add_run(s, s.sweep.later, LATER, ZERO)
    _grow(s, LATER, ALL)
    for k in range(1, s.sweep.later.done):
        for v in range(s.sweep.later.first[k], s.sweep.later.last[k] + 1):
            move(s, v, s.sweep.origin - s.sweep.distance[2 * v + LATER])


@routine
def trace(s: Engine, way: int) -> int:
    """Add the arcs by which a side reached the meeting to `cycle`. Returns the variable that it met at."""
    v, source = s.sweep.meeting, _side(s, way).source
    end = v if v == source else s.net.head[s.sweep.via[2 * v + way] ^ way]
    while v != source:
        arc = s.sweep.via[2 * v + way]
        s.net.cycle[s.net.cycle_size] = arc
        s.net.cycle_size += 1
        v = s.net.head[arc ^ way ^ 1]
    return end


@routine
def room_on(s: Engine, arc: int, most: int) -> int:
    """For flow along an arc with no slack. Against its twin's, it can only take that back."""
    return min(most, -s.net.flow[arc]) if s.net.flow[arc] < 0 else most


@routine
def _side(s: Engine, way: int) -> Side:
    return s.sweep.earlier if way == EARLIER else s.sweep.later


@routine
def _begin(s: Engine, near: int, far: int, way: int, limit: int) -> None:
    s.sweep.origin -= 4 * FAR
    s.sweep.limit, s.sweep.meeting = limit, NONE
    for k in range(2):
        side, v = _side(s, way ^ k), far if k else near
        side.source = side.frontier[0] = v = ZERO if s.part.frozen[v] else v
        s.sweep.distance[2 * v + (way ^ k)] = s.sweep.origin
        side.radius, side.done, side.count, side.waiting = 0, 0, 0, 1
    if s.sweep.later.source == s.sweep.earlier.source:
        s.sweep.limit, s.sweep.meeting = 0, s.sweep.later.source
    s.work += 10


@routine
def _follow_flow_back(s: Engine) -> bool:
    """From the earlier side's source, and say whether that ends at ZERO or at the other side's source.

    A delay that has spread has one cause, which a sweep would find only after all that it has spread to.
    """
    sweep, v = s.sweep, s.sweep.earlier.source
    while v not in (ZERO, sweep.later.source):
        arc = _fullest_arc_into(s, v)
        if arc == NONE:
            return False
        v = ZERO if s.part.frozen[s.net.head[arc ^ 1]] else s.net.head[arc ^ 1]
        sweep.distance[2 * v + EARLIER], sweep.via[2 * v + EARLIER] = sweep.origin, arc
    if v == sweep.later.source:
        sweep.limit, sweep.meeting = 0, v
    return True


@inlined
def _fullest_arc_into(s: Engine, v: int) -> int:
    """Of those that have no slack, and come from outside the earlier side. Or NONE."""
    out, most, arc = s.net.first[v], -1, NONE
    while out != NONE:
        w, flow = s.net.head[out], s.net.flow[out ^ 1]
        is_fuller = flow > most and s.time[v] - s.time[w] == s.net.length[out ^ 1]
        if is_fuller and s.sweep.distance[2 * w + EARLIER] != s.sweep.origin:
            most, arc = flow, out ^ 1
        out = s.net.next[out]
    s.work += 10
    return arc


@routine
def _grow(s: Engine, way: int, most: int) -> bool:
    """Visit at least so many more variables of a side. False if it stops sooner: at ZERO, or at the limit."""
    side, theirs, visited = _side(s, way), _side(s, 1 - way).radius, 0
    while visited < most:
        if side.radius + theirs >= s.sweep.limit or s.sweep.distance[way] == s.sweep.origin + side.radius:
            break
        if side.done < side.count:
            visited += _visit(s, side, way)
        elif side.waiting == 0:
            side.radius = s.sweep.limit
        else:
            side.radius, v = side.frontier[0] >> ITEM_BITS, side.frontier[0] & ITEM_MASK
            drop_least(side.frontier, side.waiting)
            side.waiting -= 1
            if s.sweep.distance[2 * v + way] == s.sweep.origin + side.radius:
                _add_run(s, side, way, v)
    s.work += 12 * visited
    return visited >= most


@routine
def slack_of(s: Engine, way: int, v: int, w: int, arc: int) -> int:
    return ((1 - 2 * way) * (s.time[w] - s.time[v]) - s.net.length[arc]) * (s.net.flow[arc] >= 0)


@routine
def _is_zero(s: Engine, way: int, v: int) -> bool:
    return s.part.frozen[v] | ((1 - 2 * way) * s.net.demand[v] > 0)


@routine
def _add_run(s: Engine, side: Side, way: int, v: int) -> None:
    """Of a variable whose distance is the side's radius."""
    side.first[side.count] = _end_of_run(s, side, way, v, -1, ZERO)
    side.last[side.count] = _end_of_run(s, side, way, v, 1, s.variables - 1)
    side.count += 1


@routine
def _end_of_run(s: Engine, side: Side, way: int, v: int, by: int, end: int) -> int:
    """Follow steps with no slack from v. One that comes to ZERO or to the other side is left to the visit."""
    distance, here = s.sweep.distance, s.sweep.origin + side.radius
    meets = s.sweep.origin + s.sweep.limit - side.radius
    arc = (2 * v - (by < 0)) ^ way
    while v != end and slack_of(s, way, v, v + by, arc) == 0:
        w = v + by
        if _is_zero(s, way, w) or distance[2 * w + way] <= here or distance[2 * w + 1 - way] < meets:
            break
        distance[2 * w + way], s.sweep.via[2 * w + way] = here, arc
        v, arc = w, arc + 2 * by
    return v


@inlined
def _visit(s: Engine, side: Side, way: int) -> int:
    """Follow the arcs that leave the next run. Returns its length."""
    first, last, steps = side.first[side.done], side.last[side.done], 2 * (s.variables - 1)
    side.done += 1
    if first > ZERO:
        _follow(s, side, way, first, first - 1, (2 * first - 1) ^ way)
    if last + 1 < s.variables:
        _follow(s, side, way, last, last + 1, (2 * last) ^ way)
    for v in range(first, last + 1):
        out = s.net.first[v]
        while out >= steps:
            _follow(s, side, way, v, s.net.head[out], out ^ way)
            out = s.net.next[out]
    return last + 1 - first


@inlined
def _follow(s: Engine, side: Side, way: int, v: int, w: int, arc: int) -> None:
    slack = slack_of(s, way, v, w, arc)
    # One test for both, as a branch that cannot be foreseen costs more than the rest.
    if side.radius + slack < min(s.sweep.limit, s.sweep.distance[2 * w + way] - s.sweep.origin):
        _reach(s, side, way, ZERO if _is_zero(s, way, w) else w, arc, slack)


@inlined
def _reach(s: Engine, side: Side, way: int, w: int, arc: int, slack: int) -> None:
    distance = side.radius + slack
    if s.sweep.origin + distance >= s.sweep.distance[2 * w + way]:
        return
    s.sweep.distance[2 * w + way], s.sweep.via[2 * w + way] = s.sweep.origin + distance, arc
    whole = distance + s.sweep.distance[2 * w + 1 - way] - s.sweep.origin
    if whole < s.sweep.limit:
        s.sweep.limit, s.sweep.meeting = whole, w
    if slack == 0:
        _add_run(s, side, way, w)
    else:
        push(side.frontier, side.waiting, (distance << ITEM_BITS) + w)
        side.waiting += 1


@routine
def _move_side(s: Engine, way: int, by: int) -> None:
    side, sign = _side(s, way), 1 - 2 * way
    for k in range(side.done):
        left = s.sweep.origin + by - s.sweep.distance[2 * side.first[k] + way]
        if left <= 0:
            break
        for v in range(side.first[k], side.last[k] + 1):
            move(s, v, sign * left)
