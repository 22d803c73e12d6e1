"""Following a run as server-sent events."""

import asyncio
from collections.abc import AsyncIterable, Iterator, Sequence
from typing import Annotated

from fastapi import APIRouter, Depends
from fastapi.sse import EventSourceResponse, ServerSentEvent
from sqlalchemy import Connection, RowMapping

from app.api.dependencies import ServiceDep
from app.api.problems import documented
from app.api.schemas import Event
from app.storage import timetables
from app.storage.database import UNAVAILABLE
from app.storage.rows import NotFound
from app.storage.timetables import UNFINISHED

router = APIRouter(prefix="/v1/timetables", tags=["timetables"])

POLL_SECONDS = 0.1


class Follower:
    """Turns reads of a timetable into events for what changed since the last one."""

    def __init__(self, id: str) -> None:
        self.id = id
        self.status: str | None = None
        self.stage: str | None = None
        self.best: int | None = None

    def poll(self, connection: Connection) -> list[ServerSentEvent]:
        # In this order, a run that is seen to have ended has all its objectives seen too.
        row = timetables.summary(connection, self.id)
        better = timetables.improved(connection, self.id, below=self.best)
        return [ServerSentEvent(event=kind, data=event) for kind, event in self._changes(row, better)]

    def _changes(self, row: RowMapping, better: Sequence[RowMapping]) -> Iterator[tuple[str, Event]]:
        status, stage = row["status"], row["stage"]
        # Objectives that are being caught up on come after this, and must still be seen to fall.
        latest = Event(status=status, stage=stage, objective=self.best, bound=row["bound"])
        if status in UNFINISHED and (status, stage) != (self.status, self.stage):
            yield "stage" if status == self.status else "status", latest
        for found in better:
            self.best = found["objective"]
            yield "objective", Event.model_validate({**found, "status": "running", "stage": stage})
        if status not in UNFINISHED:
            yield "status", Event.model_validate(row)
        self.status, self.stage = status, stage


async def _follower(id: str, service: ServiceDep) -> Follower:
    """A dependency, since a 404 must come before the stream begins."""
    await service.transact(timetables.summary, id)
    return Follower(id)


@router.get("/{id}/events", response_class=EventSourceResponse, responses=documented(404))
async def follow_timetable(
    follower: Annotated[Follower, Depends(_follower)], service: ServiceDep
) -> AsyncIterable[ServerSentEvent]:
    """Stream `status`, `stage` and `objective` events, from the first objective to the final status."""
    while not service.closing:
        try:
            events = await service.transact(follower.poll)
        except NotFound:
            return
        except UNAVAILABLE:
            await asyncio.sleep(1)
            continue
        for event in events:
            yield event
        if follower.status not in UNFINISHED:
            return
        await asyncio.sleep(POLL_SECONDS)
