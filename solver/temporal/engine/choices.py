"""Choices, which are lazy as gaps are: only one that the current values break gets literals."""

from solver.jit import inlined, routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.literals import NO_ARCS, add_way_out, atom, is_out_of_bounds, new_decision
from solver.temporal.engine.state import Engine
from solver.temporal.problem import ZERO


@inlined
def is_broken(s: Engine, choice: int) -> bool:
    """Whether the current values miss some arc of every way."""
    s.work += 6
    for way in range(s.choices.first_way[choice], s.choices.first_way[choice + 1]):
        part, end = s.choices.first_part[way], s.choices.first_part[way + 1]
        while (
            part < end and s.time[s.choices.head[part]] - s.time[s.choices.tail[part]] >= s.choices.lag[part]
        ):
            part += 1
        if part == end:
            return False
    return True


@routine
def _is_bound(s: Engine, way: int) -> bool:
    part = s.choices.first_part[way]
    return s.choices.first_part[way + 1] == part + 1 and (
        s.choices.tail[part] == ZERO or s.choices.head[part] == ZERO
    )


@routine
def order_of(s: Engine, choice: int) -> int:
    """The one decision that picks between a choice's two ways, or NONE if its ways need one each.

    A bound on one variable always has its own, which other choices share.
    """
    way = s.choices.first_way[choice]
    if s.choices.first_way[choice + 1] != way + 2 or _is_bound(s, way) or _is_bound(s, way + 1):
        return NONE
    if s.choices.literal[way] == NONE:
        part = s.choices.first_part[way]
        s.choices.literal[way] = new_decision(s, s.choices.tail[part], s.choices.head[part], way, way + 1)
    return s.choices.literal[way] >> 1


@routine
def list_ways(s: Engine, choice: int) -> None:
    """Make `ways_out` the literals of a choice's ways, less those that the bounds rule out."""
    s.literals.way_out_count = 0
    for way in range(s.choices.first_way[choice], s.choices.first_way[choice + 1]):
        part = s.choices.first_part[way]
        if s.choices.literal[way] == NONE and s.choices.first_part[way + 1] == part + 1:
            s.choices.literal[way] = atom(s, s.choices.tail[part], s.choices.head[part], s.choices.lag[part])
        elif s.choices.literal[way] == NONE:
            s.choices.literal[way] = new_decision(s, s.choices.tail[part], s.choices.head[part], way, NO_ARCS)
        if s.choices.literal[way] != NONE and not is_out_of_bounds(s, s.choices.literal[way]):
            add_way_out(s, s.choices.literal[way])
