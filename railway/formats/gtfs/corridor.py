"""The stations between two stops, in line order."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from railway.formats.gtfs.network import DETOUR, Network
from railway.formats.gtfs.stations import Station, distance, length
from railway.formats.gtfs.trips import Call, Trip

_LONG_WAY_ROUND = 1.6


def journeys(trips: Sequence[Trip], start: Station, end: Station) -> Iterator[list[Call]]:
    """Each part of a trip that goes from one stop to the other, either way."""
    for trip in trips:
        ends = [index for index, call in enumerate(trip.calls) if call.station in (start, end)]
        for a, b in pairwise(ends):
            if trip.calls[a].station is not trip.calls[b].station:
                yield trip.calls[a : b + 1]


def find_corridor(trips: Sequence[Trip], network: Network, waypoints: list[Station]) -> list[Station] | None:
    """The way of the train that stops most, with the stations that only other trains serve added."""
    line = waypoints[:1]
    for start, end in pairwise(waypoints):
        path = _most_stops(trips, start, end) or network.shortest(start, end)
        if not path:
            return None
        line += path[1:]
    backbone = _without_loops(line)
    line = list(backbone)
    patterns = list({tuple(call.station for call in trip.calls): trip.calls for trip in trips}.values())
    _add_called(line, patterns, network)
    _add_passed(line, network)
    _add_called(line, patterns, network)
    # Stops that each looked plausible may add up to a slower line beside the backbone's own.
    for a, b in pairwise(backbone):
        first, last = line.index(a), line.index(b)
        if network.too_fast(network.seconds(a, b), line[first : last + 1]):
            del line[first + 1 : last]
    return line


def _most_stops(trips: Sequence[Trip], start: Station, end: Station) -> list[Station] | None:
    ways = dict.fromkeys(tuple(call.station for call in calls) for calls in journeys(trips, start, end))
    paths = [_without_loops(way if way[0] is start else way[::-1]) for way in ways]
    if not paths:
        return None
    longest = _LONG_WAY_ROUND * min(map(length, paths))
    return max((path for path in paths if length(path) <= longest), key=len)


def _without_loops(path: Sequence[Station]) -> list[Station]:
    """Drops a trip up a branch and back."""
    line: list[Station] = []
    for station in path:
        if station in line:
            del line[line.index(station) :]
        line.append(station)
    return line


def _add_passed(line: list[Station], network: Network) -> None:
    """Stations on the way that are served only by trains which turn short."""
    for a, b in list(pairwise(line)):
        seconds = round(network.seconds(a, b))
        passed = [call.station for call in network.passed(Call(a, 0, 0), Call(b, seconds, seconds))]
        if len({*passed, *line}) == len(passed) + len(line):
            line[line.index(b) : line.index(b)] = passed


def _add_called(line: list[Station], patterns: list[list[Call]], network: Network) -> None:
    """Stops that a train makes between two stations of the line. The least ambiguous go in first."""
    patterns = [calls for calls in patterns if len({call.station for call in calls}.intersection(line)) > 1]
    while True:
        position = {station: index for index, station in enumerate(line)}
        spans = [
            (position[calls[0].station], position[calls[-1].station], calls)
            for pattern in patterns
            for calls in _excursions(pattern, position)
        ]
        for first, last, calls in sorted(spans, key=lambda span: (abs(span[0] - span[1]), -len(span[2]))):
            step = 1 if first < last else -1
            known = slice(min(first, last), max(first, last) + 1)
            if merged := _merge(line[known][::step], calls, network):
                line[known] = merged[::step]
                break
        else:
            return


def _excursions(calls: list[Call], position: dict[Station, int]) -> Iterator[list[Call]]:
    on_line = [index for index, call in enumerate(calls) if call.station in position]
    for a, b in pairwise(on_line):
        if b > a + 1 and len({call.station for call in calls[a : b + 1]}) == b + 1 - a:
            yield calls[a : b + 1]


def _merge(known: list[Station], calls: list[Call], network: Network) -> list[Station] | None:
    """Both lists of stations as one, or None if the train takes another way between their ends."""
    way = [call.station for call in calls]
    usual = sum(network.seconds(a, b) for a, b in pairwise(known))
    running = sum(b.arrival - a.departure for a, b in pairwise(calls))
    if network.too_fast(usual, way) or network.too_fast(running, known):
        return None
    as_quick = running <= 1.2 * usual + 90 * (len(way) - 2)
    if len(known) == 2:
        return way if as_quick or 0 < length(way) <= DETOUR * length(known) else None
    if all(station.point for station in known + way):
        return _merge_by_place(known, way)
    return _merge_by_time(known, calls, network) if as_quick else None


def _merge_by_place(known: list[Station], way: list[Station]) -> list[Station] | None:
    merged, done = list(known), 0
    for station in way[1:-1]:
        gaps = list(pairwise(merged))[done:]
        a, b = min(gaps, key=lambda gap: length((gap[0], station, gap[1])) - distance(*gap))
        if length((a, station, b)) > 1.15 * distance(a, b) + 0.2:
            return None
        done = merged.index(b)
        merged.insert(done, station)
    return merged


def _merge_by_time(known: list[Station], calls: list[Call], network: Network) -> list[Station]:
    sums = list(accumulate(network.seconds(a, b) for a, b in pairwise(known)))
    start, end = calls[0].departure, calls[-1].arrival
    share = {station: done / sums[-1] for station, done in zip(known[1:-1], sums, strict=False)}
    share |= {call.station: (call.arrival - start) / max(end - start, 1) for call in calls[1:-1]}
    return [known[0], *sorted(share, key=share.__getitem__), known[-1]]
