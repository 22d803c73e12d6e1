"""The search for a first solution. Once it has gone on for long, it takes turns with incomplete ways."""

from collections import deque
from collections.abc import Iterator

from solver.budget import Budget
from solver.temporal.arrays import DONE, FAILED, PAUSED
from solver.temporal.divisions import Division, divisions_of
from solver.temporal.improve.fitting import Fitting
from solver.temporal.outcome import Outcome
from solver.temporal.problem import Problem
from solver.temporal.schtrains import SchTrains

BEFORE_FITTING = 80_000_000  # Work: most of half a second.
FOR_REPLAN = 0.3  # Of that. The other ways are quick there, and its time is often short.
BEFORE_GIVING_UP = 0.45  # Of either. A search that has not finished by then is mostly stuck.
SEARCH_SHARE = 0.5  # The complete search's work from then on, for each unit of the other ways'.


class FirstSearch:
    def __init__(self, problem: Problem, prover: SchTrains, seed: int, budget: Budget) -> None:
        self.problem, self.prover, self.seed, self.budget = problem, prover, seed, budget
        self.fitting = Fitting(problem, prover.merged, seed, budget)
        self.unsolved: deque[tuple[Division, FirstSearch]] = deque()  # The first has the next step.
        self.verdict: Outcome | None = None

    @property
    def outcome(self) -> Outcome:
        if self.verdict:
            return self.verdict
        if self.unsolved:
            division, search = self.unsolved[0]
            return division.of_whole(search.outcome)
        return Outcome("unknown", failures=self.prover.failures(), left_out=self.fitting.left_out)

    def steps(self) -> Iterator[int]:
        """The work of each. They end with a verdict."""
        self._judge(self._search_alone())
        yield self.prover.engine.work
        others = self._other_steps()
        while not self.verdict:
            work = next(others)
            if not self.verdict:
                self._judge(self.prover.advance(self.budget, SEARCH_SHARE * work))
            yield work

    def _search_alone(self) -> int:
        prover, may_give_up = self.prover, self.problem.is_switch.any()
        is_replan = self.problem.is_aimed and self.problem.family_sizes.max() == 1
        work = BEFORE_FITTING * (FOR_REPLAN if is_replan else 1)
        status = prover.first(self.budget, work * (BEFORE_GIVING_UP if may_give_up else 1))
        if status == PAUSED and may_give_up:
            prover.restart()  # From now on it gives up what is in the way, and `take_back` tries that later.
            status = prover.advance(self.budget, work)
        return status

    def _judge(self, status: int) -> None:
        if status == DONE:
            self.verdict = Outcome("feasible", self.prover.values())
        elif status == FAILED:
            self.verdict = Outcome("infeasible", failures=self.prover.failures())

    def _other_steps(self) -> Iterator[int]:
        if divisions := divisions_of(self.problem):
            yield from self._by_divisions(divisions)
        for work, values in self.fitting.steps():
            self.verdict = None if values is None else Outcome("feasible", values)
            yield work

    def _by_divisions(self, divisions: list[Division]) -> Iterator[int]:
        """Whatever is stuck in one would undo all the others. One that has no solution refutes the whole."""
        for each in divisions:
            prover = each.search(self.seed, self.budget)
            self.unsolved.append((each, FirstSearch(each.problem, prover, self.seed, self.budget)))
        steps, values = {each: search.steps() for each, search in self.unsolved}, self.problem.lower.copy()
        while self.unsolved:
            division, search = self.unsolved[0]
            work = next(steps[division])
            if not search.verdict:
                self.unsolved.rotate(-1)
            elif search.verdict.status == "feasible":
                values[division.variables] = search.verdict.values
                self.unsolved.popleft()
            else:
                self.verdict = division.of_whole(search.verdict)
            yield work
        self._judge(self.prover.first(self.budget, BEFORE_FITTING, near=self.prover.merged.shrink(values)))
        yield 0
