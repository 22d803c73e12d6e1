"""Kilometre posts and running times, measured from the trains."""

from collections import defaultdict
from itertools import accumulate, pairwise
from statistics import mean, median, median_low

from railway.formats.gtfs.runs import Run
from railway.formats.gtfs.stations import Station, distance

_KM_IN = {"kilometres": 1.0, "miles": 1.609344, "metres": 0.001, "feet": 0.0003048}
_LEAST_RUNNING_TIME = 20
_LEAST_KM = 0.01

Step = tuple[int, int]  # From one position to its neighbour.


def kilometres(line: list[Station], runs: list[Run], warnings: list[str]) -> list[float | None]:
    """Along the track where the feed gives `shape_dist_traveled`, and else in straight lines."""
    if not all(station.point for station in line):
        warnings.append("Some stops have no coordinates, so the line has no km.")
        return [None] * len(line)
    straight = [max(distance(a, b), _LEAST_KM) for a, b in pairwise(line)]
    travelled = _travelled(runs)
    unit = _unit([straight[section] / length for section, length in travelled.items()])
    lengths = list(straight)
    for section, length in travelled.items() if unit else ():
        if 0.8 < length * _KM_IN[unit] / straight[section] < 4:
            lengths[section] = length * _KM_IN[unit]
    if unit:
        warnings.append(f"km is from shape_dist_traveled, which the stops' coordinates show to be in {unit}.")
    else:
        warnings.append("km is measured in straight lines between stops, so the real line is longer.")
    return [round(km, 3) for km in accumulate(lengths, initial=0.0)]


def _travelled(runs: list[Run]) -> dict[int, float]:
    seen: dict[int, list[float]] = defaultdict(list)
    for run in runs:
        for (p, a), (q, b) in pairwise(run.at.items()):
            if a.travelled is not None and b.travelled is not None and 0 < b.travelled - a.travelled < 1e9:
                seen[min(p, q)].append(b.travelled - a.travelled)
    return {section: median(lengths) for section, lengths in seen.items()}


def _unit(km_per_unit: list[float]) -> str:
    """GTFS leaves the unit open. In the right one, the track is a little longer than the straight line."""
    scale = median(km_per_unit) if km_per_unit else 0
    return next((name for name, km in _KM_IN.items() if 0.95 * scale <= km < 1.5 * scale), "")


def running_times(runs: list[Run], sections: int) -> dict[str, dict[Step, int]]:
    """For every type on every section both ways, so that a new train of any type can run anywhere."""
    by_type: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        by_type[run.type].append(run)
    steps = [step for p in range(sections) for step in ((p, p + 1), (p + 1, p))]
    everyone = _measured(runs)
    both_ways = {step: [everyone[way] for way in (step, step[::-1]) if way in everyone] for step in steps}
    usual = {step: min(seen, default=_LEAST_RUNNING_TIME) for step, seen in both_ways.items()}
    times = {}
    for kind, own_runs in by_type.items():
        own = _measured(own_runs)
        pace = sum(own.values()) / sum(usual[step] for step in own)
        scaled = {step: max(round(pace * usual[step]), _LEAST_RUNNING_TIME) for step in steps}
        times[kind] = {step: own.get(step) or own.get(step[::-1], scaled[step]) for step in steps}
    return times


def _measured(runs: list[Run]) -> dict[Step, int]:
    """The median, of published times where there are any. In whole minutes a short one may be 0."""
    published: dict[Step, list[int]] = defaultdict(list)
    interpolated: dict[Step, list[int]] = defaultdict(list)
    for run in runs:
        for (p, a), (q, b) in pairwise(run.at.items()):
            (published if a.published and b.published else interpolated)[p, q].append(b.arrival - a.departure)
    return {
        step: median_low(seen) or max(round(mean(seen)), _LEAST_RUNNING_TIME)
        for step, seen in (interpolated | published).items()
    }
