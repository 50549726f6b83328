"""The tables of the newest format. A change here needs a migration, and a test checks that the two agree.

Times are milliseconds since 1970, UTC. An `era` beside one is the key of a row of `eras`, and says by which
setting of the computer's clock it was read. A lateral, an emitter, a summary and settings are JSON of
the model's fields, in SI.
"""

from typing import Any, NamedTuple

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    false,
)

from dripbench_station import channels


class ExtremeNames(NamedTuple):
    """The two columns of `minutes` that belong to one channel."""

    lowest: str
    highest: str


EXTREMES = {column: ExtremeNames(f"min_{column}", f"max_{column}") for column in channels.GAUGE_COLUMNS}


def _channel_columns() -> list[Column[Any]]:
    """Return the columns of `readings` that hold the channels and their raw values."""
    columns: list[Column[Any]] = []
    for channel in channels.CHANNELS:
        columns.append(Column(channel.column, Double))
        if channel.raw is not None:
            columns.append(Column(channel.raw.column, BigInteger if channel.raw.is_count else Double))
    return columns


metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    }
)

# The log of the computer's clock. The fields are those of a `clock.Era`.
eras = Table(
    "eras",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("key", BigInteger, nullable=False, unique=True),
    Column("began_ms", BigInteger, nullable=False),
    Column("until_ms", BigInteger, nullable=False),  # as far as it is known to have lasted
    Column("lead_ms", BigInteger),
    Column("session", Text),
    # `step_ms` is how far the clock moved from the era `base`. Without a base, it went back at least so far.
    Column("base", BigInteger),
    Column("step_ms", BigInteger, nullable=False, server_default="0"),
    Column("witnessed", Boolean, nullable=False, server_default=false()),  # by a rig that ran through both
)

rigs = Table(
    "rigs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    Column("band_low_kpa", Double),  # the inlet pressure that is wanted
    Column("band_high_kpa", Double),
    Column("current_boot_id", Integer),  # the run whose newest reading is the rig's latest
    Column("twin_of_id", Integer),  # the rig whose name this one sends under
)

# One run of a rig, from start to stop. A rig that reuses its token has a row for each run.
boots = Table(
    "boots",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("rig_id", ForeignKey("rigs.id"), nullable=False),
    Column("token", Text, nullable=False),
    Column("held", BigInteger, nullable=False),  # the highest `held` that the run has sent
    Column("next_seq", BigInteger, nullable=False),  # the first `seq` from `held` on that is not committed
    Column("missing", BigInteger, nullable=False),  # readings below `held` that never came
    Column("newest_seq", BigInteger),  # the reading that was sampled last
    Column("newest_ms", BigInteger),
    Column("newest_is_live", Boolean, nullable=False, server_default=false()),
    Column("overlaps", Integer, nullable=False, server_default="0"),  # times that an earlier run spoke again
    Column("twin_id", Integer),  # the rig that has its readings, if it ran beside another under one name
    Index(None, "rig_id", "token"),
)

# A run has a row here for each era in which it was heard. The fields are those of a `timing.Offset`.
offsets = Table(
    "offsets",
    metadata,
    Column("boot_id", ForeignKey("boots.id"), primary_key=True),
    Column("era", BigInteger, primary_key=True),
    Column("value_ms", BigInteger, nullable=False),
    Column("at_ms", BigInteger, nullable=False),
    Column("peak_ms", BigInteger, nullable=False),
    Column("first_seq", BigInteger, nullable=False),
    Column("support", JSON(none_as_null=True)),
    Column("rival", JSON(none_as_null=True)),
    Column("is_shaky", Boolean, nullable=False, server_default=false()),
)

readings = Table(
    "readings",
    metadata,
    Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    Column("rig_id", ForeignKey("rigs.id"), nullable=False),
    Column("boot_id", ForeignKey("boots.id"), nullable=False),
    Column("seq", BigInteger, nullable=False),
    Column("ms", BigInteger),
    Column("time_ms", BigInteger, nullable=False),
    Column("time_uncertain", Boolean, nullable=False),
    *_channel_columns(),
    Column("calibration", Text),  # a token of `calibrations`, which may arrive later than the reading
    Column("faults", Text),
    Column("simulated", Boolean, nullable=False),
    Column("era", BigInteger, nullable=False, server_default="0"),
    UniqueConstraint("boot_id", "seq"),
    Index(None, "rig_id", "time_ms"),
)

# Messages that cannot be right. `reading` is a `quarantine.StoredReading`.
quarantine = Table(
    "quarantine",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("rig_id", ForeignKey("rigs.id"), nullable=False),
    Column("token", Text, nullable=False),
    Column("seq", BigInteger, nullable=False),
    Column("cause", Text, nullable=False),
    Column("era", BigInteger, nullable=False),
    Column("arrived_ms", BigInteger, nullable=False),
    Column("reading", JSON, nullable=False),
    Index(None, "rig_id", "token", "seq"),
)

