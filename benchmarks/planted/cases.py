"""One seeded lateral: the campaign that its user recorded, and the truth about it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random
from statistics import fmean

from dripbench import Campaign
from planted import designs, recording
from planted.designs import Design, UnsuitableError
from planted.faults import FAULTS, PAIRS, Emitters, new_emitters, with_faults
from planted.pipe import KPA, Curve, Hole, Profile, flow_variation, from_end, from_inlet

MOST_DRAWS = 2000
LOWEST_PRESSURE = 10 * KPA


@dataclass(frozen=True)
class Truth:
    """What was planted in the last trial of a campaign.

    `clogged` and `worn` list every such emitter, caught or not. `cv_emitters` is the CV of the caught
    emitters' own factors, faults included, and is free of the effect of pressure and of the catches' noise.
    `flow_variation` is the hydraulic one with the faults in place, and `leak_position_m` is from the inlet.
    """

    codes: tuple[str, ...]
    clogged: tuple[int, ...]
    worn: tuple[int, ...]
    caught: tuple[int, ...]
    leak_position_m: float | None
    leak_flow: float
    cv_emitters: float
    flow_variation: float
    profile: Profile


@dataclass(frozen=True)
class Plan:
    """The choices that hold while unsuitable laterals are drawn again, so that redrawing cannot bias them."""

    faults: tuple[str, ...]
    kind: str
    terrain: str
    sampling: str
    taps: int
    has_meter: bool
    has_baseline: bool


@dataclass(frozen=True)
class Case:
    seed: int
    plan: Plan
    campaign: Campaign
    truth: Truth
    description: str


def single(seed: int) -> Case:
    """Return the seed's lateral with one fault or none. Of any ten seeds in a row, two are sound."""
    rota: list[tuple[str, ...]] = [(), (), *((fault,) for fault in FAULTS)]
    return lateral(seed, rota[seed % len(rota)])


def pair(seed: int) -> Case:
    """Return the seed's lateral with two faults."""
    return lateral(seed, PAIRS[seed % len(PAIRS)])


def lateral(seed: int, faults: Sequence[str] = (), taps: int | None = None) -> Case:
    """Simulate one lateral.

    Parameters
    ----------
    seed : int
        The same seed and faults always give the same lateral, whatever the number of taps.
    faults : sequence of str
        No code, one of `FAULTS`, or one of `PAIRS`.
    taps : int, optional
        The number of pressure taps, from 2 to 6. By default half of the laterals have six.
    """
    codes = tuple(fault for fault in FAULTS if fault in faults)
    if len(codes) != len(faults) or (len(codes) > 1 and codes not in PAIRS):
        raise ValueError(f"These faults cannot be planted: {faults}.")
    if taps is not None and not 2 <= taps <= 6:
        raise ValueError("A lateral has from 2 to 6 taps.")
    random = Random(f"{seed} {' '.join(codes)}")
    plan = _draw_plan(random, codes, taps)
    for _draw in range(MOST_DRAWS):
        with suppress(UnsuitableError):
            return _draw_case(random, seed, plan)
    raise RuntimeError(f"No lateral of seed {seed} suits {plan}.")


def _draw_plan(random: Random, faults: tuple[str, ...], taps: int | None) -> Plan:
    if "starved" in faults:
        kinds = ["regulated"]
    elif "pressure" in faults:
        kinds = ["tape", "drippers"]
    else:
        kinds = list(designs.CATALOGUES)
    drawn_taps = random.choice([2, 3, 4, 5, 6, 6, 6, 6])
    return Plan(
        faults=faults,
        kind=random.choice(kinds),
        terrain=random.choice(designs.TERRAINS),
        sampling=random.choice(["whole", "whole", "spread", "places"]),
        taps=drawn_taps if taps is None else taps,
        has_meter=random.random() < 0.5 or "leak" in faults,
        # A lateral that is too long or too steep was never sound, so it has no sound baseline.
        has_baseline=random.random() < 0.37 and "pressure" not in faults,
    )


def _draw_case(random: Random, seed: int, plan: Plan) -> Case:
    if "pressure" in plan.faults:
        design = designs.overstretched_design(random, plan.kind, plan.terrain)
    else:
        design = designs.sound_design(random, plan.kind, plan.terrain)
    curve = design.pipe.curve
    caught = recording.caught_emitters(random, plan.sampling, design.emitters)

    sound_emitters = new_emitters(random, design.emitters)
    before = from_end(design.pipe, sound_emitters.factors, design.end_pressure)
    _require_pressures_as_planned(plan, curve, before)

    emitters = with_faults(random, sound_emitters, plan.faults, plan.kind, caught)
    hole = _draw_hole(random, design, emitters, before) if "leak" in plan.faults else None
    after = _run_with_faults(random, plan, design, emitters, before, hole)
    if hole is not None:
        _require_plain_leak(hole, after, caught)
    if "starved" in plan.faults:
        _require_plain_starving(curve, after, caught)
    elif "pressure" in plan.faults or not plan.faults:
        _require_pressures_as_planned(plan, curve, after)
    elif hole is None:
        _require_inside_range(curve, after)

    truth = Truth(
        codes=plan.faults,
        clogged=tuple(emitters.clogged),
        worn=tuple(emitters.worn),
        caught=tuple(caught),
        leak_position_m=None if hole is None else hole.emitter * design.pipe.spacing,
        leak_flow=0.0 if hole is None else hole.flow,
        cv_emitters=emitters.cv_of(caught),
        flow_variation=flow_variation(curve, after.pressures),
        profile=after,
    )
    survey = recording.draw_survey(random, design, plan.kind, caught, plan.taps, plan.has_meter)
    trials = []
    if plan.has_baseline:
        trials.append(recording.record(random, survey, before, "before"))
    baseline = "before" if plan.has_baseline else None
    trials.append(recording.record(random, survey, after, "now", baseline))
    campaign = Campaign(title=f"Simulated lateral {seed}", trials=tuple(trials))
    return Case(seed, plan, campaign, truth, _describe(plan, design, emitters, truth))


