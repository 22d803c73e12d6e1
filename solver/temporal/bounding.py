"""A lower bound: groups in disjoint clusters, each solved alone, cost no more than they do together."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from solver.budget import Budget
from solver.temporal.problem import ZERO, Ints, Problem
from solver.temporal.schtrains import solve_part

FIRST_EFFORT = 1_000_000


@dataclass(frozen=True)
class Cluster:
    groups: tuple[int, ...]
    least: int  # No solution gives these groups a lower cost.


class Bounding:
    """Joins the clusters that the best solution presses together, while their optimum can be proved."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.seed = problem, seed
        self.cluster = [Cluster((group,), least) for group, least in enumerate(problem.floor.tolist())]
        self.bound = problem.least
        self.effort, self.work = FIRST_EFFORT, 0
        self.tried: set[tuple[Cluster, Cluster]] = set()
        self.waiting: list[tuple[Cluster, Cluster]] = []

    def step(self, values: Ints, budget: Budget) -> None:
        while self.waiting and not all(self.cluster[one.groups[0]] is one for one in self.waiting[-1]):
            self.waiting.pop()
        if self.waiting:
            self._join(self.waiting.pop(), values, budget)
            return
        self.waiting = self._candidates(values)
        self.work += FIRST_EFFORT + 4 * len(self.problem.gaps.i)
        if not self.waiting:
            self.effort *= 4
            self.tried.clear()

    def _join(self, pair: tuple[Cluster, Cluster], values: Ints, budget: Budget) -> None:
        self.tried.add(pair)
        groups = tuple(sorted({*pair[0].groups, *pair[1].groups}))
        chosen = np.zeros(len(self.cluster), np.bool_)
        chosen[list(groups)] = True
        known = values[self.problem.variables_of(chosen)]
        part = solve_part(self.problem.part(chosen), known, self.seed, self.effort, budget)
        self.work += part.work + 2 * len(self.problem.gaps.i)
        if part.proved:
            self.bound += part.cost - sum(one.least for one in set(pair))
            joined = Cluster(groups, part.cost)
            self.tried.add((joined, joined))
            for group in groups:
                self.cluster[group] = joined

    def _candidates(self, values: Ints) -> list[tuple[Cluster, Cluster]]:
        """Pairs that cost more than is proved, the most promising last. A cluster may pair with itself."""
        problem = self.problem
        cost = np.add.reduceat(problem.cost * values, problem.first_of_groups()[:-1]).tolist()
        excess = {one: sum(cost[group] for group in one.groups) - one.least for one in self.cluster}
        contacts: Counter[tuple[Cluster, Cluster]] = Counter()
        for a, b in self._contacts(values):
            one, other = sorted((self.cluster[a], self.cluster[b]), key=lambda cluster: cluster.groups)
            if excess[one] + excess[other] > 0 and (one, other) not in self.tried:
                contacts[one, other] += 1
        return sorted(contacts, key=lambda pair: (-sum(len(one.groups) for one in set(pair)), contacts[pair]))

    def _contacts(self, values: Ints) -> list[tuple[int, int]]:
        """The groups of each row that is tight. A row against ZERO counts as a group's with itself."""
        found = []
        for rows, reach in ((self.problem.gaps, 1), (self.problem.spans, 0)):
            difference = values[rows.j] - values[rows.i]
            tight = (difference == rows.low - reach) | (difference == rows.high + reach)
            i, j = rows.i[tight], rows.j[tight]
            a, b = (
                self.problem.group[np.where(i == ZERO, j, i)],
                self.problem.group[np.where(j == ZERO, i, j)],
            )
            found += list(zip(a.tolist(), b.tolist(), strict=True))
        return found
