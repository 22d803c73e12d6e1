"""Schedules for annealing a walk that has stalled. Each is longer than the last, to suit any time limit."""

import math
from random import Random

import numpy as np

from solver.temporal.improve.moves import ANNEALING, FINISHING, REWEIGHTING
from solver.temporal.improve.walk import Stage
from solver.temporal.problem import Ints, Problem

FIRST_WORK, GROWTH, LEAST_TURNS = 50_000_000, 2.2, 3  # The growth is for each cycle of kinds.
HEAT = 15  # Of a group's typical cost, for one group.
LONG_ROUTE = 16  # In legs. It falls for longer ones, since a step changes only a part of their cost.
CROWD = 0.75  # It falls with this power of their number, as many are slow to settle again.
FULL_TURNS = 6  # A schedule with fewer is cooler.
SPREAD = 1.3  # The heat is up to so many times more or less, by chance.
COOLING = 0.18  # The last heat, of the first.
MILD = 0.35  # Of the heat, for long moves.
FINISHING_SHARE = 0.3  # Of the turns: so many more follow, with long moves.
ROUND_HEAT = 4  # Of the heat, for a whole round of reweighting.
# Some problems gain little from led moves or from much heat, so a schedule in three does without.
KINDS = (ANNEALING, ANNEALING, FINISHING)
IRREGULAR_KINDS = (*[REWEIGHTING] * 4, ANNEALING, FINISHING)  # Weights change little within a pattern.
MOST_GIVEN_UP = 3  # Of the dearest group that is not given up: the most that one which is counts for.


class Cooling:
    def __init__(self, problem: Problem, chance: Random, unit: int, has_patterns: bool) -> None:
        self.problem, self.chance = problem, chance
        self.kinds = KINDS if has_patterns else IRREGULAR_KINDS
        self.first_turns, self.count = max(LEAST_TURNS, FIRST_WORK / unit), 0

    def stages(self, values: Ints) -> list[Stage]:
        """From a solution: one for each turn, the last first."""
        cycles, groups = self.count / len(self.kinds), len(self.problem.family)
        turns, kind = int(self.first_turns * GROWTH**cycles), self.kinds[self.count % len(self.kinds)]
        self.count += 1
        heat = HEAT * self._typical_cost(values) * min(1, LONG_ROUTE * groups / self.problem.legs)
        heat = heat / groups**CROWD * math.sqrt(min(1, turns / FULL_TURNS))
        heats = (heat * SPREAD ** self.chance.uniform(-1, 1) * np.linspace(COOLING, 1, turns)).tolist()
        if kind == REWEIGHTING:
            return [Stage(REWEIGHTING, ROUND_HEAT * heat) for heat in heats]
        if kind == FINISHING:
            return [Stage(FINISHING, MILD * heat) for heat in heats]
        finishing = [Stage(FINISHING, MILD * heats[0])] * math.ceil(FINISHING_SHARE * turns)
        return finishing + [Stage(ANNEALING, heat) for heat in heats]

    def _typical_cost(self, values: Ints) -> float:
        """The mean in which each group counts by its cost, since a few often bear most of it."""
        problem = self.problem
        running = problem.excess(values * ~problem.is_switch).max()
        excess = problem.excess(values).astype(np.float64).clip(0, max(1, MOST_GIVEN_UP * running))
        return float(excess @ excess / max(1, excess.sum()))
