"""From a plan to a binary CSP: a variable for each departure from a station, and a function a rule."""

from collections.abc import Collection

from railway.compiler import journeys, separation
from railway.compiler.capacity import stays
from railway.compiler.model import Model
from railway.compiler.schedule import Schedule
from railway.plan import Plan
from railway.requirements import Requirement
from solver.budget import Budget
from solver.temporal.problem import Problem

RULES = (
    journeys.running_time_and_stop,
    journeys.max_wait,
    journeys.max_total_wait,
    journeys.departure,
    journeys.frequency,
    journeys.not_before,
    journeys.arrive_by,
    journeys.horizon,
    journeys.link,
    separation.crossing,
    separation.reception,
    separation.headway,
    separation.closure,
)


def compile_plan(plan: Plan, budget: Budget, dropped: Collection[Requirement] = ()) -> tuple[Model, Problem]:
    model = Model(Schedule(plan, dropped), dropped, budget)
    for rule in RULES:
        budget.check()
        rule(model)
    return model, model.problem(stays(model))
