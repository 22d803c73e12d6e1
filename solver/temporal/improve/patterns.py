"""Good solutions of a problem's skeleton: a strict pattern, a free one from that, and variants of it.

The cheapest pattern seldom makes the best day, since it knows neither drift nor the other groups.
"""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.driver import Driver
from solver.temporal.improve.moves import FINISHING, pattern_moves
from solver.temporal.improve.reweighting import draw_factors
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.improve.walk import Stage, Walk
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import prepared, set_up_work


class Schedule(NamedTuple):
    work: int  # For each round.
    heats: tuple[float, ...]  # Of the pattern's cost.
    patience: int = 4  # It ends after so many rounds in a row with no gain.


STRICT = Schedule(2_500_000, tuple(0.15 * 0.7**k for k in range(10)))
FREE = Schedule(3_000_000, tuple(0.08 * 0.7**k for k in range(10)))
REFINING = Schedule(3_000_000, (0, *FREE.heats[2::2]), 2)
FIRST_WORK = 30_000_000
VARIANTS, VARIANT_WORK, MOST_FACTOR = 5, 2_500_000, 8
SMALL = 200  # A search with fewer variables gets less work.

REFINED = 0.6  # The share of later searches that go on from a good pattern.
NEAR_GOOD = 0.6  # The share of the others that keep near its stretch.
NEAR, NEARER = 1 / 8, 1 / 10  # Of the greatest stretch.


class Pattern(NamedTuple):
    stretch: int
    values: Ints  # Of the skeleton.


class Patterns:
    def __init__(self, skeleton: Skeleton, chance: Random) -> None:
        self.skeleton, self.chance, self.most = skeleton, chance, skeleton.stretches - 1
        self.work = 0
        first = (3 * self.most // 4, self.most, self.most // 2)
        self.stretches = list(dict.fromkeys(first))  # To try before any other.

    def search(self, good: Pattern | None, budget: Budget) -> list[Pattern]:
        """A few more patterns: new ones, or ones that go on from a `good` one."""
        if good and not self.stretches and self.chance.random() < REFINED:
            stretch = self._near(good.stretch, NEARER)
            found = self._free(stretch, good.values, REFINING, budget)
        else:
            stretch = self._stretch(good)
            strict = self._solve(self.skeleton.periodic(stretch, True), STRICT, 0, budget)
            found = self._free(stretch, strict[-1] if strict else None, FREE, budget)
        return [Pattern(stretch, values) for values in found]

    def _stretch(self, good: Pattern | None) -> int:
        """Greater ones leave more room, so they come up more often."""
        if self.stretches:
            return self.stretches.pop(0)
        if good and self.chance.random() < NEAR_GOOD:
            return self._near(good.stretch, NEAR)
        return round(self.most * self.chance.random() ** 0.5)

    def _near(self, stretch: int, spread: float) -> int:
        """Reflected at the ends, since searches at one stretch mostly find the same patterns."""
        drawn = round(self.chance.gauss(stretch, spread * self.most))
        return max(0, self.most - abs(self.most - abs(drawn)))

    def _free(self, stretch: int, start: Ints | None, schedule: Schedule, budget: Budget) -> list[Ints]:
        problem = self.skeleton.periodic(stretch, False)
        problem = problem if start is None else replace(problem, hint=start)
        return self._solve(problem, schedule, VARIANTS, budget)

    def _solve(self, problem: Problem, schedule: Schedule, variants: int, budget: Budget) -> list[Ints]:
        """The first solution, the best, and so many variants, less those that cost the same as another."""
        self.work += set_up_work(problem)
        found = []
        if search := prepared(problem, self.chance.getrandbits(30), budget):
            if search.first(budget, FIRST_WORK) == DONE:
                search.adopt(search.values(), budget)
                found = [search.values(), self._anneal(search, schedule, problem.least, budget)]
                found += self._variants(search, variants, budget)
            self.work += search.engine.work
        return list({problem.price(values): values for values in found}.values())

    def _anneal(self, driver: Driver, schedule: Schedule, least: int, budget: Budget) -> Ints:
        """A proof could be quicker, but would give every seed the same pattern."""
        found, idle = {driver.cost: driver.values()}, 0

        def note() -> None:
            if driver.cost < min(found):
                found[driver.cost] = driver.values()

        walk = Walk(driver, self.chance, note, pattern_moves)
        for heat in schedule.heats:
            best = min(found)
            walk.go(_scaled(schedule.work, driver), Stage(FINISHING, heat * (best - least)), budget)
            idle = idle + 1 if min(found) == best else 0
            if idle == schedule.patience:
                break
        return found[min(found)]

    def _variants(self, driver: Driver, count: int, budget: Budget) -> Iterator[Ints]:
        """Each is a good pattern for other weights of the families, so others do the waiting."""
        family, walk = driver.problem.family, Walk(driver, self.chance, lambda: None, pattern_moves)
        most = min(MOST_FACTOR, driver.greatest_factor())
        for _ in range(count):
            driver.reweight(draw_factors(family.max() + 1, most, self.chance)[family], budget)
            walk.go(_scaled(VARIANT_WORK, driver), Stage(), budget)
            driver.reweight(np.ones_like(family), budget)
            yield driver.values()


def _scaled(work: int, driver: Driver) -> float:
    return work * float(min(1, driver.engine.variables / SMALL) ** 0.5)
