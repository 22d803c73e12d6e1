from random import Random

import numpy as np
import pytest

from railway.dispatch import dispatch
from railway.dispatch.check import violations
from railway.dispatch.solution import events_of
from solver.budget import Budget
from solver.temporal.arrays import DONE
from solver.temporal.guide.leading import Leader
from solver.temporal.improve.rerouting import Rerouting
from solver.temporal.improve.walk import Stage, Walk
from solver.temporal.problem import FAR
from tests.support.dispatching import due_at, over_single_track, random_instance, searched, step


def is_valid(compiled, search):
    return not list(violations(compiled.instance, events_of(compiled, search.values())))


def route_of(search, train):
    """The guide's time at each activity that it takes."""
    routes, guide = search.problem.routes, search.engine.guide.time
    taken = (search.problem.group[routes.start] == train) & (guide[routes.setting] == routes.value)
    return guide[routes.start[taken]].tolist()


def routed(search, train, firmness):
    """Among the others at their kept times. Returns for how long it holds each one up."""
    s = search.engine
    s.guide.time[:], s.part.free[:] = s.part.time, search.problem.group == train
    return (
        Leader(search).router.route(train, np.full(len(search.problem.family), firmness), Budget()).tolist()
    )


def on_time(data):
    """A search whose kept times have every train unhindered on its quickest route, clash as they may."""
    _, search = searched(data)
    s, hint = search.engine, search.problem.hint
    s.part.time[:] = np.where(search.problem.is_time, s.lower, hint)
    return search


def test_a_firm_route_holds_nobody_up_ends_no_later_than_the_present_one_and_can_be_followed():
    sooner = 0
    for seed in range(150):
        compiled, search = searched(random_instance(seed))
        for train in range(len(compiled.graphs)) if search else ():
            s, starts = search.engine, search.problem.routes.start
            last = starts[search.problem.group[starts] == train][-1]
            s.part.free[:], kept = search.problem.group == train, s.part.time.copy()
            search.reopen(Budget())
            assert Leader(search).lead([train], 1e9, Budget(), among=kept) == 0, seed
            assert s.guide.time[last] <= kept[last], seed
            sooner += s.guide.time[last] < kept[last]
            search.be_patient(10)
            assert search.run(Budget()) == DONE, seed
            assert is_valid(compiled, search), seed
    assert sooner > 5


@pytest.mark.parametrize(
    ("start", "firmness", "times", "held"),
    [
        (0, 9, [0, 0, 100, 115, 215], 0),  # The other has the main track just then.
        (90, 9, [0, 0, 100, 191, 291], 0),
        (90, 0.5, [0, 0, 100, 110, 210], 121),  # Waiting 81 s is dearer than half of that.
        (90, 0.7, [0, 0, 100, 191, 291], 0),
    ],
)
def test_a_train_crosses_another_at_the_loop_or_holds_it_up_if_that_is_cheaper(start, firmness, times, held):
    search = on_time(due_at(over_single_track(2, 0, False), over_single_track(2, start, True)))
    assert routed(search, 0, firmness) == [0, held]
    assert route_of(search, 0) == times


def test_trains_do_not_pass_through_each_other_where_there_is_no_loop():
    down = [{"successors": [1]}, step("a", 100, 2), step("b", 100, 3)]
    up = [{"successors": [1]}, step("b", 100, 2), step("a", 100, 3)]
    search = on_time(due_at((down, 200), (up, 200)))
    assert (routed(search, 0, 9), route_of(search, 0)) == ([0, 0], [0, 201, 301, 401])
    assert (routed(search, 0, 0.1), route_of(search, 0)) == ([0, 201], [0, 0, 100, 200])


@pytest.mark.parametrize(("parked", "enters"), [(1, 10), (2, 501)])
def test_a_pool_is_in_the_way_only_while_it_is_full(parked, enters):
    def through(seconds, start):
        tracks = [step(track, seconds, 3, start_lb=start) for track in "pq"]
        return [{"successors": [1, 2]}, *tracks], start + seconds

    search = on_time(due_at(through(5, 10), *(through(500 + 100 * k, k) for k in range(parked))))
    assert not any(routed(search, 0, 99))
    assert route_of(search, 0) == [0, enters, enters + 5]


def test_a_part_that_is_not_free_keeps_its_route():
    _, search = searched(due_at(over_single_track(3, 0, False), over_single_track(3, 5000, True)))
    s, problem = search.engine, search.problem
    first, second = forks = np.unique(problem.routes.setting[problem.group[problem.routes.setting] == 0])
    s.part.time[forks] = 1  # The loops.
    s.guide.time[:], s.part.free[:] = (
        s.part.time,
        (problem.group == 0) & (problem.anchor > problem.anchor[first]),
    )
    Leader(search).router.route(0, np.ones(2), Budget())
    assert s.guide.time[[first, second]].tolist() == [1, 0]


def test_a_train_with_no_route_in_time_says_so():
    down = [step("a", 100, 1, start_ub=0), step("b", 100, 2, start_ub=100)]
    behind = [{"successors": [1]}, step("a", 100, 2)]
    search = on_time(due_at((down, 200), (behind, 100)))
    search.engine.upper[search.problem.routes.start[1]] = 99
    assert routed(search, 0, 1) == [FAR, 0]


def test_what_negotiation_keeps_is_a_solution_at_its_true_cost():
    kept = 0
    for seed in range(150):
        compiled, search = searched(random_instance(seed))
        if search:
            search.engine.part.free[:] = search.problem.group >= seed % 2
            if Rerouting(Leader(search), Random(0)).solve(5, Budget()):
                assert is_valid(compiled, search), seed
                assert search.cost == compiled.problem.price(search.values()), seed
                kept += 1
    assert kept > 50


def test_negotiation_alone_comes_near_the_best_on_a_single_line():
    data = due_at(*(over_single_track(6, 130 * k, k % 2) for k in range(6)))
    best, (compiled, search) = dispatch(data, time_limit=600), searched(data)
    search.engine.part.free[1:] = True
    assert Rerouting(Leader(search), Random(0)).solve(25, Budget())
    assert is_valid(compiled, search)
    assert 0 < best.objective <= compiled.value(search.values()) < 1.3 * best.objective


def test_a_walk_copes_with_steps_that_fill_the_range_of_times():
    def train(start):
        use = [{"resource": "a"}]
        return [
            {"start_lb": start, "successors": [1]},
            {"min_duration": 10**5, "resources": use, "successors": [2]},
        ], 10**5

    compiled, search = searched(due_at(train(0), train(1)))
    Walk(Leader(search), Random(0), lambda: None).go(10**6, Stage(), Budget())
    assert compiled.value(search.values()) == 10**5
