"""A trial's journal in the database.

Entries are only ever added, so a correction keeps the value that it corrects.
"""

import secrets
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pydantic import TypeAdapter
from sqlalchemy import Connection, Row, Text, func, insert, select, text

from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench_station.clock import FIRST_ERA
from dripbench_station.storage.schema import entries, trials
from dripbench_station.trials.entries import Change, Entry, EntryData
from dripbench_station.trials.stored import StoredJson

MOST_ENTRIES = 100_000

_ENTRY_DATA: TypeAdapter[EntryData] = TypeAdapter(EntryData)

# An item whose last entry is of one of these kinds is no measurement.
_KINDS_THAT_DO_NOT_COUNT = ("removed", "change")

# SQLite and PostgreSQL both have `json_each`, and both go through an object in the order of its text.
_ADD_FROM_JSON = text(
    "INSERT INTO entries (trial_id, key, item, data) SELECT :trial, key, key, value FROM json_each(:entries)"
)


class CurrentEntry(NamedTuple):
    """What an item's last entry says, and the era of the times in it."""

    data: EntryData
    era: int


def add(
    connection: Connection,
    trial: int,
    entries_by_key: Mapping[str, Entry],
    *,
    saved_ms: int | None = None,
    era: int = FIRST_ERA,
) -> None:
    """Add entries whose own times were read in that era."""
    rows = []
    for key, entry in entries_by_key.items():
        given = entry.data.model_dump(exclude_defaults=True)
        rows.append({"key": key, "item": entry.item, "data": {"kind": entry.data.kind, **given}})

    if rows:
        connection.execute(insert(entries).values(trial_id=trial, saved_ms=saved_ms, era=era), rows)


def add_from_json(connection: Connection, trial: int, entries_json: str) -> None:
    """Add entries from a JSON object that has the data of each under its key, which is also its item.

    The database takes the object apart in one statement, so even a large sheet holds the writer only briefly.
    """
    connection.execute(_ADD_FROM_JSON, {"trial": trial, "entries": entries_json})


def add_changes(connection: Connection, trial: int, changes: Iterable[Change], saved_ms: int) -> None:
    """Record corrections to what the trial was planned with, each as an item of its own."""
    for change in changes:
        key = f"change-{secrets.token_hex(8)}"
        connection.execute(
            insert(entries).values(
                trial_id=trial, key=key, item=key, data=change.model_dump(), saved_ms=saved_ms
            )
        )


def has(connection: Connection, trial: int, key: str, entry: Entry) -> bool:
    """Return whether this very entry is stored under this key. A key that another entry has is refused."""
    query = select(entries).where(entries.c.trial_id == trial, entries.c.key == key)
    row = connection.execute(query).first()
    if row is None:
        return False

    if row.data["kind"] == "change" or Entry(item=row.item, data=row.data) != entry:
        raise InputError(_("Another entry has this key. Give each its own."))
    return True


def era_of_time(connection: Connection, trial: int, time_ms: int) -> int | None:
    """Return the era of the last entry that has this very time, if there is one.

    A correction has the time of the entry that it corrects, and the cups under one timer share theirs.
    """
    stored_time = entries.c.data["time_ms"].as_string().cast(Text)
    query = select(entries.c.era).where(entries.c.trial_id == trial, stored_time == str(time_ms))
    era: int | None = connection.scalar(query.order_by(entries.c.id.desc()).limit(1))
    return era


def all_rows(connection: Connection, trial: int) -> list[Row[Any]]:
    """Return every entry as it is stored, the oldest first."""
    query = select(entries).where(entries.c.trial_id == trial).order_by(entries.c.id)
    return list(connection.execute(query))


def current(connection: Connection, trial: int) -> dict[str, CurrentEntry]:
    """Return the entry that counts for each item, in the order in which the items were first entered."""
    last_rows = {row.item: row for row in all_rows(connection, trial)}
    return {
        item: CurrentEntry(data=_ENTRY_DATA.validate_python(row.data), era=row.era)
        for item, row in last_rows.items()
        if row.data["kind"] not in _KINDS_THAT_DO_NOT_COUNT
    }


def current_data(connection: Connection, trial: int) -> list[StoredJson]:
    """Return what the entries that count say, unchecked, in the order in which their items were entered."""
    last_data = {row.item: row.data for row in all_rows(connection, trial)}
    return [data for data in last_data.values() if data["kind"] not in _KINDS_THAT_DO_NOT_COUNT]


def count(connection: Connection, trial: int) -> int:
    query = select(func.count()).where(entries.c.trial_id == trial)
    return connection.execute(query).scalar_one()


def counts_by_trial(connection: Connection, campaign: int) -> dict[int, int]:
    """Return how many entries each trial of a campaign has. A trial that has none is left out."""
    query = (
        select(entries.c.trial_id, func.count().label("entries"))
        .join(trials)
        .where(trials.c.campaign_id == campaign)
        .group_by(entries.c.trial_id)
    )
    return {row.trial_id: row.entries for row in connection.execute(query)}
