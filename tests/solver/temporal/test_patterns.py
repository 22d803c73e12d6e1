import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.filtering import two_c3opl
from solver.temporal.guide.leading import Leader
from solver.temporal.improve import patterns
from solver.temporal.improve.days import Day, Days, expect_costs
from solver.temporal.improve.negotiation import Negotiation
from solver.temporal.improve.periodic import PeriodicSearch
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.schtrains import prepared
from tests.support.searches import compiled
from tests.support.temporal import holds, problem


@pytest.mark.parametrize("name", ["day-25x60.json", "real/real-15x32.json"])
@pytest.mark.parametrize(("stretch", "is_strict"), [(0, True), (150, False), (300, False)])
def test_a_pattern_of_the_first_hours_keeps_every_rule_all_day(name, stretch, is_strict):
    whole = compiled(name)
    skeleton = Skeleton(whole)
    assert skeleton.early.sum() < skeleton.regular.sum()
    search = prepared(skeleton.periodic(stretch, is_strict), 0, Budget())
    assert search.first(Budget()) == DONE
    values = skeleton.extended(search.values(), stretch)[whole.variables_of(skeleton.regular)]
    assert holds(whole.part(skeleton.regular), values[:, None]).all()


def test_intervals_are_hardly_stretched_where_lateness_costs():
    free, late = (Skeleton(compiled(name)) for name in ("day-25x60.json", "day-25x60-delay.json"))
    assert free.stretches - 1 == 300
    assert late.stretches - 1 == late.whole.pace // 16
    aimed = compiled("day-25x60.json", change=lambda item: item | {"targets": {item["from"]: "06:00"}})
    assert Skeleton(aimed).stretches - 1 == aimed.pace // 16


def test_a_family_that_skips_a_member_still_has_a_pattern():
    spans = [(v, v + 1, gap, gap + 2) for v, gap in enumerate((10, 20, 10, 10, 10, 10, 10, 10), 1)]
    whole = replace(problem([(0, 5)] + [(10, 200)] * 8, spans), family=np.zeros(9, np.int64))
    whole = whole.to_search(*two_c3opl(whole, Budget()).bounds)
    skeleton = Skeleton(whole)
    search = prepared(skeleton.periodic(0, False), 0, Budget())
    assert search.first(Budget()) == DONE
    assert np.diff(skeleton.extended(search.values(), 0)[1:]).tolist() == [10, 20, 10, 10, 10, 10, 10, 10]


def test_drifting_never_makes_a_pattern_dearer_and_a_filled_day_is_a_solution(monkeypatch):
    """Deciding a pattern's stops afresh would lose the tightest, which are the best."""
    monkeypatch.setattr("solver.temporal.improve.days.MOST_DAYS", 5)
    whole = compiled("real/real-25x60.json")
    skeleton, driver = Skeleton(whole), prepared(whole, 0, Budget())
    days = Days(skeleton, Negotiation(Leader(driver), Random(0)), Random(0), 10**7)
    regular = whole.part(skeleton.regular)
    assert any(days.find_more(Budget()) and days.fill_likeliest(Budget()) for _ in range(6))
    assert holds(whole, driver.values()[:, None]).all()
    assert days.known.total() > len(days.found) == 5
    for day in days.found:
        values = skeleton.extended(day.pattern.values, day.pattern.stretch)
        assert day.cost <= regular.price(values[whole.variables_of(skeleton.regular)]) - regular.least


@pytest.mark.parametrize(("name", "searches"), [("day-15x32.json", 2), ("corridor-40x142.json", 3)])
def test_on_a_large_day_searches_that_overran_do_not_put_off_the_next(monkeypatch, name, searches):
    whole = compiled(name)
    driver = prepared(whole, 0, Budget())
    days = Days(Skeleton(whole), Negotiation(Leader(driver), Random(0)), Random(0), 10**7)
    monkeypatch.setattr(days, "_search", lambda _: setattr(driver.engine, "work", driver.engine.work + 100))
    monkeypatch.setattr(days, "_likeliest", lambda: day_at(0, 100))
    assert days.find_more(Budget())
    days.due += 10
    assert days.find_more(Budget())
    assert days.searches == searches


