"""Where a time and a location fall on the plot."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from railway.diagram.traces import Trace
from railway.layout import Layout

PAD_X, PAD_Y = 22, 18  # Room inside the plot for the first and last labels.
ROW = 14  # The least height of a location's name.


@dataclass(frozen=True)
class Frame:
    start: int
    end: int
    width: int
    height: int
    ys: list[float]  # By position.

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
    places = len(layout.locations)
    width = width or max(1100, 20 * len(traces))
    height = max(height or max(480, 22 * places), ROW * places + 2 * PAD_Y)
    distances = [0, *accumulate(_lengths(layout, traces))]
    ys = [PAD_Y + (height - 2 * PAD_Y) * distance / distances[-1] for distance in distances]
    times = moments + [time for trace in traces for time in (trace.arrivals[0], trace.departures[-1])]
    return Frame(*_span(times or [6 * 3600, 22 * 3600]), width, height, ys)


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
