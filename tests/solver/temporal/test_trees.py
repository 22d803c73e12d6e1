"""Flow to many targets at once. A search that sends it along one path at a time is the judge."""

from random import Random
from string import ascii_uppercase

import pytest

import railway
from railway.schema.text import clock
from solver.budget import Budget
from solver.temporal.improve.proof import Proof
from solver.temporal.schtrains import prepared
from tests.support.random_requests import KINDS
from tests.support.requests import train_set
from tests.support.searches import problem_of, solved
from tests.support.temporal import holds
from tests.support.timetables import line_of, random_timetables, solve


def searches(whole, values):
    """With trees, and without."""
    for follows_flow in (True, False):
        search = prepared(whole, 0, Budget())
        assert search.engine.sweep.follows_flow
        search.engine.sweep.follows_flow = follows_flow
        search.adopt(values, Budget())
        yield search


def drawn_replans(kind):
    for seed, (request, result) in enumerate(random_timetables(kind)):
        chance, trains = Random(seed), [train.id for train in result.trains if not train.fixed]
        moves = [{"kind": "move", "train": train, "by": 60 * chance.randint(1, 9)} for train in trains[::2]]
        options = {"earlier": chance.choice([0, 300]), "may_cancel": chance.random() < 0.5}
        edited = railway.edit(request, result, {"edits": moves} | options).request
        if moves and solve(edited, improve=False).has_timetable:
            yield problem_of(edited)


@pytest.mark.parametrize("kind", KINDS)
def test_the_times_for_the_same_orders_and_the_optimum_cost_the_same(kind):
    grown = 0
    for whole in drawn_replans(kind):
        first = solved(whole)
        if first.problem.is_aimed:
            one, other = searches(whole, first.values())
            assert one.cost == other.cost
            assert all(Proof(search, 0, Budget()).finish(10**9) for search in (one, other))
            assert one.cost == other.cost == whole.price(one.values())
            assert holds(whole, one.values()[:, None]).all()
            grown += one.engine.tree.count > 1
    assert grown > 1


def test_a_delay_that_runs_through_many_targets_takes_a_fraction_of_the_work():
    """Twelve trains follow each other at the headway. The first is put a minute later, and so are all."""
    sets = [train_set(f"T{k}", "AZ", clock(21_600 + 120 * k)) for k in range(12)]
    request = line_of(ascii_uppercase, 2, train_sets=sets)
    edits = [{"kind": "move", "train": "T0.1", "time": "06:11", "at": "B", "onward": True}]
    whole = problem_of(railway.edit(request, solve(request), edits).request)
    one, other = searches(whole, solved(whole).values())
    assert one.cost == other.cost >= 11 * 25 * 60
    assert one.engine.work < other.engine.work / 2
