"""What must hold of a line, and of references to its places."""

from collections.abc import Iterator

from railway.errors import Fault
from railway.request import Line
from railway.validation.names import quoted, repeated_ids, unknown

NO_HEADWAY = "a headway may be 0 only under absolute_block"


class Places:
    """A line's locations by id. It takes any line, however faulty."""

    def __init__(self, line: Line) -> None:
        self.locations = line.locations
        self.position = {place.id: p for p, place in enumerate(line.locations)}

    def kind(self, name: str) -> str:
        return self.locations[self.position[name]].kind

    def location_faults(self, path: str, name: str) -> Iterator[Fault]:
        if name not in self.position:
            names = {place.name: place.id for place in self.locations if place.name}
            yield Fault(path, unknown("location", name, self.position, names))

    def station_faults(self, path: str, name: str, reason: str) -> Iterator[Fault]:
        yield from self.location_faults(path, name)
        if name in self.position and self.kind(name) != "station":
            yield Fault(path, f"{quoted(name)} is a {self.kind(name)}, but {reason}")

    def lies_between(self, name: str, one: str, other: str) -> bool:
        """Ends included. What is unknown has been reported already, so it passes."""
        if not self.position.keys() >= {name, one, other}:
            return True
        return (self.position[name] - self.position[one]) * (self.position[name] - self.position[other]) <= 0


def line_faults(line: Line, root: str) -> Iterator[Fault]:
    places = Places(line)
    if len(places.position) < len(line.locations):
        yield from repeated_ids([place.id for place in line.locations], f"{root}/locations")
        return  # Which locations are neighbours is in doubt.
    if sum(place.kind == "station" for place in line.locations) < 2:
        yield Fault(f"{root}/locations", "a line needs at least two stations")
    listed: dict[int, int] = {}
    faults = list(_section_faults(line, places, root, listed))
    yield from faults or _track_changes(line, root, listed)


def _section_faults(line: Line, places: Places, root: str, listed: dict[int, int]) -> Iterator[Fault]:
    """Fills `listed` with the index of the section at each position."""
    for index, section in enumerate(line.sections):
        path = f"{root}/sections/{index}"
        if section.headway == 0 and not section.absolute_block:
            yield Fault(f"{path}/headway", NO_HEADWAY)
        a, b = places.position.get(section.from_), places.position.get(section.to)
        if a is None or b is None:
            yield from places.location_faults(f"{path}/from", section.from_)
            yield from places.location_faults(f"{path}/to", section.to)
        elif abs(a - b) != 1:
            nearest = line.locations[a + 1 if b > a or a == 0 else a - 1].id
            yield Fault(
                f"{path}/to",
                f"a section joins neighbours, and {quoted(section.to)} is not next to "
                f"{quoted(section.from_)}; did you mean {quoted(nearest)}?",
            )
        elif listed.setdefault(min(a, b), index) != index:
            yield Fault(
                path, f"the section from {quoted(section.from_)} to {quoted(section.to)} is listed twice"
            )


def _track_changes(line: Line, root: str, listed: dict[int, int]) -> Iterator[Fault]:
    double = {p: index for p, index in listed.items() if line.sections[index].tracks == 2}
    for p, place in enumerate(line.locations[1:-1], 1):
        if place.kind == "halt" and (p - 1 in double) != (p in double):
            yield Fault(
                f"{root}/sections/{double[p if p in double else p - 1]}/tracks",
                f"the number of tracks changes at the halt {quoted(place.id)}; make it a junction or a "
                "station, or give the sections on both sides the same tracks",
            )
