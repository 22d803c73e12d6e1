"""From rows to a request's JSON, noting which cell each part came from."""

from typing import Any

from railway.formats.tables import schema
from railway.formats.tables.names import Names
from railway.formats.tables.rows import Findings, Row, by_train
from railway.formats.tables.schema import Table
from railway.formats.text import fold, quoted

Json = dict[str, Any]


class Assembly:
    def __init__(self, rows: dict[Table, list[Row]], findings: Findings) -> None:
        self.rows, self.findings = rows, findings
        self.origins: dict[str, tuple[Row, str]] = {}  # By JSON Pointer: the row, and its fields' prefix.
        self.line = [row.values for row in rows[schema.LINE] if "id" in row.values]
        self.place = Names(
            (place["id"] for place in self.line),
            ((place["name"], place["id"]) for place in self.line if "name" in place),
        )
        self.train_set = Names(self._ids(schema.TRAIN_SETS))
        listed = Names(self._ids(schema.TRAIN_TYPES))
        timed = {f[0] for row in rows[schema.LINE] + rows[schema.SECTIONS] for f in _running_fields(row)}
        self.type = Names([*self._ids(schema.TRAIN_TYPES), *map(listed, timed)])

    def _ids(self, table: Table) -> list[str]:
        return [row.values["id"] for row in self.rows[table] if "id" in row.values]

    def request(self) -> Json:
        place, train_set = self.place, self.train_set
        ends = {"from": place, "to": place}
        line = {"locations": self._items("/line/locations", schema.LINE, {}), "sections": self._sections()}
        request = {
            "line": {part: items for part, items in line.items() if items or part == "locations"},
            "train_types": self._items("/train_types", schema.TRAIN_TYPES, {}),
            "train_sets": self._train_sets(),
            "fixed_trains": self._fixed_trains(),
            "closures": self._items("/closures", schema.CLOSURES, ends | {"at": place}),
            "links": self._items(
                "/links", schema.LINKS, {"arriving": train_set, "departing": train_set, "at": place}
            ),
        }
        return self._with_settings({k: items for k, items in request.items() if items or k == "train_sets"})

    def _items(self, pointer: str, table: Table, references: dict[str, Names]) -> list[Json]:
        return [
            self._item(f"{pointer}/{i}", row, table, references) for i, row in enumerate(self.rows[table])
        ]

    def _item(self, pointer: str, row: Row, table: Table, references: dict[str, Names]) -> Json:
        """In the schema's order, whatever the order of the columns."""
        self.origins[pointer] = row, ""
        fields = (str(c.field) for c in table.columns if c.field in row.values and "/" not in c.field)
        return {f: references[f](row.values[f]) if f in references else row.values[f] for f in fields}

    def _sections(self) -> list[Json]:
        line = self.rows[schema.LINE]
        self._align_sections(line)
        sections: list[Json] = []
        for row, following in zip(line, [*line[1:], None], strict=False):
            section = self._section(row)
            if section and following:
                self.origins[f"/line/sections/{len(sections)}"] = row, "section/"
                sections.append({"from": row.values.get("id"), "to": following.values.get("id")} | section)
            elif section and any(row.values[field] for field in _running_fields(row)):
                message = "a running time is to the next location, and the last location has none"
                self.findings.refuse(row.place(_running_fields(row)[0]), message)
        for row in self.rows[schema.SECTIONS]:
            self.origins[f"/line/sections/{len(sections)}"] = row, "section/"
            ends = {end: self.place(row.values[end]) for end in ("from", "to") if end in row.values}
            sections.append(ends | self._section(row))
        return sections

    def _align_sections(self, line: list[Row]) -> None:
        """Values that start on the second row and end on the last are from the previous location."""
        if len(line) < 2:
            return
        sections = [{field: row.values[field] for field in _movable_fields(row)} for row in line]
        if any(sections[0].values()) or not any(sections[-1].values()):
            return
        for row, own, moved in zip(line, sections, [*sections[1:], {}], strict=True):
            row.values = {field: value for field, value in row.values.items() if field not in own} | moved
        self.findings.warnings.append(
            f"{line[0].sheet}: the last row describes a section and the first does not, "
            "so running times and section columns were read as from the previous location."
        )

    def _section(self, row: Row) -> Json:
        names = ("tracks", "headway", "absolute_block")
        section = {name: row.values[f"section/{name}"] for name in names if f"section/{name}" in row.values}
        by_type: dict[str, dict[str, int]] = {}
        for kind, direction in sorted(_running_fields(row)):
            by_type.setdefault(self.type(kind), {})[direction] = row.values[kind, direction]
        for kind, times in by_type.items():
            both = times.pop("", None)
            by_direction = {way: times.get(way, both) for way in ("down", "up")}
            if None in by_direction.values():
                message = f"{quoted(kind)} needs a running time both down and up"
                self.findings.refuse(row.place((kind, next(iter(times)))), message)
                row.faulty = True
            section.setdefault("running_times", {})[kind] = by_direction if times else both
        return section

    def _train_sets(self) -> list[Json]:
        references = {"type": self.type, "from": self.place, "to": self.place}
        sets = self._items("/train_sets", schema.TRAIN_SETS, references)
        for item, row in zip(sets, self.rows[schema.TRAIN_SETS], strict=True):
            if "departure/latest" in row.values and "departure" in item:
                if isinstance(item["departure"], dict):
                    self.findings.refuse(row.place("departure/latest"), "the departure is a window already")
                else:
                    item["departure"] = {
                        "earliest": item["departure"],
                        "latest": row.values["departure/latest"],
                    }
            for part in {"stops", "not_before"} & item.keys():
                item[part] = self._by_location(item, part, row)
        positions = {item.get("id"): index for index, item in enumerate(sets)}
        for row in self.rows[schema.STOPS]:
            self._add_stop(row, sets, positions.get(self.train_set(row.values.get("train_set", ""))))
        return sets

    def _by_location(self, item: Json, part: str, row: Row) -> Json:
        """`all` stands for every station and halt on the way."""
        values: Json = {}
        everywhere: Json = {}
        for text, value in item[part].items():
            if part == "stops" and text.lower() == "all" and text not in self.place:
                everywhere = dict.fromkeys(self._between(item.get("from"), item.get("to")), value)
            elif self.place(text) in values:
                self.findings.refuse(row.place(part), f"{quoted(text)} is listed twice")
            else:
                values[self.place(text)] = value
        return everywhere | values

    def _between(self, *ends: object) -> list[str]:
        at = [position for position, place in enumerate(self.line) if place["id"] in ends]
        passed = self.line[at[0] + 1 : at[-1]] if at else []
        return [place["id"] for place in passed if place.get("kind") != "junction"]

    def _add_stop(self, row: Row, sets: list[Json], index: int | None) -> None:
        location = self.place(row.values.get("location", ""))
        if index is None:
            name = quoted(row.values.get("train_set", ""))
            self.findings.refuse(row.place("train_set"), f"there is no train set {name}")
            return
        if not (parts := [part for part in ("stops", "not_before") if part in row.values]):
            self.findings.refuse(row.place("stops"), "give a dwell, or 0 for a stop with none")
        for part in parts:
            if location in sets[index].setdefault(part, {}):
                self.findings.refuse(row.place("location"), f"{quoted(location)} is listed twice")
            sets[index][part][location] = row.values[part]
            escaped = location.replace("~", "~0").replace("/", "~1")
            self.origins[f"/train_sets/{index}/{part}/{escaped}"] = row, "location"

    def _fixed_trains(self) -> list[Json]:
        trains = by_train(self.rows[schema.FIXED_TRAINS])
        return [self._fixed_train(f"/fixed_trains/{i}", rows) for i, rows in enumerate(trains)]

    def _fixed_train(self, pointer: str, rows: list[Row]) -> Json:
        self.origins[pointer] = rows[0], ""
        train: Json = {"id": rows[0].values["id"]}
        faulty = any(row.faulty for row in rows)
        calls = []
        for index, row in enumerate(rows):
            row.faulty = faulty
            references = {"type": self.type, "location": self.place}
            call = self._item(f"{pointer}/times/{index}", row, schema.FIXED_TRAINS, references)
            del call["id"]
            if (kind := call.pop("type", None)) and train.setdefault("type", kind) != kind:
                self.findings.refuse(row.place("type"), f"the train is of type {quoted(train['type'])} above")
            calls.append(call)
        return train | {"times": calls}

    def _with_settings(self, request: Json) -> Json:
        settings = {field: row for row in self.rows[schema.SETTINGS] for field in row.values}
        for field in (
            str(column.field) for column in schema.SETTING_ROWS.columns if column.field in settings
        ):
            self.origins[f"/{field}"] = settings[field], field
            group, _, name = field.rpartition("/")
            (request.setdefault(group, {}) if group else request)[name] = settings[field].values[field]
        return {"name": request["name"]} | request if "name" in request else request

    def locate(self, pointer: str) -> tuple[Row, str] | None:
        """The row that a JSON Pointer leads into, and the place of the cell as nearly as it is known."""
        parts = pointer.split("/")
        for cut in range(len(parts), 1, -1):
            if origin := self.origins.get("/".join(parts[:cut])):
                row, prefix = origin
                rest = parts[cut:]
                fields: list[object] = [prefix + "/".join(rest[:2]), prefix + "".join(rest[:1]), *rest[:1]]
                if rest[:1] == ["running_times"]:
                    fields = [f for f in _running_fields(row) if [self.type(f[0])] == rest[1:2]]
                return row, row.place(next((field for field in fields if field in row.columns), None))
        return None


def _running_fields(row: Row) -> list[tuple[str, str]]:
    return [field for field in row.values if isinstance(field, tuple)]


def _movable_fields(row: Row) -> list[Any]:
    """Those about a section, unless their heading says that it is the one to the next location."""
    about_section = (
        field for field in row.values if isinstance(field, tuple) or field.startswith("section/")
    )
    return [field for field in about_section if "to next" not in fold(row.columns[field])]
