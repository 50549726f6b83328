"""An emitter's curve and its manufacturing CV, from a test of several emitters at several pressures."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set

import numpy as np
from numpy.typing import ArrayLike

from dripbench import units
from dripbench.evaluation.emitter.behaviour import study
from dripbench.evaluation.emitter.summary import summarise
from dripbench.formulas.arrays import Floats, floats
from dripbench.formulas.labels import Arguments, aligned, labels_differ
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.results import EmitterFit
from dripbench.results.emitter import EmitterRating, Reading
from dripbench.units import KPA, LPH


def fit_emitter(
    pressures: ArrayLike,
    flows: ArrayLike,
    emitters: Sequence[Hashable] | None = None,
    *,
    pressure_unit: str = "kPa",
    unit: str = "L/h",
) -> EmitterFit:
    """Fit an emitter's curve, q = k·h^x, and find its manufacturing CV.

    Series are paired by label, and lists and arrays by position.

    Parameters
    ----------
    pressures : array-like
        The pressure of each catch. All must be above zero, and the highest a tenth or more above the lowest.
    flows : array-like
        The flow of each catch. A flow of 0 is left out with a warning, and NaN is a missing catch.
    emitters : sequence, optional
        The number or name of the emitter that gave each catch. Without it, each catch is taken to be of
        another emitter. Give it where the same emitters were caught at each pressure, or the intervals will
        be wrong.
    pressure_unit : str
        Unit of the pressures, such as "kPa", "bar", "psi" or "mca".
    unit : str
        Unit of the flows, such as "L/h", "mL/min" or "gph".

    Returns
    -------
    EmitterFit
        The k and x of the mean emitter and the manufacturing CV, each with its 95 % interval. Its k is for
        L/h, and is given both at 1 m of water and at 1 kPa. A plainly regulated emitter is fitted only
        over the range in which it regulates, and its `warnings` then say so.

    Raises
    ------
    InputError
        If an option is wrong, the lists differ in length or labels, or the catches cannot give a curve.

    References
    ----------
    The network paper, equation 1, for the curve.
    Solomon (1979), for the class of the CV.
    The manual, docs/emitter.md, for the fit.

    Examples
    --------
    >>> fit = fit_emitter([1, 4, 16], [1, 2, 4], pressure_unit="mca")
    >>> round(fit.k_lph_at_1_m, 6), round(fit.exponent, 6)
    (1.0, 0.5)

    Here two emitters were each caught at two pressures.

    >>> fit = fit_emitter([25, 25, 100, 100], [1.9, 2.1, 3.8, 4.2], emitters=["a", "b", "a", "b"])
    >>> round(fit.manufacturing_cv, 3), fit.cv_class
    (0.071, 'marginal')
    """
    given: Arguments = {"pressures": pressures, "flows": flows, "emitters": emitters}
    if labels_differ(given):
        paired = aligned(given)
        if any(np.size(paired[name]) != np.size(value) for name, value in given.items()):
            raise InputError("pressures, flows and emitters must have the same labels.")
        pressures = paired["pressures"]
        flows = paired["flows"]
        emitters = paired["emitters"]

    pressures_kpa = floats(pressures) * units.PRESSURE.size(pressure_unit) / KPA
    flows_lph = floats(flows) * units.FLOW.size(unit) / LPH
    names = list(range(1, pressures_kpa.size + 1)) if emitters is None else _names_of(emitters)
    _check_catches(names, pressures_kpa, flows_lph)

    catches = zip(_as_labels(names), pressures_kpa.tolist(), flows_lph.tolist(), strict=True)
    readings = [Reading(label, pressure, flow) for label, pressure, flow in catches if not math.isnan(flow)]
    return summarise(study(readings, EmitterRating(), is_in_order=emitters is not None))


def _names_of(emitters: object) -> list[Hashable]:
    """Return the name of each catch's emitter. A lone text is refused, as it may be a misplaced unit."""
    if isinstance(emitters, Iterable) and not isinstance(emitters, str | bytes | Mapping | Set):
        names = list(emitters)
        if all(isinstance(name, Hashable) for name in names):
            return names
    raise InputError(
        "emitters must be a list with a name or a number for each catch. "
        'Give a unit by its keyword, as in pressure_unit="bar".'
    )


def _as_labels(names: Sequence[Hashable]) -> list[str]:
    """Return the names as texts. Equal names, such as 1 and 1.0, get the same text."""
    labels = {name: str(name) for name in names}
    return [labels[name] for name in names]


def _check_catches(names: Sequence[Hashable], pressures: Floats, flows: Floats) -> None:
    is_one_of_each = pressures.shape == flows.shape == (len(names),)
    has_possible_pressures = np.all(np.isfinite(pressures) & (pressures > 0))
    has_impossible_flow = np.any(np.isinf(flows) | (flows < 0))
    if not is_one_of_each or not has_possible_pressures or has_impossible_flow:
        raise InputError(_("Give a pressure above zero for each flow, and no negative flow."))
