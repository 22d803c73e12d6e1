"""Patterns over the whole day. Their families may drift there, which can halve a cost."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.temporal.engine.driver import Solution
from solver.temporal.filtering import two_c3opl
from solver.temporal.improve.filling import Filling
from solver.temporal.improve.insertion import trial_cost
from solver.temporal.improve.negotiation import Negotiation
from solver.temporal.improve.patterns import Pattern, Patterns
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.problem import ZERO, Differences, Ints

DESCENT = 0.3  # In turns: what trying a day is taken to need beyond filling it.
MEMORY = 0.7  # Of `novelty`, from one search to the next.
FIRMNESS = 8  # For the paths that show how much room a day leaves.
TRUST = 1.2  # How far their price counts.
HOPELESS = 1.3  # Of the cheapest full day: where filling is not finished.
TRIES = 3  # For days of one cost. They are much alike, but may lie at other times and fill differently.
MOST_DAYS = 60  # Each holds a solution, so only the likeliest are kept.

ALIKE = 0.15  # Of the greatest stretch: estimates err alike within about this.
OPTIMISM = 0.04  # Of an estimate: at a new stretch, filling may add so much less than it has anywhere.
PRIOR = 0.3  # That hope weighs as much as so many filled days.

# Where the problem is overfull. A large one has no time for trials.
TRIALS = (8, 20, 4)  # The firmness in each.
LUCK = 0.15  # Of the least estimate: how far one trial may be behind it, for another to follow.
ROUGH_SHARES = (0.8, 0.95)  # Of the searches: while the likeliest day is not a rough one, and while it is.


class Effort(NamedTuple):
    first_searches: int
    searching: float  # The work on patterns, for each unit of work on trying a day.
    filling: float  # In turns: the work of filling days for one start.
    unpromising: float  # Of the cheapest full day: where filling is not begun.
    most_overrun: float  # The work by which searches that ran long can put off later ones.


# Estimates say far less than a filled day. But a large problem gets few searches, and one more gains most.
USUAL, FOR_LARGE = Effort(2, 0.8, 4, 1.25, math.inf), Effort(2, 1.6, 3, 1.15, 1)
FOR_OVERFULL = Effort(4, 1.5, 4, 1.25, 1)  # Few of its patterns leave room, and trials tell which.
IN_A_HURRY = Effort(1, 0, 0.01, 1.25, 0)  # One search and one day, while other work is more pressing.


@dataclass
class Day:
    """Costs are those beyond the problem's least."""

    cost: int
    estimate: float  # With what the other groups' paths would cost.
    pattern: Pattern
    solution: Solution
    full_cost: float | None = None  # With the other groups, once that has been tried. Infinite if in vain.
    expected: float = 0  # A forecast of the full cost.


def expect_costs(days: list[Day], reach: float) -> None:
    """Correct each estimate by what filling has added to days whose stretch is within about `reach`.

    At the greatest stretch, for one, the families cannot give way, which no estimate sees.
    """
    filled = [(day, day.full_cost) for day in days if day.full_cost is not None]
    cheapest = min((cost for _, cost in filled), default=math.inf)
    added = np.array([_capped(cost, cheapest, day.estimate) - day.estimate for day, cost in filled])
    stretches = np.array([day.pattern.stretch for day, _ in filled])
    for day in days:
        hoped = added.min() - OPTIMISM * day.estimate if filled else 0
        likeness = np.exp(-(((stretches - day.pattern.stretch) / reach) ** 2))
        correction = (likeness @ added + PRIOR * hoped) / (likeness.sum() + PRIOR)
        day.expected = day.estimate + correction
        if day.full_cost is not None:  # Filling has its luck, so one try is not the whole truth.
            day.expected = (day.expected + day.full_cost) / 2


def _capped(full_cost: float, cheapest: float, estimate: float) -> float:
    """A day that could not be filled counts as hopeless."""
    return min(full_cost, HOPELESS * (cheapest if cheapest < math.inf else estimate))


