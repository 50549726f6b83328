"""Today's tables. A change here needs a migration; a test holds the two together.

Times are milliseconds since 1970, UTC. JSON columns hold the trial model's fields, in SI.
"""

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
)

from dripbench_station.protocol import CHANNELS

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    }
)

rigs = Table(
    "rigs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
)

# One run of a rig, from start to stop. A rig that reuses its token has a row for each run.
boots = Table(
    "boots",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("rig_id", ForeignKey("rigs.id"), nullable=False),
    Column("token", Text, nullable=False),
    Column("held", BigInteger, nullable=False),  # the highest seen
    Column("next_seq", BigInteger, nullable=False),  # the first one, from `held` on, not yet committed
    Column("missing", BigInteger, nullable=False),  # readings below `held` that never came
    Column("offset_ms", BigInteger),  # these three are a timing.Offset
    Column("offset_at_ms", BigInteger),
    Column("offset_peak_ms", BigInteger),
    Index(None, "rig_id", "token"),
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
    Column("pressure_kpa", Double),
    Column("flow_lpm", Double),
    Column("temperature_c", Double),
    Column("pulses", BigInteger),
    Column("volts", Double),
    Column("calibration", Text),  # a token of `calibrations`, which may arrive later than the reading
    Column("faults", Text),
    Column("simulated", Boolean, nullable=False),
    *(Column(name, Double) for name in CHANNELS.values()),
    UniqueConstraint("boot_id", "seq"),
    Index(None, "rig_id", "time_ms"),
)

# The runs of readings that `boots.missing` counts: from `first_seq` up to, and without, `end_seq`.
gaps = Table(
    "gaps",
    metadata,
    Column("boot_id", ForeignKey("boots.id"), primary_key=True),
    Column("first_seq", BigInteger, primary_key=True),
    Column("end_seq", BigInteger, nullable=False),
)

calibrations = Table(
    "calibrations",
    metadata,
    Column("rig_id", ForeignKey("rigs.id"), primary_key=True),
    Column("token", Text, primary_key=True),
    Column("settings", JSON, nullable=False),
)

campaigns = Table(
    "campaigns",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("title", Text, nullable=False),
    Column("emitter", JSON, nullable=False),
)

trials = Table(
    "trials",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("campaign_id", ForeignKey("campaigns.id"), nullable=False),
    Column("name", Text, nullable=False),
    Column("baseline", Text),
    Column("lateral", JSON, nullable=False),
    Column("summary", JSON(none_as_null=True)),
    Column("meter_flow_lph", Double),
    Column("simulated", Boolean, nullable=False),
    Column("finished", Boolean, nullable=False),
    Column("rig_id", ForeignKey("rigs.id")),  # with the two times, the stretch of log that is the trial's
    Column("started_ms", BigInteger),
    Column("ended_ms", BigInteger),
    UniqueConstraint("campaign_id", "name"),
)

catches = Table(
    "catches",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("trial_id", ForeignKey("trials.id"), nullable=False, index=True),
    Column("emitter", Integer, nullable=False),
    Column("flow_lph", Double, nullable=False),
    Column("duration_s", Double),
    Column("time_ms", BigInteger),  # when the catch began
)

taps = Table(
    "taps",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("trial_id", ForeignKey("trials.id"), nullable=False, index=True),
    Column("emitter", Integer, nullable=False),
    Column("pressure_kpa", Double, nullable=False),
    Column("estimated", Boolean, nullable=False),
    Column("time_ms", BigInteger),
)

leaks = Table(
    "leaks",
    metadata,
    Column("trial_id", ForeignKey("trials.id"), primary_key=True),
    Column("emitter", Integer),
    Column("flow_lph", Double),
    Column("diameter_mm", Double),
    Column("inlet_before_kpa", Double),
    Column("opened_ms", BigInteger),
)
