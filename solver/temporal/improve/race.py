"""Two walks in turn: the champion, and a challenger from a fresh start that lasts while it could win.

Local optima of one day differ by a factor of two, so a single walk is not enough.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

from solver.budget import Budget
from solver.temporal.engine.driver import Solution
from solver.temporal.engine.state import NO_CUTOFF
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.cooling import Cooling
from solver.temporal.improve.moves import REWEIGHTING
from solver.temporal.improve.neighbourhoods import Focus
from solver.temporal.improve.periods import with_strays_apart
from solver.temporal.improve.reweighting import Reweighting
from solver.temporal.improve.starts import Starts
from solver.temporal.improve.walk import Stage, Walk
from solver.temporal.merging import Merged
from solver.temporal.outcome import Best
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import SchTrains

REACH = 4  # Turns for which a runner is trusted to keep its pace.
FIRST_PACE, ADOPTED_PACE = 0.04, 0.01  # Of its cost: for a fresh solution, and for one from elsewhere.
FOCUSED_TURN = 2_500_000  # The work of a turn on a start that changed only a part.
STALLED = 0.002  # Of its cost: the pace below which the champion is annealed.

# Rivalry is the challengers' work for each unit of a stalled champion's.
RIVALRY, REGULAR_RIVALRY = 0.3, 0.7  # Without patterns, and with them while there is no hope of a better.
HOPE, NOVELTY = 1.5, 4  # With full hope of patterns they get so much more, and so much if those are new.
LEAST_RIVALRY = 0.12
PATIENCE = 2  # After so many starts in a row have failed, they get half.
GAINING = 0.0025  # A champion that gains such a share of its cost in a turn gets twice its work.
GAINING_FAST = 0.04  # One that gains this gets all.
BEFORE_EXCHANGING = 12  # Searches for patterns, after which exchanges find more room than they do.
MOST_DEBT = 3  # In turns.
HALF_HOPE = 0.1  # Of the record: how far behind it new patterns are when hope is halved.


def turn_work(merged: Merged) -> int:
    """Enough work for a walk to visit most parts of a solution. Along routes it stalls sooner."""
    problem = merged.filtered.problem
    return max(2_000_000, int((30_000 if problem.has_routes else 60_000) * problem.legs**0.8))


@dataclass
class Runner:
    solution: Solution
    cost: int
    pace: float  # Recent gain in a turn.
    least: int  # The least cost that it has had.
    stages: list[Stage] = field(default_factory=list)  # For the turns left of its annealing, the last first.
    focus: Focus = None
    is_new_pattern: bool = False  # Until it is annealed: what that gains says nothing for other patterns.
    turns: int | None = None  # That it has had, if it came from a new pattern.
    is_ahead: bool = False  # Of every other such runner after as many turns.

    @property
    def promise(self) -> float:
        return self.least - REACH * self.pace


class Race:
    def __init__(
        self,
        problem: Problem,
        merged: Merged,
        seed: int,
        offer: Callable[[int, Callable[[], Ints]], None],
        budget: Budget,
    ) -> None:
        problem = with_strays_apart(problem)
        self.driver = SchTrains(merged.with_families(problem.family), seed, budget)
        self.chance, self.unit, self.budget = Random(seed), turn_work(merged), budget
        self.offer = offer
        leader = Leader(self.driver)
        self.walk = Walk(leader, self.chance, self._report)
        self.reweighting = Reweighting(leader, self.chance, self._report)
        self.starts = Starts(problem, self.driver, self.walk, self.unit)
        self.cooling = Cooling(problem, self.chance, self.unit, bool(self.starts.days))
        self.champion: Runner | None = None
        self.challenger: Runner | None = None
        self.record = NO_CUTOFF  # The least cost that this race knows of.
        self.reached = NO_CUTOFF  # The least that a new pattern has led to.
        self.least_by_turn: list[int] = []  # Of the runners that came from new patterns.
        self.owed = 0.0  # The challengers' work, of which the champion has yet to have its share.

    @property
    def work(self) -> int:
        return self.driver.engine.work

    def turn(self, best: Best) -> None:
        """One turn, of the champion or of a challenger. The best solution may have come from elsewhere."""
        if self.champion is None or (best.cost < self.record and not self.champion.stages):
            self.driver.adopt(best.values, self.budget)
            self.champion = self._runner(ADOPTED_PACE if self.champion else FIRST_PACE)
        champion, began = self.champion, self.work
        is_due = self.owed > 0 or champion.pace > GAINING_FAST * abs(champion.cost)
        if is_due and not self.starts.is_promising and not self.starts.is_negotiation_due(self.record):
            rivalry = self._rivalry(champion)
            self._defend(champion, best)
            self.owed = max(-MOST_DEBT * self.unit, self.owed - (self.work - began) * rivalry)
        else:
            negotiated = self.starts.negotiating  # That has a share of its own.
            self._challenge(champion)
            self.owed += self.work - began - (self.starts.negotiating - negotiated)
        self._judge(champion)

    def enter(self) -> None:
        """The driver's solution, which was made elsewhere, is the champion if it is cheaper."""
        runner, self.starts.made = self._runner(ADOPTED_PACE), self.starts.made + 1
        if not self.champion or runner.cost < self.champion.least:
            self.champion = runner

    def _rivalry(self, champion: Runner) -> float:
        """Polishing is wasted on a champion that a new pattern will replace. Finding it room is not."""
        rivalry, days, (_, values) = RIVALRY, self.starts.days, champion.solution
        is_exchanging = days and days.has_trials and values[self.walk.around.precious].any()
        if days and not (is_exchanging and days.searches >= BEFORE_EXCHANGING):
            rivalry = REGULAR_RIVALRY + self._hope(champion) * (HOPE + NOVELTY * days.novelty)
        gaining = champion.pace / (GAINING * abs(champion.cost) + 1)
        return max(LEAST_RIVALRY, rivalry / (1 + gaining) / (1 + self.starts.failed / PATIENCE))

    def _hope(self, champion: Runner) -> float:
        """From 0 to 1: how near to the record new patterns have come. One may always have more room."""
        days, (_, values) = self.starts.days, champion.solution
        if self.reached == NO_CUTOFF or (days and days.lacks_room(values)):
            return 1
        behind = (self.reached - self.record) / max(1, self.record - self.starts.problem.least)
        return 1 / (1 + (behind / HALF_HOPE) ** 2)

    def _defend(self, champion: Runner, best: Best) -> None:
        if not champion.stages and champion.pace <= STALLED * abs(champion.cost):
            if champion.cost > best.cost:
                self.driver.adopt(best.values, self.budget)
                champion.solution, champion.cost = self.driver.solution(), self.driver.cost
            champion.stages, champion.is_new_pattern = self.cooling.stages(best.values), False
        self._run(champion)

    def _challenge(self, champion: Runner) -> None:
        if self.challenger is None:
            self.driver.restore(champion.solution)
            if self.starts.next(self._hope(champion), self.record, self.budget):
                self.challenger = self._runner(FIRST_PACE if self.starts.focus is None else 0)
                self.challenger.focus = self.starts.focus
                self.challenger.is_new_pattern = self.starts.is_new_pattern
                self.challenger.turns = 0 if self.starts.is_new_pattern else None
        if self.challenger:
            self._run(self.challenger)

    def _report(self) -> None:
        self.record = min(self.record, self.driver.cost)
        self.offer(self.driver.cost, self.driver.values)

    def _runner(self, pace: float) -> Runner:
        self._report()
        return Runner(self.driver.solution(), self.driver.cost, pace * self.driver.cost, self.driver.cost)

    def _run(self, runner: Runner) -> None:
        self.driver.restore(runner.solution)
        stage = runner.stages.pop() if runner.stages else Stage()
        least = self._go(runner.focus, stage)
        # Undoing what the heat let in is no gain.
        gain = (runner.least if stage.heat else runner.cost) - least
        runner.pace, runner.least = (runner.pace + 2 * max(0, gain)) / 3, min(runner.least, least)
        runner.solution, runner.cost = self.driver.solution(), self.driver.cost
        if runner.is_new_pattern:
            self.reached = min(self.reached, runner.cost)
        if runner.turns is not None:
            runner.is_ahead, runner.turns = self._is_ahead(runner.turns, runner.least), runner.turns + 1

    def _is_ahead(self, turn: int, cost: int) -> bool:
        """Gains come in lumps, so a runner's pace can hide that it will overtake an older one."""
        if turn == len(self.least_by_turn):
            self.least_by_turn.append(cost)
        least = self.least_by_turn[turn]
        self.least_by_turn[turn] = min(least, cost)
        return cost < least

    def _go(self, focus: Focus, stage: Stage) -> int:
        if focus is not None:
            return self.reweighting.descend(focus, max(FOCUSED_TURN, self.unit // 10), self.budget)
        if stage.manner == REWEIGHTING:
            return self.reweighting.go(self.unit, stage.heat, self.budget)
        return self.walk.go(self.unit, stage, self.budget)

    def _judge(self, champion: Runner) -> None:
        if self.challenger and self.challenger.cost < champion.least:
            self.champion, self.challenger = self.challenger, champion
            self.champion.focus, champion.is_ahead = None, False
        if (
            self.challenger
            and not self.challenger.is_ahead
            and self.challenger.promise >= self.record * 0.999
        ):
            self.challenger = None
