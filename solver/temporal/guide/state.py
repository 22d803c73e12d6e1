"""The time-expanded network of one group, such as a train.

A *leg* is an anchor with the times that follow it. A *cell* is a step of lateness, so a group that is
never held up stays in one cell. At an anchor the group *passes* or *stands*, and standing may take longer.
"""

from solver.jit import routine
from solver.lanes import LANES, splat, store
from solver.state import State
from solver.temporal.arrays import Flags, Floats, Int32s, Int64s

CELLS = 1024
MOST_SHIFT = 8 * LANES  # The cells that one leg may lose.
ROW = CELLS + MOST_SHIFT + 2 * LANES
PASSES, STANDS = 0, 1  # The manners.
SLOWINGS = 4  # The most that are tried before a pass: none, the present one, and others by chance.
PASSING = 2  # A pass through a full place counts as so many cells in it.
BLOCKED = 1e30
PAIRED = 128  # Groups so far apart share their pairs' history, which keeps its table small.


class Steps(State):
    """By time: what may lie between it and the variable before it."""

    least: Int32s
    slack: Int32s  # Beyond the least, as are the next two.
    standing: Int32s  # At least so much if the group stands. For a setting: its least value then.
    passing: Int32s  # At most so much if it passes. For a setting: its greatest value then.
    station: Int32s  # The anchor at which it may do either, or ZERO.


class Hinges(State):
    """Costs that begin at some time, as for missing a target. A *carrier* is a variable that bears one.

    It lies an offset from its time, or at the bound that its cost draws it to.
    """

    first: Int32s  # By time.
    carrier: Int32s  # By hinge, as is the next.
    offset: Int32s
    is_carrier: Flags  # By variable.


class Scope(State):
    """Which paths are looked at."""

    finest: int  # A cell is a multiple of this.
    reach: int  # How far from its present path a group may stray.
    sooner: int  # How much sooner or later it may start.
    roaming: int  # In place of both, for about half the paths of a group that roams.
    allowance: int  # How much it may lose on the way, unless it loses nearly as much now.
    may_stay: int  # Whether it keeps its present path if no other is cheaper.
    must_stay: int  # Whether it does anyway, so that only its clashes are looked at.


class Prices(State):
    """As multiples of a group's weight."""

    weight: Int64s  # By group.
    firmness: float  # For each unit of time by which another group would have to give way.
    spread: float  # Each obstacle is up to so many times firmer again, by chance.
    salt: int
    leeway: int  # An order that is missed by no more costs nothing.
    margin: int  # Instead of that, one with ZERO must be kept by so much.
    crowding: float  # For each unit of time in a full place.
    crowd_depth: int  # What a full place adds to a path's depth. It is no multiple.
    span_depth: int  # What a span of its own adds to that, for each unit of time by which it is broken.
    swapping: float  # As `crowding`, where others would only have to change their settings.
    noise: float  # A path may be up to so much dearer than the best, at each choice. It is no multiple.

    history: Floats  # What each rule costs beyond those: gaps, choices, arcs of spans, and stays.
    first_arc: int
    first_stay: int
    rise: float  # Of a rule's history, whenever a path breaks it.
    slight: int  # A clash that is no deeper has its price, but no history, and hinders nobody.
    pair_history: Floats  # What every rule between two groups costs beyond its own.
    pair_rise: float  # Whenever one is broken by more than a cell.


class Legs(State):
    """Of the group in hand."""

    count: int
    anchor: Int32s  # And after the last, the end of the group's times.
    low: Int32s  # Its anchor is tried in the cells from `low` up to `high`, which are whole blocks of lanes.
    high: Int32s
    slowings: Int32s  # How many are tried.
    slowing: Int32s  # By leg and try.


class Obstacles(State):
    """Rules that the group could break. It keeps one if all the limits of either side hold."""

    count: int
    first: Int32s  # By leg.
    rule: Int32s  # Its place in `history`, or NONE for a hinge.
    other: Int32s  # A variable of the group that it is kept from.
    price: Floats  # For each unit of time by which it is missed.
    first_limit: Int32s  # By obstacle and side: the latest that it may be, and then the earliest.
    limits: int
    room: int  # For the limits of choices. One that would not fit is passed over.
    variable: Int32s  # By limit, as is the next.
    lateness: Int32s


class Places(State):
    """The problem's stays, in order of their last variable, setting and value."""

    first: Int32s  # By variable.
    stay: Int32s
    setting: Int32s  # ZERO for a stay that has none.
    value: Int32s
    comes: Int32s  # By stay, in the guide. One that does not take place goes at -FAR.
    goes: Int32s
    are_stale: int  # Whether the guide has been written from outside since.

    # The cells and manners being priced, and how much sooner one that stands there comes and goes.
    low: int
    high: int
    first_manner: int
    comes_sooner: int
    goes_sooner: int
    of_value: Floats  # By manner and cell: the price with the value in hand, and the least with any.
    cheapest: Floats


class Paths(State):
    steps: Steps
    hinges: Hinges
    scope: Scope
    prices: Prices
    legs: Legs
    obstacles: Obstacles
    places: Places

    first: Int32s  # By group, as are the next four. Its times are from `first` up to `end`.
    end: Int32s
    roams: Flags
    is_hindered: Flags  # Whether its path broke a rule, or another has run into it since.
    depth: Int64s  # How far its path ran into other groups, in all.

    queue: Int32s  # The groups to find paths for, the last first.
    queued: int
    price: float  # Of the last path.

    cell: int
    scale: float  # Cells in a unit of time, as dividing is slow.
    base: Int32s  # By variable: its time in cell 0.
    extra: Int32s  # By variable: its lateness beyond its leg's cell, in the shape in hand.
    slope: Floats  # By variable: its cost, with the history of its group's own spans.
    ramp: Floats  # 0, 1, 2 and so on.
    penalty: Floats  # By cell, and all 0 between uses.
    leaving: Floats  # By leg, manner and cell: the least cost of a path so far.
    arriving: Floats
    crowding: Floats  # The same: the cost of being at the leg's anchor, and of the places after it.
    onward: Floats


@routine
def row(leg: int, manner: int) -> int:
    return (2 * leg + manner) * ROW


@routine
def blocks_between(p: Paths, since: int, until: int, low: int, high: int) -> tuple[int, int]:
    """Of the cells from `low` up to `high`: those that cover some lateness, from the start of a block."""
    return max(low, int(since * p.scale) & -LANES), min(high, int(until * p.scale) + 1)


@routine
def fill(cells: Floats, first: int, end: int, value: float) -> None:
    while first < end:
        store(cells, first, splat(value))
        first += LANES


@routine
def pair_of(group: int, other: int) -> int:
    return (min(group, other) & (PAIRED - 1)) * PAIRED + (max(group, other) & (PAIRED - 1))


@routine
def blame(p: Paths, rule: int, group: int, other: int, depth: int) -> None:
    """For a rule that a group's path breaks. `other` is negative for ZERO."""
    p.prices.history[rule] += p.prices.rise
    p.is_hindered[group] = p.is_hindered[other if other >= 0 else group] = True
    p.depth[group] += depth
    p.prices.pair_history[pair_of(group, other)] += p.prices.pair_rise * (depth > p.cell)
