"""What every kernel reads and writes."""

import numpy as np
from numpy.typing import NDArray

from solver.state import State

Longs = NDArray[np.int64]
Ints = NDArray[np.int32]
Bytes = NDArray[np.int8]

NONE = -1  # No value, arc or variable. It also comes before every value.
GOING, WIPED, STOPPED, SOLVED = range(4)
CARRY = 1 << 62  # A count is `solutions + CARRY * solutions_carry`.
ANY, LEAST, GREATEST = range(3)  # The value of a domain that supports whatever any other does.


class Network(State):
    """A value is its index in its variable's domain. Edge e has the arcs 2e and 2e + 1.

    An arc finds supports for `variable[arc]` in `variable[arc ^ 1]`. Its constraints are its
    rules: a rule allows (a, b) where `relations` has the bit `base + a * stride + b`.
    """

    stop_address: int  # Of a word that another thread sets to end the run.
    outcome: int
    checks: int
    prunings: int
    propagations: int
    nodes: int

    variables: int
    size: Longs
    first_word: Longs  # By variable, into `alive`, with one more for the end.
    alive: Longs  # The domains, a bit a value.
    owner: Ints  # By word: its variable.

    arcs: int
    variable: Longs
    first_rule: Longs
    base: Longs
    stride: Longs
    relations: Longs
    shared: Longs  # By edge: whether another joins the same pair.
    first_watcher: Longs
    watcher: Longs  # For each variable, the arcs that find their supports in it.

    queue: Ints
    queued: Bytes
    queue_room: int
    queue_start: int
    queue_length: int
    supp_inv: Longs  # By value of an edge's second variable: what the pass over its first has found.
    revision: int
    supporting: Bytes  # By bit of `alive`: whether the value supports any other.

    # The tables that `registry` lists for each algorithm. A slot is a value of an arc.
    first_slot: Longs
    last: Ints
    counter: Ints
    head: Ints
    link: Ints
    first_cell: Longs
    supported: Longs  # For each slot, a row of bits over the other variable's values.
    removed: Longs  # A queue of bits of `alive`.
    removed_start: int
    removed_end: int
    bound: Bytes
    conflicts: Longs  # By arc: the most values that any one value is incompatible with.
    residue: Ints
    lost: Longs  # By queued variable: the value that it has lost, if that is the only one.

    counting: int
    solutions: int
    solutions_carry: int
    solution: Longs
    value: Longs
    order: Longs
    position: Longs  # By variable, in `order`.
    father: Longs  # By variable: the arc that leads to it from its father.
    depth: int
    mark: Longs  # By depth: the trail's length on the way down.
    trail: Longs  # Pairs of a word's index and the bits that it lost.
    trail_length: int

    weight: Longs  # By edge.
    degree: Longs  # By variable: the weights of its edges to free variables.
    free: int  # How many of `order`, from its start, still have a choice.
    fewest_free: int
    free_mark: Longs
    branch: Longs  # Decisions as bits of `alive`, and refutations as their complements.
    branch_length: int
    nogoods: Longs  # Abandoned branches, each after its length.
    nogoods_length: int
    nogoods_room: int
