"""What the tables of resources have in common."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Column, Connection, RowMapping, Select, Table, select

from railway.errors import Fault, InvalidInput


class NotFound(LookupError):
    def __init__(self, kind: str, id: str) -> None:
        super().__init__(f"There is no {kind} with the id {id[:64]!r}.")


class Rows(NamedTuple):
    """One page of a list, and the cursor of the next."""

    items: Sequence[RowMapping]
    next: str | None


class Idempotency(NamedTuple):
    """A client's key, and a digest of what was sent with it."""

    idempotency_key: str | None = None
    fingerprint: str | None = None


def one(connection: Connection, query: Select[Any], kind: str, id: str) -> RowMapping:
    # PostgreSQL refuses a NUL in text, rather than finding nothing.
    if id.isprintable() and (row := connection.execute(query).mappings().first()):
        return row
    raise NotFound(kind, id)


def page(
    connection: Connection,
    query: Select[Any],
    number: Column[int],
    cursor: int | None,
    limit: int,
    *,
    newest_first: bool = True,
) -> Rows:
    """Page by the last number seen, so that rows added or deleted meanwhile shift nothing."""
    if cursor is not None:
        query = query.where(number < cursor if newest_first else number > cursor)
    query = query.order_by(number.desc() if newest_first else number).limit(limit + 1)
    rows = connection.execute(query).mappings().all()
    return Rows(rows[:limit], str(rows[limit - 1]["number"]) if len(rows) > limit else None)


def sent_before(connection: Connection, table: Table, sent: Idempotency) -> str | None:
    """The id of what this key already created."""
    if sent.idempotency_key is None:
        return None
    query = select(table.c.id, table.c.fingerprint).where(table.c.idempotency_key == sent.idempotency_key)
    if not (row := connection.execute(query).first()):
        return None
    if row.fingerprint != sent.fingerprint:
        raise InvalidInput([Fault("Idempotency-Key", "this key was already used with a different body")])
    return str(row.id)
