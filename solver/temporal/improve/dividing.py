"""Improving each of a problem's divisions alone, and joining their solutions. Their bounds add up.

A race of the whole could keep a good start for one division only with whatever it had for the others.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from solver.budget import Spent
from solver.temporal.divisions import Division
from solver.temporal.improve.improvement import Improvement
from solver.temporal.improve.joining import join
from solver.temporal.improve.race import turn_work
from solver.temporal.outcome import Best

JOINING_SHARE = 0.15  # Of the other work.
WHOLE_WAITS = 3  # Until so many of its turns are due, since one of its starts can take that long.


class Divided:
    """Each division gets work by its distance from its bound, and the whole by what joining them adds."""

    def __init__(self, whole: Improvement, divisions: list[Division]) -> None:
        self.whole, self.divisions = whole, divisions
        self.parts = [self._improvement(division, whole.seed + k) for k, division in enumerate(divisions)]
        self.joined = self._cost_alone()  # When they were last joined.
        self.joining_due = 0.0  # Work, as is the next. That is by thread, and has the whole's last.
        self.due: dict[int, NDArray[np.float64]] = defaultdict(self._due_at_first)

    @property
    def nodes(self) -> int:
        return self.whole.nodes + sum(part.nodes + part.prover.engine.nodes for part in self.parts)

    def turn(self, threads: int) -> None:
        cost, is_due = self._cost_alone(), self.joining_due >= 0 or not any(self._gaps())
        if is_due and cost < min(self.joined, self.whole.best.cost):
            self.joined, self.joining_due = cost, -self._join()
        else:
            self.joining_due += JOINING_SHARE * self._share(0, lambda each: each.turn(threads))

    def explore(self, thread: int) -> None:
        self._share(thread, lambda each: each.explore(thread))

    def _improvement(self, division: Division, seed: int) -> Improvement:
        budget = self.whole.budget
        search = division.search(seed, budget)
        search.adopt(self.whole.best.values[division.variables], budget)
        best = Best(search.values(), search.cost, division.problem.least)
        improvement = Improvement(division.problem, search, best, self._add_bounds, seed, budget)
        improvement.hurry()
        return improvement

    def _add_bounds(self, _: Best) -> None:
        self.whole.raise_bound(self.whole.problem.constant + sum(part.best.bound for part in self.parts))

    def _due_at_first(self) -> NDArray[np.float64]:
        return np.append(np.zeros(len(self.parts)), -WHOLE_WAITS * turn_work(self.whole.prover.merged))

    def _cost_alone(self) -> int:
        return self.whole.problem.constant + sum(part.best.cost for part in self.parts)

    def _gaps(self) -> list[int]:
        return [part.best.cost - part.best.bound for part in self.parts]

    def _share(self, thread: int, turn: Callable[[Improvement], None]) -> int:
        """Give a turn to the one that is owed most, and return its work."""
        whole, due = self.whole, self.due[thread]
        gains = [*self._gaps(), max(1, whole.best.cost - self.joined)]
        k = max(np.flatnonzero(gains), key=due.__getitem__)
        chosen = [*self.parts, whole][k]
        began = chosen.work(thread)
        with suppress(Spent):  # That may only mean that a division is proved.
            turn(chosen)
        whole.budget.check()
        work = chosen.work(thread) - began
        due += work * np.divide(gains, sum(gains))
        due[k] -= work
        return work

    def _join(self) -> int:
        """Returns its work."""
        whole, race = self.whole, self.whole.race(0)
        values, began = whole.best.values.copy(), race.work
        for division, part in zip(self.divisions, self.parts, strict=True):
            values[division.variables] = part.best.values
        join(race, values, whole.best.cost)
        return race.work - began
