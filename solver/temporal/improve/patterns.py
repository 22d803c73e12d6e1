"""Good solutions of a problem's skeleton, for walks to start from."""

from random import Random
from typing import NamedTuple

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.driver import Driver
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.improve.walk import Walk, pattern_moves
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import prepared, set_up_work

EFFORT = 35_000_000  # For one search.
EFFORT_A_VARIABLE = 300_000  # A small one gets less.
ROUNDS = 10
HEAT = 0.15  # Of the pattern's cost, in the first round.
COOLING = 0.7
KEPT = 3  # Of one search's patterns.


class Pattern(NamedTuple):
    stretch: int
    values: Ints  # Over the whole day.


class Patterns:
    def __init__(self, problem: Problem, chance: Random) -> None:
        self.skeleton, self.chance = Skeleton(problem), chance
        self.seen: set[tuple[int, int]] = set()  # The stretch and the cost of each that has been given out.
        self.best_stretch: int | None = None
        self.work = 0
        most = self.skeleton.stretches - 1
        self.stretches = list(dict.fromkeys((3 * most // 4, most, most // 2, 0)))  # The ones to try first.

    def search(self, budget: Budget) -> list[Pattern]:
        """The best few new patterns of one more search."""
        stretch = self._stretch()
        found = self._solutions(self.skeleton.periodic(stretch, True), budget)
        costs = sorted(cost for cost in found if (stretch, cost) not in self.seen)[:KEPT]
        self.seen |= {(stretch, cost) for cost in costs}
        return [Pattern(stretch, self.skeleton.extended(found[cost], stretch)) for cost in costs]

    def _stretch(self) -> int:
        """More often than not, one near the best so far."""
        most = self.skeleton.stretches - 1
        if self.stretches:
            return self.stretches.pop(0)
        if self.best_stretch is not None and self.chance.random() < 0.6:
            return min(most, max(0, round(self.chance.gauss(self.best_stretch, most / 8))))
        return self.chance.randint(0, most)

    def _solutions(self, problem: Problem, budget: Budget) -> dict[int, Ints]:
        """By their cost."""
        self.work += set_up_work(problem)
        found = {}
        if search := prepared(problem, self.chance.getrandbits(30), budget):
            if search.first(budget, EFFORT) == DONE:
                search.adopt(search.values(), budget)
                found[search.cost] = search.values()
                self._anneal(search, found, problem.least, budget)
            self.work += search.engine.work
        return found

    def _anneal(self, driver: Driver, found: dict[int, Ints], least: int, budget: Budget) -> None:
        """A proof would often be quicker, but would start every seed from the same pattern."""

        def note() -> None:
            if driver.cost < min(found):
                found[driver.cost] = driver.values()

        walk = Walk(driver, self.chance, note, pattern_moves)
        effort = min(EFFORT, EFFORT_A_VARIABLE * driver.engine.variables)
        for done in range(ROUNDS):
            walk.go(effort / ROUNDS, HEAT * COOLING**done * (min(found) - least), budget)
            found[driver.cost] = driver.values()
