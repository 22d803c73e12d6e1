import random
from dataclasses import replace

import numpy as np
import pytest

from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.guide.leading import CROWD_DEPTH, Leader
from solver.temporal.problem import FAR, Conditions
from solver.temporal.schtrains import prepared
from tests.support.requests import train_set
from tests.support.searches import problem_of, solved
from tests.support.temporal import holds, least_cost, problem
from tests.support.timetables import line_of


def with_groups(p, *sizes):
    group = np.repeat(np.arange(-1, len(sizes)), (1, *sizes))
    return replace(p, group=group, family=np.arange(len(sizes)), floor=np.zeros(len(sizes), np.int64))


def led(p, firmness):
    """A search of the first group alone, with its guide."""
    search = prepared(p, 0, Budget())
    assert search.first(Budget()) == DONE
    search.engine.part.free[:] = search.problem.group == 0
    search.reopen(Budget())
    Leader(search).lead([0], firmness, Budget())
    return search, search.merged.expand(search.engine.guide.time.astype(np.int64))


def journey(seed):
    """Four departures that cost the time from first to last, among closed periods and full stations."""
    draw = random.Random(seed)
    closed = [(0, draw.randint(1, 4), low, low + draw.randint(0, 2)) for low in draw.choices(range(12), k=7)]
    full = [(v, 0, low, 0, low + 2) for v in range(3) for low in [draw.randint(0, 12)]]
    stays = [(v, v + 1, 2, v + 2, 1) for v in range(3)]
    runs = [(v, v + 1, 2, FAR) for v in (1, 2, 3)]
    p = problem([(0, 6), (0, 14), (0, 14), (0, 14)], runs, closed, stays + full, [1] * 3, [-1, 0, 0, 1])
    return with_groups(p, 4)


def test_the_guide_is_the_cheapest_path_among_what_cannot_move():
    waits = 0
    for seed in range(120):
        p = journey(seed)
        if (least := least_cost(p)) is not None:
            search, guide = led(p, 10)
            assert holds(p, guide[:, None]).all(), seed
            assert p.price(guide) == least, seed
            conflicts = search.engine.conflicts
            search.be_patient(10)
            assert (search.run(Budget()), search.cost) == (DONE, least), seed
            assert search.engine.conflicts == conflicts, seed
            waits += least > 6
    assert waits > 10


def test_a_path_among_what_cannot_move_is_priced_at_the_time_that_it_loses():
    prices = set()
    for seed in range(40):
        p = journey(seed)
        if (least := least_cost(p)) is not None:
            search = prepared(p, 0, Budget())
            search.first(Budget())
            prices.add(price := Leader(search).price([0], 10, Budget()))
            assert price == least - 6, seed
    assert len(prices) > 2


def test_the_guide_pushes_a_group_that_stands_softly_and_waits_for_one_that_stands_firmly():
    """The other is due at 8, and must be at least 5 before or 3 after the second departure, due at 6."""
    p = problem([(0, 0), (0, 40), (8, 40)], [(1, 2, 6, FAR)], [(2, 3, -4, 2)], cost=[0, 1, 1])
    p = with_groups(p, 2, 1)
    assert [led(p, firmness)[1][2] for firmness in (0.5, 20)] == [6, 13]


def test_a_guide_says_how_deep_it_runs_into_the_others():
    """As above. Leaving at 6 is one too late for the other's 8, and waiting clashes with nothing."""
    p = with_groups(
        problem([(0, 0), (0, 40), (8, 40)], [(1, 2, 6, FAR)], [(2, 3, -4, 2)], cost=[0, 1, 1]), 2, 1
    )
    for firmness, depth in ((0.5, 1), (20, 0)):
        search, _ = led(p, firmness)
        search.reopen(Budget())
        assert Leader(search).lead([0], firmness, Budget()) == depth


def test_a_stay_at_fixed_times_is_kept_apart_when_only_its_condition_can_change():
    p = problem([(0, 1)], stays=[(0, 0, 0, 0, 5), (0, 0, 2, 0, 7)], capacity=[1], cost=[1])
    search = prepared(replace(p, conditions=Conditions(*np.array([[1], [1], [0]]))), 0, Budget())
    assert search.first(Budget()) == DONE
    assert search.values().tolist() == [0, 1]


def test_a_group_may_wait_for_a_place_further_on_that_it_cannot_stand_in():
    """It starts at 0, and would reach that place at 4. The place is full from then until 14."""
    stays = [(0, 3, 0, 3, 1), (0, 0, 4, 0, 14)]
    p = problem([(0, 0), (0, 40), (0, 43)], [(1, 2, 2, FAR), (2, 3, 2, 3)], [], stays, [1], [0, 0, 1])
    search = prepared(replace(with_groups(p, 3), anchor=np.array([0, 1, 2, 2])), 0, Budget())
    assert search.first(Budget()) == DONE
    assert Leader(search).price([0], 10, Budget()) == 10


