"""The key and the notes under the plot."""

from collections.abc import Callable, Iterator
from functools import partial
from xml.etree.ElementTree import Element

from railway.diagram.axes import DOUBLE_TRACK
from railway.diagram.closures import draw_hatched
from railway.diagram.marks import Mark, draw_number
from railway.diagram.svg import INK, MUTED, add, panel, shortened, text_width, wrapped
from railway.diagram.traces import Trace
from railway.diagram.trains import FIXED_OPACITY, Pen, draw_wait
from railway.plan import Plan

Key = tuple[str, Callable[[Element], object]]

_SIZE, _LINE, _SWATCH = 11, 20, 26
_MOST_NOTES = 30


def keys_for(plan: Plan, traces: list[Trace], pens: dict[str | None, Pen]) -> Iterator[Key]:
    """What the plot shows, each with a function that draws a sample of it."""
    for kind, pen in pens.items():
        yield kind or "no type", partial(_draw_line, pen=pen)
    if plan.fixed and plan.services:
        yield "fixed train (pale)", partial(_draw_line, pen=Pen(MUTED), opacity=FIXED_OPACITY)
    if any(any(trace.waits) for trace in traces):
        yield "technical wait", lambda swatch: draw_wait(swatch, "M6 7H20")
    if any(link.kind == "turnaround" for link in plan.request.links):
        yield "turnaround", lambda swatch: add(swatch, "path", d="M5 4v6H21V4", fill="none", stroke=MUTED)
    if plan.request.closures:
        yield "closure", lambda swatch: draw_hatched(swatch, 2, 2, 22, 10)
    if not all(plan.layout.single):
        yield "double track", _draw_double_track


def draw_keys(sheet: Element, keys: Iterator[Key], left: float, top: float, room: float) -> float:
    """Returns the y below them."""
    x, y = left, top
    for text, draw_sample in keys:
        words = shortened(text, _SIZE, 240)
        width = _SWATCH + 6 + text_width(words, _SIZE)
        if x > left and x + width > left + room:
            x, y = left, y + _LINE
        group = add(sheet, "g", class_="key")
        draw_sample(panel(group, "swatch", x, y, _SWATCH, 14))
        add(group, "text", words, x=x + _SWATCH + 6, y=y + 11, font_size=_SIZE, fill=INK)
        x += width + 18
    return y + _LINE


def draw_notes(sheet: Element, marks: list[Mark], left: float, top: float, room: float) -> float:
    """What each number means. Returns the y below them."""
    group = add(sheet, "g", class_="notes", font_size=12, fill=INK)
    y = top
    for mark in marks[:_MOST_NOTES]:
        draw_number(group, mark.number, left + 10, y + 12)
        for line in wrapped(mark.cause.message, 12, room - 28):
            y += 16
            add(group, "text", line, x=left + 28, y=y)
        y += 7
    if len(marks) > _MOST_NOTES:
        y += 16
        add(group, "text", f"… and {len(marks) - _MOST_NOTES} more", x=left + 28, y=y)
    return y


def _draw_line(swatch: Element, pen: Pen, opacity: float = 1) -> None:
    line = add(swatch, "path", d="M1 7H25", stroke=pen.colour, stroke_width=2, stroke_opacity=opacity)
    line.set("stroke-dasharray", pen.dashes)


def _draw_double_track(swatch: Element) -> None:
    add(swatch, "rect", x=1, y=0, width=24, height=14, fill=DOUBLE_TRACK)
    add(swatch, "path", d="M11 0v14M15 0v14", stroke=INK, stroke_width=1.6)
