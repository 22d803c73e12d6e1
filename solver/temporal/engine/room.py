"""Room in the engine's arrays. A kernel cannot allocate, so it stops while one more step would still fit."""

from solver.jit import routine
from solver.temporal.arrays import enlarge
from solver.temporal.engine.clauses import HEADER
from solver.temporal.engine.state import Engine
from solver.temporal.engine.trail import LEVEL_WORDS

SPARE = 256


@routine
def is_cramped(s: Engine) -> bool:
    """In a step each clause implies one literal at most, and each time and flow is trailed twice at most."""
    literals, trail = s.literals, s.trail
    return (
        literals.decisions + literals.most_ways > literals.room
        or trail.count + s.clauses.count + literals.most_ways + 2 > trail.room
        or s.net.fixed + 2 * (trail.room + literals.extra_arcs + literals.most_arcs) > s.net.room
        or trail.changes + 2 * (s.variables + s.net.room) > trail.change_room
        or s.clauses.end + HEADER + trail.room > s.clauses.room
    )


def make_room(s: Engine) -> None:
    """Enlarge whatever `is_cramped` would find too short."""
    literals, trail, net, clauses = s.literals, s.trail, s.net, s.clauses
    if literals.decisions + literals.most_ways >= literals.room:
        literals.room = room = 2 * literals.decisions - s.gaps.count + 4 * literals.most_ways + SPARE
        enlarge(literals, ("level", "reason", "failures", "seen", "next_atom"), room)
        enlarge(literals, ("tail", "lag", "way", "holds"), 2 * room)
        enlarge(clauses, ("first_watch",), 2 * room)
    if (chosen := trail.count + clauses.count + literals.most_ways + 2) > trail.room:
        trail.room = room = 2 * chosen + s.variables + SPARE
        enlarge(trail, ("chosen",), room)
        enlarge(trail, ("levels",), LEVEL_WORDS * room)
        enlarge(clauses, ("nogood",), room)
        enlarge(net, ("before",), room + 1)
    if (arcs := net.fixed + 2 * (trail.room + literals.extra_arcs + literals.most_arcs)) > net.room:
        net.room = room = arcs + 2 * literals.extra_arcs
        enlarge(net, ("next", "head", "length", "flow", "literal"), room)
        enlarge(trail, ("flow_epoch",), room)
        enlarge(s.sweep.later, ("frontier",), room)
        enlarge(s.sweep.earlier, ("frontier",), room)
    if (changes := trail.changes + 2 * (s.variables + net.room)) > trail.change_room:
        trail.change_room = 2 * changes
        enlarge(trail, ("changed", "old"), trail.change_room)
    if (words := clauses.end + HEADER + trail.room) > clauses.room:
        clauses.room = 2 * words
        enlarge(clauses, ("words",), clauses.room)
