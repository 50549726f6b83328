"""The measures of uniformity that need no more than a summary of the flows."""

from dataclasses import replace

from dripbench import formulas
from dripbench.evaluation.sampling import FEWEST_EMITTERS
from dripbench.evaluation.uniformity.rating import Rating
from dripbench.messages.language import Message, PluralMessage
from dripbench.results import Uniformity
from dripbench.units import LPH

# A mean flow that is this share off the design flow moves the EU values enough to deserve a warning.
_FAR_FROM_DESIGN = 0.10

NEGATIVE_EU = Message("An EU below zero is outside its formula's range. Read it as zero.")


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
    """Return the measures that a summary gives. A measure is None where the summary lacks what it needs.

    The flows are in m³/s, or else `relative` ones in an unknown unit, which give only ratios.
    """
    design_flow = None if relative else rating.design_flow
    reference = mean if design_flow is None else design_flow

    du = eu_1974 = None
    if low_quarter is not None:
        du = formulas.du_low_quarter(low_quarter, mean)
        eu_1974 = formulas.eu_keller_karmeli_1974(low_quarter, reference)

    eu_1975 = eu_barragan = None
    if lowest is not None:
        eu_1975 = formulas.eu_keller_karmeli_1975(cv, lowest, reference, rating.per_plant)
        # A blocked emitter with a large CV gives -0.0, and adding zero removes that sign.
        eu_1975 += 0.0
        eu_barragan = formulas.eu_barragan(cv, lowest, reference, rating.per_plant)

    variation = None
    if lowest is not None and highest is not None:
        variation = formulas.flow_variation(lowest, highest)

    def in_lph(flow: float | None) -> float | None:
        if relative or flow is None:
            return None
        return flow / LPH

    result = Uniformity(
        n=count,
        mean_lph=in_lph(mean),
        min_lph=in_lph(lowest),
        max_lph=in_lph(highest),
        low_quarter_lph=in_lph(low_quarter),
        cv=cv,
        du_lq=du,
        us=formulas.statistical_uniformity(cv),
        eu_keller_karmeli_1974=eu_1974,
        eu_keller_karmeli_1975=eu_1975,
        eu_barragan=eu_barragan,
        flow_variation_pct=variation,
        reference="mean" if design_flow is None else "design",
        reference_lph=in_lph(reference),
        emitters_per_plant=rating.per_plant,
        cv_class=formulas.cv_class(cv, rating.source),
        du_class=None if du is None else formulas.du_class(du),
        flow_variation_class=None,
        classed_cv=cv,
        precision=rating.precision,
        warnings=(),
    )
    return replace(result, warnings=_warnings(result, mean, rating, relative))


def _warnings(result: Uniformity, mean: float, rating: Rating, relative: bool) -> tuple[Message, ...]:
    warnings: list[Message] = []
    if result.n < FEWEST_EMITTERS:
        warnings.append(
            PluralMessage(
                "Only {count} emitter: a field evaluation takes 16 or more.",
                "Only {count} emitters: a field evaluation takes 16 or more.",
                count=result.n,
            )
        )

    if rating.design_flow is not None:
        if relative:
            warnings.append(Message("The design flow was not used, because the catches give no flow."))
        elif abs(mean / rating.design_flow - 1) > _FAR_FROM_DESIGN:
            warnings.append(
                Message("The mean flow is over 10 % off the design flow, on which the EU values rest.")
            )

    from_lowest_flow = (result.eu_keller_karmeli_1975, result.eu_barragan)
    if any(eu is not None and eu < 0 for eu in from_lowest_flow):
        warnings.append(NEGATIVE_EU)
    return tuple(warnings)
