"""Train paths with their waits and names, and the turnarounds that join them."""

from itertools import cycle, product
from typing import NamedTuple
from xml.etree.ElementTree import Element

from railway.diagram.frame import Frame
from railway.diagram.labels import SIZE, Box, Label, Room, place_labels
from railway.diagram.svg import INK, MUTED, PAPER, add, shortened, text_width
from railway.diagram.traces import Trace
from railway.plan import Plan

WAIT = "#ffc20a"
FIXED_OPACITY = 0.5

# Okabe and Ito's hues, darkened until each reads as text on white. Further types repeat them dashed.
_COLOURS = ("#0b63a8", "#c24e00", "#00795a", "#a3467f", "#8a6a00", "#22303c")
_DASHES = ("none", "7 3", "2 3", "9 3 2 3")
_NAME_ROOM = 130


class Pen(NamedTuple):
    colour: str
    dashes: str = "none"


def pens_for(plan: Plan) -> dict[str | None, Pen]:
    """By type, in the request's order, so that a type keeps its colour from run to run."""
    request = plan.request
    used = [item.type for item in request.train_sets] + [train.type for train in request.fixed_trains]
    listed = [kind.id for kind in request.train_types if kind.id in used]
    kinds = [kind for kind in dict.fromkeys(listed + used) if kind is not None]
    pens = cycle(Pen(colour, dashes) for dashes, colour in product(_DASHES, _COLOURS))
    return {**dict(zip(kinds, pens, strict=False)), **({None: Pen(MUTED)} if None in used else {})}


def draw_trains(
    plot: Element,
    frame: Frame,
    traces: list[Trace],
    pens: dict[str | None, Pen],
    blamed: set[str],
    room: Room,
) -> None:
    """Where some trains are `blamed`, the others fade. Otherwise fixed trains give way to planned ones."""
    lines = add(plot, "g", class_="trains", fill="none", stroke_linejoin="round")
    _draw_waits(plot, frame, traces, room)
    paths = [frame.points(trace) for trace in traces]
    names = [shortened(trace.id, SIZE, _NAME_ROOM) for trace in traces]
    widths = [text_width(name, SIZE) for name in names]
    labels = place_labels(paths, widths, [trace.id in blamed for trace in traces], room)
    words = add(plot, "g", class_="labels", font_size=SIZE, text_anchor="middle", paint_order="stroke")
    words.attrib |= {"stroke": PAPER, "stroke-width": "3", "stroke-linejoin": "round"}
    planned = not all(trace.fixed for trace in traces)
    for trace, points, name, places in zip(traces, paths, names, labels, strict=True):
        pen, faded = pens[trace.type], bool(blamed) and trace.id not in blamed
        muted = faded if blamed else trace.fixed and planned
        line = add(
            lines,
            "polyline",
            class_="train",
            data_train=trace.id,
            data_calls=_calls(trace),
            points="%.1f,%.1f " * len(points) % tuple(points.ravel().tolist()),
            stroke=pen.colour,
            stroke_dasharray=pen.dashes,
            stroke_width=1.1 if muted else 2.2 if blamed else 1.4,
            stroke_opacity=0.3 if faded else FIXED_OPACITY if muted else 1,
        )
        add(line, "title", " · ".join(filter(None, (trace.id, trace.type, "fixed" * trace.fixed))))
        for place in places:
            _draw_name(words, trace, name, place, MUTED if muted else pen.colour)


def draw_wait(parent: Element, shape: str) -> None:
    add(parent, "path", d=shape, stroke=INK, stroke_width=5.4, stroke_linecap="round")
    add(parent, "path", d=shape, stroke=WAIT, stroke_width=3.6, stroke_linecap="round")


def draw_turnarounds(plot: Element, frame: Frame, plan: Plan, traces: list[Trace]) -> None:
    by_id = {trace.id: trace for trace in traces}
    shape = ""
    for link in plan.request.links:
        for a, b in plan.joined(link) if link.kind == "turnaround" else ():
            arriving, departing = by_id[f"{link.arriving}.{a + 1}"], by_id[f"{link.departing}.{b + 1}"]
            start, end = frame.x(arriving.arrivals[-1]), frame.x(departing.departures[0])
            y, beyond = frame.ys[arriving.route[-1]], 6 * arriving.route.step
            shape += f"M{start:.1f} {y:.1f}v{beyond}H{end:.1f}v{-beyond}"
    add(plot, "path", class_="turnarounds", d=shape, fill="none", stroke=MUTED, stroke_linejoin="round")


def _draw_waits(plot: Element, frame: Frame, traces: list[Trace], room: Room) -> None:
    """A wait is the last part of a dwell. It takes its room, so that no name hides it."""
    layer = add(plot, "g", class_="waits")
    for trace in traces:
        shape = ""
        for position, departure, wait in zip(trace.route, trace.departures, trace.waits, strict=True):
            if wait:
                start, end, y = frame.x(departure - wait), frame.x(departure), frame.ys[position]
                shape += f"M{start:.1f} {y:.1f}H{end:.1f}"
                room.take(Box(start, y - 1, end, y + 1))
        if shape:
            draw_wait(add(layer, "g", data_train=trace.id), shape)


def _draw_name(parent: Element, trace: Trace, name: str, label: Label, colour: str) -> None:
    turn = f"translate({label.x:.1f} {label.y:.1f}) rotate({label.angle:.1f})"
    add(parent, "text", name, data_train=trace.id, y=3.5, transform=turn, fill=colour)


def _calls(trace: Trace) -> str:
    """`position,arrival,departure,wait` for each location, exact to the second."""
    calls = zip(trace.route, trace.arrivals, trace.departures, trace.waits, strict=True)
    return " ".join(
        f"{position},{arrival},{departure},{wait}" for position, arrival, departure, wait in calls
    )
