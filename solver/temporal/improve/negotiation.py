"""Negotiated congestion, as in PathFinder: a whole solution from shortest paths alone.

Every group takes its cheapest path again and again, at first through the others. A rule costs more each
time that it is broken, so the group that has the cheaper way round it gives way. No order is ever fixed,
which lets a group change all of its meetings at once.
"""

import math
from functools import cached_property
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE, SLICE
from solver.temporal.engine.reopening import doubt_all
from solver.temporal.engine.state import KEEP_NOTHING
from solver.temporal.guide.building import build_paths
from solver.temporal.guide.leading import Leader
from solver.temporal.guide.paths import find_paths
from solver.temporal.guide.state import Paths
from solver.temporal.improve.insertion import insert_absent
from solver.temporal.problem import Ints

# In paces. Coarse cells do better than fine ones, if small clashes are left for the flow to settle.
CELL, LEEWAY, REACH = 0.12, 0.04, 12
DEEP = 0.1  # A group that still runs further into the others at the end is left out.

# In the first round and in the last.
FIRMNESS, RISE, FADING = (0.3, 3.7), (0.65, 1.2), (0.02, 0.012)
NOISE = (0.05, 0.005)  # In paces.

CROWDING = 100  # Of the firmness: a crowd is hard to thin afterwards.
RESTING = 0.45  # The chance that a group which breaks no rule sits a round out.
LAST_ROUNDS = 3  # For each round, at most so many follow for those that still do.
NO_SWAPPING = 1e15  # A price that rules it out: each group picks its own settings.
PATIENCE = 300

ROUNDS, MORE_ROUNDS = 25, 1.25  # Of the first try, and for each later one.
SHARE = 0.6  # Of all the work, while it gives solutions as good as the best.
HALF_SHARE = 0.04  # Of the best: how far behind it they are when that share is halved.


class Negotiation:
    def __init__(self, leader: Leader, chance: Random, least: int) -> None:
        """`least` is the problem's."""
        self.leader, self.driver, self.s, self.least = leader, leader.driver, leader.s, least
        self.chance, self.pace = np.random.default_rng(chance.getrandbits(32)), leader.problem.pace
        self.groups = np.flatnonzero(leader.times)
        self.tries = self.work = 0
        self.cheapest = math.inf  # Of its solutions.

    @cached_property
    def paths(self) -> Paths:
        p = build_paths(self.driver.problem, self.s)
        p.scope.finest, p.scope.may_stay = max(1, round(CELL * self.pace)), True
        p.scope.reach = p.scope.sooner = p.scope.allowance = REACH * self.pace
        p.prices.weight, p.prices.swapping = self.driver.weight, NO_SWAPPING
        p.prices.leeway = int(LEEWAY * self.pace)
        return p

    def is_due(self, record: int) -> bool:
        """Whether it has had less than its share of the work, which follows its success."""
        behind = min(1, (self.cheapest - record) / max(1, record - self.least))
        return self.work <= self.s.work * SHARE / (1 + (behind / HALF_SHARE) ** 2)

    def solve(self, budget: Budget) -> bool:
        """Leave a fresh solution in the driver, or say that there is none to leave."""
        s, began = self.s, self.s.work
        rounds = int(ROUNDS * MORE_ROUNDS**self.tries)
        self.negotiate(rounds, LAST_ROUNDS * rounds, budget)
        self._leave_out_deepest(budget)
        found = self.follow(s.work - began, budget) and insert_absent(self.leader, None, budget)
        s.part.absent[:], self.tries, self.work = False, self.tries + 1, self.work + s.work - began
        self.cheapest = min(self.cheapest, self.driver.cost if found else math.inf)
        return found

    def negotiate(self, rounds: int, last_rounds: int, budget: Budget) -> None:
        """Leave paths in the guide that break few rules."""
        p, prices = self.paths, self.paths.prices
        self.s.guide.time[:], prices.history[:], p.is_hindered[:] = self.s.lower, 0, True
        p.places.are_stale = True
        schedule = (np.geomspace(first, last, rounds) for first, last in (FIRMNESS, RISE, FADING, NOISE))
        for firmness, prices.rise, fading, noise in zip(*schedule, strict=True):
            prices.firmness, prices.crowding, prices.noise = firmness, CROWDING * firmness, noise * self.pace
            self._round(RESTING, budget)
            prices.history[:] *= 1 - fading
        for _ in range(last_rounds):
            if p.depth.max() <= DEEP * self.pace:
                break
            self._round(1, budget)

    def _leave_out_deepest(self, budget: Budget) -> None:
        """Make groups absent, the lightest first, until no clash is deep. One could hold up all the rest."""
        p, first = self.paths, self.paths.first
        hindered = np.flatnonzero(p.is_hindered)
        for group in hindered[p.prices.weight[hindered].argsort(kind="stable")]:
            self._find(np.array([group]), budget)
            if p.depth[group] > DEEP * self.pace:
                self.s.part.absent[first[group] : first[group + 1]] = p.places.are_stale = True

    def follow(self, work: float, budget: Budget) -> bool:
        """Search for a solution with the guide's orders, and keep it."""
        driver, s = self.driver, self.s
        driver.hold(driver.merged.expand(s.lower.astype(np.int64)))
        s.part.free[1:] = True
        driver.reopen(budget, KEEP_NOTHING)
        s.guide.is_on, s.guide.leeway = True, self.paths.scope.finest
        doubt_all(s)
        driver.be_patient(PATIENCE)
        return driver.run(budget, s.work + work) == DONE

    def _round(self, resting: float, budget: Budget) -> None:
        is_due = self.paths.is_hindered[self.groups] | (self.chance.random(len(self.groups)) >= resting)
        self._find(self.chance.permutation(self.groups[is_due]), budget)

    def _find(self, groups: Ints, budget: Budget) -> None:
        self.paths.queue, self.paths.queued = groups, len(groups)
        while self.paths.queued:
            budget.check()
            self.s.pause_at = self.s.work + SLICE
            find_paths(self.s, self.paths)
