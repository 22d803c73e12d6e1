"""Days on which not every optional train finds room."""

import math
from random import Random

import numpy as np
import pytest

from solver.budget import Budget
from solver.temporal.guide.leading import Leader
from solver.temporal.improve import filling, forcing, insertion, walk
from solver.temporal.improve.days import Days
from solver.temporal.improve.forcing import force_in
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


def days_of(whole):
    driver = solved(whole)
    days = Days(Skeleton(whole), Negotiation(Leader(driver), Random(0)), Random(0), 10**7)
    assert days.find_more(Budget())
    return days


def forcing_walk(driver):
    return Walk(
        driver, Random(0), lambda: None, lambda around: [m for m in day_moves(around) if m.is_forcing]
    )


@pytest.fixture(scope="module")
def whole():
    return compiled(SPARE)


@pytest.fixture(scope="module")
def days(whole):
    return days_of(whole)


def test_forcing_brings_in_one_train_and_no_other_goes_out_or_else_changes_nothing(whole, monkeypatch):
    monkeypatch.setattr(forcing, "WORK", (10**6, 10**7))
    driver, chance, outcomes = solved(whole), Random(0), set()
    leader = Leader(driver)
    for switch in sorted(given_up(driver)):
        before, values = given_up(driver), driver.values()
        found = force_in(leader, family_of(driver, switch), chance, Budget())
        outcomes.add(found)
        assert given_up(driver) == (before - {switch} if found else before)
        assert found or (driver.values() == values).all()
        assert holds(whole, driver.values()[:, None]).all()
        assert driver.cost == whole.price(driver.values())
    assert outcomes == {True, False}


def test_a_train_that_is_forced_in_at_a_loss_goes_out_again(monkeypatch):
    cheap = compiled(SPARE, change=lambda item: item | {"drop_cost": 10} if "drop_cost" in item else item)
    driver, forced = solved(cheap), []
    monkeypatch.setattr(walk, "force_in", lambda *given: force_in(*given) and not forced.append(driver.cost))
    walker, losses = forcing_walk(driver), 0
    for _ in range(8):
        cost = driver.cost
        walker.go(1, Stage(), Budget())
        assert driver.cost == min([cost, *forced]) == cheap.price(driver.values())
        losses += max([cost, *forced]) > cost
        forced.clear()
    assert losses


def test_forcing_that_keeps_failing_gets_ever_less_work(whole, monkeypatch):
    monkeypatch.setattr(walk, "force_in", lambda *_: False)
    walker, charged = forcing_walk(solved(whole)), []
    for _ in range(3 * walk.IN_VAIN):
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
