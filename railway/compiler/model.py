"""Where the rules post their constraints, each tagged with the requirement that it comes from."""

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from railway.compiler.hints import hint_times
from railway.compiler.legs import Legs
from railway.compiler.rhythm import rhythm
from railway.compiler.rows import ABSENT, DROPPED, Arc, Column, Disjunctions, Ranges, Way, joined, stacked
from railway.compiler.schedule import Schedule, ints
from railway.compiler.variables import Variables
from railway.model.requirements import Requirement
from solver.budget import Budget
from solver.temporal.problem import FAR, NO_HINT, ZERO, Choices, Conditions, Ints, Problem, Stays

ALWAYS = -1  # The tag of what cannot be dropped: running times, stops and the horizon.
NO_TRAIN = -1  # For what uses a place as a train would, such as a closure.


class Watch(NamedTuple):
    """Two departures that all of a choice's variables follow, and the differences at which it can break."""

    i: Column
    j: Ints
    low: Column = -FAR
    high: Column = FAR


class Target(NamedTuple):
    """The variables that lie at the later and at the earlier of an event and the time that it aims for."""

    event: Ints
    time: Ints
    later: Ints
    earlier: Ints


class TrackChoices(NamedTuple):
    """By stay at a station with a list. It takes the pool of tracks `options[fit][x[variable]]`."""

    station: Ints
    train: Ints
    leaves_as: Ints
    variable: Ints
    fit: Ints
    options: list[list[tuple[int, ...]]]


