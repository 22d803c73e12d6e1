import math
from random import Random

import pytest

from solver.budget import Budget
from solver.temporal.guide.leading import Leader
from solver.temporal.improve import filling
from solver.temporal.improve.days import Days
from solver.temporal.improve.negotiation import Negotiation
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.schtrains import prepared
from tests.support.searches import compiled
from tests.support.temporal import holds


def days_of(name):
    whole = compiled(name)
    negotiation = Negotiation(Leader(prepared(whole, 0, Budget())), Random(0))
    days = Days(Skeleton(whole), negotiation, Random(0), 3 * 10**7)
    assert days.find_more(Budget())
    return whole, days


def test_a_large_day_is_negotiated_into_a_solution_for_less_work_than_insertion_takes():
    whole, days = days_of("real/network-5x218.json")
    s, regular = days.driver.engine, days.found[0].solution
    began = s.work
    assert days.filling.fill(regular, math.inf, Budget()) < math.inf
    negotiated = s.work
    assert days.filling.credit == filling.CREDIT + 1
    assert holds(whole, days.driver.values()[:, None]).all()
    days.filling.credit = 0
    assert days.filling.fill(regular, math.inf, Budget()) == days.driver.cost - whole.least
    assert 2 * (negotiated - began) < s.work - negotiated


def test_insertion_takes_over_where_negotiation_fails_and_soon_has_the_work_to_itself(monkeypatch):
    tries = []
    monkeypatch.setattr(filling, "LARGE", 0)
    monkeypatch.setattr(Negotiation, "add", lambda *_: tries.append(1))
    whole, days = days_of("day-25x60.json")
    for _ in range(filling.CREDIT + 2):
        assert days.filling.fill(days.found[0].solution, math.inf, Budget()) < math.inf
        assert holds(whole, days.driver.values()[:, None]).all()
    assert len(tries) == filling.CREDIT


def test_of_the_days_that_one_start_fills_the_cheapest_is_kept():
    whole, days = days_of("day-25x60.json")
    assert days.fill_likeliest(Budget())
    costs = [day.full_cost for day in days.found if day.full_cost is not None]
    assert len(set(costs)) > 1
    assert days.driver.cost - whole.least == min(costs)


@pytest.mark.parametrize(("name", "is_loose"), [("real-40x142", True), ("real-15x32", False)])
def test_a_train_whose_interval_holds_at_every_location_takes_no_path_of_its_own(name, is_loose):
    whole = compiled(f"real/{name}.json")
    negotiation = Negotiation(Leader(prepared(whole, 0, Budget())), Random(0))
    regular = Skeleton(whole).regular
    assert set(negotiation.driver.problem.is_loose[regular].tolist()) == {is_loose}
    assert negotiation.driver.problem.is_loose[~regular].all()
