"""How long a run may go on."""

import math
import time
from collections.abc import Callable


class Spent(Exception):
    """The time limit passed, or the caller asked to stop."""


class Budget:
    """A deadline and a cancel signal, which every stage polls between slices of work."""

    def __init__(self, seconds: float = math.inf, cancelled: Callable[[], bool] = lambda: False) -> None:
        self.deadline = time.perf_counter() + seconds
        self.cancelled = cancelled

    def left(self) -> float:
        return max(0.0, self.deadline - time.perf_counter())

    def spent(self) -> bool:
        return time.perf_counter() >= self.deadline or self.cancelled()

    def check(self) -> None:
        if self.spent():
            raise Spent

    def within(self, seconds: float) -> "Budget":
        """A part of this budget, which ends no later than it does."""
        return Budget(min(seconds, self.left()), self.cancelled)
