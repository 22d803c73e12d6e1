"""Making one solution of the divisions' own, which break a few of the rules between them."""

from solver.temporal.improve.race import Race
from solver.temporal.problem import Ints

REPAIR = 2  # In turns: the most for a repair, and for the descent that follows.
WINNING_BACK = 30  # That descent has so many turns, times the share that the repair has added to the cost.
LASTING = 0.4  # Of what it has added: about so much is left after the descent.


def join(race: Race, values: Ints, least: int) -> None:
    """Enter a solution near these values in a race of the whole, whose `least` cost is known."""
    if _repair(race, values):
        _win_back(race, values, least)
        race.enter()


def _repair(race: Race, values: Ints) -> bool:
    driver, budget, work = race.driver, race.budget, REPAIR * race.unit
    driver.approach(driver.merged.shrink(values), budget)  # The filter has made spans of some of those rules.
    driver.hold(driver.merged.expand(driver.engine.time))
    # Where orders yield, a failure overturns the latest, which is seldom the one at fault.
    return driver.repair(budget, work, is_yielding=False) or driver.repair(budget, work)


def _win_back(race: Race, values: Ints, least: int) -> None:
    """Descend among the groups that now cost more, if that could beat the least."""
    problem, driver = race.starts.problem, race.driver
    race.offer(driver.cost, driver.values)
    wanted = problem.price(values)
    if 0 < LASTING * (driver.cost - wanted) < least - wanted:
        dearer = driver.problem.variables_of(problem.excess(driver.values()) > problem.excess(values))
        turns = min(REPAIR, WINNING_BACK * (driver.cost - wanted) / max(1, wanted - problem.least))
        race.reweighting.descend(dearer, turns * race.unit, race.budget)
