"""Patterns over the whole day. Their families may drift there, which can halve a cost."""

from dataclasses import dataclass, replace
from random import Random

from solver.budget import Budget
from solver.temporal.engine.driver import Driver, Solution
from solver.temporal.engine.state import NO_CUTOFF
from solver.temporal.filtering import two_c3opl
from solver.temporal.improve.insertion import insert_absent
from solver.temporal.improve.patterns import Pattern, Patterns
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.problem import Ints

FIRST_SEARCHES = 2
SEARCHING = 2.5  # The work on patterns, for each unit of work on filling a day.
LEAST_EFFORT = 0.4
MEMORY = 0.7  # Of `novelty`, from one search to the next.
ALIKE = 0.02  # Days of one stretch that differ by less than this share of their cost.
UNPROMISING, HOPELESS = 1.1, 1.3  # Of the cheapest full day: where filling is not begun, and not finished.


@dataclass
class Day:
    cost: int  # Beyond the problem's least, as is the next.
    full_cost: int | None  # With the other groups, once that has been tried.
    pattern: Pattern
    solution: Solution


class Days:
    def __init__(self, skeleton: Skeleton, driver: Driver, chance: Random, unit: int) -> None:
        self.skeleton, self.driver, self.chance, self.unit = skeleton, driver, chance, unit
        self.patterns, self.least = Patterns(skeleton, chance), skeleton.whole.least
        self.irregular = driver.merged.leader[~skeleton.whole.variables_of(skeleton.regular)]
        self.found: list[Day] = []
        self.cheapest = NO_CUTOFF  # Of the full days.
        self.searches = 0
        self.novelty = 1.0  # The share of recent searches whose best day was not known.
        self.due = 0.0  # Work on patterns that comes before the next day is filled.

    def fill_next(self, budget: Budget) -> bool | None:
        """Put the other groups into the cheapest new day, and say whether they fit.

        None if no day is worth trying.
        """
        s = self.driver.engine
        while self.due >= 0 or self.searches < FIRST_SEARCHES:
            began = s.work
            self._search(budget)
            self.due, self.searches = self.due - (s.work - began), self.searches + 1
        day = min(
            (day for day in self.found if day.full_cost is None), key=lambda day: day.cost, default=None
        )
        if day is None or day.cost + self._least_added() > UNPROMISING * self.cheapest:
            self.due = 0
            return None
        began = s.work
        self._fill(day, budget)
        if self.cheapest < NO_CUTOFF:
            self.due += SEARCHING * self.patterns.effort * (s.work - began + self.unit)
        return day.full_cost != NO_CUTOFF

    def _fill(self, day: Day, budget: Budget) -> None:
        self.driver.restore(day.solution)
        self.driver.engine.part.absent[self.irregular] = True
        fits = insert_absent(self.driver, None, budget, self.least + HOPELESS * self.cheapest)
        full_cost = self.driver.cost - self.least if fits else NO_CUTOFF
        self.cheapest = min(self.cheapest, full_cost)
        for other in self.found:
            is_alike = (
                other.pattern.stretch == day.pattern.stretch and other.cost - day.cost <= ALIKE * day.cost
            )
            if is_alike and other.full_cost is None:
                other.full_cost = full_cost

    def _least_added(self) -> int:
        """By filling a day."""
        full = ((day.full_cost, day.cost) for day in self.found if day.full_cost != NO_CUTOFF)
        return min((full_cost - cost for full_cost, cost in full if full_cost is not None), default=0)

    def _good_pattern(self) -> Pattern | None:
        """The cheapest often leave no room. A day not yet tried is trusted to leave as much as any."""
        added = self._least_added()
        ranked = sorted(self.found, key=lambda day: day.full_cost or day.cost + added)
        return ranked[min(len(ranked) - 1, int(self.chance.expovariate(1)))].pattern if ranked else None

    def _search(self, budget: Budget) -> None:
        driver, s, patterns, before = self.driver, self.driver.engine, self.patterns, self.patterns.work
        known, days = {day.cost for day in self.found}, {}
        s.part.absent[self.irregular] = True
        for pattern in patterns.search(self._good_pattern(), budget):
            if self._drift(self.skeleton.extended(pattern.values, pattern.stretch), budget):
                days[driver.cost - self.least] = pattern, driver.solution()
        s.part.absent[:], s.work = False, s.work + patterns.work - before
        self.found += [Day(cost, None, *rest) for cost, rest in days.items() if cost not in known]
        self.novelty = MEMORY * self.novelty + (1 - MEMORY) * (min(days, default=None) not in known)
        patterns.effort = max(LEAST_EFFORT, self.novelty)  # Shorter searches give more kinds of pattern.

    def _drift(self, values: Ints, budget: Budget) -> bool:
        """Start from the first times from these on that keep every span. The pattern knew only its own."""
        driver, s = self.driver, self.driver.engine
        lower = driver.merged.shrink(values).clip(s.lower, s.upper)
        raised = two_c3opl(replace(driver.problem, lower=lower, upper=s.upper), budget)
        s.work += 40 * len(driver.problem.gaps.i)
        if raised.consistent:
            driver.hold(driver.merged.expand(raised.bounds[0]))
        return raised.consistent and driver.repair(budget, self.unit)
