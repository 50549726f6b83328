"""How a trial whose measurements are rows is kept in the database, and read back.

Each row is an entry of the trial's journal, and its other fields are its settings. No kind is known by name.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row

from dripbench.messages.catalogs import ENGLISH, LANGUAGES
from dripbench.messages.language import Message, language, use_language
from dripbench.model.base import SheetTrial, row_models
from dripbench_station.trials import journal
from dripbench_station.trials.stored import StoredJson

# These fields of a trial have columns of their own, and so are not among its settings.
_OWN_COLUMNS = {"name", "simulated"}


class StoredMessage(Message):
    """A message that was worded in every language when it was stored. A later language gets the English."""

    def __init__(self, wordings: Mapping[str, str]) -> None:
        super().__init__(wordings[ENGLISH])
        self._wordings = wordings

    def __str__(self) -> str:
        return self._wordings.get(language(), self._wordings[ENGLISH])


@dataclass(frozen=True, kw_only=True)
class PackedTrial:
    """A trial as it is stored. `entries_json` is a JSON object with the data of each entry under its key."""

    name: str
    simulated: bool
    settings: StoredJson
    brought: StoredJson
    entries_json: str


def pack(trial: SheetTrial) -> PackedTrial:
    """Return a trial as it is stored. This is the slow part of storing it, and needs no database."""
    tables = row_models(type(trial))

    data_by_key = {}
    for table in tables:
        for position, row in enumerate(getattr(trial, table), start=1):
            values = row.model_dump(mode="json", exclude_defaults=True)
            data_by_key[f"{table}-{position}"] = {"kind": "row", "table": table, "values": values}

    brought = {
        "sheet_notes": _in_every_language(trial.sheet_notes),
        "sheet_warnings": _in_every_language(trial.sheet_warnings),
    }
    return PackedTrial(
        name=trial.name,
        simulated=trial.simulated,
        settings=trial.model_dump(mode="json", exclude={*tables, *_OWN_COLUMNS}),
        brought=brought,
        entries_json=json.dumps(data_by_key),
    )


def _in_every_language(messages: Iterable[Message]) -> list[dict[str, str]]:
    return [{code: _worded(message, code) for code in LANGUAGES} for message in messages]


def _worded(message: Message, code: str) -> str:
    with use_language(code):
        return str(message)


def load(connection: Connection, trial: Row[Any]) -> StoredJson:
    """Return the fields of a stored trial, for its kind's model to check."""
    rows_by_table = defaultdict(list)
    for data in journal.current_data(connection, trial.id):
        rows_by_table[data["table"]].append(data["values"])

    return {
        "name": trial.name,
        "simulated": trial.simulated,
        "sheet_notes": _messages(trial, "sheet_notes"),
        "sheet_warnings": warnings_of(trial),
        **trial.settings,
        **rows_by_table,
    }


def warnings_of(trial: Row[Any]) -> list[Message]:
    """Return the doubts that were raised while a stored trial's sheet was read."""
    return _messages(trial, "sheet_warnings")


def _messages(trial: Row[Any], field: str) -> list[Message]:
    brought = trial.brought or {}
    return [StoredMessage(wordings) for wordings in brought.get(field, [])]
