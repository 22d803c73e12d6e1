"""CP-SAT as a judge of requests."""

from typing import NamedTuple

from ortools.sat.python import cp_model

from benchmarks.cpsat_model import TimetableModel
from railway.check import Timed

_STATUS = {cp_model.OPTIMAL: "optimal", cp_model.FEASIBLE: "feasible", cp_model.INFEASIBLE: "infeasible"}


class Solution(NamedTuple):
    trains: list[Timed]
    dropped_sets: list[str]
    objective: int


def solve_with_cpsat(request, dropped=(), optimise=True, effort=30):
    """`(status, objective)` without the `dropped` requirements. Without `optimise` there is no objective."""
    status, solver = _solve(TimetableModel(request, dropped), optimise, effort)
    if status not in ("optimal", "feasible"):
        return status, None
    return (status, round(solver.objective_value)) if optimise else ("feasible", None)


def cpsat_solution(request, dropped=()):
    """The first timetable that it finds, or None if there is none."""
    built = TimetableModel(request, dropped)
    status, solver = _solve(built, optimise=False)
    assert status != "unknown"
    if status == "infeasible":
        return None
    trains = [Timed(*train) for train in built.trains(solver)]
    return Solution(trains, built.dropped_sets(solver), solver.value(built.cost))


def _solve(built, optimise=True, effort=30):
    if not optimise:
        built.model.clear_objective()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # One worker needs the full linear relaxation to prove an optimum, but it slows a plain search.
    solver.parameters.linearization_level = 2 if optimise else 0
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.max_deterministic_time = effort  # Not the clock, so that load cannot change an answer.
    status = solver.solve(built.model)
    assert status != cp_model.MODEL_INVALID, built.model.validate()
    return _STATUS.get(status, "unknown"), solver
