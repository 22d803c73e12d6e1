"""Fresh solutions for a walk to start from. Each way leaves one in the driver, or says that it failed."""

from dataclasses import replace
from random import Random

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.reopening import doubt_all
from solver.temporal.filtering import two_c3opl
from solver.temporal.improve.neighbourhoods import Neighbourhoods
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import solve_part

PATIENCE = 200
PATTERN_WORK = 50_000_000


class Starts:
    def __init__(self, problem: Problem, around: Neighbourhoods, chance: Random, unit: int) -> None:
        self.problem, self.around, self.chance, self.unit = problem, around, chance, unit
        self.driver: Driver = around.driver
        self.skeleton = Skeleton(problem)
        self.patterns: list[
            tuple[int, Ints]
        ] = []  # Solutions of the skeleton not yet used, with their costs.
        self.stretches = [0, self.skeleton.stretches // 2][: self.skeleton.stretches]

    def from_skeleton(self, budget: Budget) -> bool:
        """The best periodic pattern not yet used, with the other groups threaded through it."""
        if not self.skeleton.beat:
            return False
        for _ in range(min(2, self.skeleton.stretches)):
            self._find_pattern(budget)
        if not self.patterns:
            return False
        self.patterns.sort(key=lambda pattern: pattern[0])
        values = self.problem.lower.copy()
        values[self.skeleton.inside] = self.patterns.pop(0)[1]
        if not self._hold_from(values, budget):
            return False
        self.driver.engine.free[self.driver.merged.leader[~self.skeleton.inside]] = True
        self.driver.reopen(budget)
        doubt_all(self.driver.engine)
        return self._dive(budget)

    def by_shaking(self, budget: Budget) -> bool:
        """The kept solution with a few of its families, shifted, put back at whatever cost."""
        self.around.clear()
        self.around.families(self.chance.uniform(1, 5))
        self.driver.reopen(budget)
        self.around.kick()
        return self._dive(budget)

    def _find_pattern(self, budget: Budget) -> None:
        stretch = self.stretches.pop() if self.stretches else self.chance.randrange(self.skeleton.stretches)
        part = solve_part(
            self.skeleton.periodic(stretch),
            None,
            self.chance.getrandbits(30),
            min(self.unit, PATTERN_WORK),
            budget,
        )
        self.driver.engine.work += part.work
        if part.values is not None:
            self.patterns.append((part.cost, part.values))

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
        self.driver.be_patient(PATIENCE)
        return (
            self.driver.run(budget, self.driver.engine.work + min(4 * self.unit, self.unit + 200_000_000))
            == DONE
        )
