"""A CSP whose constraints are sets of differences, with choices, resources and a linear cost.

A plain decision, such as a track or whether a train runs, is a variable with a few values. So one
kind of literal, a difference constraint, serves for times and decisions alike, and so does one cost.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]

ZERO = 0  # The variable that is always 0, so that a constraint on one variable is binary too.
FAR = 1 << 29  # Beyond any value, and small enough that sums of three fit in 32 bits.
NO_HINT = -FAR
MOST_PACE = FAR // 64  # So that a value and any reach in paces fit too.

_EMPTY = np.zeros(0, np.int32)
_BY_VARIABLE = ("lower", "upper", "cost", "group", "is_time", "is_switch", "hint")


class Differences(NamedTuple):
    """A table of ranges for `x[j] - x[i]`, ends included. `tag` is the caller's name for each row."""

    i: Ints = _EMPTY
    j: Ints = _EMPTY
    low: Ints = _EMPTY
    high: Ints = _EMPTY
    tag: Ints = _EMPTY

    def where(self, rows: Ints | Bools | slice) -> "Differences":
        return Differences(*(column[rows] for column in self))

    def are_within(self, inside: Bools) -> Bools:
        """Which have only these variables."""
        return inside[self.i] & inside[self.j]

    def substituted(self, leader: Ints, offset: Ints) -> "Differences":
        """With `x[leader] + offset` for each variable."""
        shift = offset[self.i] - offset[self.j]
        return Differences(leader[self.i], leader[self.j], self.low + shift, self.high + shift, self.tag)


class Choices(NamedTuple):
    """Disjunctions. Each has some *ways*, and every arc `x[head] - x[tail] >= lag` of one way must hold.

    A choice is looked at only when a variable of one of its `watches` has moved or been woken, and
    their difference lies in the watch's range. Outside those ranges it must be certain to hold.
    """

    choice: Ints = _EMPTY  # By arc, as are the next four, and sorted by choice and way.
    way: Ints = _EMPTY
    tail: Ints = _EMPTY
    head: Ints = _EMPTY
    lag: Ints = _EMPTY
    tag: Ints = _EMPTY  # By choice.
    watches: Differences = Differences()  # Their tag is the choice.
    waker: Ints = _EMPTY  # When one of these moves, the variable beside it in `woken` is looked at.
    woken: Ints = _EMPTY

    def substituted(self, leader: Ints, offset: Ints) -> "Choices":
        return self._replace(
            tail=leader[self.tail],
            head=leader[self.head],
            lag=self.lag + offset[self.tail] - offset[self.head],
            watches=self.watches.substituted(leader, offset),
            waker=leader[self.waker],
            woken=leader[self.woken],
        )

    def are_within(self, inside: Bools) -> Bools:
        """Which have only these variables."""
        whole = np.ones(len(self.tag), np.bool_)
        whole[self.choice[~(inside[self.tail] & inside[self.head])]] = False
        return whole

    def within(self, inside: Bools) -> "Choices":
        """Those that have only these variables."""
        wakes = inside[self.waker] & inside[self.woken]
        return self.where(self.are_within(inside))._replace(waker=self.waker[wakes], woken=self.woken[wakes])

    def where(self, kept: Bools) -> "Choices":
        number, k = kept.cumsum() - 1, np.flatnonzero(kept[self.choice])
        watches = self.watches.where(np.flatnonzero(kept[self.watches.tag]))
        return Choices(
            *(number[self.choice[k]], self.way[k], self.tail[k], self.head[k], self.lag[k], self.tag[kept]),
            *(watches._replace(tag=number[watches.tag]), self.waker, self.woken),
        )


class Stays(NamedTuple):
    """Uses of one unit of a resource, over `x[first] + begin` up to, not including, `x[last] + end`."""

    resource: Ints
    first: Ints
    begin: Ints
    last: Ints
    end: Ints


class Conditions(NamedTuple):
    """A stay takes place only where `x[variable] == value`, for each of its rows."""

    stay: Ints = _EMPTY
    variable: Ints = _EMPTY
    value: Ints = _EMPTY


