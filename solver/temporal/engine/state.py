"""The state of a search over orders, which SchTrains, the proofs and the improvement all share.

An *order* is a choice between two precedences, its *literals* 2g and 2g + 1. Literal `p` says
`x[tail[p ^ 1]] - x[tail[p]] >= lag[p]`. The literals chosen so far are arcs of a network beside the
spans, and `time` is the cheapest solution of that network: the potentials of its min-cost `flow`.
"""

from solver.jit import routine
from solver.state import State
from solver.temporal.arrays import Flags, Int32s, Int64s

NO_CUTOFF = 1 << 62


class Engine(State):
    variables: int
    time: Int32s
    lower: Int32s
    upper: Int32s
    cost: Int64s
    value: int  # The cost of `time`, and so a lower bound for the literals chosen.
    cutoff: int  # Only a solution that costs less is wanted.

    # network.py. Arcs come in pairs, a and a ^ 1, with opposite directions and opposite flows.
    fixed_arcs: int  # Spans and bounds. The k-th literal chosen has the pair at `fixed_arcs + 2k`.
    first_arc: Int32s
    next_arc: Int32s
    head: Int32s
    length: Int32s
    flow: Int32s
    demand: Int64s  # Flow that a variable still has to take in.
    unbalanced: int  # No variable after this one has any demand.
    distance: Int64s
    origin: int  # Distance 0 of the current sweep. It falls, so old distances need no clearing.
    via: Int32s
    swept: Int32s
    frontier: Int64s
    first_reach: int  # How many variables one side of a new arc may move before the other is tried.
    cycle: Int32s
    cycle_size: int

    # Orders: the problem's gaps, and then those that capacity has called for.
    gaps: int
    orders: int
    order_room: int
    gap_interval: Int32s  # By gap: the interval of its block that lies below it.
    tail: Int32s
    lag: Int32s
    holds: Flags  # By literal.
    level_of: Int32s  # By order, as are the next three.
    reason: Int32s
    failures: Int32s
    seen: Flags

    # trail.py
    chosen: Int32s
    chosen_count: int
    chosen_room: int
    linked: int  # Chosen literals that the network has taken in.
    level: int
    levels: Int64s
    epoch: int  # A time or a flow is trailed once in an epoch.
    time_epoch: Int64s
    flow_epoch: Int64s
    trail_what: Int32s  # A variable, or the complement of an arc.
    trail_old: Int32s
    trailed: int
    trail_room: int

    # learning.py
    clauses: Int32s
    clause_count: int
    clauses_end: int
    clause_room: int
    first_watch: Int32s
    nogood: Int32s  # Literals that cannot all hold.
    nogood_size: int

    # clashes.py. Each variable's gaps, side by side so that a scan runs through memory.
    first_gap: Int32s
    gap_other: Int32s
    gap_low: Int32s
    gap_width: Int32s
    gap_order: Int32s
    moved: Int32s
    moved_count: int
    has_moved: Flags
    scanned_time: Int32s
    agenda: Int64s  # Variables, and stays numbered after them, that may be in a clash.
    agenda_size: int
    agenda_room: int
    filed_as: Int64s
    rank: Int64s  # Added to a variable's time to give its turn.
    strategy: int

    # crowds.py. Stays are sorted by resource and earliest start.
    stays: int
    stay_row: Int32s  # Its row in the problem.
    stay_first: Int32s
    stay_begin: Int32s
    stay_last: Int32s
    stay_end: Int32s
    stay_capacity: Int32s
    stay_failures: Int32s
    rivals_start: Int32s
    rivals_end: Int32s
    first_stay: Int32s  # By variable, into `stay_of`.
    stay_of: Int32s
    crowd: Int32s
    first_way: Int32s  # By variable: the orders made for capacity, as a list through `next_way`.
    next_way: Int32s
    ways_room: int  # The most literals that one crowd can call for.

    # The last solution found. While `keeping`, orders between variables that are not free stay as in it.
    keeping: int
    free: Flags
    frozen: Flags  # These keep their times too, and take in or give out any flow. ZERO always does.
    kept_time: Int32s

    random: int
    noise: int  # In percent: how often a choice between two ways is left to chance.
    nodes: int
    conflicts: int
    patience: int  # The conflicts allowed since the search last went deeper than ever.
    deepest: int
    deepest_at: int
    work: int  # Counts steps, so that no choice depends on the clock.
    pause_at: int


@routine
def draw(s: Engine, count: int) -> int:
    """A random number from 0 to `count - 1`."""
    s.random = s.random * 48271 % 2147483647
    return s.random * count >> 31


@routine
def shortfall(s: Engine, literal: int) -> int:
    """By how much the times miss a literal."""
    return s.time[s.tail[literal]] + s.lag[literal] - s.time[s.tail[literal ^ 1]]
