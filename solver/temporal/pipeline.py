"""From a 2-consistent problem to a first solution, by either search, and then on to the best."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from solver.budget import Budget, Spent
from solver.temporal.arrays import DONE, FAILED, PAUSED
from solver.temporal.bls import bls
from solver.temporal.filtering import Filtered
from solver.temporal.improve.improvement import Improvement
from solver.temporal.merging import merge_equalities
from solver.temporal.outcome import Best, Failures, Outcome
from solver.temporal.problem import Ints
from solver.temporal.schtrains import SchTrains


class Pipeline:
    """`best` holds the best solution so far, and `on_better` hears of each one."""

    best: Best

    def __init__(
        self, filtered: Filtered, seed: int, on_better: Callable[[Best], None] = lambda _: None
    ) -> None:
        self.filtered, self.problem, self.seed, self.on_better = filtered, filtered.problem, seed, on_better
        self.prover: SchTrains | None = None
        self.other_nodes = 0

    @property
    def nodes(self) -> int:
        return self.other_nodes + (self.prover.engine.nodes if self.prover else 0)

    def schtrains(self, budget: Budget) -> Outcome:
        if not self.filtered.consistent:
            return _wiped_out(self.filtered)
        merged = merge_equalities(self.filtered, budget)
        if not merged.filtered.consistent:
            return replace(_wiped_out(merged.filtered), found_by="search")
        self.prover = SchTrains(merged, self.seed, budget)
        status = PAUSED
        with suppress(Spent):
            status = self.prover.first(budget)
        if status == DONE:
            return Outcome("feasible", self._found(self.prover.values()))
        return Outcome("infeasible" if status == FAILED else "unknown", failures=self.prover.failures())

    def bls(self, budget: Budget) -> Outcome:
        if not self.filtered.consistent:
            return _wiped_out(self.filtered)
        outcome, self.other_nodes = bls(self.filtered, self.seed, budget)
        if outcome.status == "feasible":
            self._found(outcome.values)
        return outcome

    def retime(self, budget: Budget) -> None:
        """Give the solution the best times for its orders."""
        with suppress(Spent):
            self.prover = self.prover or SchTrains(merge_equalities(self.filtered, budget), self.seed, budget)
            self.prover.adopt(self.best.values, budget)
            if self.prover.cost < self.best.cost:
                self._found(self.prover.values())

    def improve(self, threads: int, budget: Budget) -> None:
        """After `retime`, go on until the best is proved or the budget is spent."""
        if self.prover and self.best.bound < self.best.cost and not budget.spent():
            lower, upper = self.filtered.bounds
            problem = replace(self.problem, lower=lower, upper=upper)
            improvement = Improvement(problem, self.prover, self.best, self._announce)
            improvement.run(self.seed, threads, budget)
            self.other_nodes += sum(race.driver.engine.nodes for race in improvement.races)

    def settle_early(self, budget: Budget) -> None:
        """Where a time could be earlier at no cost, make it so: a planner expects no idle lateness."""
        if self.prover and not budget.spent():
            with suppress(Spent):
                if self.prover.cost != self.best.cost:
                    self.prover.adopt(self.best.values, budget)
                self.prover.settle_early(budget)
                settled = self.best._replace(values=self.prover.values(), cost=self.prover.cost)
                if settled.cost < self.best.cost:
                    self.on_better(settled)
                self.best = settled

    def _found(self, values: Ints) -> Ints:
        self._announce(Best(values, self.problem.price(values), self.problem.least))
        return values

    def _announce(self, best: Best) -> None:
        self.best = best
        self.on_better(best)


def _wiped_out(filtered: Filtered) -> Outcome:
    return Outcome("infeasible", found_by="filter", failures=Failures.of_rows(filtered.rows_at_fault()))
