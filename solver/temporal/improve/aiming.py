"""Negotiation for an aimed problem, such as a replan, whose cheapest times break only a few rules.

A tight solution has no slack, so a delay that keeps its orders runs on to the end of the day, and no small
move stops it. Here a group moves only when another runs into it, and then finds its own way back.
"""

from solver.budget import Budget
from solver.temporal.engine.reopening import shift_to_wishes
from solver.temporal.engine.state import KEEP_ORDERS
from solver.temporal.improve.negotiation import Negotiation, Terms
from solver.temporal.problem import Ints

FROM_AIMS = Terms(
    (1, 10), (0.65, 1.2), alone=0, fading=(0.2, 0.05), noise=(0.005, 0.005), resting=1, pair_rise=1.2
)
ROUNDS, LAST_ROUNDS = (
    0.4,
    3.2,
)  # For each round asked for. A group that is left out costs much, so it goes on.


class AimedNegotiation(Negotiation):
    cell, leeway, reach = 0.05, 0.01, 6  # Finer, since even a small push can run on all day.

    def _negotiate_fully(self, rounds: int, budget: Budget) -> None:
        self._negotiate(FROM_AIMS, round(ROUNDS * rounds), round(LAST_ROUNDS * rounds), budget)

    def _start(self, budget: Budget) -> Ints:
        """The cheapest times without the free groups' orders, and of those the nearest to the hints."""
        self.driver.reopen(budget, KEEP_ORDERS)
        shift_to_wishes(self.s)
        return self.s.time
