"""Good solutions of a problem's skeleton, by simulated annealing: first a strict pattern, then a free one."""

from dataclasses import replace
from random import Random
from typing import NamedTuple

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.driver import Driver
from solver.temporal.improve.moves import FINISHING, pattern_moves
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.improve.walk import Stage, Walk
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import prepared, set_up_work

STRICT_WORK, WORK = 25_000_000, 30_000_000
SMALL = 200  # A search with fewer variables gets less work.
STRICT_HEAT, HEAT = 0.15, 0.08  # Of the pattern's cost, in the first round.
ROUNDS, COOLING = 10, 0.7
KEPT = 3  # Of one search's patterns.
DEAR = 1.4  # Of a search's cheapest pattern: no day is made of a dearer one.
REFINED = 0.6  # The share of later searches that go on from a good pattern, at full effort.
NEAR_GOOD = 0.6  # The share of the others that keep near its stretch.
NEAR, NEARER = 1 / 8, 1 / 12  # Of the greatest stretch.


class Pattern(NamedTuple):
    stretch: int
    values: Ints  # Of the skeleton.


class Patterns:
    def __init__(self, skeleton: Skeleton, chance: Random) -> None:
        self.skeleton, self.chance, self.most = skeleton, chance, skeleton.stretches - 1
        self.work = 0
        self.effort = 1.0  # The share of its work that a search gets.
        first = (3 * self.most // 4, self.most, self.most // 2, 0)
        self.stretches = list(dict.fromkeys(first))  # To try before any other.

    def search(self, good: Pattern | None, budget: Budget) -> list[Pattern]:
        """A few more patterns: new ones, or ones that go on from a `good` one."""
        if good and not self.stretches and self.chance.random() < REFINED * self.effort**2:
            stretch, strict, start = self._near(good.stretch, NEARER), [], [good.values]
        else:
            stretch = self._stretch(good)
            start = strict = self._solve(
                self.skeleton.periodic(stretch, True), STRICT_WORK, STRICT_HEAT, budget
            )
        problem = self.skeleton.periodic(stretch, False)
        found = self._solve(replace(problem, hint=start[0]) if start else problem, WORK, HEAT, budget)
        costs = [(problem.price(values) - problem.least, values) for values in strict + found]
        most = DEAR * min((cost for cost, _ in costs), default=0)
        return [Pattern(stretch, values) for cost, values in costs if cost <= most]

    def _stretch(self, good: Pattern | None) -> int:
        """The greatest leaves most room, so it comes up more often than another."""
        if self.stretches:
            return self.stretches.pop(0)
        if good and self.chance.random() < NEAR_GOOD * self.effort:
            return self._near(good.stretch, NEAR)
        return min(self.most, self.chance.randint(0, 3 * self.most // 2))

    def _near(self, stretch: int, spread: float) -> int:
        return min(self.most, max(0, round(self.chance.gauss(stretch, spread * self.most))))

    def _solve(self, problem: Problem, work: float, heat: float, budget: Budget) -> list[Ints]:
        self.work += set_up_work(problem)
        found = []
        if search := prepared(problem, self.chance.getrandbits(30), budget):
            if search.first(budget, work) == DONE:
                search.adopt(search.values(), budget)
                work *= self.effort * min(1, search.engine.variables / SMALL) ** 0.5
                found = self._anneal(search, work, heat, problem.least, budget)
            self.work += search.engine.work
        return found

    def _anneal(self, driver: Driver, work: float, heat: float, least: int, budget: Budget) -> list[Ints]:
        """The best first. A proof could be quicker, but would give every seed the same pattern."""
        found, ends = {driver.cost: driver.values()}, set()

        def note() -> None:
            if driver.cost < min(found):
                found[driver.cost] = driver.values()

        walk = Walk(driver, self.chance, note, pattern_moves)
        for done in range(ROUNDS):
            walk.go(work / ROUNDS, Stage(FINISHING, heat * COOLING**done * (min(found) - least)), budget)
            found[driver.cost] = driver.values()
            ends.add(driver.cost)
        return [found[cost] for cost in sorted({min(found), *ends})[:KEPT]]
