"""Adding one family at a time to a solution, and putting back what it has given up."""

import math
from collections.abc import Iterator
from random import Random

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.driver import STEP_WORK, Driver
from solver.temporal.engine.reopening import doubt_free
from solver.temporal.engine.state import KEEP_ORDERS, NO_CUTOFF
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.forcing import force_in
from solver.temporal.improve.neighbourhoods import with_hindrances
from solver.temporal.problem import FAR, Bools, Ints, Problem

FIRMNESS = (60, 15, 4, 1.5)  # How firmly the others stand in the way, for each guided try.
GUIDED_PATIENCE, GUIDED_WORK = 30, 5_000_000
PATIENCE, WORK = 300, 25_000_000
DISORDER = 12  # In paces: how far chance may put off a family's turn.
JAM = 5  # In paces of its own delay: a family that adds more is solved again with those in its way.
AIMED_JAM = 0.5  # The same where its weight is that of all its targets.
JAM_WORK, STAYING_WORK = 5_000_000, 1_000_000

TRIAL_PATIENCE, TRIAL_WORK = 10, 2_000_000
UNPLACED = 48  # In paces: the delay that a family counts for if a trial finds it no room.


def build_up(leader: Leader, chance: Random | None, budget: Budget, most: float = math.inf) -> bool:
    """Make a solution from nothing, one family at a time. It fails as `insert_absent` does."""
    driver, s = leader.driver, leader.s
    driver.hold(driver.merged.expand(s.lower.astype(np.int64)))
    s.part.absent[1:] = s.part.free[1:] = True
    driver.reopen(budget)
    driver.mend(budget)
    return insert_absent(leader, chance, budget, most)


def insert_absent(
    leader: Leader, chance: Random | None, budget: Budget, most: float = math.inf, is_overfull: bool = False
) -> bool:
    """Bring in each family that the kept solution ignores, in order of time, or roughly so by `chance`.

    False if one finds no room, or the cost passes `most` before the last. The kept times are then no
    solution, though they keep every span.
    """
    driver, s, family = leader.driver, leader.s, leader.problem.family_of_variables()
    # In an aimed problem one family can hold up all the others, and that is slow to follow to its end.
    is_cut = leader.problem.is_aimed and most < math.inf
    found, cutoff = True, int(most) - leader.problem.constant if is_cut else NO_CUTOFF
    for each in _absent_in_turn(driver, chance, is_overfull):
        free, before = family == each, driver.cost
        s.part.absent[free] = False
        if driver.cost > most or not _fit_in(leader, free, cutoff, budget):
            found = False
            break
        if eases_jams(leader.problem):
            _ease_jam(driver, free, driver.cost - before, budget)
    s.part.absent[:] = False
    return found


def trial_cost(leader: Leader, firmness: float, budget: Budget) -> int:
    """What the kept solution would cost with the absent families, if each had one brief try.

    Unlike a path's price, this knows how far the others can give way. It leaves the driver as it was.
    """
    driver, s, problem, family = leader.driver, leader.s, leader.problem, leader.problem.family_of_variables()
    before, absent, unplaced = driver.solution(), s.part.absent.copy(), 0
    for each in _absent_in_turn(driver, None, True):
        free, groups = family == each, np.flatnonzero(problem.family == each)
        giving_up = int(problem.cost[free & problem.is_switch].sum()) or math.inf
        most = int(min(giving_up, UNPLACED * problem.pace * s.branching.weight[groups].sum()))
        s.part.absent[free], s.work = False, s.work + STEP_WORK
        _reopen(driver, free, driver.kept.value + most, budget)
        leader.lead(groups.tolist(), firmness, budget)
        driver.be_patient(TRIAL_PATIENCE)
        if driver.run(budget, s.work + TRIAL_WORK) != DONE:
            s.part.absent[free], unplaced = True, unplaced + most
    cost, s.part.absent[:] = driver.cost + unplaced, absent
    driver.restore(before)
    return cost


