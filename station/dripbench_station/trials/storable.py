"""Refuses the few things that a campaign file may hold, but that the station cannot store."""

import math
from pathlib import Path
from typing import Any

from dripbench.disk.text import FileError
from dripbench.kinds import kind_of_measurements
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model import Campaign, Trial
from dripbench.model.base import CampaignOf, SheetTrial, row_models
from dripbench_station.trials.journal import MOST_ENTRIES

# Readings wait while a campaign is stored. With more rows, a rig could seem to have fallen silent.
MOST_MEASUREMENTS = 200_000

# An entry's time runs from 1970 to this many seconds later, which is in the year 2286.
_LATEST_SECONDS = 10**10


def check(campaign: CampaignOf[Any], path: Path) -> None:
    """Refuse a campaign that cannot be stored as it is. `path` is the file that it was read from."""
    if isinstance(campaign, Campaign):
        for trial in campaign.trials:
            _check_band(trial, path)
            _check_dates(trial, path)
    else:
        _check_size(campaign, path)
        _check_can_be_evaluated(campaign, path)


def _check_size(campaign: CampaignOf[SheetTrial], path: Path) -> None:
    tables = row_models(campaign.trial_model())
    sizes = [sum(len(getattr(trial, table)) for table in tables) for trial in campaign.trials]
    if max(sizes) > MOST_ENTRIES or sum(sizes) > MOST_MEASUREMENTS:
        problem = _(
            "The station stores up to {in_a_trial} measurements in a trial, and {in_all} in a campaign. "
            "Split this one, or use dripbench report.",
            in_a_trial=MOST_ENTRIES,
            in_all=MOST_MEASUREMENTS,
        )
        raise FileError(path, problem)


def _check_can_be_evaluated(campaign: CampaignOf[SheetTrial], path: Path) -> None:
    """Refuse a campaign that gives no report, since it could not be corrected once it was stored."""
    try:
        kind_of_measurements(campaign).evaluate(campaign)
    except InputError as error:
        raise FileError(path, str(error)) from None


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
