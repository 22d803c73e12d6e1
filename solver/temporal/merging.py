"""Variables a fixed distance apart are one variable: a clock-face service is one train to the search."""

from dataclasses import dataclass, replace

import numpy as np

from solver.budget import Budget
from solver.temporal.filtering import Filtered, two_c3opl
from solver.temporal.problem import ZERO, Ints

NO_FLOOR = -(1 << 44)  # Below any cost: merging moves cost between groups, so their floors do not hold.


@dataclass(frozen=True)
class Merged:
    """A smaller problem, with the same rows. The original's `x` is its `x[leader] + offset`."""

    filtered: Filtered
    leader: Ints
    offset: Ints

    def expand(self, values: Ints) -> Ints:
        return values[self.leader] + self.offset

    def shrink(self, values: Ints) -> Ints:
        merged = np.empty_like(self.filtered.problem.lower)
        merged[self.leader] = values - self.offset
        return merged

    def with_families(self, family: Ints) -> "Merged":
        problem = replace(self.filtered.problem, family=family)
        return replace(self, filtered=replace(self.filtered, problem=problem))


def merge_equalities(filtered: Filtered, budget: Budget) -> Merged:
    """The problem for the search, which is 2-consistent again unless it has no solution."""
    root, offset = _roots(filtered)
    leads = root == np.arange(len(root))
    if leads.all() and not filtered.problem.implied:
        return Merged(filtered, root, offset)
    problem, leader = filtered.problem.to_search(*filtered.bounds), (np.cumsum(leads) - 1)[root]
    cost = np.zeros(leads.sum(), np.int64)
    np.add.at(cost, leader, problem.cost)
    budget.check()
    smaller = replace(
        problem.substituted(leads, leader, offset),
        cost=cost,
        constant=problem.price(offset),
        floor=np.full_like(problem.floor, NO_FLOOR),
    )
    return Merged(two_c3opl(smaller, budget), leader, offset)


def _roots(filtered: Filtered) -> tuple[Ints, Ints]:
    """The first variable that each is tied to, and its distance from it."""
    b = filtered.blocks
    first, last = b.first[: b.count], b.first[1 : b.count + 1] - 1
    ties = np.flatnonzero((b.low[first] == b.high[last]) & (b.i[: b.count] != ZERO))
    root, offset = np.arange(b.variables), np.zeros(b.variables, np.int64)
    root[b.j[ties]], offset[b.j[ties]] = b.i[ties], b.low[first[ties]]
    while len(ties) and (root[root] != root).any():
        root, offset = root[root], offset + offset[root]
    return root, offset
