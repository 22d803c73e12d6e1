"""The state of a CDCL search over difference logic, which SchTrains, the proofs and the improvement share.

The literals chosen so far are arcs of a network beside the spans, and `time` is the cheapest solution
of that network: the potentials of its min-cost flow. Only a rule that `time` breaks is branched on.
"""

from solver.jit import routine
from solver.state import State
from solver.temporal.arrays import Flags, Int32s, Int64s

NO_CUTOFF = 1 << 62
UNLIMITED = 1 << 40
MODULUS, MULTIPLIER = 2**31 - 1, 48_271  # Of the Park-Miller generator.

# What is kept of the last solution, among variables that are not free.
KEEP_NOTHING, KEEP_ORDERS, KEEP_ALL = 0, 1, 2


class Network(State):
    """Arcs come in pairs, a and a ^ 1, with opposite directions and opposite flows.

    The first are the *steps*: arc 2v goes from v to v + 1, and allows anything where no span joins those.
    """

    fixed: int  # The arcs of steps, spans and bounds. Those of the literals chosen come after them.
    count: int
    room: int
    linked: int  # The chosen literals that it has taken in.
    before: Int32s  # By place among those: the arcs that come before its own.
    literal: Int32s  # By pair.
    first: Int32s  # By variable: its arcs, as a list through `next`, the latest first.
    next: Int32s
    head: Int32s
    length: Int32s
    flow: Int64s
    demand: Int64s  # Flow that a variable still has to take in.
    unbalanced: int  # No variable after this one has any demand.
    cycle: Int32s
    cycle_size: int


class Side(State):
    """One side of a sweep. Every variable nearer than `radius` has been visited."""

    source: int
    radius: int
    first: Int32s  # By run, as is the next. Runs are reached in order of distance.
    last: Int32s
    count: int
    done: int  # The first so many have been visited.
    frontier: Int64s
    waiting: int


class Sweep(State):
    """Dijkstra's algorithm over the network's slacks."""

    later: Side
    earlier: Side
    distance: Int64s  # By variable and side, as is the next.
    via: Int32s
    origin: int  # Distance 0 of the current sweep. It falls, so old distances need no clearing.
    limit: int  # How far the sides may separate. The shortest path between them goes through `meeting`.
    meeting: int
    head_start: int  # How many variables the side that should move visits before the other has a turn.
    follows_flow: int  # Whether the earlier side first tries to reach ZERO against the flow.
    is_held: int  # Whether it has, so that it cannot move.


class Tree(State):
    """Of arcs with no slack. Arrays are by node, and a parent comes before its children."""

    count: int
    room: int
    parent: Int32s
    arc: Int32s  # By which it was reached.
    amount: Int64s  # Of flow.


class Literals(State):
    """The first decisions are the problem's gaps."""

    decisions: int
    room: int
    tail: Int32s  # By literal, as are the next three.
    lag: Int32s
    way: Int32s
    holds: Flags
    level: Int32s  # By decision, as are the next three.
    reason: Int32s
    failures: Int32s
    seen: Flags
    first_atom: Int32s  # By variable: the plain literals made for it, as a list through `next_atom`.
    next_atom: Int32s
    extra_arcs: int  # Of all the literals made, beyond one for each decision.
    ways_out: Int32s  # Those that could end the current clash.
    way_out_count: int
    most_ways: int  # That one clash can call for, as is the next.
    most_arcs: int


class Ways(State):
    """The problem's choices. A way's arcs are its parts."""

    first_way: Int32s
    first_part: Int32s
    tail: Int32s
    head: Int32s
    lag: Int32s
    literal: Int32s  # By way.
    failures: Int32s  # By choice.
    broken: int  # The choice of the current clash.


class Trail(State):
    chosen: Int32s
    count: int
    room: int
    level: int
    levels: Int64s
    epoch: int  # A time or a flow is trailed once in an epoch.
    time_epoch: Int64s
    flow_epoch: Int64s
    changed: Int32s  # A variable, or the complement of an arc.
    old: Int64s
    changes: int
    change_room: int


