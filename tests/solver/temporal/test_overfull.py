"""Days on which not every optional train finds room."""

import math
from random import Random

import numpy as np
import pytest

from solver.budget import Budget
from solver.temporal.guide.leading import Leader
from solver.temporal.improve import filling, insertion, walk
from solver.temporal.improve.days import Days
from solver.temporal.improve.forcing import ALONE, EXCHANGING, draw_rival, force_in
from solver.temporal.improve.moves import day_moves
from solver.temporal.improve.negotiation import Negotiation
from solver.temporal.improve.patterns import Patterns
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.improve.walk import Stage, Walk
from tests.support.searches import compiled, solved
from tests.support.temporal import holds

SPARE = "real/spare-15x56.json"


def given_up(driver):
    return set(np.flatnonzero(driver.problem.is_switch & (driver.engine.part.time > 0)).tolist())


def family_of(driver, switch):
    family = driver.problem.family_of_variables()
    return family == family[switch]


def filled(whole):
    """A search whose solution has every train that finds room one at a time."""
    driver = solved(whole)
    for _ in insertion.lower_switches(driver, np.array(sorted(given_up(driver))), Budget()):
        pass
    return driver


def days_of(whole):
    driver = solved(whole)
    days = Days(Skeleton(whole), Negotiation(Leader(driver), Random(0)), Random(0), 10**7)
    assert days.find_more(Budget())
    return days


def forcing_walk(driver, how):
    def moves(around):
        return [move for move in day_moves(around) if move.forcing is how]

    return Walk(Leader(driver), Random(0), lambda: None, moves)


@pytest.fixture(scope="module")
def whole():
    return compiled(SPARE)


@pytest.fixture(scope="module")
def days(whole):
    return days_of(whole)


def test_forcing_brings_in_one_train_and_only_its_rival_goes_out_or_else_nothing_changes(whole):
    driver, chance, outcomes = filled(whole), Random(0), set()
    leader = Leader(driver)
    for _ in range(25):
        before, values = given_up(driver), driver.values()
        wanted = family_of(driver, switch := chance.choice(sorted(before)))
        rival = draw_rival(driver, wanted, chance) & (chance.random() < 0.7)
        found = force_in(leader, wanted, rival, 5 * 10**6, chance, Budget())
        outcomes.add((found, rival.any()))
        if found:
            assert not (driver.engine.part.time * driver.problem.is_switch)[wanted].any()
            assert all(rival[other] for other in given_up(driver) - (before - {switch}))
        assert found or (driver.values() == values).all()
        assert holds(whole, driver.values()[:, None]).all()
        assert driver.cost == whole.price(driver.values())
    assert outcomes >= {(True, True), (False, True), (False, False)}


def test_a_rival_runs_at_the_same_time_and_is_worth_no_more():
    def change(item):
        return item | {"drop_cost": 20_000 + 10 * int(item["id"][1:])} if "drop_cost" in item else item

    driver, chance, rivals = filled(compiled(SPARE, change=change)), Random(0), set()
    problem, times = driver.problem, driver.engine.part.time
    for switch in sorted(given_up(driver)) * 5:
        wanted = family_of(driver, switch)
        rival = draw_rival(driver, wanted, chance)
        for other in np.flatnonzero(rival & problem.is_switch).tolist():
            mine, its = times[wanted & problem.is_time], times[rival & problem.is_time]
            assert max(mine.min(), its.min()) <= min(mine.max(), its.max())
            assert problem.cost[other] < problem.cost[switch]
            assert times[other] == 0
            rivals.add(other)
    assert len(rivals) > 5


def test_a_train_that_is_forced_in_at_a_loss_goes_out_again(monkeypatch):
    cheap = compiled(SPARE, change=lambda item: item | {"drop_cost": 10} if "drop_cost" in item else item)
    driver, forced = solved(cheap), []
    monkeypatch.setattr(walk, "force_in", lambda *given: force_in(*given) and not forced.append(driver.cost))
    walker, losses = forcing_walk(driver, ALONE), 0
    for _ in range(8):
        cost = driver.cost
        walker.go(1, Stage(), Budget())
        is_loss = max([cost, *forced]) > cost
        assert driver.cost == (cost if is_loss or not forced else forced[0]) == cheap.price(driver.values())
        losses += is_loss
        forced.clear()
    assert losses


