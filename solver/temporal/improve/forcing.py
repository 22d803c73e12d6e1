"""Forcing in a family that has been given up, by a search that may reorder everything round it.

Where there is no room, the question is whether it fits at all. So the search is blind to cost, which makes
it several times quicker, and it tries the kept solution's ways first, so that little changes.
"""

from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.branching import STUCK
from solver.temporal.engine.clashes import BY_CLOCK, BY_FAILURE
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.reopening import insist
from solver.temporal.engine.room import make_room
from solver.temporal.engine.state import KEEP_ORDERS
from solver.temporal.guide.leading import Leader
from solver.temporal.problem import ZERO, Bools
from solver.temporal.schtrains import go_back

MARGIN = (2, 10)  # In paces: what happens within so long of the family is free.
WORK = (15_000_000, 60_000_000)
PATIENCE = 50  # Conflicts, before a restart along another guide.
FIRMNESS = (4, 60)
STRATEGIES = (BY_CLOCK, BY_FAILURE, BY_FAILURE)


def force_in(leader: Leader, wanted: Bools, chance: Random, budget: Budget) -> bool:
    """Keep a solution with these variables' family, whatever it costs. If False, the kept one stays."""
    driver, s = leader.driver, leader.s
    until, groups = s.work + log_uniform(WORK, chance), np.unique(driver.problem.group[wanted]).tolist()
    guide = s.part.time * ~(wanted & driver.problem.is_switch)
    _reopen_round(driver, wanted, chance, budget)
    while True:
        leader.lead(groups, log_uniform(FIRMNESS, chance), budget, among=guide)
        s.branching.strategy, s.agenda.rank[:] = chance.choice(STRATEGIES), 0
        driver.be_patient(PATIENCE)
        if (status := driver.run(budget, until)) != STUCK:
            break
        go_back(s, 0, 0)
    if status == DONE:
        driver.adopt(driver.values(), budget)
    return status == DONE


def _reopen_round(driver: Driver, wanted: Bools, chance: Random, budget: Budget) -> None:
    """With no flow. What else is given up stays so, and nothing more may be."""
    s, problem, family = driver.engine, driver.problem, driver.problem.family_of_variables()
    stays_out = np.isin(family, family[problem.is_switch & (s.part.time > 0)]) & ~wanted
    times = s.part.time.take(problem.anchor)
    before, after = (chance.uniform(*MARGIN) * problem.pace for _ in range(2))
    is_near = (times > times[wanted].min() - before) & (times < times[wanted].max() + after)
    s.part.free[1:], s.part.frozen[1:] = (is_near & ~stays_out)[1:] | wanted[1:], False
    driver.reopen(budget, KEEP_ORDERS)
    s.net.flow[:] = s.value = 0
    for switch in np.flatnonzero(problem.is_switch & ~stays_out).tolist():
        make_room(s)
        insist(s, switch, ZERO, 0)


def log_uniform(ends: tuple[float, float], chance: Random) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** chance.random())
