"""Where the rules post their constraints, each tagged with the requirement that it comes from."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from railway.compiler.schedule import Schedule, ints
from railway.plan import Path
from railway.requirements import Requirement
from solver.budget import Budget
from solver.temporal.problem import FAR, Differences, Ints, Problem, Stays

ALWAYS = -1  # The tag of what cannot be dropped: running times, stops and the horizon.
DROPPED = -2


class Model:
    """Rules post in seconds. The problem counts in steps of the request's `resolution`."""

    def __init__(self, schedule: Schedule, dropped: Collection[Requirement], budget: Budget) -> None:
        self.schedule, self.plan, self.budget = schedule, schedule.plan, budget
        self.step = self.plan.rules.resolution
        self.dropped = dropped
        self.requirements: list[Requirement] = []
        self._spans: list[Ints] = []
        self._gaps: list[Ints] = []

    def tag(self, rule: str, at: int) -> int:
        requirement = Requirement(rule, at)
        if requirement in self.dropped:
            return DROPPED
        self.requirements.append(requirement)
        return len(self.requirements) - 1

    def require(self, i: Ints | int, j: Ints, low: Ints | int, high: Ints | int, tag: Ints | int) -> None:
        """`x[j] - x[i]` lies from `low` to `high`, where -FAR and FAR set no limit."""
        self._spans.append(self._rows(i, j, low, high, tag))

    def forbid(self, i: Ints | int, j: Ints, low: Ints, high: Ints, tag: Ints | int) -> None:
        """`x[j] - x[i]` does not lie from `low` to `high`."""
        self._gaps.append(self._rows(i, j, low, high, tag))

    def _rows(self, *columns: Ints | int) -> Ints:
        rows = np.empty((5, np.size(columns[1])), np.int32)
        for row, column in zip(rows, columns, strict=True):
            row[:] = column
        if self.step > 1:
            rows[2] = np.where(rows[2] <= -FAR, -FAR, -(-rows[2] // self.step))
            rows[3] = np.where(rows[3] >= FAR, FAR, rows[3] // self.step)
        return _where(rows, rows[4] != DROPPED) if self.dropped else rows

    def problem(self, stays: Stays) -> Problem:
        schedule = self.schedule
        lower = -(-schedule.earliest // self.step)
        cost, floor = self._objective()
        return Problem(
            lower=lower,
            upper=np.maximum(lower, schedule.latest // self.step),
            spans=_table(self._spans),
            gaps=_table(self._gaps),
            stays=stays,
            capacity=ints(place.tracks for place in self.plan.layout.locations),
            cost=cost,
            constant=-int(floor.sum()),
            floor=floor,
            group=np.concatenate(([-1], schedule.train)),
            family=schedule.service,
        )

    def _objective(self) -> tuple[Ints, Ints]:
        """Each train's last departure, against its first or against the one that it asked for."""
        schedule, services = self.schedule, self.plan.services
        weight = schedule.by_train(service.train_set.weight for service in services)
        cost = np.zeros(len(schedule.earliest), np.int64)
        cost[schedule.last] = weight
        due = schedule.nominal[schedule.last - 1]
        if self.plan.request.options.objective == "journey_time":
            cost[schedule.first] -= weight
        else:
            due += schedule.by_train(service.earliest for service in services)
            due += schedule.number * schedule.by_train(service.frequency for service in services)
        return cost, weight * due // self.step

    def paths(self, values: Ints) -> list[Path]:
        """The planned trains of a solution."""
        schedule, seconds = self.schedule, values * self.step
        planned = slice(schedule.planned)
        arrivals, departures = (
            # Off a train's route the table points at its first variable, which is harmless.
            (seconds[times.variable[planned]] + times.offset[planned]).tolist()
            for times in (schedule.arrival, schedule.departure)
        )
        paths = []
        for s, (start, end) in zip(self.plan.services, pairwise(schedule.first_train.tolist()), strict=True):
            on = slice(s.route.start, s.route.stop if s.route.stop >= 0 else None, s.route.step)
            for number, (name, train) in enumerate(zip(s.train_ids, range(start, end), strict=True)):
                times = arrivals[train][on], departures[train][on]
                paths.append(
                    Path(name, s.train_set.type, s.route, *times, s.reception, s.expedition, s, number)
                )
        return paths


def _where(rows: Ints, wanted: NDArray[np.bool_]) -> Ints:
    return rows if wanted.all() else rows[:, wanted]


def _table(parts: list[Ints]) -> Differences:
    """The parts as one table. They are let go, since they are most of a large request's memory."""
    table = np.concatenate([np.zeros((5, 0), np.int32), *parts], axis=1)
    parts.clear()
    return Differences(*table)