class Days:
    def __init__(self, skeleton: Skeleton, negotiation: Negotiation, chance: Random, unit: int) -> None:
        self.skeleton, self.leader, self.chance, self.unit = skeleton, negotiation.leader, chance, unit
        self.driver, self.least = negotiation.driver, skeleton.whole.least
        self.patterns = Patterns(skeleton, chance)
        self.irregular = self.driver.merged.leader[~skeleton.whole.variables_of(skeleton.regular)]
        self.others: list[int] = np.unique(self.driver.problem.group[self.irregular]).tolist()
        self.filling = Filling(negotiation, self.irregular, self.least)
        self.found: list[Day] = []  # The likeliest first.
        self.known: Counter[int] = Counter()  # How often a day of each cost has been found.
        self.cheapest = math.inf  # Of the full days.
        self.searches = 0
        self.novelty = 1.0  # The share of recent searches whose best day was not known.
        self.due = 0.0  # Work on patterns that comes before the next day is filled.
        self.is_hurried = False  # Until a day has been filled.

    @property
    def effort(self) -> Effort:
        if self.is_hurried and self.cheapest == math.inf:
            return IN_A_HURRY
        if self.filling.is_large:
            return FOR_LARGE
        return FOR_OVERFULL if self.has_trials else USUAL

    @cached_property
    def gaps(self) -> Differences:
        """For the filter. With those of ZERO, a slight clash would put a group behind its obstacle."""
        gaps = self.driver.problem.gaps
        return gaps.where((gaps.i != ZERO) & (gaps.j != ZERO))

    @property
    def has_trials(self) -> bool:
        return self.filling.is_overfull and not self.filling.is_large

    def lacks_room(self, values: Ints) -> bool:
        """Whether trials seek more room, and these values of the driver's still give something up."""
        return self.has_trials and self._gives_up(values)

    def _gives_up(self, values: Ints) -> bool:
        switches = self.irregular[self.driver.problem.is_switch[self.irregular]]
        return bool((values[switches] > self.driver.engine.lower[switches]).any())

    def find_more(self, budget: Budget) -> bool:
        """Do the work on patterns that is due, and say whether some day is worth filling."""
        s = self.driver.engine
        if not self.searches:
            self.filling.is_overfull = self._gives_up(s.part.time)
        while self.due >= 0 or self.searches < self.effort.first_searches:
            began = s.work
            self._search(budget)
            self.due, self.searches = self.due - (s.work - began), self.searches + 1
        self.due = max(self.due, -self.effort.most_overrun)
        if self._likeliest():
            return True
        self.due = 0
        return False

    def fill_likeliest(self, budget: Budget) -> bool:
        """Put the other groups into a few days, and keep the cheapest. False if they fit in none."""
        driver, s = self.driver, self.driver.engine
        until, best, least = s.work + self.effort.filling * self.unit, None, math.inf
        while s.work < until and (day := self._likeliest()):
            if (cost := self._fill(day, budget)) < least:
                best, least = driver.solution(), cost
        if best:
            driver.restore(best)
        return best is not None

    def _likeliest(self) -> Day | None:
        """Of the days not yet filled, if it is worth trying."""
        day = next((day for day in self.found if day.full_cost is None), None)
        return day if day and day.expected <= self.effort.unpromising * self.cheapest else None

    def _fill(self, day: Day, budget: Budget) -> float:
        s = self.driver.engine
        began = s.work
        day.full_cost = self.filling.fill(day.solution, HOPELESS * self.cheapest, budget)
        self.cheapest = min(self.cheapest, day.full_cost)
        self.due += self.effort.searching * (s.work - began + DESCENT * self.unit)
        self._rank()
        return day.full_cost

    def _more_patterns(self, budget: Budget) -> list[Pattern]:
        rank = min(len(self.found) - 1, int(self.chance.expovariate(1)))
        good = self.found[rank].pattern if self.found else None
        share = ROUGH_SHARES[not good or self.found[0].pattern.is_rough]
        if self.has_trials and self.chance.random() < share:
            return self.patterns.sample(good, budget)
        return self.patterns.search(good, budget)

    def _search(self, budget: Budget) -> None:
        driver, s, patterns, before = self.driver, self.driver.engine, self.patterns, self.patterns.work
        costs: set[int] = set()
        s.part.absent[self.irregular] = True
        for pattern in self._more_patterns(budget):
            if self._drift(self.skeleton.extended(pattern.values, pattern.stretch), budget):
                cost = driver.cost - self.least
                if cost not in costs and self.known[cost] < TRIES:
                    self.found.append(Day(cost, self._estimate(budget), pattern, driver.solution()))
                costs.add(cost)
        s.part.absent[:], s.work = False, s.work + patterns.work - before
        self.novelty = MEMORY * self.novelty + (1 - MEMORY) * (min(costs, default=None) not in self.known)
        self.known.update(costs)
        self._rank()

    def _rank(self) -> None:
        expect_costs(self.found, ALIKE * self.patterns.most + 1)
        self.found = sorted(self.found, key=lambda day: day.expected)[:MOST_DAYS]

    def _estimate(self, budget: Budget) -> float:
        """Of the driver's day, when full. Paths say nothing of it if they cannot all be taken."""
        if self.has_trials:
            return self._mean_of_trials(budget)
        price = self.leader.price(self.others, FIRMNESS, budget)
        return self.driver.cost - self.least + TRUST * price

    def _mean_of_trials(self, budget: Budget) -> float:
        least, total = min((day.estimate for day in self.found), default=math.inf), 0
        for count, firmness in enumerate(TRIALS, 1):
            total += trial_cost(self.leader, firmness, budget) - self.least
            if total > (count + LUCK) * least:
                break
        return total / count

    def _drift(self, values: Ints, budget: Budget) -> bool:
        """Start from the first times from these on that keep every span. The pattern knew only its own."""
        driver, s = self.driver, self.driver.engine
        lower = driver.merged.shrink(values).clip(s.lower, s.upper)
        raised = two_c3opl(replace(driver.problem, lower=lower, upper=s.upper, gaps=self.gaps), budget)
        s.work += 40 * len(driver.problem.gaps.i)
        if raised.consistent:
            driver.hold(driver.merged.expand(raised.bounds[0]))
        return raised.consistent and driver.repair(budget, self.unit)
