"""The stages of one run, with its clock, its progress reports and its statistics."""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice

from railway import check
from railway.compiler import compile_plan
from railway.compiler.solution import timed
from railway.explain import explain, stuck
from railway.explain.attempt import interpret
from railway.model.rounding import rounded_plan
from railway.progress import Progress, Stage
from railway.request import Request
from railway.result import Conflict, Report, Result, Seconds, Statistics, Status
from railway.solving import timetable
from railway.solving.admission import DEFAULT_FILTER
from railway.solving.moves import moves_from_aims
from railway.solving.warnings import request_warnings
from railway.validation.plausibility import odd_values
from solver.budget import Budget
from solver.temporal.filtering import Filtered, two_c3opl
from solver.temporal.outcome import Best, Outcome
from solver.temporal.pipeline import Pipeline
from solver.temporal.problem import Ints, Problem

MOST_THREADS = max(2, os.cpu_count() or 1)
SECONDS_A_CALL = 16e-6  # Kept back from the time limit, to check and write each row of the timetable.
SECONDS_A_PREVIOUS = 8e-6  # The same for each `previous` row, to put trains back on them.


class Run:
    def __init__(
        self,
        request: Request,
        on_progress: Callable[[Progress], None] | None,
        cancelled: Callable[[], bool] | None,
    ) -> None:
        self.began = time.perf_counter()
        self.options, self.on_progress = request.options, on_progress
        self.budget = Budget(self.options.time_limit, cancelled or (lambda: False))
        self.statistics = Statistics(seconds=Seconds())
        self.plan, self._rounded = rounded_plan(request)
        self._sent, self._cost = request, 0
        self._noted: list[str] = []

    @cached_property
    def conflicts(self) -> list[Conflict]:
        return list(islice(check.fixed_conflicts(self.plan.request), check.MOST_CONFLICTS))

    @cached_property
    def warnings(self) -> list[str]:
        return [*self._rounded, *odd_values(self._sent), *request_warnings(self.plan, self.conflicts)]

    def compile(self) -> Problem:
        self._tell("compile")
        self.reader, problem = compile_plan(self.plan, self.budget)
        self.statistics.variables = len(problem.lower) - 1
        self.statistics.constraints = len(problem.spans.i) + len(problem.gaps.i) + len(problem.choices.tag)
        self.statistics.seconds.compile = self._seconds()
        return problem

    def filter(self, problem: Problem) -> Filtered | None:
        """The problem made 2-consistent, which both searches need. None if another filter wipes it out."""
        self._tell("filter")
        filtered = None
        if self.options.filter == DEFAULT_FILTER:
            filtered = two_c3opl(problem, self.budget)
            self.statistics.pruned = filtered.pruned
        else:
            from railway.solving.filters import run_filter

            narrowed = run_filter(self.options.filter, problem, self.budget.within(self.budget.left() / 2))
            if not narrowed.finished and not self.budget.cancelled():
                self._noted.append(
                    f"The {self.options.filter} filter was stopped at half the time limit, to leave time "
                    "for the search. It works value by value: raise time_limit, or coarsen the resolution."
                )
            self.statistics.pruned = narrowed.pruned
            if narrowed.consistent:
                filtered = two_c3opl(
                    replace(problem, lower=narrowed.lower, upper=narrowed.upper), self.budget
                )
        self.statistics.blocks = filtered.blocks.count if filtered else 0
        self.statistics.seconds.filter = round(self._seconds() - self.statistics.seconds.compile, 6)
        return filtered

    def search(self, filtered: Filtered | None) -> Outcome:
        if filtered is None:
            return Outcome("infeasible", found_by="filter")
        self._tell("search")
        self.pipeline = Pipeline(filtered, self.options.seed, self._tell_best, self.reader.tidy)
        search = self.pipeline.bls if self.options.search == "bls" else self.pipeline.schtrains
        outcome = search(self.budget)
        self.statistics.nodes = self.pipeline.nodes
        # What the chosen filter missed is the search's find, even if the search's own 2-C3OPL made it.
        return outcome if self.options.filter == DEFAULT_FILTER else replace(outcome, found_by="search")

    def improve(self) -> Result:
        calls = sum(len(service.calls) * len(service.names) for service in self.plan.services)
        _ = (
            self.warnings
        )  # Worked out now, so that it neither holds up the first timetable nor overruns the limit.
        budget = self.budget.within(self.budget.left() - SECONDS_A_CALL * calls)
        began = self._seconds()
        self.pipeline.retime(budget)
        previous = sum(len(service.train_set.previous or ()) for service in self.plan.services)
        # Settling the last timetable takes about as long as retiming the first did.
        settling = 2 * (self._seconds() - began) + 0.01 + SECONDS_A_PREVIOUS * previous
        self.pipeline.take_back(budget)
        if self.options.improve:
            threads = min(self.options.threads, MOST_THREADS)
            self.pipeline.improve(threads, budget.within(budget.left() - settling))
        self.pipeline.settle(budget)
        self.statistics.nodes = self.pipeline.nodes
        return self._timetable(self.pipeline.best.values, self.pipeline.best.bound)

    def explain(self, outcome: Outcome) -> Result:
        failed = interpret(self.reader, self.reader.problem, outcome)
        if outcome.status == "unknown":
            return self.result("unknown", None if self.budget.cancelled() else stuck(self.plan, failed))
        self._tell("explain")
        return self.result("infeasible", explain(self.plan, failed, self.budget))

    def result(self, status: Status, report: Report | None = None) -> Result:
        if status in ("feasible", "unknown") and self.budget.cancelled():
            status = "cancelled"
        self.statistics.seconds.total = self._seconds()
        statistics = self.statistics.model_copy(update={"seconds": self.statistics.seconds.model_copy()})
        return Result(
            status=status,
            report=report,
            warnings=self.warnings + self._noted,
            fixed_conflicts=sum(not conflict.rounding for conflict in self.conflicts),
            statistics=statistics,
        )

    def _timetable(self, values: Ints, bound: int) -> Result:
        reader, request, network = self.reader, self.plan.request, self.plan.network
        paths, dropped = reader.timetable(values), reader.dropped_sets(values)
        planned = [timed(network, path) for path in paths if path.service]
        if broken := check.violations(request, planned, dropped):
            raise RuntimeError(f"the solver's timetable breaks a rule: {broken[0].message}")
        objective, bound = check.objective(request, planned, dropped), bound * reader.unit
        if objective != reader.problem.price(values) * reader.unit or bound > objective:
            raise RuntimeError("the solver's objective is not the timetable's")
        trains = [timetable.train(network, path) for path in paths]
        result = self.result("optimal" if bound == objective else "feasible")
        found = {"trains": trains, "dropped": dropped, "moved": moves_from_aims(network, paths)}
        return result.model_copy(update={"objective": objective, "bound": bound, **found})

    def _seconds(self) -> float:
        return round(time.perf_counter() - self.began, 6)

    def _tell(self, stage: Stage) -> None:
        if self.on_progress:
            self.on_progress(Progress(stage=stage, seconds=self._seconds()))

    def _tell_best(self, best: Best) -> None:
        seconds = self.statistics.seconds
        if seconds.first is None or best.cost < self._cost:
            seconds.improved, self._cost = self._seconds(), best.cost
            seconds.first = seconds.improved if seconds.first is None else seconds.first
        if self.on_progress:
            objective, bound = best.cost * self.reader.unit, best.bound * self.reader.unit
            build = partial(self._timetable, best.values, best.bound)
            self.on_progress(
                Progress(
                    stage="improve", seconds=self._seconds(), objective=objective, bound=bound, best=build
                )
            )
