"""From a first solution to the best: branch and bound, neighbourhood search and a bound, in turns."""

from collections.abc import Callable
from contextlib import suppress

from solver.budget import Budget, Spent
from solver.temporal.arrays import DONE, FAILED
from solver.temporal.filtering import Filtered
from solver.temporal.merging import merge_equalities
from solver.temporal.outcome import Best
from solver.temporal.problem import Ints
from solver.temporal.schtrains import SchTrains
from solver.temporal.walk import Walk


class Improvement:
    def __init__(
        self,
        filtered: Filtered,
        prover: SchTrains | None,
        best: Best,
        seed: int,
        on_better: Callable[[Best], None],
    ) -> None:
        self.filtered, self.prover, self.best, self.seed, self.on_better = (
            filtered,
            prover,
            best,
            seed,
            on_better,
        )
        self.nodes = 0

    def offer(self, values: Ints) -> None:
        cost = self.filtered.problem.price(values)
        if cost < self.best.cost:
            self.best = self.best._replace(values=values, cost=cost)
            self.on_better(self.best)

    def run(self, budget: Budget, threads: int) -> Best:
        with suppress(Spent):
            prover = self.prover or SchTrains(merge_equalities(self.filtered, budget), self.seed, budget)
            walk = None
            while self.best.bound < self.best.cost:
                budget.check()
                prover.want_below(self.best.cost)
                status = prover.advance(budget, 3e6)
                if status == FAILED:
                    self.best = self.best._replace(bound=self.best.cost)
                elif status == DONE:
                    self.offer(prover.values())
                else:
                    walk = walk or Walk(prover.merged, self.seed, budget)
                    if not walk.adopt(self.best.values):
                        break
                    until = walk.engine.work + 3e7
                    while walk.engine.work < until and not budget.spent():
                        for cost in walk.step(0):
                            if cost < self.best.cost:
                                self.offer(walk.values())
        return self.best
