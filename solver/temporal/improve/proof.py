"""Branch and bound under a rising cut-off, so that an unfinished proof still gives a bound.

A low cut-off also leads the search to the optimum, where a poor solution's cost would not.
"""

import math

from solver.budget import Budget
from solver.temporal.arrays import FAILED
from solver.temporal.engine.clashes import BY_DEPTH, BY_FAILURE
from solver.temporal.engine.state import NO_CUTOFF
from solver.temporal.schtrains import SchTrains

# Depth makes the shortest proofs on a line, and following failures where trains have a choice of routes.
STRATEGIES = ((BY_DEPTH, 0),) * 3 + ((BY_FAILURE, 0),)
FIRST_STEP = 0.08  # Of the gap between the root's bound and the best solution.
GROWTH = 4  # Each cut-off should take so many times the work of the last.
MOST_STEPS = 30  # In a forecast, so that it stays finite.
LITTLE_WORK = 300_000  # Less than this says nothing of how the work grows.


class Proof:
    """It starts from the search's kept solution, and aims at that alone for its `head_start` of work."""

    def __init__(self, search: SchTrains, head_start: float, budget: Budget) -> None:
        self.search, self.budget, self.grain = search, budget, search.problem.grain
        search.strategies = STRATEGIES
        self.bound = search.weigh_costs(budget)
        self.step, self.cutoff = 0.0, search.cost  # There is no step during the head start.
        self.began, self.last_work = search.engine.work, LITTLE_WORK
        self.head_start = self.began + head_start

    def advance(self, work: float, known: int = NO_CUTOFF) -> int:
        """DONE with a better solution than its own and the `known`, FAILED with a higher bound, or PAUSED."""
        search, best = self.search, min(self.search.cost, known)
        if not self.step and search.engine.work >= self.head_start:
            self.step = max(self.grain, FIRST_STEP * (best - self.bound))
            self._aim(best)
        self.cutoff = min(self.cutoff, best)
        search.want_below(self.cutoff)
        most = work if self.step else min(work, self.head_start - search.engine.work)
        status = search.advance(self.budget, most)
        if status == FAILED:
            self.bound = max(self.bound, self.cutoff + 1 - self.grain)
            if self.cutoff < best:
                self._fit_step()
                search.weigh_costs(self.budget)
                self._aim(best)
        return status

    def finish(self, work: float) -> bool:
        """Go on for so much work, and say whether the kept solution is then proved the best."""
        until = self.search.engine.work + work
        while not self.is_over and self.search.engine.work < until:
            self.advance(until - self.search.engine.work)
        return self.is_over

    @property
    def is_over(self) -> bool:
        return self.bound > self.search.cost - self.grain

    def work_left(self, best: int) -> float:
        """A rough forecast, from how the work has grown with the cut-off."""
        steps = (best - self.bound) / self.step if self.step else 0
        return self.last_work * math.pow(GROWTH, min(steps, MOST_STEPS))

    def _aim(self, best: int) -> None:
        """Clauses learnt under one cut-off hold under any lower one, so only a rise starts afresh."""
        is_near = self.bound + 1.5 * self.step >= best
        self.cutoff = best if is_near else self.bound + self.grain + int(self.step)
        self.began = self.search.engine.work

    def _fit_step(self) -> None:
        work = max(LITTLE_WORK, self.search.engine.work - self.began)
        grown = math.log(max(work / self.last_work, 1.01), GROWTH)
        most = 1 if work == LITTLE_WORK else 2
        self.step, self.last_work = self.step * min(most, max(0.25, 1 / grown)), work
