"""Turns a sheet of treatments over time into a trial for each visit."""

from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError

from dripbench.disk.text import FileError
from dripbench.messages.language import _
from dripbench.model.base import MOST_TRIALS
from dripbench.model.fields import first_problem
from dripbench.model.series import SeriesCatch, SeriesTrial
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.series.catches import VisitCatch
from dripbench.sheets.series.visit_time import VisitTime
from dripbench.sheets.series.visits import read_series


def read_trials(path: Path, options: Options) -> tuple[SeriesTrial, ...]:
    """Return a trial for each visit, in order of time. The first has the sheet's notes and warnings."""
    series = read_series(path, options)
    if len(series.visits) > MOST_TRIALS:
        raise FileError(path, _("The sheet has more than the limit of {count:,} visits.", count=MOST_TRIALS))

    first, *later = [_trial(time, catches) for time, catches in series.visits.items()]
    return (first.replace(sheet_notes=series.notes, sheet_warnings=series.warnings), *later)


def _trial(time: VisitTime, catches: Sequence[VisitCatch]) -> SeriesTrial:
    checked = tuple(map(_catch, catches))
    try:
        return SeriesTrial(name=time.name, hours=time.hours, date=time.date, catches=checked)
    except ValidationError as error:
        raise _refusal(catches[0], error) from None


def _catch(caught: VisitCatch) -> SeriesCatch:
    try:
        return SeriesCatch(
            treatment=caught.treatment,
            lateral=caught.lateral,
            emitter=caught.emitter,
            flow=caught.catch.flow,
            duration=caught.catch.seconds,
            pressure=caught.pressure,
        )
    except ValidationError as error:
        raise _refusal(caught, error) from None


def _refusal(caught: VisitCatch, error: ValidationError) -> SheetError:
    return caught.refusal(first_problem(error))
