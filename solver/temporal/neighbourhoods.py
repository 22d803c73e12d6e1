"""Ways to choose the part of a solution that is solved again. Each marks variables as free."""

from collections.abc import Callable
from random import Random

import numpy as np

from solver.temporal.arrays import NONE
from solver.temporal.engine import Engine
from solver.temporal.problem import ZERO, Problem
from solver.temporal.reopening import Kept, nearest_rival


class Neighbourhoods:
    def __init__(self, problem: Problem, engine: Engine, kept: Kept, chance: Random) -> None:
        self.s, self.kept, self.chance = engine, kept, chance
        self.group = problem.group.tolist()
        self.first = problem.group.searchsorted(np.arange(len(problem.family) + 1)).tolist()
        self.family = np.concatenate(([NONE], problem.family[problem.group[1:]]))
        self.kinds: list[Callable[[float], list[int]]] = [self.trains, self.period, self.sets]

    def trains(self, size: float) -> list[int]:
        """A few groups that are in each other's way."""
        seeds = [self._seed()]
        self._free_group(seeds[0])
        for _ in range(int(size + self.chance.random()) - 1):
            group = self.group[self.chance.choice(seeds)]
            rival = nearest_rival(self.s, self.chance.randrange(self.first[group], self.first[group + 1]))
            seeds.append(self._seed() if rival == NONE else rival)
            self._free_group(seeds[-1])
        return seeds

    def period(self, size: float) -> list[int]:
        """The variables nearest in time to one."""
        seed, times = self._seed(), self.s.kept_time
        reach = int(size * 600)
        centre = int(times[seed]) + self.chance.randint(-reach, reach)
        np.less_equal(np.abs(times - centre), reach, out=self.s.free)
        return []

    def sets(self, size: float) -> list[int]:
        """Whole families."""
        seeds = [self._seed()]
        self.s.free |= self.family == self.family[seeds[0]]
        for _ in range(int(size + self.chance.random()) - 1):
            members = np.flatnonzero(self.s.free)
            rival = nearest_rival(self.s, int(members[self.chance.randrange(len(members))]))
            seeds.append(self._seed() if rival == NONE else rival)
            self.s.free |= self.family == self.family[seeds[-1]]
        return seeds

    def _seed(self) -> int:
        """A variable, more often than not one of an order that costs something."""
        if self.kept.paying and self.chance.random() < 0.7:
            literal = self.kept.literal.item(self.chance.randrange(self.kept.paying))
            if (v := self.s.tail.item(literal ^ self.chance.getrandbits(1))) != ZERO:
                return int(v)
        return self.chance.randrange(1, len(self.group))

    def _free_group(self, v: int) -> None:
        self.s.free[self.first[self.group[v]] : self.first[self.group[v] + 1]] = True