class Model:
    """Rules post in seconds. The problem counts time in steps of the `resolution`, and cost in `unit`s."""

    def __init__(self, schedule: Schedule, dropped: Collection[Requirement], budget: Budget) -> None:
        self.schedule, self.plan, self.budget = schedule, schedule.plan, budget
        self.dropped, self.step = dropped, self.plan.rules.resolution
        self.requirements: list[Requirement] = []
        closures = enumerate(self.plan.request.closures)
        self.closures = [closure for k, closure in closures if Requirement("closure", k) not in dropped]
        self.variables = Variables(schedule, self.step)
        self.floor = np.zeros(schedule.planned, np.int64)  # By train: the least of its share of the cost.
        self.targets: list[Target] = []
        self.track_choices: TrackChoices | None = None
        self.resources: list[tuple[Requirement, int]] = []  # With their capacities.
        self.stays: list[Ints] = []
        self.conditions: list[Ints] = []
        self._spans, self._gaps, self._hulls = (Ranges(self.step, bool(dropped)) for _ in range(3))
        self._choices = Disjunctions(self.step)
        self._if_running: list[Ints] = []
        self._add_switches()
        hint_times(schedule, self.variables.hint)

    def _add_switches(self) -> None:
        """A set that may be dropped has a variable that is 1 if it is."""
        s, optional = self.schedule, [service for service in self.plan.services if service.optional]
        costs = [service.train_set.drop_cost or 0 for service in optional]
        self.unit, self.has_switches = math.gcd(self.step, *costs), bool(optional)
        switch = np.full(len(s.patterns) + 1, ZERO)
        if optional:
            index = ints(service.index for service in optional)
            first = s.first[s.first_train[index]]
            hint = np.where(self.variables.hint[first] == NO_HINT, NO_HINT, 0)
            switch[index] = self.variables.add(first, 0, 1, ints(costs) // self.unit, hint)
        self.switch = switch[np.append(s.pattern, NO_TRAIN)]  # By train; ZERO for one that must run.

    @cached_property
    def legs(self) -> Legs:
        return Legs(self.schedule)

    def tag(self, rule: str, at: int) -> int:
        requirement = Requirement(rule, at)
        if requirement in self.dropped:
            return DROPPED
        self.requirements.append(requirement)
        return len(self.requirements) - 1

    def require(self, i: Column, j: Ints, low: Column, high: Column, tag: Column) -> None:
        """`x[j] - x[i]` lies from `low` to `high`. A train that runs alone and unhindered must keep it."""
        self._spans.add(i, j, low, high, tag)

    def require_if_running(self, arc: Arc, trains: Ints, tag: Column) -> None:
        """A rule on each of some trains alone, which lapses if its set is dropped."""
        rows = stacked(tag, trains, *arc)
        if self.has_switches:
            optional = self.switch[trains] != ZERO
            self._if_running.append(rows[1:, optional & (rows[0] != DROPPED)])
            rows = rows[:, ~optional]
        self._spans.add(rows[2], rows[3], rows[4], FAR, rows[0])

    def forbid(self, i: Column, j: Ints, low: Column, high: Column, tag: Column) -> None:
        """`x[j] - x[i]` does not lie from `low` to `high`."""
        self._gaps.add(i, j, low, high, tag)

    def imply(self, i: Column, j: Ints, low: Ints, high: Ints, tag: Column) -> None:
        """A gap that follows from a choice, so that the filter can use it."""
        self._hulls.add(i, j, low, high, tag)

    def either(self, ways: Sequence[Way], watch: Watch, tag: Column, *trains: Ints) -> None:
        """One of the ways holds, unless the set of one of the trains is dropped."""
        if len(watch.j):
            switches = [self.switch[train] for train in trains] if self.has_switches else []
            dropping = [[Arc(ZERO, v, np.where(v == ZERO, ABSENT, 1))] for v in switches]
            self._choices.watches.add(*watch, self._choices.add([*ways, *dropping], len(watch.j), tag))

    def problem(self) -> Problem:
        """With the events first. `Reader` puts each train's variables together."""
        lower, upper, cost, hint, anchor, train = self.variables.columns()
        is_time = np.arange(len(lower)) < self.variables.events
        is_switch = np.zeros(len(lower), np.bool_)
        is_switch[self.switch] = self.switch != ZERO
        choices = self._all_choices(anchor)
        implied = sum(part.shape[1] for part in self._hulls.parts)
        self._gaps.parts += self._hulls.parts
        self._hulls.parts.clear()
        return Problem(
            lower=lower,
            upper=upper,
            spans=self._spans.table(),
            gaps=self._gaps.table(),
            stays=Stays(*joined(self.stays, 5).astype(np.int64)),
            capacity=ints(capacity for _, capacity in self.resources),
            cost=cost,
            constant=-int(self.floor.sum()),
            floor=self.floor,
            group=train,
            family=self.schedule.service,
            anchor=anchor,
            is_time=is_time,
            is_switch=is_switch,
            hint=hint,
            choices=choices,
            conditions=Conditions(*joined(self.conditions, 3)),
            implied=implied,
            rhythm=rhythm(self.plan.fixed) // self.step,
        )

    def _all_choices(self, anchor: Ints) -> Choices:
        if self._if_running:
            self._post_running(anchor)
        if not self._choices.count:
            return Choices()
        # A rule is watched at its departures, so what follows them wakes them. So does running again.
        follows = np.flatnonzero(anchor != np.arange(len(anchor)))
        departures = np.flatnonzero(self.schedule.slack == FAR)
        departures = np.concatenate((self.schedule.first, departures))
        switch = self.switch[self.schedule.train[departures]]
        waker = np.concatenate((follows, switch[switch != ZERO]))
        return self._choices.table(waker, np.concatenate((anchor[follows], departures[switch != ZERO])))

    def _post_running(self, anchor: Ints) -> None:
        """A choice for each optional set: it is dropped, or keeps all of its own rules."""
        rows = joined(self._if_running, 4)
        switches, choice = np.unique(self.switch[rows[0]], return_inverse=True)
        count, first = len(switches), self._choices.count
        dropping = stacked(ZERO, switches, 1)
        way = np.arange(2).repeat((len(choice), count))
        arcs = np.concatenate((rows[1:], dropping), axis=1)
        self._choices.add_arcs(np.concatenate((choice, np.arange(count))), way, arcs, np.full(count, ALWAYS))
        watched, row = np.unique(anchor[rows[1:3].ravel()], return_index=True)
        self._choices.watches.add(ZERO, watched, -FAR, FAR, first + choice[row % len(choice)])
