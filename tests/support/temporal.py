"""Small random difference problems, and what plain enumeration says of them."""

import random
from collections import defaultdict
from dataclasses import replace

import numpy as np

from solver.temporal.problem import FAR, Choices, Conditions, Differences, Problem, Stays, plain_times


def _table(kind, rows):
    return kind(*np.array(rows, np.int64).reshape(-1, 5).T)


def problem(bounds, spans=(), gaps=(), stays=(), capacity=(), cost=None):
    """Variables count from 1. A span or a gap is `(i, j, low, high)`."""
    lower, upper = np.array([(0, 0), *bounds]).T
    cost = np.array([0, *(cost or [0] * len(bounds))])
    return Problem(
        lower=lower,
        upper=upper,
        spans=_table(Differences, [(*row, 0) for row in spans]),
        gaps=_table(Differences, [(*row, 0) for row in gaps]),
        stays=_table(Stays, stays),
        capacity=np.array(capacity, np.int64),
        cost=cost,
        constant=0,
        floor=np.minimum(cost * lower, cost * upper)[1:],
        group=np.arange(-1, len(bounds)),
        family=np.arange(len(bounds)),
        **plain_times(len(bounds) + 1),
    )


def random_problem(seed, variables=5, width=6, resources=0):
    draw = random.Random(seed)

    def row(least, most):
        low = draw.randint(-width, width // 2)
        return *draw.sample(range(variables + 1), 2), low, low + draw.randint(least, most)

    bounds = [(low, low + draw.randint(width // 2, width)) for low in draw.choices(range(3), k=variables)]
    spans = [row(0, 2 * width) for _ in range(draw.randint(0, 3))]
    spans += [(i, j, low, FAR) for i, j, low, _ in (row(0, 0) for _ in range(draw.randint(0, 2)))]
    gaps = [row(0, width // 2) for _ in range(draw.randint(2, 4 * variables))]
    stays = [
        (resource, v, 0, v, draw.randint(1, 4))
        for resource in range(resources)
        for v in draw.sample(range(1, variables + 1), variables - 1)
    ]
    cost = [draw.randint(-3, 3) for _ in bounds]
    return problem(bounds, spans, gaps, stays, draw.choices((1, 2), k=resources), cost)


def random_problem_with_choices(seed):
    """The last variable is a switch, which lifts some choices and one stay."""
    draw, p = random.Random(seed), random_problem(seed, resources=seed % 2)
    switch, arcs, watches = len(p.lower), [], []
    for choice in range(count := draw.randint(1, 6)):
        ways = [
            [(*draw.sample(range(switch), 2), draw.randint(-3, 3)) for _ in range(draw.randint(1, 3))]
            for _ in range(draw.choice((1, 2, 2, 3)))
        ]
        ways += [[(0, switch, 1)]] * (draw.random() < 0.4)
        arcs += [(choice, n, *arc) for n, way in enumerate(ways) for arc in way]
        watches += [(0, v, -FAR, FAR, choice) for v in {v for way in ways for arc in way for v in arc[:2]}]
    plain = plain_times(switch + 1)
    plain["is_time"][switch], plain["is_switch"][switch] = False, True
    return replace(
        p,
        **{
            name: np.append(getattr(p, name), value)
            for name, value in (("lower", 0), ("upper", 1), ("cost", 5))
        },
        gaps=p.gaps.where(slice(None, None, 2)),
        group=np.append(p.group, p.group[-1]),
        choices=Choices(*np.array(arcs).T, np.arange(count), _table(Differences, watches)),
        conditions=Conditions(*np.array([(0, switch, 0)][: len(p.stays.end)], np.int64).reshape(-1, 3).T),
        **plain,
    )


def _rows(p):
    return [
        (int(i), int(j), int(low), int(high), inside)
        for table, inside in ((p.spans, True), (p.gaps, False))
        for i, j, low, high, _ in zip(*table, strict=True)
    ]


def naive_fixpoint(p):
    """The 2-consistent domains as sets, or None if one is wiped out."""
    domains = [set(range(low, high + 1)) for low, high in zip(p.lower, p.upper, strict=True)]
    rows = _rows(p)

    def allowed(values):
        return all(
            (a <= values[j] - values[i] <= b) == inside for i, j, a, b, inside in rows if {i, j} == {*values}
        )

    changed = True
    while changed:
        changed = False
        for x, y in {pair for i, j, *_ in rows for pair in ((i, j), (j, i))}:
            kept = {a for a in domains[x] if any(allowed({x: a, y: b}) for b in domains[y])}
            changed |= kept != domains[x]
            domains[x] = kept
    return domains if all(domains) else None


def holds(p, x):
    """Which of the assignments, one a column, are solutions."""
    good = ((p.lower[:, None] <= x) & (x <= p.upper[:, None])).all(axis=0)
    for i, j, low, high, inside in _rows(p):
        good &= ((low <= x[j] - x[i]) & (x[j] - x[i] <= high)) == inside
    resource, first, begin, last, end = p.stays
    begins, ends = x[first] + begin[:, None], x[last] + end[:, None]
    for stay, variable, value in zip(*p.conditions, strict=True):
        ends[stay] = np.where(x[variable] == value, ends[stay], begins[stay])
    c = p.choices
    met = x[c.head] - x[c.tail] >= c.lag[:, None]
    ways = defaultdict(lambda: defaultdict(list))
    for arc, (choice, way) in enumerate(zip(c.choice.tolist(), c.way.tolist(), strict=True)):
        ways[choice][way].append(arc)
    for choice in range(len(c.tag)):
        good &= np.any([met[arcs].all(axis=0) for arcs in ways[choice].values()], axis=0)
    for k, moment in enumerate(begins):
        present = (begins <= moment) & (moment < ends)
        good &= present[resource == resource[k]].sum(axis=0) <= p.capacity[resource[k]]
    return good


def least_cost(p):
    """By trying every assignment. None if there is no solution."""
    x = np.indices(p.upper - p.lower + 1).reshape(len(p.lower), -1) + p.lower[:, None]
    costs = (p.cost @ x)[holds(p, x)]
    return int(costs.min()) if len(costs) else None
