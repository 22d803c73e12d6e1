"""A lower bound: groups in disjoint clusters, each solved alone, cost no more than they do together.

Clusters are made of *members*: the groups, and after them the halves that guests bring to their teams.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.budget import Budget
from solver.temporal.engine.state import UNLIMITED
from solver.temporal.improve.contacts import Contacts
from solver.temporal.improve.shares import HALF, WHOLE, Relaxation, relax
from solver.temporal.improve.teams import Team
from solver.temporal.problem import Ints, Problem

FIRST_EFFORT = 1_000_000  # For a join. It grows whenever none is left to try.
TURN = 5_000_000  # For a part of a team.
HEAD_START = 100_000_000
SMALL = 7  # So few groups of a team are not halved.
GROWTH = 4  # A part is expected to take so many times the work of its halves.
PERSISTENCE = 3  # It goes on until it has had so many times what another is expected to take.
JOINING_SHARE = 0.12  # Of the work, while some team is not solved.


@dataclass(eq=False)
class Cluster:
    members: list[int]
    gain: int = 0  # In halves: no solution costs them less than this beyond their floors.
    work: int = 0  # Spent on its proof. A larger cluster is not tried with less.


@dataclass(eq=False)
class Part:
    """Of a team. It is solved once its halves are, and their optima are its bound until then."""

    members: list[int]
    whole: "Part | None"
    unsolved_halves: int = 0
    expected: int = 0  # Work.
    relaxation: Relaxation | None = None


Pair = tuple[Cluster, Cluster]  # A single group paired with itself is to be solved alone.


class Bounding:
    """Joins the clusters that the best solution presses together, while their optimum can be proved."""

    def __init__(self, problem: Problem, teams: list[Team], seed: int) -> None:
        """It solves the teams from their smallest parts up, and only then joins them to others."""
        self.problem, self.seed, self.count = problem, seed, len(problem.family)
        is_guest = np.isin(problem.family, [team.guest for team in teams])
        self.share = np.append(WHOLE - HALF * is_guest, HALF * is_guest)  # By member.
        self.cluster = [Cluster([member]) for member in range(2 * self.count)]
        self.gain, self.effort, self.work, self.joining = 0, FIRST_EFFORT, 0, 0
        self.unsolved = [part for team in teams for part in self._smallest_parts(team, None)]
        self.busy = {member for part in self.unsolved for member in part.members}  # In an unsolved team.
        self.too_hard: set[Pair] = set()
        self.waiting: list[Pair] = []

    @property
    def bound(self) -> int:
        return self.problem.least + (self.gain + HALF) // WHOLE

    def step(self, values: Ints, budget: Budget) -> None:
        part = min(self.unsolved, key=lambda part: part.expected, default=None)
        if part and (part.expected < self.effort or self.joining >= JOINING_SHARE * self.work):
            self._solve_further(part, values, budget)
        else:
            began = self.work
            self._join_further(values, budget)
            self.joining += self.work - began

    def _smallest_parts(self, team: Team, whole: Part | None) -> list[Part]:
        part = Part((team.groups + self.count * (team.family == team.guest)).tolist(), whole)
        if len(part.members) <= SMALL:
            return [part]
        part.unsolved_halves = 2
        return [small for half in team.halves() for small in self._smallest_parts(half, part)]

    def _form(self, members: list[int], relaxation: Relaxation) -> None:
        """Make one cluster of these members, which are whole clusters now."""
        known = sum(one.gain for one in {self.cluster[member] for member in members})
        cluster = Cluster(members, max(known, relaxation.gain), relaxation.proof.search.engine.work)
        self.gain += cluster.gain - known
        for member in members:
            self.cluster[member] = cluster

    def _solve_further(self, part: Part, values: Ints, budget: Budget) -> None:
        began = part.relaxation.work if part.relaxation else 0
        relaxation = part.relaxation = part.relaxation or self._relax(
            part.members, values, HEAD_START, budget
        )
        is_solved, work = relaxation.proof.finish(TURN), relaxation.proof.search.engine.work
        self.work += relaxation.work - began
        self._form(part.members, relaxation)
        part.expected = max(part.expected, work // PERSISTENCE)
        if is_solved:
            self.unsolved.remove(part)
            self._pass_up(part, work)

    def _pass_up(self, part: Part, work: int) -> None:
        if whole := part.whole:
            whole.unsolved_halves, whole.expected = whole.unsolved_halves - 1, whole.expected + GROWTH * work
            if not whole.unsolved_halves:
                self.unsolved.append(whole)
        else:
            self.busy.difference_update(part.members)
            self.effort = FIRST_EFFORT

    def _join_further(self, values: Ints, budget: Budget) -> None:
        while self.waiting and not all(self.cluster[one.members[0]] is one for one in self.waiting[-1]):
            self.waiting.pop()
        if self.waiting:
            self._join(self.waiting.pop(), values, budget)
            return
        self.waiting = self._candidates(values)
        self.work += FIRST_EFFORT + 4 * self.problem.size
        if not self.waiting:
            self.effort = min(3 * self.effort, UNLIMITED)
            self.too_hard.clear()

    def _join(self, pair: Pair, values: Ints, budget: Budget) -> None:
        members = sorted({*pair[0].members, *pair[1].members})
        relaxation = self._relax(members, values, self.effort, budget)
        if relaxation.proof.finish(self.effort):
            self._form(members, relaxation)
        else:
            self.too_hard.add(pair)
        self.work += relaxation.work

    def _relax(self, members: list[int], values: Ints, head_start: int, budget: Budget) -> Relaxation:
        shares = np.zeros(self.count, np.int64)
        np.add.at(shares, np.array(members) % self.count, self.share[members])
        return relax(self.problem, shares, values, self.seed, head_start, budget)

    def _excess(self, values: Ints) -> dict[Cluster, int]:
        """What each cluster costs in a solution, beyond what is proved."""
        excess = np.tile(self.problem.excess(values), 2) * self.share
        return {one: int(excess[one.members].sum()) - one.gain for one in set(self.cluster)}

    def _candidates(self, values: Ints) -> list[Pair]:
        """Pairs that cost more than is proved. The smallest and most pressed together come last."""
        excess = self._excess(values)
        pressed: Counter[Pair] = Counter()
        # One that takes a dearer path to avoid another need not touch it, so neighbours in time count too.
        in_time = np.argsort(values[self.problem.first_of_groups()[:-1]], kind="stable").tolist()
        neighbours = dict.fromkeys(pairwise(in_time), 0)
        for (a, b), count in (neighbours | Contacts(self.problem, values).by_groups()).items():
            one, other = sorted((self.cluster[a], self.cluster[b]), key=lambda cluster: cluster.members[0])
            is_within_reach = 2 * (one.work + other.work) < self.effort and self.busy.isdisjoint((a, b))
            is_new = one is not other or not one.work
            if is_new and is_within_reach and excess[one] + excess[other] > 0:
                pressed[one, other] += count
        pairs = (pair for pair in pressed if pair not in self.too_hard)
        return sorted(pairs, key=lambda pair: (-sum(len(one.members) for one in set(pair)), pressed[pair]))
