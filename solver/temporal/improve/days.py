"""Patterns over the whole day. Their families may drift there, which can halve a cost."""

import math
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.engine.driver import Solution
from solver.temporal.filtering import two_c3opl
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.insertion import insert_absent
from solver.temporal.improve.patterns import Pattern, Patterns
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.problem import Ints

FIRST_SEARCHES = 2
SEARCHING = 1.8  # The work on patterns, for each unit of work on filling a day.
LEAST_EFFORT = 0.1
MEMORY = 0.7  # Of `novelty`, from one search to the next.
FIRMNESS = 5  # For the paths that show how much room a day leaves.
TRUST = 1.2  # How far their price counts: they also get in each other's way.
ALIKE = 0.02  # Days of one stretch whose estimates differ by less than this share.
UNPROMISING, HOPELESS = 1.1, 1.3  # Of the cheapest full day: where filling is not begun, and not finished.


@dataclass
class Day:
    """Costs are those beyond the problem's least."""

    cost: int
    estimate: float  # With what the other groups' paths would cost. It serves to rank days.
    pattern: Pattern
    solution: Solution
    full_cost: float | None = None  # With the other groups, once that has been tried. Infinite if in vain.


class Days:
    def __init__(self, skeleton: Skeleton, leader: Leader, chance: Random, unit: int) -> None:
        self.skeleton, self.leader, self.chance, self.unit = skeleton, leader, chance, unit
        self.driver, self.least = leader.driver, skeleton.whole.least
        self.patterns = Patterns(skeleton, chance)
        self.irregular = self.driver.merged.leader[~skeleton.whole.variables_of(skeleton.regular)]
        self.others: list[int] = np.unique(self.driver.problem.group[self.irregular]).tolist()
        self.found: list[Day] = []
        self.cheapest = math.inf  # Of the full days.
        self.searches = 0
        self.novelty = 1.0  # The share of recent searches whose best day was not known.
        self.due = 0.0  # Work on patterns that comes before the next day is filled.

    def next(self, budget: Budget) -> Day | None:
        """The best day not yet filled, if it is worth trying."""
        s = self.driver.engine
        while self.due >= 0 or self.searches < FIRST_SEARCHES:
            began = s.work
            self._search(budget)
            self.due, self.searches = self.due - (s.work - began), self.searches + 1
        new = (day for day in self.found if day.full_cost is None)
        day = min(new, key=lambda day: day.estimate, default=None)
        if day and day.estimate + self._least_added() <= UNPROMISING * self.cheapest:
            return day
        self.due = 0
        return None

    def fill(self, day: Day, budget: Budget) -> bool:
        """Put the other groups in, and say whether they fit."""
        driver, s = self.driver, self.driver.engine
        driver.restore(day.solution)
        s.part.absent[self.irregular], began = True, s.work
        fits = insert_absent(self.leader, None, budget, self.least + HOPELESS * self.cheapest)
        full_cost = driver.cost - self.least if fits else math.inf
        self.cheapest = min(self.cheapest, full_cost)
        for other in self.found:
            is_near = other.estimate - day.estimate <= ALIKE * abs(day.estimate)
            if is_near and other.pattern.stretch == day.pattern.stretch and other.full_cost is None:
                other.full_cost = full_cost
        if self.cheapest < math.inf:
            self.due += SEARCHING * self.patterns.effort * (s.work - began + self.unit)
        return fits

    def _least_added(self) -> float:
        """To an estimate, by filling its day."""
        added = [day.full_cost - day.estimate for day in self.found if day.full_cost is not None]
        return min(added) if self.cheapest < math.inf else 0

    def _good_pattern(self) -> Pattern | None:
        """The cheapest often leave no room. A day not yet tried is trusted to add as little as any."""
        added = self._least_added()
        ranked = sorted(self.found, key=lambda day: day.full_cost or day.estimate + added)
        return ranked[min(len(ranked) - 1, int(self.chance.expovariate(1)))].pattern if ranked else None

    def _search(self, budget: Budget) -> None:
        driver, s, patterns, before = self.driver, self.driver.engine, self.patterns, self.patterns.work
        known, costs = {day.cost for day in self.found}, []
        s.part.absent[self.irregular] = True
        for pattern in patterns.search(self._good_pattern(), budget):
            if self._drift(self.skeleton.extended(pattern.values, pattern.stretch), budget):
                cost = driver.cost - self.least
                if cost not in known and cost not in costs:
                    self.found.append(
                        Day(cost, cost + self._others_price(budget), pattern, driver.solution())
                    )
                costs.append(cost)
        s.part.absent[:], s.work = False, s.work + patterns.work - before
        self.novelty = MEMORY * self.novelty + (1 - MEMORY) * (min(costs, default=None) not in known)
        patterns.effort = max(LEAST_EFFORT, self.novelty)  # Shorter searches give more kinds of pattern.

    def _others_price(self, budget: Budget) -> float:
        price = 0.0
        for group in self.others:
            budget.check()
            price += self.leader.price(group, FIRMNESS)
        return TRUST * price

    def _drift(self, values: Ints, budget: Budget) -> bool:
        """Start from the first times from these on that keep every span. The pattern knew only its own."""
        driver, s = self.driver, self.driver.engine
        lower = driver.merged.shrink(values).clip(s.lower, s.upper)
        raised = two_c3opl(replace(driver.problem, lower=lower, upper=s.upper), budget)
        s.work += 40 * len(driver.problem.gaps.i)
        if raised.consistent:
            driver.hold(driver.merged.expand(raised.bounds[0]))
        return raised.consistent and driver.repair(budget, self.unit)
