"""From a 2-consistent problem to a first solution, by either search, and then on to the best."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.budget import Budget, Spent
from solver.temporal.bls import bls
from solver.temporal.filtering import Filtered
from solver.temporal.first import FirstSearch
from solver.temporal.improve.hints import return_to_hints
from solver.temporal.improve.improvement import Improvement
from solver.temporal.improve.insertion import lower_switches
from solver.temporal.improve.threads import improve
from solver.temporal.merging import merge_equalities
from solver.temporal.outcome import Best, Failures, Outcome
from solver.temporal.problem import NO_HINT, Ints
from solver.temporal.schtrains import SchTrains


class Pipeline:
    """`best` holds the best solution so far, and `on_better` hears of each one."""

    best: Best

    def __init__(
        self,
        filtered: Filtered,
        seed: int,
        on_better: Callable[[Best], None] = lambda _: None,
        tidy: Callable[[Ints], Ints] | None = None,
    ) -> None:
        """`tidy` takes out of a solution what it pays for nothing, such as a dropped train's waiting."""
        self.tidy = tidy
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
        search = FirstSearch(self.problem.to_search(*self.filtered.bounds), self.prover, self.seed, budget)
        with suppress(Spent):
            for _ in search.steps():
                pass
        if (outcome := search.outcome).status == "feasible":
            return replace(outcome, values=self._found(outcome.values))
        return outcome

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

    def take_back(self, budget: Budget) -> None:
        """After `retime`, try each switch that the first solution raised: it gives up more than it must."""
        raised = np.flatnonzero(self.best.values * self.problem.is_switch)
        if self.prover and len(raised):
            with suppress(Spent):
                for _ in lower_switches(self.prover, self.prover.merged.leader[raised], budget):
                    self._found(self.prover.values())

    def improve(self, threads: int, budget: Budget) -> None:
        """After `retime`, go on until the best is proved or the budget is spent."""
        if self.prover and self.best.bound <= self.best.cost - self.problem.grain and not budget.spent():
            problem = self.problem.to_search(*self.filtered.bounds)
            improvement = Improvement(problem, self.prover, self.best, self._announce, self.seed, budget)
            self.other_nodes += improve(improvement, threads)

    def settle(self, budget: Budget) -> None:
        """Of solutions that are as good, go to the hints, or else to early times: no lateness is idle."""
        if self.prover and not budget.spent():
            with suppress(Spent):
                if (self.problem.hint != NO_HINT).any():
                    for values in return_to_hints(self.prover, self.best.values, budget):
                        self._settled(values)
                    return
                if self.prover.cost != self.best.cost:
                    self.prover.adopt(self.best.values, budget)
                self.prover.settle_early(budget)
                self._settled(self.prover.values())

    def _settled(self, values: Ints) -> None:
        settled = self._tidied(Best(values, self.problem.price(values), self.best.bound))
        if settled.cost < self.best.cost:
            self.on_better(settled)
        if settled.cost <= self.best.cost:
            self.best = settled

    def _tidied(self, best: Best) -> Best:
        if self.tidy is None:
            return best
        values = self.tidy(best.values)
        return Best(values, self.problem.price(values), best.bound)

    def _found(self, values: Ints) -> Ints:
        self.best = self._tidied(Best(values, self.problem.price(values), self.problem.least))
        self.on_better(self.best)
        return self.best.values

    def _announce(self, best: Best) -> None:
        """Tidying may have made the last solution cheaper than the search knows."""
        self.best = self._tidied(best) if best.cost < self.best.cost else self.best._replace(bound=best.bound)
        self.on_better(self.best)


def _wiped_out(filtered: Filtered) -> Outcome:
    return Outcome("infeasible", found_by="filter", failures=Failures.of_rows(filtered.rows_at_fault()))
