"""Good solutions of a problem's skeleton: the best that a proof or a search finds, and variants of it.

The cheapest pattern seldom makes the best day, since it knows neither drift nor the other groups.
"""

import math
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.driver import Driver
from solver.temporal.improve.moves import pattern_moves
from solver.temporal.improve.periodic import PeriodicSearch, scaled
from solver.temporal.improve.proof import Proof
from solver.temporal.improve.reweighting import draw_factors
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.improve.walk import Stage, Walk
from solver.temporal.problem import Ints
from solver.temporal.schtrains import SchTrains, prepared, set_up_work

FIRST_WORK = 30_000_000
VARIANTS, VARIANT_WORK, VARIANT_FACTOR = 5, 2_500_000, 8  # The factor is the most on a family's weight.
FEW_FAMILIES, PROOF_WORK, PROOF_FACTOR = 5, 70_000_000, 3  # For so few, a proof is quicker than a search.
NEW_WORK, REFINING_WORK = 18_000_000, 12_000_000  # For the kicks of a local search.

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
        # Proofs are tried for as long as more of them finish than not.
        self.credit = int(len(np.unique(skeleton.problem.family)) <= FEW_FAMILIES)
        first = (3 * self.most // 4, self.most, self.most // 2)
        self.stretches = list(dict.fromkeys(first))  # To try before any other.

    def search(self, good: Pattern | None, budget: Budget) -> list[Pattern]:
        """A few more patterns: new ones, or ones that go on from a `good` one."""
        if good and not self.stretches and self.chance.random() < REFINED:
            stretch, start = self._near(good.stretch, NEARER), good.values
        else:
            stretch, start = self._stretch(good), None
        return [Pattern(stretch, values) for values in self._solve(stretch, start, budget)]

    def _stretch(self, good: Pattern | None) -> int:
        """Greater ones leave more room, so they come up more often."""
        if self.stretches:
            return self.stretches.pop(0)
        if good and self.chance.random() < NEAR_GOOD:
            return self._near(good.stretch, NEAR)
        return round(self.most * math.sqrt(self.chance.random()))

    def _near(self, stretch: int, spread: float) -> int:
        """Reflected at the ends, since searches at one stretch mostly find the same patterns."""
        drawn = round(self.chance.gauss(stretch, spread * self.most))
        return max(0, self.most - abs(self.most - abs(drawn)))

    def _solve(self, stretch: int, start: Ints | None, budget: Budget) -> list[Ints]:
        """The first solution, the best, and some variants, less those that cost the same as another."""
        problem, found = self.skeleton.periodic(stretch), []
        self.work += set_up_work(problem)
        hinted = problem if start is None else replace(problem, hint=start)
        if search := prepared(hinted, self.chance.getrandbits(30), budget):
            if search.first(budget, FIRST_WORK) == DONE:
                search.adopt(search.values(), budget)
                found = [search.values(), self._improve(search, start is None, budget)]
                found += [self._variant(search, budget) for _ in range(VARIANTS)]
            self.work += search.engine.work
        return list({problem.price(values): values for values in found}.values())

    def _improve(self, search: SchTrains, is_new: bool, budget: Budget) -> Ints:
        if is_new and self.credit > 0:
            return self._prove(search, budget)
        local = PeriodicSearch(search, self.skeleton.problem.least, self.chance, budget)
        if is_new:
            local.start_afresh()
        local.improve(NEW_WORK if is_new else REFINING_WORK)
        return search.values()

    def _prove(self, search: SchTrains, budget: Budget) -> Ints:
        """Later proofs have other weights, or they would all find the same few patterns."""
        self._descend(search, 1 if self.stretches else PROOF_FACTOR, budget)
        self.credit += 1 if Proof(search, VARIANT_WORK, budget).finish(PROOF_WORK) else -1
        return _at_own_weights(search, budget)

    def _variant(self, driver: Driver, budget: Budget) -> Ints:
        """A good pattern for other weights of the families, so that others do the waiting."""
        self._descend(driver, VARIANT_FACTOR, budget)
        return _at_own_weights(driver, budget)

    def _descend(self, driver: Driver, most: int, budget: Budget) -> None:
        """With each family's cost counted up to so many times."""
        family, most = driver.problem.family, min(most, driver.greatest_factor())
        driver.reweight(draw_factors(family.max() + 1, most, self.chance)[family], budget)
        walk = Walk(driver, self.chance, lambda: None, pattern_moves)
        walk.go(scaled(VARIANT_WORK, driver), Stage(), budget)


def _at_own_weights(driver: Driver, budget: Budget) -> Ints:
    driver.reweight(np.ones_like(driver.problem.family), budget)
    return driver.values()
