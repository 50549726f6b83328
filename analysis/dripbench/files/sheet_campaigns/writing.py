"""Writes a campaign as a campaign file and its tables, one for each field that holds rows."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

import tomli_w

from dripbench.disk.text import MAX_MEGABYTES
from dripbench.files.campaign_tables import FORMAT
from dripbench.files.sheet_campaigns.cells import BYTE_ORDER_MARK
from dripbench.files.sheet_campaigns.columns import TRIAL, Column, columns_of
from dripbench.files.toml import TomlTable
from dripbench.model.base import CampaignOf, SheetTrial, row_models
from dripbench.model.fields import WITH_UNITS, Frozen
from dripbench.sheets.limits import MAX_ROWS

SheetTrialT = TypeVar("SheetTrialT", bound=SheetTrial)

# A larger table goes on in a further file. Each stays short enough of the limits to be edited and read again.
_SHARE_OF_A_LIMIT = 0.8
_MOST_BYTES = _SHARE_OF_A_LIMIT * MAX_MEGABYTES * 2**20
_MOST_LINES = _SHARE_OF_A_LIMIT * MAX_ROWS


def sheet_campaign_texts(campaign: CampaignOf[SheetTrialT]) -> dict[str, str]:
    """Return the text of each of a campaign's files, by the file's name."""
    models = row_models(campaign.trial_model())

    texts: dict[str, str] = {}
    tables: TomlTable = {}
    for field, row_model in models.items():
        files = _table_texts(campaign.trials, field, row_model)
        texts |= files
        if files:
            names = list(files)
            tables[field] = names[0] if len(names) == 1 else names

    document = {"format": FORMAT, **_settings(campaign, without={"trials"}), "tables": tables}
    sections = [tomli_w.dumps(document)]
    for trial in campaign.trials:
        sections.append(_trial_section(_settings(trial, without=set(models))))
    texts["campaign.toml"] = "\n".join(sections)
    return texts


def _settings(model: Frozen, without: set[str]) -> TomlTable:
    return model.model_dump(context=WITH_UNITS, exclude=without, exclude_none=True, exclude_defaults=True)


def _trial_section(settings: TomlTable) -> str:
    """Return a [[trial]]. Left to itself, tomli_w puts short tables in a list to which none can be added."""
    as_a_table = tomli_w.dumps({"trial": settings})
    return as_a_table.replace("[trial]", "[[trial]]", 1)


def _table_texts(trials: Sequence[SheetTrial], field: str, row_model: type[Frozen]) -> dict[str, str]:
    """Return the files of the rows that all the trials have in one field. No rows need no file."""
    all_rows = [row for trial in trials for row in getattr(trial, field)]
    columns = [column for column in columns_of(row_model) if _has_a_value(column, all_rows)]
    header = _line(column.heading for column in (TRIAL, *columns))

    texts = {}
    for number, lines in enumerate(_in_parts(_lines(trials, field, columns)), start=1):
        name = f"{field}.csv" if number == 1 else f"{field}-{number}.csv"
        texts[name] = BYTE_ORDER_MARK + header + "".join(lines)
    return texts


def _has_a_value(column: Column, rows: Sequence[Frozen]) -> bool:
    return any(getattr(row, column.name) is not None for row in rows)


def _lines(trials: Sequence[SheetTrial], field: str, columns: Sequence[Column]) -> Iterator[str]:
    for trial in trials:
        trial_cell = TRIAL.write(trial.name)
        for row in getattr(trial, field):
            cells = [column.write(getattr(row, column.name)) for column in columns]
            yield _line([trial_cell, *cells])


def _line(cells: Iterable[str]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()


def _in_parts(lines: Iterable[str]) -> Iterator[list[str]]:
    """Yield as many lines at a time as one file may hold."""
    part = []
    byte_count = 0
    for line in lines:
        part.append(line)
        byte_count += len(line.encode())
        if byte_count >= _MOST_BYTES or len(part) >= _MOST_LINES:
            yield part
            part = []
            byte_count = 0
    if part:
        yield part
