import math

from railway.dispatch.compiler import Compiled
from railway.dispatch.instance import read_instance
from solver.budget import Budget
from solver.temporal.filtering import two_c3opl
from solver.temporal.guide.leading import Leader
from solver.temporal.improve import insertion
from solver.temporal.schtrains import prepared


def step(resource, seconds, *successors, **bounds):
    use = [{"resource": resource}]
    return {"min_duration": seconds, "resources": use, "successors": list(successors), **bounds}


def parked_and_passing():
    """The first train parks on `p`, or on `q` once the second has left it by `b`. The third needs `p`."""
    parked = [step("a", 10, 1, start_ub=0), step("b", 10, 2, 3), step("p", 5000, 4), step("q", 5000, 4)]
    leaving = [step("q", 20, 1, start_ub=0), step("b", 10, 2), step("c", 10, 3), step("d", 10, 4)]
    passing = [step("f", 10, 1, start_lb=100), step("g", 10, 2), step("p", 10, 3), step("h", 10, 4)]
    return {
        "trains": [[*train, {"successors": []}] for train in (parked, leaving, passing)],
        "objective": [
            {"type": "op_delay", "train": train, "operation": 4, "threshold": due, "coeff": 1}
            for train, due in enumerate((5020, 50, 140))
        ],
    }


def built_up():
    compiled = Compiled(read_instance(parked_and_passing()))
    filtered = two_c3opl(compiled.problem, Budget())
    search = prepared(filtered.problem.to_search(*filtered.bounds), 0, Budget())
    assert insertion.build_up(Leader(search), None, Budget())
    return compiled.value(search.values())


def test_a_parked_train_leaves_the_only_track_that_suits_a_later_one(monkeypatch):
    assert built_up() == 20
    monkeypatch.setattr(insertion, "JAM", math.inf)
    assert built_up() > 100
