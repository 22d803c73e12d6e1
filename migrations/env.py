"""Runs migrations on the connection that `surco migrate` opened, or on `SURCO_DATABASE_URL`."""

from alembic import context
from sqlalchemy import Connection

from app.settings import load_settings
from app.storage.database import connect, transact
from app.storage.tables import metadata


def is_ours(name: str | None, kind: str, _parents: object) -> bool:
    """On SQLite, DBOS keeps its tables beside ours."""
    return kind != "table" or name in metadata.tables


def run(connection: Connection) -> None:
    context.configure(connection, target_metadata=metadata, include_name=is_ours)
    with context.begin_transaction():
        context.run_migrations()


if opened := context.config.attributes.get("connection"):
    run(opened)
else:
    transact(connect(load_settings().database_url), run)
