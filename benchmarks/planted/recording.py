"""What a user writes down of a lateral, with the errors of the instruments and of the data sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from dripbench import Catch, Emitter, Lateral, Tap, Trial
from planted.designs import Design
from planted.pipe import KPA, Profile

GAUGE_NOISE = 0.01
CATCH_NOISE = 0.01
METER_NOISE = 0.005


@dataclass(frozen=True)
class Survey:
    """What stays the same between the trials of one lateral.

    `gauges` maps each tap's emitter to its gauge's reading as a multiple of the truth, and `meter` is that
    multiple for the meter, or None without one.
    """

    lateral: Lateral
    emitter: Emitter
    caught: Sequence[int]
    gauges: dict[int, float]
    meter: float | None


def caught_emitters(random: Random, sampling: str, total: int) -> list[int]:
    """Choose the emitters to catch: the "whole" lateral, a "spread" sample, or four each at four "places"."""
    if sampling == "whole":
        return list(range(1, total + 1))
    if sampling == "spread":
        return _evenly_spread(1, total, random.randint(16, 32))
    firsts = _evenly_spread(1, total - 3, 4)
    return [first + offset for first in firsts for offset in range(4)]


def draw_survey(
    random: Random, design: Design, kind: str, caught: Sequence[int], taps: int, has_meter: bool
) -> Survey:
    pipe = design.pipe
    lateral = Lateral(
        inner_diameter=round(pipe.bore * random.uniform(0.98, 1.02), 4),
        emitters=design.emitters,
        spacing=pipe.spacing,
        slope=pipe.slope,
        water_temperature=round(pipe.temperature),
    )
    emitter = Emitter(
        source="line" if kind == "tape" else "point",
        design_flow=pipe.curve.rated_flow,
        design_pressure=pipe.curve.rated_pressure,
        exponent=pipe.curve.exponent,
        regulated_range=pipe.curve.regulated_range,
        loss_coefficient=round(pipe.barb_loss * random.uniform(0.8, 1.2), 2),
    )
    gauges = {place: _draw_gauge(random) for place in _evenly_spread(0, design.emitters, taps)}
    meter = random.uniform(0.97, 1.03) if has_meter else None
    return Survey(lateral, emitter, caught, gauges, meter)


def record(random: Random, survey: Survey, profile: Profile, name: str, baseline: str | None = None) -> Trial:
    """Return the trial that a user would record of this profile."""
    catches = []
    for number in survey.caught:
        flow = profile.flows[number - 1] * random.gauss(1, CATCH_NOISE)
        catches.append(Catch(emitter=number, flow=flow))

    step = _dial_step(max(profile.pressures))
    taps = []
    for place, gauge in survey.gauges.items():
        reading = profile.pressure_at(place) * gauge * random.gauss(1, GAUGE_NOISE)
        taps.append(Tap(emitter=place, pressure=step * round(reading / step)))

    meter_flow = None
    if survey.meter is not None:
        meter_flow = profile.inflow * survey.meter * random.gauss(1, METER_NOISE)

    return Trial(
        name=name,
        lateral=survey.lateral,
        emitter=survey.emitter,
        catches=tuple(catches),
        taps=tuple(taps),
        meter_flow=meter_flow,
        baseline=baseline,
        simulated=True,
    )


def _evenly_spread(first: int, last: int, count: int) -> list[int]:
    step = (last - first) / (count - 1)
    return [first + round(index * step) for index in range(count)]


def _draw_gauge(random: Random) -> float:
    """Three gauges in ten read 1 to 2 % high or low."""
    if random.random() < 0.3:
        return 1 + random.choice([-1, 1]) * random.uniform(0.01, 0.02)
    return 1.0


def _dial_step(highest_pressure: float) -> float:
    """Return the smallest step that can be read on a dial large enough for this pressure."""
    if highest_pressure <= 160 * KPA:
        return 1 * KPA
    if highest_pressure <= 250 * KPA:
        return 2 * KPA
    return 5 * KPA
