"""The rules between a leg and the other groups. They could give way, so a clash costs its depth."""

from solver.jit import routine
from solver.lanes import LANES, greatest, least, load, splat, store
from solver.temporal.arrays import NONE
from solver.temporal.engine.state import Engine
from solver.temporal.guide.limits import add_limit, list_limits
from solver.temporal.guide.state import Paths, blame, blocks_between, pair_of
from solver.temporal.problem import FAR, ZERO

RIGID = 100  # How much more firmly than its own group ZERO stands.


@routine
def list_obstacles(s: Engine, p: Paths, leg: int) -> None:
    """Those that the leg could meet in its cells."""
    anchor, end = p.legs.anchor[leg], p.legs.anchor[leg + 1]
    low, high = (p.legs.low[leg] - 1) * p.cell, p.legs.high[leg] * p.cell
    for v in range(anchor, end):
        high += max(p.steps.standing[v], p.steps.passing[v]) * (v > anchor)
        _list_spans(s, p, v, low, high)
        _list_orders(s, p, leg, v, low, high)
        _list_hinges(s, p, v)
    p.obstacles.first[leg + 1] = p.obstacles.count


@routine
def _list_spans(s: Engine, p: Paths, v: int, low: int, high: int) -> None:
    """One within the group is no obstacle, but its history is a Lagrange multiplier."""
    arc, first, multipliers = s.net.first[v], p.prices.first_arc, 0.0
    while arc != NONE:
        other = s.net.head[arc]
        if arc < s.net.fixed and s.group[other] == s.group[v]:
            multipliers += p.prices.history[first + arc] - p.prices.history[first + (arc ^ 1)]
        elif arc < s.net.fixed and not s.part.absent[other] and not p.hinges.is_carrier[other]:
            apart = s.guide.time[other] - p.base[v]
            if apart - s.net.length[arc] < high:
                _add_range(s, p, first + arc, v, other, apart - s.net.length[arc], FAR)
            if apart + s.net.length[arc ^ 1] > low:
                _add_range(s, p, first + (arc ^ 1), v, other, -FAR, apart + s.net.length[arc ^ 1])
        arc = s.net.next[arc]
    p.slope[v] = s.cost[v] + multipliers * p.prices.weight[s.group[v]]


@routine
def _list_orders(s: Engine, p: Paths, leg: int, v: int, low: int, high: int) -> None:
    base = p.base[v]
    s.work += (s.gaps.first[v + 1] - s.gaps.first[v]) >> 1
    for k in range(s.gaps.first[v], s.gaps.first[v + 1]):
        other, rule = s.gaps.other[k], s.gaps.rule[k]
        until = s.guide.time[other] - base - s.gaps.low[k] + 1
        since = until - 1 - s.gaps.width[k]
        if (until > low) & (since < high) and s.group[other] != s.group[v] and not s.part.absent[other]:
            # Settling small clashes pushes a group a little, and ZERO does not give way.
            leeway = p.prices.leeway if other != ZERO else -p.prices.margin
            if rule >= 0:
                _add_range(s, p, rule, v, other, since + leeway, until - leeway)
            elif list_limits(s, p, leg, ~rule, leeway):
                _add_rule(s, p, s.gaps.count + ~rule, v, other)


@routine
def _list_hinges(s: Engine, p: Paths, v: int) -> None:
    """Each costs by its depth, as a rule does, but at its true price."""
    for k in range(p.hinges.first[v], p.hinges.first[v + 1]):
        carrier, start = p.hinges.carrier[k], p.base[v] + p.hinges.offset[k]
        if s.cost[carrier] > 0:
            _limit_both_ways(p, v, s.lower[carrier] - start, FAR)
        else:
            _limit_both_ways(p, v, -FAR, s.upper[carrier] - start)
        _add(s, p, NONE, carrier, abs(s.cost[carrier]))


@routine
def _limit_both_ways(p: Paths, v: int, since: int, until: int) -> None:
    add_limit(p, v, since)
    p.obstacles.first_limit[2 * p.obstacles.count + 1] = p.obstacles.limits
    add_limit(p, v, until)


