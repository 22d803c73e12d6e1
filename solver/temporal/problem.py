"""A binary CSP whose constraints are sets of differences, with resources and a linear cost."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]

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
    floor: int  # No solution costs less.
    group: Ints  # Runs of variables that move together, such as a train's, from 0; -1 for ZERO.
    family: Ints  # By group: the groups that repeat one pattern, such as a train set's.

    def price(self, values: Ints) -> int:
        return int(self.cost @ values) + self.constant
