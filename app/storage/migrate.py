"""Bringing a database up to this release's format."""

from contextlib import suppress
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection, Engine, func, select
from sqlalchemy.exc import OperationalError

from railway.errors import Fault, InvalidInput

SCRIPTS = Path(__file__).parents[2] / "migrations"
LOCK = int.from_bytes(b"surco")


def migrate(engine: Engine) -> None:
    """Create or upgrade the tables. Several processes may call this at once."""
    with engine.begin() as connection:
        _lock(connection)
        try:
            command.upgrade(alembic_config(connection), "head")
        except CommandError as error:
            message = f"this database was written by a newer release or another program ({error})"
            raise InvalidInput([Fault("SURCO_DATABASE_URL", message)]) from None


def alembic_config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
    return config


def _lock(connection: Connection) -> None:
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(LOCK)))
        return
    with suppress(OperationalError):  # It does not wait for another process that is doing the same.
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")
    connection.exec_driver_sql("BEGIN IMMEDIATE")
