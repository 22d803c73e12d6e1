"""A request laid out as tables, which read back as the same request."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from railway.formats.tables import cells as kinds
from railway.formats.tables import schema
from railway.formats.tables.schema import Column, Table
from railway.request import Request

Values = dict[Any, Any]

_SIMPLE_ID = re.compile(r"(?!(?i:all)$)[^=;,]+")
_LONGEST_LIST = 1_000  # Characters that still read well in one cell.


class Grid(NamedTuple):
    title: str
    columns: list[Column]
    header: list[str]
    rows: list[list[Any]]


def lay_out(request: Request) -> list[Grid]:
    """Every table that a planner may want to fill in, and Sections and Stops where they are needed."""
    data = request.model_dump(exclude_unset=True, exclude_none=True)
    line, sections = _line(data["line"])
    sets, stops = _train_sets(data.get("train_sets", []))
    tables = {
        schema.LINE: line,
        schema.SECTIONS: sections,
        schema.TRAIN_TYPES: data.get("train_types", []),
        schema.TRAIN_SETS: sets,
        schema.STOPS: stops,
        schema.FIXED_TRAINS: [
            train | call for train in data.get("fixed_trains", []) for call in train["times"]
        ],
        schema.CLOSURES: data.get("closures", []),
        schema.LINKS: data.get("links", []),
    }
    optional = (schema.SECTIONS, schema.STOPS)
    grids = [_grid(table, rows) for table, rows in tables.items() if rows or table not in optional]
    return [*grids, _settings(data)]


def _grid(table: Table, rows: list[Values]) -> Grid:
    timed = sorted({field for row in rows for field in row if isinstance(field, tuple)})
    columns = [*table.columns, *(schema.running_time(*field) for field in timed)]
    written = [_column(column, [row.get(column.field) for row in rows]) for column in columns]
    cells = [list(row) for row in zip(*(values for _, values in written), strict=True)]
    return Grid(table.title, columns, [heading for heading, _ in written], cells)


def _column(column: Column, values: list[Any]) -> tuple[str, list[Any]]:
    """A heading with its unit, and the cells in that unit. Minutes are used only where they are whole."""
    unit = column.kind.written_in
    if unit == "min" and any(value % 60 for value in values if value):
        unit = "s"
    cells = [_cell(column, value // 60 if unit == "min" and value else value) for value in values]
    return f"{column.title} ({unit})" if unit else column.title, cells


def _cell(column: Column, value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return "; ".join(f"{place}={str(amount).removesuffix(':00')}" for place, amount in value.items())
    return value.removesuffix(":00") if value and column.kind in (kinds.TIME, kinds.DEPARTURE) else value


def _line(line: Values) -> tuple[list[Values], list[Values]]:
    """Sections stand beside their first location, unless that would lose their order or direction."""
    locations = line["locations"]
    sections = line.get("sections", [])
    position = {place["id"]: index for index, place in enumerate(locations)}
    starts = [position[section["from"]] for section in sections]
    beside = starts == sorted(starts) and all(
        position[section["to"]] > position[section["from"]] and _section(section) for section in sections
    )
    if not beside:
        return locations, [section | _section(section) for section in sections]
    following = {section["from"]: _section(section) for section in sections}
    return [place | following.get(place["id"], {}) for place in locations], []


def _section(section: Values) -> Values:
    names = ("tracks", "headway", "absolute_block")
    values: Values = {f"section/{name}": section[name] for name in names if name in section}
    for kind, time in section.get("running_times", {}).items():
        values |= {(kind, way): time[way] for way in time} if isinstance(time, dict) else {(kind, ""): time}
    return values


def _train_sets(sets: list[Values]) -> tuple[list[Values], list[Values]]:
    stops: list[Values] = []
    for item in sets:
        if isinstance(window := item["departure"], dict):
            item |= {"departure": window["earliest"], "departure/latest": window["latest"]}
        places = [*item.get("stops", {}), *item.get("not_before", {})]
        if len("".join(places)) > _LONGEST_LIST or not all(map(_SIMPLE_ID.fullmatch, places)):
            stops += _stop_rows(item["id"], item.pop("stops", {}), item.pop("not_before", {}))
    return sets, stops


def _stop_rows(name: str, dwells: Values, not_before: Values) -> Iterator[Values]:
    for place in dwells | not_before:
        yield {
            "train_set": name,
            "location": place,
            "stops": dwells.get(place),
            "not_before": not_before.get(place),
        }


def _settings(data: Values) -> Grid:
    rows = []
    for column in schema.SETTING_ROWS.columns:
        group, _, name = str(column.field).rpartition("/")
        heading, cells = _column(column, [(data.get(group, {}) if group else data).get(name)])
        rows.append([heading, *cells])
    columns = list(schema.SETTINGS.columns)
    return Grid(schema.SETTINGS.title, columns, [column.title for column in columns], rows)
