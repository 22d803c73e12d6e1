from dataclasses import replace
from random import Random

import numpy as np
import pytest

from solver.budget import Budget
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.reweighting import MOST_FACTOR, Reweighting
from tests.support.searches import solved
from tests.support.temporal import holds, least_cost, problem, random_problem, random_problem_with_choices


def reports_of_rounds(search, seed):
    reports = []

    def report():
        reports.append((search.cost, search.values()))

    Reweighting(Leader(search), Random(seed), report).go(1_000_000, 3, Budget())
    report()
    return reports


@pytest.mark.parametrize("scale", [1, 10**9])
def test_only_solutions_at_their_true_cost_are_reported(scale):
    tried = reached = 0
    for seed in range(120):
        p = random_problem_with_choices(seed) if seed % 2 else random_problem(seed, resources=seed % 3)
        p = replace(p, cost=p.cost * scale, floor=p.floor * scale)
        if search := solved(p):
            reports = reports_of_rounds(search, seed)
            for cost, values in reports:
                assert holds(p, values[:, None]).all(), seed
                assert cost == p.price(values), seed
            tried, reached = tried + 1, reached + (min(cost for cost, _ in reports) == least_cost(p))
    assert reached >= 0.9 * tried > 15


def test_a_weight_decides_who_moves_for_the_kept_order():
    """The first would go late and the second early, but they keep their order and their distance."""
    p = problem([(0, 10), (5, 15)], spans=[(1, 2, 5, 99)], cost=[-1, 2])
    search = solved(p)
    assert search.values().tolist() == [0, 0, 5]
    search.reweight(np.array([3, 1]), Budget())
    assert search.values().tolist() == [0, 10, 15]
    search.reweight(np.array([1, 1]), Budget())
    assert (search.values().tolist(), search.cost) == ([0, 0, 5], 10)


def test_factors_are_smaller_where_costs_are_near_their_limit():
    small, large = (solved(problem([(0, 9)] * 2, cost=[cost, 1])).greatest_factor() for cost in (1, 10**11))
    assert 1 <= large < MOST_FACTOR < small
