"""How much memory an algorithm needs, known before any is taken."""

from typing import NamedTuple

import numpy as np

from solver.finite.errors import InvalidProblem
from solver.finite.registry import Algorithm
from solver.finite.relations import Values

MEMORY_LIMIT = 2 * 2**30
NOGOOD_ROOM = 1 << 20  # M2C stops restarting when its abandoned branches fill so many words.

# What every algorithm keeps, rounded up.
BYTES_A_VARIABLE = 160
BYTES_AN_ARC = 100


class Shape(NamedTuple):
    """All that the size of a table depends on."""

    sizes: Values  # By variable.
    variable: Values  # By arc.
    rules: Values  # By arc.

    def slots(self) -> Values:
        """By arc, its values."""
        return self.sizes[self.variable]

    def cells(self, algorithm: Algorithm) -> Values:
        """By arc, the words that hold a bit for each pair of values."""
        others = self.slots().reshape(-1, 2)[:, ::-1].ravel()
        wanted = self.rules > 1 if "tuples" in algorithm.tables else "supported" in algorithm.tables
        return self.slots() * ((others + 63) // 64) * wanted


def lengths(algorithm: Algorithm, shape: Shape) -> dict[str, tuple[int, int]]:
    """For each of an algorithm's large arrays in `Network`, its length and the bytes of an item."""
    values, slots = int(shape.sizes.sum()), int(shape.slots().sum())
    cells = int(shape.cells(algorithm).sum(dtype=float))
    by_table = {
        "last": {"last": (slots, 4)},
        "counter": {"counter": (slots, 4), "supporting": (values + 64 * len(shape.sizes), 1)},
        "head": {"head": (slots, 4)},
        "link": {"link": (slots, 4)},
        "supported": {"supported": (cells, 8)},
        "tuples": {"supported": (cells, 8)},
        "removed": {"removed": (values, 8)},
        "trail": {"trail": (2 * values, 8)},
        "nogoods": {"branch": (values, 8), "nogoods": (NOGOOD_ROOM, 8)},
    }
    arrays = {"supp_inv": (int(np.max(shape.sizes, initial=0)), 8)}
    for table in algorithm.tables:
        arrays |= by_table.get(table, {})
    return arrays


def check_memory(algorithm: Algorithm, shape: Shape, relation_bytes: int, limit: int) -> None:
    needed = relation_bytes + sum(length * item for length, item in lengths(algorithm, shape).values())
    needed += BYTES_A_VARIABLE * len(shape.sizes) + BYTES_AN_ARC * int(shape.rules.sum())
    needed += int(shape.sizes.sum()) // 2  # The domains, before and after, and each word's owner.
    if needed > limit:
        raise InvalidProblem(
            f"The problem is too large for {algorithm.name}: its tables would take "
            f"{needed / 2**20:,.0f} MiB, and the limit is {limit / 2**20:,.0f} MiB."
        )
