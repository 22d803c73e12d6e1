"""The trips of a feed that run on rails, with a time at every stop."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from railway.errors import InvalidInput
from railway.formats.gtfs.feed import Feed, parsed
from railway.formats.gtfs.stations import Station, distance, join_platforms
from railway.formats.text import fold, quoted, tidy

_DAY = 86_400
_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d))?")
# Some operators publish their replacement buses as rail routes.
_BUS = re.compile(r"^(bus|autobus|autocar|coach|sev)( ?\d+)?$|replacement bus|bus replacement|ersatzverkehr")


class Mode(IntEnum):
    """Modes may share stations, but not tracks. Where several join two stops, the first is taken."""

    RAIL = 0
    METRO = 1
    TRAM = 2
    FUNICULAR = 3


_ROUTE_TYPES = {  # The basic route types, and the extended ones in the hundreds.
    **dict.fromkeys((2, *range(100, 200), 300), Mode.RAIL),
    **dict.fromkeys((1, 12, *range(400, 700)), Mode.METRO),
    **dict.fromkeys((0, 5, *range(900, 1000)), Mode.TRAM),
    **dict.fromkeys((7, 1400), Mode.FUNICULAR),
}


class Call(NamedTuple):
    station: Station
    arrival: int
    departure: int
    public: bool = False  # Passengers may board or alight.
    published: bool = False  # Otherwise the times are interpolated.
    travelled: float | None = None  # `shape_dist_traveled`, in the feed's own unit.


@dataclass(eq=False)
class Trip:
    name: str  # Its train number, or else its id.
    type: str
    mode: Mode
    service: str
    calls: list[Call] = field(default_factory=list)
    starts: list[range] = field(default_factory=list)  # From `frequencies.txt`.
    flaw: str = ""  # Why its times cannot be used.


def rail_routes(feed: Feed) -> dict[str, tuple[str, Mode]]:
    """The train type and the mode of each route."""
    routes = {}
    rows = feed.rows("routes.txt", "route_id route_type", "route_short_name route_long_name")
    for row, (route, kind, short_name, long_name) in rows:
        mode = _ROUTE_TYPES.get(parsed(int, kind, "routes.txt", row, "route_type"))
        if mode is not None and not _BUS.search(fold(short_name)) and not _BUS.search(fold(long_name)):
            routes[route] = tidy(short_name or long_name or route) or "train", mode
    return routes


def rail_trips(feed: Feed, services: Container[str] | None) -> dict[str, Trip]:
    """Of the given services, or of all; without their calls."""
    routes = rail_routes(feed)
    rows = feed.rows("trips.txt", "service_id route_id trip_id", "trip_short_name", only=services)
    return {
        trip: Trip(tidy(number or trip), *routes[route], service)
        for _, (service, route, trip, number) in rows
        if route in routes
    }


def read_trips(feed: Feed, services: Container[str], stations: dict[str, Station]) -> list[Trip]:
    trips = rail_trips(feed, services)
    listed: dict[str, list[tuple[float, Call]]] = defaultdict(list)
    for name, sequence, call in _stop_times(feed, trips, stations):
        listed[name].append((sequence, call))
    joined = join_platforms(stations, Counter(call.station for calls in listed.values() for _, call in calls))
    for name, calls in listed.items():
        calls.sort(key=lambda pair: pair[0])
        in_order = [Call(joined[call.station], *call[1:]) for _, call in dict.fromkeys(calls)]
        trip = trips[name]
        trip.calls, trip.flaw = (in_order, trip.flaw) if trip.flaw else _repaired(in_order)
    _read_frequencies(feed, trips)
    return [trip for trip in trips.values() if len(trip.calls) > 1]


def _read_frequencies(feed: Feed, trips: dict[str, Trip]) -> None:
    file, columns = "frequencies.txt", "trip_id start_time end_time headway_secs"
    for row, (trip, start, end, headway) in feed.rows(file, columns, only=trips):
        first = parsed(_time, start, file, row, "start_time")
        last = parsed(_time, end, file, row, "end_time")
        trips[trip].starts.append(range(first, last, parsed(_positive, headway, file, row, "headway_secs")))


def _stop_times(
    feed: Feed, trips: dict[str, Trip], stations: dict[str, Station]
) -> Iterator[tuple[str, float, Call]]:
    """A bad row spoils its own trip only, which may be nowhere near the corridor."""
    file, required = "stop_times.txt", "trip_id stop_sequence stop_id arrival_time departure_time"
    rows = feed.rows(file, required, "pickup_type drop_off_type shape_dist_traveled", only=trips)
    for row, (trip, sequence, stop, arrives, departs, pickup, drop_off, travelled) in rows:
        if stop not in stations:
            trips[trip].flaw = f"{file}, row {row}, column stop_id: {quoted(stop)} is not in stops.txt"
            continue
        timed = bool(arrives or departs)
        try:
            arrival = parsed(_time, arrives or departs, file, row, "arrival_time") if timed else 0
            departure = parsed(_time, departs or arrives, file, row, "departure_time") if timed else 0
            order = parsed(float, sequence, file, row, "stop_sequence")
        except InvalidInput as error:
            trips[trip].flaw, arrival, departure, order = str(error), 0, 0, row
        public = pickup != "1" or drop_off != "1"
        yield trip, order, Call(stations[stop], arrival, departure, public, timed, _distance(travelled))


def _distance(text: str) -> float | None:
    try:
        return float(text) if text else None
    except ValueError:
        return None


@lru_cache(maxsize=2**16)
def _time(text: str) -> int:
    if not (match := _TIME.fullmatch(text)):
        raise ValueError(text)
    return 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)


def _positive(text: str) -> int:
    if (number := int(text)) < 1:
        raise ValueError(text)
    return number


def _repaired(calls: list[Call]) -> tuple[list[Call], str]:
    """One call a station visit, times that run on past midnight, and blank times filled in."""
    timed = [index for index, call in enumerate(calls) if call.published]
    if not timed:
        return calls, "it has no times"
    first, last = calls[0], calls[-1]  # The time that a trip's end does not need may be a filler.
    if not 0 < first.arrival <= first.departure:
        calls[0] = first._replace(arrival=first.departure)
    if last.departure < last.arrival:
        calls[-1] = last._replace(departure=last.arrival)
    latest = 0
    for index in timed:
        call = calls[index]
        arrival = _on_or_after(call.arrival, latest)
        departure = _on_or_after(call.departure, arrival)
        if not latest <= arrival <= departure:
            return calls, f"its times go backwards at {call.station.name}"
        if (arrival, departure) != (call.arrival, call.departure):
            calls[index] = call._replace(arrival=arrival, departure=departure)
        latest = departure
    for start, end in pairwise(timed):
        if end > start + 1:
            calls[start + 1 : end] = _filled(calls[start : end + 1])
    return _merged(calls[timed[0] : timed[-1] + 1]), ""


def _on_or_after(time: int, earlier: int) -> int:
    """Some feeds write 00:10 after 23:50."""
    return time + _DAY * max(0, round((earlier - time) / _DAY))


def _filled(calls: list[Call]) -> list[Call]:
    steps = [
        b.travelled - a.travelled
        for a, b in pairwise(calls)
        if a.travelled is not None and b.travelled is not None
    ]
    if len(steps) < len(calls) - 1 or not all(0 < step < 1e9 for step in steps):
        steps = [distance(a.station, b.station) for a, b in pairwise(calls)]
    times = interpolate(calls[0].departure, calls[-1].arrival, steps)
    return [
        call._replace(arrival=time, departure=time) for call, time in zip(calls[1:-1], times, strict=True)
    ]


def _merged(calls: list[Call]) -> list[Call]:
    """A train that changes platform, or is listed twice, still calls once."""
    merged = calls[:1]
    for call in calls[1:]:
        if call.station is merged[-1].station:
            merged[-1] = merged[-1]._replace(
                departure=call.departure, public=call.public or merged[-1].public
            )
        else:
            merged.append(call)
    return merged


def interpolate(start: int, end: int, steps: Sequence[float]) -> list[int]:
    """The times between steps that share a journey in proportion, or equally if one is unknown."""
    sums = list(accumulate(steps if all(steps) else [1.0] * len(steps)))
    return [start + round((end - start) * done / sums[-1]) for done in sums[:-1]]
