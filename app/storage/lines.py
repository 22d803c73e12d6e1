"""Stored lines."""

from typing import Any

from sqlalchemy import Connection, RowMapping, select

from app.storage.rows import Rows, one, page
from app.storage.tables import lines, new_id


def add(connection: Connection, line: dict[str, Any]) -> RowMapping:
    id = new_id()
    connection.execute(lines.insert().values(id=id, name=line.get("name"), document=line))
    return read(connection, id)


def read(connection: Connection, id: str) -> RowMapping:
    return one(connection, select(lines).where(lines.c.id == id), "line", id)


def replace(connection: Connection, id: str, line: dict[str, Any]) -> RowMapping:
    read(connection, id)
    connection.execute(lines.update().where(lines.c.id == id).values(name=line.get("name"), document=line))
    return read(connection, id)


def delete(connection: Connection, id: str) -> None:
    read(connection, id)
    connection.execute(lines.delete().where(lines.c.id == id))


def newest(connection: Connection, cursor: int | None, limit: int) -> Rows:
    query = select(*(column for column in lines.c if column is not lines.c.document))
    return page(connection, query, lines.c.number, cursor, limit)
