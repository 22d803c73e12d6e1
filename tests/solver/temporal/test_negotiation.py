import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from solver.budget import Budget, Spent
from solver.temporal.guide.leading import Leader
from solver.temporal.improve import following, negotiation
from solver.temporal.improve.insertion import build_up
from solver.temporal.improve.negotiation import Negotiation
from solver.temporal.improve.race import Race
from solver.temporal.schtrains import prepared
from tests.support.searches import compiled, solved
from tests.support.temporal import holds, least_cost, problem, random_problem, random_problem_with_choices


def negotiating(search, free=slice(1, None)):
    search.engine.part.free[:] = False
    search.engine.part.free[free] = True
    return Negotiation(Leader(search), Random(0))


def test_what_is_kept_is_a_solution_at_its_true_cost_and_mostly_the_best():
    tried = reached = 0
    for seed in range(200):
        p = random_problem_with_choices(seed) if seed % 2 else random_problem(seed, resources=seed % 3)
        search = solved(p)
        free = slice(1, None) if seed % 3 else [1]
        if search and search.engine.variables > 1:
            found = negotiating(search, free).solve(10, Budget())
            assert not search.engine.part.absent.any()
            if found:
                assert holds(p, search.values()[:, None]).all(), seed
                assert search.cost == p.price(search.values()), seed
                tried, reached = tried + 1, reached + (search.cost == least_cost(p))
    assert reached > 0.7 * tried > 15


def test_the_group_with_the_cheaper_way_round_gives_way():
    """The second may go 2 after the first, or the first 9 after the second."""
    search = prepared(problem([(0, 30), (0, 30)], gaps=[(1, 2, -8, 1)], cost=[1, 1]), 0, Budget())
    search.adopt(np.array([0, 9, 0]), Budget())
    assert negotiating(search).solve(25, Budget())
    assert search.values().tolist() == [0, 0, 2]


def test_a_limit_on_waiting_is_kept_though_the_cells_do_not_know_it():
    """Its end is closed until 12 and its start costs, but the whole may take only 8."""
    spans = [(1, 2, 2, 99), (2, 3, 2, 99), (1, 3, 0, 8)]
    p = problem([(0, 20)] * 3, spans, [(0, 3, 5, 11), (0, 2, 2, 2)], cost=[1, 0, 0])
    p = replace(p, group=np.minimum(p.group, 0), family=p.family[:1], floor=p.floor[:1])
    search = solved(p)
    talks = negotiating(search)
    talks._negotiate(negotiation.AFRESH, 25, 75, Budget())
    assert holds(p, search.merged.expand(search.engine.guide.time.astype(np.int64))[:, None]).all()


def test_paths_that_break_no_rule_are_a_timetable_with_its_supplements_and_tracks(monkeypatch):
    """With no leeway the cells are exact, whatever their size."""
    monkeypatch.setattr(Negotiation, "leeway", 0)
    monkeypatch.setattr(negotiation, "DEEP", -1)
    whole = compiled("real/real-15x32.json", lambda item: "count" not in item)
    search = solved(whole)
    talks = negotiating(search)
    talks._negotiate(negotiation.AFRESH, 25, 75, Budget())
    values = search.merged.expand(search.engine.guide.time.astype(np.int64))
    assert not talks.paths.is_hindered.any()
    assert whole.price(values) > whole.least
    assert holds(whole, values[:, None]).all()


def test_a_long_single_line_is_far_cheaper_negotiated_than_built_up_train_by_train():
    whole = compiled("real/long-82x36.json")
    search = prepared(whole, 0, Budget())
    assert build_up(Leader(search), None, Budget())
    built = search.cost - whole.least
    assert negotiating(search).solve(25, Budget())
    assert holds(whole, search.values()[:, None]).all()
    assert search.cost - whole.least < 0.85 * built


def test_it_heeds_a_cancel_between_rounds():
    polls = iter(range(10**9))
    with pytest.raises(Spent):
        negotiating(solved(problem([(0, 9)] * 2))).solve(10**5, Budget(cancelled=lambda: next(polls) > 3))


@pytest.mark.parametrize(("keep", "is_due"), [(lambda item: "count" not in item, True), (bool, False)])
def test_only_a_day_with_few_regular_trains_is_negotiated(keep, is_due):
    whole = compiled("real/real-15x32.json", keep)
    starts = Race(whole, solved(whole).merged, 0, print, Budget()).starts
    starts.made = 1
    assert starts.is_negotiation_due(whole.least + 1000) == is_due


@pytest.mark.parametrize(
    ("costs", "is_due"), [([math.inf], True), ([9], True), ([9, 9], False), ([9, 1], True)]
)
def test_one_bad_negotiation_does_not_cut_its_share(costs, is_due):
    """Costs are in records. It has had a third of the work."""
    whole = compiled("real/real-15x32.json", lambda item: "count" not in item)
    starts = Race(whole, solved(whole).merged, 0, print, Budget()).starts
    starts.negotiated = [whole.least + 1000 * cost for cost in costs]
    starts.negotiating, starts.driver.engine.work = 10**8, 3 * 10**8
    assert starts.is_negotiation_due(whole.least + 1000) == is_due


@pytest.mark.parametrize(("most_astray", "is_held_up"), [(following.MOST_ASTRAY, False), (0, True)])
def test_a_group_that_misses_its_place_before_a_closure_takes_no_other_with_it(
    monkeypatch, most_astray, is_held_up
):
    """The guide has the first just before the closure, too close behind the third, and then the second."""
    monkeypatch.setattr(following, "MOST_ASTRAY", most_astray)
    gaps = [(1, 3, -4, 4), (2, 5, -4, 4), (0, 2, 33, 400)]
    p = problem([(20, 600)] * 4 + [(30, 600)], [(1, 2, 10, 11), (3, 4, 10, 11)], gaps, cost=[0, 1, 0, 1, 1])
    search = solved(replace(p, group=np.array([-1, 0, 0, 1, 1, 2]), family=p.family[:3], floor=p.floor[:3]))
    search.engine.part.free[1:], search.engine.guide.time[:] = True, [0, 21, 32, 26, 36, 30]
    assert following.follow_and_insert(Leader(search), 3, 0, Budget())
    assert holds(p, search.values()[:, None]).all()
    assert (search.values()[3] > 100) == is_held_up
