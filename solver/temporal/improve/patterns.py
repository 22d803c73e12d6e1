"""Good solutions of a problem's skeleton: the best that a proof or a search finds, and variants of it.

The cheapest pattern seldom makes the best day, since it knows neither drift nor the other groups.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.driver import Driver
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.draws import draw_factors
from solver.temporal.improve.moves import pattern_moves
from solver.temporal.improve.periodic import PeriodicSearch, scaled
from solver.temporal.improve.proof import Proof
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.improve.walk import Stage, Walk
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import SchTrains, prepared, set_up_work

# Of the pattern's cost.
STRICT_HEATS = tuple(0.15 * 0.7**k for k in range(8))
FREE_HEATS = tuple(0.08 * 0.7**k for k in range(8))

FIRST_WORK = 30_000_000
VARIANTS, VARIANT_WORK, VARIANT_FACTOR = 5, 2_500_000, 8  # The factor is the most on a family's weight.
FEW_FAMILIES, PROOF_WORK, PROOF_FACTOR = 5, 70_000_000, 3  # For so few, a proof is quicker than annealing.
PREFERENCE = 6  # A source's share of the tries falls with this power of its least cost.

REFINED = 0.6  # The share of later searches that go on from a good pattern.
NEAR_GOOD = 0.6  # The share of the others that keep near its stretch.
IN_STEP = 0.5  # The share of stretches that keep step with what is rigid, if anything is.
NEAR, NEARER = 1 / 8, 1 / 10  # Of the greatest stretch.

ROUGH_STRETCH = (0.1, 0.8)  # Of the greatest, so that the families can give way in both directions.
ROUGH_START = 0.6  # Of its window: the latest that a family of a new rough pattern is meant to start.
KICKED = 0.5  # The share of rough patterns that are a good one with a family shifted by about a pace.

Improve = Callable[[SchTrains, Budget], Ints]


class Pattern(NamedTuple):
    stretch: int
    values: Ints  # Of the skeleton.
    is_rough: bool = False


@dataclass
class Source:
    """Of patterns that cannot be proved. Either of the two can be far the better, so both are tried."""

    search: Callable[[int, Budget], list[Ints]]
    tries: int = 0
    cheapest: float = math.inf

    def turn(self) -> tuple[float, int]:
        return (1 + self.tries) * float(self.cheapest) ** PREFERENCE if self.tries else 0, self.tries


class Patterns:
    def __init__(self, skeleton: Skeleton, chance: Random) -> None:
        self.skeleton, self.chance, self.most = skeleton, chance, skeleton.stretches - 1
        self.work = 0
        self.sources = [Source(self._by_negotiation), Source(self._by_annealing)]
        # Proofs are tried for as long as more of them finish than not.
        self.credit = int(len(np.unique(skeleton.problem.family)) <= FEW_FAMILIES)
        # Any other stretch, if there is one, puts the families out of step with what is rigid.
        self.kept = skeleton.kept_stretch if self.most else None
        first = (3 * self.most // 4, self.kept, self.most, self.most // 2)
        self.stretches = [each for each in dict.fromkeys(first) if each is not None]  # Before any other.

    def search(self, good: Pattern | None, budget: Budget) -> list[Pattern]:
        """A few more patterns: new ones, or ones that go on from a `good` one."""
        if good and not self.stretches and self.chance.random() < REFINED:
            stretch = self._near(good.stretch, NEARER)
            found = self._free(stretch, good.values, self._local(PeriodicSearch.refine), budget)
        else:
            stretch = self._stretch(good)
            found = self._fresh(stretch, budget)
        return [Pattern(stretch, values) for values in found]

    def sample(self, good: Pattern | None, budget: Budget) -> list[Pattern]:
        """Rough patterns, whose families start by chance. A cheap one has no slack to give other groups."""
        if good and self.chance.random() < KICKED:
            stretch, start = self._near(good.stretch, NEARER), self._kicked(good.values)
        else:
            stretch, start = self._anywhere(self.chance.uniform(*ROUGH_STRETCH)), self._scattered()
        start = start.clip(self.skeleton.problem.lower, self.skeleton.problem.upper)
        problem = replace(self.skeleton.periodic(stretch, False), hint=start)
        return [Pattern(stretch, values, True) for values in self._solve(problem, self._variant, 0, budget)]

    def _kicked(self, values: Ints) -> Ints:
        problem = self.skeleton.problem
        moves = problem.is_time & (problem.family_of_variables() == self.chance.choice(problem.family))
        kicked: Ints = values + moves * int(self.chance.gauss(0, problem.pace))
        return kicked

    def _scattered(self) -> Ints:
        problem, values = self.skeleton.problem, self.skeleton.problem.lower.copy()
        family, window = problem.family_of_variables(), problem.upper - problem.lower
        for each in np.unique(problem.family):
            times = np.flatnonzero(problem.is_time & (family == each))
            values[times] += (self.chance.random() * ROUGH_START * window[times[:1]]).astype(np.int64)
        return values

    def _stretch(self, good: Pattern | None) -> int:
        """Greater ones leave more room, so they come up more often."""
        if self.stretches:
            return self.stretches.pop(0)
        if good and self.chance.random() < NEAR_GOOD:
            return self._near(good.stretch, NEAR)
        return self._anywhere(math.sqrt(self.chance.random()))

    def _anywhere(self, share: float) -> int:
        if self.kept is not None and self.chance.random() < IN_STEP:
            return self.kept
        return round(self.most * share)

    def _near(self, stretch: int, spread: float) -> int:
        """Reflected at the ends, since searches at one stretch mostly find the same patterns."""
        if stretch == self.kept:
            return stretch
        drawn = round(self.chance.gauss(stretch, spread * self.most))
        return max(0, self.most - abs(self.most - abs(drawn)))

    def _fresh(self, stretch: int, budget: Budget) -> list[Ints]:
        if self.credit > 0:
            return self._free(stretch, None, self._prove, budget)
        source = min(self.sources, key=Source.turn)
        found = source.search(stretch, budget)
        costs = [self.skeleton.problem.price(values) - self.skeleton.problem.least for values in found]
        source.tries, source.cheapest = source.tries + 1, min([source.cheapest, *costs])
        return found

    def _by_annealing(self, stretch: int, budget: Budget) -> list[Ints]:
        anneal = self._afresh(stretch, lambda search: search.anneal(STRICT_HEATS))
        strict = self._solve(self.skeleton.periodic(stretch, True), anneal, 0, budget)
        start = strict[-1] if strict else None
        return self._free(stretch, start, self._local(lambda search: search.anneal(FREE_HEATS)), budget)

    def _by_negotiation(self, stretch: int, budget: Budget) -> list[Ints]:
        return self._free(stretch, None, self._afresh(stretch, PeriodicSearch.start_afresh), budget)

    def _afresh(self, stretch: int, step: Callable[[PeriodicSearch], None]) -> Improve:
        """Where the stretch varies, so does the first solution, and building up gains nothing."""
        is_alike = not self.most or stretch == self.kept
        return self._local(PeriodicSearch.build_up, step) if is_alike else self._local(step)

    def _local(self, *steps: Callable[[PeriodicSearch], None]) -> Improve:
        def improve(driver: Driver, budget: Budget) -> Ints:
            search = PeriodicSearch(driver, self.skeleton.problem.least, self.chance, budget)
            for step in steps:
                step(search)
            return driver.values()

        return improve

    def _free(self, stretch: int, start: Ints | None, improve: Improve, budget: Budget) -> list[Ints]:
        problem = self.skeleton.periodic(stretch, False)
        return self._solve(
            problem if start is None else replace(problem, hint=start), improve, VARIANTS, budget
        )

    def _solve(self, problem: Problem, improve: Improve, variants: int, budget: Budget) -> list[Ints]:
        """The first solution, the best, and so many variants, less those that cost the same as another."""
        self.work += set_up_work(problem)
        found = []
        if search := prepared(problem, self.chance.getrandbits(30), budget):
            if search.first(budget, FIRST_WORK) == DONE:
                search.adopt(search.values(), budget)
                found = [search.values(), improve(search, budget)]
                found += [self._variant(search, budget) for _ in range(variants)]
            self.work += search.engine.work
        return list({problem.price(values): values for values in found}.values())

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
        walk = Walk(Leader(driver), self.chance, lambda: None, pattern_moves)
        walk.go(scaled(VARIANT_WORK, driver), Stage(), budget)


def _at_own_weights(driver: Driver, budget: Budget) -> Ints:
    driver.reweight(np.ones_like(driver.problem.family), budget)
    return driver.values()
