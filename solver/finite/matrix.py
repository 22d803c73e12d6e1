"""Relations as rows of bits, which is how kernels read them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.finite.problem import Domain, as_array
from solver.finite.relations import Grid, Relation, Values

TILE = 256  # Relations are worked out a square at a time, to stay in the cache and within the budget.


def words_for(bits: int) -> int:
    return (bits + 63) // 64


def pieces(domain: Domain, length: int, budget: Budget) -> Iterator[tuple[int, Values]]:
    for start in range(0, len(domain), length):
        budget.check()
        yield start, as_array(domain[start : start + length])


class Matrix(NamedTuple):
    """A relation seen from one side. It allows (a, b) where the bit `base + a * stride + b` is set."""

    words: Values  # Rows of whole words.
    width: int  # How many bits of a row count.
    base: int
    stride: int

    def write(self, row: int, column: int, tile: Grid) -> None:
        packed = np.packbits(tile, axis=1, bitorder="little")
        rows, octets = packed.shape
        self.words.view(np.uint8)[row : row + rows, column // 8 : column // 8 + octets] = packed

    def most_conflicts(self) -> int:
        """No value is incompatible with more values than this."""
        return self.width - int(np.bitwise_count(self.words.view(np.uint64)).sum(axis=1).min())

    def is_monotone(self, rising: bool, budget: Budget) -> bool:
        """Whether a support stays one when it is swapped for any greater value, or any lesser."""
        step = max(1, TILE * TILE // self.width)
        for start in range(0, len(self.words), step):
            budget.check()
            rows = self.words[start : start + step].view(np.uint8)
            bits = np.unpackbits(rows, axis=1, count=self.width, bitorder="little")
            if (bits[:, 1:] < bits[:, :-1] if rising else bits[:, 1:] > bits[:, :-1]).any():
                return False
        return True


class Tabulation(NamedTuple):
    """A relation on two domains.

    Where only the difference matters and neither domain has holes, each row is the one before
    moved along by a bit. Then a single row, as long as both domains, serves as all of them.
    """

    relation: Relation
    first: Domain
    second: Domain

    def is_band(self) -> bool:
        return (
            isinstance(self.first, range) and isinstance(self.second, range) and self.relation.on_difference
        )

    def shapes(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The rows and the width of the matrix from each side."""
        rows, columns = len(self.first), len(self.second)
        return ((1, rows + columns - 1),) * 2 if self.is_band() else ((rows, columns), (columns, rows))

    def words(self) -> int:
        return sum(rows * words_for(width) for rows, width in self.shapes())

    def write(self, pool: Values, start: int, budget: Budget) -> list[Matrix]:
        """Work out both matrices, into the words of a pool from `start` on."""
        band, sides = self.is_band(), []
        for (rows, width), domain in zip(self.shapes(), (self.first, self.second), strict=True):
            words = pool[start : start + rows * words_for(width)].reshape(rows, -1)
            skip, stride = (len(domain) - 1, -1) if band else (0, 64 * words_for(width))
            sides.append(Matrix(words, width, 64 * start + skip, stride))
            start += words.size
        (self._write_bands if band else self._write_tiles)(sides[0], sides[1], budget)
        return sides

    def _write_bands(self, direct: Matrix, inverse: Matrix, budget: Budget) -> None:
        first, second, grid = self.first, self.second, self.relation.grid
        for column, values in pieces(range(second[0], second[0] + direct.width), TILE * TILE, budget):
            direct.write(0, column, grid(as_array(first[-1:]), values))
        for column, values in pieces(range(first[0], first[0] + inverse.width), TILE * TILE, budget):
            inverse.write(0, column, grid(values, as_array(second[-1:])).T)

    def _write_tiles(self, direct: Matrix, inverse: Matrix, budget: Budget) -> None:
        for row, first in pieces(self.first, TILE, budget):
            for column, second in pieces(self.second, TILE, budget):
                tile = self.relation.grid(first, second)
                direct.write(row, column, tile)
                inverse.write(column, row, tile.T)
