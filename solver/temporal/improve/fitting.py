"""A first solution of a problem so tight that the complete search is slow to find one.

One family at a time is tried first. Then groups may be given up at a high cost, and that relaxation is
improved until none is. Unlike a search that starts again, this keeps what it has gained.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.state import NO_CUTOFF
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.insertion import build_up
from solver.temporal.improve.race import Race
from solver.temporal.merging import Merged
from solver.temporal.outcome import Best
from solver.temporal.problem import Ints, Problem
from solver.temporal.relaxing import with_switches
from solver.temporal.schtrains import prepared

PENALTY, MOST_PENALTY = 30, 10**8  # For giving a group up: so many times the longest group's length.
MOST_SIZE = 2_000_000  # A larger problem is not relaxed, as that takes several times its memory.


class Fitting:
    def __init__(self, problem: Problem, merged: Merged, seed: int, budget: Budget) -> None:
        self.problem, self.merged, self.seed, self.budget = problem, merged, seed, budget
        self.solution: Ints | None = None
        self.left_out: list[int] = []  # The groups that the relaxation's best solution gives up.

    def steps(self) -> Iterator[int]:
        """The work of each. They go on until there is a `solution`."""
        leader = Leader(Driver(self.merged, self.seed, self.budget))
        chance, began = None, 0
        while not build_up(leader, chance, self.budget):
            yield leader.s.work - began
            if self.problem.size <= MOST_SIZE:
                yield from self._relaxing()
                return
            chance, began = chance or Random(self.seed), leader.s.work
        self.solution = leader.driver.values()

    def _relaxing(self) -> Iterator[int]:
        self.relaxed, self.number = with_switches(_for_room(self.problem), _penalties(self.problem))
        self.best = Best(self.relaxed.lower, NO_CUTOFF, self.relaxed.least)
        search = prepared(self.relaxed, self.seed, self.budget)
        assert search, "the filter has not refuted the problem itself"
        race = Race(self.relaxed, search.merged, self.seed, self._offer, self.budget)
        for turn in count():
            began = race.work
            if self.best.cost < NO_CUTOFF:
                race.turn(self.best)
            elif self._start(race, turn):
                self._offer(race.driver.cost, race.driver.values)
            if self.solution is not None:
                return
            yield race.work - began

    def _start(self, race: Race, turn: int) -> bool:
        """Families of several groups may not fit one at a time, where a pattern does."""
        if turn % 2 and race.starts.days:
            return race.starts.from_skeleton(self.budget)
        return build_up(race.walk.leader, race.chance, self.budget)

    def _offer(self, cost: int, values: Callable[[], Ints]) -> None:
        if cost < self.best.cost and self.solution is None:
            self.best = self.best._replace(values=values(), cost=cost)
            is_raised = np.delete(self.best.values, self.number) > 0
            self.left_out = np.delete(self.relaxed.group, self.number)[is_raised].tolist()
            self.solution = None if self.left_out else self.best.values[self.number]


def _for_room(problem: Problem) -> Problem:
    """Each group costs its length, whatever it is worth. Giving up what may be costs next to nothing."""
    first, steps = problem.first_of_groups()[:-1], (problem.by_group(problem.is_time) - 1).clip(0)
    first, last, cost = first[steps > 0], (first + steps)[steps > 0], problem.is_switch.astype(np.int64)
    floor = np.zeros_like(problem.floor)
    cost[first], cost[last], floor[steps > 0] = -1, 1, problem.lower[last] - problem.lower[first]
    return replace(problem, cost=cost, floor=floor, constant=-int(floor.sum()), grain=1)


def _penalties(problem: Problem) -> Ints:
    """By group. It is 0 for one that has a switch already, or that others of its family repeat."""
    is_single = np.bincount(problem.family)[problem.family] == 1
    is_needed = (problem.by_group(problem.is_time) > 0) & (problem.by_group(problem.is_switch) == 0)
    legs = problem.by_group(problem.anchor == np.arange(len(problem.anchor)))
    penalties: Ints = (is_single & is_needed) * min(MOST_PENALTY, PENALTY * problem.pace * int(legs.max()))
    return penalties
