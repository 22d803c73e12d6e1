from dataclasses import replace
from random import Random

import numpy as np
import pytest

from railway.schema.text import clock
from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.days import Days
from solver.temporal.improve.negotiation import Negotiation
from solver.temporal.improve.patterns import Patterns
from solver.temporal.improve.periods import periods_of, with_strays_apart
from solver.temporal.improve.race import Race
from solver.temporal.improve.skeleton import Skeleton
from solver.temporal.schtrains import prepared
from tests.support.requests import fixed_train
from tests.support.searches import compiled, problem_of
from tests.support.temporal import holds, problem

MINUTE = 60


def line_with(*sets, fixed=()):
    """Each is `(count, frequency, allowed delay)` in minutes, with any other fields. A section takes 6.

    Fixed trains leave the other way, at the minutes given.
    """
    return problem_of(
        {
            "line": {"locations": [{"id": f"S{k}", "km": 6 * k} for k in range(12)]},
            "train_types": [{"id": "local", "speed_kmh": 60}],
            "fixed_trains": [
                fixed_train(f"X{start}", **{f"S{11 - k}": clock((start + 6 * k) * MINUTE) for k in range(12)})
                for start in fixed
            ],
            "train_sets": [
                {"id": f"T{k}", "type": "local", "from": "S0", "to": "S11", "count": count}
                | {"departure": {"earliest": "05:00", "latest": "06:00"}}
                | {"frequency": frequency * MINUTE, "allowed_delay": delay * MINUTE}
                | dict(*more)
                for k, (count, frequency, delay, *more) in enumerate(sets)
            ],
        }
    )


def minutes(problem):
    """Each set's period in a pattern, or 0."""
    return (periods_of(problem).least[np.unique(problem.family, return_index=True)[1]] / MINUTE).tolist()


def repeated(whole, stretch):
    skeleton = Skeleton(whole)
    search = prepared(skeleton.periodic(stretch, False), 0, Budget())
    assert search.first(Budget()) == DONE
    return skeleton, skeleton.extended(search.values(), stretch)


AT_ORIGIN = {"frequency_at": "origin"}


@pytest.mark.parametrize(
    ("sets", "periods"),
    [
        ([(8, 60, 5), (4, 120, 10)], [60, 120]),
        ([(8, 55, 10), (4, 115, 10)], [57.5, 115]),
        ([(8, 55, 10), (4, 120, 0)], [60, 120]),
        ([(8, 25, 10), (8, 55, 10), (4, 115, 10)], [28.75, 57.5, 115]),
        ([(8, 90, 5), (4, 120, 5)], [90, 120]),
        ([(8, 47, 0), (4, 120, 0)], [47, 120]),
    ],
)
def test_intervals_are_brought_into_step_within_their_allowed_delay(sets, periods):
    assert minutes(line_with(*sets)) == periods


def test_intervals_stay_at_their_least_where_lateness_costs():
    late = {"targets": {"S0": "05:00"}}
    assert minutes(line_with((8, 55, 10, late), (4, 115, 10))) == [55, 115]


@pytest.mark.parametrize(
    ("extra", "period"), [((2, 540, 30), 0), ((3, 47, 0), 0), ((3, 30, 0), 30), ((2, 55, 10), 60)]
)
def test_a_few_extra_trains_are_in_the_pattern_only_if_they_are_in_step(extra, period):
    assert minutes(line_with((8, 60, 5), (4, 120, 10), extra)) == [60, 120, period]


def test_small_sets_with_no_larger_one_make_a_pattern():
    assert minutes(line_with((3, 60, 5), (2, 120, 10))) == [60, 120]


