"""Every uniformity measure and class, from flows or from their published summary."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from statistics import fmean, median
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dripbench import formulas, units
from dripbench.errors import InputError
from dripbench.evaluation import intervals
from dripbench.formulas.arrays import Floats, floats
from dripbench.formulas.uniformity import Source
from dripbench.i18n import Message, _, listing
from dripbench.results import Uniformity
from dripbench.units import LPH

_FEW_EMITTERS = 16
_FAR_FROM_DESIGN = 0.10
_WEAK, _OVERFLOWING, _FAR_ABOVE_MEDIAN = 0.75, 1.25, 3  # times the median of the emitters that flow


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
    repeats = {number: row[~np.isnan(row)].tolist() for number, row in rows if not np.isnan(row).all()}
    return of_flows(repeats, Rating.parse(design_flow, emitters_per_plant, source))


def of_flows(
    repeats: Mapping[Any, Sequence[float]],
    rating: Rating,
    *,
    relative: bool = False,
    by_pressure: Floats | None = None,
) -> Uniformity:
    """Evaluate flows in m³/s, or `relative` ones in an unknown unit, which give only the ratios.

    `by_pressure` is in proportion to what each emitter should give at its own pressure.
    """
    flows = floats([fmean(each) for each in repeats.values()])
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

    def named(chosen: NDArray[np.bool_]) -> tuple[str, ...]:
        return tuple(map(str, compress(repeats, chosen)))

    fair = flows if by_pressure is None or not by_pressure.all() else flows / by_pressure
    shares = fair / median(fair[flows > 0].tolist())
    warnings = []
    if blocked := named(flows == 0):
        warnings.append(Message("Blocked emitters, counted as zero: {names}.", names=listing(blocked)))
    if gushing := named(shares > _FAR_ABOVE_MEDIAN):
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
        repeatability_cv=_repeatability(list(repeats.values())),
        blocked=blocked,
        weak=named((flows > 0) & (shares < _WEAK)),
        overflowing=named(shares > _OVERFLOWING),
        **_intervals(flows, None if relative else rating.design_flow),
    )


def _intervals(flows: Floats, design: float | None) -> dict[str, Any]:
    if len(flows) < intervals.FEWEST:
        return {}
    cv, ratio, low = intervals.bootstrap(flows)
    du = (100 * ratio[0], 100 * ratio[1])
    eu = (100 * low[0] / design, 100 * low[1] / design) if design else du
    return {"cv_interval": cv, "du_lq_interval": du, "eu_keller_karmeli_1974_interval": eu}


def _repeatability(repeats: list[Sequence[float]]) -> float | None:
    """The pooled deviation of an emitter's catches from their own mean, over the mean flow."""
    groups = [(each, mean) for each in repeats if len(each) > 1 and (mean := fmean(each))]
    if not groups:
        return None
    squares = sum((flow - mean) ** 2 for each, mean in groups for flow in each)
    return math.sqrt(squares / sum(len(each) - 1 for each, _mean in groups)) / fmean(
        mean for _each, mean in groups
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
