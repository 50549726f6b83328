"""Turns the result of an emitter test into the emitter that a campaign or a design takes."""

import math

from pydantic import ValidationError

from dripbench.evaluation.emitter.cautions import STEEPEST_EXPONENT
from dripbench.evaluation.emitter.limits import HIGHEST_REGULATED_EXPONENT, is_between
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model import Emitter
from dripbench.model.fields import first_problem
from dripbench.results import EmitterFit
from dripbench.units import KPA, LPH


def fitted_emitter(fit: EmitterFit) -> Emitter:
    """Return the emitter as it was measured: one point of its curve, its exponent and its range.

    The point is at the rated pressure if the curve holds there, and else at a tested pressure in the middle
    of the curve. An exponent that lies a little outside 0 to 1 is taken as that limit.
    """
    if not -HIGHEST_REGULATED_EXPONENT <= fit.exponent <= STEEPEST_EXPONENT:
        raise InputError(
            _(
                "The fitted exponent is {exponent:.2f}, and an emitter's lies from 0 to 1. "
                "Check the pressures and the flows.",
                exponent=fit.exponent,
            )
        )

    pressure_kpa = _working_pressure_kpa(fit)
    flow_lph = fit.k_lph_at_1_kpa * pressure_kpa**fit.exponent
    regulated_range = None
    if fit.regulated_range_kpa is not None:
        lowest_kpa, highest_kpa = fit.regulated_range_kpa
        regulated_range = (lowest_kpa * KPA, highest_kpa * KPA)

    try:
        return Emitter(
            model=fit.rating.model or fit.name or None,
            source=fit.rating.source,
            design_flow=flow_lph * LPH,
            design_pressure=pressure_kpa * KPA,
            exponent=min(max(fit.exponent, 0.0), 1.0),
            regulated_range=regulated_range,
        )
    except ValidationError as invalid:
        raise InputError(first_problem(invalid)) from None


def _working_pressure_kpa(fit: EmitterFit) -> float:
    rated_kpa = fit.rating.pressure_kpa
    if rated_kpa is not None and is_between(rated_kpa, fit.lowest_kpa, fit.highest_kpa):
        return rated_kpa

    middle_kpa = math.sqrt(fit.lowest_kpa * fit.highest_kpa)
    tested_kpa = [step.pressure_kpa for step in fit.pressures if step.is_fitted]
    return min(tested_kpa, key=lambda pressure: abs(pressure - middle_kpa), default=middle_kpa)
