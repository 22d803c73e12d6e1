"""Fresh solutions for a walk to start from. Each way leaves one in the driver, or says that it failed."""

from dataclasses import dataclass, replace
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE, NONE
from solver.temporal.engine.driver import Solution
from solver.temporal.engine.reopening import deny, insist
from solver.temporal.engine.room import make_room
from solver.temporal.engine.state import KEEP_ORDERS, NO_CUTOFF
from solver.temporal.filtering import two_c3opl
from solver.temporal.improve.insertion import build_up, insert_absent
from solver.temporal.improve.neighbourhoods import Neighbourhoods
from solver.temporal.improve.patterns import Pattern, Patterns
from solver.temporal.problem import ZERO, Ints, Problem
from solver.temporal.schtrains import SchTrains

PATIENCE = 200
FIRST_TRIES = 4
FIRST_SEARCHES = 2
SEARCHING = 3
LEAST_EFFORT = 0.15
SKELETON_SHARE, BUILDING_SHARE = 0.9, 0.03  # Of the starts, with a skeleton and without.
SCRAMBLED, SCRAMBLING_NOISE = 10, 50


@dataclass
class Day:
    """A pattern over the whole day, with nothing else."""

    cost: int
    pattern: Pattern
    solution: Solution
    is_used: bool = False


