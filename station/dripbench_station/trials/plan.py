"""A campaign that is yet to be measured: one lateral, at several slopes, intact and with leaks."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from sqlalchemy import Connection, select

from dripbench.kinds.lateral.procedure import LateralPlan
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model import Emitter, Lateral, Summary, Trial, beyond_the_lateral
from dripbench.model.fields import Count, Duration, Frozen, Hole, Name, Ordinal, Pressure, Quantity
from dripbench.units import KPA, SLOPE
from dripbench_station.storage.schema import campaigns
from dripbench_station.trials.campaigns import add_campaign, add_trial
from dripbench_station.trials.entries import Key
from dripbench_station.trials.scaling import from_si

# Unless the plan says otherwise, the taps are at these shares of the lateral's length.
_USUAL_TAP_SHARES = (0.2, 0.4, 0.6, 0.8, 1)

_Slope = Annotated[float, Quantity(SLOPE, "%", -100, 100)]


class Setup(Frozen):
    """What a campaign's trials share. A quantity is a text with its unit, or else a number in SI."""

    title: Name
    lateral: Lateral
    emitter: Emitter = Emitter()

    @model_validator(mode="after")
    def _check_emitter_fits_lateral(self) -> Self:
        # The trial model holds these checks, so a trial is built with made-up flows to have them run.
        made_up_flows = Summary(emitters=2, mean_flow=1e-6, cv=0)
        Trial(name=self.title, lateral=self.lateral, emitter=self.emitter, summary=made_up_flows)
        return self


class Plan(Setup):
    """A campaign to be measured. A quantity is a text with its unit, or else a number in SI."""

    key: Key | None = Field(
        default=None,
        description="Any text of your own. Sending a plan with this key again makes no second campaign.",
    )
    slopes: list[_Slope] = Field(
        default=[], max_length=10, description="The slopes to test. If empty, the lateral's own is used."
    )
    leaks: list[Ordinal] = Field(
        default=[], max_length=20, description="The emitters to pull, one in each trial."
    )
    hole: Hole | None = Field(default=None, description="The diameter of a pulled emitter's hole.")
    sample: Annotated[Count, Field(ge=2)] | None = Field(
        default=None, description="How many emitters to catch. If null, all are caught."
    )
    repeats: int = Field(default=4, ge=1, le=10, description="How many times each emitter is caught.")
    leak_repeats: int = Field(
        default=5,
        ge=1,
        le=10,
        description="How many times a leak is caught before the emitters, and again after them.",
    )
    duration: Duration = Field(default=60.0, description="How long each catch lasts.")
    taps: list[Ordinal] | None = Field(
        default=None,
        max_length=50,
        description="The emitters at which the pressure is read. If null, one at each fifth of the length.",
    )
    target_pressure: Pressure | None = Field(
        default=None, description="The inlet pressure to set. If null, that at each trial's start is held."
    )
    tolerance_pct: float = Field(
        default=3, ge=0.5, le=50, description="How far the inlet pressure may stray either way, in %."
    )

    @model_validator(mode="after")
    def _check_within_lateral(self) -> Self:
        emitter_numbers = list(self.leaks)
        if self.taps is not None:
            emitter_numbers += self.taps
        if self.sample is not None:
            emitter_numbers.append(self.sample)

        highest = max(emitter_numbers, default=0)
        if highest > self.lateral.emitters:
            raise InputError(beyond_the_lateral(highest, self.lateral))
        return self


def create(connection: Connection, plan: Plan) -> int:
    """Store a planned campaign with all its trials, and return its number.

    If a campaign has the plan's key already, nothing is stored and that campaign's number is returned.
    """
    if plan.key is not None:
        existing = connection.scalar(select(campaigns.c.id).where(campaigns.c.key == plan.key))
        if existing is not None:
            return int(existing)

    number = add_campaign(connection, plan.title, plan.emitter, key=plan.key)

    slopes = plan.slopes or [plan.lateral.slope]
    slopes_by_label = {_slope_label(slope): slope for slope in slopes}
    for label, slope in slopes_by_label.items():
        name_prefix = f"{label}, " if len(slopes_by_label) > 1 else ""
        _add_trials_at_slope(connection, number, plan, slope=slope, name_prefix=name_prefix)
    return number


def _slope_label(slope: float) -> str:
    """Return a slope as it is written in a trial's name: "+2 %", "0 %" or "-2 %"."""
    if slope == 0:
        return "0 %"
    return f"{100 * slope:+g} %"


def _add_trials_at_slope(
    connection: Connection, campaign: int, plan: Plan, *, slope: float, name_prefix: str
) -> None:
    """Add an intact trial, and for each leak a trial that has the intact one as its baseline."""
    lateral = plan.lateral.replace(slope=slope)

    intact_name = name_prefix + _("intact")
    intact_plan = _plan_trial(plan, leak_emitter=None)
    add_trial(connection, campaign, name=intact_name, lateral=lateral, plan=intact_plan.model_dump())

    distinct_leaks = dict.fromkeys(plan.leaks)
    for emitter in distinct_leaks:
        add_trial(
            connection,
            campaign,
            name=name_prefix + _("leak at {emitter}", emitter=emitter),
            lateral=lateral,
            baseline=intact_name,
            plan=_plan_trial(plan, leak_emitter=emitter).model_dump(),
        )


def _plan_trial(plan: Plan, leak_emitter: int | None) -> LateralPlan:
    """Return the plan of one trial. The emitter that is pulled is neither caught nor used as a tap."""
    hole_mm = None if plan.hole is None else 1000 * plan.hole
    return LateralPlan(
        emitters=tuple(emitter for emitter in _sampled_emitters(plan) if emitter != leak_emitter),
        repeats=plan.repeats,
        duration_s=plan.duration,
        taps=tuple(emitter for emitter in _tap_emitters(plan) if emitter != leak_emitter),
        target_kpa=from_si(plan.target_pressure, KPA),
        tolerance_pct=plan.tolerance_pct,
        leak_emitter=leak_emitter,
        leak_repeats=plan.leak_repeats,
        hole_mm=hole_mm,
    )


def _sampled_emitters(plan: Plan) -> list[int]:
    """Return the emitters to catch. A sample is spread evenly from the first emitter to the last."""
    last_emitter = plan.lateral.emitters
    sample_size = last_emitter if plan.sample is None else plan.sample
    evenly_spread = np.linspace(1, last_emitter, sample_size)
    return [int(emitter) for emitter in evenly_spread.round()]


def _tap_emitters(plan: Plan) -> list[int]:
    """Return the emitters at which the pressure is read, each once, from the inlet on."""
    taps = plan.taps
    if taps is None:
        taps = [max(1, round(share * plan.lateral.emitters)) for share in _USUAL_TAP_SHARES]
    return sorted(set(taps))
