"""The rules between trains, for the order that a timetable gives them.

Each function yields margins from an event of one train to a later event of another. It leaves out those
that follow from the rest, so there are a few for each call, however many trains there are.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from railway.model.plan import Plan
from railway.model.stays import Period, stays
from railway.model.trains import Path

ARRIVAL, DEPARTURE = 0, 1

Event = tuple[int, int, int]  # A train's index, an index of its route, and ARRIVAL or DEPARTURE.
Margin = tuple[Event, Event, int]  # The second is at least so many seconds after the first.


class Passage(NamedTuple):
    """A train over a section, which it enters at the index `i` of its route."""

    enters: int
    leaves: int
    train: int
    i: int
    step: int
    next_step: int | None
    gone: int  # When it leaves the far end.


def time_of(paths: Sequence[Path], event: Event) -> int:
    n, i, departs = event
    return (paths[n].departures if departs else paths[n].arrivals)[i]


def passages(paths: Sequence[Path]) -> dict[int, list[Passage]]:
    """By section, in order of entry."""
    found = defaultdict(list)
    for n, path in enumerate(paths):
        steps, arrivals, departures = path.route.steps, path.arrivals, path.departures
        for i, (step, after) in enumerate(zip(steps, (*steps[1:], None), strict=True)):
            found[step >> 1].append(
                Passage(departures[i], arrivals[i + 1], n, i, step, after, departures[i + 1])
            )
    return {section: sorted(over) for section, over in found.items()}


def single_line_hours(plan: Plan) -> defaultdict[int, list[Period]]:
    """By section, when it is worked as a single line."""
    found = defaultdict(list)
    for closure in plan.request.closures:
        for section in plan.network.closed(closure).sections if closure.tracks else ():
            found[section].append((closure.start, closure.end))
    return found


def all_margins(plan: Plan, paths: Sequence[Path]) -> Iterator[Margin]:
    works = single_line_hours(plan)
    for section, over in passages(paths).items():
        yield from on_section(plan, paths, section, over, works[section])
    yield from _arrivals(plan, paths)
    yield from _tracks(plan, paths)
    yield from _links(plan, paths)


def on_section(
    plan: Plan, paths: Sequence[Path], section: int, over: list[Passage], works: list[Period]
) -> Iterator[Margin]:
    """Headway and crossing. Held on each section, they hold over any run of sections."""
    ahead: dict[Hashable, list[Passage]] = {}  # Of trains that are alike, those that no later one follows.
    for second in over:
        is_single = plan.network.single[section] or any(
            second.enters < b and second.leaves > a for a, b in works
        )
        for first in (passage for alike in ahead.values() for passage in alike):
            if first.step == second.step:
                yield from _following(plan, paths[first.train], first, second)
            elif is_single:
                expedition = paths[first.train].kind.expedition
                yield (first.train, first.i + 1, ARRIVAL), (second.train, second.i, DEPARTURE), expedition
        key = (second.step, second.next_step, paths[second.train].kind.expedition)
        kept = (p for p in ahead.get(key, ()) if p.leaves > second.leaves or p.gone > second.gone)
        ahead[key] = [*kept, second]


def _following(plan: Plan, leader: Path, first: Passage, second: Passage) -> Iterator[Margin]:
    network, section = plan.network, first.step >> 1
    a, i, b, j = first.train, first.i, second.train, second.i
    headway, is_station = network.headways[section], network.is_station[network.target(first.step)]
    yield (a, i, DEPARTURE), (b, j, DEPARTURE), headway
    yield (a, i + 1, ARRIVAL), (b, j + 1, ARRIVAL), headway
    if not is_station and first.next_step == second.next_step:
        yield (a, i + 1, DEPARTURE), (b, j + 1, ARRIVAL), plan.rules.clearance
    if network.sections[section].absolute_block:
        yield (a, i + 1, ARRIVAL if is_station else DEPARTURE), (b, j, DEPARTURE), leader.kind.expedition


def _arrivals(plan: Plan, paths: Sequence[Path]) -> Iterator[Margin]:
    """Reception at a station, and the margin at a junction."""
    network = plan.network
    way: tuple[int, ...]  # The section that a train comes by and, at a junction, the one that it goes by.
    by_place: dict[int, list[tuple[int, int, int, int, tuple[int, ...]]]] = defaultdict(list)
    for n, path in enumerate(paths):
        steps = path.route.steps
        for i, place in enumerate(path.route.places[1:], 1):
            if network.is_station[place]:
                by_place[place].append((path.arrivals[i], path.kind.reception, n, i, (steps[i - 1] >> 1,)))
            elif len(network.exits[place]) > 2:
                own = network.locations[place].margin
                way = (steps[i - 1] >> 1, steps[i] >> 1)
                by_place[place].append(
                    (path.arrivals[i], plan.rules.junction if own is None else own, n, i, way)
                )
    for place, arriving in by_place.items():
        last: dict[tuple[tuple[int, ...], int], Event] = {}  # By its sections and the margin after it.
        for _, margin, n, i, way in sorted(arriving):
            for (other, needed), event in last.items():
                on_single = network.single[way[0]] or network.single[other[0]]
                if (
                    (needed or margin)  # One that needs none must still not come just after one that does.
                    and way not in (other, other[::-1])
                    and (on_single or not network.is_station[place])
                ):
                    yield event, (n, i, ARRIVAL), needed
            last[way, margin] = (n, i, ARRIVAL)


def _tracks(plan: Plan, paths: Sequence[Path]) -> Iterator[Margin]:
    for station, held in stays(plan, paths).items():
        holders: dict[int, list[Event]] = defaultdict(list)  # Fixed trains may overlap.
        for start, _, trains in held:
            first, last = paths[trains[0]], paths[trains[-1]]
            if (track := first.tracks.get(station)) is not None:
                comes = (trains[0], first.route.index[station], ARRIVAL)
                yield from ((goes, comes, plan.rules.clearance) for goes in holders[track])
                later = [goes for goes in holders[track] if time_of(paths, goes) > start]
                holders[track] = [*later, (trains[-1], last.route.index[station], DEPARTURE)]


def _links(plan: Plan, paths: Sequence[Path]) -> Iterator[Margin]:
    index = {path.id: n for n, path in enumerate(paths)}
    for link in (link for link in plan.request.links if link.kind != "interval"):
        place = plan.link_place(link)
        for a, b in ((index[a], index[b]) for a, b in plan.joined_ids(link) if a in index and b in index):
            i, j = paths[a].route.index[place], paths[b].route.index[place]
            yield (a, i, ARRIVAL), (b, j, DEPARTURE), link.min
