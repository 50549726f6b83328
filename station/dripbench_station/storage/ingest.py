"""Stores readings once each, gives them their time, and works out what may be acknowledged.

All state is in the database and changes in the caller's transaction, so a failed commit leaves none behind,
and another station can take a rig over at any moment. An ordinary batch needs two queries, however many
rigs are in it; only resends, gaps, doubts and new boots need more.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from itertools import chain
from typing import Any

from sqlalchemy import Connection, Row, Select, bindparam, func, select, update

from dripbench_station.clock import FIRST_ERA
from dripbench_station.protocol import Reading
from dripbench_station.storage import dating, discredited, engines, history, twins
from dripbench_station.storage.runs import COLUMNS, Run
from dripbench_station.storage.schema import boots, offsets, readings, rigs
from dripbench_station.storage.triage import Message, Triage

Arrival = tuple[Reading, int]  # with the station's date, in ms
BootKey = tuple[str, str]  # a rig's name, and the token of one of its boots

_MOST_VALUES = 8000  # in a statement; SQLite takes 32,766
_NAMED = (
    select(*rigs.c["id", "name", "current_boot_id"])
    .where(rigs.c.name.in_(bindparam("names", expanding=True)))
    .order_by(rigs.c.id)
)
_LOCKED = _NAMED.with_for_update(key_share=True)
_SAVE_RUN = update(boots).where(boots.c.id == bindparam("run"))


def rig_id(connection: Connection, name: str) -> int:
    """The rig's id, registering it if it is new."""
    return int(_lock_rigs(connection, [name])[name].id)


def _lock_rigs(connection: Connection, names: Collection[str]) -> dict[str, Row[Any]]:
    """Register the rigs that are new, and keep other stations from them all until the commit.

    Stations cannot deadlock, because each first registers in order of name, holding no lock on a known
    rig, and only then locks in order of id.
    """
    wanted = {"names": list(names)}
    rows = connection.execute(_NAMED, wanted).all()
    new = sorted(set(names) - {row.name for row in rows})
    if new:
        register = engines.upsert(connection.dialect.name, rigs).on_conflict_do_nothing()
        connection.execute(register, [{"name": name} for name in new])
    if new or engines.is_shared(connection):
        rows = connection.execute(_LOCKED, wanted).all()
    return {row.name: row for row in rows}


def store(connection: Connection, arrivals: Sequence[Arrival], era: int = FIRST_ERA) -> dict[BootKey, int]:
    """Store readings that arrived in one era of the station's clock.

    Returns, for each rig and boot that has one, the `seq` to acknowledge after the commit.
    """
    messages: dict[BootKey, list[Message]] = defaultdict(list)
    for place, (reading, arrival_ms) in enumerate(arrivals):
        messages[reading.rig, reading.boot].append((reading, arrival_ms, place))
    senders = _lock_rigs(connection, {name for name, _token in messages})
    earlier = _earlier_runs(connection, senders.values(), {token for _name, token in messages}, era)

    runs_by_rig: dict[str, list[Run]] = defaultdict(list)
    listening: dict[BootKey, Run] = {}
    for (name, token), of_the_boot in messages.items():
        rig = senders[name].id
        triage = Triage(connection, rig, token, era, earlier[rig, token])
        triage.sort(of_the_boot)
        runs_by_rig[name] += triage.runs
        listening[name, token] = triage.runs[-1]

    _save(connection, list(chain.from_iterable(runs_by_rig.values())))
    for name, runs in runs_by_rig.items():
        twins.follow_runs(connection, senders[name], runs)
    return {key: run.next_seq - 1 for key, run in listening.items() if _is_owed_an_answer(run, messages[key])}


def _is_owed_an_answer(run: Run, messages: list[Message]) -> bool:
    """After a restart a rig may resend what it had let go, and must hear that this is done with."""
    return run.next_seq > run.held or any(reading.seq < run.held for reading, _time, _place in messages)


def _earlier_runs(
    connection: Connection, senders: Collection[Row[Any]], tokens: set[str], era: int
) -> dict[tuple[int, str], list[Row[Any]]]:
    """Return the stored runs by rig and token, oldest first."""
    wanted = {"rigs": [sender.id for sender in senders], "tokens": list(tokens), "era": era}
    found = defaultdict(list)
    for row in connection.execute(_runs(), wanted):
        found[row.rig_id, row.token].append(row)
    return found


@cache
def _runs() -> Select[Any]:
    last_seq = select(func.max(readings.c.seq)).where(readings.c.boot_id == boots.c.id).scalar_subquery()
    in_this_era = (offsets.c.boot_id == boots.c.id) & (offsets.c.era == bindparam("era"))
    # Every rig of a batch with every token of it would be rigs² look-ups. `|| ''` keeps the index to the rig.
    return (
        select(boots, offsets, last_seq.label("last_seq"))
        .select_from(boots.outerjoin(offsets, in_this_era))
        .where(boots.c.rig_id.in_(bindparam("rigs", expanding=True)))
        .where((boots.c.token + "").in_(bindparam("tokens", expanding=True)))
        .order_by(boots.c.id)
    )


def _save(connection: Connection, runs: Sequence[Run]) -> None:
    rows = [row for run in runs for row in run.rows()]
    _insert(connection, rows)
    history.add(connection, rows)
    for run in runs:
        run.dating.settle(run.rig)
        run.keep_calibrations(connection)
        run.advance(connection)
        for seq in run.discredited:
            discredited.withdraw(connection, run, seq)
    dating.save(connection, [run.dating for run in runs])
    connection.execute(_SAVE_RUN, [run.state() for run in runs])


def _insert(connection: Connection, rows: list[tuple[Any, ...]]) -> None:
    """Many rows to a statement, straight to the driver.

    The driver gives up the interpreter's lock for each statement, and then waits for a busy link to return
    it. It is also slow to pass a null, so a column that no row has is left out.
    """
    if not rows:
        return
    columns = zip(COLUMNS, zip(*rows, strict=True), strict=True)
    used = {name: values for name, values in columns if values.count(None) < len(rows)}
    values = list(chain.from_iterable(zip(*used.values(), strict=True)))

    mark = "?" if connection.dialect.paramstyle == "qmark" else "%s"
    one_row = f"({', '.join([mark] * len(used))})"
    at_once = _MOST_VALUES - _MOST_VALUES % len(used)
    for start in range(0, len(values), at_once):
        some = tuple(values[start : start + at_once])
        marks = ", ".join([one_row] * (len(some) // len(used)))
        connection.exec_driver_sql(f"INSERT INTO readings ({', '.join(used)}) VALUES {marks}", some)
