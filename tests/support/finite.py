"""Random binary CSPs, each as a `Problem` and as plain functions that naive algorithms can judge."""

import itertools
import operator
import random
from typing import NamedTuple

from solver.finite import Problem

COMPARISONS = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)


class Case(NamedTuple):
    problem: Problem
    domains: dict[str, list[int]]
    constraints: list  # of (name, name, function)


def random_case(seed, normalized=False, variables=5, values=5):
    draw = random.Random(seed)
    case = Case(Problem(), {}, [])
    named = {}
    for name in map("x{}".format, range(variables)):
        start, size = draw.randint(-2, 2), draw.randint(values // 2 + 1, values)
        domain = range(start, start + size)
        if draw.random() < 0.25:
            domain = sorted(draw.sample(range(start, start + size + 2), size))
        named[name], case.domains[name] = case.problem.variable(name, domain), list(domain)
        if draw.random() < 0.2:
            case.problem.add(named[name] != case.domains[name].pop(draw.randrange(size)))
    pairs = draw.sample(list(itertools.combinations(named, 2)), draw.randint(2, variables + 2))
    for pair in pairs + ([] if normalized else draw.choices(pairs, k=draw.randint(1, 4))):
        x, y = draw.sample(pair, 2)
        holds = _constrain(draw, case.problem, named[x], named[y], case.domains[x], case.domains[y])
        case.constraints.append((x, y, holds))
    return case


def _constrain(draw, problem, x, y, first, second):
    compare, reach = draw.choice(COMPARISONS), len(first) // 3 + 1
    k, gap = draw.randint(-reach, reach), draw.randint(0, 2 * reach)
    formula = draw.choice(
        [
            *[lambda a, b: compare(a + k, b)] * 4,
            lambda a, b: (a + gap <= b) | (b + k <= a),
            lambda a, b: compare(abs(a - b), gap),
            lambda a, b: compare(2 * a + b, 3 * gap),
            *[None] * 3,
        ]
    )
    if formula:
        problem.add(formula(x, y))
        return formula
    every = list(itertools.product(first, second))
    listed = set(draw.sample(every, min(2 * len(first), len(every) // 2)))
    kind = draw.choice(["allow", "forbid", "require"])
    holds = lambda a, b: ((a, b) in listed) == (kind != "forbid")  # noqa: E731
    getattr(problem, kind)(x, y, holds if kind == "require" else listed)
    return holds


def naive_fixpoint(case, level):
    """The domains at a level of consistency, or None if one empties."""
    groups = {}
    for number, (x, y, holds) in enumerate(case.constraints):
        key = frozenset((x, y)) if level == "2-consistency" else number
        groups.setdefault((key, x, y), []).append(holds)
        groups.setdefault((key, y, x), []).append(lambda a, b, holds=holds: holds(b, a))
    domains, before = dict(case.domains), None
    while domains != before:
        before = dict(domains)
        for (_, x, y), tests in groups.items():
            domains[x] = [a for a in domains[x] if any(all(t(a, b) for t in tests) for b in domains[y])]
    return domains if all(domains.values()) else None


def meets(case, solution):
    inside = all(solution[name] in domain for name, domain in case.domains.items())
    return inside and all(holds(solution[x], solution[y]) for x, y, holds in case.constraints)


def brute_force(case):
    every = (dict(zip(case.domains, row, strict=True)) for row in itertools.product(*case.domains.values()))
    return [solution for solution in every if meets(case, solution)]


def queens(n):
    problem = Problem()
    rows = [problem.variable(f"q{k}", range(n)) for k in range(n)]
    for (i, x), (j, y) in itertools.combinations(enumerate(rows), 2):
        problem.add(x != y, abs(x - y) != j - i)
    return problem


def all_different(count, values):
    """With fewer values than variables, no consistency sees that it is impossible, and search takes ages."""
    problem = Problem()
    for x, y in itertools.combinations([problem.variable(f"x{k}", range(values)) for k in range(count)], 2):
        problem.add(x != y)
    return problem
