"""The time-expanded network of one group, such as a train.

A *leg* is an anchor with the times that follow it. A *cell* is a step of lateness, so a group that is
never held up stays in one cell. At an anchor the group *passes* or *stands*, and standing may take longer.
"""

from solver.state import State
from solver.temporal.arrays import Floats, Int32s, Int64s

CELLS = 384
PASSES, STANDS = 0, 1


class Steps(State):
    """By time: what may lie between it and the variable before it."""

    least: Int32s
    slack: Int32s  # Beyond the least, as are the next two.
    standing: Int32s  # At least so much if the group stands. For a setting: its least value then.
    passing: Int32s  # At most so much if it passes. For a setting: its greatest value then.
    station: Int32s  # The anchor at which it may do either, or ZERO.


class Paths(State):
    steps: Steps
    first_ending: Int32s  # By variable, into `ending`: the stays that end with it, and could be in a crowd.
    ending: Int32s
    base: Int32s  # By variable: its time in cell 0.
    cell: int
    cells: int

    firmness: float  # What holding up another group costs, as a multiple of its weight.
    crowding: float  # For each cell spent in a full place.
    swapping: float  # The same, where others would have to change their settings.
    salt: int

    penalty: Floats  # By cell, as are the next two.
    passing_penalty: Floats
    full: Int64s  # A bit for each value of the setting that leaves no room.
    leaving: Floats  # By manner and cell: the least cost of a path so far.
    arriving: Floats
    came: Int32s  # By leg, manner and cell: the cell, slowing and manner in which the best path left.
    waited: Int32s  # By leg and cell: since when it had stood at the leg's end.
