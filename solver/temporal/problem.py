"""A binary CSP whose constraints are sets of differences, with resources and a linear cost."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]

ZERO = 0  # The variable that is always 0, so that a constraint on one variable is binary too.
FAR = 1 << 29  # Beyond any value, and small enough that sums of three fit in 32 bits.


class Differences(NamedTuple):
    """A table of ranges for `x[j] - x[i]`, ends included. `tag` is the caller's name for each row."""

    i: Ints
    j: Ints
    low: Ints
    high: Ints
    tag: Ints


class Stays(NamedTuple):
    """Uses of one unit of a resource, over `x[first] + begin` up to, not including, `x[last] + end`."""

    resource: Ints
    first: Ints
    begin: Ints
    last: Ints
    end: Ints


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

    @property
    def least(self) -> int:
        return int(self.floor.sum()) + self.constant

    def variables_of(self, groups: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Which variables belong to these groups. ZERO always does."""
        return np.append(groups, True)[self.group]

    def price(self, values: Ints) -> int:
        return int(self.cost @ values) + self.constant

    def first_of_groups(self) -> Ints:
        """Where each group's variables begin, and where the last one's end."""
        return self.group.searchsorted(np.arange(len(self.family) + 1))

    def part(self, groups: NDArray[np.bool_]) -> "Problem":
        """The relaxation that has only these groups. Its cost is their share, less the constant."""
        inside = self.variables_of(groups)
        number = inside.cumsum() - 1

        def within(rows: Differences) -> Differences:
            k = np.flatnonzero(inside[rows.i] & inside[rows.j])
            return Differences(number[rows.i[k]], number[rows.j[k]], rows.low[k], rows.high[k], rows.tag[k])

        resource, first, begin, last, end = self.stays
        k = np.flatnonzero(inside[first] & inside[last])
        return Problem(
            lower=self.lower[inside],
            upper=self.upper[inside],
            spans=within(self.spans),
            gaps=within(self.gaps),
            stays=Stays(resource[k], number[first[k]], begin[k], number[last[k]], end[k]),
            capacity=self.capacity,
            cost=self.cost[inside],
            constant=0,
            floor=self.floor[groups],
            group=np.append(groups.cumsum() - 1, -1)[self.group[inside]],
            family=self.family[groups],
        )
