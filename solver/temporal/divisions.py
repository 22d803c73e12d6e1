"""A problem's *divisions*: families that have most of their rules with each other, as one line's trains do.

Each is a relaxation of the whole, and a search takes quicker steps in it.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from solver.budget import Budget
from solver.temporal.outcome import Outcome
from solver.temporal.problem import ZERO, Bools, Ints, Problem
from solver.temporal.schtrains import SchTrains, prepared

# Of a division's rules: the most that it may have with others. For half of one line's trains it is over 0.4.
OUTWARD = 0.25
RIVALS = 4  # For each stay: so many that follow it count as a rule each.
MOST_DIVISIONS = 32  # Those that are too small for that are put together, as setting each up takes time.
LARGEST = 0.85  # Of the variables. If one has more, dividing gains nothing.
MOST_SIZE = 4_000_000  # A larger problem is not divided, as that takes a third more memory.


class Division:
    def __init__(self, whole: Problem, groups: Bools) -> None:
        self.whole, self.groups, self.variables = whole, groups, whole.variables_of(groups)
        part = whole.part(groups)
        self.problem = replace(part, family=np.unique(part.family, return_inverse=True)[1])

    def search(self, seed: int, budget: Budget) -> SchTrains:
        search = prepared(self.problem, seed, budget)
        assert search, "the filter has not refuted the whole, which has more rules"
        return search

    def of_whole(self, outcome: Outcome) -> Outcome:
        """One with no solution, with the whole's numbers for its rows and groups."""
        whole, inside, failures = self.whole, self.variables, outcome.failures
        rows = np.append(whole.spans.are_within(inside), whole.gaps.are_within(inside))
        failures = replace(
            failures,
            rows=np.flatnonzero(rows)[failures.rows],
            stays=np.flatnonzero(whole.stays_within(inside))[failures.stays],
            choices=np.flatnonzero(whole.choices.are_within(inside))[failures.choices],
        )
        left_out = np.flatnonzero(self.groups)[list(outcome.left_out)].tolist()
        return replace(outcome, failures=failures, left_out=left_out)


def divisions_of(problem: Problem) -> list[Division]:
    """Several, or none."""
    # A part has no routes, and a replan changes little.
    if problem.has_routes or problem.is_aimed or problem.size > MOST_SIZE:
        return []
    gaps, watches = problem.gaps, problem.choices.watches
    label = _joined(problem, problem.family, problem.spans.i, problem.spans.j, 0)  # No repair mends a span.
    label = _joined(problem, label, np.append(gaps.i, watches.i), np.append(gaps.j, watches.j), OUTWARD)
    label = _joined(problem, label, *_rivals(problem), OUTWARD)
    label = _with_small_ones_together(problem, label)
    if (sizes := np.bincount(label[problem.group[1:]])).max() > LARGEST * sizes.sum():
        return []
    return [Division(problem, label == each) for each in np.unique(label)]


def _rivals(problem: Problem) -> tuple[Ints, Ints]:
    """Stays that come soon after each other on a resource. That is all that two directions may share."""
    stays = problem.stays
    order = np.lexsort((problem.lower[stays.first] + stays.begin, stays.resource))
    one, other = np.tile(order, RIVALS), np.concatenate([np.roll(order, -k - 1) for k in range(RIVALS)])
    is_shared = stays.resource[one] == stays.resource[other]
    return stays.last[one[is_shared]], stays.last[other[is_shared]]


def _joined(problem: Problem, label: Ints, i: Ints, j: Ints, most: float) -> Ints:
    """Labels by group, such that at most that share of a label's rows lead to another."""
    one, other = problem.group[i], problem.group[j]
    counted = (one != other) & (i != ZERO) & (j != ZERO)
    clusters = _Clusters(label)
    pairs, counts = np.unique(label[one[counted]] * len(label) + label[other[counted]], return_counts=True)
    for pair, rows in zip(pairs.tolist(), counts.tolist(), strict=True):
        clusters.add(pair // len(label), pair % len(label), rows)
    clusters.join_above(most)
    return clusters.label


class _Clusters:
    """Agglomerative clustering of groups by the rows between them."""

    def __init__(self, label: Ints) -> None:
        self.label, self.groups = label.copy(), np.bincount(label).tolist()
        self.outward: list[Counter[int]] = [Counter() for _ in self.groups]  # Rows, by the other cluster.
        self.inward = [0] * len(self.groups)  # Those count at both of their ends.

    def add(self, one: int, other: int, rows: int) -> None:
        if one == other:
            self.inward[one] += 2 * rows
        else:
            self.outward[one][other] += rows
            self.outward[other][one] += rows

    def join_above(self, most: float) -> None:
        """The one with the greatest outward share joins that with whose groups it has most rows each."""
        shares = np.array([self._outward_share(each) for each in range(len(self.groups))])
        while shares[one := int(shares.argmax())] > most:
            _, into = max((rows / self.groups[other], other) for other, rows in self.outward[one].items())
            self._join(one, into)
            shares[one], shares[into] = 0, self._outward_share(into)

    def _join(self, one: int, into: int) -> None:
        for other, rows in self.outward[one].items():
            del self.outward[other][one]
            self.add(into, other, rows)
        self.inward[into] += self.inward[one]
        self.groups[into] += self.groups[one]
        self.label[self.label == one] = into

    def _outward_share(self, cluster: int) -> float:
        outward = self.outward[cluster].total()
        return outward / max(1, outward + self.inward[cluster])


def _with_small_ones_together(problem: Problem, label: Ints) -> Ints:
    sizes = np.bincount(label, np.diff(problem.first_of_groups())) * MOST_DIVISIONS / len(problem.group)
    is_small = sizes < 1
    batch = len(sizes) + (sizes * is_small).cumsum().astype(np.int64)
    together: Ints = np.where(is_small, batch, np.arange(len(sizes)))[label]
    return together
