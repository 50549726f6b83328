"""Database format 4: a campaign has a kind, and a trial of another kind has settings and no lateral."""

import sqlalchemy as sa
from alembic import op

revision = "4"
down_revision = "3"


def upgrade() -> None:
    op.add_column("campaigns", sa.Column("kind", sa.Text, nullable=False, server_default="lateral"))
    op.add_column("campaigns", sa.Column("settings", sa.JSON))
    op.add_column("trials", sa.Column("settings", sa.JSON))
    _let_the_lateral_be_empty()


def _let_the_lateral_be_empty() -> None:
    """Replace the column by a copy. SQLite cannot alter a column, nor remake a table that others refer to."""
    op.execute('ALTER TABLE trials RENAME COLUMN "lateral" TO required_lateral')
    op.add_column("trials", sa.Column("lateral", sa.JSON))
    op.execute('UPDATE trials SET "lateral" = required_lateral')
    op.execute("ALTER TABLE trials DROP COLUMN required_lateral")
