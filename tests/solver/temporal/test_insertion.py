import math

from solver.budget import Budget
from solver.temporal.guide.leading import Leader
from solver.temporal.improve import insertion
from tests.support.dispatching import due_at, searched, step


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