def price_of_all(p):
    search = prepared(p, 0, Budget())
    assert search.first(Budget()) == DONE
    search.engine.part.absent[1:] = True
    price = Leader(search).price(range(len(p.family)), 100, Budget())
    assert search.engine.part.absent[1:].all()
    return price


def test_absent_groups_are_priced_in_each_others_way():
    """Both would start at 0, and they must be 5 apart."""
    assert price_of_all(problem([(0, 30), (0, 30)], gaps=[(1, 2, -4, 4)], cost=[1, 1])) == 5


@pytest.mark.parametrize(("drop_cost", "price"), [(100, 10 + 5), (6, 3)])
def test_a_group_that_is_expected_to_be_given_up_is_in_nobodys_way(drop_cost, price):
    """The second would wait until 10 for the first, and then hold the third up by 5."""
    gaps = [(1, 2, -9, 9), (2, 4, -4, 4)]
    p = problem([(0, 30), (0, 30), (0, 1), (10, 30)], gaps=gaps, cost=[1, 1, drop_cost, 1])
    is_switch = np.arange(5) == 3
    p = replace(with_groups(p, 1, 2, 1), is_switch=is_switch, is_time=~is_switch)
    assert price_of_all(replace(p, anchor=np.array([0, 1, 2, 2, 4]))) == price


def test_a_path_through_a_full_place_has_depth():
    """It must be there from 0 to 100, and the other group has taken the place at 0."""
    stays = [(0, 1, 0, 1, 100), (0, 3, 0, 3, 100)]
    p = problem([(0, 0), (100, 200), (0, 200)], [(1, 2, 100, FAR)], [], stays, [1], [0, 1, 1])
    search = prepared(with_groups(p, 2, 1), 0, Budget())
    search.engine.time[:] = search.engine.part.time[:] = search.engine.lower
    assert Leader(search).lead([0], 10, Budget()) == CROWD_DEPTH * 100


def aimed(seed):
    """A journey whose second and last departures each have a target, as the later less the earlier time."""
    draw, p = random.Random(seed), journey(seed)
    a, b = draw.randint(2, 7), draw.randint(7, 12)
    bounds = [*zip(p.lower[1:], p.upper[1:], strict=True), (a, 14), (0, a), (b, 14), (0, b)]
    spans = [*zip(*p.spans[:4], strict=True), *((i, j, 0, FAR) for i, j in ((2, 5), (6, 2), (4, 7), (8, 4)))]
    whole = with_groups(problem(bounds, spans, cost=[-1, 0, 0, 1, 2, -2, 3, -3]), 8)
    whole = replace(whole, gaps=p.gaps, stays=p.stays, capacity=p.capacity)
    x = np.indices(p.upper - p.lower + 1).reshape(5, -1)
    costs = (p.cost @ x + 2 * abs(x[2] - a) + 3 * abs(x[4] - b))[holds(p, x)]
    return replace(whole, is_time=np.arange(9) < 5, anchor=np.array([0, 1, 2, 3, 4, 2, 2, 4, 4])), costs


def test_the_guide_is_the_cheapest_path_where_it_costs_to_miss_a_target():
    least = set()
    for seed in range(60):
        p, costs = aimed(seed)
        if len(costs):
            _, guide = led(p, 50)
            assert holds(p, guide[:, None]).all(), seed
            assert p.price(guide) == costs.min(), seed
            least.add(costs.min())
    assert len(least) > 8


@pytest.mark.parametrize(
    ("leaves", "other_leaves", "lost"),
    [("07:00", "07:05", 330), ("07:00", "09:00", 0), ("11:45", "12:00", 0), ("05:35", "05:52", 0)],
)
def test_under_single_line_working_a_path_waits_only_for_a_train_that_it_would_meet_there(
    leaves, other_leaves, lost
):
    """Each section takes 10 minutes, and the other train cannot wait. The last two meet outside the works."""
    sets = [train_set("A", "AC", leaves), train_set("C", "CA", other_leaves, max_total_wait=0)]
    closure = {"from": "B", "to": "C", "start": "06:00", "end": "12:00", "tracks": 1}
    search = solved(problem_of(line_of("ABC", 2, train_sets=sets, closures=[closure])))
    assert Leader(search).price([0], 10, Budget()) == pytest.approx(lost, abs=40)


@pytest.mark.parametrize("longest", [3, 4, 5])
def test_a_guide_shares_out_a_wait_that_is_too_long_for_one_place(longest):
    """Its last departure, due at 6, must be 7 after the other group's at 6."""
    runs = [(v, v + 1, 2, 2 + longest) for v in (1, 2, 3)]
    p = problem([*[(0, 40)] * 4, (6, 99)], runs, [(4, 5, -6, 50)], cost=[1, 0, 0, 1, 1])
    _, guide = led(with_groups(p, 4, 1), 20)
    assert guide[[1, 4]].tolist() == [0, 13]
    assert np.diff(guide[1:5]).max() <= 2 + longest
