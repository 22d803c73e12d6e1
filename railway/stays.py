"""Who holds a station's tracks, and when."""

from collections.abc import Iterator
from operator import itemgetter

from railway.plan import Path, Plan

# One track, held from a start up to, not including, an end: by a train, by the two trains of a
# turnaround, or, with no train, by a closure. Trains are indexes into the paths.
Stay = tuple[int, int, tuple[int, ...]]


def stays(plan: Plan, paths: list[Path]) -> dict[int, list[Stay]]:
    """Each station's stays in order of their start, a closure's first."""
    layout, clearance = plan.layout, plan.rules.clearance
    found = {p: list(_closed(plan, p)) if plan.request.closures else [] for p in layout.stations}
    turning = set()
    for first, second in turnarounds(plan, paths):
        p = paths[first].route[-1]
        found[p].append((paths[first].arrivals[-1], paths[second].departures[0] + clearance, (first, second)))
        turning |= {(first, p), (second, p)}
    for n, path in enumerate(paths):
        train = (n,)
        for p, arrival, departure in zip(path.route, path.arrivals, path.departures, strict=True):
            if p in found and not (turning and (n, p) in turning):
                found[p].append((arrival, departure + clearance, train))
    for held in found.values():
        held.sort(key=itemgetter(0))
    return found


def turnarounds(plan: Plan, paths: list[Path]) -> Iterator[tuple[int, int]]:
    """The arriving and the departing train of each turnaround among the paths."""
    links = [link for link in plan.request.links if link.kind == "turnaround"]
    index = {(path.service.train_set.id, path.number): n for n, path in enumerate(paths) if path.service}
    for link in links if index else ():
        for first, second in plan.joined(link):
            yield index[link.arriving, first], index[link.departing, second]


def _closed(plan: Plan, station: int) -> Iterator[Stay]:
    """A stay for each track while it is shut. Closures that overlap shut the same tracks."""
    place = plan.layout.locations[station]
    closures = sorted((c.start, c.end, c.tracks) for c in plan.request.closures if c.at == place.id)
    for track in range(place.tracks if closures else 0):
        spells: list[list[int]] = []
        for start, end, left_open in closures:
            if track < left_open:
                continue
            if spells and start <= spells[-1][1]:
                spells[-1][1] = max(spells[-1][1], end)
            else:
                spells.append([start, end])
        yield from ((start, end, ()) for start, end in spells)
