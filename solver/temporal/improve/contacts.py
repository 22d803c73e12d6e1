"""Where a solution presses groups together: the rows that are tight."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from solver.temporal.problem import ZERO, Differences, Ints, Problem


class Contacts:
    """`i` and `j` are each row's variables. A row against ZERO is a group's with itself."""

    def __init__(self, problem: Problem, values: Ints) -> None:
        self.problem, self.values, choices = problem, values, problem.choices
        arcs = Differences(choices.tail, choices.head, choices.lag, choices.lag)
        ends = [_tight(problem.gaps, values, 1), _tight(problem.spans, values, 0), _tight(arcs, values, 0)]
        i, j = map(np.concatenate, zip(*ends, strict=True))
        self.i, self.j = np.where(i == ZERO, j, i), np.where(j == ZERO, i, j)

    def by_groups(self) -> Counter[tuple[int, int]]:
        group = self.problem.group
        return Counter(zip(group[self.i].tolist(), group[self.j].tolist(), strict=True))

    def times_of_meeting(self, families: Sequence[int]) -> Ints:
        """By group: its start, and the mean time from a start to where its family meets others of these.

        On a long line, trains that meet may have started hours apart.
        """
        problem, family = self.problem, self.problem.family_of_variables()
        one, other = family[self.i], family[self.j]
        meets = np.isin(one, families) & np.isin(other, families) & (one != other)
        v, start = np.append(self.i[meets], self.j[meets]), self.values[problem.first_of_groups()[:-1]]
        since_start, size = self.values[problem.anchor[v]] - start[problem.group[v]], problem.family.max() + 1
        usual = np.bincount(family[v], since_start, size) / np.bincount(family[v], minlength=size).clip(1)
        times: Ints = start + usual.astype(np.int64)[problem.family]
        return times


def _tight(rows: Differences, values: Ints, reach: int) -> tuple[Ints, Ints]:
    difference = values[rows.j] - values[rows.i]
    tight = (difference == rows.low - reach) | (difference == rows.high + reach)
    return rows.i[tight], rows.j[tight]
