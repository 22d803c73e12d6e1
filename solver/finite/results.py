"""What a filter or a search gives back."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from solver.finite.matrix import words_for
from solver.finite.problem import Domain, as_array
from solver.finite.relations import Values


@dataclass(frozen=True)
class Statistics:
    checks: int = 0  # Of one constraint on one pair of values, or on 64 pairs in 2-C3bit and M2C.
    prunings: int = 0  # Values removed.
    propagations: int = 0  # Entries added to the queue once it was first filled.
    nodes: int = 0  # Values tried.
    seconds: float = 0.0  # In the algorithm itself, without compiling it or tabulating relations.

    def __add__(self, other: "Statistics") -> "Statistics":
        return Statistics(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))


@dataclass(frozen=True)
class Filtered:
    """Whatever the status, no value that belongs to a solution has been removed."""

    status: Literal["consistent", "inconsistent", "unknown"]
    statistics: Statistics
    _declared: dict[str, Domain] = field(repr=False)
    _alive: Values | None = field(repr=False, compare=False)  # None before anything is removed.

    @cached_property
    def domains(self) -> dict[str, list[int]]:
        """The values left to each variable."""
        return {
            name: as_array(domain)[_indices(words)].tolist() if words is not None else list(domain)
            for name, domain, words in self._by_variable()
        }

    @cached_property
    def bounds(self) -> dict[str, tuple[int, int]]:
        """The least and greatest value of each variable that has any, without listing the rest."""
        bounds = {}
        for name, domain, words in self._by_variable():
            if words is None and domain:
                bounds[name] = domain[0], domain[-1]
            elif words is not None and words.any():
                first, last = np.flatnonzero(words)[[0, -1]]
                least, greatest = _indices(words[first : first + 1])[0], _indices(words[last : last + 1])[-1]
                bounds[name] = domain[64 * first + least], domain[64 * last + greatest]
        return bounds

    def _by_variable(self) -> Iterator[tuple[str, Domain, Values | None]]:
        start = 0
        for name, domain in self._declared.items():
            end = start + words_for(len(domain))
            yield name, domain, None if self._alive is None else self._alive[start:end]
            start = end


def _indices(words: Values) -> Values:
    return np.flatnonzero(np.unpackbits(words.view(np.uint8), bitorder="little"))


@dataclass(frozen=True)
class Result:
    status: Literal["sat", "unsat", "unknown"]
    solution: dict[str, int] | None = None
    solutions: int | None = None  # If counted or unsat. When the status is unknown, those found so far.
    filter: Statistics = Statistics()
    search: Statistics = Statistics()

    @property
    def statistics(self) -> Statistics:
        """Of the filter and the search together."""
        return self.filter + self.search
