"""Numbered marks for a report's causes and for conflicts among fixed trains."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from statistics import median_low
from xml.etree.ElementTree import Element

from railway.diagram.closures import closed_positions
from railway.diagram.frame import PAD_X, Frame
from railway.diagram.labels import Box, Room
from railway.diagram.svg import ALERT, PAPER, add
from railway.diagram.traces import Trace
from railway.plan import Plan
from railway.result import Cause
from railway.values import parse_time

_RADIUS = 9
_MOST_NUMBERED = 200  # Further marks are rings alone.
# Where a number may stand, seen from what it marks: the nearest first, and above rather than below.
_OFFSETS = sorted(
    ((20 * across, 20 * down) for across, down in product(range(-4, 5), repeat=2) if across and down),
    key=lambda offset: (offset[0] ** 2 + offset[1] ** 2, offset[1], offset[0]),
)


@dataclass(frozen=True)
class Mark:
    """A cause between the positions `top` and `bottom`. With no `time`, it is about the whole day."""

    number: int
    cause: Cause
    top: int
    bottom: int
    time: int | None

    def spot(self, frame: Frame) -> tuple[float, float]:
        time = frame.start if self.time is None else self.time
        return frame.x(time), (frame.ys[self.top] + frame.ys[self.bottom]) / 2


def locate(plan: Plan, traces: list[Trace], causes: Sequence[Cause]) -> list[Mark]:
    by_id = {trace.id: trace for trace in traces}
    marks = []
    for number, cause in enumerate(causes, 1):
        trains = [by_id[name] for name in cause.trains if name in by_id]
        positions = [plan.layout.position[name] for name in (cause.location, cause.to) if name]
        time = parse_time(cause.time) if cause.time else None
        if cause.rule == "closure" and cause.path.startswith("/closures/"):
            closure = plan.request.closures[int(cause.path.split("/")[2])]
            positions = closed_positions(plan.layout, closure)
            time = closure.start if time is None else time
        positions = positions or [trains[0].route[-1 if cause.rule == "arrive_by" else 0] if trains else 0]
        time = _passing(trains, positions) if time is None else time
        marks.append(Mark(number, cause, min(positions), max(positions), time))
    return marks


def draw_places(plot: Element, frame: Frame, marks: list[Mark], room: Room) -> None:
    """Before the trains: keeps names off each spot, and tints where a rule of the line is a cause."""
    for x, y in (mark.spot(frame) for mark in marks):
        room.take(Box(x - 5, y - 5, x + 5, y + 5))
    group = add(plot, "g", class_="blamed", fill=ALERT, fill_opacity=0.1)
    ruled = (mark for mark in marks if mark.cause.rule in ("crossing", "reception", "headway", "capacity"))
    for top, bottom in sorted({(mark.top, mark.bottom) for mark in ruled if not mark.cause.time}):
        y, height = frame.ys[top], frame.ys[bottom] - frame.ys[top]
        beyond = 3 if top == bottom else 0
        add(group, "rect", x=PAD_X, y=y - beyond, width=frame.width - 2 * PAD_X, height=height + 2 * beyond)


def draw_marks(plot: Element, frame: Frame, marks: list[Mark], room: Room) -> None:
    """A ring on each spot, and beside it the number, where there is room for one."""
    for mark in marks:
        x, y = mark.spot(frame)
        group = add(plot, "g", class_="mark", data_number=mark.number, data_rule=mark.cause.rule)
        add(group, "title", mark.cause.message)
        add(group, "circle", cx=x, cy=y, r=5, fill="none", stroke=ALERT, stroke_width=2)
        for dx, dy in _OFFSETS if mark.number <= _MOST_NUMBERED else ():
            if room.take(Box(x + dx - 10, y + dy - 10, x + dx + 10, y + dy + 10)):
                add(group, "line", x1=x, y1=y, x2=x + dx, y2=y + dy, stroke=ALERT)
                draw_number(group, mark.number, x + dx, y + dy)
                break


def draw_number(parent: Element, number: int, x: float, y: float) -> None:
    size = 11 if number < 100 else 8
    add(parent, "circle", cx=x, cy=y, r=_RADIUS, fill=ALERT, stroke=PAPER)
    digits = add(parent, "text", str(number), x=x, y=y + size * 0.36, font_size=size, fill=PAPER)
    digits.attrib |= {"text-anchor": "middle", "font-weight": "bold"}


def _passing(trains: list[Trace], positions: list[int]) -> int | None:
    """When the trains, or the middle one of them, are at a place."""
    times = [
        sum(trace.departures[trace.route.index(p)] for p in positions) // len(positions)
        for trace in trains
        if all(p in trace.route for p in positions)
    ]
    return median_low(times) if times else None
