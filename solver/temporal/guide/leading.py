"""Giving a reopened search a guide. It only orders the branches, so a wrong path loses nothing but time."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.budget import Budget
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.reopening import doubt_free, shift
from solver.temporal.guide.building import build_paths
from solver.temporal.guide.paths import find_paths
from solver.temporal.guide.state import Paths
from solver.temporal.problem import FAR, Bools, Ints
from solver.temporal.routing.router import Router

# In paces.
CELL, LEEWAY = 1 / 16, 0.1
REACH = 10  # How much sooner or later than now a group may start.
LATENESS = 14  # How much it may lose on the way, unless it loses more now.
CROWD_DEPTH = 0.4  # A path through a full place is as hard to follow as one that runs so far into another.

FIRM = 10  # Among firmer obstacles it may lose more, as it has to go round them.
DETOUR, AIMED_DETOUR = 2, 4  # So many times as much. In an aimed problem, pushing another is dearer.
CROWDING = 200  # Of the group's own weight.
SWAPPING = (0.02, 0.1, 0.3)  # Of that.
WORTH_RUNNING = 0.5  # Of what giving a group up costs: the most that its path counts for.


class Leader:
    def __init__(self, driver: Driver) -> None:
        problem = driver.problem
        self.driver, self.problem, self.s = driver, problem, driver.engine
        self.first: list[int] = problem.first_of_groups().tolist()
        self.times: list[int] = problem.by_group(problem.is_time).tolist()
        self.has_routes = problem.has_routes

    @cached_property
    def router(self) -> Router:
        return Router(self.driver)

    @cached_property
    def paths(self) -> Paths:
        p, pace = build_paths(self.problem, self.s), self.problem.pace
        p.scope.finest, p.scope.reach, p.scope.sooner = max(1, int(CELL * pace)), FAR, REACH * pace
        p.prices.spread, p.prices.crowding, p.queue = 1, CROWDING, [0]
        p.prices.crowd_depth = int(CROWD_DEPTH * pace)
        return p

    def lead(self, groups: Sequence[int], firmness: float, budget: Budget, among: Ints | None = None) -> int:
        """Find paths for some free groups in turn, each among the others and those before it.

        The others are at their present times, unless `among` has others. Returns how deep the paths run.
        """
        s = self.s
        s.guide.is_on, s.guide.leeway = True, int(LEEWAY * self.problem.pace)
        s.guide.time[:] = s.time if among is None else among
        if self.has_routes:
            depth = self.router.route_in_turn(groups, firmness, budget)
            s.guide.leeway = min(FAR - 1, s.guide.leeway + depth)  # Its order at each clash is meant.
        else:
            depth = self._lead_along_paths(groups, firmness, budget)
        doubt_free(s)
        return depth

    def _lead_along_paths(self, groups: Sequence[int], firmness: float, budget: Budget) -> int:
        s, first = self.s, self.first
        self._prepare(firmness, SWAPPING[s.branching.random % len(SWAPPING)])
        for group in groups:
            self._absent(group)[:] = True
        for group in groups:
            self._absent(group)[:] = False
            if self.times[group] and not budget.spent():
                self._find(group)
                shift(s, first[group], int(s.guide.time[first[group]] - s.time[first[group]]))
        return sum(int(self.paths.depth[group]) for group in groups)

    def price(self, groups: Sequence[int], firmness: float, budget: Budget) -> float:
        """Roughly what it would cost to bring absent groups into the kept solution, one after another."""
        s, price, absent, most = self.s, 0.0, self.s.part.absent.copy(), self._greatest_prices()
        s.guide.time[:] = s.part.time * ~self.problem.is_switch
        self._prepare(firmness, SWAPPING[1])
        for group in (group for group in groups if self.times[group]):
            budget.check()
            self._absent(group)[:] = False
            self._find(group)
            price += min(most[group], self.paths.price)
            if self.paths.price > most[group]:
                self._absent(group)[:] = self.paths.places.are_stale = True
        s.part.absent[:] = absent
        return price

    def _greatest_prices(self) -> list[float]:
        """By group. One whose path is dearer, or that has none, is expected to stay out."""
        problem = self.problem
        giving_up = WORTH_RUNNING * problem.by_group(problem.cost * problem.is_switch)
        most: list[float] = np.where(
            giving_up, giving_up, CROWDING * problem.pace * self.s.branching.weight
        ).tolist()
        return most

    def _absent(self, group: int) -> Bools:
        return self.s.part.absent[self.first[group] : self.first[group + 1]]

    def _prepare(self, firmness: float, swapping: float) -> None:
        p = self.paths
        p.places.are_stale = True
        p.prices.firmness, p.prices.swapping = firmness, swapping * CROWDING
        p.prices.weight = self.s.branching.weight
        detour = AIMED_DETOUR if self.problem.is_aimed else DETOUR
        p.scope.allowance = LATENESS * self.problem.pace * (detour if firmness > FIRM else 1)

    def _find(self, group: int) -> None:
        s, p = self.s, self.paths
        times = slice(self.first[group], self.first[group] + self.times[group])
        s.guide.time[times], p.queue[0], p.queued, s.pause_at = s.part.time[times], group, 1, s.work + FAR
        find_paths(s, p)