def test_exchanges_that_cost_a_little_are_kept_and_win_trains_back(whole):
    driver, costs = filled(whole), []
    walker, at_first = forcing_walk(driver, EXCHANGING), len(given_up(driver))
    while len(given_up(driver)) == at_first and len(costs) < 200:
        walker.go(1, Stage(), Budget())
        costs.append(driver.cost)
    assert 0 < np.diff(costs).max() <= EXCHANGING.upset * 20_000
    assert len(given_up(driver)) < at_first


def test_only_a_train_worth_several_times_its_journey_is_exchanged():
    driver = solved(
        compiled(SPARE, change=lambda item: item | {"drop_cost": 5000} if item["id"] == "F1" else item)
    )
    assert driver.problem.cost[forcing_walk(driver, EXCHANGING).around.precious].tolist() == [20_000] * 31


def test_forcing_that_keeps_failing_gets_ever_less_work(whole, monkeypatch):
    monkeypatch.setattr(walk, "force_in", lambda *_: False)
    walker, charged = forcing_walk(solved(whole), ALONE), []
    for _ in range(3 * ALONE.in_vain):
        walker.go(1, Stage(), Budget())
        charged.append(walker.moves[0].used)
    assert charged[-1] - charged[-2] > 9 * charged[0]


def test_a_trial_counts_each_train_that_it_cannot_place_and_leaves_the_day_as_it_was(days, monkeypatch):
    driver, s = days.driver, days.driver.engine
    driver.restore(days.found[0].solution)
    s.part.absent[days.irregular] = True
    cost, values, absent = driver.cost, driver.values(), s.part.absent.copy()
    assert cost < insertion.trial_cost(days.leader, 8, Budget()) < cost + 20 * 20_000
    assert (driver.cost, driver.values().tolist()) == (cost, values.tolist())
    assert (s.part.absent == absent).all()
    monkeypatch.setattr(insertion, "TRIAL_WORK", 0)
    assert insertion.trial_cost(days.leader, 8, Budget()) == cost + 32 * 20_000
    s.part.absent[:] = False


def test_only_a_day_whose_first_timetable_drops_trains_gets_rough_patterns(days):
    assert days.filling.is_overfull
    assert any(day.pattern.is_rough for day in days.found)
    roomy = days_of(compiled(SPARE, lambda item: item["id"] in ("R-down", "R-up", "F1")))
    assert not roomy.filling.is_overfull
    assert not any(day.pattern.is_rough for day in roomy.found)


def test_rough_patterns_differ_and_keep_every_rule_all_day(whole):
    skeleton, found, costs = Skeleton(whole), [None], set()
    patterns, regular = Patterns(skeleton, Random(0)), whole.part(skeleton.regular)
    for _ in range(8):
        for stretch, pattern, _ in (found := patterns.sample(found[-1], Budget())):
            values = skeleton.extended(pattern, stretch)[whole.variables_of(skeleton.regular)]
            assert holds(regular, values[:, None]).all()
            costs.add(regular.price(values))
    assert len(costs) >= 8


@pytest.mark.parametrize("large", [filling.LARGE, 0])
def test_trains_that_must_run_are_put_in_before_those_that_may_be_dropped(monkeypatch, large):
    monkeypatch.setattr(filling, "LARGE", large)

    def change(item):
        return {key: value for key, value in item.items() if (item["id"], key) != ("F30", "drop_cost")}

    days, order = days_of(compiled(SPARE, change=change)), []
    is_switch = days.driver.problem.is_switch
    monkeypatch.setattr(insertion, "_fit_in", lambda _, free, *__: not order.append(is_switch[free].any()))
    days.filling.fill(days.found[0].solution, math.inf, Budget())
    assert order == [False] + [True] * 31
    assert days.has_trials == bool(large)
