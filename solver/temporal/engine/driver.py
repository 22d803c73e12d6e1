"""Running an engine from Python, a slice of work at a time, and keeping its last solution."""

import math

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import CRAMPED, DONE, PAUSED, SLICE, zeros
from solver.temporal.engine.branching import search
from solver.temporal.engine.building import HEAD_START, build_engine
from solver.temporal.engine.clashes import BY_CLOCK
from solver.temporal.engine.network import balance
from solver.temporal.engine.reopening import Kept, doubt_all, keep, reopen, shift_all_earlier, shift_to_wishes
from solver.temporal.engine.room import make_room
from solver.temporal.engine.state import KEEP_ALL, NO_CUTOFF, UNLIMITED
from solver.temporal.merging import Merged
from solver.temporal.problem import Ints
from solver.temporal.roaming import spread

STEP_WORK = 25_000  # What Python spends on reopening and searching once, in the kernels' units.
REPAIR_PATIENCE = 300
NEARLY_TIGHT = 0.3  # Of the problem's pace.

Solution = tuple[Kept, Ints]


class Driver:
    """Costs and values are those of the problem before merging. Each method may raise `Spent`."""

    def __init__(self, merged: Merged, seed: int, budget: Budget) -> None:
        self.merged, self.problem = merged, merged.filtered.problem
        self.engine = build_engine(merged.filtered, seed, budget)
        self.kept = Kept(fixed_flow=np.zeros(self.engine.net.fixed // 2, np.int64), literal=(), flow=())
        self.weight = self.engine.branching.weight.copy()  # Before any reweighting.
        self.spread = spread(self.problem, self.engine.lower, self.engine.upper)
        self.wishes = np.where(self.spread > self.engine.lower, self.spread, self.problem.hint)

    @property
    def cost(self) -> int:
        return self.kept.value + self.problem.constant

    def values(self) -> Ints:
        return self.merged.expand(self.engine.part.time.astype(np.int64))

    def solution(self) -> Solution:
        return _copy((self.kept, self.engine.part.time))

    def restore(self, solution: Solution) -> None:
        self.kept, self.engine.part.time = _copy(solution)

    def run(self, budget: Budget, until: float = math.inf) -> int:
        """Search until there is a verdict, patience runs out or `until` work is done. Keep what is found."""
        s = self.engine
        while (work := s.work) < until:
            budget.check()
            s.pause_at = math.ceil(min(work + SLICE, until))
            status = search(s)
            if status == DONE:
                self._keep()
            if status == CRAMPED:
                make_room(s)
            elif status != PAUSED:
                return status
        return PAUSED

    def be_patient(self, conflicts: int) -> None:
        s = self.engine
        s.branching.patience, s.branching.deepest, s.branching.deepest_at = conflicts, 0, s.conflicts

    def reopen(self, budget: Budget, keeping: int = KEEP_ALL) -> None:
        """Start from the kept solution, with the best times for the orders of those that are not free."""
        s = self.engine
        s.part.keeping, s.branching.strategy, s.cutoff, s.branching.giving_up = (
            keeping,
            BY_CLOCK,
            NO_CUTOFF,
            False,
        )
        s.part.yielding = s.guide.is_on = s.branching.noise = 0
        reopen(s, self.kept)
        while True:
            s.pause_at = s.work + SLICE
            if balance(s):
                return
            budget.check()

    def hold(self, values: Ints) -> None:
        """Keep the orders of times that meet every span and bound, with nothing free and no flow."""
        s, kept = self.engine, self.kept
        s.part.time[:], s.part.free[:], s.part.frozen[1:] = self.merged.shrink(values), False, False
        kept.fixed_flow[:] = kept.count = kept.paying = 0

    def shift_to(self, wishes: Ints) -> None:
        """Move each variable that has a wish as near to it as costs nothing."""
        self.engine.part.wish = wishes
        shift_to_wishes(self.engine)

    def adopt(self, values: Ints, budget: Budget) -> None:
        """Keep a solution, with the best times for its orders."""
        self.hold(values)
        self.reopen(budget)
        self.mend(budget)

    def reweight(self, factors: Ints, budget: Budget) -> None:
        """Count each group's cost so many times, and give the kept solution the best times for that."""
        s, by_variable = self.engine, np.append(factors, 1)[self.problem.group]
        s.cost, s.branching.weight = self.problem.cost * by_variable, self.weight * factors
        s.part.free[:] = s.part.frozen[1:] = False
        self.reopen(budget)
        self.mend(budget)

    def greatest_factor(self) -> int:
        """For `reweight`. Beyond it, flows or values could overflow."""
        cost = np.abs(self.problem.cost, dtype=np.float64)
        reach = np.maximum(-self.problem.lower, self.problem.upper)
        dearest = (cost * reach).sum()  # Not by `@`, which starts BLAS's threads.
        return max(1, int(min(UNLIMITED / (1 + cost.sum()), NO_CUTOFF / (1 + dearest)) / 4))

    def repair(self, budget: Budget, work: float, is_yielding: bool = True) -> bool:
        """After `hold`: make a solution of times that need not be one. It keeps or tries their orders."""
        self.reopen(budget)
        self.engine.part.yielding = is_yielding
        doubt_all(self.engine)
        self.be_patient(REPAIR_PATIENCE)
        return self.run(budget, self.engine.work + work) == DONE

    def settle_early(self, budget: Budget) -> None:
        """Of the times that are as good for the kept orders, go to early ones."""
        s = self.engine
        s.part.free[:] = s.part.frozen[1:] = False
        s.sweep.head_start = UNLIMITED  # So that mending only ever moves times later.
        self.reopen(budget)
        shift_all_earlier(s)
        self.mend(budget)
        s.sweep.head_start = HEAD_START

    def mend(self, budget: Budget) -> None:
        """Bring back the kept orders that the times now break. They fit together, so it cannot fail."""
        is_mended = self.try_to_mend(budget)
        assert is_mended

    def try_to_mend(self, budget: Budget) -> bool:
        self.be_patient(UNLIMITED)
        return self.run(budget) == DONE

    def _keep(self) -> None:
        s = self.engine
        s.part.nearly_tight = int(NEARLY_TIGHT * self.problem.pace)
        if len(self.kept.literal) < (arcs := s.net.count - s.net.fixed):
            self.kept.literal, self.kept.flow = zeros(2 * arcs), np.zeros(2 * arcs, np.int64)
        keep(s, self.kept)


def _copy(solution: Solution) -> Solution:
    kept, times = solution
    copy = Kept(value=kept.value, count=kept.count, paying=kept.paying)
    copy.fixed_flow, copy.literal, copy.flow = kept.fixed_flow.copy(), kept.literal.copy(), kept.flow.copy()
    return copy, times.copy()
