"""A problem's families alone, repeating one pattern exactly.

On a busy day the cost lies mostly in where the regular services cross, and no small neighbourhood
changes that. Made exactly periodic, the groups that repeat one another merge, and that search is quick.
It needs only the first hours, in which every way for two trains to meet has already come up.
"""

import math
from dataclasses import replace

import numpy as np

from solver.temporal.arrays import NONE
from solver.temporal.improve.periods import periods_of
from solver.temporal.problem import Differences, Ints, Problem

SLOWEST = 1.3  # Of its least time: how long a group is expected to take at most.
MOST_IN_A_CYCLE = 8
LONGEST_CYCLE = 3  # In the longest period.


class Skeleton:
    """In a pattern each group repeats the one a *cycle* before it, which is mostly the longest period.

    In a *strict* pattern it repeats the one just before it, which leaves less to search.
    """

    def __init__(self, whole: Problem) -> None:
        self.whole, self.first = whole, whole.first_of_groups()
        self.period, self.most, wanted, self.slot = periods_of(whole)
        self.beat = math.gcd(*self.period.tolist())
        self.regular, is_elastic = self.period > 0, self.most > self.period
        room = (wanted - self.period)[is_elastic] * self.beat // self.period[is_elastic]
        self.stretches = 1 + (int(room.min()) if len(room) else 0)
        if self.beat:
            self.kept_stretch, rhythm = self._with_what_is_rigid(bool((self.regular & ~is_elastic).any()))
            cycle = _cycle(self.period, rhythm)
            times, rest = np.divmod(cycle, np.where(self.regular, self.period, cycle))
            self.in_step = (rest == 0) & (times <= MOST_IN_A_CYCLE)
            self.apart = np.where(self.in_step, times, 1)  # In slots.
            self.repeated = self._repeated(self.apart)
            self.early = self.regular & (self.slot * self.period < self._cycles(cycle) * cycle)
            self.problem = self._without_repeats(whole.part(self.early))

    def _with_what_is_rigid(self, has_rigid: bool) -> tuple[int | None, int]:
        """The stretch that keeps step with rigid families or with ZERO, if any does.

        Also what the rhythm of ZERO is without that stretch, or the beat if no stretch keeps step with it.
        """
        rhythm, most = self.whole.rhythm, 0 if has_rigid else self.stretches - 1
        if rhythm and (stretch := _stretch_for(rhythm, self.beat)) <= most:
            return stretch, self.beat * max(1, rhythm // self.beat)
        return 0 if has_rigid else None, self.beat

    def _repeated(self, apart: Ints) -> Ints:
        """By group: the latest of its family that is a multiple of so many slots before it, or NONE."""
        kind = self.whole.family * MOST_IN_A_CYCLE + self.slot % apart
        order, repeated = kind.argsort(kind="stable"), np.full_like(kind, NONE)
        follows = np.diff(kind[order]) == 0
        repeated[order[1:][follows]] = order[:-1][follows]
        return repeated

    def _cycles(self, cycle: int) -> int:
        """Enough for each group of the first cycle to meet all that it can, and for all that repeat none."""
        whole, leads = self.whole, self.regular & (self.slot == 0)
        first = self.first[:-1][leads]
        end = np.maximum.reduceat(whole.lower * whole.is_time, self.first[:-1])[leads]
        start, latest = whole.lower[first], np.minimum(whole.upper[first], whole.lower[first] + cycle // 2)
        skipped = int((self.slot * self.period)[self.repeated == NONE].max()) // cycle
        return 1 + skipped + math.ceil(float((latest + SLOWEST * (end - start)).max() - start.min()) / cycle)

    def _without_repeats(self, part: Problem) -> Problem:
        """A rule between two groups that repeat the cycle before is also there between two earlier ones."""
        repeats = (
            (self.repeated != NONE) & (self.slot - self.slot[self.repeated] == self.apart) & self.in_step
        )
        is_first = part.variables_of(~repeats[self.early])
        is_first[0] = False
        gaps, watches = part.gaps, part.choices.watches
        wanted = np.zeros(len(part.choices.tag), np.bool_)
        wanted[watches.tag[is_first[watches.i] | is_first[watches.j] | (watches.i == 0)]] = True
        rows = np.flatnonzero(is_first[gaps.i] | is_first[gaps.j] | (gaps.i == 0) | (gaps.j == 0))
        return replace(part, gaps=gaps.where(rows), choices=part.choices.where(wanted))

    def _since(self, repeated: Ints, stretch: int) -> Ints:
        """By group: the time since the one that it repeats. Each beat is stretched, so all stay in step."""
        period = np.minimum(self.period + self.period // self.beat * stretch, self.most)
        since: Ints = period * (self.slot - self.slot[repeated])
        return since

    def periodic(self, stretch: int, is_strict: bool) -> Problem:
        part, first = self.problem, self.problem.first_of_groups()
        repeated = self._repeated(np.ones_like(self.apart)) if is_strict else self.repeated
        since, size, group = self._since(repeated, stretch)[self.early], np.diff(first), part.group[1:]
        earlier, has_earlier = (self.early.cumsum() - 1)[repeated[self.early]], repeated[self.early] != NONE
        # A setting, such as a track, repeats too. What carries a cost is left to follow the times.
        repeats = part.is_time[1:] | ((size[earlier] == size)[group] & (part.cost[1:] == 0))
        v = np.flatnonzero(repeats & has_earlier[group]) + 1
        gap = since[part.group[v]] * part.is_time[v]
        ties = (v + (first[earlier] - first[:-1])[part.group[v]], v, gap, gap, np.zeros_like(v))
        return replace(part, spans=Differences(*map(np.concatenate, zip(part.spans, ties, strict=True))))

    def extended(self, values: Ints, stretch: int) -> Ints:
        """A pattern over the whole day. What is not regular is at its least."""
        whole, first = self.whole, self.first.tolist()
        x, since = whole.lower.copy(), self._since(self.repeated, stretch)
        x[whole.variables_of(self.early)] = values
        for group in np.flatnonzero(self.regular & ~self.early).tolist():
            earlier = self.repeated[group]
            start, end, before, after = first[group], first[group + 1], first[earlier], first[earlier + 1]
            size = end - start if end - start == after - before else int(whole.is_time[start:end].sum())
            here = slice(start, start + size)
            repeated = x[before : before + size] + since[group] * whole.is_time[here]
            x[here] = np.where(whole.is_time[here] | (whole.cost[here] == 0), repeated, x[here])
        return x


def _stretch_for(rhythm: int, beat: int) -> int:
    """The least that makes one of the two a multiple of the other."""
    return rhythm // (rhythm // beat) - beat if rhythm >= beat else -beat % rhythm


def _cycle(period: Ints, rhythm: int) -> int:
    """The least multiple of all these, or of the periods alone, unless that is too long to search."""
    longest, common = int(period.max()), math.lcm(*set(period[period > 0].tolist()))
    return max(
        cycle for cycle in (longest, common, math.lcm(common, rhythm)) if cycle <= LONGEST_CYCLE * longest
    )
