"""Iterated local search in which the kick is a descent under other weights.

Which train of two waits is decided by many orders at once, so heat seldom changes it. A weight does,
and the solution stays a good one in every other way.
"""

from collections.abc import Callable
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.draws import draw_factors
from solver.temporal.improve.moves import brief_moves
from solver.temporal.improve.neighbourhoods import Focus
from solver.temporal.improve.walk import Stage, Walk

GROUPS = (8, 32)  # How many neighbours get other weights in one round.
MOST_FACTOR = 64
KICK, RETURN = 0.012, 0.024  # Of a turn, for each of those: the work under other weights, and after.


class Reweighting:
    def __init__(self, leader: Leader, chance: Random, on_solution: Callable[[], None]) -> None:
        self.driver, self.chance, self.on_solution = leader.driver, chance, on_solution
        self.walk = Walk(leader, chance, self._report, brief_moves)
        self.most = min(MOST_FACTOR, self.driver.greatest_factor())
        self.is_kicking = False

    def go(self, work: float, heat: float, budget: Budget) -> int:
        """Go round for so much work, and return the least cost met. A round may end about `heat` worse."""
        driver = self.driver
        until, least = driver.engine.work + work, driver.cost
        while driver.engine.work < until:
            before, cost = driver.solution(), driver.cost
            self._round(work, budget)
            least = min(least, driver.cost)
            if driver.cost > cost + self.chance.expovariate(1) * heat:
                driver.restore(before)
        return least

    def descend(self, focus: Focus, work: float, budget: Budget) -> int:
        """A brief descent in a part, after any kick. Returns the least cost met."""
        self.walk.around.focus = focus
        self.walk.around.flips.clear()
        return self.walk.go(work, Stage(), budget)

    def _round(self, turn: float, budget: Budget) -> None:
        around, ones = self.walk.around, np.ones_like(self.driver.problem.family, np.int64)
        around.clear()
        around.focus = None
        around.groups(self.chance.uniform(*GROUPS))
        focus, groups, factors = around.while_free(), around.shuffled_groups(), ones.copy()
        factors[groups] = draw_factors(len(groups), self.most, self.chance)
        self.is_kicking = True
        self.driver.reweight(factors, budget)
        self.descend(focus, KICK * turn * len(groups), budget)
        self.driver.reweight(ones, budget)
        self.is_kicking = False
        self.on_solution()
        self.descend(focus, RETURN * turn * len(groups), budget)

    def _report(self) -> None:
        """Under other weights the driver's cost is not the problem's."""
        if not self.is_kicking:
            self.on_solution()
