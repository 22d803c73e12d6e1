"""Writing the engine's problem one row at a time, since routes are too irregular for whole columns."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from solver.temporal.problem import FAR, NO_HINT, ZERO, Choices, Conditions, Differences, Ints, Problem, Stays

Arc = tuple[int, int, int]  # `x[head] - x[tail] >= lag`, as (tail, head, lag).
Moment = tuple[int, int]  # A variable and an offset.


def columns(rows: Sequence[Sequence[int]], width: int) -> Ints:
    return np.fromiter(chain.from_iterable(rows), np.int64, len(rows) * width).reshape(-1, width).T.copy()


class Builder:
    """Each group is a family of its own, and its times must come before its other variables."""

    def __init__(self) -> None:
        self.lower, self.upper = [0], [0]
        # By variable: its cost, group, anchor and hint, and whether it is a time and a switch.
        self._facts = [(0, -1, ZERO, NO_HINT, True, False)]
        self._floor: list[int] = []
        self._constant = self._choices = 0
        self._capacity: list[int] = []
        self._spans: list[tuple[int, ...]] = []
        self._arcs: list[tuple[int, ...]] = []
        self._watches: list[tuple[int, ...]] = []
        self._stays: list[tuple[int, ...]] = []
        self._conditions: list[tuple[int, ...]] = []

    @property
    def count(self) -> int:
        return len(self.lower)

    def begin_group(self) -> None:
        self._floor.append(0)

    def time(self, lower: int, upper: int) -> int:
        """The search starts with it at its earliest."""
        return self._variable(lower, upper, 0, self.count, lower, True, False)

    def decision(self, anchor: int, upper: int, hint: int) -> int:
        return self._variable(0, upper, 0, anchor, hint, False, False)

    def costly(
        self, anchor: int, lower: int, upper: int, cost: int, free_at: int, is_switch: bool = False
    ) -> int:
        """A variable that costs so much for each unit above `free_at`."""
        self._floor[-1] += cost * lower
        self._constant -= cost * free_at
        return self._variable(lower, upper, cost, anchor, lower, False, is_switch)

    def _variable(self, lower: int, upper: int, cost: int, anchor: int, hint: int, *kind: bool) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self._facts.append((cost, len(self._floor) - 1, anchor, hint, kind[0], kind[1]))
        return len(self.lower) - 1

    def span(self, tail: int, head: int, lag: int) -> None:
        self._spans.append((tail, head, lag, FAR, 0))

    def equals(self, variable: int, value: int) -> list[Arc]:
        """The way in which a variable has a value."""
        arcs = [(ZERO, variable, value)] * (value > self.lower[variable])
        return arcs + [(variable, ZERO, -value)] * (value < self.upper[variable] or not arcs)

    def differs(self, variable: int, value: int) -> list[list[Arc]]:
        """The ways in which it has another."""
        below = [[(variable, ZERO, 1 - value)]] * (value > self.lower[variable])
        return below + [[(ZERO, variable, value + 1)]] * (value < self.upper[variable])

    def choice(self, ways: Sequence[Sequence[Arc]]) -> None:
        """One of the ways must hold."""
        if len(ways) == 1:
            self._spans += [(*arc, FAR, 0) for arc in ways[0]]
            return
        self._arcs += [(self._choices, n, *arc) for n, way in enumerate(ways) for arc in way]
        anchors = {self._facts[v][2] for way in ways for arc in way for v in arc[:2]}
        self._watches += [(ZERO, v, -FAR, FAR, self._choices) for v in sorted(anchors)]
        self._choices += 1

    def resource(self, capacity: int) -> int:
        self._capacity.append(capacity)
        return len(self._capacity) - 1

    def stay(
        self, resource: int, start: Moment, end: Moment, holder: int, condition: tuple[int, int]
    ) -> None:
        """It takes place where the condition's variable has its value."""
        if condition[0] != ZERO:
            self._conditions.append((len(self._stays), *condition))
        self._stays.append((resource, *start, *end, holder))

    def problem(self, grain: int = 1) -> Problem:
        cost, group, anchor, hint, is_time, is_switch = columns(self._facts, 6)
        choice, way, tail, head, lag = columns(self._arcs, 5)
        *stays, holder = columns(self._stays, 6)
        follows = np.flatnonzero(anchor != np.arange(self.count))
        watches, tags = Differences(*columns(self._watches, 5)), np.arange(self._choices)
        return Problem(
            lower=np.array(self.lower),
            upper=np.array(self.upper),
            spans=Differences(*columns(self._spans, 5)),
            gaps=Differences(),
            stays=Stays(*stays),
            capacity=np.array(self._capacity, np.int64),
            cost=cost,
            constant=self._constant,
            floor=np.array(self._floor, np.int64),
            group=group,
            family=np.arange(len(self._floor)),
            anchor=anchor,
            is_time=is_time > 0,
            is_switch=is_switch > 0,
            hint=hint,
            choices=Choices(choice, way, tail, head, lag, tags, watches, follows, anchor[follows]),
            conditions=Conditions(*columns(self._conditions, 3)),
            holder=holder,
            grain=grain,
        )
