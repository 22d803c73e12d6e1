"""A first solution of a problem so tight that the complete search is slow to find one.

An aimed one is negotiated first, and any is tried one family at a time. Then groups may be given up at a high
cost, and that relaxation is improved until none is. Unlike a search that starts again, this keeps its gains.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.state import NO_CUTOFF
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.aiming import AimedNegotiation
from solver.temporal.improve.insertion import build_up
from solver.temporal.improve.race import Race
from solver.temporal.merging import Merged
from solver.temporal.outcome import Best
from solver.temporal.problem import Ints, Problem
from solver.temporal.relaxing import with_switches
from solver.temporal.schtrains import prepared

PENALTY, MOST_PENALTY = 30, 10**8  # For giving a group up: so many times the longest group's length.
ROUNDS = 25  # Of negotiation.
MOST_SIZE = 2_000_000  # A larger problem is not relaxed, as that takes several times its memory.


class Fitting:
    def __init__(self, problem: Problem, merged: Merged, seed: int, budget: Budget) -> None:
        self.problem, self.merged, self.seed, self.budget = problem, merged, seed, budget
        self.relaxed: RelaxedSearch | None = None

    @property
    def left_out(self) -> list[int]:
        return self.relaxed.left_out if self.relaxed else []

    def steps(self) -> Iterator[tuple[int, Ints | None]]:
        """Without end: the work of each, and the solution if it has found one."""
        leader, chance = Leader(Driver(self.merged, self.seed, self.budget)), None
        if self.problem.is_aimed:
            found = self._negotiate(leader)
            yield leader.s.work, leader.driver.values() if found else None
        while chance is None or self.problem.size > MOST_SIZE:
            began, found = leader.s.work, build_up(leader, chance, self.budget)
            yield leader.s.work - began, leader.driver.values() if found else None
            chance = chance or Random(self.seed)
        relaxed = self.relaxed = RelaxedSearch(self.problem, self.seed, self.budget)
        while True:
            yield relaxed.step(), relaxed.solution

    def _negotiate(self, leader: Leader) -> bool:
        leader.driver.hold(self.merged.expand(leader.s.time))
        return AimedNegotiation(leader, Random(self.seed)).first(ROUNDS, self.budget)


class RelaxedSearch:
    def __init__(self, whole: Problem, seed: int, budget: Budget) -> None:
        self.problem, self.number = with_switches(_for_room(whole), _penalties(whole))
        search = prepared(self.problem, seed, budget)
        assert search, "the filter has not refuted the whole, which has more rules"
        self.race, self.tries = Race(self.problem, search.merged, seed, self._offer, budget), 0
        self.best = Best(self.problem.lower, NO_CUTOFF, self.problem.least)
        self.left_out: list[int] = []  # The groups that the best gives up, and that the whole may not.
        self.solution: Ints | None = None  # Of the whole.

    def step(self) -> int:
        """Returns its work."""
        race, began = self.race, self.race.work
        if self.best.cost < NO_CUTOFF:
            race.turn(self.best)
        elif self._start():
            self._offer(race.driver.cost, race.driver.values)
        return race.work - began

    def _start(self) -> bool:
        """Families of several groups may not fit one at a time, where a pattern does."""
        race, self.tries = self.race, self.tries + 1
        if race.starts.days and self.tries % 2 == 0:
            return race.starts.from_skeleton(race.budget)
        return build_up(race.walk.leader, race.chance, race.budget)

    def _offer(self, cost: int, values: Callable[[], Ints]) -> None:
        if cost < self.best.cost and self.solution is None:
            self.best = self.best._replace(values=values(), cost=cost)
            is_raised = np.delete(self.best.values, self.number) > 0
            self.left_out = np.delete(self.problem.group, self.number)[is_raised].tolist()
            self.solution = None if self.left_out else self.best.values[self.number]


def _for_room(problem: Problem) -> Problem:
    """Each group costs its length, whatever it is worth. Giving up what may be costs next to nothing."""
    first, steps = problem.first_of_groups()[:-1], (problem.by_group(problem.is_time) - 1).clip(0)
    first, last, cost = first[steps > 0], (first + steps)[steps > 0], problem.is_switch.astype(np.int64)
    cost[first], cost[last], floor = -1, 1, problem.lengths().astype(np.int64)
    return replace(problem, cost=cost, floor=floor, constant=-int(floor.sum()), grain=1)


def _penalties(problem: Problem) -> Ints:
    """By group. It is 0 for one that has a switch already, or that others of its family repeat."""
    is_single = problem.family_sizes == 1
    is_needed = (problem.by_group(problem.is_time) > 0) & (problem.by_group(problem.is_switch) == 0)
    longest = max(problem.pace, int(problem.lengths().max()))
    penalties: Ints = (is_single & is_needed) * min(MOST_PENALTY, PENALTY * longest)
    return penalties