def _draw_hole(random: Random, design: Design, emitters: Emitters, before: Profile) -> Hole:
    share_of_inflow = random.uniform(0.15, 0.60)
    emitters_flow = before.inflow * fmean(emitters.factors) / emitters.batch_mean
    flow = emitters_flow * share_of_inflow / (1 - share_of_inflow)
    return Hole(emitter=round(design.emitters * random.uniform(0.05, 0.95)), flow=flow)


def _run_with_faults(
    random: Random, plan: Plan, design: Design, emitters: Emitters, before: Profile, hole: Hole | None
) -> Profile:
    pipe = design.pipe
    after: Profile | None
    if "starved" in plan.faults:
        # The supply has weakened, so that the far end is left with a fraction of the pressure it needs.
        end_pressure = _lower_limit(pipe.curve) * random.uniform(0.2, 0.6)
        after = from_end(pipe, emitters.factors, end_pressure)
    else:
        pump_drift = random.uniform(0.98, 1.02)
        inlet_pressure = before.inlet_pressure * pump_drift
        if hole is not None:
            # The pump's pressure sags under the flow that the leak adds.
            leak_share = hole.flow / (hole.flow + before.inflow)
            inlet_pressure *= 1 - leak_share * random.uniform(0, 0.25)
        after = from_inlet(pipe, emitters.factors, inlet_pressure, hole)
    if after is None or min(after.inlet_pressure, *after.pressures) < LOWEST_PRESSURE:
        raise UnsuitableError
    return after


def _lower_limit(curve: Curve) -> float:
    assert curve.regulated_range is not None
    return curve.regulated_range[0]


def _require_pressures_as_planned(plan: Plan, curve: Curve, profile: Profile) -> None:
    variation = flow_variation(curve, profile.pressures)
    as_planned = variation > 0.22 if "pressure" in plan.faults else variation < 0.08
    if not as_planned:
        raise UnsuitableError
    _require_inside_range(curve, profile)


def _require_inside_range(curve: Curve, profile: Profile) -> None:
    """Keep regulated emitters far enough inside their range that the gauges show them to be there."""
    if curve.regulated_range is None:
        return
    lower_limit, upper_limit = curve.regulated_range
    if min(profile.pressures) < 1.1 * lower_limit or max(profile.pressures) > 0.95 * upper_limit:
        raise UnsuitableError


def _require_plain_starving(curve: Curve, profile: Profile, caught: Sequence[int]) -> None:
    """At least a quarter of all emitters, and of the caught ones, have under 70 % of the pressure needed."""
    threshold = 0.7 * _lower_limit(curve)
    caught_pressures = [profile.pressure_at(number) for number in caught]
    for pressures in (profile.pressures, caught_pressures):
        starved = [pressure for pressure in pressures if pressure < threshold]
        if len(starved) < len(pressures) / 4:
            raise UnsuitableError


def _require_plain_leak(hole: Hole, profile: Profile, caught: Sequence[int]) -> None:
    """The leak takes 15 to 60 % of the inflow, and an unlucky sample does not hide it from the balance."""
    share = hole.flow / profile.inflow
    mean_catch = fmean(profile.flows[number - 1] for number in caught)
    apparent_share = 1 - mean_catch * len(profile.flows) / profile.inflow
    if not 0.15 <= share <= 0.60 or apparent_share < 0.12:
        raise UnsuitableError


def _describe(plan: Plan, design: Design, emitters: Emitters, truth: Truth) -> str:
    pipe = design.pipe
    pressures = truth.profile.pressures
    parts = [
        f"{plan.kind}, {design.emitters} emitters at {pipe.spacing} m, slope {100 * pipe.slope:.1f} %",
        f"{min(pressures) / KPA:.0f} to {max(pressures) / KPA:.0f} kPa",
        f"hydraulic flow variation {100 * truth.flow_variation:.0f} %",
        f"batch {100 * (emitters.batch_mean - 1):+.0f} %",
        f"emitters' CV {truth.cv_emitters:.3f}",
        f"{len(truth.caught)} caught ({plan.sampling})",
        f"{plan.taps} taps",
    ]
    if plan.has_meter:
        parts.append("meter")
    if plan.has_baseline:
        parts.append("baseline")
    if truth.leak_position_m is not None:
        share = truth.leak_flow / truth.profile.inflow
        parts.append(f"leak of {100 * share:.0f} % at {truth.leak_position_m:.1f} m")
    return "; ".join([*parts, *emitters.remarks])
