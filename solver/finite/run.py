"""Running one filter or search on a problem."""

import importlib
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import NamedTuple, cast

import numpy as np

from solver.budget import Budget
from solver.finite.graph import Graph
from solver.finite.kernels.network import CARRY, STOPPED, WIPED, Network
from solver.finite.layout import lay_out
from solver.finite.registry import Algorithm
from solver.finite.relations import Values
from solver.finite.results import Statistics

POLL = 0.005  # seconds


class Run(NamedTuple):
    finished: bool
    wiped: bool  # A domain was left empty.
    solutions: int
    solution: Values  # An index into each variable's domain.
    statistics: Statistics


@cache
def load(algorithm: Algorithm) -> Callable[[Network], None]:
    """An algorithm's kernel, read from the cache or compiled."""
    module, name = algorithm.kernel.split(".")
    function = getattr(importlib.import_module(f"solver.finite.kernels.{module}"), name)
    function.compile((Network._numba_type_,))
    return cast(Callable[[Network], None], function)


def run(algorithm: Algorithm, graph: Graph, alive: Values, budget: Budget, counting: bool = False) -> Run:
    """Run an algorithm on the domains in `alive`, which it changes."""
    s = lay_out(algorithm, graph, alive, budget)
    s.counting = counting
    seconds = 0.0
    if s.size.all():
        seconds = _supervise(load(algorithm), s, budget)
    else:
        s.outcome = WIPED
    statistics = Statistics(s.checks, s.prunings, s.propagations, s.nodes, seconds)
    solutions = s.solutions + CARRY * s.solutions_carry
    return Run(s.outcome != STOPPED, s.outcome == WIPED, solutions, s.solution[: s.variables], statistics)


def _supervise(kernel: Callable[[Network], None], s: Network, budget: Budget) -> float:
    """Run a kernel in a thread, so that this one is free to watch the budget and to be interrupted."""

    def timed() -> float:
        began = time.perf_counter()
        kernel(s)
        return time.perf_counter() - began

    budget.check()
    stop = np.zeros(1, np.int64)
    s.stop_address = stop.ctypes.data
    with ThreadPoolExecutor(1) as pool:
        try:
            seconds = pool.submit(timed)
            while not wait([seconds], POLL).done and not budget.spent():
                pass
        finally:
            stop[0] = 1
    return seconds.result()
