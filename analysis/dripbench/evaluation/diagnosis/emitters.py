"""Judges each emitter against what it should give, and names those that do not."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Literal

import numpy as np

from dripbench import formulas
from dripbench.display import FLOW
from dripbench.evaluation.diagnosis import wording
from dripbench.evaluation.diagnosis.groups import (
    CLOGGED,
    USUAL_DEVIATION,
    Groups,
    Mask,
    find_groups,
    find_limits,
)
from dripbench.evaluation.diagnosis.trend import find_trend
from dripbench.evaluation.diagnosis.wording import Standard
from dripbench.findings import Finding
from dripbench.formulas.arrays import Floats
from dripbench.i18n import Message, listing
from dripbench.units import LPH

MOST_CV = 0.10
# A design aims at a flow variation of 10 %. Half as much again cannot be put down to the gauge.
MOST_FLOW_VARIATION_PCT = 15

GOOD_CV = 0.05
_MOST_NAMES = 30


@dataclass(frozen=True, kw_only=True)
class Caught:
    """The caught emitters, with all that is known of what they should give. Flows are in m³/s.

    `by_pressure` is in proportion to the flow at each one's pressure, and is NaN where that is too low to
    tell. Times `rated`, it is the flow that the `standard` asks. Without it, a trend is sought `along`
    their places or their pressures. Each caught emitter `stands_for` so many of the lateral's.
    """

    names: Sequence[object]
    flows: Floats
    by_pressure: Floats | None = None
    rated: float | None = None
    standard: Standard = "fellows"
    along: Floats | None = None
    along_what: Literal["places", "pressures"] = "places"
    stands_for: float | None = None
    is_regulated: bool = False

    def named(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(map(str, compress(self.names, chosen)))


@dataclass(frozen=True)
class Judgement:
    """`shares` are the flows over what they should be, and 1 where that cannot be told.

    `own_cv` is that of the emitters themselves, and `level` the mean share of the sound ones. `trend` is
    the part of the pressure, where only the catches show it.
    """

    findings: list[Finding]
    shares: Floats
    level: float
    own_cv: float
    trend: Floats | None
    weak: tuple[str, ...]
    overflowing: tuple[str, ...]


def judge_emitters(caught: Caught) -> Judgement:
    flows = caught.flows
    trend = None
    if caught.by_pressure is None and caught.along is not None:
        trend = find_trend(flows, caught.along)
    by_pressure = caught.by_pressure if trend is None else trend
    if by_pressure is None or not np.any((flows > 0) & (by_pressure > 0)):
        by_pressure = np.ones(len(flows))

    is_judged = by_pressure > 0
    scale = caught.rated or float(np.mean(flows[is_judged] / by_pressure[is_judged]))
    wanted = scale * by_pressure[is_judged]
    shares = flows[is_judged] / wanted
    groups = find_groups(shares, has_standard=caught.rated is not None)
    judged = replace(caught, names=list(compress(caught.names, is_judged)), flows=flows[is_judged])
    findings = list(_Judge(judged, wanted, groups, flows[~is_judged]).findings())

    all_shares = np.full(len(flows), groups.level)
    all_shares[is_judged] = shares
    if trend is None:
        weak, overflowing = _beyond_the_limits(judged, shares)
    else:
        findings += _on_the_trend(caught, trend)
        # A trend may be clogging too, so it excuses no emitter from these two lists.
        weak, overflowing = _beyond_the_limits(caught, flows / scale)
    own_cv = formulas.coefficient_of_variation(shares) if len(shares) > 1 else 0
    return Judgement(findings, all_shares, groups.level, own_cv, trend, weak, overflowing)


def _beyond_the_limits(caught: Caught, shares: Floats) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the emitters that flow at under 75 % and at over 125 %, whether or not that is by chance."""
    low, high = find_limits(shares[shares > 0], has_standard=caught.rated is not None)
    return caught.named((shares > 0) & (shares < low)), caught.named(shares > high)


