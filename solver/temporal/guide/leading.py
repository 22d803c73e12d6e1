"""Giving a reopened search a guide. It only orders the branches, so a wrong path loses nothing but time."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import by_key, zeros
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.reopening import doubt_free, shift
from solver.temporal.engine.state import Engine
from solver.temporal.guide.hindrance import clash_depth
from solver.temporal.guide.paths import find_path
from solver.temporal.guide.state import CELLS, Paths, Steps
from solver.temporal.problem import FAR, ZERO, Problem

# In paces.
CELL, LEEWAY = 1 / 16, 0.1
REACH = 10  # How much sooner or later than now a group may start.
LATENESS = 14  # How much it may lose on the way, unless it loses more now.

FIRM = 10  # Among firmer obstacles it may lose twice as much, as it has to go round them.
CROWDING = 200  # Of the group's own weight.
SWAPPING = (0.02, 0.1, 0.3)  # Of that.


class Leader:
    def __init__(self, driver: Driver) -> None:
        problem = driver.problem
        self.driver, self.problem, self.s = driver, problem, driver.engine
        self.first: list[int] = problem.first_of_groups().tolist()
        times = np.bincount(problem.group[1:][problem.is_time[1:]], minlength=len(problem.family))
        self.times: list[int] = times.tolist()
        # A path knows the cost of its times alone.
        self.can_lead = not problem.cost[~problem.is_time & ~problem.is_switch].any()

    @cached_property
    def paths(self) -> Paths:
        p, legs = Paths(base=zeros(self.s.variables)), max(self.times)
        _fill_steps(p.steps, self.problem, self.s)
        stays = self.s.stays
        p.first_ending, p.ending = by_key(stays.last[stays.of], stays.of, self.s.variables)
        p.penalty, p.passing_penalty, p.full = (np.zeros(CELLS) for _ in range(3))
        p.leaving, p.arriving = np.zeros(2 * CELLS), np.zeros(2 * CELLS)
        p.came, p.waited = zeros(2 * CELLS * legs), zeros(CELLS * legs)
        return p

    def lead(self, groups: Sequence[int], firmness: float, budget: Budget) -> int:
        """Find paths for some free groups in turn, each among the others and those before it.

        Returns how deep they run into other groups.
        """
        s, first, depth = self.s, self.first, 0
        s.guide.time[:], s.guide.is_on, s.guide.leeway = s.time, True, int(LEEWAY * self.problem.pace)
        self.paths.firmness, swapping = firmness, SWAPPING[s.branching.random % len(SWAPPING)]
        absent = [s.part.absent[first[group] : first[group + 1]] for group in groups]
        for flags in absent:
            flags[:] = True
        for group, flags in zip(groups, absent, strict=True):
            flags[:] = False
            if self.times[group] and not budget.spent():
                self._find(group, swapping)
                depth += clash_depth(s, first[group], first[group] + self.times[group])
                shift(s, first[group], int(s.guide.time[first[group]] - s.time[first[group]]))
        doubt_free(s)
        return depth

    def price(self, group: int, firmness: float) -> float:
        """Roughly what it would cost to bring an absent group into the kept solution."""
        if not self.can_lead or not self.times[group]:
            return 0
        self.s.guide.time[:], self.paths.firmness = self.s.part.time, firmness
        most = CROWDING * self.problem.pace * int(self.s.branching.weight[group])  # There may be no path.
        return min(most, self._find(group, SWAPPING[1]))

    def _find(self, group: int, swapping: float) -> float:
        s, p, pace = self.s, self.paths, self.problem.pace
        first, last = self.first[group], self.first[group] + self.times[group] - 1
        now, least = int(s.part.time[first]), int(p.steps.least[first + 1 : last + 1].sum())
        start = max(int(s.lower[first]), now - REACH * pace)
        window = min(int(s.upper[first]) - start, 2 * REACH * pace)
        allowed = LATENESS * pace * (2 if p.firmness > FIRM else 1)
        lateness = max(allowed, 3 * (int(s.part.time[last]) - now - least) // 2)
        width = max(0, min(window + lateness, int(s.upper[last]) - start - least))
        p.cell = max(1, int(CELL * pace), width // CELLS + 1)
        p.cells, p.crowding = width // p.cell + 1, CROWDING * p.cell * int(s.branching.weight[group])
        p.swapping = swapping * p.crowding
        return find_path(s, p, first, last + 1, start)


def _fill_steps(steps: Steps, problem: Problem, s: Engine) -> None:
    """Read from the spans and the choices that join a variable to the one before it, or bound a setting."""
    group, is_time = problem.group, problem.is_time
    head, length = s.net.head[: s.net.fixed], s.net.length[: s.net.fixed]
    tail = head[np.arange(len(head)) ^ 1]
    least, most = np.zeros(s.variables, np.int64), np.full(s.variables, FAR)
    onward, back = ((head == tail + by) & (group[head] == group[tail]) for by in (1, -1))
    least[head[onward]], most[tail[back]] = np.maximum(0, length[onward]), -length[back]

    choice, _, tail, head, lag = problem.choices[:5]
    is_own = (group[tail] == group[head]) & is_time[tail] & is_time[head]
    onward, back, is_setting = is_own & (head == tail + 1), is_own & (head == tail - 1), ~is_time
    raises, lowers = onward | ((tail == ZERO) & is_setting[head]), back | ((head == ZERO) & is_setting[tail])
    standing, passing = least.copy(), most.copy()
    np.maximum.at(standing, head[raises], lag[raises])
    np.minimum.at(passing, tail[lowers], -lag[lowers])
    dwells, anchor = onward & (problem.anchor[head] == head), zeros(len(problem.choices.tag))
    anchor[choice[dwells]], steps.station = head[dwells], zeros(s.variables)
    np.maximum.at(steps.station, head[onward], anchor[choice[onward]])
    steps.least, steps.slack = least, most - least
    steps.standing, steps.passing = standing - least, np.maximum(0, passing - least)
