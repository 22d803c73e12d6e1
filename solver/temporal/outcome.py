"""What a search ends with."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from solver.temporal.problem import Ints


def _empty() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True)
class Failures:
    """Where a search failed: rows (spans, then gaps), stays and choices, with a count for each."""

    rows: Ints = field(default_factory=_empty)
    row_counts: Ints = field(default_factory=_empty)
    stays: Ints = field(default_factory=_empty)
    stay_counts: Ints = field(default_factory=_empty)
    choices: Ints = field(default_factory=_empty)
    choice_counts: Ints = field(default_factory=_empty)

    @staticmethod
    def of_rows(rows: Ints) -> "Failures":
        return Failures(rows, np.ones_like(rows))


@dataclass(frozen=True)
class Outcome:
    status: Literal["feasible", "infeasible", "unknown"]
    values: Ints = field(default_factory=_empty)
    failures: Failures = field(default_factory=Failures)
    found_by: Literal["filter", "search"] = "search"
    left_out: Sequence[int] = ()  # If unknown: the groups without which it came nearest to a solution.


class Best(NamedTuple):
    """The best solution so far, and a proved lower bound on the cost of any."""

    values: Ints
    cost: int
    bound: int