def day_at(stretch, estimate, full_cost=None):
    return Day(0, estimate, patterns.Pattern(stretch, None), None, full_cost)


@pytest.mark.parametrize("disappointment", [140, math.inf])
def test_a_stretch_whose_estimates_were_too_low_loses_its_lead(disappointment):
    same, other, untried = day_at(300, 101), day_at(150, 115), day_at(0, 115)
    expect_costs([same, other, untried], 45)
    assert [same.expected, other.expected, untried.expected] == [101, 115, 115]
    expect_costs([day_at(300, 100, disappointment), day_at(150, 114, 110), same, other, untried], 45)
    assert untried.expected < other.expected < 115 < same.expected < math.inf


def test_where_no_day_could_be_filled_another_stretch_is_tried():
    same, other = day_at(300, 100), day_at(0, 100)
    expect_costs([day_at(300, 100, math.inf), same, other], 45)
    assert other.expected < same.expected < math.inf


def test_the_pattern_of_a_few_families_is_the_same_optimum_on_every_seed():
    skeleton = Skeleton(compiled("real/real-25x60.json"))
    least = set()
    for seed in range(3):
        search = patterns.Patterns(skeleton, Random(seed))
        found = search.search(None, Budget())
        periodic = skeleton.periodic(found[0].stretch, False)
        assert all(holds(periodic, pattern.values[:, None]).all() for pattern in found)
        assert search.credit == 2
        least.add(min(periodic.price(pattern.values) for pattern in found))
    assert len(least) == 1


def test_annealing_takes_over_where_proofs_do_not_finish(monkeypatch):
    monkeypatch.setattr(patterns, "PROOF_WORK", 1)
    search = patterns.Patterns(Skeleton(compiled("day-25x60.json")), Random(0))
    assert search.search(None, Budget())
    monkeypatch.delattr(patterns, "Proof")
    assert search.search(None, Budget())


def test_both_sources_of_patterns_are_tried_and_the_cheaper_gets_more_tries():
    skeleton = Skeleton(compiled("corridor-40x142.json"))
    search = patterns.Patterns(skeleton, Random(0))
    for _ in search.sources:
        found = search.search(None, Budget())
        periodic = skeleton.periodic(found[0].stretch, False)
        assert all(holds(periodic, pattern.values[:, None]).all() for pattern in found)
    assert [source.tries for source in search.sources] == [1, 1]
    cheap, dear = patterns.Source(print, 3, 100), patterns.Source(print, 1, 130)
    assert cheap.turn() < dear.turn() < replace(cheap, tries=10).turn()


def test_a_local_search_ends_on_the_best_pattern_that_it_met(monkeypatch):
    periodic = Skeleton(compiled("corridor-40x142.json")).periodic(90, False)
    driver, met = prepared(periodic, 0, Budget()), []
    assert driver.first(Budget()) == DONE
    driver.adopt(driver.values(), Budget())
    first, keep = driver.cost, driver._keep
    monkeypatch.setattr(driver, "_keep", lambda: (keep(), met.append(driver.cost)))
    search = PeriodicSearch(driver, periodic.least, Random(0), Budget())
    search.start_afresh()
    assert holds(periodic, driver.values()[:, None]).all()
    assert periodic.price(driver.values()) == min(met) < min(first, max(met))


def test_new_patterns_are_built_up_in_other_orders_and_are_cheaper_than_the_first_solution():
    periodic, costs = Skeleton(compiled("real/real-40x142.json")).periodic(90, True), set()
    for seed in range(4):
        driver = prepared(periodic, 0, Budget())
        assert driver.first(Budget()) == DONE
        driver.adopt(driver.values(), Budget())
        first = driver.cost
        PeriodicSearch(driver, periodic.least, Random(seed), Budget()).build_up()
        assert holds(periodic, driver.values()[:, None]).all()
        assert periodic.price(driver.values()) < first
        costs.add(driver.cost)
    assert len(costs) > 1
