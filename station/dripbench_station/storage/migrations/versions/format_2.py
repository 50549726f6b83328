"""Database format 2: taps and gaps, minutes, alarms, fits, and a trial's steps as one journal."""

import secrets
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"

_VALUES = ("pressure_kpa", "flow_lpm", "temperature_c")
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
_SUM_UP_MINUTES = f"""
INSERT INTO minutes
SELECT rig_id, time_ms / 60000 * 60000, {", ".join(f"min({v}), max({v})" for v in _VALUES)}
FROM readings WHERE NOT time_uncertain GROUP BY 1, 2
"""


def _table(
    name: str, owner: str | None, key: tuple[str, ...], required: dict[str, Any], **optional: Any
) -> Any:
    """An `owner`, such as "rig", is a column `rig_id` that refers to the table `rigs`."""
    items: list[Any] = [sa.Column("id", sa.Integer)] if key == ("id",) else []
    if owner:
        link = sa.ForeignKey(f"{owner}s.id", name=f"fk_{name}_{owner}_id")
        items.append(sa.Column(f"{owner}_id", sa.Integer, link, nullable=False))
    items += [sa.Column(column, kind, nullable=False) for column, kind in required.items()]
    items += [sa.Column(column, kind) for column, kind in optional.items()]
    if name == "entries":
        items.append(sa.UniqueConstraint("trial_id", "key", name="uq_entries_trial_id_key"))
    return op.create_table(name, *items, sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"))


def upgrade() -> None:
    channels = [*(f"tap{tap}_{unit}" for unit in ("kpa", "volts") for tap in range(1, 6)), "supply_volts"]
    for table, kind, columns in (
        ("readings", sa.Double, channels),
        ("rigs", sa.Double, ["band_low_kpa", "band_high_kpa"]),
        ("campaigns", sa.Text, ["key"]),
        ("trials", sa.JSON, ["plan", "brought", "refits"]),
    ):
        for column in columns:
            op.add_column(table, sa.Column(column, kind))
    op.create_index("ix_campaigns_key", "campaigns", ["key"], unique=True)

    big, text = sa.BigInteger, sa.Text
    _table("gaps", "boot", ("boot_id", "first_seq"), {"first_seq": big, "end_seq": big})
    op.execute(_FIND_GAPS)
    extremes = {f"{end}_{name}": sa.Double for name in _VALUES for end in ("min", "max")}
    _table("minutes", "rig", ("rig_id", "time_ms"), {"time_ms": big}, **extremes)
    op.execute(_SUM_UP_MINUTES)
    _table(
        "fits",
        "rig",
        ("id",),
        {"sensor": text, "made_ms": big, "base": text, "points": sa.JSON},
        numbers=sa.JSON,
    )
    _table(
        "alarms",
        "rig",
        ("id",),
        {"kind": text, "raised_ms": big},
        value=sa.Double,
        cleared_ms=big,
        acknowledged_ms=big,
    )
    for table, column in (("fits", "rig_id"), ("alarms", "cleared_ms"), ("alarms", "acknowledged_ms")):
        op.create_index(f"ix_{table}_{column}", table, [column])
    preferences = _table("preferences", None, ("name",), {"name": text, "value": text})
    op.bulk_insert(preferences, [{"name": "identity", "value": secrets.token_hex(8)}])
    _move_steps(
        _table("entries", "trial", ("id",), {"key": text, "item": text, "data": sa.JSON}, saved_ms=big)
    )


def _move_steps(entries: sa.Table) -> None:
    for table, kind in (("catches", "catch"), ("taps", "tap"), ("leaks", "leak")):
        moved = []
        for row in op.get_bind().execute(sa.text(f"SELECT * FROM {table} ORDER BY 1")).mappings():
            data = {key.replace("opened", "time"): value for key, value in row.items() if value is not None}
            trial, item = data.pop("trial_id"), f"{kind}-{data.pop('id')}" if "id" in data else kind
            if kind == "tap":
                data["estimated"] = bool(data["estimated"])
            moved.append({"trial_id": trial, "key": item, "item": item, "data": {"kind": kind, **data}})
        op.bulk_insert(entries, moved)
        op.drop_table(table)
