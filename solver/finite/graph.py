"""The constraint graph as one algorithm sees it."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import numpy as np

from solver.budget import Budget
from solver.finite.matrix import Tabulation
from solver.finite.problem import Constraint, Domain, Problem, as_array
from solver.finite.registry import Edges
from solver.finite.relations import Intersection, Relation, Values

Item = TypeVar("Item")
Part = tuple[Relation, bool]  # With whether it takes its edge's variables the other way round.
Edge = tuple[int, int, Sequence[Part]]

SAMPLE = 32  # COH tries so many values of each variable.


@dataclass(frozen=True)
class Graph:
    """Edge e is the arcs 2e and 2e + 1. Tabulation t gives the matrices 2t and 2t + 1."""

    sizes: Values  # By variable.
    variable: Values  # By arc.
    rules: Values  # By arc: how many constraints it has.
    matrix: Values  # By rule, arc after arc.
    tabulations: list[Tabulation]


def paced(items: Iterable[Item], budget: Budget) -> Iterator[Item]:
    """The items, with a look at the budget every so often."""
    rest = iter(items)
    while batch := list(itertools.islice(rest, 1024)):
        budget.check()
        yield from batch


def graph_of(problem: Problem, constraints: list[Constraint], kind: Edges, budget: Budget) -> Graph:
    numbers: dict[tuple[Relation, int, int], int] = {}
    variable: list[int] = []
    rules: list[int] = []
    matrix: list[int] = []
    for i, j, parts in paced(_edges(constraints, kind, budget), budget):
        first, second = problem.domain_of[i], problem.domain_of[j]
        direct = []
        for relation, flipped in parts:
            key = (relation, second, first) if flipped else (relation, first, second)
            direct.append(2 * numbers.setdefault(key, len(numbers)) + flipped)
        variable += (i, j)
        rules += (len(direct), len(direct))
        matrix += direct + [side ^ 1 for side in direct]
    domains = problem.domains
    return Graph(
        np.array([len(domain) for domain in domains], np.int64)[problem.domain_of],
        np.array(variable, np.int64),
        np.array(rules, np.int64),
        np.array(matrix, np.int64),
        [Tabulation(relation, domains[a], domains[b]) for relation, a, b in paced(numbers, budget)],
    )


def _edges(constraints: list[Constraint], kind: Edges, budget: Budget) -> Iterable[Edge]:
    if kind is Edges.CONSTRAINTS:
        return ((i, j, [(relation, False)]) for i, j, relation in constraints)
    blocks: dict[tuple[int, int], tuple[Part, ...]] = {}
    for i, j, relation in paced(constraints, budget):
        flipped = (j, i) in blocks
        pair = (j, i) if flipped else (i, j)
        blocks[pair] = (*blocks.get(pair, ()), (relation, flipped))
    if kind is Edges.BLOCKS:
        return ((i, j, parts) for (i, j), parts in blocks.items())
    return (
        (i, j, parts if len(parts) == 1 else [(Intersection(parts), False)])
        for (i, j), parts in blocks.items()
    )


def shares_a_pair(variable: Values) -> Values:
    """For each edge, whether another joins the same two variables."""
    i, j = variable[0::2], variable[1::2]
    _, pair, edges = np.unique(
        np.minimum(i, j) << 32 | np.maximum(i, j), return_inverse=True, return_counts=True
    )
    return (edges[pair] > 1).astype(np.int64)


def tightest_first(problem: Problem, budget: Budget) -> list[Constraint]:
    """COH: the constraints in order of the share of an evenly spaced sample that each allows."""

    @cache
    def share(relation: Relation, first: int, second: int) -> float:
        budget.check()
        return float(relation.grid(_sample(problem.domains[first]), _sample(problem.domains[second])).mean())

    domain_of = problem.domain_of
    shares = [share(relation, domain_of[i], domain_of[j]) for i, j, relation in paced(problem.binary, budget)]
    return [problem.binary[k] for k in np.argsort(shares, kind="stable")]


def _sample(domain: Domain) -> Values:
    return as_array(domain[:: -(-len(domain) // SAMPLE)])
