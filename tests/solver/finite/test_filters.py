import itertools
import operator
from functools import cache

import pytest

from benchmarks.thesis.problems import figure_4_1, pigeons, random_problem
from solver.finite import FILTERS, InvalidProblem, Problem, narrow
from tests.support.finite import naive_fixpoint, random_case

GENERAL = [name for name, each in FILTERS.items() if not each.normalized_only]
ARC = [name for name in GENERAL if FILTERS[name].level == "arc consistency"]
TWO = [name for name in GENERAL if name not in ARC]


@cache
def judged_cases(level, normalized):
    # The larger domains run over several words, with rows that straddle them.
    cases = [random_case(seed, normalized) for seed in range(120)]
    cases += [random_case(seed, normalized, variables=4, values=150) for seed in range(8)]
    return [(case, naive_fixpoint(case, level)) for case in cases]


@pytest.mark.parametrize(
    ("name", "normalized"), [*itertools.product(FILTERS, [True]), *itertools.product(GENERAL, [False])]
)
def test_reaches_the_naive_fixpoint_of_its_level(name, normalized):
    statuses = set()
    for number, (case, expected) in enumerate(judged_cases(FILTERS[name].level, normalized)):
        found = narrow(case.problem, name, coh=number % 5 == 0)
        statuses.add(found.status)
        assert found.status == ("consistent" if expected else "inconsistent"), number
        if expected:
            assert found.domains == expected, number
            removed = sum(len(case.domains[x]) - len(left) for x, left in expected.items())
            assert found.statistics.prunings == removed
    assert statuses == {"consistent", "inconsistent"}


@pytest.mark.parametrize("name", ["ac3-op", "ac2001-op"])
def test_skipping_order_constraints_saves_propagations_and_loses_nothing(name):
    saved = 0
    for seed in range(20):
        problem = random_problem(12, 30, 30, 1, seed, comparisons=[operator.lt, operator.le, operator.gt])
        plain, skipping = narrow(problem, "ac3"), narrow(problem, name)
        assert skipping.domains == plain.domains
        saved += plain.statistics.propagations - skipping.statistics.propagations
    assert saved > 0


def test_no_two_filters_do_the_same_work():
    problems = [random_problem(10, 20, 24, c, seed) for c in (1, 3) for seed in range(4)]

    def work(problem, name):
        try:
            counts = narrow(problem, name).statistics
        except InvalidProblem:
            return None
        return counts.checks, counts.propagations

    assert len({tuple(work(problem, name) for problem in problems) for name in FILTERS}) == len(FILTERS)


@pytest.mark.parametrize("name", sorted(set(FILTERS) - set(GENERAL)))
def test_one_for_normalized_problems_refuses_the_others_by_name(name):
    with pytest.raises(InvalidProblem, match=f"{name} is only for normalized problems, and x1 and x2"):
        narrow(figure_4_1(), name)


@pytest.mark.parametrize("name", GENERAL)
def test_only_2_consistency_sees_a_pairs_constraints_together(name):
    problem = Problem()
    x1, x2 = problem.variable("x1", [1, 2, 3]), problem.variable("x2", [1, 2, 3])
    problem.add(x1 <= x2, x1 != x2)
    expected = {"x1": [1, 2], "x2": [2, 3]} if name in TWO else {"x1": [1, 2, 3], "x2": [1, 2, 3]}
    assert narrow(problem, name).domains == expected


@pytest.mark.parametrize(("name", "prunings", "checks"), [("ac3", 0, 29), ("2-c3", 3, 37), ("2-c3op", 3, 24)])
def test_counts_of_figure_4_1(name, prunings, checks):
    counts = narrow(figure_4_1(), name).statistics
    assert (counts.prunings, counts.checks) == (prunings, checks)


@pytest.mark.parametrize(
    ("name", "checks"),
    [
        ("ac3-nn", 3_330),
        ("ac6", 3_330),
        ("ac4", 14_580),
        ("ac4-opnn", 7_290),
        ("ac3nh", 7_290),
        ("2-c3op", 2_061),
        ("2-c3opl", 2_061),
        ("2-c4", 3_321),
        ("2-c6", 2_977),
    ],
)
def test_checks_on_pigeons_10(name, checks):
    assert narrow(pigeons(10, 8), name).statistics.checks == checks


@pytest.mark.parametrize(("name", "checks"), [("ac4", 18), ("ac3", 8), ("ac6", 8), ("ac7", 5)])
def test_checks_on_the_two_country_map(name, checks):
    problem = Problem()
    problem.add(problem.variable("x", range(3)) != problem.variable("y", range(3)))
    assert narrow(problem, name).statistics.checks == checks


@pytest.mark.parametrize("name", GENERAL)
def test_too_few_holes_are_seen_only_by_2_consistency(name):
    found = narrow(pigeons(10, 8), name)
    assert (found.status, found.statistics.prunings > 0) == (
        ("inconsistent", True) if name in TWO else ("consistent", False)
    )


@pytest.mark.parametrize(
    ("name", "count", "last_hole"), [*((name, 50, 55) for name in TWO), ("2-c3opl", 100, 120)]
)
def test_spare_holes_leave_each_pigeon_its_own_run(name, count, last_hole):
    found = narrow(pigeons(count, last_hole), name)
    assert found.statistics.prunings == count * (count - 1)
    assert found.domains["x7"] == list(range(7, 7 + last_hole + 2 - count))


def test_coh_checks_the_tighter_constraint_first():
    problem = Problem()
    x, y = problem.variable("x", range(50)), problem.variable("y", range(50))
    problem.add(x != y + 1, x == y)
    plain, ordered = (narrow(problem, "2-c3", coh=coh).statistics.checks for coh in (False, True))
    assert ordered < 0.6 * plain
