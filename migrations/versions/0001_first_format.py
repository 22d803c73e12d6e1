"""Lines, batches, timetables with their documents, and workers."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

MOMENT = sa.DateTime(timezone=True)


def resource() -> list[sa.Column[Any]]:
    return [
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("name", sa.Text),
        sa.Column("created_at", MOMENT, nullable=False),
    ]


def idempotency() -> list[sa.Column[Any]]:
    return [sa.Column("idempotency_key", sa.Text, unique=True), sa.Column("fingerprint", sa.Text)]


def of_timetable() -> sa.Column[Any]:
    owner = sa.ForeignKey("timetables.id", ondelete="CASCADE")
    return sa.Column("timetable_id", sa.Text, owner, primary_key=True)


def upgrade() -> None:
    op.create_table(
        "lines",
        *resource(),
        sa.Column("updated_at", MOMENT, nullable=False),
        sa.Column("document", sa.JSON, nullable=False),
    )
    op.create_table(
        "batches",
        *resource(),
        *idempotency(),
        sa.Column("cancelled", sa.Boolean, nullable=False),
        sa.Column("sweep", sa.JSON),
    )
    op.create_table(
        "timetables",
        *resource(),
        *idempotency(),
        sa.Column("search_name", sa.Text),
        sa.Column("batch", sa.Text, sa.ForeignKey("batches.id", ondelete="CASCADE")),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("stage", sa.Text),
        sa.Column("objective", sa.BigInteger),
        sa.Column("bound", sa.BigInteger),
        sa.Column("error", sa.Text),
        sa.Column("finished_at", MOMENT),
        sa.Column("cancel_requested", sa.Boolean, nullable=False),
        sa.Column("worker", sa.Text),
        sa.Column("attempts", sa.Integer, nullable=False),
    )
    for columns in (["status", "number"], ["batch", "number"], ["batch", "status"]):
        op.create_index(f"ix_timetables_{'_'.join(columns)}", "timetables", columns)
    op.create_table(
        "requests",
        of_timetable(),
        sa.Column("parameters", sa.JSON),
        sa.Column("document", sa.Text, nullable=False),
    )
    op.create_table("results", of_timetable(), sa.Column("document", sa.Text, nullable=False))
    op.create_table(
        "improvements",
        of_timetable(),
        sa.Column("objective", sa.BigInteger, primary_key=True),
        sa.Column("bound", sa.BigInteger),
        sa.Column("seconds", sa.Float, nullable=False),
    )
    op.create_table(
        "workers",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("seen_at", MOMENT, nullable=False),
    )
