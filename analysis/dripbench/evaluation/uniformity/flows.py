"""The measures of uniformity that need each emitter's flow, with how sure they are."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

from dripbench import formulas
from dripbench.evaluation import intervals, sampling
from dripbench.evaluation.diagnosis.emitters import Judgement
from dripbench.evaluation.uniformity.rating import Rating
from dripbench.evaluation.uniformity.summary import of_statistics
from dripbench.formulas.arrays import Floats
from dripbench.formulas.uniformity import EmitterSource
from dripbench.messages.language import Message, PluralMessage, listing
from dripbench.results import Uniformity
from dripbench.units import LPH

# The catches of each emitter, by its number or its name.
Repeats = Mapping[Any, Sequence[float]]

# An emitter that gives this many times the usual flow is more likely a slip of the pen, or a leak.
_FAR_ABOVE_THE_REST = 3
# Catches of one emitter are suspect where the highest is this many times the lowest.
_UNLIKE_REPEATS = 1.6
# A name of more digits than this is a serial number, and tells nothing of the emitter's place.
_MOST_DIGITS = 9


def of_flows(
    repeats: Repeats, flows: Floats, rating: Rating, judgement: Judgement, *, relative: bool = False
) -> Uniformity:
    """Return every measure of some emitters. `flows` are the means of their `repeats`, in the same order.

    The flows are in m³/s, or else `relative` ones in an unknown unit, which give only ratios.
    """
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

    blocked = tuple(str(name) for name in compress(repeats, flows == 0))
    result = replace(
        result,
        cv_population=formulas.coefficient_of_variation(flows, population=True),
        cu_christiansen=formulas.cu_christiansen(flows),
        eu_absolute=formulas.eu_absolute(flows),
        warnings=(*_warnings(repeats, blocked, judgement), *result.warnings),
        classed_cv=judgement.own_cv,
        cv_class=formulas.cv_class(judgement.own_cv, rating.source),
        emitters_needed=sampling.emitters_needed(flows, rating.precision),
        blocked_missed_pct=None if blocked else sampling.blocked_missed_pct(len(flows)),
        blocked=blocked,
        weak=judgement.weak,
        overflowing=judgement.overflowing,
        emitter_numbers=_numbers_of(repeats),
        flows_lph=None if relative else flows / LPH,
        shares_of_mean=flows / flows.mean(),
    )

    result = _with_repeatability(result, repeats)
    return _with_intervals(result, flows, design_flow=None if relative else rating.design_flow)


def with_causes(result: Uniformity, own_cv: float, by_pressure: Floats, source: EmitterSource) -> Uniformity:
    """Add the measures that need the two causes of variation apart.

    `own_cv` is the CV of the emitters themselves, and `by_pressure` the flows that pressure alone gives.
    """
    lowest = float(by_pressure.min())
    mean = float(by_pressure.mean())
    highest = float(by_pressure.max())

    variation = formulas.flow_variation(lowest, highest)
    per_plant = result.emitters_per_plant
    return replace(
        result,
        classed_cv=own_cv,
        cv_class=formulas.cv_class(own_cv, source),
        hydraulic_flow_variation_pct=variation,
        flow_variation_class=formulas.flow_variation_class(variation),
        eu_keller_karmeli_1975_design=formulas.eu_keller_karmeli_1975(own_cv, lowest, mean, per_plant),
        eu_barragan_design=formulas.eu_barragan(own_cv, lowest, mean, per_plant),
    )


def _numbers_of(repeats: Repeats) -> tuple[int, ...] | None:
    """Return the number of each emitter, or None if any has a name that is no whole number."""
    numbers = []
    for name in map(str, repeats):
        if not name.isdecimal() or len(name) > _MOST_DIGITS:
            return None
        numbers.append(int(name))
    return tuple(numbers)


def _warnings(repeats: Repeats, blocked: Sequence[str], judgement: Judgement) -> list[Message]:
    """Return a warning of each way in which the catches may hold a mistake."""
    warnings = []
    if blocked:
        warnings.append(Message("Blocked emitters, counted as zero: {names}.", names=listing(blocked)))

    is_gushing = judgement.shares > _FAR_ABOVE_THE_REST * judgement.level
    gushing = list(compress(repeats, is_gushing))
    if gushing:
        warnings.append(
            Message(
                "Emitters with over three times the usual flow: {names}. Check for a slip or a leak.",
                names=listing(gushing),
            )
        )
    return warnings + unlike_repeats(repeats)


def unlike_repeats(repeats: Repeats) -> list[Message]:
    """Return a warning of the emitters whose catches disagree widely, if there are any."""
    erratic = [name for name, catches in repeats.items() if max(catches) > _UNLIKE_REPEATS * min(catches)]
    if not erratic:
        return []

    warning = PluralMessage(
        "The repeats of this emitter disagree widely: {names}. Check them.",
        "The repeats of these emitters disagree widely: {names}. Check them.",
        count=len(erratic),
        names=listing(erratic),
    )
    return [warning]


def _with_repeatability(result: Uniformity, repeats: Repeats) -> Uniformity:
    """Add how well the catches repeat, and how many are needed, if any emitter was caught twice."""
    repeatability = sampling.repeatability_cv(repeats.values())
    if repeatability is None:
        return result

    # The error of a mean falls with its count of catches, so unequal counts act like their harmonic mean.
    usual_count = len(repeats) / sum(1 / len(catches) for catches in repeats.values())
    needed = sampling.repeats_needed(result.cv, repeatability, usual_count)
    return replace(result, repeatability_cv=repeatability, repeats_needed=needed)


def _with_intervals(result: Uniformity, flows: Floats, design_flow: float | None) -> Uniformity:
    """Add the 95 % intervals, if there are emitters enough for them."""
    if len(flows) < intervals.FEWEST:
        return result

    found = intervals.bootstrap(flows)
    du_low, du_high = found.du
    du_interval = (100 * du_low, 100 * du_high)

    # Without a design flow, the EU of 1974 is the DU.
    eu_interval = du_interval
    if design_flow is not None:
        flow_low, flow_high = found.low_quarter
        eu_interval = (
            formulas.eu_keller_karmeli_1974(flow_low, design_flow),
            formulas.eu_keller_karmeli_1974(flow_high, design_flow),
        )
    return replace(
        result, cv_interval=found.cv, du_lq_interval=du_interval, eu_keller_karmeli_1974_interval=eu_interval
    )
