"""The lateral and the emitter of a trial, as they were measured."""

import math
from typing import Any

import numpy as np

from dripbench.display import FLOW, PRESSURE
from dripbench.errors import InputError
from dripbench.evaluation.trial import evaluate
from dripbench.hydraulics import EmitterCurve, Pipe
from dripbench.i18n import Message, _, listing
from dripbench.model import Campaign, Trial
from dripbench.units import KPA, LPH, METRE_OF_WATER


def choose(campaign: Campaign, name: str | None) -> Trial:
    """The named trial, or else the first without a leak."""
    for trial in campaign.trials:
        if trial.name == name or (name is None and not trial.leak):
            return trial
    names = listing([trial.name for trial in campaign.trials])
    raise InputError(_("Name one of its trials with --trial: {names}.", names=names))


def fitted(trial: Trial, exponent: float | None) -> tuple[dict[str, Any], Message]:
    """The fields of an emitter whose curve passes through the trial's mean flow, with the CV of its making.

    A trial has one pressure, so it cannot give the exponent: that is the campaign's, unless one is given.
    """
    exponent = trial.emitter.exponent if exponent is None else exponent
    if exponent is None:
        raise InputError(
            _("The campaign's emitter has no exponent. Give --exponent: dripbench fit measures it.")
        )
    emitter, flow = trial.emitter.replace(exponent=exponent), trial.mean_flow
    pressure = emitter.design_pressure
    if (inlet := trial.pressure_at(0)) is not None:
        outflows = np.full(trial.lateral.emitters, flow)
        outflows[(trial.pulled or 1) - 1] += trial.leak_flow - (flow if trial.pulled else 0)
        heads = inlet / METRE_OF_WATER - Pipe(trial.lateral, emitter).cumulative_loss(outflows)[1:]
        unit = EmitterCurve.of(emitter.replace(design_flow=flow, design_pressure=METRE_OF_WATER))
        if heads.min() <= 0:
            raise InputError(
                _("By its inlet pressure, part of this trial's lateral would be dry. Check the taps.")
            )
        pressure = float(heads.mean()) * METRE_OF_WATER
        flow *= float(unit.k * math.pow(heads.mean(), exponent) / unit.flow(heads).mean())
    if pressure is None:
        raise InputError(_("The trial has no inlet pressure, and its emitter no design_pressure. Add one."))

    (result,) = evaluate(
        Campaign(title=trial.name, trials=(trial.replace(emitter=emitter, baseline=None),))
    ).trials
    cv = result.uniformity.cv if result.cv_emitters is None else result.cv_emitters
    note = Message(
        'The emitter is that of the trial "{name}"{simulated}: {flow} at {pressure}, exponent '
        "{exponent:g}, CV {cv:.3f}.",
        name=trial.name,
        simulated=Message(" (simulated)") if trial.simulated else "",
        flow=FLOW.amount(flow / LPH, 3),
        pressure=PRESSURE.amount(pressure / KPA, 1),
        exponent=exponent,
        cv=cv,
    )
    return dict(emitter) | {"design_flow": flow, "design_pressure": pressure, "cv": cv}, note
