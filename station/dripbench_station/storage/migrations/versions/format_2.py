"""Database format 2: the taps and the supply of a reading, and where each gap lies."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"

# Each reading, and the boot's `held`, ends a gap if the reading before it is not its neighbour.
_FIND_GAPS = """
INSERT INTO gaps (boot_id, first_seq, end_seq)
SELECT boot_id, first_seq, seq FROM (
    SELECT boot_id, seq, lag(seq, 1, -1) OVER (PARTITION BY boot_id ORDER BY seq) + 1 AS first_seq FROM (
        SELECT boot_id, seq FROM readings JOIN boots ON boots.id = boot_id WHERE missing > 0 AND seq < held
        UNION ALL SELECT id, held FROM boots WHERE missing > 0
    ) AS edges
) AS runs WHERE seq > first_seq
"""


def upgrade() -> None:
    for name in [*(f"tap{tap}_{unit}" for unit in ("kpa", "volts") for tap in range(1, 6)), "supply_volts"]:
        op.add_column("readings", sa.Column(name, sa.Double))
    op.create_table(
        "gaps",
        sa.Column("boot_id", sa.Integer, sa.ForeignKey("boots.id", name="fk_gaps_boot_id")),
        sa.Column("first_seq", sa.BigInteger),
        sa.Column("end_seq", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("boot_id", "first_seq", name="pk_gaps"),
    )
    op.execute(_FIND_GAPS)
