"""First solutions of tight problems, by way of a relaxation."""

from itertools import islice

import numpy as np
import pytest

from solver.budget import Budget
from solver.temporal.filtering import two_c3opl
from solver.temporal.improve import fitting
from solver.temporal.improve.fitting import Fitting
from solver.temporal.improve.insertion import build_up
from solver.temporal.pipeline import Pipeline
from solver.temporal.relaxing import with_switches
from solver.temporal.schtrains import prepared
from tests.support.searches import compiled
from tests.support.temporal import holds, least_cost, problem, random_problem, random_problem_with_choices


def assignments(p):
    return np.indices(p.upper - p.lower + 1).reshape(len(p.lower), -1) + p.lower[:, None]


def optimum(p):
    pipeline = Pipeline(two_c3opl(p, Budget()), 0)
    if pipeline.schtrains(Budget()).status == "infeasible":
        return None
    pipeline.retime(Budget())
    pipeline.improve(1, Budget())
    return pipeline.best.cost


@pytest.fixture
def first_try_fails(monkeypatch):
    def all_but_the_first(leader, chance, budget):
        return chance is not None and build_up(leader, chance, budget)

    monkeypatch.setattr(fitting, "build_up", all_but_the_first)


def fitted(p, most_steps):
    """The solution or None, and what made it."""
    maker = Fitting(p, prepared(p, 0, Budget()).merged, 0, Budget())
    solutions = (values for _, values in islice(maker.steps(), most_steps) if values is not None)
    return next(solutions, None), maker


@pytest.mark.parametrize("seed", range(40))
def test_a_relaxation_has_the_same_solutions_until_a_switch_is_raised(seed):
    p = random_problem_with_choices(seed) if seed % 2 else random_problem(seed, resources=seed % 3)
    relaxed, number = with_switches(p, np.array([0, 4, 0, 2, 0]))
    x = assignments(relaxed)
    lowered = x[:, (np.delete(x, number, axis=0) == 0).all(axis=0)]
    assert (holds(relaxed, lowered) == holds(p, lowered[number])).all()
    assert (relaxed.cost @ lowered == p.cost @ lowered[number]).all()
    assert optimum(relaxed) == least_cost(relaxed)


def test_a_raised_switch_lifts_a_groups_rules_with_others_but_not_its_own():
    p = problem(
        [(0, 3)] * 3,
        spans=[(1, 2, -2, 2)],
        gaps=[(1, 2, 0, 0), (0, 2, 1, 1), (1, 3, 1, 1)],
        stays=[(0, v, 0, v, 1) for v in (2, 3)],
        capacity=[1],
    )
    relaxed, number = with_switches(p, np.array([0, 7, 0]))
    assert (number.tolist(), relaxed.cost.tolist()) == ([0, 1, 2, 4], [0, 0, 0, 7, 0])
    x = assignments(relaxed)
    _, one, two, _, three = x = x[:, x[3] == 1]
    assert (holds(relaxed, x) == (abs(one - two) <= 2) & (two != 1) & (three - one != 1)).all()


@pytest.mark.usefixtures("first_try_fails")
def test_what_the_relaxation_gives_is_a_solution_and_only_where_there_is_one(monkeypatch):
    monkeypatch.setattr("solver.temporal.improve.race.turn_work", lambda _: 20_000)
    found = left_out = 0
    for seed in range(150):
        p = random_problem_with_choices(seed) if seed % 2 else random_problem(seed, resources=seed % 3)
        if prepared(p, 0, Budget()):
            values, maker = fitted(p, 8)
            assert values is None or holds(p, values[:, None]).all(), seed
            found, left_out = found + (values is not None), left_out + bool(maker.left_out)
    assert found > 30
    assert left_out > 3


def test_a_day_that_cannot_be_built_up_is_fitted():
    def compulsory(item):
        return {key: value for key, value in item.items() if key != "drop_cost" or item["id"] == "F2"}

    day = compiled(
        "real/spare-15x56.json", lambda item: item["id"] not in ("F5", "F6", "F15", "F24"), compulsory
    )
    values, maker = fitted(day, 400)
    assert maker.relaxed.problem.is_switch.sum() == 28
    assert holds(day, values[:, None]).all()
    assert maker.left_out == []


@pytest.mark.usefixtures("first_try_fails")
def test_a_problem_too_large_to_relax_is_built_up_again(monkeypatch):
    monkeypatch.setattr(fitting, "MOST_SIZE", 0)
    monkeypatch.setattr(fitting, "with_switches", None)
    day = compiled("day-15x32.json")
    assert holds(day, fitted(day, 5)[0][:, None]).all()


def test_regular_sets_that_do_not_fit_one_at_a_time_start_from_a_pattern(monkeypatch):
    monkeypatch.setattr(fitting, "build_up", lambda *_: False)
    day = compiled("day-15x32.json")
    assert holds(day, fitted(day, 5)[0][:, None]).all()
