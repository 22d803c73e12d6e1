"""Which pairs of values a constraint allows, whatever variables it is put on."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from solver.finite.formula import EXACT, Tree, drift, evaluate, truth

Values = NDArray[np.int64]
Grid = NDArray[np.bool_]

STAR = EXACT  # In a table, any value.


class Relation(Hashable, Protocol):
    @property
    def on_difference(self) -> bool:
        """Whether only the difference of the two values matters."""

    def grid(self, first: Values, second: Values) -> Grid:
        """Whether each pair is allowed, given two ascending lists of values."""


class Formula:
    """A tree over the variables `0` and `1`."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.on_difference = drift(tree) == 0

    def grid(self, first: Values, second: Values) -> Grid:
        with np.errstate(all="ignore"):
            holds = truth(evaluate(self.tree, {"0": first[:, None].astype(float), "1": second.astype(float)}))
        return np.broadcast_to(holds, (len(first), len(second)))


@dataclass(frozen=True, eq=False)
class Table:
    pairs: Values  # Two columns.
    allowed: bool
    on_difference = False

    def grid(self, first: Values, second: Values) -> Grid:
        rows, columns = len(first), len(second)
        left = self.pairs[:, 0]
        near = self.pairs[((left >= first[0]) & (left <= first[-1])) | (left == STAR)]
        listed = np.zeros((rows + 2, columns + 2), bool)
        listed[_positions(near[:, 0], first), _positions(near[:, 1], second)] = True
        listed |= listed[rows]
        listed |= listed[:, columns, None]
        return listed[:rows, :columns] if self.allowed else ~listed[:rows, :columns]


def _positions(wanted: Values, values: Values) -> Values:
    """Each one's index among the values; past their end for a star, and past that for a stranger."""
    known = np.append(values, STAR)
    index = np.searchsorted(known, wanted)
    return np.where(known[index] == wanted, index, len(known))


@dataclass(frozen=True)
class Predicate:
    holds: Callable[[int, int], object]
    on_difference = False

    def grid(self, first: Values, second: Values) -> Grid:
        columns = second.tolist()
        return np.array([[bool(self.holds(a, b)) for b in columns] for a in first.tolist()])


@dataclass(frozen=True)
class Diagonal:
    """A relation put on one variable twice, as a condition on the first value alone."""

    relation: Relation
    on_difference = False

    def grid(self, first: Values, second: Values) -> Grid:
        holds = [self.relation.grid(one, one)[0] for one in first[:, None]]
        return np.broadcast_to(holds, (len(first), len(second)))


@dataclass(frozen=True)
class Intersection:
    parts: tuple[tuple[Relation, bool], ...]  # Each with whether it takes the variables the other way round.

    @property
    def on_difference(self) -> bool:
        return all(relation.on_difference for relation, _ in self.parts)

    def grid(self, first: Values, second: Values) -> Grid:
        holds = np.ones((len(first), len(second)), bool)
        for relation, flipped in self.parts:
            holds &= relation.grid(second, first).T if flipped else relation.grid(first, second)
        return holds
