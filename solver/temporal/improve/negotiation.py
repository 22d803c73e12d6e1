"""Negotiated congestion, as in PathFinder: a solution, or a part of one, from shortest paths alone.

Every group takes its cheapest path again and again, at first through the others. A rule costs more each
time that it is broken, so the group that has the cheaper way round it gives way. No order is ever fixed,
which lets a group change all of its meetings at once.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import SLICE
from solver.temporal.guide.building import build_paths
from solver.temporal.guide.leading import Leader
from solver.temporal.guide.paths import find_paths
from solver.temporal.guide.state import Paths
from solver.temporal.improve.following import follow_and_insert, follow_guide
from solver.temporal.problem import Bools, Ints

DEEP = 0.1  # In paces. It ends once no group runs further than this into the others.
CROWDING = 100  # Of the firmness: a crowd is hard to thin afterwards.
NO_SWAPPING = 1e15  # A price that rules it out: each group picks its own settings.
LAST_ROUNDS = 3  # For each round of a whole solve, at most so many follow for groups that still clash.


class Terms(NamedTuple):
    """A pair has the values for the first round and for the last."""

    firmness: tuple[float, float]
    rise: tuple[float, float]
    alone: float  # The share of the rounds before groups that are not free give way.
    fading: tuple[float, float] = (0.02, 0.012)
    noise: tuple[float, float] = (0.05, 0.005)  # In paces.
    resting: float = 0.45  # The chance that a group which breaks no rule sits a round out.
    pair_rise: float = 0  # Without it, two groups can go on moving their clash to a rule with no history.

    def schedule(self, rounds: int) -> Iterator[tuple[float, ...]]:
        pairs = (self.firmness, self.rise, self.fading, self.noise)
        return zip(*(np.geomspace(*ends, rounds) for ends in pairs), strict=True)


AFRESH = Terms((0.3, 3.7), (0.65, 1.2), 1)
# Firm from the start, so that a good solution is disturbed only where that pays.
AMONG_OTHERS = Terms((3, 8), (0.5, 2.5), 0.4)


class Negotiation:
    """It starts from the driver's kept solution, and places anew the groups that are free."""

    # In paces. Coarse cells do better than fine ones, if small clashes are left for the flow to settle.
    cell, leeway, margin, reach, slight = 0.12, 0.04, 0.08, 12, 0.0

    def __init__(self, leader: Leader, chance: Random) -> None:
        self.leader, self.driver, self.s, self.pace = leader, leader.driver, leader.s, leader.problem.pace
        self.chance = np.random.default_rng(chance.getrandbits(32))

    @cached_property
    def paths(self) -> Paths:
        p = build_paths(self.driver.problem, self.s)
        p.scope.finest, p.scope.may_stay = max(1, round(self.cell * self.pace)), True
        p.scope.reach = p.scope.sooner = p.scope.allowance = self.reach * self.pace
        p.prices.weight, p.prices.swapping = self.driver.weight, NO_SWAPPING
        p.prices.leeway = p.prices.crowd_depth = int(self.leeway * self.pace)
        p.prices.margin, p.prices.slight = int(self.margin * self.pace), int(self.slight * self.pace)
        p.prices.span_depth = 1
        return p

    @property
    def promised(self) -> int:
        """What the last paths cost, before their small clashes were settled."""
        return self.driver.problem.price(self.s.guide.time)

    def solve(self, rounds: int, budget: Budget) -> bool:
        """Keep a new solution, and say whether there is one. Groups that find no room are put in last."""
        began = self.s.work
        self._negotiate(AFRESH, rounds, LAST_ROUNDS * rounds, budget)
        return self._finish(began, budget)

    def sample(self, rounds: int, budget: Budget) -> bool:
        """The same with less care, for one try of many."""
        self._negotiate(AFRESH, rounds, rounds, budget)
        return self._follow(0, budget)

    def add(self, rounds: int, budget: Budget) -> bool:
        """The same for groups that a good solution has to make room for. It fails unless all find some."""
        s, began = self.s, self.s.work
        self._negotiate(AMONG_OTHERS, rounds, 2 * rounds, budget)
        return self._is_settled() and self._follow((s.work - began) / 2, budget)

    def _negotiate(self, terms: Terms, rounds: int, last_rounds: int, budget: Budget) -> None:
        """Leave paths in the guide that break few rules."""
        s, p, prices = self.s, self.paths, self.paths.prices
        is_free = self.driver.problem.by_group(s.part.free & s.is_time) > 0
        self._begin(is_free, budget)
        prices.pair_rise = terms.pair_rise
        may_move = is_free | self.driver.problem.is_loose
        for k, (firmness, prices.rise, fading, noise) in enumerate(terms.schedule(rounds)):
            prices.firmness, prices.crowding, prices.noise = firmness, CROWDING * firmness, noise * self.pace
            is_due = p.is_hindered & (may_move if k >= terms.alone * rounds else is_free)
            self._round(is_due | is_free & (self.chance.random(len(is_free)) >= terms.resting), budget)
            prices.history[:] *= 1 - fading
        for _ in range(last_rounds):
            if self._is_settled():
                break
            self._round(p.is_hindered & may_move & (p.end > p.first[:-1]), budget)

    def _begin(self, is_hindered: Bools, budget: Budget) -> None:
        p = self.paths
        self.s.guide.time[:] = self._start(budget)
        p.prices.history[:] = p.prices.pair_history[:] = p.depth[:] = 0
        p.is_hindered[:], p.places.are_stale = is_hindered, True

    def _start(self, budget: Budget) -> Ints:
        return np.where(self.s.part.free, self.driver.spread, self.s.part.time)

    def _deep_groups(self) -> Ints:
        return np.flatnonzero(self.paths.depth > DEEP * self.pace)

    def _is_settled(self) -> bool:
        return not len(self._deep_groups())

    def _finish(self, began: int, budget: Budget, most: float = math.inf) -> bool:
        deep = self._deep_groups()
        self._leave_out(deep[self.paths.prices.weight[deep].argsort(kind="stable")], budget)
        return follow_and_insert(self.leader, self.paths.scope.finest, self.s.work - began, budget, most)

    def _leave_out(self, deep: Ints, budget: Budget) -> None:
        """Make these absent in turn, unless their clashes have gone. One could hold up all the rest."""
        p, first = self.paths, self.paths.first
        for group in deep:
            self._find(np.array([group]), budget)
            if p.depth[group] > DEEP * self.pace:
                self.s.part.absent[first[group] : first[group + 1]] = p.places.are_stale = True

    def _follow(self, work: float, budget: Budget) -> bool:
        return follow_guide(self.leader, self.paths.scope.finest, work, budget)

    def _round(self, is_due: Bools, budget: Budget) -> None:
        self._find(self.chance.permutation(np.flatnonzero(is_due)), budget)

    def _find(self, groups: Ints, budget: Budget) -> None:
        self.paths.queue, self.paths.queued = groups, len(groups)
        while self.paths.queued:
            budget.check()
            self.s.pause_at = self.s.work + SLICE
            find_paths(self.s, self.paths)
