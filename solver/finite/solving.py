"""Filtering and solving."""

import math
from collections.abc import Callable
from typing import Literal

from solver.budget import Budget, Spent
from solver.finite.errors import InvalidProblem
from solver.finite.graph import Graph, graph_of, paced, shares_a_pair, tightest_first
from solver.finite.layout import first_domains
from solver.finite.problem import Problem
from solver.finite.registry import FILTERS, SEARCHES, Algorithm, Filter, find
from solver.finite.relations import Values
from solver.finite.results import Filtered, Result, Statistics
from solver.finite.run import load, run
from solver.finite.tables import MEMORY_LIMIT, Shape, check_memory


def narrow(
    problem: Problem,
    filter: str = "2-c3bit",
    *,
    coh: bool = False,
    time_limit: float = math.inf,
    cancelled: Callable[[], bool] = lambda: False,
    memory_limit: int = MEMORY_LIMIT,
) -> Filtered:
    """Remove the values that a filter finds unsupported. The problem itself is left as it is."""
    algorithm = find(filter, FILTERS)
    budget = _start([algorithm], time_limit, cancelled)
    declared = {name: problem.domain(v) for name, v in problem.index.items()}
    if _plainly_impossible(problem):
        return Filtered("inconsistent", Statistics(), declared, None)
    try:
        [graph] = _plan(problem, [algorithm], coh, memory_limit, budget)
        alive = first_domains(problem, graph.sizes, budget)
        done = run(algorithm, graph, alive, budget)
    except Spent:
        return Filtered("unknown", Statistics(), declared, None)
    if done.wiped:
        return Filtered("inconsistent", done.statistics, declared, alive)
    return Filtered("consistent" if done.finished else "unknown", done.statistics, declared, alive)


def solve(
    problem: Problem,
    search: str = "m2c",
    *,
    filter: str | None = None,
    count: bool = False,
    coh: bool = False,
    time_limit: float = math.inf,
    cancelled: Callable[[], bool] = lambda: False,
    memory_limit: int = MEMORY_LIMIT,
) -> Result:
    """Find a solution, or count them all, after a filter if one is named."""
    algorithms = _choose(search, filter, count)
    budget = _start(algorithms, time_limit, cancelled)
    if _plainly_impossible(problem):
        return Result("unsat", solutions=0)
    if not problem.index:
        return Result("sat", {}, 1 if count else None)
    filtered = Statistics()
    try:
        graphs = _plan(problem, algorithms, coh, memory_limit, budget)
        alive = first_domains(problem, graphs[0].sizes, budget)
        if filter is not None:
            done = run(algorithms[0], graphs[0], alive, budget)
            filtered = done.statistics
            if done.wiped:
                return Result("unsat", None, 0, filtered)
        done = run(algorithms[-1], graphs[-1], alive, budget, count)
    except Spent:
        return Result("unknown", None, 0 if count else None, filtered)
    if done.finished and not done.solutions:
        return Result("unsat", None, 0, filtered, done.statistics)
    solution = _named(problem, done.solution) if done.solutions else None
    status: Literal["sat", "unknown"] = "sat" if done.finished else "unknown"
    return Result(status, solution, done.solutions if count else None, filtered, done.statistics)


def _named(problem: Problem, indices: Values) -> dict[str, int]:
    return {name: problem.domain(v)[indices[v]] for name, v in problem.index.items()}


def _choose(search: str, filter: str | None, count: bool) -> list[Algorithm]:
    searcher = find(search, SEARCHES)
    if count and not searcher.complete:
        raise InvalidProblem(f"{searcher.name} can miss solutions, so it cannot count them.")
    return [searcher] if filter is None else [find(filter, FILTERS), searcher]


def _start(algorithms: list[Algorithm], time_limit: float, cancelled: Callable[[], bool]) -> Budget:
    """Start the clock, once the kernels are ready."""
    if not time_limit >= 0:
        raise InvalidProblem(f"The time limit must be 0 or more seconds, not {time_limit}.")
    for algorithm in algorithms:
        load(algorithm)
    return Budget(time_limit, cancelled)


def _plainly_impossible(problem: Problem) -> bool:
    return problem.contradicted or not all(problem.domain(v) for v in problem.index.values())


def _plan(
    problem: Problem, algorithms: list[Algorithm], coh: bool, limit: int, budget: Budget
) -> list[Graph]:
    """Each algorithm's graph, having refused any that cannot take the problem."""
    constraints = tightest_first(problem, budget) if coh else problem.binary
    graphs = [graph_of(problem, constraints, algorithm.edges, budget) for algorithm in algorithms]
    for algorithm, graph in zip(algorithms, graphs, strict=True):
        if isinstance(algorithm, Filter) and algorithm.normalized_only:
            _check_normalized(algorithm, graph, list(problem.index))
        words = sum(tabulation.words() for tabulation in paced(graph.tabulations, budget))
        check_memory(algorithm, Shape(graph.sizes, graph.variable, graph.rules), 8 * words, limit)
    return graphs


def _check_normalized(algorithm: Filter, graph: Graph, names: list[str]) -> None:
    shared = shares_a_pair(graph.variable)
    if shared.any():
        i, j = graph.variable.reshape(-1, 2)[shared.argmax()]
        raise InvalidProblem(
            f"{algorithm.name} is only for normalized problems, and {names[i]} and {names[j]} have "
            "more than one constraint between them. Use ac3-nn, ac4-opnn or a 2-consistency filter."
        )
