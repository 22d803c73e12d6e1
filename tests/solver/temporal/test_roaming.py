import numpy as np
import pytest

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.guide.leading import Leader
from solver.temporal.roaming import roaming, spread
from solver.temporal.schtrains import prepared
from tests.support.searches import compiled, problem_of
from tests.support.temporal import holds

HOUR = 3600
ALL_DAY = {"departure": {"earliest": "05:00", "latest": "23:00"}}


def with_freight(count, objective="journey_time", **more):
    """Against a half-hourly service that runs until 12:30. A journey takes an hour."""
    trip = {"type": "local", "from": "S0", "to": "S10"}
    service = {"id": "P", "type": "local", "from": "S10", "to": "S0", "departure": "04:00"}
    return problem_of(
        {
            "line": {"locations": [{"id": f"S{k}", "km": 6 * k} for k in range(11)]},
            "train_types": [{"id": "local", "speed_kmh": 60}],
            "train_sets": [{"id": f"F{k}"} | trip | ALL_DAY | more for k in range(count)]
            + [service | {"count": 16, "frequency": "30m", "max_total_wait": 0}],
            "options": {"objective": objective},
        }
    )


@pytest.mark.parametrize(
    ("changes", "roams"),
    [
        ({}, True),
        ({"departure": {"earliest": "05:00", "latest": "06:00"}}, False),
        ({"objective": "delay"}, False),
        ({"targets": {"S0": "07:00"}}, False),
        ({"drop_cost": 900}, True),
    ],
)
def test_a_train_roams_if_its_window_is_wide_and_leaving_later_is_free(changes, roams):
    p = with_freight(1, **changes)
    assert roaming(p, p.lower, p.upper).tolist() == [roams] + [False] * 16


def test_roaming_trains_start_one_after_another_once_the_line_is_quiet():
    p = with_freight(3)
    times = spread(p, p.lower, p.upper)
    starts = np.sort(times[p.first_of_groups()[:3]])
    assert 12.5 * HOUR <= starts[0] < 13 * HOUR
    assert (np.diff(starts) >= HOUR).all()
    assert holds(p, times[:, None]).all()


def test_a_guide_finds_room_hours_away():
    search = prepared(with_freight(1), 0, Budget())
    search.engine.part.time[:] = search.engine.lower
    leader = Leader(search)
    prices = {leader.price([0], 1000, Budget()) for _ in range(12)}
    assert min(prices) == 0 < max(prices)


def test_freight_that_may_run_at_any_time_makes_the_first_timetable_no_harder():
    whole = compiled(
        "real/real-25x60.json", change=lambda item: item if "frequency" in item else item | ALL_DAY
    )
    for seed in range(3):
        assert prepared(whole, seed, Budget()).first(Budget(), 30_000_000) == DONE
