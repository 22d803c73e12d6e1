"""Negotiated congestion for groups that have a choice of route.

Holding another group up costs more each time that either of the two does it, so the one that can wait more
cheaply comes to give way.
"""

from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.following import follow_and_insert
from solver.temporal.problem import Bools, Ints

FIRMNESS = (0.1, 1.0)  # In the first round and in the last.
RISE, GROWTH, FADING = 0.1, 1.2, 0.02  # Of a pair's history: the first two at a clash, the last in a round.
DEEP = 0.5  # In paces. A shallower clash is left for the flow to settle.
LAST_ROUNDS = 3  # For each round, at most so many follow for the groups that are still in a clash.
MOST_GROUPS = 1000  # It keeps tables by pair.


class Rerouting:
    """It starts from the driver's kept solution, and routes anew the groups that are free."""

    def __init__(self, leader: Leader, chance: Random) -> None:
        self.leader, self.s, self.problem = leader, leader.s, leader.problem
        self.chance = np.random.default_rng(chance.getrandbits(32))
        self.deep, groups = int(DEEP * self.problem.pace), len(self.problem.family)
        self.history = np.zeros((groups, groups), np.float32)
        self.clashes = np.zeros((groups, groups), np.bool_)

    def solve(self, rounds: int, budget: Budget) -> bool:
        """Keep a new solution, and say whether there is one. Groups that find no room are put in last."""
        s, began = self.s, self.s.work
        self._negotiate(rounds, budget)
        self._leave_out_clashing()
        return follow_and_insert(self.leader, 2 * self.deep, s.work - began, budget)

    def _negotiate(self, rounds: int, budget: Budget) -> None:
        s, is_free = self.s, self.problem.by_group(self.s.part.free) > 0
        s.guide.time[:], s.part.absent[:] = np.where(s.part.free, s.lower, s.part.time), s.part.free
        self.history[:] = self.clashes[:] = 0
        for firmness in np.geomspace(*FIRMNESS, rounds):
            self._round(is_free, firmness, budget)
        for _ in range(LAST_ROUNDS * rounds):
            if not self.clashes.any():
                break
            self._round(self.clashes.max(axis=0), FIRMNESS[1], budget)

    def _round(self, is_due: Bools, firmness: float, budget: Budget) -> None:
        router = self.leader.router
        for group in self.chance.permutation(np.flatnonzero(is_due)).tolist():
            budget.check()
            self.s.part.free[router.variables[group]] = True
            self._blame(group, router.route(group, firmness + self.history[group], budget))
        self.history *= 1 - FADING

    def _blame(self, group: int, held: Ints) -> None:
        clashes, history = held > self.deep, self.history[group]
        history[clashes] = GROWTH * history[clashes] + RISE
        self.clashes[group] = self.clashes[:, group] = clashes
        self.history[:, group] = history

    def _leave_out_clashing(self) -> None:
        while self.clashes.any():
            group = int(self.clashes.sum(axis=0).argmax())
            self.clashes[group] = self.clashes[:, group] = False
            self.s.part.absent[self.leader.router.variables[group]] = True
