"""Starts for an aimed problem, such as a replan, whose cheapest times break only a few rules.

A tight solution has no slack, so a delay that keeps its orders runs on to the end of the day, and no small
move stops it. Here a group moves only when another runs into it, and then finds its own way back.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.engine.state import KEEP_ORDERS
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.insertion import insert_absent
from solver.temporal.improve.negotiation import Negotiation, Terms
from solver.temporal.problem import Ints

FROM_AIMS = Terms(
    (1, 10), (0.65, 1.2), alone=0, fading=(0.2, 0.05), noise=(0.005, 0.005), resting=1, pair_rise=1.2
)
ROUNDS, LAST_ROUNDS, LONGER = 0.4, 1, 3  # For each round that is asked for. The last is after a failure.
MOST_DEEP = 8  # Groups that still clash. With more, the line is full, and building up does better.
MOST_TRIES, TRYING_WORK = 6, 50_000_000  # For one start.
REPAIR_WORK = 10_000_000
HOPELESS = 1.5  # Of the least cost known: where a start is not finished.


class AimedNegotiation(Negotiation):
    # Finer, since even a small push can run on all day.
    cell, leeway, margin, reach, slight = 0.05, 0.01, 0, 6, 0.02

    def __init__(
        self, leader: Leader, chance: Random, on_solution: Callable[[], None] = lambda: None
    ) -> None:
        super().__init__(leader, chance)
        self.on_solution, self.has_inserted = on_solution, False
        self.failures = 0  # In a row.

    def first(self, rounds: int, budget: Budget) -> bool:
        """When there is no solution yet."""
        self.s.part.free[1:] = True
        if self._insert_clashing(math.inf, budget):
            return True
        self.s.part.free[1:], self.failures = True, 1
        return self._try(rounds, math.inf, budget)

    def solve(self, rounds: int, budget: Budget) -> bool:
        """The best of a few tries. They differ tenfold, and a descent from a poor one is wasted."""
        driver, s = self.driver, self.s
        before, free, best, least = driver.solution(), s.part.free.copy(), None, HOPELESS * driver.cost
        for way in self._ways(rounds):
            if way(least, budget) and driver.cost < least:
                best, least = driver.solution(), driver.cost
                self.on_solution()
            driver.restore(before)
            s.part.free[:] = free
        if best:
            driver.restore(best)
        return best is not None

    def _ways(self, rounds: int) -> Iterator[Callable[[float, Budget], bool]]:
        """Insertion is much the same each time, so it gets one try, once there may be a cost to beat."""
        until = self.s.work + TRYING_WORK
        for _ in range(MOST_TRIES):
            if self.s.work < until or self.failures == 1:  # A longer try is quicker than building up.
                yield partial(self._try, rounds)
            if not self.has_inserted:
                self.has_inserted = True
                yield self._insert_clashing

    def _try(self, rounds: int, most: float, budget: Budget) -> bool:
        """It fails unless nearly all find room. Putting one in afterwards is slow, and delays the others."""
        began, last_rounds = self.s.work, LONGER if self.failures else LAST_ROUNDS
        self._negotiate(FROM_AIMS, round(ROUNDS * rounds), round(last_rounds * rounds), budget)
        are_few = len(self._deep_groups()) <= MOST_DEEP
        if are_few and self.promised >= HOPELESS * most:
            return False
        found = are_few and self._finish(began, budget, most)
        self.failures = 0 if found else self.failures + 1
        return found

    def _insert_clashing(self, most: float, budget: Budget) -> bool:
        """With no negotiation, all keep their aims but for the few that clash most, which are put in last."""
        driver, s = self.driver, self.s
        self._leave_out_clashing(budget)
        driver.hold(driver.merged.expand(s.time))
        are_few = len(np.unique(driver.problem.group[s.part.absent])) <= MOST_DEEP
        is_repaired = are_few and driver.repair(budget, REPAIR_WORK)
        found = is_repaired and insert_absent(self.leader, None, budget, most)
        s.part.absent[:] = False
        return found

    def _leave_out_clashing(self, budget: Budget) -> None:
        """The deepest first: an edited group runs into many, and they only into that one."""
        p, everyone = self.paths, np.ones(len(self.paths.depth), np.bool_)
        self._begin(everyone, budget)
        p.scope.must_stay, p.prices.firmness = True, 1
        self._round(everyone, budget)
        deep = self._deep_groups()
        self._leave_out(deep[np.argsort(-p.depth[deep], kind="stable")], budget)
        p.scope.must_stay = False

    def _start(self, budget: Budget) -> Ints:
        """The cheapest times without the free groups' orders, and of those the nearest to the hints."""
        self.driver.reopen(budget, KEEP_ORDERS)
        self.driver.shift_to(self.driver.wishes)
        return self.s.time
