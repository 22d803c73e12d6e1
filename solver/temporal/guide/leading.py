"""Giving a reopened search a guide. It only orders the branches, so a wrong path loses nothing but time."""

from collections.abc import Sequence
from functools import cached_property

from solver.budget import Budget
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.reopening import doubt_free, shift
from solver.temporal.guide.building import build_paths
from solver.temporal.guide.paths import find_paths
from solver.temporal.guide.state import Paths
from solver.temporal.problem import FAR

# In paces.
CELL, LEEWAY = 1 / 16, 0.1
REACH = 10  # How much sooner or later than now a group may start.
LATENESS = 14  # How much it may lose on the way, unless it loses more now.

FIRM = 10  # Among firmer obstacles it may lose twice as much, as it has to go round them.
CROWDING = 200  # Of the group's own weight.
SWAPPING = (0.02, 0.1, 0.3)  # Of that.


class Leader:
    def __init__(self, driver: Driver) -> None:
        problem = driver.problem
        self.driver, self.problem, self.s = driver, problem, driver.engine
        self.first: list[int] = problem.first_of_groups().tolist()
        self.times: list[int] = problem.by_group(problem.is_time).tolist()
        # A path knows the cost of its times alone.
        self.can_lead = not problem.cost[~problem.is_time & ~problem.is_switch].any()

    @cached_property
    def paths(self) -> Paths:
        p, pace = build_paths(self.problem, self.s), self.problem.pace
        p.scope.finest, p.scope.reach, p.scope.sooner = max(1, int(CELL * pace)), FAR, REACH * pace
        p.prices.spread, p.prices.crowding, p.queue = 1, CROWDING, [0]
        return p

    def lead(self, groups: Sequence[int], firmness: float, budget: Budget) -> int:
        """Find paths for some free groups in turn, each among the others and those before it.

        Returns how deep they run into other groups.
        """
        s, first = self.s, self.first
        s.guide.time[:], s.guide.is_on, s.guide.leeway = s.time, True, int(LEEWAY * self.problem.pace)
        self._prepare(firmness, SWAPPING[s.branching.random % len(SWAPPING)])
        absent = [s.part.absent[first[group] : first[group + 1]] for group in groups]
        for flags in absent:
            flags[:] = True
        for group, flags in zip(groups, absent, strict=True):
            flags[:] = False
            if self.times[group] and not budget.spent():
                self._find(group)
                shift(s, first[group], int(s.guide.time[first[group]] - s.time[first[group]]))
        doubt_free(s)
        return sum(int(self.paths.depth[group]) for group in groups)

    def price(self, group: int, firmness: float) -> float:
        """Roughly what it would cost to bring an absent group into the kept solution."""
        if not self.can_lead or not self.times[group]:
            return 0
        self.s.guide.time[:] = self.s.part.time
        self._prepare(firmness, SWAPPING[1])
        self._find(group)
        most = CROWDING * self.problem.pace * int(self.s.branching.weight[group])  # There may be no path.
        return min(most, self.paths.price)

    def _prepare(self, firmness: float, swapping: float) -> None:
        p = self.paths
        p.prices.firmness, p.prices.swapping = firmness, swapping * CROWDING
        p.prices.weight, p.places.are_stale = self.s.branching.weight, True
        p.scope.allowance = LATENESS * self.problem.pace * (2 if firmness > FIRM else 1)

    def _find(self, group: int) -> None:
        s, p = self.s, self.paths
        times = slice(self.first[group], self.first[group] + self.times[group])
        s.guide.time[times], p.queue[0], p.queued, s.pause_at = s.part.time[times], group, 1, s.work + FAR
        find_paths(s, p)
