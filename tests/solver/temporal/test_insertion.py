import math
from itertools import combinations
from random import Random

from solver.budget import Budget
from solver.temporal.guide.leading import Leader
from solver.temporal.improve import insertion
from solver.temporal.schtrains import prepared
from tests.support.dispatching import due_at, searched, step
from tests.support.temporal import holds, problem, random_problem_with_choices


def built_up():
    """The first train parks on `p`, or on `q` once the second has left it by `b`. The third needs `p`."""
    parked = [step("a", 10, 1, start_ub=0), step("b", 10, 2, 3), step("p", 5000, 4), step("q", 5000, 4)]
    leaving = [step("q", 20, 1, start_ub=0), step("b", 10, 2), step("c", 10, 3), step("d", 10, 4)]
    passing = [step("f", 10, 1, start_lb=100), step("g", 10, 2), step("p", 10, 3), step("h", 10, 4)]
    compiled, search = searched(due_at((parked, 5020), (leaving, 51), (passing, 140)))
    assert insertion.build_up(Leader(search), None, Budget())
    return compiled.value(search.values())


def test_a_parked_train_leaves_the_only_track_that_suits_a_later_one(monkeypatch):
    assert built_up() == 21
    monkeypatch.setattr(insertion, "JAM", math.inf)
    assert built_up() > 100


def test_those_already_in_change_their_order_for_one_that_finds_no_room_otherwise(monkeypatch):
    """The dearest is put in first and goes first. But the other three fit only if it goes last."""
    gaps = [(i, j, -9, 9) for i, j in combinations(range(1, 5), 2)]
    whole = problem([(0, 90), (1, 21), (2, 21), (3, 21)], gaps=gaps, cost=[9, 1, 1, 1])
    search = prepared(whole, 0, Budget())
    assert insertion.build_up(Leader(search), None, Budget())
    assert whole.price(search.values()) == 9 * 31 + 1 + 11 + 21
    monkeypatch.setattr(insertion, "force_in", lambda *_: False)
    assert not insertion.build_up(Leader(search), None, Budget())


def test_a_build_up_ends_with_a_solution_or_says_that_it_has_none():
    """At seed 1968, forcing meets a choice that an absent group has broken."""
    outcomes = set()
    for seed in range(1900, 2000):
        whole = random_problem_with_choices(seed)
        if (search := prepared(whole, 0, Budget())) and search.engine.variables > 1:
            found = insertion.build_up(Leader(search), Random(seed), Budget())
            assert not found or holds(whole, search.values()[:, None]).all(), seed
            outcomes.add(found)
    assert outcomes == {True, False}