class Starts:
    """A start that changes only some hours leaves them as the neighbourhoods' `focus`."""

    def __init__(
        self, problem: Problem, driver: SchTrains, around: Neighbourhoods, chance: Random, unit: int
    ) -> None:
        self.problem, self.around, self.chance, self.unit = problem, around, chance, unit
        self.driver = driver
        self.patterns = Patterns(problem, chance)
        self.irregular = driver.merged.leader[~problem.variables_of(self.patterns.skeleton.regular)]
        self.days: list[Day] = []  # The cheapest first.
        self.searching, self.searches = 0.0, 0
        self.reached = NO_CUTOFF
        self.is_fresh = False
        self.tried = self.made = 0

    @property
    def is_promising(self) -> bool:
        """Whether a start is likelier to gain than more work on the first solution, which knew no cost."""
        return self.tried < (FIRST_TRIES if self.patterns.skeleton.beat else 1) and not self.made

    def hope(self, record: int) -> float:
        if self.reached == NO_CUTOFF:
            return float(bool(self.patterns.skeleton.beat))
        least = self.problem.least
        return 1 / (1 + (((self.reached - least) / max(1, record - least) - 1) / 0.2) ** 2)

    def next(self, record: int, budget: Budget) -> bool:
        self.around.clear()
        self.around.focus = None
        if not self.patterns.skeleton.beat:
            is_due = self.is_promising or self.chance.random() < BUILDING_SHARE
            way = (
                self.by_building_up if is_due else self.chance.choice((self.by_promoting, self.by_scrambling))
            )
        elif self.is_promising or self.chance.random() < SKELETON_SHARE * self.hope(record):
            way = self.from_skeleton
        else:
            way = self.by_shifting
        self.is_fresh = way == self.from_skeleton
        found = way(budget)
        self.tried, self.made = self.tried + 1, self.made + found
        return found

    def from_skeleton(self, budget: Budget) -> bool:
        """The best pattern not yet used, with the other groups put in one by one."""
        s = self.driver.engine
        began = s.work
        while self.searching <= 0 or (not self.made and self.searches < FIRST_SEARCHES):
            self._find_patterns(budget)
        unused = [day for day in self.days if not day.is_used]
        if not unused:
            self.searching = 0
            return False
        unused[0].is_used, began = True, s.work
        self.driver.restore(unused[0].solution)
        s.part.absent[self.irregular] = True
        found = insert_absent(self.driver, None, budget) or self._finish_blindly(budget)
        self.searching -= SEARCHING * self.patterns.effort * (s.work - began + self.unit)
        return found

    def _find_patterns(self, budget: Budget) -> None:
        """Each is judged by what it costs over the whole day, once its families may drift."""
        s, before, began = self.driver.engine, self.patterns.work, self.driver.engine.work
        good = self.days[min(len(self.days) - 1, int(self.chance.expovariate(1)))].pattern if self.days else None
        known, costs = {day.cost for day in self.days}, []
        for pattern in self.patterns.search(good, budget):
            s.part.absent[self.irregular] = True
            values = self.patterns.skeleton.extended(pattern.values, pattern.stretch)
            if self._hold_from(values, budget) and self.driver.repair(budget, self.unit):
                if self.driver.cost not in known and self.driver.cost not in costs:
                    self.days.append(Day(self.driver.cost, pattern, self.driver.solution()))
                costs.append(self.driver.cost)
        s.part.absent[:] = False
        self.days.sort(key=lambda day: day.cost)
        is_known = bool(costs) and min(costs) in known
        self.patterns.effort = min(1, max(LEAST_EFFORT, self.patterns.effort * (0.6 if is_known else 1.15)))
        s.work += self.patterns.work - before
        self.searching, self.searches = self.searching + s.work - began, self.searches + 1

    def by_building_up(self, budget: Budget) -> bool:
        return build_up(self.driver, self.chance if self.tried else None, budget) or self._finish_blindly(
            budget
        )

    def _finish_blindly(self, budget: Budget) -> bool:
        """Search from the kept times as for a first solution, which succeeds more often and costs more."""
        driver, s = self.driver, self.driver.engine
        s.part.wish = s.part.time.copy()
        found = driver.first(budget, 4 * self.unit) == DONE
        s.part.wish = driver.problem.hint
        if found:
            driver.adopt(driver.values(), budget)
        return found

    def by_shifting(self, budget: Budget) -> bool:
        """The kept solution with a few of its families, shifted, put back at whatever cost."""
        self.around.families(self.chance.uniform(1, 5))
        self.driver.reopen(budget)
        self.around.kick()
        return self._dive(budget)

    def by_scrambling(self, budget: Budget) -> bool:
        """Many neighbouring groups put back in orders that are half left to chance."""
        literal = self.around.around_a_cost()
        self.around.groups(1 + self.chance.random() * SCRAMBLED)
        self._reopen_in_focus(budget)
        if literal != NONE:
            deny(self.driver.engine, literal)
        self.driver.engine.branching.noise = SCRAMBLING_NOISE
        return self._dive(budget)

    def by_promoting(self, budget: Budget) -> bool:
        """A group that bears much of the cost is held to under half of it, so that others have to.

        One train often waits for a whole run of others, and no change of a few orders swaps their roles.
        """
        problem, s = self.problem, self.driver.engine
        values, first = self.driver.values(), problem.first_of_groups()
        excess = np.add.reduceat(problem.cost * values, first[:-1]) - problem.floor
        if not excess.any():
            return False
        [group] = self.chance.choices(range(len(excess)), (excess.astype(np.float64) ** 2).tolist())
        dearest = first[group] + int(problem.cost[first[group] : first[group + 1]].argmax())
        v = int(self.driver.merged.leader[dearest])
        self.around.with_hindrances(v)
        self._reopen_in_focus(budget)
        make_room(s)
        sooner = int(self.chance.uniform(0.5, 1) * excess[group] / max(1, problem.cost[dearest]))
        insist(s, v, ZERO, max(1, sooner) - int(s.part.time[v]))
        return self._dive(budget)

    def _reopen_in_focus(self, budget: Budget) -> None:
        self.around.focus_on_free()
        self.driver.reopen(budget, KEEP_ORDERS)

    def _hold_from(self, values: Ints, budget: Budget) -> bool:
        """Hold the first times from these on that keep every span. The pattern knew only its own."""
        merged, s = self.driver.merged, self.driver.engine
        lower = merged.shrink(values).clip(s.lower, s.upper)
        raised = two_c3opl(replace(self.driver.problem, lower=lower, upper=s.upper), budget)
        s.work += 40 * len(self.driver.problem.gaps.i)
        if raised.consistent:
            self.driver.hold(merged.expand(raised.bounds[0]))
        return raised.consistent

    def _dive(self, budget: Budget) -> bool:
        s = self.driver.engine
        self.driver.be_patient(PATIENCE)
        return self.driver.run(budget, s.work + 4 * self.unit) == DONE
