"""Forcing in a family that finds no room, by a search that may reorder everything round it.

Where there is no room, the question is whether it fits at all. So the search is blind to cost, which makes
it several times quicker, and it tries the kept solution's ways first, so that little changes.
A *rival* may be given up in exchange. That seldom fails, and the rival may then fit where this did not.
"""

from random import Random
from typing import NamedTuple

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
from solver.temporal.improve.draws import log_uniform
from solver.temporal.improve.neighbourhoods import meanwhile
from solver.temporal.problem import ZERO, Bools, Ints
from solver.temporal.schtrains import go_back

MARGIN = (2, 10)  # In paces: what happens within so long of the family is free.
PATIENCE = 50  # Conflicts, before a restart along another guide.
FIRMNESS = (4, 60)
STRATEGIES = (BY_CLOCK, BY_FAILURE, BY_FAILURE)


class Forcing(NamedTuple):
    work: tuple[float, float]  # The least and the most for one try.
    with_rival: float  # The share of such tries.
    upset: float  # Of what the family is worth: a try may add so much, since other moves soon take it off.
    in_vain: int  # After so many in a row have won nothing back, each counts as twice its work.


ALONE = Forcing((15_000_000, 60_000_000), 0, 0, 12)
EXCHANGING = Forcing((2_000_000, 15_000_000), 0.85, 0.5, 60)


def draw_rival(driver: Driver, wanted: Bools, chance: Random) -> Bools:
    """The variables of a family that runs at the same time and is worth no more, or of none."""
    problem, values = driver.problem, driver.engine.part.time
    family = problem.family_of_variables()
    shared = np.bincount(family[1:], meanwhile(driver, wanted)[1:])
    worth = np.bincount(family[1:], (problem.cost * (problem.is_switch & (values == 0)))[1:])
    odds = shared * ((worth > 0) & (worth <= problem.given_up(wanted))) / worth.clip(1)
    if not odds.any():
        return np.zeros_like(wanted)
    rival: Bools = family == chance.choices(range(len(odds)), odds.tolist())[0]
    return rival


def force_in(
    leader: Leader, wanted: Bools, rival: Bools, work: float, chance: Random, budget: Budget
) -> bool:
    """Keep a solution with one family and without another, whatever it costs. False if none is found."""
    driver, s = leader.driver, leader.s
    until, groups = s.work + work, np.unique(driver.problem.group[wanted]).tolist()
    guide = np.where(driver.problem.is_switch & (wanted | rival), rival, s.part.time)
    _reopen_round(driver, wanted, rival, guide, chance, budget)
    while True:
        leader.lead(groups, log_uniform(FIRMNESS, chance), budget, among=guide)
        s.branching.strategy, s.agenda.rank[:] = chance.choice(STRATEGIES), 0
        driver.be_patient(PATIENCE)
        if (status := driver.run(budget, until)) != STUCK:
            break
        go_back(s, 0, 0)
    if status != DONE:
        return False
    driver.hold(driver.values())
    driver.reopen(budget)
    return driver.try_to_mend(budget)  # An absent group may have broken a choice of two others unseen.


def _reopen_round(
    driver: Driver, wanted: Bools, rival: Bools, guide: Ints, chance: Random, budget: Budget
) -> None:
    """With no flow, and with each switch held as the guide has it."""
    s, problem, family = driver.engine, driver.problem, driver.problem.family_of_variables()
    is_out = np.isin(family, family[problem.is_switch & (guide > 0)])
    times = s.part.time.take(problem.anchor)
    before, after = (chance.uniform(*MARGIN) * problem.pace for _ in range(2))
    is_near = (times > times[wanted].min() - before) & (times < times[wanted].max() + after)
    s.part.free[1:], s.part.frozen[1:] = (is_near & ~is_out | wanted | rival)[1:], False
    driver.reopen(budget, KEEP_ORDERS)
    s.net.flow[:] = s.value = 0
    for switch in np.flatnonzero(problem.is_switch & (rival | ~is_out)).tolist():
        make_room(s)
        insist(s, *((ZERO, switch, 1) if rival[switch] else (switch, ZERO, 0)))