def _absent_in_turn(driver: Driver, chance: Random | None, is_overfull: bool) -> list[int]:
    """Where not all fit, those that may be given up come last, or they would take the others' room."""
    s, family = driver.engine, driver.problem.family_of_variables()
    starts = np.full(family.max() + 1, FAR)
    timed = driver.problem.is_time & (s.lower > 0)  # A time that could be 0 says nothing of when it comes.
    np.minimum.at(starts, family[timed], s.lower[timed])
    starts[starts == FAR] = 0
    starts[family[driver.problem.is_switch]] += FAR * is_overfull
    spread, waiting = DISORDER * driver.problem.pace, np.unique(family[s.part.absent]).tolist()
    return sorted(waiting, key=lambda each: starts[each] + (chance.random() * spread if chance else 0))


def lower_switches(driver: Driver, switches: Ints, budget: Budget) -> Iterator[None]:
    """The dearest first. It yields whenever the driver has a better solution."""
    family, leader = driver.problem.family_of_variables(), Leader(driver)
    for switch in switches[np.argsort(-driver.problem.cost[switches], kind="stable")].tolist():
        if _fit_in(leader, family == family[switch], driver.kept.value, budget):
            yield


def _fit_in(leader: Leader, free: Bools, cutoff: int, budget: Budget) -> bool:
    """The others keep their orders, unless a family that must come in finds no room so."""
    driver, s = leader.driver, leader.s
    if leader.problem.is_aimed and _stays(driver, free, cutoff, budget):
        return True
    found = _along_guides(leader, free, cutoff, budget)
    is_given_up = s.part.time[free & driver.problem.is_switch].any()
    if not found or is_given_up or leader.has_routes:  # Routes alone leave a crowded line dearer.
        found |= _unguided(driver, free, driver.kept.value if found else cutoff, PATIENCE, WORK, budget)
    if not found and cutoff == NO_CUTOFF:
        found = force_in(leader, free, np.zeros_like(free), WORK, Random(s.branching.random), budget)
    return found


def _stays(driver: Driver, free: Bools, cutoff: int, budget: Budget) -> bool:
    """Most groups of an aimed problem can keep near their aims, which a plain search sees at once."""
    cutoff = min(cutoff, driver.kept.value + int(_jam(driver, free)))
    return _unguided(driver, free, cutoff, GUIDED_PATIENCE, STAYING_WORK, budget)


def _unguided(driver: Driver, free: Bools, cutoff: int, patience: int, work: int, budget: Budget) -> bool:
    _reopen(driver, free, cutoff, budget)
    doubt_free(driver.engine)
    return _descend(driver, patience, work, budget)


def _along_guides(leader: Leader, free: Bools, cutoff: int, budget: Budget) -> bool:
    """Far quicker than a plain search."""
    driver, found = leader.driver, False
    groups = np.unique(driver.problem.group[free]).tolist()
    for firmness in FIRMNESS:
        _reopen(driver, free, driver.kept.value if found else cutoff, budget)
        leader.lead(groups, firmness, budget)
        found |= _descend(driver, GUIDED_PATIENCE, GUIDED_WORK, budget)
    return found


def eases_jams(problem: Problem) -> bool:
    """For any other problem that gains nothing."""
    return problem.has_routes or problem.is_aimed


def _ease_jam(driver: Driver, newest: Bools, added: int, budget: Budget) -> None:
    """An earlier family may stand in the only place that suits the newest, where another would do as well.

    Later ones would queue behind the two, and then no small move could undo it.
    """
    if added > _jam(driver, newest):
        cutoff = driver.kept.value + 1 - driver.problem.grain
        _unguided(driver, with_hindrances(driver, newest), cutoff, PATIENCE, JAM_WORK, budget)


def _jam(driver: Driver, family: Bools) -> float:
    """The most that a family may add to the cost before it counts as being in a jam."""
    problem = driver.problem
    weight = driver.engine.branching.weight[np.unique(problem.group[family])].sum()
    return float((AIMED_JAM if problem.is_aimed else JAM) * problem.pace * weight)


def _reopen(driver: Driver, free: Bools, cutoff: int, budget: Budget) -> None:
    driver.engine.part.free[:] = free
    driver.reopen(budget, KEEP_ORDERS)
    driver.engine.cutoff = cutoff


def _descend(driver: Driver, patience: int, work: int, budget: Budget) -> bool:
    s = driver.engine
    driver.be_patient(patience)
    found, until = False, s.work + work
    while driver.run(budget, until) == DONE:
        found, s.cutoff = True, s.value + 1 - driver.problem.grain
        driver.be_patient(patience // 3)
    return found
