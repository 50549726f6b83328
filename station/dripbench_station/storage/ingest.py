"""Stores readings once each, gives them their time, and works out what may be acknowledged.

All state is in the database and changes in the caller's transaction, so a failed commit leaves none behind,
and another station can take a rig over at any moment. An ordinary batch needs two queries, however many
rigs are in it; only resends, gaps and new boots need more.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from itertools import chain
from typing import Any

from sqlalchemy import Connection, Row, Select, bindparam, func, select, update

from dripbench_station.storage import engines, history
from dripbench_station.storage.runs import COLUMNS, Arrival, Run
from dripbench_station.storage.schema import boots, readings, rigs

_ROWS = 38  # whose values stay under the 999 that any SQLite takes
_MEASUREMENTS = (readings.c.ms, readings.c.pressure_kpa, readings.c.flow_lpm, readings.c.temperature_c)
# Where stations share a database, each locks the rigs of its batch, and always in this order.
_RIGS = (
    select(rigs.c.name, rigs.c.id)
    .where(rigs.c.name.in_(bindparam("names", expanding=True)))
    .order_by(rigs.c.id)
    .with_for_update(key_share=True)
)
_SAVE_RUN = update(boots).where(boots.c.id == bindparam("run"))


def rig_id(connection: Connection, name: str) -> int:
    """The rig's id, registering it if it is new."""
    return _rig_ids(connection, [name])[name]


def _rig_ids(connection: Connection, names: Collection[str]) -> dict[str, int]:
    found = {row.name: row.id for row in connection.execute(_RIGS, {"names": list(names)})}
    if new := sorted(set(names) - found.keys()):
        register = engines.upsert(connection.dialect.name, rigs).on_conflict_do_nothing()
        connection.execute(register, [{"name": name} for name in new])
        found |= _rig_ids(connection, new)
    return found


def store(connection: Connection, arrivals: Sequence[Arrival]) -> dict[tuple[str, str], int]:
    """Returns, for each rig and boot that has one, the `seq` to acknowledge after the commit."""
    groups = defaultdict(list)
    for arrival in arrivals:
        groups[arrival[0].rig, arrival[0].boot].append(arrival)
    ids, earlier = _rig_ids(connection, {rig for rig, _token in groups}), defaultdict(list)
    wanted = {"rigs": list(ids.values()), "tokens": list({token for _rig, token in groups})}
    for row in connection.execute(_runs(), wanted):
        earlier[row.rig_id, row.token].append(row)

    sorted_out = {
        (rig, token): _sort_out(connection, ids[rig], token, earlier[ids[rig], token], group)
        for (rig, token), group in groups.items()
    }
    _save(connection, [run for runs in sorted_out.values() for run in runs])
    # The latest run is the one that is listening. After a restart a rig may resend what it had let go, and
    # must hear that this is done with.
    return {
        key: run.next_seq - 1
        for key, (*_ended, run) in sorted_out.items()
        if run.next_seq > run.held or any(reading.seq < run.held for reading, _time in groups[key])
    }


def allow_for_jump(connection: Connection, rig: str, token: str, by_ms: int) -> None:
    """The station's clock has leapt forward.

    An offset is an upper bound, so raising it too far does no harm.
    """
    later = {"offset_ms": boots.c.offset_ms + by_ms, "offset_peak_ms": boots.c.offset_peak_ms + by_ms}
    connection.execute(
        update(boots).where(boots.c.rig_id == rig_id(connection, rig), boots.c.token == token).values(later)
    )


@cache
def _runs() -> Select[Any]:
    last_seq = select(func.max(readings.c.seq)).where(readings.c.boot_id == boots.c.id).scalar_subquery()
    # Every rig of a batch with every token of it would be rigs² look-ups. `|| ''` keeps the index to the rig.
    return (
        select(boots, last_seq.label("last_seq"))
        .where(boots.c.rig_id.in_(bindparam("rigs", expanding=True)))
        .where((boots.c.token + "").in_(bindparam("tokens", expanding=True)))
        .order_by(boots.c.id)
    )


def _sort_out(
    connection: Connection, rig: int, token: str, rows: Sequence[Row[Any]], arrivals: list[Arrival]
) -> list[Run]:
    """Tell new readings from duplicates. Returns the runs under this token that the batch belongs to."""
    known: dict[int, dict[int, tuple[Any, ...]]] = defaultdict(dict)  # seq -> run -> measurements
    last_seq = max((row.last_seq for row in rows if row.last_seq is not None), default=-1)
    if doubtful := {reading.seq for reading, _time in arrivals if reading.seq <= last_seq}:
        stored = select(readings.c.seq, readings.c.boot_id, *_MEASUREMENTS).where(
            readings.c.boot_id.in_([row.id for row in rows]), readings.c.seq.in_(doubtful)
        )
        for seq, owner, *measurements in connection.execute(stored):
            known[seq][owner] = tuple(measurements)

    runs = [Run.of(rows[-1], rows[-1].last_seq) if rows else Run.begin(connection, rig, token)]
    for reading, time in arrivals:
        run, same_seq, measured = runs[-1], known[reading.seq], reading.measurements
        if same_seq.get(run.id) == measured:
            run.observe(reading, time)
        elif measured in same_seq.values():
            run.shared.add(reading.seq)
        else:
            if run.id in same_seq:  # the same number with other measurements: the rig restarted
                runs.append(run := Run.begin(connection, rig, token))
            same_seq[run.id] = measured
            run.observe(reading, time)
            run.fresh.append((reading, time))
    return runs


def _save(connection: Connection, runs: Sequence[Run]) -> None:
    for run in runs:
        run.correct_times(connection)
    if rows := [row for run in runs for row in run.rows()]:
        _insert(connection, rows)
        history.add(connection, (row[:5] for row in rows if not row[5]))
    for run in runs:
        run.keep_calibrations(connection)
        run.advance(connection)
    connection.execute(_SAVE_RUN, [run.state() for run in runs])


def _insert(connection: Connection, rows: list[tuple[Any, ...]]) -> None:
    """Many rows to a statement, straight to the driver.

    The driver gives up the interpreter's lock for each statement, and then waits for a busy link to return
    it.
    """
    marks = f"({', '.join(['?' if connection.dialect.paramstyle == 'qmark' else '%s'] * len(COLUMNS))})"
    for start in range(0, len(rows), _ROWS):
        some = rows[start : start + _ROWS]
        statement = f"INSERT INTO readings ({', '.join(COLUMNS)}) VALUES {', '.join([marks] * len(some))}"
        connection.exec_driver_sql(statement, tuple(chain.from_iterable(some)))
