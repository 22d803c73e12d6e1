from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from solver.budget import Budget, Spent
from solver.temporal.domains import make_room
from solver.temporal.filtering import two_c3opl
from solver.temporal.problem import FAR, Differences
from tests.support.temporal import naive_fixpoint, problem, random_problem


def domains(filtered):
    if not filtered.consistent:
        return None
    return [
        {value for low, high in filtered.intervals(v) for value in range(low, high + 1)}
        for v in range(len(filtered.problem.lower))
    ]


def test_it_reaches_the_naive_fixpoint():
    verdicts = set()
    for seed in range(250):
        p = random_problem(seed, width=4 + seed % 12)
        filtered, expected = two_c3opl(p, Budget()), naive_fixpoint(p)
        assert domains(filtered) == expected, seed
        if expected:
            assert filtered.pruned == (p.upper - p.lower + 1).sum() - sum(map(len, expected))
        verdicts.add(filtered.consistent)
    assert verdicts == {True, False}


def test_two_constraints_on_a_pair_prune_what_neither_does_alone():
    p = problem([(1, 3), (1, 3)], spans=[(1, 2, 0, FAR)], gaps=[(1, 2, 0, 0)])
    filtered = two_c3opl(p, Budget())
    assert domains(filtered)[1:] == [{1, 2}, {2, 3}]
    assert filtered.blocks.count == 1


def test_pigeons_lose_the_thesis_count_of_values():
    pairs = list(combinations(range(1, 51), 2))
    p = problem([(0, 55)] * 50, [(*pair, 0, FAR) for pair in pairs], [(*pair, 0, 0) for pair in pairs])
    assert two_c3opl(p, Budget()).pruned == 2450


@pytest.mark.parametrize(
    ("spans", "gaps", "consistent"),
    [
        ([(1, 2, 1, FAR), (2, 3, 0, FAR), (3, 1, 0, FAR)], [], False),
        ([(1, 2, 1, 1), (2, 3, 0, 0), (3, 1, 0, 0)], [(0, 1, 40, 50)], False),
        ([(1, 2, -5, 9), (2, 3, 0, FAR), (3, 1, 0, FAR)], [(1, 2, -5, 0)], False),
        ([(1, 2, 10, 12), (2, 3, 10, 12)], [(0, 1, 40, 50), (1, 3, 21, 22)], True),
    ],
)
def test_its_work_does_not_grow_with_the_width_of_a_domain(spans, gaps, consistent):
    narrow, wide = (two_c3opl(problem([(0, top)] * 3, spans, gaps), Budget()) for top in (10**3, 10**8))
    assert narrow.consistent == wide.consistent == consistent
    assert narrow.domains.work == wide.domains.work


def test_the_rows_at_fault_are_enough_to_wipe_out():
    shortened = 0
    for seed in range(300):
        p = random_problem(seed)
        if not (filtered := two_c3opl(p, Budget())).consistent:
            guilty = np.isin(np.arange(len(p.spans.i) + len(p.gaps.i)), filtered.rows_at_fault())
            spans = Differences(*(column[guilty[: len(p.spans.i)]] for column in p.spans))
            gaps = Differences(*(column[guilty[len(p.spans.i) :]] for column in p.gaps))
            assert naive_fixpoint(replace(p, spans=spans, gaps=gaps)) is None, seed
            shortened += not guilty.all()
    assert shortened > 20


def test_it_obeys_a_cancel():
    with pytest.raises(Spent):
        two_c3opl(random_problem(0), Budget(cancelled=lambda: True))


def test_making_room_in_the_pool_leaves_a_long_trail_whole():
    d = two_c3opl(problem([(0, 9)] * 3), Budget()).domains
    d.trailed = d.trail_room
    make_room(d)
    trail, pool, d.trailed = d.trail_room, d.pool_room, 0  # As after BLS has looked far back.
    make_room(d)
    assert d.trail_room == len(d.trail_arc) == trail
    assert d.pool_room == len(d.low) > pool
