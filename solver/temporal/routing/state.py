"""The search for one group's route among the stays of the others.

A *slot* is a place in the order in which the others hold an activity's resources. The group waits for
those before its slot, and pays for holding up those after it. A *label* is one way into a slot.
"""

from solver.state import State
from solver.temporal.arrays import Flags, Floats, Int32s, Int64s

# Time may be dear or, before a long wait, free. So each of a slot's labels values it less than the last.
LABELS, WORTH = 4, 0.15
UNREACHED = 1e30


class Activities(State):
    """As in `Routes`."""

    first: Int32s  # By group.
    start: Int32s
    least: Int32s
    earliest: Int32s
    latest: Int32s
    setting: Int32s
    value: Int32s
    is_instant: Flags
    onward: Int32s
    onward_end: Int32s
    first_held: Int32s  # Into the next two.
    stay: Int32s  # Of the engine.
    release: Int32s  # How long the stay outlasts the activity, if it ends with it.


class Visits(State):
    """The other groups' stays on one resource."""

    comes: Int32s
    goes: Int32s
    stay: Int32s


class Slots(State):
    """An activity that is closed has none. The last of any other has no rival."""

    first: Int32s  # By activity.
    count: int
    rival: Int32s  # The group that comes next after the slot.
    limit: Int32s  # The latest time to leave without holding that one up.
    clear: Int32s  # When it has gone.
    was_ahead: Flags  # Whether it came first in the kept solution.
    of_rival: Int32s  # By group: the slot before it in the activity that is being left, or NONE.


class Labels(State):
    """By slot and label."""

    time: Int32s  # Of entering.
    price: Floats  # For holding others up.
    activity: Int32s
    before: Int32s  # The label that it is reached from.
    via: Int32s  # The instant activity in between, or NONE.
    held_up: Int32s  # The last group that it has paid for.
    depth: Int32s  # For how long.


class Routing(State):
    activities: Activities
    visits: Visits
    slots: Slots
    labels: Labels

    firmness: Floats  # By group: the price of holding it up, in units of the routed group's own time.
    held: Int64s  # By group: for how long the last route holds it up.
    lateness: int  # How much later than now a group may run.
    allowance: int  # The same beyond its earliest times, for the group in hand.
    memory: int  # Stays that end so long before its earliest time are passed over.