class Clauses(State):
    words: Int32s
    count: int
    end: int
    room: int
    first_watch: Int32s  # By literal.
    nogood: Int32s  # Literals that cannot all hold.
    nogood_size: int


class Gaps(State):
    """Each variable's gaps and watches, side by side so that a scan runs through memory."""

    count: int
    interval: Int32s  # By gap: the interval of its block that lies below it.
    first: Int32s
    other: Int32s
    low: Int32s
    width: Int32s
    rule: Int32s  # A gap's decision, or the complement of the choice that it is a watch for.
    first_woken: Int32s  # By variable, into `woken`: the others that are looked at when it moves.
    woken: Int32s


class Agenda(State):
    """Variables that may be in a clash."""

    heap: Int64s
    size: int
    room: int
    filed_as: Int64s
    moved: Int32s
    moved_count: int
    has_moved: Flags
    scanned_time: Int32s
    rank: Int64s  # Added to a variable's time to give its turn.
    coarseness: int  # Times are shifted right by this many bits to give their turn.


class Crowds(State):
    """The problem's stays, sorted by resource and earliest start."""

    count: int
    row: Int32s  # In the problem.
    first: Int32s
    begin: Int32s
    last: Int32s
    end: Int32s
    earliest: Int32s
    holder: Int32s
    capacity: Int32s
    failures: Int32s
    rivals_start: Int32s
    rivals_end: Int32s
    first_condition: Int32s
    condition_variable: Int32s
    condition_value: Int32s
    first_of: Int32s  # By variable, into `of`: the stays that are looked at in its turn.
    of: Int32s
    crowd: Int32s
    largest_crowd: int
    most_conditions: int  # Of one stay.


class Part(State):
    """The last solution found, and the part of it that is being solved again. Arrays are by variable."""

    time: Int32s
    keeping: int
    yielding: int  # Whether what is kept is only tried first, so that a failure can overturn it.
    nearly_tight: int  # Literals with more slack are not kept, and come back as facts when they are broken.
    free: Flags
    absent: Flags  # These clash with nothing, until they are brought in.
    loose: Flags  # These were held up by a free variable, so their own choices are open again.
    frozen: Flags  # These keep their times too, and take in or give out any flow. ZERO always does.
    wish: Int32s  # Where each should be if that costs nothing, or NO_HINT.


class Guide(State):
    """Values, nearly a solution, whose ways a search tries first."""

    is_on: int
    time: Int32s  # By variable.
    leeway: int  # By how much a free variable may miss a way that is still tried first.


class Branching(State):
    strategy: int
    random: int
    noise: int  # In percent: how often a choice between two ways is left to chance.
    giving_up: int  # Whether to end a clash by a costly switch at once, and not as the last resort.
    patience: int  # The conflicts allowed since the search last went deeper than ever.
    deepest: int
    deepest_at: int
    weight: Int64s  # By group: its dearest variable's cost, switches aside, or that of all its targets.
    zero_weight: int  # Of what cannot move. It keeps up with targets, or its clashes would come last.


class Engine(State):
    variables: int
    time: Int32s
    lower: Int32s
    upper: Int32s
    cost: Int64s
    group: Int32s
    anchor: Int32s
    is_time: Flags
    is_switch: Flags
    value: int  # The cost of `time`, and so a lower bound for the literals chosen.
    cutoff: int  # Only a solution that costs less is wanted.

    net: Network
    sweep: Sweep
    tree: Tree
    literals: Literals
    choices: Ways
    trail: Trail
    clauses: Clauses
    gaps: Gaps
    agenda: Agenda
    stays: Crowds
    part: Part
    guide: Guide
    branching: Branching

    nodes: int
    conflicts: int
    work: int  # Counts steps, so that no choice depends on the clock.
    pause_at: int


@routine
def draw(s: Engine, count: int) -> int:
    """A random number from 0 to `count - 1`."""
    s.branching.random = s.branching.random * MULTIPLIER % MODULUS
    return (s.branching.random * count) >> 31
