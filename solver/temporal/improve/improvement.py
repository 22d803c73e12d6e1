"""From a first solution to the best: branch and bound, neighbourhood search and a bound, in turns.

Turns are measured in work, never in time, so one seed on one thread gives one sequence of solutions.
"""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from solver.budget import Budget, Spent
from solver.temporal.arrays import DONE
from solver.temporal.improve.bounding import Bounding
from solver.temporal.improve.proof import Proof
from solver.temporal.improve.race import Race
from solver.temporal.improve.shares import WHOLE
from solver.temporal.improve.teams import Teaming
from solver.temporal.outcome import Best
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import SchTrains

HEAD_START = 25_000_000  # Work that the proof has to itself: enough for most small problems.
BOUND_SHARE, MOST_BOUND_SHARE = 0.09, 0.6  # Of the race's work.
CLOSING_SHARE = 0.3  # It gets this as well, times the part of the cost that it has proved.
IDLE_WORK = 600_000_000  # After each so much with no gain, the bound gets its share once more.
TRIAL = 70_000_000  # For the first way to bound. Each later one gets half of what the one before got.
SLOWING, MOST_SLOWING = 4, 20  # After that, one that is behind gets so many times less work.


class Improvement:
    def __init__(
        self, problem: Problem, prover: SchTrains, best: Best, on_better: Callable[[Best], None]
    ) -> None:
        self.problem, self.prover, self.best, self.on_better = problem, prover, best, on_better
        self.races: list[Race] = []
        self.boundings: list[Bounding] = []
        self.lock = threading.Lock()
        self.over = False

    def run(self, seed: int, threads: int, budget: Budget) -> None:
        cancelled = budget.cancelled
        budget = Budget(budget.left(), lambda: self.over or cancelled())
        with suppress(Spent):
            self.proof = Proof(self.prover, HEAD_START, budget)
            self._raise_bound(self.proof.bound)
            self._prove(HEAD_START)
            budget.check()
            with ThreadPoolExecutor(max(1, threads - 1)) as pool:
                others = [pool.submit(self._explore, seed + k, budget) for k in range(1, threads)]
                try:
                    self._take_turns(seed, threads, budget)
                finally:
                    self.over = True
                    for other in others:
                        other.result()

    def _take_turns(self, seed: int, threads: int, budget: Budget) -> None:
        race = self._race(seed, budget)
        due, idle = 0.0, 0
        while True:
            began, cost = race.work, self.best.cost
            race.turn(self.best)
            work = threads * (race.work - began)
            idle = idle + work if self.best.cost == cost else 0
            due += work * self._bound_share(idle)
            self._prove(work * self._proof_share(race.work))
            self._bound(due, seed, budget)

    def _proof_share(self, spent: int) -> float:
        """A proof is within reach of a small problem, or of one whose bound it has brought close.

        One that would take far more than has been `spent` on the race waits for its turn.
        """
        small = (120 / self.prover.engine.variables) ** 1.5
        urgency = max(0.15, min(1.0, spent / self.proof.work_left(self.best.cost)))
        return max(0.02, min(1.0, small), urgency * self._closed(self.proof.bound) ** 4)

    def _bound_share(self, idle: int) -> float:
        """A bound that is far off tells a planner little, so it gets less."""
        share = BOUND_SHARE + CLOSING_SHARE * self._closed(
            max((way.bound for way in self.boundings), default=self.problem.least)
        )
        return min(MOST_BOUND_SHARE, share * (1 + idle / IDLE_WORK))

    def _closed(self, bound: int) -> float:
        """From 0 to 1: how much of the cost beyond the least it accounts for."""
        return max(0, bound - self.problem.least) / max(1, self.best.cost - self.problem.least)

    def _bound(self, work: float, seed: int, budget: Budget) -> None:
        values = self.best.values
        self.boundings = self.boundings or self._ways_to_bound(seed, budget)
        while sum(bounding.work for bounding in self.boundings) < work:
            budget.check()
            bounding = min(self.boundings, key=self._turn_of)
            bounding.step(values, budget)
            self._raise_bound(bounding.bound)

    def _ways_to_bound(self, seed: int, budget: Budget) -> list[Bounding]:
        can_share = self.prover.greatest_factor() >= WHOLE
        ways = Teaming(self.problem, self.best.values, seed, budget).ways(can_share)
        return [Bounding(self.problem, teams, seed) for teams in ways]

    def _turn_of(self, bounding: Bounding) -> float:
        """After its trial, a way gets less work the further it is behind the best bound."""
        trial, least = TRIAL // 2 ** self.boundings.index(bounding), self.problem.least
        behind = (self.best.bound - least) / max(1, bounding.bound - least)
        slowing = min(MOST_SLOWING, SLOWING * behind) if bounding.bound < self.best.bound else 0
        return bounding.work + slowing * max(0, bounding.work - trial)

    def _explore(self, seed: int, budget: Budget) -> None:
        with suppress(Spent):
            race = self._race(seed, budget)
            while True:
                race.turn(self.best)

    def _race(self, seed: int, budget: Budget) -> Race:
        race = Race(self.problem, self.prover.merged, seed, self._offer, budget)
        self.races.append(race)
        return race

    def _prove(self, work: float) -> None:
        prover = self.prover
        until = prover.engine.work + work
        while not self.over and prover.engine.work < until:
            if self.proof.advance(until - prover.engine.work, self.best.cost) == DONE:
                self._offer(prover.cost, prover.values)
            self._raise_bound(self.proof.bound)

    def _offer(self, cost: int, values: Callable[[], Ints]) -> None:
        if cost < self.best.cost:
            with self.lock:
                if cost < self.best.cost:
                    self._announce(self.best._replace(values=values(), cost=cost))

    def _raise_bound(self, bound: int) -> None:
        with self.lock:
            if bound > self.best.bound:
                self._announce(self.best._replace(bound=bound))

    def _announce(self, best: Best) -> None:
        self.best = best
        self.over |= best.bound > best.cost - self.problem.grain
        self.on_better(best)
