"""A line by position: location `p` is followed, going down, by section `p`."""

import math
from itertools import groupby, pairwise

from railway.request import ByDirection, Line, Rules, Section


class Layout:
    """Stations, legs and stretches. A leg or a stretch is a range of sections."""

    def __init__(self, line: Line, rules: Rules) -> None:
        self.locations = line.locations
        self.ids = [place.id for place in line.locations]
        self.position = {name: p for p, name in enumerate(self.ids)}
        # By position, the index of each section that the line lists.
        self.listed = {
            min(self.position[s.from_], self.position[s.to]): i for i, s in enumerate(line.sections)
        }
        self.sections = [
            line.sections[self.listed[p]]
            if p in self.listed
            else Section.model_validate({"from": a.id, "to": b.id})
            for p, (a, b) in enumerate(pairwise(line.locations))
        ]
        self.headways = [rules.headway if s.headway is None else s.headway for s in self.sections]
        self.single = [section.tracks == 1 for section in self.sections]
        self.is_station = [place.kind == "station" for place in line.locations]
        self.stations = [p for p, station in enumerate(self.is_station) if station]
        self.legs = [range(a, b) for a, b in pairwise(self.stations)]
        self.stretches_in = {leg.start: self._stretches(leg) for leg in self.legs}
        self._running_times: dict[tuple[str, float | None, int], list[int | None]] = {}
        self.stretches = [stretch for stretches in self.stretches_in.values() for stretch in stretches]

    def _stretches(self, leg: range) -> list[range]:
        runs = (list(run) for single, run in groupby(leg, self.single.__getitem__) if single)
        return [range(run[0], run[-1] + 1) for run in runs]

    def name(self, position: int) -> str:
        return self.locations[position].name or self.locations[position].id

    def between(self, sections: range) -> str:
        return f"between {self.name(sections.start)} and {self.name(sections.stop)}"

    def sections_between(self, one: str, other: str) -> range:
        return range(*sorted((self.position[one], self.position[other])))

    def route(self, origin: str, destination: str) -> range:
        """Positions in running order."""
        a, b = self.position[origin], self.position[destination]
        step = 1 if a < b else -1
        return range(a, b + step, step)

    def running_times(self, kind: str, speed_kmh: float | None, route: range) -> list[int | None]:
        """Over each section of a route. Many sets share a type, so a type's are worked out once each way."""
        key = (kind, speed_kmh, route.step)
        if key not in self._running_times:
            steps = ((p, p + 1)[:: route.step] for p in range(len(self.sections)))
            self._running_times[key] = [self.running_time(kind, speed_kmh, a, b) for a, b in steps]
        return self._running_times[key][min(route[0], route[-1]) : max(route[0], route[-1])][:: route.step]

    def running_time(self, kind: str, speed_kmh: float | None, a: int, b: int) -> int | None:
        """Between neighbours, or None where there is neither a given time nor a distance and speed."""
        given = self.sections[min(a, b)].running_times.get(kind)
        if isinstance(given, ByDirection):
            return given.down if a < b else given.up
        start, end = self.locations[a].km, self.locations[b].km
        if given is not None or speed_kmh is None or start is None or end is None:
            return given
        return math.ceil(round(1000 * abs(start - end)) * 36 / (10 * speed_kmh))
