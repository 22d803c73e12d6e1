from dataclasses import replace

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.filtering import two_c3opl
from solver.temporal.improve import bounding
from solver.temporal.improve.proof import Proof
from solver.temporal.improve.teams import ways_to_team_up
from solver.temporal.schtrains import prepared
from tests.support.temporal import least_cost, problem, random_problem, random_problem_with_choices


def solved_problems():
    """Each with its optimum, and a search that holds its first solution."""
    for seed in range(200):
        p = random_problem_with_choices(seed) if seed % 2 else random_problem(seed, resources=seed % 3)
        if (least := least_cost(p)) is not None:
            search = prepared(p, seed, Budget())
            assert search.first(Budget()) == DONE
            search.adopt(search.values(), Budget())
            yield p.to_search(*two_c3opl(p, Budget()).bounds), least, search


def test_a_rising_cutoff_gives_true_bounds_and_ends_at_the_optimum():
    rises = 0
    for _, least, search in solved_problems():
        proof = Proof(search, 0, Budget())
        while not proof.is_over:
            before = proof.bound
            proof.advance(500)
            assert before <= proof.bound <= least <= search.cost
            rises += before < proof.bound < least
        assert search.cost == least
    assert rises > 10


def test_clusters_give_true_bounds_from_every_start(monkeypatch):
    monkeypatch.setattr(bounding, "HEAD_START", 0)
    monkeypatch.setattr(bounding, "SMALL", 1)
    gains = 0
    for p, least, search in solved_problems():
        family = np.arange(len(p.family)) // 2
        for teams in ways_to_team_up(replace(p, family=family), search.values(), len):
            clusters = bounding.Bounding(p, teams, 0)
            for _ in range(6):
                clusters.step(search.values(), Budget())
                assert clusters.bound <= least
            gains += clusters.bound > p.least
    assert gains > 50


def test_a_team_has_the_bounds_of_its_halves_before_it_is_solved_whole():
    """Eight pairs each lose 10, and the pair after the middle loses 6 more to the pair before it."""
    bounds = [(100 * (k // 2), 1000) for k in range(16)]
    gaps = [(2 * k + 1, 2 * k + 2, -9, 9) for k in range(8)] + [
        (i, j, -999, 92) for i in (7, 8) for j in (9, 10)
    ]
    p = replace(problem(bounds, gaps=gaps, cost=[1] * 16), family=np.arange(16) % 2)
    search = prepared(p, 0, Budget())
    search.first(Budget())
    [team], *_ = ways_to_team_up(p, search.values(), len)
    clusters, gains = bounding.Bounding(p, [team], 0), []
    while clusters.unsolved:
        clusters.step(search.values(), Budget())
        gains.append(clusters.bound - p.least)
    assert gains[:4] == [20, 40, 60, 80]
    assert gains[-1] == 86


def test_families_are_paired_by_what_they_cost_each_other_and_also_by_how_often_they_meet():
    """The first family meets the second twice, for 1 each, and the third once, for 50."""
    bounds = [(0, 900), (500, 900), (0, 900), (500, 900), (0, 900), (700, 900)]
    p = problem(bounds, gaps=[(1, 3, 0, 0), (2, 4, 0, 0), (1, 5, -49, 49)], cost=[1] * 6)
    p, values = replace(p, family=np.arange(6) // 2), np.array([0, 0, 500, 1, 501, 50, 700])
    clusters = bounding.Bounding(p, [], 0)
    by_worth, by_meetings, *_ = ways_to_team_up(
        p, values, lambda team: clusters.worth(team, values, Budget())
    )
    assert (by_worth, by_meetings) == ([[0, 4, 1, 5]], [[0, 2, 1, 3]])


def test_the_deepest_clash_is_settled_first():
    """Twelve pairs can each give way for 1 or 2, and the last pair only for 100. That alone refutes 50."""
    slight = [(2 * k + 1, 2 * k + 2, 0, 1) for k in range(12)]
    p = problem([(0, 50)] * 24 + [(60, 300)] * 2, gaps=[*slight, (25, 26, -99, 99)], cost=[1] * 26)
    search = prepared(p, 0, Budget())
    search.first(Budget())
    search.adopt(search.values(), Budget())
    proof, conflicts = Proof(search, 10**9, Budget()), search.engine.conflicts
    proof.advance(10**9, known=120 + 50)
    assert (proof.bound, search.engine.conflicts - conflicts) == (170, 2)


def test_a_proof_reads_no_weight_for_a_fixed_time():
    """ZERO's group is -1, which in a kernel is whatever lies before the array."""

    def nodes(before):
        counts = []
        for p, _, search in solved_problems():
            search.engine.branching.weight = np.append(before, search.weight)[1:]
            assert Proof(search, 0, Budget()).finish(10**8)
            counts += [search.engine.nodes] * bool((p.gaps.i == 0).any())
        return counts

    assert nodes(0) == nodes(10**9) != []
