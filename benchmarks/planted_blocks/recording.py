"""What an evaluator writes down in a block, with the errors of cups and gauges."""

from dataclasses import dataclass
from random import Random
from typing import Literal, TypeVar

from dripbench.model import Emitter
from dripbench.model.field import EndPressure, FieldCatch, FieldTrial, PlacePressure
from planted.pipe import KPA, LITRE_PER_HOUR
from planted_blocks.faults import Planted

Way = Literal["each place", "ends", "none"]
WAYS: tuple[Way, ...] = ("each place", "ends", "none")
ReadingT = TypeVar("ReadingT", PlacePressure, EndPressure)

# The standard deviations of a catch's time and of a reading, and how far a gauge may be off, as shares.
TIMING_ERROR = 0.015
GAUGE_NOISE = 0.015
GAUGE_BIAS = 0.03
_MISREADING_FACTORS = (0.1, 0.5, 0.65, 1.5, 2.0)


@dataclass(frozen=True)
class Record:
    """A block's readings, and what the evaluator knows of its emitter."""

    trial: FieldTrial
    emitter: Emitter


class _Gauge:
    def __init__(self, random: Random, highest_kpa: float) -> None:
        self._random = random
        self._bias = random.uniform(1 - GAUGE_BIAS, 1 + GAUGE_BIAS)
        # No one reads a pressure with a gauge whose divisions are over a tenth of it.
        self._division = random.choice([kpa for kpa in (1, 2, 5, 10) if kpa <= max(1, highest_kpa / 10)])

    def read(self, kpa: float) -> float:
        """Return the reading in Pa."""
        shown = kpa * self._bias * self._random.gauss(1, GAUGE_NOISE)
        return max(0, round(shown / self._division)) * self._division * KPA


def record(planted: Planted, way: Way) -> Record:
    """Return the block's record, in which only the pressures depend on the way of reading them."""
    random = Random(f"record {planted.seed} {planted.faults}")
    emitter = _what_is_known(random, planted)
    catches = _catches(random, planted)
    gauge = _Gauge(random, float(planted.inlet_kpa.max()))

    at_places = []
    at_ends = []
    for lateral in planted.grid.laterals:
        label = str(lateral + 1)
        along = planted.pressure_kpa[lateral]
        if way == "each place":
            for place in planted.grid.places:
                at_places.append(
                    PlacePressure(lateral=label, place=_label(place), pressure=gauge.read(along[place]))
                )
        elif way == "ends":
            inlet = gauge.read(planted.inlet_kpa[lateral])
            at_ends.append(EndPressure(lateral=label, end="inlet", pressure=inlet))
            at_ends.append(EndPressure(lateral=label, end="far", pressure=gauge.read(along[-1])))

    if "sound, with a misread gauge" in planted.faults:
        _misread_one(random, at_places)
        _misread_one(random, at_ends)

    trial = FieldTrial(
        name="block",
        simulated=True,
        catches=catches,
        pressures=tuple(at_places),
        end_pressures=tuple(at_ends),
    )
    return Record(trial, emitter)


def _what_is_known(random: Random, planted: Planted) -> Emitter:
    """Return the emitter's whole curve, only its exponent and range, or nothing, with equal chances."""
    curve = planted.curve
    known = random.choice(["all", "exponent", "nothing"])
    # Only the design can show that every emitter gives too little.
    if {"all clogged evenly", "supply too low"} & set(planted.faults):
        known = "all"

    if known == "nothing":
        return Emitter()
    emitter = Emitter(exponent=curve.exponent, regulated_range=curve.regulated_range)
    if known == "exponent":
        return emitter
    return emitter.replace(design_flow=curve.rated_flow, design_pressure=curve.rated_pressure)


def _catches(random: Random, planted: Planted) -> tuple[FieldCatch, ...]:
    grid = planted.grid
    cup_ml = random.uniform(60, 250)
    division_ml = random.choice([1, 2, 5]) if cup_ml > 150 else random.choice([1, 2])
    flow_of_a_division = planted.curve.rated_flow * division_ml / cup_ml

    catches = []
    for lateral in grid.laterals:
        for place in grid.places:
            for offset in range(grid.per_plant):
                true_flow = planted.flow_lph[lateral, place + offset] * LITRE_PER_HOUR
                divisions = round(true_flow * random.gauss(1, TIMING_ERROR) / flow_of_a_division)
                catch = FieldCatch(
                    lateral=str(lateral + 1),
                    place=_label(place),
                    emitter="AB"[offset] if grid.per_plant > 1 else None,
                    flow=divisions * flow_of_a_division,
                )
                catches.append(catch)
    return tuple(catches)


def _label(place: int) -> str:
    return f"plant {place + 1}"


def _misread_one(random: Random, readings: list[ReadingT]) -> None:
    if not readings:
        return
    index = random.randrange(len(readings))
    wrong = readings[index].pressure * random.choice(_MISREADING_FACTORS)
    readings[index] = readings[index].replace(pressure=wrong)
