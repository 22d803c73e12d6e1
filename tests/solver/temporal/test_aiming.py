"""Replans: problems whose cheapest times are nearly a solution."""

import math
from dataclasses import replace
from functools import cache
from random import Random

import numpy as np
import pytest

import railway
from railway.schema.text import clock
from solver.budget import Budget
from solver.temporal.guide.leading import Leader
from solver.temporal.improve import aiming
from solver.temporal.improve.aiming import AimedNegotiation
from solver.temporal.improve.fitting import Fitting
from solver.temporal.improve.hints import return_to_hints
from solver.temporal.improve.race import Race
from solver.temporal.problem import NO_HINT
from tests.support.random_requests import KINDS
from tests.support.requests import train_set
from tests.support.searches import compiled, problem_of, solved
from tests.support.temporal import holds, problem
from tests.support.timetables import line_of, random_timetables, solve


@cache
def one_train_late():
    """A train every 2 minutes, which is the headway. The first is put 2 minutes later."""
    sets = [train_set(f"T{k}", "AF", clock(21_600 + 120 * k)) for k in range(8)]
    request = line_of("ABCDEF", 2, train_sets=sets)
    edit = {"edits": [{"kind": "move", "train": "T0.1", "by": "2m"}], "earlier": "2m"}
    return problem_of(railway.edit(request, solve(request), edit).request)


def negotiating(search):
    search.engine.part.free[1:] = True
    return AimedNegotiation(Leader(search), Random(0))


def negotiated(search):
    return negotiating(search).solve(25, Budget())


def test_a_replan_is_aimed_and_a_day_with_a_target_for_each_train_is_not():
    day = compiled("clockface-20x64.json", change=lambda item: item | {"targets": {item["from"]: "06:00"}})
    assert one_train_late().is_aimed
    assert day.carried.any()
    assert not day.is_aimed
    assert not solved(day).problem.is_aimed  # Though its trains are merged.


def test_a_train_weighs_as_much_as_all_its_targets():
    assert solved(one_train_late()).weight.tolist() == [6] * 8


def test_a_delay_is_not_passed_on_to_every_later_train():
    """The second train can take the first one's place, which costs 2 minutes at each of 6 stations."""
    whole = one_train_late()
    search = solved(whole)
    assert negotiated(search)
    assert holds(whole, search.values()[:, None]).all()
    assert search.cost == 6 * 120


@pytest.mark.parametrize("kind", KINDS)
def test_what_is_negotiated_is_a_solution_at_its_true_cost(kind):
    found = 0
    for seed, (request, result) in enumerate(random_timetables(kind)):
        for train in [train for train in result.trains if not train.fixed][:1]:
            move = {"edits": [{"kind": "move", "train": train.id, "by": "5m"}], "may_cancel": seed % 2 > 0}
            edited = railway.edit(request, result, move).request
            if not solve(edited, improve=False).has_timetable:
                continue
            whole = problem_of(edited)
            if negotiated(search := solved(whole)):
                assert holds(whole, search.values()[:, None]).all(), seed
                assert search.cost == whole.price(search.values()), seed
                found += 1
    assert found > 3


def test_a_replan_is_negotiated_before_it_is_built_up():
    whole = one_train_late()
    _, values = next(Fitting(whole, solved(whole).merged, 0, Budget()).steps())
    assert whole.price(values) == 6 * 120


def test_a_race_builds_a_replan_up_even_after_negotiating_it_but_not_far_past_the_record():
    whole = one_train_late()
    starts = Race(whole, solved(whole).merged, 0, print, Budget()).starts
    assert isinstance(starts.negotiation, AimedNegotiation)
    starts.made = 1
    assert starts._way() == starts.by_building_up
    for record, is_finished in ((10**6, True), (1, False)):
        starts.record = record
        assert starts.by_building_up(Budget()) == is_finished


@pytest.mark.parametrize(("most_deep", "is_found"), [(8, True), (0, False)])
def test_a_negotiation_that_leaves_many_trains_in_a_clash_is_given_up(monkeypatch, most_deep, is_found):
    """No train pays for a clash, so none gives way."""
    monkeypatch.setattr(aiming, "FROM_AIMS", aiming.Terms((1e-9, 1e-9), (1e-9, 1e-9), 0))
    monkeypatch.setattr(aiming, "MOST_DEEP", most_deep)
    assert negotiating(solved(one_train_late()))._try(25, math.inf, Budget()) == is_found


def test_a_negotiation_that_failed_is_followed_by_a_longer_one(monkeypatch):
    monkeypatch.setattr(aiming, "FROM_AIMS", aiming.Terms((1e-9, 1e-9), (1e-9, 1e-9), 0))
    monkeypatch.setattr(aiming, "MOST_DEEP", 0)
    talks, work = negotiating(solved(one_train_late())), [0]
    talks.s.work = 0
    for _ in range(2):
        assert not talks._try(25, math.inf, Budget())
        work.append(talks.s.work)
    first, second = np.diff(work)
    assert second > 1.3 * first


def test_each_better_try_is_reported_at_once_and_the_best_is_kept():
    search, reported = solved(one_train_late()), []
    talks = negotiating(search)
    talks.on_solution = lambda: reported.append(search.cost)
    assert talks.solve(25, Budget())
    assert reported == sorted(set(reported), reverse=True)
    assert reported[-1] == search.cost


def with_a_train_added(**fields):
    """It may wait, at a second a second, for three trains that come the other way with no gap to cross in."""
    sets = [train_set(f"T{k}", "FA", clock(21_600 + 300 * k), weight=5) for k in range(3)]
    request = line_of("ABCDEF", 1, train_sets=sets)
    edit = {"kind": "add", "train_set": train_set("New", "AF", "06:02", **fields)}
    return problem_of(railway.edit(request, solve(request), [edit]).request)


def test_a_train_that_runs_into_many_is_left_out_and_they_are_not():
    talks = negotiating(solved(with_a_train_added()))
    talks._leave_out_clashing(Budget())
    assert talks.driver.problem.by_group(talks.s.part.absent).astype(bool).tolist() == [False] * 3 + [True]


def test_an_added_train_is_put_in_with_no_other_moved_unless_that_is_dearer_than_allowed():
    whole = with_a_train_added()
    search = solved(whole)
    assert negotiating(search)._insert_clashing(math.inf, Budget())
    values, others = search.values(), whole.is_time & (whole.hint != NO_HINT)
    assert holds(whole, values[:, None]).all()
    assert (values == whole.hint)[others].all()
    assert not negotiating(search)._insert_clashing(search.cost - 1, Budget())
    assert not search.engine.part.absent.any()


def test_a_path_that_waits_longer_than_it_may_is_not_settled():
    talks = negotiating(solved(with_a_train_added(max_total_wait="10m")))
    talks._begin(np.zeros(4, np.bool_), Budget())
    new, talks.paths.scope.must_stay = talks.paths.first[3], True
    talks.s.part.absent[1:new] = True
    for waits, is_settled in ((600, True), (300, False)):
        talks.s.guide.time[new + 1 : talks.paths.end[3]] += waits
        talks._find(np.array([3]), Budget())
        assert talks._is_settled() == is_settled


def test_groups_that_moved_for_no_reason_go_back_first_and_together():
    """The first cannot have its hint. The others cost nothing, wherever they are."""
    p = replace(problem([(5, 9), (0, 9), (0, 9)], cost=[1, 0, 0]), hint=np.array([0, 2, 3, 4]))
    first = next(return_to_hints(solved(p), np.array([0, 5, 8, 8]), Budget()))
    assert first.tolist() == [0, 5, 3, 4]
