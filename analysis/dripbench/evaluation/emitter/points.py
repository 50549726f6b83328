"""The points to which an emitter's curve is fitted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from dripbench.formulas.arrays import Floats, floats
from dripbench.results.emitter import Reading
from dripbench.units import KPA, METRE_OF_WATER

METRES_PER_KPA = KPA / METRE_OF_WATER


@dataclass(frozen=True)
class Points:
    """One point for each emitter at each of its heads. Heads are in m of water, and flows in L/h."""

    emitters: Sequence[str]
    heads: Floats
    flows: Floats

    @classmethod
    def of_readings(cls, readings: Iterable[Reading]) -> "Points":
        """Average the catches of each emitter at each head. Flows of zero are left out."""
        repeats: dict[tuple[str, float], list[float]] = {}
        for reading in readings:
            if reading.flow_lph > 0:
                head = reading.pressure_kpa * METRES_PER_KPA
                repeats.setdefault((reading.emitter, head), []).append(reading.flow_lph)

        return cls(
            emitters=[emitter for emitter, _head in repeats],
            heads=floats([head for _emitter, head in repeats]),
            flows=floats([fmean(catches) for catches in repeats.values()]),
        )

    def __len__(self) -> int:
        return len(self.emitters)
