"""Negotiation for an aimed problem, such as a replan, whose cheapest times break only a few rules.

A tight solution has no slack, so a delay that keeps its orders runs on to the end of the day, and no small
move stops it. Here a group moves only when another runs into it, and then finds its own way back.
"""

from solver.budget import Budget
from solver.temporal.engine.state import KEEP_ORDERS
from solver.temporal.improve.negotiation import Negotiation, Terms
from solver.temporal.problem import Ints

FROM_AIMS = Terms(
    (1, 10), (0.65, 1.2), alone=0, fading=(0.2, 0.05), noise=(0.005, 0.005), resting=1, pair_rise=1.2
)
ROUNDS, LAST_ROUNDS = 0.4, 3.2  # For each round that is asked for.
MOST_DEEP = 4  # Groups that still clash. With more, the line is full, and building up does better.


class AimedNegotiation(Negotiation):
    cell, leeway, margin, reach = 0.05, 0.01, 0, 6  # Finer, since even a small push can run on all day.

    def solve(self, rounds: int, budget: Budget) -> bool:
        """It fails unless nearly all find room. Putting one in afterwards is slow, and delays the others."""
        began = self.s.work
        self._negotiate(FROM_AIMS, round(ROUNDS * rounds), round(LAST_ROUNDS * rounds), budget)
        return len(self._deep_groups()) <= MOST_DEEP and self._finish(began, budget)

    def _start(self, budget: Budget) -> Ints:
        """The cheapest times without the free groups' orders, and of those the nearest to the hints."""
        self.driver.reopen(budget, KEEP_ORDERS)
        self.driver.shift_to(self.driver.wishes)
        return self.s.time
