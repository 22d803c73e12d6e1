"""From a negotiated guide, of paths or of routes, to a solution."""

import math

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.reopening import doubt_free
from solver.temporal.engine.state import KEEP_ORDERS
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.insertion import insert_absent

PATIENCE, LEAST_WORK = 300, 2_000_000
UNFAITHFUL = 0.1  # Of its cost: what following a guide may add, before groups that go astray are left out.
ASTRAY, MOST_ASTRAY = 3, 6  # In paces, and groups.


def follow_guide(leader: Leader, leeway: int, work: float, budget: Budget) -> bool:
    """Search for a solution with the guide's orders."""
    driver, s = leader.driver, leader.s
    has_moved = driver.problem.by_group((s.guide.time != s.part.time) & s.is_time | s.part.absent) > 0
    s.part.free[1:] |= driver.problem.variables_of(has_moved)[1:]
    driver.reopen(budget, KEEP_ORDERS)
    if leader.has_routes:
        leader.router.take(range(len(has_moved)))
    s.guide.is_on, s.guide.leeway = True, leeway
    doubt_free(s)
    driver.be_patient(PATIENCE)
    return driver.run(budget, s.work + LEAST_WORK + work) == DONE


def follow_and_insert(
    leader: Leader, leeway: int, work: float, budget: Budget, most: float = math.inf
) -> bool:
    """The same, and then put in the groups that have been left out."""
    found = follow_guide(leader, leeway, work, budget)
    for _ in range(0 if leader.has_routes else MOST_ASTRAY):
        if (found and _is_faithful(leader)) or not _leave_out_first_astray(leader):
            break
        found = follow_guide(leader, leeway, work, budget)
    found = found and insert_absent(leader, None, budget, most)
    leader.s.part.absent[:] = False
    return found


def _is_faithful(leader: Leader) -> bool:
    s, problem = leader.s, leader.problem
    added = (problem.cost * (s.time - s.guide.time))[~s.part.absent].sum()
    return bool(added <= UNFAITHFUL * abs(problem.price(s.guide.time)))


def _leave_out_first_astray(leader: Leader) -> bool:
    """One that just misses its place before a closure takes all that the guide has behind it along."""
    s, problem = leader.s, leader.problem
    is_off = np.abs(s.time - s.guide.time) > ASTRAY * problem.pace
    astray = np.flatnonzero(is_off & problem.is_time & s.part.free & ~s.part.absent)
    if len(astray):
        s.part.absent[problem.group == problem.group[astray[s.guide.time[astray].argmin()]]] = True
    return len(astray) > 0
