"""Good solutions of a problem's skeleton, for walks to start from."""

from dataclasses import replace
from random import Random
from typing import NamedTuple

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.driver import Driver
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.improve.walk import Walk, pattern_moves
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import prepared, set_up_work

STRICT_EFFORT, EFFORT = 15_000_000, 40_000_000
SMALL = 200  # A search with fewer variables gets less.
ROUNDS = 10
STRICT_HEAT, HEAT = 0.15, 0.08  # Of the pattern's cost, in the first round.
COOLING = 0.7
KEPT = 2
REFINED = 0.3  # The share of later searches that go on from a good pattern.
NEAR_BEST = 0.7  # The share of the others that keep near its stretch.


class Pattern(NamedTuple):
    stretch: int
    values: Ints  # Of the skeleton.


class Patterns:
    def __init__(self, problem: Problem, chance: Random) -> None:
        self.skeleton, self.chance = Skeleton(problem), chance
        self.work, self.effort = 0, 1.0
        most = self.skeleton.stretches - 1
        self.stretches = list(dict.fromkeys((3 * most // 4, most, most // 2, 0)))  # The ones to try first.

    def search(self, good: Pattern | None, budget: Budget) -> list[Pattern]:
        """A few more patterns: new ones, or ones that go on from a `good` one."""
        if good and not self.stretches and self.chance.random() < REFINED:
            stretch, found = self._near(good.stretch, 1 / 12), []
            start = [good.values]
        else:
            stretch = self._stretch(good)
            start = found = self._solve(self.skeleton.periodic(stretch, True), STRICT_EFFORT, STRICT_HEAT, budget)
        problem = self.skeleton.periodic(stretch, False)
        found = found[:1] + self._solve(replace(problem, hint=start[0]) if start else problem, EFFORT, HEAT, budget)
        return [Pattern(stretch, values) for values in found]

    def _stretch(self, good: Pattern | None) -> int:
        if self.stretches:
            return self.stretches.pop(0)
        if good and self.chance.random() < NEAR_BEST:
            return self._near(good.stretch, 1 / 8)
        return self.chance.randrange(self.skeleton.stretches)

    def _near(self, stretch: int, spread: float) -> int:
        most = self.skeleton.stretches - 1
        return min(most, max(0, round(self.chance.gauss(stretch, spread * most))))

    def _solve(self, problem: Problem, effort: int, heat: float, budget: Budget) -> list[Ints]:
        self.work += set_up_work(problem)
        found = []
        if search := prepared(problem, self.chance.getrandbits(30), budget):
            if search.first(budget, effort) == DONE:
                search.adopt(search.values(), budget)
                work = self.effort * effort * min(1, search.engine.variables / SMALL) ** 0.5
                found = self._anneal(search, work, heat, problem.least, budget)
            self.work += search.engine.work
        return found

    def _anneal(self, driver: Driver, work: float, heat: float, least: int, budget: Budget) -> list[Ints]:
        """The best first. A proof would often be quicker, but would start every seed from the same pattern."""
        found = {driver.cost: driver.values()}

        def note() -> None:
            if driver.cost < min(found):
                found[driver.cost] = driver.values()

        walk, ends = Walk(driver, self.chance, note, pattern_moves), set()
        for done in range(ROUNDS):
            walk.go(work / ROUNDS, heat * COOLING**done * (min(found) - least), budget)
            found[driver.cost] = driver.values()
            ends.add(driver.cost)
        return [found[cost] for cost in sorted({min(found), *ends})[:KEPT]]
