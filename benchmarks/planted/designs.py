"""Laterals as they are laid: a product from a catalogue, a slope, a length and a working pressure."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat
from random import Random
from statistics import fmean

from planted.pipe import KPA, LITRE_PER_HOUR, Curve, Pipe, flow_variation, walk_upstream

TERRAINS = ("level", "uphill", "downhill")
FEWEST_EMITTERS = 40
MOST_EMITTERS = 700


class UnsuitableError(Exception):
    """The values drawn do not give the lateral that was asked for, so they must be drawn again."""


@dataclass(frozen=True)
class Catalogue:
    """The sizes in which one kind of line is sold. `barb_loss` is a range, and the others are choices."""

    bores_mm: tuple[float, ...]
    spacings_m: tuple[float, ...]
    flows_lph: tuple[float, ...]
    pressures_kpa: tuple[float, ...]
    exponents: tuple[float, ...]
    barb_loss: tuple[float, float]
    regulated_ranges_kpa: tuple[tuple[float, float], ...] = ()


CATALOGUES = {
    "tape": Catalogue(
        bores_mm=(15.9, 16.2, 22.2),
        spacings_m=(0.2, 0.3, 0.4),
        flows_lph=(0.6, 0.8, 1.0, 1.4),
        pressures_kpa=(55, 70, 100),
        exponents=(0.45, 0.5, 0.55, 0.6),
        barb_loss=(0.02, 0.15),
    ),
    "drippers": Catalogue(
        bores_mm=(13.1, 13.8, 14.2, 17.5),
        spacings_m=(0.3, 0.5, 0.75, 1.0),
        flows_lph=(1.6, 2.0, 3.0, 4.0),
        pressures_kpa=(100, 150),
        exponents=(0.45, 0.48, 0.5, 0.52),
        barb_loss=(0.15, 0.7),
    ),
    "regulated": Catalogue(
        bores_mm=(13.1, 13.8, 14.2, 17.5),
        spacings_m=(0.3, 0.5, 0.75, 1.0),
        flows_lph=(1.6, 2.3, 3.5, 4.0),
        pressures_kpa=(150, 200),
        exponents=(0.0, 0.0, 0.02, 0.04),
        barb_loss=(0.3, 1.1),
        regulated_ranges_kpa=((50, 400), (70, 350), (100, 400)),
    ),
}


@dataclass(frozen=True)
class Design:
    pipe: Pipe
    emitters: int
    end_pressure: float


def sound_design(random: Random, kind: str, terrain: str) -> Design:
    """Draw a lateral whose flow varies little with its pressure."""
    if kind == "regulated":
        pipe = _draw_pipe(random, kind, _draw_slope(random, terrain, 0.005, 0.06))
        return _regulated_design(random, pipe)
    pipe = _draw_pipe(random, kind, _draw_slope(random, terrain, 0.003, 0.025))
    end_pressure = pipe.curve.rated_pressure * random.uniform(0.8, 1.2)
    return _longest_design(pipe, end_pressure, allowed_variation=random.uniform(0.02, 0.078))


def overstretched_design(random: Random, kind: str, terrain: str) -> Design:
    """Draw an unregulated lateral that is too long or too steep."""
    pipe = _draw_pipe(random, kind, _draw_slope(random, terrain, 0.01, 0.10))
    variation = random.uniform(0.23, 0.42)
    # The end pressure is chosen so that the lateral as a whole works near its rated pressure.
    if terrain == "downhill":
        end_pressure = pipe.curve.rated_pressure * random.uniform(0.7, 1.4)
    else:
        end_pressure = pipe.curve.rated_pressure * (1 - variation)
    return _longest_design(pipe, end_pressure, variation)


def _draw_slope(random: Random, terrain: str, gentlest: float, steepest: float) -> float:
    direction = {"level": 0, "uphill": 1, "downhill": -1}[terrain]
    return direction * round(random.uniform(gentlest, steepest), 3)


def _draw_pipe(random: Random, kind: str, slope: float) -> Pipe:
    catalogue = CATALOGUES[kind]
    regulated_range = None
    if catalogue.regulated_ranges_kpa:
        lower_kpa, upper_kpa = random.choice(catalogue.regulated_ranges_kpa)
        regulated_range = (lower_kpa * KPA, upper_kpa * KPA)
    curve = Curve(
        rated_flow=random.choice(catalogue.flows_lph) * LITRE_PER_HOUR,
        rated_pressure=random.choice(catalogue.pressures_kpa) * KPA,
        exponent=random.choice(catalogue.exponents),
        regulated_range=regulated_range,
    )
    return Pipe(
        bore=random.choice(catalogue.bores_mm) / 1000,
        spacing=random.choice(catalogue.spacings_m),
        slope=slope,
        barb_loss=random.uniform(*catalogue.barb_loss),
        temperature=random.uniform(12, 30),
        curve=curve,
    )


def _longest_design(pipe: Pipe, end_pressure: float, allowed_variation: float) -> Design:
    """Add emitters upstream until one more would vary the flow by more than is allowed."""
    pressures = []
    lowest = highest = end_pressure
    for pressure in _pressures_from_end(pipe, end_pressure):
        lowest = min(lowest, pressure)
        highest = max(highest, pressure)
        if flow_variation(pipe.curve, (lowest, highest)) > allowed_variation:
            break
        pressures.append(pressure)
    relative_pressure = fmean(pressures) / pipe.curve.rated_pressure
    if len(pressures) < FEWEST_EMITTERS or not 0.7 < relative_pressure < 1.4:
        raise UnsuitableError
    return Design(pipe, len(pressures), end_pressure)


def _regulated_design(random: Random, pipe: Pipe) -> Design:
    """Add emitters upstream until the pressure differs from the end's by the amount drawn."""
    end_pressure = random.uniform(130, 220) * KPA
    allowed_difference = random.uniform(20, 130) * KPA
    emitters = 0
    for pressure in _pressures_from_end(pipe, end_pressure):
        if abs(pressure - end_pressure) > allowed_difference:
            break
        emitters += 1
    if emitters < FEWEST_EMITTERS:
        raise UnsuitableError
    return Design(pipe, emitters, end_pressure)


def _pressures_from_end(pipe: Pipe, end_pressure: float) -> Iterator[float]:
    rated_outlets = repeat((1.0, 0.0), MOST_EMITTERS)
    for pressure, _flow, _upstream_pressure in walk_upstream(pipe, end_pressure, rated_outlets):
        yield pressure
