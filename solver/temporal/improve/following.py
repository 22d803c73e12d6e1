"""From a negotiated guide, of paths or of routes, to a solution."""

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.reopening import doubt_free
from solver.temporal.engine.state import KEEP_ORDERS
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.insertion import insert_absent

PATIENCE, LEAST_WORK = 300, 2_000_000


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


def follow_and_insert(leader: Leader, leeway: int, work: float, budget: Budget) -> bool:
    """The same, and then put in the groups that the negotiation has left out."""
    found = follow_guide(leader, leeway, work, budget) and insert_absent(leader, None, budget)
    leader.s.part.absent[:] = False
    return found
