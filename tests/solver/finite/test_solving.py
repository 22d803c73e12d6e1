import functools
import operator
import subprocess
import sys
import time

import numpy as np
import pytest

from benchmarks.thesis.problems import figure_4_1
from solver.finite import FILTERS, SEARCHES, InvalidProblem, Problem, narrow, solve
from tests.support.finite import all_different


def after_some_work():
    """A cancel signal that goes by processor time from its first poll, whatever the machine's load."""
    began = functools.cache(time.process_time)
    return lambda: began() + 0.08 < time.process_time()


def two_variables(values=range(4)):
    problem = Problem()
    return problem, problem.variable("x", values), problem.variable("y", values)


def test_the_registry_is_read_without_numpy_or_numba():
    code = "import sys, solver.finite as f; assert f.FILTERS['ac3'].level and 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_names_are_taken_in_either_case_and_a_wrong_one_gets_a_hint():
    assert narrow(figure_4_1(), "AC2001").status == narrow(figure_4_1(), "ac2001/3.1").status == "consistent"
    with pytest.raises(InvalidProblem, match=r"no filter named '2c3opl'\. Did you mean 2-c3opl"):
        narrow(figure_4_1(), "2c3opl")
    with pytest.raises(InvalidProblem, match="no search named 'ac3'"):
        solve(figure_4_1(), "ac3")


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_stops_when_cancelled_or_out_of_time(name):
    problem = all_different(30, 29)
    assert solve(problem, name, time_limit=0.02).status == "unknown"
    cancelled = solve(problem, name, cancelled=after_some_work())
    assert (cancelled.status, cancelled.solution) == ("unknown", None)


@pytest.mark.parametrize("name", [name for name in FILTERS if name != "2-c3bit"])
def test_a_cancelled_filter_has_removed_nothing_that_is_supported(name):
    problem, x, y = two_variables(range(40_000))
    problem.add(x == y)
    found = narrow(problem, name, cancelled=after_some_work())
    assert found.status == "unknown"
    assert found.statistics.checks > 0
    assert [len(values) for values in found.domains.values()] == [40_000] * 2


def test_an_unfinished_count_is_unknown_and_keeps_what_it_found():
    result = solve(all_different(20, 20), count=True, cancelled=after_some_work())
    assert result.status == "unknown"
    assert result.solutions > 0
    assert sorted(result.solution.values()) == list(range(20))


def test_cancelling_reaches_a_slow_predicate():
    problem, x, y = two_variables(range(20_000))
    problem.require(x, y, lambda a, b: a < b)
    assert solve(problem, cancelled=after_some_work()).status == "unknown"


@pytest.mark.parametrize("name", ["ac4", "2-c4", "ac3nh"])
def test_tables_that_would_not_fit_are_refused_beforehand(name):
    problem, x, y = two_variables(range(1_000_000))
    problem.add(x < y, x != y + 3)
    with pytest.raises(InvalidProblem, match=rf"too large for {name}: .* [\d,]+ MiB, and the limit is 2,048"):
        narrow(problem, name)
    assert solve(problem).solution == {"x": 0, "y": 1}


def test_a_relation_that_would_not_fit_is_not_worked_out():
    problem, x, y = two_variables(range(10_000))
    problem.require(x, y, lambda a, b: pytest.fail("It was tabulated."))
    with pytest.raises(InvalidProblem, match="too large for m2c"):
        solve(problem, memory_limit=20 * 2**20)


@pytest.mark.parametrize("name", SEARCHES)
def test_problems_with_nothing_to_search(name):
    assert solve(Problem(), name).solution == {}
    assert solve(two_variables([5])[0], name).solution == {"x": 5, "y": 5}
    assert solve(two_variables([])[0], name).status == "unsat"
    problem, x, _ = two_variables()
    problem.add(x > 7)
    assert solve(problem, name).status == "unsat"


@pytest.mark.parametrize("name", FILTERS)
def test_problems_with_nothing_to_filter(name):
    assert narrow(Problem(), name).status == "consistent"
    assert narrow(two_variables([5, 9])[0], name).domains == {"x": [5, 9], "y": [5, 9]}
    assert narrow(two_variables([])[0], name).status == "inconsistent"


def test_tables_take_none_for_any_value_and_may_name_one_variable_twice():
    problem, x, y = two_variables()
    problem.allow(x, y, [(0, None), (None, 3), (9, 1)])
    assert solve(problem, count=True).solutions == 7
    problem.forbid(x, x, [(0, 0), (1, 2)])
    assert narrow(problem).domains == {"x": [1, 2, 3], "y": [3]}


def test_a_long_disjunction():
    problem, x, y = two_variables(range(3_000))
    problem.add(functools.reduce(operator.or_, (x - y == 2 * k for k in range(1_500))))
    assert solve(problem, count=True).solutions == 1_500 * 1_501


def test_numpy_integers_and_descending_ranges_are_values_too():
    problem, x, y = two_variables(range(9, -1, -3))
    problem.add(np.int64(12) - x == y, ~(-x < -3))
    assert narrow(problem).domains == {"x": [3], "y": [9]}


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda p, x, y: p.add(0 < x < y), r"not a < b < c"),
        (lambda p, x, y: p.add(x + y == p.variable("z", [1])), r"3 variables \(x, y, z\)"),
        (lambda p, x, y: p.add(x < 1.5), "1.5 is not an integer"),
        (lambda p, x, y: p.add(True), "not a formula"),
        (lambda p, x, y: p.add(x < Problem().variable("z", [1])), "'z' is not a variable of this problem"),
        (lambda p, x, y: p.allow(x, y, [(1, 2, 3)]), "pair of values"),
        (lambda p, x, y: p.variable("x", [1]), "two variables named 'x'"),
        (lambda p, x, y: p.variable("z", range(10**12)), "1,000,000,000,000 values is too large"),
        (lambda p, x, y: (p.add(x * 2**40 * 2**40 == y), solve(p)), r"reaches 2\*\*53"),
        (lambda p, x, y: solve(p, time_limit=float("nan")), "time limit"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InvalidProblem, match=message):
        mistake(*two_variables())