@routine
def _add_range(s: Engine, p: Paths, rule: int, v: int, other: int, since: int, until: int) -> None:
    _limit_both_ways(p, v, since, until)
    _add_rule(s, p, rule, v, other)


@routine
def _add_rule(s: Engine, p: Paths, rule: int, v: int, other: int) -> None:
    """Chance varies its price, so that two tries need not take one path."""
    prices = p.prices
    weight = RIGID * prices.weight[s.group[v]] if other == ZERO else prices.weight[s.group[other]]
    firmness = prices.firmness * (1 + prices.spread * ((other * prices.salt >> 8) & 255) / 256)
    history = prices.history[rule] + prices.pair_history[pair_of(s.group[v], s.group[other])]
    _add(s, p, rule, other, weight * (firmness + history))


@routine
def _add(s: Engine, p: Paths, rule: int, other: int, price: float) -> None:
    """With the limits just listed."""
    o = p.obstacles
    o.rule[o.count], o.other[o.count], o.price[o.count] = rule, other, price
    o.count += 1
    o.first_limit[2 * o.count] = o.limits
    s.work += 16


@routine
def _blocked(p: Paths, obstacle: int) -> tuple[int, int]:
    """The lateness between which the leg breaks the rule, in the shape that `extra` gives it."""
    o = p.obstacles
    k, middle, end = (
        o.first_limit[2 * obstacle],
        o.first_limit[2 * obstacle + 1],
        o.first_limit[2 * obstacle + 2],
    )
    since, until = FAR if k < middle else -FAR, -FAR if middle < end else FAR
    while k < middle:
        since, k = min(since, o.lateness[k] - p.extra[o.variable[k]]), k + 1
    while k < end:
        until, k = max(until, o.lateness[k] - p.extra[o.variable[k]]), k + 1
    return since, until


@routine
def charge_obstacles(s: Engine, p: Paths, leg: int) -> None:
    """Add to `penalty` what the leg would pay in each cell."""
    for obstacle in range(p.obstacles.first[leg], p.obstacles.first[leg + 1]):
        since, until = _blocked(p, obstacle)
        at, end = blocks_between(p, since, until, p.legs.low[leg], p.legs.high[leg])
        s.work += 6 + (max(0, end - at) >> 3)
        cell, price = splat(p.cell), splat(p.obstacles.price[obstacle])
        while at < end:
            lateness = load(p.ramp, at) * cell
            depth = greatest(least(lateness - splat(since), splat(until) - lateness), splat(0))
            store(p.penalty, at, load(p.penalty, at) + price * depth)
            at += LANES


@routine
def _depth(p: Paths, obstacle: int, cell: int) -> int:
    since, until = _blocked(p, obstacle)
    return max(0, min(cell * p.cell - since, until - cell * p.cell))


@routine
def penalty_at(p: Paths, leg: int, cell: int) -> float:
    penalty = 0.0
    for obstacle in range(p.obstacles.first[leg], p.obstacles.first[leg + 1]):
        penalty += p.obstacles.price[obstacle] * _depth(p, obstacle, cell)
    return penalty


@routine
def blame_obstacles(s: Engine, p: Paths, group: int) -> None:
    """Those that the group runs into, with its whole lateness in `extra`. Spans have no depth."""
    o = p.obstacles
    for obstacle in range(o.count):
        depth, rule = _depth(p, obstacle, 0), o.rule[obstacle]
        if depth > p.prices.slight and rule != NONE:
            blame(p, rule, group, s.group[o.other[obstacle]], depth * (rule < p.prices.first_arc))


@routine
def blame_own_spans(s: Engine, p: Paths, group: int) -> None:
    """Such as a limit on waiting, which the cells do not know."""
    for v in range(p.first[group], p.end[group]):
        arc = s.net.first[v]
        while arc != NONE:
            w = s.net.head[arc]
            is_own = arc < s.net.fixed and s.group[w] == group
            missing = s.guide.time[v] + s.net.length[arc] - s.guide.time[w]
            if is_own and missing > 0:
                blame(p, p.prices.first_arc + arc, group, group, missing * p.prices.span_depth * s.is_time[w])
            arc = s.net.next[arc]
