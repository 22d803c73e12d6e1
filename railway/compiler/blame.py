"""From the rows and stays that a search failed on, back to requirements and trains."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from railway.compiler.model import ALWAYS, Model
from railway.requirements import SET_RULES, Blame, Requirement, requirements
from solver.temporal.outcome import Failures
from solver.temporal.problem import ZERO, Ints, Problem

MOST_ROWS = 5_000  # The most failed rows tell the story, and more would overrun the time limit.

Failure = tuple[Requirement | None, int, tuple[int, int]]  # What failed, how often, and on which variables.


def blame(m: Model, problem: Problem, failures: Failures) -> list[Blame]:
    counts: Counter[Requirement] = Counter()
    trains: defaultdict[Requirement | None, set[int]] = defaultdict(set)
    for requirement, count, variables in (*_rows(m, problem, failures), *_stays(problem, failures)):
        trains[requirement].update(int(m.schedule.train[v - 1]) for v in variables if v != ZERO)
        if requirement:
            counts[requirement] += count
    involved = set().union(*trains.values())
    for requirement, own in _background(m, involved):
        counts[requirement] += 0
        trains[requirement] = trains[requirement] or own
    return [
        Blame(requirement, count, [m.schedule.train_id(train) for train in sorted(trains[requirement])])
        for requirement, count in counts.most_common()
    ]


def _worst(items: Ints, counts: Ints) -> Iterator[tuple[int, int]]:
    order = np.argsort(-counts, kind="stable")[:MOST_ROWS]
    return zip(items[order].tolist(), counts[order].tolist(), strict=True)


def _rows(m: Model, problem: Problem, failures: Failures) -> Iterator[Failure]:
    spans = len(problem.spans.i)
    for row, count in _worst(failures.rows, failures.row_counts):
        table, k = (problem.spans, row) if row < spans else (problem.gaps, row - spans)
        requirement = None if table.tag[k] == ALWAYS else m.requirements[table.tag[k]]
        yield requirement, count, (table.i[k], table.j[k])


def _stays(problem: Problem, failures: Failures) -> Iterator[Failure]:
    stays = problem.stays
    for k, count in _worst(failures.stays, failures.stay_counts):
        yield Requirement("capacity", int(stays.resource[k])), count, (stays.first[k], stays.last[k])


def _background(m: Model, involved: set[int]) -> Iterator[tuple[Requirement, set[int]]]:
    """What shaped the windows of the trains involved: their sets' own rules, and their links."""
    by_set: defaultdict[str, set[int]] = defaultdict(set)
    for train in involved:
        by_set[m.plan.services[m.schedule.service[train]].train_set.id].add(train)
    request = m.plan.request
    for requirement in requirements(m.plan):
        own: set[int] = set()
        if requirement.rule in SET_RULES:
            own = by_set[request.train_sets[requirement.at].id]
        elif requirement.rule == "link":
            link = request.links[requirement.at]
            own = by_set[link.arriving] | by_set[link.departing]
        if own and requirement not in m.dropped:
            yield requirement, own
