import itertools
import random
from functools import cache

import pytest

from benchmarks.thesis.problems import pigeons
from solver.finite import FILTERS, SEARCHES, InvalidProblem, Problem, solve
from tests.support.finite import all_different, brute_force, meets, queens, random_case

COMPLETE = [name for name, search in SEARCHES.items() if search.complete]
GENERAL = [name for name, each in FILTERS.items() if not each.normalized_only]


@cache
def judged_cases():
    return [(case, brute_force(case)) for case in map(random_case, range(120))]


@pytest.mark.parametrize("name", COMPLETE)
def test_matches_brute_force(name):
    filters = itertools.cycle([None, None, None, *GENERAL])
    for number, (case, solutions) in enumerate(judged_cases()):
        options = {"filter": next(filters), "coh": number % 3 == 0}
        counted, first = (
            solve(case.problem, name, count=True, **options),
            solve(case.problem, name, **options),
        )
        assert counted.solutions == len(solutions), number
        for result in (counted, first):
            assert result.status == ("sat" if solutions else "unsat")
            assert result.solution in (solutions or [None])


def test_searches_agree_on_domains_of_several_words():
    for seed in range(30):
        case = random_case(seed, variables=4, values=140)
        first, other = solve(case.problem), solve(case.problem, "rfla")
        assert first.status == other.status
        assert first.status == "unsat" or meets(case, first.solution)
    problem = Problem()
    x, y, z = (problem.variable(name, range(200)) for name in "xyz")
    problem.add(x < y, y < z, x != z - 2)
    assert {solve(problem, name, count=True).solutions for name in COMPLETE} == {200 * 199 * 198 // 6 - 198}


def test_looking_further_ahead_tries_fewer_values():
    results = [solve(queens(8), name, count=True) for name in ("bt", "fc", "rfla", "m2c")]
    assert [result.solutions for result in results] == [92] * 4
    nodes = [result.statistics.nodes for result in results]
    assert nodes == sorted(set(nodes), reverse=True)


def test_restarts_lose_no_solution():
    """Counting never restarts, so it can judge the search that does."""
    restarted = []
    for seed in range(40):
        draw, problem = random.Random(seed), Problem()
        variables = [problem.variable(f"x{k}", range(8)) for k in range(24)]
        banned = {
            pair: draw.sample(list(itertools.product(range(8), repeat=2)), 11)
            for pair in draw.sample(list(itertools.combinations(range(24), 2)), 250)
        }
        for (i, j), pairs in banned.items():
            problem.forbid(variables[i], variables[j], pairs)
        first = solve(problem)
        assert first.status == solve(problem, count=True).status
        if first.solution:
            values = list(first.solution.values())
            assert not any((values[i], values[j]) in pairs for (i, j), pairs in banned.items())
        if first.statistics.nodes > 150:
            restarted.append(first.status)
    assert min(restarted.count("sat"), restarted.count("unsat")) >= 5


def test_restarts_still_finish_a_proof():
    assert solve(all_different(9, 8)).status == "unsat"


def test_counts_past_64_bits():
    problem = Problem()
    for k in range(20):
        problem.variable(f"x{k}", range(10))
    assert solve(problem, count=True).solutions == 10**20


def test_bls_is_never_wrong_and_seldom_gives_up():
    found = solvable = 0
    for case, solutions in judged_cases():
        result = solve(case.problem, "bls")
        assert result.status in (("sat", "unknown") if solutions else ("unsat", "unknown"))
        assert result.solution is None or result.solution in solutions
        solvable += bool(solutions)
        found += result.status == "sat"
    assert found > 0.8 * solvable


def test_bls_does_not_call_giving_up_a_proof():
    assert solve(all_different(4, 3), "bls").status == "unknown"
    assert solve(pigeons(4, 2), "bls").status == "unsat"


def test_bls_takes_its_first_values_from_last():
    problem = Problem()
    x, y, z = (problem.variable(name, range(100)) for name in "xyz")
    problem.add(x + y == 90, y == z)
    assert solve(problem, "bls").search.nodes == 3
    assert solve(problem, "bt", filter="2-c3opl").search.nodes == 183


def test_bls_refuses_to_count():
    with pytest.raises(InvalidProblem, match="bls can miss solutions"):
        solve(queens(4), "bls", count=True)
