"""From a first solution to the best: branch and bound, neighbourhood search and a bound, in turns.

Turns are measured in work, never in time, so one seed on one thread gives one sequence of solutions.
"""

import threading
from collections.abc import Callable
from functools import cached_property

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.improve.bounding import Bounding
from solver.temporal.improve.proof import Proof
from solver.temporal.improve.race import Race
from solver.temporal.improve.shares import WHOLE
from solver.temporal.improve.teams import Teaming
from solver.temporal.outcome import Best
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import SchTrains

HEAD_START = 25_000_000  # The work of the first turn, all for the proof: enough for most small problems.
HURRIED, BOUND_WAITS = 0.2, 30_000_000  # In a hurry: the share of that, and the work that the bound forgoes.
BOUND_SHARE, MOST_BOUND_SHARE = 0.09, 0.6  # Of the race's work.
CLOSING_SHARE = 0.3  # It gets this as well, times the part of the cost that it has proved.
IDLE_WORK = 600_000_000  # After each so much with no gain, the bound gets its share once more.
TRIAL = 70_000_000  # For the first way to bound. Each later one gets half of what the one before got.
SLOWING, MOST_SLOWING = 4, 20  # After that, one that is behind gets so many times less work.


class Improvement:
    """Once the best solution is proved, it is `over` and its budget is spent."""

    def __init__(
        self,
        problem: Problem,
        prover: SchTrains,
        best: Best,
        on_better: Callable[[Best], None],
        seed: int,
        budget: Budget,
    ) -> None:
        self.problem, self.prover, self.best, self.on_better = problem, prover, best, on_better
        self.seed, self.lock = seed, threading.Lock()
        self.is_fresh, self.over = True, False
        self.budget = Budget(budget.left(), lambda: self.over or budget.cancelled())
        self.races: dict[int, Race] = {}  # By thread.
        self.boundings: list[Bounding] = []
        self.head_start: float = HEAD_START
        self.due, self.idle = 0.0, 0  # Work: for the bound, and since the last gain.

    @cached_property
    def proof(self) -> Proof:
        return Proof(self.prover, HEAD_START, self.budget)

    @property
    def nodes(self) -> int:
        """Of its races."""
        return sum(race.driver.engine.nodes for race in self.races.values())

    def work(self, thread: int) -> int:
        racing = self.races[thread].work if thread in self.races else 0
        proving = self.prover.engine.work + sum(way.work for way in self.boundings)
        return racing if thread else racing + proving

    def hurry(self) -> None:
        """Reach a fair solution before spending work on proofs and bounds, since others wait their turn."""
        self.head_start, self.due = HURRIED * HEAD_START, -BOUND_WAITS
        if days := self.race(0).starts.days:
            days.is_hurried = True

    def race(self, thread: int) -> Race:
        if thread not in self.races:
            merged = self.prover.merged
            self.races[thread] = Race(self.problem, merged, self.seed + thread, self._offer, self.budget)
        return self.races[thread]

    def turn(self, threads: int) -> None:
        """Of the first thread, which also does the others' share of proving and bounding."""
        if self.is_fresh:
            self.is_fresh = False
            self.raise_bound(self.proof.bound)
            self._prove(self.head_start)
        else:
            self._race_and_prove(threads)
        self.budget.check()

    def explore(self, thread: int) -> None:
        """A turn of any other thread."""
        self.race(thread).turn(self.best)

    def _race_and_prove(self, threads: int) -> None:
        race = self.race(0)
        began, cost = race.work, self.best.cost
        race.turn(self.best)
        work = threads * (race.work - began)
        self.idle = self.idle + work if self.best.cost == cost else 0
        self.due += work * self._bound_share()
        self._prove(work * self._proof_share(race.work))
        if self.due > 0:
            self._bound()

    def _proof_share(self, spent: int) -> float:
        """A proof is within reach of a small problem, or of one whose bound it has brought close.

        One that would take far more than has been `spent` on the race waits for its turn.
        """
        small = (120 / self.prover.engine.variables) ** 1.5
        urgency = max(0.15, min(1.0, spent / self.proof.work_left(self.best.cost)))
        return max(0.02, min(1.0, small), urgency * self._closed(self.proof.bound) ** 4)

    def _bound_share(self) -> float:
        """A bound that is far off tells a planner little, so it gets less."""
        share = BOUND_SHARE + CLOSING_SHARE * self._closed(
            max((way.bound for way in self.boundings), default=self.problem.least)
        )
        return min(MOST_BOUND_SHARE, share * (1 + self.idle / IDLE_WORK))

    def _closed(self, bound: int) -> float:
        """From 0 to 1: how much of the cost beyond the least it accounts for."""
        return max(0, bound - self.problem.least) / max(1, self.best.cost - self.problem.least)

    def _bound(self) -> None:
        values, budget = self.best.values, self.budget
        self.boundings = self.boundings or self._ways_to_bound()
        while sum(bounding.work for bounding in self.boundings) < self.due:
            budget.check()
            bounding = min(self.boundings, key=self._turn_of)
            bounding.step(values, budget)
            self.raise_bound(bounding.bound)

    def _ways_to_bound(self) -> list[Bounding]:
        can_share = self.prover.greatest_factor() >= WHOLE
        ways = Teaming(self.problem, self.best.values, self.seed, self.budget).ways(can_share)
        return [Bounding(self.problem, teams, self.seed) for teams in ways]

    def _turn_of(self, bounding: Bounding) -> float:
        """After its trial, a way gets less work the further it is behind the best bound."""
        trial, least = TRIAL // 2 ** self.boundings.index(bounding), self.problem.least
        behind = (self.best.bound - least) / max(1, bounding.bound - least)
        slowing = min(MOST_SLOWING, SLOWING * behind) if bounding.bound < self.best.bound else 0
        return bounding.work + slowing * max(0, bounding.work - trial)

    def _prove(self, work: float) -> None:
        prover = self.prover
        until = prover.engine.work + work
        while not self.over and prover.engine.work < until:
            if self.proof.advance(until - prover.engine.work, self.best.cost) == DONE:
                self._offer(prover.cost, prover.values)
            self.raise_bound(self.proof.bound)

    def _offer(self, cost: int, values: Callable[[], Ints]) -> None:
        if cost < self.best.cost:
            with self.lock:
                if cost < self.best.cost:
                    self._announce(self.best._replace(values=values(), cost=cost))

    def raise_bound(self, bound: int) -> None:
        with self.lock:
            if bound > self.best.bound:
                self._announce(self.best._replace(bound=bound))

    def _announce(self, best: Best) -> None:
        self.best = best
        self.over |= best.bound > best.cost - self.problem.grain
        self.on_better(best)
