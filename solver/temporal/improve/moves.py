"""The moves of a walk.

A *flip* denies one literal that costs something and takes the first solution that follows, which is quick.
A *led* move follows new shortest paths for its groups. Any other is a branch and bound on its part.
A *thorough* move is both: it follows a path however deep, and then searches long for a better way.
A *forcing* move brings back what has been given up, and looks at the cost only afterwards.
"""

from collections.abc import Callable
from dataclasses import dataclass

from solver.temporal.improve.forcing import ALONE, EXCHANGING, Forcing
from solver.temporal.improve.neighbourhoods import Neighbourhoods

# In paces: what lies further from the part is held still.
VERY_NEAR, FAIRLY_NEAR, NEAR, NO_MARGIN = 4.5, 12, 25, 0

# A walk's manners, each with its own mix of moves.
DESCENDING, ANNEALING, FINISHING = 0, 1, 2
REWEIGHTING = 3  # Not of a walk, but of rounds of brief descents.

FITTING = 1.04  # How fast a move's size and depth change.
LEAST_SIZE, MOST_SIZE, MOST_DEPTH = 0.2, 20.0, 100.0
FOLLOWING = 1.3  # The work of following guides settles at so many times that of making them.


@dataclass
class Move:
    """Unless it is a flip or led, its size settles where half of its parts are searched to the end."""

    free: Callable[[float], None]
    size: float
    margin: float
    patience: int  # Conflicts. A part cannot be smaller than a group, so below that size this grows instead.
    shares: tuple[float, float, float] = (1, 1, 1)  # Of the work in each manner, before success counts.
    is_flip: bool = False
    noise: int = 0
    is_led: bool = False
    is_thorough: bool = False
    is_partial: bool = False  # Whether it leads parts of groups, which only routes can.
    forcing: Forcing | None = None
    deepest: float = 2.0  # In paces: about how far a guide that is followed may run into other groups.
    gain: float = 0.0  # Recent gain and work.
    work: float = 1.0
    used: float = 0.0
    in_vain: float = 0  # Its steps since the last that won something back, in units of its forcing's.

    def fit_size(self, is_searched: bool) -> None:
        self.size = min(MOST_SIZE, max(LEAST_SIZE, self.size * FITTING ** (1 if is_searched else -1)))

    def fit_depth(self, following: float) -> None:
        """`following` is the work of the last step's search, for each unit of work before it."""
        self.deepest = min(MOST_DEPTH, self.deepest * FITTING ** (1 - following / FOLLOWING))


def day_moves(around: Neighbourhoods) -> list[Move]:
    """Cheap moves gain most while there is much to gain, and led ones range furthest under heat.

    The long ones finish what annealing has found.
    """
    thorough = (2, 1, 2) if around.has_routes else (8, 5, 8)  # Searching all of a group's forks seldom pays.
    return [
        Move(around.spot, 0.4, NEAR, 4, (4, 5, 3), is_flip=True),
        Move(around.spot, 0.4, NO_MARGIN, 4, (3, 5, 3), is_flip=True),
        Move(around.patch, 1, NEAR, 20, (1, 0.2, 0.5), is_flip=True),
        Move(around.patch, 1, NO_MARGIN, 20, (0.7, 0.2, 1), is_flip=True),
        Move(around.groups, 3, NEAR, 30, (0.5, 0.6, 2), is_flip=True, noise=10),
        Move(around.patch, 2, NO_MARGIN, 50, (1, 0.2, 1)),
        Move(around.groups, 1.5, VERY_NEAR, 50, (1, 0, 0.3)),
        Move(around.groups, 1.5, NEAR, 50, (1, 0.2, 1)),
        Move(around.groups, 1.5, NO_MARGIN, 50, (1, 0, 0.5)),
        Move(around.groups, 1.5, NO_MARGIN, 250, (0.2, 0, 1)),
        Move(around.period, 1.5, NEAR, 50, (0.5, 0, 0.5)),
        Move(around.period, 10, NO_MARGIN, 2000, (0, 0, 0.7)),
        Move(around.given_up, 1.5, NO_MARGIN, 300, (2, 0.5, 2)),
        Move(around.given_up, 4, NO_MARGIN, 50, (5, 9, 5), is_led=True),
        Move(around.given_up, 0, NO_MARGIN, 0, (70, 70, 70), is_led=True, forcing=ALONE),
        Move(around.precious_given_up, 0, NO_MARGIN, 0, (200, 200, 200), is_led=True, forcing=EXCHANGING),
        Move(around.families, 1.5, NO_MARGIN, 50, (0.3, 0, 0.3)),
        Move(around.groups, 1, NO_MARGIN, 10, (1, 0, 1), is_led=True),
        Move(around.groups, 2.3, NO_MARGIN, 6, (0, 8, 0), is_led=True),
        Move(around.groups, 1, VERY_NEAR, 10, (1, 0, 1), is_led=True),
        Move(around.groups, 2, NEAR, 10, (1.5, 4, 1.5), is_led=True),
        Move(around.groups, 1.5, VERY_NEAR, 30, (1.5, 3, 1.5), is_led=True),
        Move(around.patch, 2, NEAR, 10, (4, 4, 4), is_led=True, is_partial=True),
        Move(around.patch, 3, NO_MARGIN, 10, (4, 4, 4), is_led=True, is_partial=True),
        Move(around.dearest, 1, NO_MARGIN, 20, (1.5, 1, 1), is_led=True),
        Move(around.dearest, 3, NEAR, 20, (2, 2, 1.5), is_led=True),
        Move(around.single, 1, NO_MARGIN, 100, thorough, is_led=True, is_thorough=True),
        Move(around.single, 1, FAIRLY_NEAR, 100, thorough, is_led=True, is_thorough=True),
    ]


def brief_moves(around: Neighbourhoods) -> list[Move]:
    """A short descent has no time for many kinds."""
    return [
        Move(around.spot, 0.4, NEAR, 4, (1.5, 0, 0), is_flip=True),
        Move(around.groups, 1.5, NEAR, 30, (0.5 if around.has_routes else 1.5, 0, 0)),
        Move(around.groups, 2, NEAR, 6, (1, 0, 0), is_led=True),
        Move(around.patch, 2, NEAR, 6, (1.5, 0, 0), is_led=True, is_partial=True),
        Move(around.given_up, 4, NO_MARGIN, 50, (2, 0, 0), is_led=True),
    ]


def pattern_moves(around: Neighbourhoods) -> list[Move]:
    """A pattern has few groups, and its times repeat, so none is far from another."""
    return [
        Move(around.groups, 1.5, NO_MARGIN, 100),
        Move(around.families, 1.5, NO_MARGIN, 50),
        Move(around.families, 1.3, NO_MARGIN, 15, is_led=True),
        Move(around.families, 2.5, NO_MARGIN, 15, is_led=True),
    ]
