"""What becomes of a stored reading that later ones show to be wrong, as the first of a run can be."""

from sqlalchemy import Connection, delete, select, update

from dripbench_station.clock import Moment
from dripbench_station.protocol import CHANNELS, Reading
from dripbench_station.storage import history, quarantine
from dripbench_station.storage.runs import Run
from dripbench_station.storage.schema import boots, readings, rigs, ties


def withdraw(connection: Connection, run: Run, seq: int) -> None:
    """One that was never acknowledged goes to quarantine, since its rig will send the true one.

    Any other is all that there is of that reading. It stays, with its time marked uncertain.
    """
    query = select(readings, boots.c.token, rigs.c.id.label("sender"), rigs.c.name)
    query = query.select_from(readings.join(boots).join(rigs, rigs.c.id == boots.c.rig_id))
    row = connection.execute(query.where(readings.c.boot_id == run.id, readings.c.seq == seq)).one()
    is_in_a_trial = connection.scalar(select(ties.c.trial_id).where(ties.c.reading_id == row.id).limit(1))
    if seq < run.next_seq or is_in_a_trial:
        connection.execute(update(readings).where(readings.c.id == row.id).values(time_uncertain=True))
    else:
        reading = Reading(
            rig=row.name,
            boot=row.token,
            seq=seq,
            held=run.held,
            ms=row.ms,
            pressure=row.pressure_kpa,
            flow=row.flow_lpm,
            temperature=row.temperature_c,
            pulses=row.pulses,
            volts=row.volts,
            channels={name: row._mapping[name] for name in CHANNELS.values()},
            faults=row.faults,
            cal=row.calibration,
            simulated=row.simulated,
        )
        quarantine.add(connection, row.sender, reading, Moment(row.era, row.time_ms), "ms")
        connection.execute(delete(readings).where(readings.c.id == row.id))
    history.rebuild(connection, run.rig, row.time_ms, row.time_ms)
