"""Workers' heartbeats, timed by the database's clock since machines' clocks differ."""

from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Connection, func, select

from app.storage import runs
from app.storage.tables import Moment, workers


def _clock(connection: Connection) -> datetime:
    sqlite = connection.dialect.name == "sqlite"
    clock = func.strftime("%Y-%m-%d %H:%M:%f", "now", type_=Moment) if sqlite else func.now(type_=Moment)
    moment: datetime = connection.execute(select(clock)).scalar_one()
    return moment


def beat(connection: Connection, id: str) -> datetime:
    moment = _clock(connection)
    if not connection.execute(workers.update().where(workers.c.id == id).values(seen_at=moment)).rowcount:
        connection.execute(workers.insert().values(id=id, seen_at=moment))
    return moment


def known(connection: Connection) -> set[str]:
    return set(connection.scalars(select(workers.c.id)))


def alive(connection: Connection, timeout: float) -> set[str]:
    return set(connection.scalars(select(workers.c.id).where(_recent(connection, timeout))))


def silent(connection: Connection, timeout: float) -> set[str]:
    return set(connection.scalars(select(workers.c.id).where(~_recent(connection, timeout))))


def _recent(connection: Connection, timeout: float) -> ColumnElement[bool]:
    return workers.c.seen_at >= _clock(connection) - timedelta(seconds=timeout)


def retire(connection: Connection, id: str, death: str | None = None) -> None:
    """Strike a worker off, so that others take over its jobs. `death` says how it died, if it did."""
    runs.release(connection, id, death)
    connection.execute(workers.delete().where(workers.c.id == id))
