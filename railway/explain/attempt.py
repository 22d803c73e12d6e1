"""One try at a first timetable, with some requirements dropped, and what stood in its way."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal

from railway.compiler import compile_plan
from railway.compiler.blame import blame
from railway.compiler.solution import Reader
from railway.model.plan import Plan
from railway.model.requirements import Blame, Requirement
from railway.model.trains import Path
from solver.budget import Budget, Spent
from solver.temporal.filtering import two_c3opl
from solver.temporal.outcome import Outcome
from solver.temporal.pipeline import Pipeline
from solver.temporal.problem import Problem


@dataclass(frozen=True)
class Attempt:
    """`blame` is a hint, most failures first. It is no proof that those requirements suffice."""

    status: Literal["feasible", "infeasible", "unknown"]
    found_by: Literal["filter", "search"] = "search"
    paths: list[Path] = field(default_factory=list)
    blame: list[Blame] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # The train sets without which it came nearest.


def attempt(plan: Plan, budget: Budget, dropped: Collection[Requirement] = ()) -> Attempt:
    try:
        reader, problem = compile_plan(plan, budget, dropped)
        outcome = Pipeline(two_c3opl(problem, budget), plan.request.options.seed).schtrains(budget)
    except Spent:
        return Attempt("unknown")
    return interpret(reader, problem, outcome)


def interpret(reader: Reader, problem: Problem, outcome: Outcome) -> Attempt:
    if outcome.status == "feasible":
        return Attempt("feasible", paths=reader.paths(outcome.values))
    left_out = [reader.plan.services[problem.family[train]].train_set.id for train in outcome.left_out]
    return Attempt(outcome.status, outcome.found_by, [], blame(reader, problem, outcome.failures), left_out)