# The readings that `boots.missing` counts. Each gap goes from `first_seq` up to, and without, `end_seq`.
gaps = Table(
    "gaps",
    metadata,
    Column("boot_id", ForeignKey("boots.id"), primary_key=True),
    Column("first_seq", BigInteger, primary_key=True),
    Column("end_seq", BigInteger, nullable=False),
)

# The extremes of each minute, so that a plot of weeks need not read every reading.
minutes = Table(
    "minutes",
    metadata,
    Column("rig_id", ForeignKey("rigs.id"), primary_key=True),
    Column("time_ms", BigInteger, primary_key=True),
    *(Column(names.lowest, Double) for names in EXTREMES.values()),
    *(Column(names.highest, Double) for names in EXTREMES.values()),
)

# The settings with which a rig turns raw values into values, as the rig itself reported them.
calibrations = Table(
    "calibrations",
    metadata,
    Column("rig_id", ForeignKey("rigs.id"), primary_key=True),
    Column("token", Text, primary_key=True),
    Column("settings", JSON, nullable=False),
)

# Calibrations made against a bucket or a gauge. One with no points goes back to the sensor's label.
fits = Table(
    "fits",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("rig_id", ForeignKey("rigs.id"), nullable=False, index=True),
    Column("sensor", Text, nullable=False),
    Column("made_ms", BigInteger, nullable=False),
    Column("base", Text, nullable=False),  # the token of the settings that the rig had
    Column("points", JSON, nullable=False),
    Column("numbers", JSON(none_as_null=True)),  # as the rig takes them
)

alarms = Table(
    "alarms",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("rig_id", ForeignKey("rigs.id"), nullable=False),
    Column("kind", Text, nullable=False),
    Column("value", Double),
    Column("raised_ms", BigInteger, nullable=False),
    Column("cleared_ms", BigInteger, index=True),
    Column("acknowledged_ms", BigInteger, index=True),
)

preferences = Table(
    "preferences",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

campaigns = Table(
    "campaigns",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("title", Text, nullable=False),
    Column("emitter", JSON, nullable=False),
    Column("key", Text, index=True, unique=True),  # the planner's own, so that asking twice makes only one
    Column("kind", Text, nullable=False, server_default="lateral"),  # of all its trials
    Column("settings", JSON(none_as_null=True)),  # the other fields of its kind's model
)

trials = Table(
    "trials",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("campaign_id", ForeignKey("campaigns.id"), nullable=False),
    Column("name", Text, nullable=False),
    Column("baseline", Text),
    # A trial has either a lateral, or the settings of another kind.
    Column("lateral", JSON(none_as_null=True)),
    Column("settings", JSON(none_as_null=True)),
    Column("summary", JSON(none_as_null=True)),
    Column("meter_flow_lph", Double),
    Column("simulated", Boolean, nullable=False),
    Column("finished", Boolean, nullable=False),
    Column("rig_id", ForeignKey("rigs.id")),  # with the two times, the stretch of log that is the trial's
    Column("started_ms", BigInteger),
    Column("ended_ms", BigInteger),
    Column("plan", JSON(none_as_null=True)),  # of a guided trial
    # An imported trial brings its record and calibrations, or else what was noted as its sheet was read.
    Column("brought", JSON(none_as_null=True)),
    Column("refits", JSON(none_as_null=True)),  # by sensor, the id of a later fit to apply to its raw values
    Column("era", BigInteger, nullable=False, server_default="0"),  # of `started_ms` and `ended_ms`
    # Only a finished trial has a seal, which is a `seals.Seal`.
    Column("seal", JSON(none_as_null=True)),
    UniqueConstraint("campaign_id", "name"),
)

# The readings of each finished trial, with the date that each had in the era of the trial's own step.
ties = Table(
    "ties",
    metadata,
    Column("trial_id", ForeignKey("trials.id"), primary_key=True),
    Column("era", BigInteger, primary_key=True),
    Column("reading_id", ForeignKey("readings.id"), primary_key=True),
    Column("time_ms", BigInteger, nullable=False),
)

# All that was done in a trial, in order. No row is ever changed: the last one of each `item` counts.
entries = Table(
    "entries",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("trial_id", ForeignKey("trials.id"), nullable=False),
    Column("key", Text, nullable=False),
    Column("item", Text, nullable=False),
    Column("data", JSON, nullable=False),
    Column("saved_ms", BigInteger),
    Column("era", BigInteger, nullable=False, server_default="0"),  # of the times in `data`
    UniqueConstraint("trial_id", "key"),
)
