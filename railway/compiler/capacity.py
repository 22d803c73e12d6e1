"""Station tracks as resources, and each train's stay on one."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from railway.compiler.journeys import linked_trains
from railway.compiler.model import Model
from railway.compiler.schedule import ints
from railway.requirements import Requirement
from solver.temporal.problem import ZERO, Ints, Stays


def stays(m: Model) -> Stays:
    s = m.schedule
    stations = ints(p for p in m.plan.layout.stations if Requirement("capacity", p) not in m.dropped)
    calls = (s.low_end[:, None] <= stations) & (stations <= s.high_end[:, None])
    leaves_as = _turn_round(m, stations, calls)
    train, column = np.nonzero(calls[: s.planned])
    station = stations[column]
    comes, goes = s.arrival.at(train, station), s.departure.at(leaves_as[train, column], station)
    end = -(-(goes.offset + m.plan.rules.clearance) // m.step)
    planned = np.array([station, comes.variable, comes.offset // m.step, goes.variable, end])
    taken = [
        (p, ZERO, start, ZERO, stop)
        for column, p in enumerate(stations.tolist() if s.fixed or m.plan.request.closures else ())
        for start, stop in _taken(m, p, s.planned + np.flatnonzero(calls[s.planned :, column]))
    ]
    return Stays(*np.concatenate((planned, np.array(taken, np.int64).reshape(-1, 5).T), axis=1))


def _turn_round(m: Model, stations: Ints, calls: np.ndarray) -> Ints:
    """The train that each one leaves each station as. One that was turned round has no call of its own."""
    leaves_as = np.arange(m.schedule.planned)[:, None].repeat(len(stations), axis=1)
    for index, link in enumerate(m.plan.request.links):
        if link.kind == "turnaround" and Requirement("link", index) not in m.dropped:
            arriving, departing = linked_trains(m, index)
            for column in np.flatnonzero(stations == m.plan.link_position(link)):
                leaves_as[arriving, column], calls[departing, column] = departing, False
    return leaves_as


def _taken(m: Model, station: int, fixed: Ints) -> Iterator[tuple[int, int]]:
    """When each track is lost to fixed trains and closures, in steps. Their own excess is no concern."""
    m.budget.check()
    s = m.schedule
    tracks = m.plan.layout.locations[station].tracks
    change: Counter[int] = Counter(s.arrival.offset[fixed, station].tolist())
    change.subtract((s.departure.offset[fixed, station] + m.plan.rules.clearance).tolist())
    for start, end, lost in _closed(m, station, tracks):
        change[start] += lost
        change[end] -= lost
    layers: list[list[list[int]]] = [[] for _ in range(tracks)]
    held = 0
    for start, end in pairwise(sorted(change)):
        held += change[start]
        for layer in layers[:held]:
            if not layer or layer[-1][1] < start // m.step:
                layer.append([start // m.step, 0])
            layer[-1][1] = -(-end // m.step)
    return ((start, end) for layer in layers for start, end in layer)


def _closed(m: Model, station: int, tracks: int) -> Iterator[tuple[int, int, int]]:
    """Periods and the tracks lost in them. Where closures overlap, the worst one counts."""
    name = m.plan.layout.locations[station].id
    closures = [
        (closure.start, closure.end, tracks - closure.tracks)
        for index, closure in enumerate(m.plan.request.closures)
        if closure.at == name and Requirement("closure", index) not in m.dropped
    ]
    times = sorted({time for closure in closures for time in closure[:2]})
    lost = np.zeros(len(times), np.int64)
    place = {time: k for k, time in enumerate(times)}
    for start, end, count in closures:
        period = lost[place[start] : place[end]]
        np.maximum(period, count, out=period)
    return ((start, end, int(lost[place[start]])) for start, end in pairwise(times))
