"""A series over time: the same laterals, under one or more treatments, caught again at each visit."""

import datetime
from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model.base import CampaignOf, SheetTrial
from dripbench.model.equipment import Emitter
from dripbench.model.fields import Duration, EmitterFlow, FieldError, Frozen, Name, Number, Pressure
from dripbench.results.series_times import Moment
from dripbench.units import KPA

# Every pair of treatments is compared, so the work grows with the square of their number.
MOST_TREATMENTS = 500
MOST_LATERALS = 5000

# A pressure under this is a gauge that read nothing, and no flow can be corrected from it.
LEAST_PRESSURE = 0.01 * KPA

# A date outside these years is a slip, such as a number that a spreadsheet took for a date.
_FIRST_YEAR = 1971
_LAST_YEAR = 2200


def _check_pressure(pressure: float) -> float:
    if pressure < LEAST_PRESSURE:
        raise InputError(_("A catch needs a pressure above zero. Leave it empty if it was not read."))
    return pressure


def _check_year(date: datetime.date) -> datetime.date:
    if not _FIRST_YEAR <= date.year <= _LAST_YEAR:
        raise InputError(_("{date} cannot be the date of a visit. Check its year.", date=date))
    return date


class SeriesCatch(Frozen):
    """One catch at one visit. Catches with the same three labels are repeats.

    Parameters
    ----------
    treatment : str
        What is compared, such as a water, a filter or a model of emitter.
    lateral : str
        The replicate. Lateral "1" of one treatment is not lateral "1" of another.
    emitter : str
        The same label means the same emitter at every visit.
    flow : str or float
        Such as "1.9 L/h", or in m³/s. That of a blocked emitter is 0.
    duration : str or float, optional
        How long the cup was held, such as "1 min", or in s.
    pressure : str or float, optional
        At the emitter or at the lateral's inlet, alike at every visit, with its unit or in Pa.

    References
    ----------
    The manual, docs/series.md.

    Examples
    --------
    >>> SeriesCatch(treatment="effluent", lateral="1", emitter="4", flow="1.9 L/h", pressure="1 bar").pressure
    100000.0
    """

    treatment: Name
    lateral: Name
    emitter: Name
    flow: EmitterFlow
    duration: Duration | None = None
    pressure: Annotated[Pressure, AfterValidator(_check_pressure)] | None = None


class SeriesTrial(SheetTrial):
    """One visit, after so many hours of running or on a date.

    Parameters
    ----------
    name : str
        No other visit of its series may have it.
    hours : float, optional
        How long the laterals had run.
    date : datetime.date, optional
        The day of the visit, which times it unless every visit has its hours.
    catches : sequence of SeriesCatch
    simulated : bool
        Whether the data come from a model. Every report of them then says so.
    notes : sequence of str, optional
        The evaluator's own notes.

    References
    ----------
    The manual, docs/series.md.

    Examples
    --------
    >>> catch = SeriesCatch(treatment="effluent", lateral="1", emitter="4", flow="1.9 L/h")
    >>> SeriesTrial(name="200 h", hours=200, catches=[catch])
    <SeriesTrial '200 h': catches=1>
    """

    hours: Annotated[Number, Field(ge=0, le=1e6)] | None = None
    date: Annotated[datetime.date, AfterValidator(_check_year)] | None = None
    catches: Annotated[tuple[SeriesCatch, ...], Field(min_length=1)]


class SeriesCampaign(CampaignOf[SeriesTrial]):
    """The visits of one experiment.

    Parameters
    ----------
    title : str
        The title of its report.
    trials : sequence of SeriesTrial
        The visits. All have their hours, or all their date, and no two have the same. If none has either,
        they are taken in the order given.
    emitter : Emitter, optional
        Its exponent, or its regulated range, brings each catch to the first pressure.

    References
    ----------
    The manual, docs/series.md.

    Examples
    --------
    >>> catch = SeriesCatch(treatment="effluent", lateral="1", emitter="4", flow="1.9 L/h")
    >>> SeriesCampaign(title="Filters", trials=[SeriesTrial(name="new", hours=0, catches=[catch])])
    <SeriesCampaign 'Filters' of 1 trial: new>
    """

    emitter: Emitter = Emitter()

    @property
    def visits(self) -> dict[Moment, SeriesTrial]:
        """The trials by their times, from the first on."""
        by_moment = dict(zip(self._moments(), self.trials, strict=True))
        in_order = sorted(by_moment, key=lambda moment: moment.position)
        return {moment: by_moment[moment] for moment in in_order}

    def _moments(self) -> list[Moment]:
        """Return each trial's time. Hours count only if every trial has them."""
        is_in_hours = all(trial.hours is not None for trial in self.trials)
        return [
            Moment(hours=trial.hours if is_in_hours else None, date=trial.date, visit=trial.name, order=order)
            for order, trial in enumerate(self.trials)
        ]

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_that_all_are_timed_alike()
        self._check_that_times_differ()
        self._check_order_of_dates()
        self._check_size()
        return self

    def _check_that_all_are_timed_alike(self) -> None:
        if all(trial.hours is None and trial.date is None for trial in self.trials):
            return

        for index, trial in enumerate(self.trials):
            if trial.hours is None and trial.date is None:
                problem = _('The visit "{name}" has no time. Give its hours or its date.', name=trial.name)
                raise FieldError(problem, "trials", index, "hours")

        without_hours = [index for index, trial in enumerate(self.trials) if trial.hours is None]
        without_date = [trial.name for trial in self.trials if trial.date is None]
        if without_hours and without_date:
            problem = _(
                'The visit "{dated}" has a date, and "{counted}" has hours. Time every visit in one way.',
                dated=self.trials[without_hours[0]].name,
                counted=without_date[0],
            )
            raise FieldError(problem, "trials", without_hours[0], "date")

    def _check_that_times_differ(self) -> None:
        name_by_position: dict[float, str] = {}
        for index, moment in enumerate(self._moments()):
            name = self.trials[index].name
            if moment.position in name_by_position:
                problem = _(
                    'The visits "{first}" and "{second}" have the same time, {when}. Join them, or give '
                    "a later time to the one that came after, as after a flushing.",
                    first=name_by_position[moment.position],
                    second=name,
                    when=moment,
                )
                raise FieldError(problem, "trials", index, "date" if moment.hours is None else "hours")
            name_by_position[moment.position] = name

    def _check_order_of_dates(self) -> None:
        dates = {trial.name: trial.date for trial in self.visits.values() if trial.date is not None}
        for earlier, later in pairwise(dates):
            if dates[later] < dates[earlier]:
                problem = _(
                    'The visit "{later}" has more hours than "{earlier}", but an earlier date. Correct one.',
                    later=later,
                    earlier=earlier,
                )
                raise FieldError(problem, "trials")

    def _check_size(self) -> None:
        laterals = {(catch.treatment, catch.lateral) for trial in self.trials for catch in trial.catches}
        treatments = {treatment for treatment, _lateral in laterals}
        if len(treatments) > MOST_TREATMENTS or len(laterals) > MOST_LATERALS:
            problem = _(
                "A series holds up to {treatments} treatments and {laterals} laterals. Check that their "
                "labels are the same at every visit, or split the series.",
                treatments=MOST_TREATMENTS,
                laterals=MOST_LATERALS,
            )
            raise FieldError(problem, "trials")
