"""A lower bound: groups in disjoint clusters, each solved alone, cost no more than they do together."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.budget import Budget
from solver.temporal.engine.network import UNLIMITED
from solver.temporal.improve.proof import Proof
from solver.temporal.improve.teams import Team, contacts, halves_of
from solver.temporal.problem import Ints, Problem
from solver.temporal.schtrains import prepared, set_up_work

FIRST_EFFORT = 1_000_000  # For a join. It grows whenever none is left to try.
TURN = 5_000_000  # For a part of a team.
HEAD_START = 100_000_000
SMALL = 7  # So few groups of a team are not halved.
GROWTH = 4  # A part is expected to take so many times the work of its halves.


@dataclass(eq=False)
class Cluster:
    groups: list[int]
    least: int  # No solution gives these groups a lower cost.
    work: int = 0  # Spent on its proof. A larger cluster is not tried with less.


@dataclass(eq=False)
class Part:
    """Of a team. It is solved once its halves are, and their optima are its bound until then."""

    groups: Team
    whole: "Part | None"
    unsolved_halves: int = 0
    expected: int = 0  # Work.
    proof: Proof | None = None


Pair = tuple[Cluster, Cluster]  # A single group paired with itself is to be solved alone.


class Bounding:
    """Joins the clusters that the best solution presses together, while their optimum can be proved."""

    def __init__(self, problem: Problem, teams: list[Team], seed: int) -> None:
        """It first solves the teams, from their smallest parts up. Any other group is on its own."""
        self.problem, self.seed = problem, seed
        self.cluster = [Cluster([group], floor) for group, floor in enumerate(problem.floor.tolist())]
        self.bound, self.effort, self.work = problem.least, FIRST_EFFORT, 0
        self.unsolved = [part for team in teams for part in self._smallest_parts(Part(team, None))]
        self.too_hard: set[Pair] = set()
        self.waiting: list[Pair] = []

    def step(self, values: Ints, budget: Budget) -> None:
        while self.waiting and not all(self.cluster[one.groups[0]] is one for one in self.waiting[-1]):
            self.waiting.pop()
        if self.unsolved:
            self._solve_further(values, budget)
        elif self.waiting:
            self._join(self.waiting.pop(), values, budget)
        else:
            self.waiting = self._candidates(values)
            self.work += FIRST_EFFORT + 4 * self.problem.size
            if not self.waiting:
                self.effort = min(3 * self.effort, UNLIMITED)
                self.too_hard.clear()

    def worth(self, team: Team, values: Ints, budget: Budget) -> float:
        """What a team might add to the bound, judged by a short proof on its middle."""
        groups = team[max(0, len(team) // 2 - SMALL) :][: 2 * SMALL]
        proof = self._proof(groups, values, 0, budget)
        proof.finish(FIRST_EFFORT)
        return (proof.bound - int(self.problem.floor[groups].sum())) * len(team) / len(groups)

    def _smallest_parts(self, part: Part) -> list[Part]:
        if len(part.groups) <= SMALL:
            return [part]
        part.unsolved_halves = 2
        halves = halves_of(self.problem, part.groups)
        return [small for half in halves for small in self._smallest_parts(Part(half, part))]

    def _form(self, groups: list[int], proof: Proof) -> None:
        """Make one cluster of these groups, which are whole clusters now."""
        known = sum(one.least for one in {self.cluster[group] for group in groups})
        cluster = Cluster(groups, max(known, proof.bound), proof.search.engine.work)
        self.bound += cluster.least - known
        for group in groups:
            self.cluster[group] = cluster

    def _solve_further(self, values: Ints, budget: Budget) -> None:
        part = min(self.unsolved, key=lambda part: part.expected)
        began = part.proof.search.engine.work if part.proof else 0
        proof = part.proof = part.proof or self._proof(part.groups, values, HEAD_START, budget)
        is_solved, work = proof.finish(TURN), proof.search.engine.work
        self.work += work - began
        self._form(part.groups, proof)
        part.expected = max(part.expected, work)
        if is_solved:
            self.unsolved.remove(part)
            self._pass_up(part.whole, work)

    def _pass_up(self, whole: Part | None, work: int) -> None:
        if whole:
            whole.unsolved_halves, whole.expected = whole.unsolved_halves - 1, whole.expected + GROWTH * work
            if not whole.unsolved_halves:
                self.unsolved.append(whole)

    def _join(self, pair: Pair, values: Ints, budget: Budget) -> None:
        groups = sorted({*pair[0].groups, *pair[1].groups})
        proof = self._proof(groups, values, self.effort, budget)
        if proof.finish(self.effort):
            self._form(groups, proof)
        else:
            self.too_hard.add(pair)
        self.work += proof.search.engine.work

    def _proof(self, groups: list[int], values: Ints, head_start: int, budget: Budget) -> Proof:
        chosen = np.zeros(len(self.cluster), np.bool_)
        chosen[groups] = True
        part = self.problem.part(chosen)
        search = prepared(part, self.seed, budget)
        assert search, "the known solution is one of the part's"
        search.adopt(values[self.problem.variables_of(chosen)], budget)
        self.work += set_up_work(part) + 2 * self.problem.size
        return Proof(search, head_start, budget)

    def _excess(self, values: Ints) -> dict[Cluster, int]:
        """What each cluster costs in a solution, beyond what is proved."""
        cost = self.problem.by_group(self.problem.cost * values)
        return {one: int(cost[one.groups].sum()) - one.least for one in set(self.cluster)}

    def _candidates(self, values: Ints) -> list[Pair]:
        """Pairs that cost more than is proved. The smallest and most pressed together come last."""
        excess = self._excess(values)
        pressed: Counter[Pair] = Counter()
        # One that takes a dearer path to avoid another need not touch it, so neighbours in time count too.
        in_time = np.argsort(values[self.problem.first_of_groups()[:-1]], kind="stable").tolist()
        for (a, b), count in (dict.fromkeys(pairwise(in_time), 0) | contacts(self.problem, values)).items():
            one, other = sorted((self.cluster[a], self.cluster[b]), key=lambda cluster: cluster.groups[0])
            is_within_reach = 2 * (one.work + other.work) < self.effort
            is_new = one is not other or not one.work
            if is_new and is_within_reach and excess[one] + excess[other] > 0:
                pressed[one, other] += count
        pairs = (pair for pair in pressed if pair not in self.too_hard)
        return sorted(pairs, key=lambda pair: (-sum(len(one.groups) for one in set(pair)), pressed[pair]))
