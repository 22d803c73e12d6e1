"""The working timetable as text: locations down, trains across, a table a direction."""

from collections.abc import Iterator
from typing import NamedTuple

import typer
from rich.cells import cell_len, set_cell_size

from app.cli.terminal import printable
from railway import Request
from railway.formats.journeys import Journey, cross, journeys, together
from railway.layout import Layout
from railway.result import Call, Train

LEGEND = "Departure times, and the arrival at the last stop. +m:ss is a wait; x crosses a train; * is fixed."
LONGEST_NAME = 28

Crossings = set[tuple[str, str]]  # Trains' ids, each with a station where it meets an opposing train.


class Column(NamedTuple):
    heading: str
    cells: dict[str, str]  # By location.
    width: int


def tables(request: Request, trains: list[Train], width: int) -> Iterator[str]:
    layout = Layout(request.line, request.rules)
    everyone = sorted(journeys(request, trains), key=lambda journey: journey.visits[journey.origin].departure)
    crossings = _crossings(layout, everyone)
    for down in (True, False):
        ours = [journey.train for journey in everyone if journey.down == down]
        places = layout.locations if down else layout.locations[::-1]
        names = {place.id: printable(place.name or place.id) for place in places}
        stub = min(LONGEST_NAME, max(4, *map(cell_len, names.values())))
        for page in _pages([_column(train, crossings) for train in ours], width - stub):
            yield typer.style(
                _row("Down" if down else "Up", stub, page, [c.heading for c in page]), bold=True
            )
            for id, name in names.items():
                if any(cells := [column.cells.get(id, "") for column in page]):
                    yield _row(name, stub, page, cells)
            yield ""
    yield typer.style(LEGEND, dim=True)
    yield ""


def _crossings(layout: Layout, trains: list[Journey]) -> Crossings:
    return {
        (journey.train.id, layout.ids[station])
        for station in layout.stations
        for pair in together(trains, station)
        if cross(layout, *pair, station)
        for journey in pair
    }


def _column(train: Train, crossings: Crossings) -> Column:
    heading = printable(train.id) + ("*" if train.fixed else "")
    cells = {call.location: _cell(call, (train.id, call.location) in crossings) for call in train.times}
    return Column(heading, cells, max(cell_len(heading), *map(len, cells.values())))


def _cell(call: Call, crosses: bool) -> str:
    wait = f" +{call.wait // 60}:{call.wait % 60:02}" if call.wait else ""
    return f"{call.departure or call.arrival}{wait}{' x' if crosses else ''}"


def _pages(columns: list[Column], room: int) -> Iterator[list[Column]]:
    page: list[Column] = []
    for column in columns:
        if page and sum(each.width + 2 for each in (*page, column)) > room:
            yield page
            page = []
        page.append(column)
    if page:
        yield page


def _row(name: str, stub: int, page: list[Column], cells: list[str]) -> str:
    padded = (set_cell_size(cell, column.width) for column, cell in zip(page, cells, strict=True))
    return "  ".join([set_cell_size(name, stub), *padded]).rstrip()
