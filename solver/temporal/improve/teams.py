"""Which groups to solve together for a bound: those of families that get in each other's way."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from solver.temporal.problem import ZERO, Differences, Ints, Problem

Team = list[int]  # The groups of some families, in order of time.

CANDIDATES = 2  # For each repeating family: how many pairs are weighed.


def ways_to_team_up(problem: Problem, values: Ints, worth: Callable[[Team], float]) -> list[list[Team]]:
    """The likeliest first: families paired by `worth` and by meetings, all as one, and no teams at all.

    Whole families can be easier to solve than any other part, since one order then costs many groups.
    """
    repeating = np.flatnonzero(np.bincount(problem.family) > 1).tolist()
    in_time = np.argsort(problem.lower[problem.first_of_groups()[:-1]], kind="stable")

    def team(families: Sequence[int]) -> Team:
        groups: Team = in_time[np.isin(problem.family[in_time], families)].tolist()
        return groups

    pairs = _meeting(problem, values, repeating)[: CANDIDATES * len(repeating)]
    worthiest = sorted(pairs, key=lambda pair: -worth(team(pair))) if len(pairs) > 1 else pairs
    ways = [
        [team(families) for families in sorted(way) if families]
        for way in (_disjoint(worthiest), _disjoint(pairs), [repeating], [])
    ]
    return [way for k, way in enumerate(ways) if way not in ways[:k]]


def halves_of(problem: Problem, team: Team) -> tuple[Team, Team]:
    """Cut between two turns of the rarest family, where the fewest meetings are lost."""
    turns = max(2, min(Counter(problem.family[team].tolist()).values()))
    cut = len(team) * (turns // 2) // turns
    return team[:cut], team[cut:]


def _meeting(problem: Problem, values: Ints, families: list[int]) -> list[list[int]]:
    """Pairs of these families, those that meet most first."""
    family, wanted = problem.family.tolist(), set(families)
    meetings: Counter[frozenset[int]] = Counter()
    for (a, b), count in contacts(problem, values).items():
        meetings[frozenset((family[a], family[b]))] += count
    return [sorted(pair) for pair, _ in meetings.most_common() if len(pair) == 2 and pair <= wanted]


def _disjoint(pairs: list[list[int]]) -> list[list[int]]:
    kept: list[list[int]] = []
    for pair in pairs:
        if all(set(pair).isdisjoint(other) for other in kept):
            kept.append(pair)
    return kept


def contacts(problem: Problem, values: Ints) -> Counter[tuple[int, int]]:
    """How many rows are tight between two groups. A row against ZERO is a group's with itself."""
    found: Counter[tuple[int, int]] = Counter()
    choices = problem.choices
    arcs = Differences(choices.tail, choices.head, choices.lag, choices.lag)
    for rows, reach in ((problem.gaps, 1), (problem.spans, 0), (arcs, 0)):
        difference = values[rows.j] - values[rows.i]
        tight = (difference == rows.low - reach) | (difference == rows.high + reach)
        i, j = rows.i[tight], rows.j[tight]
        a, b = problem.group[np.where(i == ZERO, j, i)], problem.group[np.where(j == ZERO, i, j)]
        found.update(zip(a.tolist(), b.tolist(), strict=True))
    return found
