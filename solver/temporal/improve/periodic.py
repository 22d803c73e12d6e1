"""Local search of one pattern: annealing, and kicks that negotiate a family or two anew among the others."""

from functools import cached_property
from random import Random

from solver.budget import Budget
from solver.temporal.engine.driver import Driver
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.insertion import build_up
from solver.temporal.improve.moves import FINISHING, pattern_moves
from solver.temporal.improve.negotiation import Negotiation
from solver.temporal.improve.walk import Stage, Walk

SAMPLES, ROUNDS = 6, 4  # Many brief negotiations do better than a few long ones.
TURN, DESCENT = 3_000_000, 1_000_000  # Work: at each heat, and after a kick.
NEW_WORK, REFINING_WORK = 18_000_000, 12_000_000  # For all the kicks of one search.
SMALL = 200  # A search with fewer variables gets less.

# Of the pattern's cost.
FIRST_HEATS, KICK_HEAT, LAST_HEATS = (0.1, 0.07, 0.05, 0.035, 0.025, 0.015), 0.05, (0, 0.01)
HOPELESS = 0.2  # A kick that adds so much gets no descent.

KICKED = (1, 2)  # Families.


def scaled(work: float, driver: Driver) -> float:
    return work * float(min(1, driver.engine.variables / SMALL) ** 0.5)


class PeriodicSearch:
    """It starts from the driver's solution, and each step leaves the best so far there."""

    def __init__(self, driver: Driver, least: int, chance: Random, budget: Budget) -> None:
        self.driver, self.least, self.chance, self.budget = driver, least, chance, budget
        self.best, self.cost = driver.solution(), driver.cost
        self.walk = Walk(Leader(driver), chance, self._note, pattern_moves)

    @cached_property
    def negotiation(self) -> Negotiation:
        return Negotiation(self.walk.leader, self.chance)

    def build_up(self) -> None:
        """At one stretch the first solution is much the same, and a tight pattern never gets far from it."""
        if build_up(self.walk.leader, self.chance, self.budget):
            self._note()
        self.driver.restore(self.best)

    def start_afresh(self) -> None:
        for _ in range(SAMPLES):
            self.driver.engine.part.free[1:] = True
            self._negotiate()
        self.driver.restore(self.best)
        self.anneal(FIRST_HEATS)
        self.refine(NEW_WORK)

    def refine(self, work: float = REFINING_WORK) -> None:
        driver, s = self.driver, self.driver.engine
        until = s.work + (work := scaled(work, driver))
        while (left := until - s.work) > 0:
            before, excess = driver.solution(), driver.cost - self.least
            self.walk.around.clear()
            self.walk.around.families(self.chance.uniform(*KICKED))
            if self._negotiate() and driver.cost - self.least < (1 + HOPELESS) * excess:
                self.walk.go(scaled(DESCENT, driver), Stage(), self.budget)
            if driver.cost - self.least > (1 + self.chance.expovariate(1) * KICK_HEAT * left / work) * excess:
                driver.restore(before)
        driver.restore(self.best)
        self.anneal(LAST_HEATS)

    def anneal(self, heats: tuple[float, ...]) -> None:
        for heat in heats:
            stage = Stage(FINISHING, heat * (self.cost - self.least))
            self.walk.go(scaled(TURN, self.driver), stage, self.budget)
        self.driver.restore(self.best)

    def _negotiate(self) -> bool:
        found = self.negotiation.sample(ROUNDS, self.budget)
        self._note()
        return found

    def _note(self) -> None:
        if self.driver.cost < self.cost:
            self.best, self.cost = self.driver.solution(), self.driver.cost
