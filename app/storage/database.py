"""Connecting to SQLite or PostgreSQL."""

import logging
import time
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url

from railway.errors import Fault, InvalidInput

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

# What a database that is down, restarting, overloaded or read-only raises.
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)

log = logging.getLogger(__name__)


def connect(address: str) -> Engine:
    url = _parse(address)
    if url.get_backend_name() == "postgresql":
        patience = {"connect_timeout": 5, "keepalives_idle": 10, "tcp_user_timeout": 30_000}
        options = {name: value for name, value in patience.items() if name not in url.query}
        return create_engine(url, pool_pre_ping=True, hide_parameters=True, connect_args=options)
    # A writer takes the lock as it begins, and so waits its turn rather than failing halfway.
    locking = {"isolation_level": "IMMEDIATE", "timeout": 30}
    engine = create_engine(url, max_overflow=-1, hide_parameters=True, connect_args=locking)
    _on_connect(engine, "PRAGMA foreign_keys = ON")
    return engine


def _parse(address: str) -> URL:
    try:
        url = make_url(address)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unreadable")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url.set(drivername="sqlite")
    message = "give sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE"
    raise InvalidInput([Fault("SURCO_DATABASE_URL", message)])


def connect_worker(address: str, stall_seconds: float = 10) -> Engine:
    engine = connect(address)
    if engine.dialect.name == "postgresql":
        # A machine lost in mid-transaction would keep its locks, and so stop the takeover of its jobs.
        _on_connect(engine, f"SET idle_in_transaction_session_timeout = {round(stall_seconds * 1000)}")
    else:
        # Waiting for the disk would halve a batch's speed. A result lost to a power cut is solved again.
        _on_connect(engine, "PRAGMA synchronous = NORMAL")
    return engine


def _on_connect(engine: Engine, statement: str) -> None:
    def run(connection: Any, _record: Any) -> None:
        connection.execute(statement)
        connection.commit()

    event.listen(engine, "connect", run)


def transact(
    engine: Engine,
    work: Callable[Concatenate[Connection, Arguments], Value],
    *args: Arguments.args,
    **kwargs: Arguments.kwargs,
) -> Value:
    """Do `work` in one transaction."""
    with engine.begin() as connection:
        return work(connection, *args, **kwargs)


def persist(
    engine: Engine,
    work: Callable[Concatenate[Connection, Arguments], Value],
    *args: Arguments.args,
    **kwargs: Arguments.kwargs,
) -> Value:
    """As `transact`, but wait for as long as the database is away."""
    while True:
        try:
            return transact(engine, work, *args, **kwargs)
        except UNAVAILABLE as error:
            log.warning("Waiting for the database", extra={"reason": reason(error)})
            time.sleep(1)


def reason(error: Exception) -> str:
    """The driver's own words, without the statement."""
    return str(getattr(error, "orig", error)).partition("\n")[0]
