"""Refuses the few things that a campaign file may hold, but that a trial's journal cannot store."""

import math
from pathlib import Path
from typing import Any

from dripbench.disk.text import FileError
from dripbench.messages.language import _
from dripbench.model import Trial
from dripbench.model.base import CampaignOf, SheetTrial, row_models
from dripbench_station.trials.journal import MOST_ENTRIES

# An entry's time runs from 1970 to this many seconds later, which is in the year 2286.
_LATEST_SECONDS = 10**10


def check(campaign: CampaignOf[Any], path: Path) -> None:
    """Refuse a campaign that cannot be stored as it is. `path` is the file that it was read from."""
    for trial in campaign.trials:
        if isinstance(trial, SheetTrial):
            _check_size(trial, path)
        else:
            _check_band(trial, path)
            _check_dates(trial, path)


def _check_size(trial: SheetTrial, path: Path) -> None:
    measurements = sum(len(getattr(trial, table)) for table in row_models(type(trial)))
    if measurements > MOST_ENTRIES:
        problem = _("A trial of over {limit} measurements cannot be stored. Split it.", limit=MOST_ENTRIES)
        raise FileError(path, problem, place=f'trial "{trial.name}"')


def _check_band(trial: Trial, path: Path) -> None:
    if trial.pressure_band is None:
        return

    low, high = trial.pressure_band
    if math.isclose(low, high):
        problem = _("A band with equal ends cannot be stored. Give two different pressures, or remove it.")
        raise FileError(path, problem, place=f'trial "{trial.name}", pressure_band')


def _check_dates(trial: Trial, path: Path) -> None:
    for catch in trial.catches:
        if catch.started and not 0 <= catch.started.timestamp() <= _LATEST_SECONDS:
            problem = _(
                "A catch of emitter {emitter} is dated {date}, which cannot be stored. "
                'Correct it in the sheet\'s column "started", or leave it empty.',
                emitter=catch.emitter,
                date=catch.started.date().isoformat(),
            )
            raise FileError(path, problem, place=f'trial "{trial.name}", catches')
