"""Learnt clauses, of which at least one literal must hold, and propagating them by two watches.

A clause is a run of `clauses`: its size, the next watch after each of its two, and its literals.
A watch is twice its clause's offset, plus which of the first two literals it watches.
"""

from solver.jit import routine
from solver.temporal.arrays import NONE
from solver.temporal.engine.network import HELD, take_in
from solver.temporal.engine.state import Engine
from solver.temporal.engine.trail import choose

HEADER = 3
BROKEN = 3  # Beside the network's outcomes: `nogood` holds, and breaks a clause.


@routine
def store(s: Engine) -> int:
    """Store the clause that denies the nogood."""
    clause = s.clauses_end
    s.clauses[clause] = s.nogood_size
    for k in range(s.nogood_size):
        s.clauses[clause + HEADER + k] = s.nogood[k] ^ 1
    s.clauses_end += HEADER + s.nogood_size
    s.clause_count += 1
    if s.nogood_size > 1:
        _attach(s, clause, 0)
        _attach(s, clause, 1)
    return clause


@routine
def _attach(s: Engine, clause: int, slot: int) -> None:
    literal = s.clauses[clause + HEADER + slot]
    s.clauses[clause + 1 + slot], s.first_watch[literal] = s.first_watch[literal], 2 * clause + slot


@routine
def forget(s: Engine, longest: int) -> None:
    """At level 0, drop the clauses longer than `longest` and those that already hold."""
    clause = 0
    while clause < s.clauses_end:
        for slot in range(min(2, s.clauses[clause])):
            s.first_watch[s.clauses[clause + HEADER + slot]] = NONE
        clause += HEADER + s.clauses[clause]
    clause, end = 0, s.clauses_end
    s.clauses_end = s.clause_count = 0
    while longest > 1 and clause < end:
        size = s.clauses[clause]
        if size <= longest and _is_open(s, clause):
            store(s)
        clause += HEADER + size


@routine
def _is_open(s: Engine, clause: int) -> bool:
    """Whether the clause still leaves a choice, whose denial is then the nogood."""
    s.nogood_size = 0
    for k in range(clause + HEADER, clause + HEADER + s.clauses[clause]):
        if s.holds[s.clauses[k]]:
            return False
        if not s.holds[s.clauses[k] ^ 1]:
            add_to_nogood(s, s.clauses[k] ^ 1)
    return s.nogood_size > 1


@routine
def add_to_nogood(s: Engine, literal: int) -> None:
    s.nogood[s.nogood_size] = literal
    s.nogood_size += 1


@routine
def propagate(s: Engine) -> int:
    """Take in the literals chosen since the last call, and all that clauses then imply."""
    status = HELD
    while status == HELD and s.linked < s.chosen_count:
        literal = s.chosen[s.linked]
        status = _visit_watches(s, literal ^ 1)
        if status == HELD:
            status = take_in(s, literal)
    return status


@routine
def _visit_watches(s: Engine, denied: int) -> int:
    status, current = HELD, s.first_watch[denied]
    s.first_watch[denied] = NONE
    while current != NONE:
        clause, slot = current >> 1, current & 1
        current = s.clauses[clause + 1 + slot]
        other = s.clauses[clause + HEADER + 1 - slot]
        s.work += 6
        if status == HELD and not s.holds[other] and not _find_watch(s, clause, slot):
            if s.holds[other ^ 1]:
                status = BROKEN
                s.nogood_size = 0
                for k in range(s.clauses[clause]):
                    add_to_nogood(s, s.clauses[clause + HEADER + k] ^ 1)
            else:
                choose(s, other, s.level, clause)
        _attach(s, clause, slot)
    return status


@routine
def _find_watch(s: Engine, clause: int, slot: int) -> bool:
    """Swap a literal that may still hold into the slot."""
    first = clause + HEADER
    for k in range(first + 2, first + s.clauses[clause]):
        if not s.holds[s.clauses[k] ^ 1]:
            s.clauses[first + slot], s.clauses[k] = s.clauses[k], s.clauses[first + slot]
            s.work += k - first
            return True
    s.work += s.clauses[clause]
    return False
