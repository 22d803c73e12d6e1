from dataclasses import replace

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE, NONE
from solver.temporal.filtering import two_c3opl
from solver.temporal.improve import bounding
from solver.temporal.improve.proof import Proof
from solver.temporal.improve.teams import Team, Teaming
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


def teams_of(p, values):
    return Teaming(p, values, 0, Budget()).ways(True)


def groups_in(way):
    return [team.groups.tolist() for team in way]


def bounds_by_step(p, teams, values, steps):
    clusters, bounds = bounding.Bounding(p, teams, 0), []
    for _ in range(steps):
        clusters.step(values, Budget())
        bounds.append(clusters.bound)
    return bounds


def test_clusters_give_true_bounds_from_every_start(monkeypatch):
    monkeypatch.setattr(bounding, "HEAD_START", 0)
    monkeypatch.setattr(bounding, "SMALL", 1)
    gains = 0
    for p, least, search in solved_problems():
        for teams in teams_of(replace(p, family=np.arange(len(p.family)) // 2), search.values()):
            bound = max(bounds_by_step(p, teams, search.values(), 6))
            assert bound <= least
            gains += bound > p.least
    assert gains > 50


def test_a_group_in_two_teams_is_paid_for_once(monkeypatch):
    monkeypatch.setattr(bounding, "SMALL", 1)
    optimal = 0
    for p, least, search in solved_problems():
        count = len(p.family)
        p, guest = replace(p, family=np.arange(count)), count // 2
        early, late = np.arange(guest + 1), np.arange(guest, count)
        teams = [Team(early, early, early, guest), Team(late, late, late)]
        bound = max(bounds_by_step(p, teams, search.values(), 25))
        assert bound <= least
        optimal += p.least < bound == least
    assert optimal > 30


def test_a_team_has_the_bounds_of_its_halves_before_it_is_solved_whole():
    """Eight pairs each lose 10, and the pair after the middle loses 6 more to the pair before it."""
    bounds = [(100 * (k // 2), 1000) for k in range(16)]
    gaps = [(2 * k + 1, 2 * k + 2, -9, 9) for k in range(8)] + [
        (i, j, -999, 92) for i in (7, 8) for j in (9, 10)
    ]
    p = replace(problem(bounds, gaps=gaps, cost=[1] * 16), family=np.arange(16) % 2)
    search = prepared(p, 0, Budget())
    search.first(Budget())
    bounds = bounds_by_step(p, teams_of(p, search.values())[0], search.values(), 12)
    assert sorted({bound - p.least for bound in bounds}) == [20, 40, 60, 80, 86]


def test_families_are_paired_by_what_they_cost_each_other_and_also_by_how_often_they_meet():
    """The first family meets the second twice, for 1 each, and the third once, for 50."""
    bounds = [(0, 900), (500, 900), (0, 900), (500, 900), (0, 900), (700, 900)]
    p = problem(bounds, gaps=[(1, 3, 0, 0), (2, 4, 0, 0), (1, 5, -49, 49)], cost=[1] * 6)
    p, values = replace(p, family=np.arange(6) // 2), np.array([0, 0, 500, 1, 501, 50, 700])
    by_worth, by_meetings, *_ = Teaming(p, values, 0, Budget()).ways(False)
    assert (groups_in(by_worth), groups_in(by_meetings)) == ([[0, 4, 1, 5]], [[0, 2, 1, 3]])


def test_a_family_that_two_others_wait_for_counts_in_both_of_their_teams():
    """Each hour, 0 and 1 lose 30 to each other and then 40 to the heavy 2, to which 3 loses 20."""
    starts = [start + hour for start in (0, 0, 30, 30) for hour in (0, 1000)]
    rules = ((0, 1, 29, 29), (2, 0, 10, 39), (2, 1, 10, 39), (2, 3, 99, 19))
    gaps = [(2 * a + k, 2 * b + k, -before, after) for a, b, before, after in rules for k in (1, 2)]
    p = problem([(start, start + 400) for start in starts], gaps=gaps, cost=[1] * 4 + [10] * 2 + [1] * 2)
    p = replace(p, family=np.arange(8) // 2)
    values = np.array([0, 100, 1100, 70, 1070, 30, 1030, 50, 1050])
    with_guest, without = (Teaming(p, values, 0, Budget()).ways(share)[0] for share in (True, False))
    assert [team.guest for team in with_guest] == [2, NONE]
    assert bounds_by_step(p, with_guest, values, 2)[-1] == p.least + 2 * (70 + 20)
    assert bounds_by_step(p, without, values, 2)[-1] == p.least + 2 * (30 + 20)


def test_a_pair_that_runs_only_in_the_peak_takes_no_guest_that_runs_all_day():
    starts = [10 * k for k in range(8)] * 2 + [1000 * k for k in range(6)]
    gaps = [(k, k + 8, -4, 4) for k in range(1, 9)] + [(1, 17, 0, 0)]
    p = problem([(start, start + 400) for start in starts], gaps=gaps, cost=[1] * 22)
    p = replace(p, family=np.arange(22) // 8)
    [team] = teams_of(p, p.lower + np.array([0] * 9 + [5] * 8 + [1] + [0] * 5))[0]
    assert (team.guest, set(team.family)) == (NONE, {0, 1})


def test_a_team_is_cut_between_meetings_and_not_between_starts():
    """The first family runs for 250, and only at its end meets the one of the second that starts then."""
    starts = [(100 * k + lag, 100 * k + lag + 50) for k in range(4) for lag in (0, 250)]
    starts += [(100 * k + 50, 100 * k + 100) for k in range(4)]
    spans = [(2 * k + 1, 2 * k + 2, 250, 250) for k in range(4)]
    p = problem(starts, spans=spans, gaps=[(2, 11, -9, 9), (4, 12, -9, 9)])
    group = np.array([-1, 0, 0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7])
    p = replace(p, group=group, family=np.arange(8) // 4, floor=np.zeros(8, np.int64))
    values = p.lower + 10 * (group >= 4)
    [team] = teams_of(p, values)[0]
    assert groups_in(team.halves()) == [[4, 5], [0, 6, 1, 7, 2, 3]]


def test_groups_in_no_team_are_joined_while_a_team_is_still_unsolved(monkeypatch):
    monkeypatch.setattr(bounding, "GROWTH", 10**9)
    monkeypatch.setattr(bounding, "JOINING_SHARE", 0.9)
    p = problem([(0, 99)] * 2 + [(100 * k, 9999) for k in range(2, 34)], gaps=[(1, 2, -6, 6)], cost=[1] * 34)
    values, team = p.lower + 7 * (np.arange(35) == 2), np.arange(2, 34)
    clusters = bounding.Bounding(p, [Team(team, team * 0, team)], 0)
    while clusters.bound == p.least:
        assert clusters.unsolved
        clusters.step(values, Budget())
    assert clusters.bound == p.least + 7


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