class Routes(NamedTuple):
    """Where groups have a choice of route: the *activities* that can follow one another, in that order.

    They say again what the choices and stays say, for guides alone. A group's first is its entry, and its
    last its exit. An activity is taken where its `setting` has its `value`. Off the route, that is at
    its greatest.
    """

    start: Ints = _EMPTY  # The variable of its time. By activity, as are all but the last two.
    least: Ints = _EMPTY  # Its duration.
    earliest: Ints = _EMPTY
    latest: Ints = _EMPTY
    setting: Ints = _EMPTY
    value: Ints = _EMPTY
    is_instant: Ints = _EMPTY  # Such a one only joins two others, neither of them instant.
    onward: Ints = _EMPTY  # One of the activities from this up to `onward_end` follows it.
    onward_end: Ints = _EMPTY
    taken_at: Ints = _EMPTY  # By stay: its first activity and its last, with no fork in between.
    left_after: Ints = _EMPTY


def plain_times(count: int) -> dict[str, Any]:
    """The fields of a problem in which every variable is a time of its own, with no hint."""
    return {
        "anchor": np.arange(count),
        "is_time": np.ones(count, np.bool_),
        "is_switch": np.zeros(count, np.bool_),
        "hint": np.full(count, NO_HINT),
    }


@dataclass(frozen=True)
class Problem:
    """Minimise `cost @ x + constant` for `lower <= x <= upper`.

    A difference must lie inside each of its `spans` and outside each of its `gaps`. Several rows
    may join one pair of variables, which is what makes the problem non-normalized. No bounds are
    empty, and the stays on ZERO alone fit their resources.
    """

    lower: Ints
    upper: Ints
    spans: Differences
    gaps: Differences
    stays: Stays
    capacity: Ints  # by resource
    cost: Ints
    constant: int
    floor: Ints  # By group: its share of `cost @ x` is never less.
    group: Ints  # Runs of variables that move together, such as a train's, from 0; -1 for ZERO.
    family: Ints  # By group: the groups that repeat one pattern, such as a train set's.
    anchor: Ints  # A time of the same group that says when each variable applies: often itself.
    is_time: Bools  # Times come first in their group. The rest are decisions, or carry a cost.
    is_switch: Bools  # A decision from 0 to 1 that lifts rules at a cost, such as dropping a train.
    hint: Ints  # Where to start, and to stay if that costs nothing; or NO_HINT.
    choices: Choices = field(default_factory=Choices)
    conditions: Conditions = field(default_factory=Conditions)
    routes: Routes = field(default_factory=Routes)
    holder: Ints | None = None  # By stay. On a resource with one unit, those of one holder may overlap.
    grain: int = 1  # Costs that differ by less count as the same.
    implied: int = 0  # The last so many gaps follow from choices, and are there for the filter alone.
    rhythm: int = 0  # The time after which the rules with ZERO mostly repeat, if they do.

    @property
    def least(self) -> int:
        return int(self.floor.sum()) + self.constant

    @cached_property
    def pace(self) -> int:
        """The usual time from one event of a group to its next, such as a train's run between stations."""
        i, j, low, _, _ = self.spans
        steps = np.sort(low[(self.group[i] == self.group[j]) & (i != j) & (low > 0)])
        # The upper quartile, since about half of them may be dwells.
        usual = steps[3 * len(steps) // 4] if len(steps) else 1 + int((self.upper - self.lower).mean()) // 8
        return min(int(usual), MOST_PACE)

    @property
    def has_routes(self) -> bool:
        return len(self.routes.start) > 0

    @property
    def carried(self) -> Ints:
        """By variable: its cost, if it is there only to bear one, as for missing a target."""
        return self.cost * ~(self.is_time | self.is_switch)

    @cached_property
    def is_aimed(self) -> bool:
        """Whether most legs have a target, as in a replan. Its cheapest times are then nearly a solution."""
        return 2 * len(np.unique(self.anchor[self.carried < 0])) > self.legs

    @property
    def lateness_costs(self) -> Bools:
        """By group: whether it pays for running later as a whole."""
        return self.by_group(self.cost * self.is_time + self.carried.clip(0)) > 0

    @cached_property
    def is_loose(self) -> Bools:
        """By group. One that spans tie to others all along its way cannot take a new path alone."""
        one, other = self.group[self.spans.i], self.group[self.spans.j]
        between = (one != other) & (one >= 0) & (other >= 0)
        ties = np.bincount(np.append(one[between], other[between]), minlength=len(self.family))
        return 3 * ties < self.by_group(self.is_time)

    @property
    def family_sizes(self) -> Ints:
        """By group: how many its family has."""
        return np.bincount(self.family)[self.family]

    @property
    def legs(self) -> int:
        """How many variables are their own anchor, such as a train's departures."""
        return int(np.count_nonzero(self.anchor == np.arange(len(self.anchor))))

    @property
    def size(self) -> int:
        """The rows that setting up a search has to go through."""
        return len(self.gaps.i) + len(self.choices.lag)

    def variables_of(self, groups: Bools) -> Bools:
        """Which variables belong to these groups. ZERO always does."""
        return np.append(groups, True)[self.group]

    def family_of_variables(self) -> Ints:
        """ZERO has none, which is -1."""
        return np.append(self.family, -1)[self.group]

    def price(self, values: Ints) -> int:
        return int(self.cost @ values) + self.constant

    def given_up(self, values: Ints | Bools) -> int:
        """What the raised switches cost."""
        return int(self.cost[self.is_switch] @ values[self.is_switch])

    def by_group(self, amounts: Ints | Bools) -> Ints:
        """The sums of amounts that are given by variable."""
        return np.diff(np.append(0, amounts.cumsum())[self.first_of_groups()])

    def excess(self, values: Ints) -> Ints:
        """By group: its share of the cost, beyond its floor."""
        return self.by_group(self.cost * values) - self.floor

    def lengths(self) -> Ints:
        """By group: from the soonest of its first time to that of its last."""
        times = self.by_group(self.is_time)
        first = self.first_of_groups()[:-1] * (times > 0)
        lengths: Ints = self.lower[first + (times - 1).clip(0)] - self.lower[first]
        return lengths

    def first_of_groups(self) -> Ints:
        """Where each group's variables begin, and where the last one's end."""
        return self.group.searchsorted(np.arange(len(self.family) + 1))

    def to_search(self, lower: Ints, upper: Ints) -> "Problem":
        """With the bounds that the filter found, and without what was there for it alone."""
        gaps = self.gaps.where(slice(len(self.gaps.i) - self.implied))
        return replace(self, lower=lower, upper=upper, gaps=gaps, implied=0)

    def substituted(self, kept: Bools | Ints, leader: Ints, offset: Ints) -> "Problem":
        """Over the kept variables, with `x[leader] + offset` for each one. Costs are the caller's to move."""
        resource, first, begin, last, end = self.stays
        stay, variable, value = self.conditions
        return replace(
            self,
            **{name: getattr(self, name)[kept] for name in _BY_VARIABLE},
            anchor=leader[self.anchor[kept]],
            spans=self.spans.substituted(leader, offset),
            gaps=self.gaps.substituted(leader, offset),
            stays=Stays(resource, leader[first], begin + offset[first], leader[last], end + offset[last]),
            choices=self.choices.substituted(leader, offset),
            conditions=Conditions(stay, leader[variable], value - offset[variable]),
            routes=self.routes._replace(start=leader[self.routes.start], setting=leader[self.routes.setting]),
        )

    def stays_within(self, inside: Bools) -> Bools:
        """Which have only these variables."""
        whole = inside[self.stays.first] & inside[self.stays.last]
        whole[self.conditions.stay[~inside[self.conditions.variable]]] = False
        return whole

    def part(self, groups: Bools) -> "Problem":
        """The relaxation that has only these groups. Its cost is their share, less the constant."""
        inside = self.variables_of(groups)
        whole = self.stays_within(inside)
        stay, variable, value = (column[whole[self.conditions.stay]] for column in self.conditions)
        smaller = replace(
            self,
            spans=self.spans.where(np.flatnonzero(self.spans.are_within(inside))),
            gaps=self.gaps.where(np.flatnonzero(self.gaps.are_within(inside))),
            stays=Stays(*(column[whole] for column in self.stays)),
            holder=None if self.holder is None else self.holder[whole],
            choices=self.choices.within(inside),
            conditions=Conditions((whole.cumsum() - 1)[stay], variable, value),
            routes=Routes(),
            constant=0,
            floor=self.floor[groups],
            group=np.append(groups.cumsum() - 1, -1)[self.group],
            family=self.family[groups],
        )
        return smaller.substituted(inside, inside.cumsum() - 1, np.zeros(len(inside), np.int64))
