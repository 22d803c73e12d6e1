"""Where a time and a location fall on the plot."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from railway.diagram.traces import Trace
from railway.layout import Layout

PAD_X, _PAD_Y = 22, 18  # Room inside the plot for the first and last labels.
_ROW = 14  # The least height of a location's name.
_DRIFT = 8  # How far a name may stand from its location.


@dataclass(frozen=True)
class Frame:
    start: int
    end: int
    width: int
    height: int
    ys: list[float]  # By position.
    rows: list[float]  # The y of each location's name, which may have to make room for another.

    @property
    def scale(self) -> float:
        """Pixels a second."""
        return (self.width - 2 * PAD_X) / (self.end - self.start)

    def x(self, time: float) -> float:
        return PAD_X + (time - self.start) * self.scale

    def points(self, trace: Trace) -> NDArray[np.float64]:
        """The x and y of each arrival and departure."""
        times = np.column_stack((trace.arrivals, trace.departures)).ravel()
        ys = np.repeat([self.ys[position] for position in trace.route], 2)
        return np.column_stack((PAD_X + (times - self.start) * self.scale, ys))


def frame_for(
    layout: Layout, traces: list[Trace], moments: list[int], width: int | None, height: int | None
) -> Frame:
    """A frame round the trains and `moments`. By default it grows with the trains and the locations."""
    times = moments + [time for trace in traces for time in (trace.arrivals[0], trace.departures[-1])]
    start, end = _span(times or [6 * 3600, 22 * 3600])
    width = width or max(1100, 24 * len(traces))
    height = height or max(540, 22 * len(layout.locations))
    return Frame(start, end, width, *_fit_line([0, *accumulate(_lengths(layout, traces))], height))


def spread(wanted: list[float], gap: float, low: float, high: float) -> list[float]:
    """Ascending places as near as can be to those wanted, `gap` apart and from `low` to `high`."""
    # Less the gaps before it, each place need only not fall: pool the neighbours that do.
    pools: list[tuple[float, int]] = []
    for index, place in enumerate(wanted):
        total, count = place - index * gap, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            more, others = pools.pop()
            total, count = total + more, count + others
        pools.append((total, count))
    highest = high - (len(wanted) - 1) * gap
    levels = (min(max(total / count, low), highest) for total, count in pools for _ in range(count))
    return [level + index * gap for index, level in enumerate(levels)]


def _fit_line(distances: list[float], height: int) -> tuple[int, list[float], list[float]]:
    """The height, grown within reason until each name stands near its location, and the y of both."""
    least = _ROW * len(distances) + 2 * _PAD_Y
    height = max(height, least)
    while True:
        ys = [_PAD_Y + (height - 2 * _PAD_Y) * distance / distances[-1] for distance in distances]
        rows = spread(ys, _ROW, _ROW / 2, height - _ROW / 2)
        if height > 2 * least or all(abs(row - y) <= _DRIFT for row, y in zip(rows, ys, strict=True)):
            return height, ys, rows
        height += height // 20


def _span(times: list[int]) -> tuple[int, int]:
    first, last = min(times), max(times)
    step = 1800 if last - first > 3 * 3600 else 600
    return first // step * step, (last // step + 1) * step


def _lengths(layout: Layout, traces: list[Trace]) -> list[float]:
    """Of each section: in km where every location has one, or else its mean running time."""
    kms = [place.km for place in layout.locations if place.km is not None]
    if len(kms) == len(layout.locations) and len(set(kms)) > 1:
        return [abs(b - a) for a, b in pairwise(kms)]
    samples: list[list[int]] = [[] for _ in layout.sections]
    for trace in traces:
        for step, (a, b) in enumerate(pairwise(trace.route)):
            samples[min(a, b)].append(trace.arrivals[step + 1] - trace.departures[step])
    means = [max(fmean(times), 1) if times else None for times in samples]
    usual = fmean([mean for mean in means if mean] or [1])
    return [mean or usual for mean in means]