def du_regained(flows: Floats, mended: Floats) -> float:
    """Return the points of DU between the flows as they are and as they would be."""
    return max(0.0, _du(mended) - _du(flows)) if mended.any() else 0.0


def _du(flows: Floats) -> float:
    return formulas.du_low_quarter(formulas.low_quarter(flows), float(flows.mean()))


class _Judge:
    """Each emitter should give its `wanted` flow. `others` could not be judged, but count for the DU."""

    def __init__(self, caught: Caught, wanted: Floats, groups: Groups, others: Floats) -> None:
        self._caught = caught
        self._wanted = wanted
        self._shares = caught.flows / wanted
        self._groups = groups
        self._others = others

    def findings(self) -> Iterator[Finding]:
        groups = self._groups
        is_scattered = groups.cv > MOST_CV
        is_off = self._is_off_the_standard()
        is_under_the_standard = self._shares < CLOGGED
        if is_scattered and is_off and groups.level < 1 and is_under_the_standard.any():
            # Emitters that all lost flow, and each a different share of it, are clogging.
            yield self._clogged(is_under_the_standard, level=1)
            return

        if groups.is_low.any():
            yield self._clogged(groups.is_low, groups.level)
        if groups.is_high.any():
            yield self._worn()
        if is_off:
            yield off_the_standard(groups.level, self._caught.standard, self._lateral_flow(groups.is_sound))
        if is_scattered:
            yield self._scatter()

    def _is_off_the_standard(self) -> bool:
        if self._caught.rated is None:
            return False
        groups = self._groups
        error = groups.level * groups.cv / math.sqrt(np.count_nonzero(groups.is_sound))
        return abs(groups.level - 1) > max(USUAL_DEVIATION, USUAL_DEVIATION / 2 + 2.5 * error)

    def _regained_by(self, shares: Floats) -> float:
        now = np.concatenate([self._caught.flows, self._others])
        return du_regained(now, np.concatenate([shares * self._wanted, self._others]))

    def _lateral_flow(self, chosen: Mask) -> float | None:
        """Return the L/h that these emitters stand for on the whole lateral."""
        stands_for = self._caught.stands_for
        return None if stands_for is None else stands_for * float(self._caught.flows[chosen].sum()) / LPH

    def _standard_for(self, level: float) -> Message:
        is_as_rated = abs(level - 1) <= USUAL_DEVIATION
        return wording.STANDARDS[self._caught.standard if is_as_rated else "fellows"]

    def _clogged(self, is_low: Mask, level: float) -> Finding:
        names = self._caught.named(is_low)
        regained = self._regained_by(np.where(is_low, level, self._shares))
        is_as_rated = self._caught.rated is not None and abs(level - 1) <= USUAL_DEVIATION
        evidence = Message(
            "Clogged emitters: {count} of the {total} caught, which give on average {share:.0f} % of "
            "{standard}.",
            count=len(names),
            total=len(self._caught.flows) + len(self._others),
            share=100 * self._shares[is_low].mean() / (1 if is_as_rated else level),
            standard=self._standard_for(level),
        )
        remedy = [
            Message(
                "Clean or replace these emitters: {names}. Flush the line, and check the filter.",
                names=listing(names, _MOST_NAMES),
            )
        ]
        if (self._caught.stands_for or 1) > 1.1:
            remedy.append(Message("Expect a like share of those that were not caught to be clogged too."))
        cost = wording.regains(regained)
        return Finding.of("clogged", [evidence, *cost], remedy, emitters=names, du_regained=regained)

    def _worn(self) -> Finding:
        is_high, level = self._groups.is_high, self._groups.level
        names = self._caught.named(is_high)
        regained = self._regained_by(np.where(is_high, level, self._shares))
        evidence = [
            Message(
                "Worn or damaged emitters: {count} of the {total} caught, which give on average "
                "{share:.0f} % of what the sound ones do.",
                count=len(names),
                total=len(self._caught.flows) + len(self._others),
                share=100 * self._shares[is_high].mean() / level,
            ),
            *wording.regains(regained),
        ]
        lost = None
        if self._caught.stands_for is not None:
            excess = self._caught.flows[is_high] * (1 - level / self._shares[is_high])
            lost = self._caught.stands_for * float(excess.sum()) / LPH
            evidence.append(Message("That wastes {flow}.", flow=FLOW.amount(lost, 1)))
        remedy = Message(
            "Check these catches for a slip, and then replace their emitters: {names}.",
            names=listing(names, _MOST_NAMES),
        )
        return Finding.of(
            "worn", evidence, [remedy], emitters=names, du_regained=regained, water_lost_lph=lost
        )

    def _scatter(self) -> Finding:
        groups = self._groups
        tightened = groups.level + (self._shares - groups.level) * GOOD_CV / groups.cv
        regained = self._regained_by(np.where(groups.is_sound, tightened, self._shares))
        evidence = [
            Message("The emitters differ too much, with no pattern: their CV is {cv:.3f}.", cv=groups.cv),
            wording.better_emitters(GOOD_CV, regained),
        ]
        remedy = [wording.FOR_SCATTER]
        if self._caught.by_pressure is None and self._caught.along_what == "places":
            remedy.append(Message("Read the pressure at each catch first, since it may be the cause."))
        return Finding.of("scatter", evidence, remedy, du_regained=regained)


