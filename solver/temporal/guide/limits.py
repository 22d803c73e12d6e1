"""A choice between a leg and another group, read as limits on the leg's lateness."""

from solver.jit import inlined, routine
from solver.temporal.engine.state import Engine
from solver.temporal.guide.state import Paths
from solver.temporal.problem import FAR


@routine
def add_limit(p: Paths, v: int, lateness: int) -> None:
    o = p.obstacles
    o.variable[o.limits], o.lateness[o.limits] = v, lateness
    o.limits += 1


@routine
def list_limits(s: Engine, p: Paths, leg: int, choice: int, leeway: int) -> bool:
    """Up to when the leg can go first, and from when it can follow. False if the rule is no obstacle."""
    ways, o, part = s.choices, p.obstacles, s.choices.first_part
    first, end = ways.first_way[choice], ways.first_way[choice + 1]
    if o.limits + 2 * (part[end] - part[first]) > o.room:
        return False
    while end > first and s.is_switch[ways.head[part[end - 1]]]:
        end -= 1
        if s.guide.time[ways.head[part[end]]] > 0:
            return False
    if end - first <= 2:
        _limit_by_arcs(s, p, leg, leeway, part[first], part[end], part[first], part[end])
    else:
        _limit_by_easiest(s, p, leg, leeway, first, end)
    return o.limits > o.first_limit[2 * o.count]


@routine
def _limit_by_easiest(s: Engine, p: Paths, leg: int, leeway: int, first: int, end: int) -> None:
    """Of several ways to each side. Under single-line working, one is to keep out of the closure."""
    part, before, after, latest, earliest = s.choices.first_part, (0, 0), (0, 0), -FAR, FAR
    for way in range(first, end):
        since, until = _lateness_for(s, p, leg, way)
        if since == FAR and until == -FAR:
            return
        if latest < since < FAR:
            before, latest = (part[way], part[way + 1]), since
        if -FAR < until < earliest:
            after, earliest = (part[way], part[way + 1]), until
    _limit_by_arcs(s, p, leg, leeway, before[0], before[1], after[0], after[1])


@routine
def _lateness_for(s: Engine, p: Paths, leg: int, way: int) -> tuple[int, int]:
    """The most and the least that keep a way. If the leg is no part of it, any lateness does or none."""
    ways, time, anchor, end = s.choices, s.guide.time, p.legs.anchor[leg], p.legs.anchor[leg + 1]
    since, until, holds = FAR, -FAR, True
    for k in range(ways.first_part[way], ways.first_part[way + 1]):
        tail, head, lag = ways.tail[k], ways.head[k], ways.lag[k]
        if anchor <= tail < end and not p.hinges.is_carrier[head]:
            since = min(since, time[head] - lag - p.base[tail])
        if anchor <= head < end and not p.hinges.is_carrier[tail]:
            until = max(until, time[tail] + lag - p.base[head])
        holds &= time[head] - time[tail] >= lag
    return (since, until) if holds or since < FAR or until > -FAR else (-FAR, FAR)


@inlined
def _limit_by_arcs(
    s: Engine, p: Paths, leg: int, leeway: int, a: int, a_end: int, b: int, b_end: int
) -> None:
    """Those from `a` on that keep the leg first, and those from `b` on that make it follow."""
    ways, o, time = s.choices, p.obstacles, s.guide.time
    anchor, end = p.legs.anchor[leg], p.legs.anchor[leg + 1]
    for k in range(a, a_end):
        if anchor <= ways.tail[k] < end and not p.hinges.is_carrier[ways.head[k]]:
            add_limit(p, ways.tail[k], time[ways.head[k]] - ways.lag[k] + leeway - p.base[ways.tail[k]])
    o.first_limit[2 * o.count + 1] = o.limits
    for k in range(b, b_end):
        if anchor <= ways.head[k] < end and not p.hinges.is_carrier[ways.tail[k]]:
            add_limit(p, ways.head[k], time[ways.tail[k]] + ways.lag[k] - leeway - p.base[ways.head[k]])
