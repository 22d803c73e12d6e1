"""A timetable as CSV, with a row for each location that a train passes."""

from collections.abc import Iterator

from railway.formats.journeys import Journey
from railway.formats.text import inert, write_csv
from railway.request import Request

_HEADER = "train,train_set,type,fixed,location,name,arrival,departure,wait,track,public"


def calls_csv(request: Request, journeys: list[Journey]) -> bytes:
    return write_csv([_HEADER.split(","), *(row for journey in journeys for row in _rows(request, journey))])


def _rows(request: Request, journey: Journey) -> Iterator[list[object]]:
    train = journey.train
    names = [inert(text) for text in (train.id, train.train_set or "", journey.type)]
    for call, (position, visit) in zip(train.times, journey.visits.items(), strict=True):
        place = request.line.locations[position]
        where = [inert(place.id), inert(place.name or place.id)]
        when = [call.arrival, call.departure, call.wait, call.track]
        yield [*names, str(train.fixed).lower(), *where, *when, str(visit.public).lower()]
