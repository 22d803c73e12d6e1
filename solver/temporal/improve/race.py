"""Two walks in turn: the champion, and a challenger from a fresh start that lasts while it could win.

Local optima of one day differ by a factor of two, so a single walk is not enough.
"""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.engine.driver import Solution
from solver.temporal.engine.state import NO_CUTOFF
from solver.temporal.improve.neighbourhoods import Focus
from solver.temporal.improve.starts import Starts
from solver.temporal.improve.walk import Walk
from solver.temporal.merging import Merged
from solver.temporal.outcome import Best
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import SchTrains

REACH = 4  # Turns for which a runner is trusted to keep its pace.
FIRST_PACE = 0.06  # Of its cost: the pace that a fresh solution is trusted with.
FOCUSED_TURN = 1_000_000  # The work of a turn on a start that changed only a few hours.
HEAT = 1.2  # Of a group's mean cost: how much worse a stalled champion may step.
STALLED = 0.003
CHAMPION_SHARE = 0.5  # Of the challengers' work.
GAINING = 0.005  # For each such share of its cost that it gains in a turn, it gets all of their work again.
MOST_SHARE = 8
MOST_DEBT = 3  # In turns.
HOPE = 3  # With full hope of new patterns, they get so many times their work again.
HALF_HOPE = 0.2  # Of the record: how far behind it they are when that is halved.


def turn_work(merged: Merged) -> int:
    """Enough work for a walk to visit most parts of a solution."""
    anchor = merged.filtered.problem.anchor
    return max(2_000_000, int(60_000 * np.count_nonzero(anchor == np.arange(len(anchor))) ** 0.8))


@dataclass
class Runner:
    solution: Solution
    cost: int
    pace: float  # Recent gain in a turn.
    focus: Focus = None
    is_new_pattern: bool = False

    @property
    def promise(self) -> float:
        return self.cost - REACH * self.pace


class Race:
    def __init__(
        self,
        problem: Problem,
        merged: Merged,
        seed: int,
        offer: Callable[[int, Callable[[], Ints]], None],
        budget: Budget,
    ) -> None:
        self.driver = SchTrains(merged, seed, budget)
        self.chance, self.unit, self.budget = Random(seed), turn_work(merged), budget
        self.offer = offer
        self.walk = Walk(self.driver, self.chance, self._report)
        self.starts = Starts(problem, self.driver, self.walk.around, self.chance, self.unit)
        self.champion: Runner | None = None
        self.challenger: Runner | None = None
        self.record = NO_CUTOFF  # The least cost that this race knows of.
        self.reached = NO_CUTOFF  # The least that a new pattern has led to.
        self.turns = 0  # Of the champion.
        self.owed = 0.0  # The challengers' work, of which the champion has yet to have its share.

    @property
    def work(self) -> int:
        return self.driver.engine.work

    def turn(self, best: Best) -> None:
        """One turn, of the champion or of a challenger. The best solution may have come from elsewhere."""
        astray = self.champion and self.turns >= 8 and self.champion.cost > best.cost
        if self.champion is None or best.cost < self.record or astray:
            self.driver.adopt(best.values, self.budget)
            self.champion, self.turns = self._runner(0.01 if self.champion else FIRST_PACE), 0
        champion, began = self.champion, self.work
        share = self._share(champion)
        if not self.starts.is_promising and (self.owed > 0 or share == MOST_SHARE):
            heat = HEAT * self.chance.random() * self._mean_cost(best)
            self._run(champion, heat if champion.pace < STALLED * champion.cost else 0)
            self.owed = max(-MOST_DEBT * self.unit, self.owed - (self.work - began) / share)
            self.turns += 1
        else:
            self._challenge(champion)
            self.owed += self.work - began
        self._judge(champion)

    def _share(self, champion: Runner) -> float:
        """Polishing is wasted on a champion that a new pattern will replace."""
        share = CHAMPION_SHARE + champion.pace / (GAINING * abs(champion.cost) + 1)
        novelty = self.starts.days.novelty if self.starts.days else 0
        return min(MOST_SHARE, share / (1 + HOPE * novelty * self._hope()))

    def _hope(self) -> float:
        """From 0 to 1: how near to the record new patterns have come."""
        if self.reached == NO_CUTOFF:
            return 1
        behind = (self.reached - self.record) / max(1, self.record - self.starts.problem.least)
        return 1 / (1 + (behind / HALF_HOPE) ** 2)

    def _mean_cost(self, best: Best) -> float:
        """Of a group, less what is given up, which no small step changes."""
        problem = self.starts.problem
        given_up = int(problem.cost[problem.is_switch] @ best.values[problem.is_switch])
        return (best.cost - given_up) / len(problem.family)

    def _challenge(self, champion: Runner) -> None:
        if self.challenger is None:
            self.driver.restore(champion.solution)
            if self.starts.next(self._hope(), self.budget):
                self.challenger = self._runner(0 if self.walk.around.focus else FIRST_PACE)
                self.challenger.focus = self.walk.around.focus
                self.challenger.is_new_pattern = self.starts.is_new_pattern
        if self.challenger:
            self._run(self.challenger, 0)

    def _report(self) -> None:
        self.record = min(self.record, self.driver.cost)
        self.offer(self.driver.cost, self.driver.values)

    def _runner(self, pace: float) -> Runner:
        self._report()
        return Runner(self.driver.solution(), self.driver.cost, pace * self.driver.cost)

    def _run(self, runner: Runner, heat: float) -> None:
        self.driver.restore(runner.solution)
        self.walk.around.focus = runner.focus
        self.walk.go(max(FOCUSED_TURN, self.unit // 10) if runner.focus else self.unit, heat, self.budget)
        runner.pace = (runner.pace + 2 * max(0, runner.cost - self.driver.cost)) / 3
        runner.solution, runner.cost = self.driver.solution(), self.driver.cost
        if runner.is_new_pattern:
            self.reached = min(self.reached, runner.cost)

    def _judge(self, champion: Runner) -> None:
        if self.challenger and self.challenger.cost < champion.cost:
            self.champion, self.challenger = self.challenger, champion
            self.champion.focus = None
        if self.challenger and self.challenger.promise >= self.record * 0.999:
            self.challenger = None
