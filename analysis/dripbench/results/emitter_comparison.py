"""How the tests of several emitters, or of one at several temperatures, differ."""

from dataclasses import dataclass

from dripbench.messages.language import Message
from dripbench.results.base import Interval


@dataclass(frozen=True, kw_only=True)
class ComparedFlow:
    """The mean flow of a trial's `n` emitters, at the pressure at which the trials are compared."""

    name: str
    n: int
    mean_lph: float


@dataclass(frozen=True, kw_only=True)
class EmitterDifference:
    """How the `second` trial differs from the `first`. A p is None where there are too few emitters.

    Each p is adjusted for the number of pairs. The tests are `paired` if the same emitters were caught.
    """

    first: str
    second: str
    paired: bool
    exponent_difference: float
    exponent_p: float | None
    flow_difference_pct: float | None
    flow_p: float | None


@dataclass(frozen=True, kw_only=True)
class TemperatureEffect:
    """How much one model's flow grows with each °C, at one pressure."""

    model: str
    pressure_kpa: float
    lowest_c: float
    highest_c: float
    change_pct_per_c: float
    change_interval: Interval | None


@dataclass(frozen=True, kw_only=True)
class EmitterComparison:
    """The trials side by side. `pressure_kpa` is None, and `flows` empty, if they share no pressure."""

    pressure_kpa: float | None
    flows: tuple[ComparedFlow, ...]
    differences: tuple[EmitterDifference, ...]
    temperature_effects: tuple[TemperatureEffect, ...]
    notes: tuple[Message, ...]
