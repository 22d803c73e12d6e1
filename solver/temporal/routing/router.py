"""Routes for the guide, one group at a time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.budget import Budget
from solver.temporal.engine.driver import Driver
from solver.temporal.problem import FAR, Ints
from solver.temporal.routing.building import build_routing
from solver.temporal.routing.labels import find_route, take_route

LATENESS, MEMORY = 14, 3  # In paces.
SPREAD = 0.5  # Of the logarithm of each other group's firmness.
CALL_WORK = 5_000  # What Python spends on one route, in the kernels' units.


class Router:
    def __init__(self, driver: Driver) -> None:
        problem, self.s = driver.problem, driver.engine
        self.routing = build_routing(problem, self.s)
        self.routing.lateness, self.routing.memory = LATENESS * problem.pace, MEMORY * problem.pace
        first = problem.first_of_groups().tolist()
        self.variables = list(map(slice, first, first[1:]))  # By group.
        self.costly = np.flatnonzero((problem.cost > 0) & ~problem.is_time & ~problem.is_switch)
        self.chance = np.random.default_rng(self.s.branching.random)

    def route_in_turn(self, groups: Sequence[int], firmness: float, budget: Budget) -> int:
        """Each among the others and those before it. Returns the longest that any holds another up."""
        part, deepest = self.s.part, 0
        for group in groups:
            part.absent[self.variables[group]] = part.free[self.variables[group]]
        for group in groups:
            spread = self.chance.lognormal(0, SPREAD, len(self.variables))
            deepest = max(deepest, int(self.route(group, firmness * spread, budget).max()))
        self.take(groups)
        return deepest

    def route(self, group: int, firmness: NDArray[Any], budget: Budget) -> Ints:
        """By group: how firmly it stands in the way, for its weight, and how long the new route holds it up.

        One that finds no route holds itself up for ever.
        """
        s, r, weight = self.s, self.routing, self.s.branching.weight
        s.part.absent[self.variables[group]], s.work = False, s.work + CALL_WORK
        r.firmness[:], r.held[:] = firmness * weight / weight[group], 0
        if budget.spent() or not find_route(s, r, group):
            r.held[group] = FAR
        return r.held

    def take(self, groups: Sequence[int]) -> None:
        """Set a reopened search on these groups' routes. The guide pays whatever its times cost."""
        self.s.guide.time[self.costly] = self.s.upper[self.costly]
        for group in groups:
            take_route(self.s, self.routing, group)
