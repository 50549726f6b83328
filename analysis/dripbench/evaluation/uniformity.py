"""Every uniformity measure and class, from flows or from their published summary."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from dripbench import formulas, units
from dripbench.errors import InputError
from dripbench.formulas.arrays import floats
from dripbench.formulas.uniformity import Source
from dripbench.i18n import Message, _, listing
from dripbench.results import Uniformity
from dripbench.units import LPH

_FEW_EMITTERS = 16
_FAR_FROM_DESIGN = 0.10
_FAR_ABOVE_MEDIAN = 3


@dataclass(frozen=True)
class Rating:
    """What the flows are judged against. The design flow is in m³/s."""

    design_flow: float | None = None
    per_plant: float = 1
    source: Source = "point"

    @classmethod
    def parse(cls, design_flow: str | None, per_plant: float, source: Source) -> "Rating":
        largest = units.LARGEST_EMITTER_LPH * LPH
        flow = None if design_flow is None else units.FLOW.parse(str(design_flow), largest)
        if flow is not None and flow <= 0:
            raise InputError(_("The design flow must be above zero."))
        if not 1 <= per_plant < np.inf:
            raise InputError(_("Emitters per plant must be 1 or more."))
        return cls(flow, per_plant, source)


def uniformity(
    flows: ArrayLike,
    *,
    unit: str = "L/h",
    design_flow: str | None = None,
    emitters_per_plant: float = 1,
    source: Source = "point",
) -> Uniformity:
    """Evaluate one flow per emitter, or a row of repeats per emitter. NaN is missing; 0 is blocked.

    >>> uniformity([[3, 3], [3.5, 4.5], [4, float("nan")], [5, 5]]).du_lq
    75.0
    """
    table = floats(flows) * units.FLOW.size(unit)
    if table.ndim not in (1, 2) or np.any(np.isinf(table) | (table < 0)):
        raise InputError(_("Give a flow, or a row of repeats, for each emitter, none of them negative."))
    rows = enumerate(table[:, np.newaxis] if table.ndim == 1 else table, start=1)
    means = {number: float(np.nanmean(row)) for number, row in rows if not np.isnan(row).all()}
    return of_flows(means, Rating.parse(design_flow, emitters_per_plant, source))


def of_flows(
    by_emitter: Mapping[int, float] | Mapping[str, float], rating: Rating, *, relative: bool = False
) -> Uniformity:
    """Evaluate flows in m³/s, or `relative` ones in an unknown unit, which give only the ratios."""
    flows = floats(list(by_emitter.values()))
    if flows.size < 2 or not flows.any():
        raise InputError(_("Uniformity needs at least two emitters, and some water."))
    result = of_statistics(
        count=flows.size,
        mean=float(flows.mean()),
        cv=formulas.coefficient_of_variation(flows),
        lowest=float(flows.min()),
        low_quarter=formulas.low_quarter(flows),
        highest=float(flows.max()),
        rating=rating,
        relative=relative,
    )
    warnings = []
    if blocked := [name for name, flow in by_emitter.items() if flow == 0]:
        warnings.append(Message("Blocked emitters, counted as zero: {names}.", names=listing(blocked)))
    ceiling = _FAR_ABOVE_MEDIAN * np.median(flows[flows > 0])
    if gushing := [name for name, flow in by_emitter.items() if flow > ceiling]:
        warnings.append(
            Message(
                "Emitters with over three times the usual flow: {names}. Check for a slip or a leak.",
                names=listing(gushing),
            )
        )
    return replace(
        result,
        cv_population=formulas.coefficient_of_variation(flows, population=True),
        cu_christiansen=formulas.cu_christiansen(flows),
        eu_absolute=formulas.eu_absolute(flows),
        warnings=(*warnings, *result.warnings),
    )


def of_statistics(
    *,
    count: int,
    mean: float,
    cv: float,
    lowest: float | None,
    low_quarter: float | None,
    highest: float | None,
    rating: Rating,
    relative: bool = False,
) -> Uniformity:
    """The measures that need no more than a summary of the flows."""
    design = None if relative else rating.design_flow
    reference = design or mean

    du = eu_1974 = eu_1975 = barragan = variation = None
    if low_quarter is not None:
        du = formulas.du_low_quarter(low_quarter, mean)
        eu_1974 = formulas.eu_keller_karmeli_1974(low_quarter, reference)
    if lowest is not None:
        eu_1975 = formulas.eu_keller_karmeli_1975(cv, lowest, reference, rating.per_plant) + 0.0  # never -0.0
        barragan = formulas.eu_barragan(cv, lowest, reference, rating.per_plant)
        if highest is not None:
            variation = formulas.flow_variation(lowest, highest)

    warnings = []
    if count < _FEW_EMITTERS:
        warnings.append(Message("Only {count} emitters: a field evaluation takes 16 or more.", count=count))
    if design and abs(mean / design - 1) > _FAR_FROM_DESIGN:
        warnings.append(
            Message("The mean flow is over 10 % off the design flow, on which the EU values rest.")
        )
    if relative and rating.design_flow:
        warnings.append(Message("The design flow was not used, because the catches give no flow."))
    if min(eu_1975 or 0, barragan or 0) < 0:
        warnings.append(Message("An EU below zero is outside its formula's range. Read it as zero."))

    def lph(flow: float | None) -> float | None:
        return None if relative or flow is None else flow / LPH

    return Uniformity(
        n=count,
        mean_lph=lph(mean),
        min_lph=lph(lowest),
        max_lph=lph(highest),
        low_quarter_lph=lph(low_quarter),
        cv=cv,
        du_lq=du,
        us=formulas.statistical_uniformity(cv),
        eu_keller_karmeli_1974=eu_1974,
        eu_keller_karmeli_1975=eu_1975,
        eu_barragan=barragan,
        flow_variation_pct=variation,
        reference="design" if design else "mean",
        reference_lph=lph(reference),
        emitters_per_plant=rating.per_plant,
        cv_class=formulas.cv_class(cv, rating.source),
        du_class=None if du is None else formulas.du_class(du),
        flow_variation_class=None if variation is None else formulas.flow_variation_class(variation),
        warnings=tuple(warnings),
    )
