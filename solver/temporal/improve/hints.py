"""Of solutions that cost the same, the one nearest to the hints: a replan changes only what it must."""

from collections.abc import Iterator

import numpy as np

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.engine.driver import Driver
from solver.temporal.engine.reopening import doubt_all
from solver.temporal.engine.state import Engine
from solver.temporal.problem import NO_HINT, Bools, Ints

PATIENCE = 50


def return_to_hints(driver: Driver, values: Ints, budget: Budget) -> Iterator[Ints]:
    """Solutions that are no worse, each nearer to the hints than the last.

    Time may be short, so groups that cost no more than at their hints come first: they mostly can go back.
    """
    problem, current = driver.problem, driver.merged.shrink(values)
    off = np.where(problem.hint == NO_HINT, 0, current - problem.hint)
    is_astray = problem.by_group(off != 0) > 0
    is_dearer = is_astray & (problem.by_group(problem.cost * off) > 0)
    for chosen in [is_astray & ~is_dearer, is_astray] if is_dearer.any() else [is_astray]:
        # Two that have changed places can only go back together.
        for groups in [np.flatnonzero(chosen), *np.flatnonzero(chosen)]:
            if _put_back(driver, current, np.isin(problem.group, groups), budget):
                current = driver.engine.part.time.astype(np.int64)
                yield driver.values()
        _draw_near(driver, current, budget)
        current = driver.engine.part.time.astype(np.int64)
        yield driver.values()


def _put_back(driver: Driver, current: Ints, chosen: Bools, budget: Budget) -> bool:
    """Pin some variables to their hints, and see whether the others can make way at no cost."""
    problem, s = driver.problem, driver.engine
    wanted = np.where(chosen & (problem.hint != NO_HINT), problem.hint, current)
    if (wanted == current).all() or not _keeps_spans(s, wanted):
        return False
    _hold(driver, wanted)
    s.part.free[:] = chosen
    driver.reopen(budget)
    doubt_all(s)
    s.cutoff = problem.price(current) - problem.constant + 1
    driver.be_patient(PATIENCE)
    return driver.run(budget) == DONE


def _draw_near(driver: Driver, current: Ints, budget: Budget) -> None:
    """Keep the orders, and move what is not at its hint towards it. What has none goes early."""
    problem = driver.problem
    _hold(driver, current)
    driver.reopen(budget)
    driver.mend(budget)
    driver.reopen(budget)
    driver.shift_to(np.where(problem.hint == NO_HINT, problem.lower, problem.hint))
    driver.mend(budget)


def _hold(driver: Driver, values: Ints) -> None:
    driver.hold(driver.merged.expand(values))
    driver.engine.part.frozen[1:] = (values == driver.problem.hint)[1:]


def _keeps_spans(s: Engine, values: Ints) -> bool:
    """The engine's spans and bounds, into which the filter has folded some gaps."""
    arcs = np.arange(s.net.fixed)
    return bool((values[s.net.head[arcs]] - values[s.net.head[arcs ^ 1]] >= s.net.length[arcs]).all())
