"""Guides for groups that have a choice of route."""

from collections.abc import Sequence

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import NONE, by_key, flags, nones, zeros
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.state import Engine
from solver.temporal.guide.routing import Routing, find_route
from solver.temporal.problem import FAR, Ints, Problem, Routes

# In paces.
LATENESS = 14  # How much later than now a group may run.
MEMORY = 3
SPREAD = 0.5


class Router:
    def __init__(self, driver: Driver) -> None:
        self.problem, self.s = driver.problem, driver.engine
        self.r = _build_routing(self.problem, self.s)
        self.first: list[int] = self.problem.first_of_groups().tolist()
        self.costly = np.flatnonzero(~self.problem.is_time & ~self.problem.is_switch & (self.problem.cost > 0))
        self.random = np.random.default_rng(self.s.branching.random)

    def route(self, groups: Sequence[int], firmness: float, budget: Budget) -> int:
        s, r, weight = self.s, self.r, self.s.branching.weight
        s.guide.time[self.costly] = s.upper[self.costly]
        spans = [slice(self.first[group], self.first[group + 1]) for group in groups]
        for span in spans:
            s.part.absent[span] = True
        deepest = 0
        for group, span in zip(groups, spans, strict=True):
            s.part.absent[span] = False
            late = int(((s.part.time[span] - s.lower[span]) * self.problem.is_time[span]).max())
            r.allowance = min(FAR, late + LATENESS * self.problem.pace)
            r.firmness[:] = firmness / weight[group] * weight * self.random.lognormal(0, SPREAD, len(weight))
            depth = find_route(s, r, group)
            deepest = max(deepest, FAR if depth == NONE else depth)
        return deepest


def _build_routing(problem: Problem, s: Engine) -> Routing:
    routes, groups = problem.routes, len(problem.family)
    r = Routing(firmness=zeros(groups), slot_of=nones(groups), memory=MEMORY * problem.pace)
    a = r.activities
    for name in ("start", "least", "earliest", "latest", "setting", "value", "onward", "onward_end", "is_instant"):
        setattr(a, name, getattr(routes, name))
    a.first = problem.group[routes.start].searchsorted(np.arange(groups + 1))
    activity, row = _holds(routes)
    a.first_held, order = by_key(activity, np.arange(len(row)), len(routes.start))
    activity, row = activity[order], row[order]
    a.stay, a.release = s.stays.row.argsort()[row], problem.stays.end[row] * (routes.left_after[row] == activity)
    rivals = (s.stays.rivals_end - s.stays.rivals_start)[a.stay]
    r.comes, r.goes, r.holder = (zeros(int(rivals.max(initial=0))) for _ in range(3))
    room = int((np.diff(np.append(0, rivals.cumsum())[a.first_held[a.first]]) + np.diff(a.first)).max())
    r.slots.first, r.slots.was_ahead = zeros(len(routes.start) + 1), flags(room)
    for name in ("rival", "limit", "clear", "time", "price", "before", "activity", "via", "held_up", "depth"):
        setattr(r.slots, name, zeros(room))
    return r


def _holds(routes: Routes) -> tuple[Ints, Ints]:
    """Each activity beside each stay that it is part of."""
    found = [(routes.taken_at, np.arange(len(routes.taken_at)))]
    while (goes_on := found[-1][0] != routes.left_after[found[-1][1]]).any():
        found.append((routes.onward[found[-1][0][goes_on]], found[-1][1][goes_on]))
    activity, stay = map(np.concatenate, zip(*found, strict=True))
    return activity, stay
