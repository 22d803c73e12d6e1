"""GTFS has no tracks, so they are inferred from where trains meet. Without evidence there is one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise

from railway.formats.gtfs.runs import Run
from railway.formats.gtfs.stations import Station
from railway.formats.text import listing
from railway.request import Rules
from railway.values import clock

_ROUNDING = 30  # How far a time in whole minutes may be from the real one.
_DRIFT = 0.15  # How far an interpolated time may be off, as a share of the time to a published one.
_MOST_NEAR_MISSES = 3  # More, and all by different amounts, are no longer errors of interpolation.


@dataclass
class Tracks:
    stations: list[int]
    double: list[bool]  # By section.


def infer_tracks(line: list[Station], runs: list[Run], all_double: bool, warnings: list[str]) -> Tracks:
    on_sections, at_stations = _Meetings(runs).find()
    double = [all_double or section in on_sections for section in range(len(line) - 1)]
    if not all_double:
        for section, meeting in sorted(on_sections.items()):
            warnings.append(f"Inferred double track on {_between(line, section, section + 1)}: {meeting}.")
        _fill_gaps(line, double, warnings)
    stations = []
    for position, station in enumerate(line):
        tracks, reason = _station_tracks(position, runs, double, at_stations.get(position))
        stations.append(tracks)
        if reason:
            warnings.append(f"Inferred {tracks} tracks at {station.name}: {reason}.")
    if singles := [_between(line, run[0], run[-1] + 1) for run in _single_runs(double)]:
        warnings.append(f"Assumed single track on {listing(singles, 50)}: no trains meet between stations.")
    if plain := [station.name for station, tracks in zip(line, stations, strict=True) if tracks == 1]:
        warnings.append(f"Assumed no loop at {listing(plain, 50)}: no trains meet there.")
    return Tracks(stations, double)


def _between(line: list[Station], a: int, b: int) -> str:
    return f"{line[a].name} – {line[b].name}"


def _single_runs(double: list[bool]) -> list[list[int]]:
    return [list(run) for is_double, run in groupby(range(len(double)), double.__getitem__) if not is_double]


def _fill_gaps(line: list[Station], double: list[bool], warnings: list[str]) -> None:
    """Where trains meet on most sections, a short gap between them is chance, not single track."""
    if sum(double) < max(4, len(double) / 2):
        return
    for gap in _single_runs(double):
        if len(gap) <= 2 and gap[0] > 0 and gap[-1] < len(double) - 1:
            double[gap[0] : gap[-1] + 1] = [True] * len(gap)
            where = _between(line, gap[0], gap[-1] + 1)
            warnings.append(f"Inferred double track on {where}: most of the line has it, on both sides too.")


def _station_tracks(
    position: int, runs: list[Run], double: list[bool], meeting: str | None
) -> tuple[int, str]:
    """With the reason, unless the number follows from the line around it."""
    present, time = _busiest([run for run in runs if position in run.at], position)
    together = f"{listing([run.id for run in present])} are there at {clock(time)}"
    if len(present) > 2:
        return len(present), together
    if any(double[max(position - 1, 0) : position + 1]):
        return 2, ""
    if len(present) == 2 or meeting:
        return 2, together if len(present) == 2 else str(meeting)
    if position in (0, len(double)):
        return 2, "the corridor ends there"
    if run := next((run for run in runs if position in (run.route[0], run.route[-1])), None):
        return 2, f"{run.id} joins, leaves or turns there"
    return 1, ""


def _busiest(runs: list[Run], position: int) -> tuple[list[Run], int]:
    clearance = Rules().clearance
    present: list[Run] = []
    most, when = present, 0
    for run in sorted(runs, key=lambda run: run.at[position].arrival):
        time = run.at[position].arrival
        present = [*(other for other in present if other.at[position].departure + clearance > time), run]
        if len(present) > len(most):
            most, when = present, time
    return most, when


class _Meetings:
    def __init__(self, runs: Sequence[Run]) -> None:
        self.runs = runs
        self.on_sections: dict[int, str] = {}
        self.at_stations: dict[int, str] = {}
        self.near_misses: dict[int, set[int]] = defaultdict(set)
        times: dict[tuple[str, int], list[int]] = defaultdict(list)
        for run in runs:
            for (p, a), (q, b) in pairwise(run.at.items()):
                if a.published and b.published:
                    times[run.type, min(p, q)].append(b.arrival - a.departure)
        self.fastest = {key: min(seen) for key, seen in times.items()}

    def find(self) -> tuple[dict[int, str], dict[int, str]]:
        """An example of a meeting on each section that has one, and at each station."""
        for a, b in self._concurrent():
            for section in sorted(a.at.keys() & b.at.keys())[:-1]:
                if a.route.step == b.route.step:
                    self._overtaking(a, b, section)
                else:
                    self._crossing(*((a, b) if a.route.step > 0 else (b, a)), section)
        return self.on_sections, self.at_stations

    def _concurrent(self) -> Iterator[tuple[Run, Run]]:
        for index, run in enumerate(self.runs):
            for other in islice(self.runs, index + 1, None):
                if other.start > run.end:
                    break
                yield run, other

    def _crossing(self, down: Run, up: Run, section: int) -> None:
        """Two opposing trains on a section at once cross at one of its ends, if the times allow."""
        low, high = section, section + 1
        early = {
            high: down.at[high].arrival - up.at[high].departure,
            low: up.at[low].arrival - down.at[low].departure,
        }
        if min(early.values()) <= 0:
            return
        for position, arriving in sorted(((high, down), (low, up)), key=lambda end: early[end[0]]):
            doubt = _doubt(down, position) + _doubt(up, position) + self._hidden_wait(arriving, position)
            exact = down.at[position].published and up.at[position].published
            if early[position] <= doubt and (not exact or 5 * early[position] < sum(early.values())):
                if not exact:
                    self.near_misses[section].add(early[position])
                if len(self.near_misses[section]) > _MOST_NEAR_MISSES:
                    break
                time = clock(arriving.at[position].arrival)
                self.at_stations.setdefault(position, f"{down.id} and {up.id} cross at about {time}")
                return
        time = clock(max(down.at[low].departure, up.at[high].departure))
        self.on_sections.setdefault(section, f"{down.id} and {up.id} are both on it at {time}")

    def _hidden_wait(self, run: Run, position: int) -> int:
        """A feed that gives only departures counts a wait for a crossing as running time."""
        call, before = run.at[position], run.at[position - run.route.step]
        if call.arrival < call.departure or not (call.published and before.published):
            return 0
        section = min(position, position - run.route.step)
        return call.arrival - before.departure - self.fastest[run.type, section]

    def _overtaking(self, a: Run, b: Run, section: int) -> None:
        """Trains that change places on a section are taken to do so at the end where they are closer."""
        start, end = (section, section + 1)[:: a.route.step]
        before, after = a.at[start].departure - b.at[start].departure, a.at[end].arrival - b.at[end].arrival
        if before * after < 0:
            position = start if abs(before) < abs(after) else end
            time = clock(a.at[position].arrival)
            self.at_stations.setdefault(position, f"{a.id} and {b.id} change places at about {time}")


def _doubt(run: Run, position: int) -> float:
    call = run.at[position]
    if call.published:
        return 0 if call.arrival % 60 or call.departure % 60 else _ROUNDING
    published = (other for other in run.trip.calls if other.published)
    return _ROUNDING + _DRIFT * min(abs(other.departure + run.shift - call.departure) for other in published)
