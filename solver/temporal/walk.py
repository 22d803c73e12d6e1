"""Large-neighbourhood search: free a part of a solution, keep its other orders, and solve again."""

import math
from collections.abc import Iterator
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE, FAILED, zeros
from solver.temporal.building import build_engine
from solver.temporal.clashes import BY_CLOCK
from solver.temporal.engine import NO_CUTOFF
from solver.temporal.merging import Merged
from solver.temporal.neighbourhoods import Neighbourhoods
from solver.temporal.problem import ZERO, Ints
from solver.temporal.reopening import Kept, keep, reopen, shift, shift_all_earlier
from solver.temporal.schtrains import run


class Walk:
    """A solution that moves from neighbourhood to neighbourhood."""

    def __init__(self, merged: Merged, seed: int, budget: Budget) -> None:
        self.merged, self.budget = merged, budget
        self.constant = merged.filtered.problem.constant
        self.engine = s = build_engine(merged.filtered, seed, budget)
        s.keeping, s.strategy = 1, BY_CLOCK
        self.kept = Kept(fixed_flow=zeros(s.fixed_arcs), literal=(), flow=())
        self.chance = Random(seed)
        self.neighbourhoods = Neighbourhoods(merged.filtered.problem, s, self.kept, self.chance)
        self.sizes = [2.0] * len(self.neighbourhoods.kinds)

    @property
    def cost(self) -> int:
        return self.kept.value + self.constant

    def values(self) -> Ints:
        return self.merged.expand(self.engine.kept_time.astype(np.int64))

    def adopt(self, values: Ints) -> bool:
        """Go to the best times for a solution's orders. False if time ran out."""
        s, kept = self.engine, self.kept
        s.kept_time[:], s.demand[:], s.free[:] = self.merged.shrink(values), s.cost, False
        kept.fixed_flow[:], kept.count = 0, 0
        reopen(s, kept)
        return self._mend()

    def settle_early(self) -> bool:
        """Of the times that are as good for these orders, go to early ones. False if time ran out."""
        self.engine.free[:] = False
        reopen(self.engine, self.kept)
        shift_all_earlier(self.engine)
        return self._mend()

    def _mend(self) -> bool:
        self.engine.cutoff = self.engine.conflict_limit = NO_CUTOFF
        if run(self.engine, self.budget, math.inf) != DONE:
            return False
        self._keep()
        return True

    def _keep(self) -> None:
        if len(self.kept.literal) < self.engine.linked:
            self.kept.literal, self.kept.flow = zeros(2 * self.engine.linked), zeros(2 * self.engine.linked)
        keep(self.engine, self.kept)

    def step(self, tolerance: int) -> Iterator[int]:
        """Solve one neighbourhood. Yield the cost of each solution, the first up to `tolerance` worse."""
        s = self.engine
        kind = self.chance.randrange(len(self.sizes))
        s.free[:] = False
        seeds = self.neighbourhoods.kinds[kind](self.sizes[kind])
        s.free[ZERO] = False
        reopen(s, self.kept)
        for v in seeds:
            shift(s, v, self.chance.randint(-1800, 1800))
        s.cutoff, s.conflict_limit = self.kept.value + tolerance + 1, s.conflicts + 50
        while (status := run(s, self.budget, math.inf)) == DONE:
            self._keep()
            s.cutoff = s.value
            yield self.cost
        self.sizes[kind] = min(100.0, max(1.0, self.sizes[kind] * (1.03 if status == FAILED else 1 / 1.03)))
