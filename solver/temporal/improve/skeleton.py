"""A problem's families alone, repeating one pattern exactly.

On a busy day the cost lies mostly in where the regular services cross, and no small neighbourhood
changes that. Made exactly periodic, the groups that repeat one another merge, and that search is quick.
It needs only the first hours, in which every way for two trains to meet has already come up.
"""

import math
from dataclasses import replace

import numpy as np

from solver.temporal.problem import Differences, Ints, Problem

SLOWEST = 1.3  # Of its least time: how long a group is expected to take at most.
MOST_IN_A_CYCLE = 8


class Skeleton:
    """A *cycle* is the longest period. In a pattern each group repeats the one a cycle before it.

    In a *strict* pattern it repeats the one just before it, which leaves less to search.
    """

    def __init__(self, whole: Problem) -> None:
        self.whole, self.first = whole, whole.first_of_groups()
        self.period, self.most = _periods(whole, self.first)
        self.beat = math.gcd(*self.period.tolist())
        self.regular = self.period > 0
        self.stretches = self._greatest_stretch() + 1
        if self.beat:
            cycle = int(self.period.max())
            times, rest = np.divmod(cycle, np.where(self.regular, self.period, cycle))
            leader = whole.family.searchsorted(whole.family)
            is_uneven = np.isin(whole.family, whole.family[self.period != self.period[leader]])
            self.in_step = (rest == 0) & (times <= MOST_IN_A_CYCLE) & ~is_uneven
            self.apart, self.number = np.where(self.in_step, times, 1), np.arange(len(leader)) - leader
            self.early = self.regular & (self.number * self.period < self._cycles(cycle) * cycle)
            self.problem = self._without_repeats(whole.part(self.early))

    def _greatest_stretch(self) -> int:
        """Where lateness costs, stretches add up along a family, so they are kept to a pace in all."""
        whole, elastic = self.whole, self.most > self.period
        lateness_costs = whole.by_group(whole.cost * whole.is_time + whole.carried.clip(0)) > 0
        allowed = np.where(lateness_costs, whole.pace // np.bincount(whole.family)[whole.family], self.most)
        room = np.minimum(self.most - self.period, allowed)[elastic] * self.beat // self.period[elastic]
        return int(room.min()) if len(room) else 0

    def _cycles(self, cycle: int) -> int:
        """Enough for each group of the first cycle to meet all that it can."""
        whole, leads = self.whole, self.regular & ~np.append(False, self.regular[:-1] & (self.number[1:] > 0))
        first = self.first[:-1][leads]
        end = np.maximum.reduceat(whole.lower * whole.is_time, self.first[:-1])[leads]
        start, latest = whole.lower[first], np.minimum(whole.upper[first], whole.lower[first] + cycle // 2)
        return 1 + math.ceil(float((latest + SLOWEST * (end - start)).max() - start.min()) / cycle)

    def _without_repeats(self, part: Problem) -> Problem:
        """A rule between two later groups is also there between two earlier ones."""
        is_first = part.variables_of(((self.number < self.apart) | ~self.in_step)[self.early])
        is_first[0] = False
        gaps, watches = part.gaps, part.choices.watches
        wanted = np.zeros(len(part.choices.tag), np.bool_)
        wanted[watches.tag[is_first[watches.i] | is_first[watches.j] | (watches.i == 0)]] = True
        rows = np.flatnonzero(is_first[gaps.i] | is_first[gaps.j] | (gaps.i == 0) | (gaps.j == 0))
        return replace(part, gaps=gaps.where(rows), choices=part.choices.where(wanted))

    def _stretched(self, stretch: int) -> Ints:
        """With each beat longer by `stretch`, so that the families stay in step with one another."""
        stretched: Ints = np.minimum(self.period + self.period // self.beat * stretch, self.most)
        return stretched

    def periodic(self, stretch: int, is_strict: bool) -> Problem:
        part, first = self.problem, self.problem.first_of_groups()
        apart = 1 if is_strict else self.apart[self.early]
        period, size = self._stretched(stretch)[self.early] * apart, np.diff(first)
        again = np.arange(len(size)) + apart
        has_repeat = np.append(part.family, [-1] * MOST_IN_A_CYCLE)[again] == part.family
        again, group = np.where(has_repeat, again, 0), part.group[1:]
        # A setting, such as a track, repeats too. What carries a cost is left to follow the times.
        repeats = part.is_time[1:] | ((size[again] == size)[group] & (part.cost[1:] == 0))
        v = np.flatnonzero(repeats & has_repeat[group]) + 1
        gap = period[part.group[v]] * part.is_time[v]
        ties = (v, v + (first[again] - first[:-1])[part.group[v]], gap, gap, np.zeros_like(v))
        return replace(part, spans=Differences(*map(np.concatenate, zip(part.spans, ties, strict=True))))

    def extended(self, values: Ints, stretch: int) -> Ints:
        """A pattern over the whole day. What is not regular is at its least."""
        whole, first, apart = self.whole, self.first.tolist(), self.apart.tolist()
        x, period = whole.lower.copy(), self._stretched(stretch) * self.apart
        x[whole.variables_of(self.early)] = values
        for group in np.flatnonzero(self.regular & ~self.early).tolist():
            earlier = group - apart[group]
            start, end, before, after = first[group], first[group + 1], first[earlier], first[earlier + 1]
            size = end - start if end - start == after - before else int(whole.is_time[start:end].sum())
            here = slice(start, start + size)
            repeated = x[before : before + size] + period[earlier] * whole.is_time[here]
            x[here] = np.where(whole.is_time[here] | (whole.cost[here] == 0), repeated, x[here])
        return x


def _periods(problem: Problem, first: Ints) -> tuple[Ints, Ints]:
    """By group: the least and the most time between two of its family, from the span between their starts."""
    i, j, low, high, _ = problem.spans
    group = problem.group[i]
    rows = (i > 0) & (j > i) & (i == first[group]) & (j == first[group + 1]) & (low > 0)
    rows[rows] = problem.family[group[rows]] == problem.family[group[rows] + 1]
    least, most = np.zeros((2, len(problem.family)), np.int64)
    for each in (group[rows] + 1, group[rows]):
        least[each], most[each] = low[rows], high[rows]
    return least, most
