from dataclasses import replace
from random import Random

import numpy as np
import pytest

from solver.budget import Budget
from solver.temporal.engine.reopening import nearest_rival
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.moves import FOLLOWING, Move
from solver.temporal.improve.neighbourhoods import Neighbourhoods
from solver.temporal.improve.walk import Stage, Walk
from solver.temporal.problem import FAR, Choices, Differences
from solver.temporal.schtrains import prepared
from tests.support.temporal import problem


def adopted(p, *values):
    search = prepared(p, 0, Budget())
    search.adopt(np.array([0, *values]), Budget())
    return search


def test_flips_go_round_the_costly_orders_before_they_repeat_one():
    """Ten pairs far apart, in each of which one waits for the other."""
    bounds = [(100 * (v // 2), 100 * (v // 2) + 20) for v in range(20)]
    p = problem(bounds, gaps=[(v, v + 1, -4, 4) for v in range(1, 20, 2)], cost=[1] * 20)
    search = adopted(p, *(low + 5 * (v % 2) for v, (low, _) in enumerate(bounds)))
    around = Neighbourhoods(search, Random(0))
    picked = [around.around_a_cost() for _ in range(100)]
    counts = [picked.count(literal) for literal in set(picked)]
    assert len(counts) == 10
    assert max(counts) - min(counts) <= 2
    assert around.earlier_flips == picked.count(picked[-1]) - 1


@pytest.mark.parametrize(("dropped", "start", "rival"), [(0, 5, 2), (1, 0, 4)])
def test_a_dropped_train_is_no_rival(dropped, start, rival):
    """The second keeps 5 from the first unless its switch is raised. The last is further away."""
    arcs = np.array([(0, 0, 1, 2, 5), (0, 1, 2, 1, 5), (0, 2, 0, 3, 1)])
    watches = Differences(*np.array([(1, 2, -4, 4, 0), (0, 3, -FAR, FAR, 0)]).T)
    p = replace(
        problem([(0, 20), (0, 20), (0, 1), (15, 40)], gaps=[(1, 4, -4, 4)], cost=[1, 1, 9, 1]),
        choices=Choices(*arcs.T, np.arange(1), watches),
        is_switch=np.arange(5) == 3,
        is_time=np.arange(5) != 3,
    )
    assert nearest_rival(adopted(p, 0, start, dropped, 15).engine, 1) == rival


def test_the_depth_of_guides_settles_where_following_them_takes_its_share():
    move = Move(print, 1, 0, 10, is_led=True)
    for _ in range(500):
        move.fit_depth(move.deepest / 4)
    assert move.deepest == pytest.approx(4 * FOLLOWING, rel=0.01)


def test_the_group_that_bears_most_of_the_cost_is_freed_most():
    search = adopted(problem([(0, 50)] * 3, gaps=[(1, 2, -1, 1), (2, 3, -19, 19)], cost=[1] * 3), 0, 2, 22)
    around, freed = Neighbourhoods(search, Random(0)), np.zeros(4, np.int64)
    for _ in range(100):
        around.clear()
        around.dearest(1)
        freed += search.engine.part.free
    assert freed.sum() == 100
    assert freed[1] == 0
    assert freed[3] > 95


def test_each_group_that_is_its_own_family_is_freed_once_before_any_is_again():
    search = adopted(replace(problem([(0, 50)] * 5), family=np.array([0, 1, 1, 2, 3])), 0, 0, 0, 0, 0)
    around, freed = Neighbourhoods(search, Random(0)), []
    for _ in range(6):
        around.clear()
        around.single(1)
        freed += np.flatnonzero(search.engine.part.free).tolist()
    assert sorted(freed[:3]) == sorted(freed[3:]) == [1, 4, 5]


def test_a_walk_leaves_out_the_moves_that_have_nothing_to_free():
    p = problem([(0, 50)] * 2, gaps=[(1, 2, -4, 4)], cost=[1, 3])
    search = adopted(replace(p, family=np.zeros(2, np.int64)), 0, 5)
    assert Walk(Leader(search), Random(0), lambda: None).go(2_000_000, Stage(), Budget()) == 5
