"""Problems that fall into parts which have little to do with each other."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from benchmarks.networks import day, through_trunk, with_hub
from solver.budget import Budget
from solver.temporal import divisions, first
from solver.temporal.divisions import Division, divisions_of
from solver.temporal.filtering import two_c3opl
from solver.temporal.improve import improvement
from solver.temporal.improve.dividing import Divided
from solver.temporal.improve.improvement import Improvement
from solver.temporal.outcome import Best, Failures, Outcome
from solver.temporal.pipeline import Pipeline
from tests.support.searches import compiled, problem_of, solved
from tests.support.temporal import holds, least_cost, problem, random_problem, random_problem_with_choices


def members(p):
    return sorted(np.flatnonzero(each.groups).tolist() for each in divisions_of(p))


def apart(variables):
    return [(*pair, 0, 0) for pair in combinations(variables, 2)]


def two_cliques(**more):
    """Of five variables each, with one rule between them."""
    return problem([(0, 9)] * 10, gaps=[*apart(range(1, 6)), *apart(range(6, 11)), (5, 6, 0, 0)], **more)


def test_groups_with_few_rules_between_them_are_divided():
    assert members(two_cliques()) == [[0, 1, 2, 3, 4], [5, 6, 7, 8, 9]]


def test_a_family_is_never_divided():
    whole = replace(two_cliques(), family=np.array([0, 1, 2, 3, 4, 4, 5, 6, 7, 8]))
    assert members(whole) == [[0, 1, 2, 3], [4, 5, 6, 7, 8, 9]]


@pytest.mark.parametrize(
    "whole",
    [
        two_cliques(spans=[(1, 10, 0, 5)]),
        two_cliques(stays=[(0, v, 0, v, 1) for v in range(1, 11)], capacity=[3]),
        problem([(0, 9)] * 10, gaps=apart(range(1, 10))),
    ],
    ids=["a span", "a resource", "nearly all in one"],
)
def test_what_holds_them_together(whole):
    assert members(whole) == []


def test_many_small_divisions_are_put_together(monkeypatch):
    monkeypatch.setattr(divisions, "MOST_DIVISIONS", 4)
    sizes = [len(groups) for groups in members(problem([(0, 9)] * 39))]
    assert (len(sizes), sum(sizes)) == (4, 39)


@pytest.mark.parametrize("join", [with_hub, through_trunk])
def test_each_line_of_a_network_is_a_division(join):
    whole = problem_of(join([day("real-15x32"), day("real-25x60")]))
    assert members(whole) == [list(range(32)), list(range(32, 92))]


@pytest.mark.parametrize("name", ["real/real-25x60", "real/network-3x59", "corridor-60x400"])
def test_trains_that_share_most_of_their_stations_are_not_divided(name):
    assert divisions_of(compiled(f"{name}.json")) == []


def test_where_a_division_failed_is_told_in_the_wholes_numbers():
    stays = [(0, v, 0, v, 1) for v in (1, 2, 3)]
    whole = problem([(0, 9)] * 3, [(1, 2, 0, 5), (2, 3, 0, 5)], apart((1, 2, 3)), stays, [2])
    counts = np.array([7, 8])
    failed = Outcome("unknown", failures=Failures(np.arange(2), counts, np.arange(2), counts), left_out=[1])
    outcome = Division(whole, np.array([False, True, True])).of_whole(failed)
    assert (outcome.failures.rows.tolist(), outcome.failures.stays.tolist()) == ([1, 4], [1, 2])
    assert outcome.left_out == [2]


def test_a_division_with_no_solution_refutes_the_whole_though_another_is_undecided(monkeypatch):
    monkeypatch.setattr(first, "BEFORE_FITTING", 100_000)
    monkeypatch.setattr(first, "SEARCH_SHARE", 0.01)
    hard, easy = apart(range(1, 15)), apart(range(15, 19))
    whole = problem([(1, 13)] * 14 + [(101, 103)] * 4, gaps=hard + easy)
    outcome = Pipeline(two_c3opl(whole, Budget()), 0).schtrains(Budget(60))
    assert outcome.status == "infeasible"
    assert outcome.failures.rows.min() >= len(hard)


def test_any_way_of_dividing_gives_what_enumeration_does(monkeypatch):
    def by_chance(p):
        if len(p.family) < 5:  # A division is not divided again.
            return []
        chosen = chance.permutation([True, True, False, False, chance.random() < 0.5])
        return [Division(p, chosen), Division(p, ~chosen)]

    for module in ("first", "improve.threads"):
        monkeypatch.setattr(f"solver.temporal.{module}.divisions_of", by_chance)
    monkeypatch.setattr(first, "BEFORE_FITTING", 50)
    monkeypatch.setattr(improvement, "HEAD_START", 0)
    monkeypatch.setattr("solver.temporal.improve.race.turn_work", lambda _: 20_000)
    monkeypatch.setattr("solver.temporal.improve.dividing.WHOLE_WAITS", 0)
    chance, verdicts = np.random.default_rng(0), Counter()
    for seed in range(300):
        p = random_problem_with_choices(seed) if seed % 2 else random_problem(seed, resources=seed % 3)
        least, announced = least_cost(p), []
        pipeline = Pipeline(two_c3opl(p, Budget()), 0, announced.append)
        outcome = pipeline.schtrains(Budget())
        assert outcome.status == ("infeasible" if least is None else "feasible"), seed
        verdicts[outcome.status, outcome.found_by] += 1
        if least is not None:
            pipeline.retime(Budget())
            pipeline.improve(1 + seed % 4 // 2, Budget())
            assert pipeline.best.cost == pipeline.best.bound == least, seed
        for best in announced:
            assert holds(p, best.values[:, None]).all(), seed
            assert best.bound <= least <= best.cost == p.price(best.values), seed
    assert min(verdicts.values()) > 10


def test_lines_that_share_a_hub_cost_little_more_than_apart_and_their_bounds_add_up():
    whole = problem_of(with_hub([day("real-15x32")] * 2))
    search = solved(whole)
    start = Best(search.values(), search.cost, whole.least)
    divided = Divided(Improvement(whole, search, start, lambda _: None, 0, Budget()), divisions_of(whole))
    for _ in range(80):
        divided.turn(1)
    best, gains = divided.whole.best, [part.best.bound - part.problem.least for part in divided.parts]
    assert holds(whole, best.values[:, None]).all()
    assert best.cost - whole.least < 1.05 * (divided.joined - whole.least) < (start.cost - whole.least) / 2
    assert min(gains) > 0
    assert best.bound == whole.least + sum(gains)
