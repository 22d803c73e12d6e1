from dataclasses import replace
from itertools import pairwise
from random import Random

import numpy as np

from solver.temporal.improve.cooling import Cooling
from solver.temporal.improve.moves import ANNEALING, FINISHING, REWEIGHTING
from tests.support.temporal import problem


def first_heat(p, values):
    return Cooling(p, Random(0), 10**7, True).stages(np.array([0, *values]))[-1].heat


def test_each_schedule_cools_to_a_finish_and_later_ones_are_longer():
    cooling = Cooling(problem([(0, 99)] * 4, cost=[1] * 4), Random(0), 10**7, True)
    schedules = [cooling.stages(np.array([0, 5, 20, 0, 9]))[::-1] for _ in range(4)]
    assert len(schedules[0]) < len(schedules[1]) < len(schedules[3])
    assert [stages[0].manner for stages in schedules] == [ANNEALING, ANNEALING, FINISHING, ANNEALING]
    for stages in schedules:
        assert stages[-1].manner == FINISHING
        assert all(one.heat >= other.heat > 0 for one, other in pairwise(stages))


def test_a_problem_with_no_pattern_is_reweighted_first_and_annealed_too():
    cooling = Cooling(problem([(0, 99)] * 4, cost=[1] * 4), Random(0), 10**7, False)
    manners = [cooling.stages(np.array([0, 5, 20, 0, 9]))[-1].manner for _ in range(6)]
    assert manners[0] == REWEIGHTING
    assert set(manners) == {REWEIGHTING, ANNEALING, FINISHING}


def test_heat_follows_the_cost_that_can_be_saved_whatever_its_sign():
    late, early = problem([(50, 99)] * 2, cost=[1, 1]), problem([(0, 99)] * 2, cost=[-1, -1])
    assert first_heat(late, [50, 50]) == 0
    assert first_heat(late, [60, 70]) == first_heat(early, [89, 79]) > 0


def test_a_huge_price_on_giving_up_does_not_set_the_heat():
    def heat(price):
        p = problem([(0, 99), (0, 1)], cost=[1, price])
        return first_heat(replace(p, is_switch=np.array([False, False, True])), [10, 1])

    assert heat(10) < heat(10**3) == heat(10**9)


def test_a_long_route_is_annealed_cooler():
    def heat(legs):
        p = problem([(0, 99)] * legs, cost=[0] * (legs - 1) + [1])
        p = replace(p, group=np.minimum(p.group, 0), family=p.family[:1], floor=p.floor[:1])
        return first_heat(p, [50] * legs)

    assert heat(4) == heat(10) > 4 * heat(80)