def off_the_standard(level: float, standard: Standard, flow_lph: float | None) -> Finding:
    """Return the finding that all the emitters give `level` times what they should, and `flow_lph` in all."""
    values = {"percent": 100 * abs(level - 1), "standard": wording.STANDARDS[standard]}
    remedy = [wording.READ_THE_PRESSURE] if standard in wording.WITHOUT_PRESSURE else []
    if level < 1:
        evidence = [
            Message("The emitters all give about {percent:.0f} % less than {standard}.", **values),
            Message("The same water takes {percent:.0f} % longer to apply.", percent=100 * (1 / level - 1)),
        ]
        remedy.append(wording.FOR_LOW_FLOW)
        return Finding.of("flow_low", evidence, remedy, severity=100 * (1 - level))

    evidence = [Message("The emitters all give about {percent:.0f} % more than {standard}.", **values)]
    lost = None if flow_lph is None else flow_lph * (1 - 1 / level)
    if lost is not None:
        evidence.append(Message("That wastes {flow}.", flow=FLOW.amount(lost, 1)))
    remedy.append(wording.FOR_HIGH_FLOW)
    return Finding.of("flow_high", evidence, remedy, water_lost_lph=lost, severity=100 * (1 - 1 / level))


def _on_the_trend(caught: Caught, trend: Floats) -> list[Finding]:
    variation = formulas.flow_variation(float(trend.min()), float(trend.max()))
    if variation <= MOST_FLOW_VARIATION_PCT:
        return []
    assert caught.along is not None
    regained = du_regained(caught.flows, caught.flows / trend)
    rises_with_pressure = caught.along_what == "pressures" and np.corrcoef(trend, caught.along)[0, 1] > 0
    if rises_with_pressure:
        evidence = Message("The flows follow the pressure, which varies them by {pct:.0f} %.", pct=variation)
        remedy = wording.FOR_STARVING if caught.is_regulated else wording.FOR_PRESSURE
    else:
        evidence = Message("The flows change steadily along the lateral, by {pct:.0f} %.", pct=variation)
        remedy = Message(
            "Pressure is the likely cause, but clogging also builds up towards the end. Read the pressure at "
            "both ends to tell which."
        )
    code: Literal["starved", "pressure"] = "starved" if caught.is_regulated else "pressure"
    return [Finding.of(code, [evidence, *wording.regains(regained)], [remedy], du_regained=regained)]
