"""From a 2-consistent problem to a first solution, by either search, and then on to the best."""

from collections.abc import Callable
from dataclasses import replace

from solver.budget import Budget
from solver.temporal.bls import bls
from solver.temporal.filtering import Filtered
from solver.temporal.improvement import Improvement
from solver.temporal.merging import merge_equalities
from solver.temporal.outcome import Best, Failures, Outcome
from solver.temporal.schtrains import SchTrains


class Pipeline:
    best: Best  # There once a search has found a solution.

    def __init__(self, filtered: Filtered, seed: int) -> None:
        self.filtered, self.seed = filtered, seed
        self.prover: SchTrains | None = None
        self.nodes = 0

    def schtrains(self, budget: Budget) -> Outcome:
        if not self.filtered.consistent:
            return _wiped_out(self.filtered)
        merged = merge_equalities(self.filtered, budget)
        if not merged.filtered.consistent:
            return replace(_wiped_out(merged.filtered), found_by="search")
        self.prover = SchTrains(merged, self.seed, budget)
        return self._note(self.prover.first(budget), self.prover.root_bound)

    def bls(self, budget: Budget) -> Outcome:
        if not self.filtered.consistent:
            return _wiped_out(self.filtered)
        return self._note(bls(self.filtered, self.seed, budget), self.filtered.problem.floor)

    def improve(self, budget: Budget, threads: int, on_better: Callable[[Best], None]) -> Best:
        improvement = Improvement(self.filtered, self.prover, self.best, self.seed, on_better)
        self.best = improvement.run(budget, threads)
        self.nodes += improvement.nodes
        return self.best

    def _note(self, outcome: Outcome, bound: int) -> Outcome:
        self.nodes = outcome.nodes
        if outcome.status == "feasible":
            self.best = Best(outcome.values, self.filtered.problem.price(outcome.values), bound)
        return outcome


def _wiped_out(filtered: Filtered) -> Outcome:
    return Outcome("infeasible", found_by="filter", failures=Failures.of_rows(filtered.rows_at_fault()))
