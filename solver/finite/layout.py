"""Laying a problem out as the arrays that kernels read."""

import numpy as np

from solver.budget import Budget
from solver.finite.graph import Graph, paced, shares_a_pair
from solver.finite.kernels.network import ANY, GREATEST, LEAST, NONE, Network
from solver.finite.matrix import TILE, Matrix, pieces, words_for
from solver.finite.problem import ANYTHING, Problem
from solver.finite.registry import Algorithm
from solver.finite.relations import Values
from solver.finite.tables import NOGOOD_ROOM, Shape, lengths

BEGIN_EMPTY = ("last", "head")
SLICE = 1 << 22


def starts(counts: Values) -> Values:
    """Where each of some runs begins when they are put end to end, and where the last ends."""
    return np.concatenate(([0], np.cumsum(counts)))


def first_domains(problem: Problem, sizes: Values, budget: Budget) -> Values:
    """The domains as bits, less the values that a constraint on one variable rules out."""
    first_word = starts((sizes + 63) // 64)
    alive = np.full(first_word[-1], -1)
    alive[first_word[1:] - 1] = (~np.uint64(0) >> (-sizes % 64).astype(np.uint64)).view(np.int64)
    for v, relation in problem.unary:
        for start, values in pieces(problem.domain(v), 16 * TILE, budget):
            allowed = np.zeros(64 * words_for(len(values)), bool)
            allowed[: len(values)] = relation.grid(values, ANYTHING)[:, 0]
            words = np.packbits(allowed, bitorder="little").view(np.int64)
            alive[first_word[v] + start // 64 :][: len(words)] &= words
    return alive


def lay_out(algorithm: Algorithm, graph: Graph, alive: Values, budget: Budget) -> Network:
    s = Network()
    _set_domains(s, graph, alive)
    matrices = _set_relations(s, graph, budget)
    if "bound" in algorithm.tables:
        s.bound = np.array([_bound(matrix, budget) for matrix in matrices], np.int8)[graph.matrix]
    if "conflicts" in algorithm.tables:
        s.conflicts = np.array([m.most_conflicts() for m in paced(matrices, budget)], np.int64)[graph.matrix]
    _set_arcs(s, graph, s.conflicts if "conflicts" in algorithm.tables else np.zeros_like(graph.variable))
    _set_tables(s, algorithm, Shape(graph.sizes, graph.variable, graph.rules), budget)
    _set_scratch(s)
    return s


def _set_domains(s: Network, graph: Graph, alive: Values) -> None:
    words = (graph.sizes + 63) // 64
    s.variables, s.alive, s.first_word = len(words), alive, starts(words)
    s.owner = np.repeat(np.arange(s.variables, dtype=np.int32), words)
    s.size = np.diff(starts(np.bitwise_count(alive.view(np.uint64)).astype(np.int64))[s.first_word])


def _set_relations(s: Network, graph: Graph, budget: Budget) -> list[Matrix]:
    offsets = starts(np.array([each.words() for each in paced(graph.tabulations, budget)], np.int64))
    s.relations = np.zeros(offsets[-1] + 2, np.int64)  # A band is read up to two words past its end.
    matrices = []
    for tabulation, start in zip(graph.tabulations, offsets.tolist(), strict=False):
        matrices += tabulation.write(s.relations, start, budget)
    s.base = np.array([matrix.base for matrix in matrices], np.int64)[graph.matrix]
    s.stride = np.array([matrix.stride for matrix in matrices], np.int64)[graph.matrix]
    return matrices


def _bound(matrix: Matrix, budget: Budget) -> int:
    return (
        GREATEST if matrix.is_monotone(True, budget) else LEAST if matrix.is_monotone(False, budget) else ANY
    )


def _set_arcs(s: Network, graph: Graph, priority: Values) -> None:
    s.arcs, s.variable, s.first_rule = len(graph.variable), graph.variable, starts(graph.rules)
    s.shared = shares_a_pair(graph.variable)
    watched = graph.variable[np.arange(s.arcs) ^ 1]
    s.first_watcher = starts(np.bincount(watched, minlength=s.variables))
    s.watcher = np.lexsort((-priority, watched))


def _set_tables(s: Network, algorithm: Algorithm, shape: Shape, budget: Budget) -> None:
    s.first_slot, s.first_cell = starts(shape.slots()), starts(shape.cells(algorithm))
    s.nogoods_room = NOGOOD_ROOM
    for name, (length, item) in lengths(algorithm, shape).items():
        table = np.zeros(length, f"i{item}")
        for start in range(0, length if name in BEGIN_EMPTY else 0, SLICE):
            budget.check()
            table[start : start + SLICE] = NONE
        setattr(s, name, table)


def _set_scratch(s: Network) -> None:
    s.queue_room = max(s.arcs, s.variables)
    for name in ("queue", "queued", "residue", "weight"):
        setattr(s, name, np.zeros(s.queue_room, np.int8))
    for name in ("solution", "degree", "mark", "free_mark"):
        setattr(s, name, np.zeros(s.variables + 1, np.int8))
    for name in ("value", "father", "position", "lost"):
        setattr(s, name, np.full(s.variables, NONE))
    s.order = np.arange(s.variables)
