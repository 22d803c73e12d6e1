"""Putting the groups that are not regular into a solution of those that are."""

import math

from solver.budget import Budget
from solver.temporal.engine.driver import Solution
from solver.temporal.improve.insertion import insert_absent
from solver.temporal.improve.negotiation import Negotiation
from solver.temporal.problem import Ints

LARGE = 100  # Groups. With fewer, insertion is as quick, and its solutions are cheaper.
ROUNDS = 30
CREDIT = 2  # Negotiation is given up once it has failed so many times more than it has served.
FAITHFUL = 1.2  # Of what its paths promised: a solution that costs more counts as a failure.


class Filling:
    """On a large problem negotiation is several times quicker than insertion, if regular groups can give way.

    Costs are those beyond the `least`.
    """

    def __init__(self, negotiation: Negotiation, irregular: Ints, least: int) -> None:
        self.negotiation, self.driver = negotiation, negotiation.driver
        self.irregular, self.least = irregular, least
        self.is_large = len(self.driver.problem.family) >= LARGE
        self.is_overfull = False  # Whether the first solution has given up some of the groups.
        self.credit = CREDIT if self.is_large and len(irregular) else 0

    def fill(self, regular: Solution, most: float, budget: Budget) -> float:
        """Keep a whole solution, and return a cost to rank it by. Infinite if there is none.

        It may give up once the cost passes `most`.
        """
        if self.credit > 0 and not self.is_overfull:  # Negotiation gives nothing up.
            cost = self._by_negotiation(regular, budget)
            self.credit += 1 if cost < math.inf else -1
            if cost < math.inf:
                return cost
        return self._by_insertion(regular, most, budget)

    def _by_negotiation(self, regular: Solution, budget: Budget) -> float:
        """A descent soon wins back much of what following the paths has added, so that counts half."""
        part = self.driver.engine.part
        self.driver.restore(regular)
        part.free[:] = part.frozen[1:] = False
        part.free[self.irregular] = True
        if not self.negotiation.add(ROUNDS, budget):
            return math.inf
        cost, promised = self.driver.cost - self.least, self.negotiation.promised - self.least
        return (cost + promised) / 2 if cost <= FAITHFUL * promised else math.inf

    def _by_insertion(self, regular: Solution, most: float, budget: Budget) -> float:
        self.driver.restore(regular)
        self.driver.engine.part.absent[self.irregular] = True
        fits = insert_absent(self.negotiation.leader, None, budget, self.least + most, self.is_overfull)
        return self.driver.cost - self.least if fits else math.inf