@pytest.mark.parametrize(
    ("freight", "period", "families"),
    [
        ((4, 120, 60, AT_ORIGIN), 0, 5),
        ((4, 120, 60, AT_ORIGIN | {"drop_cost": 9000}), 0, 2),
        ((4, 120, 60), 120, 2),
        ((4, 120, 10, AT_ORIGIN), 120, 2),
        ((2, 47, 0, AT_ORIGIN), 0, 2),
    ],
)
def test_trains_that_keep_only_a_rough_interval_at_their_origin_go_their_own_ways(freight, period, families):
    whole = line_with((8, 60, 5), freight)
    assert minutes(whole) == [60, period]
    assert len(set(with_strays_apart(whole).family)) == families


def test_a_cycle_is_long_enough_for_every_interval():
    whole = line_with((24, 90, 5), (18, 120, 5, {"from": "S11", "to": "S0"}))
    skeleton, values = repeated(whole, 0)
    assert set(skeleton.apart.tolist()) == {4, 3}
    assert skeleton.early.sum() < len(whole.family)
    assert holds(whole, values[:, None]).all()


@pytest.mark.parametrize("skip", [[9, 10, 11], [8, 10, 12, 15], [2, 4, 6]])
def test_a_set_that_skips_trains_stays_in_step_with_the_others(skip):
    whole = compiled(
        "day-25x60.json", change=lambda item: item | {"skip": skip} if item.get("count") == 16 else item
    )
    skeleton, values = repeated(whole, 150)
    assert set(skeleton.apart[skeleton.regular].tolist()) == {1, 2}
    assert skeleton.slot[: 16 - len(skip)].tolist() == [k for k in range(16) if k + 1 not in skip]
    assert holds(whole.part(skeleton.regular), values[whole.variables_of(skeleton.regular), None]).all()


def test_where_one_set_allows_no_delay_patterns_are_sought_with_and_without_a_stretch():
    patterns = Patterns(Skeleton(line_with((8, 60, 5), (4, 120, 0))), Random(0))
    stretches = [patterns._stretch(None) for _ in range(40)]
    assert stretches[:2] == [225, 0]
    assert 10 < stretches.count(0) < 30
    assert patterns._near(0, 0.5) == 0


@pytest.mark.parametrize(
    ("sets", "is_negotiated"),
    [([(4, 30, 2, AT_ORIGIN)], True), ([(4, 30, 2)], False), ([(16, 30, 2, AT_ORIGIN)], False)],
)
def test_loose_sets_that_hardly_repeat_within_a_journey_are_negotiated_too(sets, is_negotiated):
    whole = line_with(*sets)
    starts = Race(whole, prepared(whole, 0, Budget()).merged, 0, print, Budget()).starts
    assert starts.days
    assert bool(starts.negotiation) == is_negotiated


@pytest.mark.parametrize(
    ("fixed", "stretch", "apart"),
    [
        (range(300, 1300, 120), 0, 2),
        (range(300, 1300, 124), 2 * MINUTE, 2),
        (range(300, 1300, 31), 2 * MINUTE, 1),
        (range(300, 1300, 100), None, 1),
        ((300, 420, 540), None, 1),
        ((300, 380, 500, 680, 900), None, 1),
    ],
)
def test_a_pattern_keeps_step_with_fixed_trains_that_run_at_an_interval(fixed, stretch, apart):
    skeleton = Skeleton(line_with((12, 60, 5), fixed=fixed))
    assert (skeleton.kept_stretch, set(skeleton.apart.tolist())) == (stretch, {apart})


def test_a_pattern_that_runs_slightly_into_a_fixed_train_stays_ahead_of_it():
    """The second is 1 too late to go before a closed period, and any later start costs."""
    whole = problem([(0, 50), (0, 200)], [(1, 2, 40, 200)], [(0, 2, 50, 150)], cost=[0, 1])
    whole = replace(whole, family=np.zeros(2, np.int64))
    driver = prepared(whole, 0, Budget())
    days = Days(Skeleton(whole), Negotiation(Leader(driver), Random(0)), Random(0), 10**7)
    assert days._drift(np.array([0, 5, 50]), Budget())
    assert driver.values()[2] < 50
