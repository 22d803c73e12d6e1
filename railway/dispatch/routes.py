"""The trains' graphs as the engine's guides read them."""

from collections.abc import Mapping
from itertools import accumulate

from railway.dispatch.builder import columns
from railway.dispatch.graph import END, Activity, Graph
from railway.dispatch.instance import Operation
from railway.dispatch.resources import Resource
from solver.temporal.problem import FAR, Routes


def routes_of(
    graphs: list[Graph],
    first: list[int],
    taken: Mapping[Activity, tuple[int, int]],
    resources: list[Resource],
    ticks: int,
) -> Routes:
    """`first` has each train's first variable. The problem's stays are the resources' holds, in order."""
    rows: list[tuple[int, ...]] = []
    number = {}
    for variable, graph in zip(first, graphs, strict=True):
        leaving = list(accumulate(map(len, graph.leaving), initial=len(rows)))
        for activity in graph.activities():
            number[activity], times = len(rows), _times(activity.operation, ticks)
            onward = (0, 0) if activity.head == END else leaving[activity.head : activity.head + 2]
            rows.append((variable + activity.tail, *times, *taken[activity], not activity.numbers, *onward))
    stays = [(number[hold.first], number[hold.last]) for _, holds in resources for hold in holds]
    return Routes(*columns(rows, 9), *columns(stays, 2))


def _times(operation: Operation, ticks: int) -> tuple[int, int, int]:
    """Its least duration, and its earliest and latest start."""
    latest = FAR if operation.start_ub is None else min(FAR, (operation.start_ub + 1) * ticks - 1)
    return operation.min_duration * ticks, operation.start_lb * ticks, latest
