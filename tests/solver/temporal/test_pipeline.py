from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from solver.budget import Budget
from solver.temporal import bls, schtrains
from solver.temporal.arrays import PAUSED
from solver.temporal.filtering import two_c3opl
from solver.temporal.improve import improvement
from solver.temporal.improve.race import RIVALRY, Race, Runner
from solver.temporal.merging import merge_equalities
from solver.temporal.pipeline import Pipeline
from solver.temporal.problem import FAR
from tests.support.temporal import holds, least_cost, problem, random_problem, random_problem_with_choices


def start(p, announced=None):
    return Pipeline(two_c3opl(p, Budget()), 0, (announced if announced is not None else []).append)


def pigeons(count, holes):
    """All different, which no pair can refute."""
    return problem(
        [(1, holes)] * count, gaps=[(*pair, 0, 0) for pair in combinations(range(1, count + 1), 2)]
    )


@pytest.mark.parametrize("restless", [False, True])
def test_schtrains_and_improvement_match_enumeration(restless, monkeypatch):
    if restless:  # So that these small problems meet restarts, forgetting, walks and bounds.
        monkeypatch.setattr(schtrains, "PATIENCE", 1)
        monkeypatch.setattr(schtrains, "CLAUSE_WORDS", 0)
        monkeypatch.setattr("solver.temporal.first.BEFORE_FITTING", 50)
        monkeypatch.setattr(improvement, "HEAD_START", 0)
        monkeypatch.setattr("solver.temporal.improve.race.turn_work", lambda _: 20_000)
    verdicts = Counter()
    for seed in range(300):
        p = random_problem_with_choices(seed) if seed % 5 < 2 else random_problem(seed, resources=seed % 3)
        announced = []
        if seed % 4 == 0:  # Hints that keep no rule must change no verdict.
            p = replace(p, hint=np.random.default_rng(seed).integers(p.lower, p.upper + 1))
        least, pipeline = least_cost(p), start(p, announced)
        outcome = pipeline.schtrains(Budget())
        assert outcome.status == ("infeasible" if least is None else "feasible"), seed
        verdicts[outcome.status, outcome.found_by] += 1
        if least is not None:
            pipeline.retime(Budget())
            pipeline.take_back(Budget())
            pipeline.improve(1 + seed % 2, Budget())
            pipeline.settle(Budget())
            assert pipeline.best.cost == pipeline.best.bound == least, seed
            for best in (*announced, pipeline.best):
                assert holds(p, best.values[:, None]).all(), seed
                assert best.bound <= least <= best.cost == p.price(best.values), seed
    assert len(verdicts) == 3
    assert min(verdicts.values()) > 10


def test_schtrains_proves_what_needs_thousands_of_failures():
    pipeline = start(pigeons(8, 7))
    outcome = pipeline.schtrains(Budget())
    assert (outcome.status, outcome.found_by) == ("infeasible", "search")
    assert pipeline.prover.restarts > len(pipeline.prover.strategies)


def test_schtrains_pauses_after_any_amount_of_work():
    search = schtrains.SchTrains(
        merge_equalities(two_c3opl(pigeons(14, 13), Budget()), Budget()), 0, Budget()
    )
    polls = iter(range(10**9))
    for work in (0.5, 1000.25, 1):
        assert search.advance(Budget(cancelled=lambda: next(polls) > 100), work) == PAUSED


def test_schtrains_jumps_over_decisions_that_play_no_part():
    """Thirty free choices come first by the clock. Going back through them would take 2^30 nodes."""
    free = [(2 * k + 1, 2 * k + 2, -5, 5) for k in range(30)]
    stuck = [(*pair, 0, 0) for pair in combinations(range(61, 64), 2)]
    pipeline = start(problem([(0, 100)] * 60 + [(500, 501)] * 3, gaps=free + stuck))
    outcome = pipeline.schtrains(Budget())
    assert outcome.status == "infeasible"
    assert pipeline.nodes < 200
    assert set(outcome.failures.rows.tolist()) == {30, 31, 32}


def test_leaving_later_removes_a_wait():
    """The second departure is held to 100, so the first is best at 90 and not at its earliest."""
    pipeline = start(problem([(0, 95), (0, 200)], [(1, 2, 10, FAR)], [(0, 2, 0, 99)], cost=[-1, 1]))
    pipeline.schtrains(Budget())
    pipeline.retime(Budget())
    pipeline.settle(Budget())
    assert pipeline.best.values.tolist() == [0, 90, 100]


def test_bls_finds_only_solutions_and_never_refutes_by_search(monkeypatch):
    monkeypatch.setattr(bls, "ATTEMPTS", 20)
    verdicts = Counter()
    for seed in range(300):
        p = random_problem(seed, resources=seed % 3)
        outcome = start(p).bls(Budget())
        verdicts[outcome.status, least_cost(p) is not None] += 1
        if outcome.status == "feasible":
            assert holds(p, outcome.values[:, None]).all(), seed
        assert (outcome.status == "infeasible") == (outcome.found_by == "filter")
    assert verdicts["infeasible", True] == 0
    assert verdicts["unknown", False] > 10
    assert verdicts["feasible", True] > 20 * verdicts["unknown", True]


def test_bls_gives_each_variable_the_first_earlier_one_that_it_is_joined_to_as_father():
    p = problem([(0, 9)] * 5, [(0, 3, 0, 5), (2, 4, 0, 5), (1, 3, 0, 5), (4, 1, 0, 5), (2, 3, 0, 5)])
    order, father = bls.father_order(p, list(range(5)))
    assert order == [2, 4, 1, 3, 5]
    assert {order[child]: order[parent] for child, parent in father.items()} == {4: 2, 3: 1, 1: 4}


@pytest.mark.parametrize("search", [Pipeline.schtrains, Pipeline.bls])
def test_a_search_that_is_cancelled_says_unknown_and_where_it_failed(search):
    polls = iter(range(10**9))
    outcome = search(start(pigeons(14, 13)), Budget(cancelled=lambda: next(polls) > 12))
    assert outcome.status == "unknown"
    assert len(outcome.failures.rows) > 0


@pytest.mark.parametrize("cost", [-400, -200, 0, 400])
def test_the_champion_has_a_share_of_the_work_whatever_the_sign_of_its_cost(cost):
    p = problem([(0, 9)])
    race = Race(p, merge_equalities(two_c3opl(p, Budget()), Budget()), 0, print, Budget())
    assert 0 < race._rivalry(Runner(race.driver.solution(), cost, pace=0.5, least=cost)) < RIVALRY
