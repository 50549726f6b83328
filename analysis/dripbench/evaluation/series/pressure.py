"""Says whether the pressure changed between visits, and what that does to the relative flows."""

from collections.abc import Iterator, Sequence
from typing import Literal

from dripbench.evaluation.series.cautions import at_their_visits
from dripbench.evaluation.series.laterals import Reading
from dripbench.messages.language import Message

PressureState = Literal["unread", "same", "corrected", "uncorrected"]

_TURBULENT_EXPONENT = 0.5
# A pressure this many times the first, or this many times less, is too far for the curve to be trusted.
_FAR_RATIO = 2


def pressure_state(readings: Sequence[Reading], exponent: float | None) -> PressureState:
    if all(reading.visit.pressure_ratio is None for reading in readings):
        return "unread"
    if not any(reading.visit.pressure_changed for reading in readings):
        return "same"
    return "uncorrected" if exponent is None else "corrected"


def notes_on_pressure(readings: Sequence[Reading], exponent: float | None) -> Iterator[Message]:
    ratios = [reading.visit.pressure_ratio for reading in readings]
    changes = [abs(ratio - 1) for ratio in ratios if ratio is not None]
    if not changes:
        yield Message("No pressures were given, so every visit is taken to have had the same pressure.")
    elif exponent is not None and round(max(changes), 9) > 0:
        yield Message(
            "Each catch was brought to its lateral's first pressure by the emitter's curve, with an "
            "exponent of {exponent:.3g}. The pressure differed from the first by up to {change:.1f} %.",
            exponent=exponent,
            change=100 * max(changes),
        )


def warnings_on_pressure(readings: Sequence[Reading]) -> Iterator[Message]:
    uncorrected = [reading for reading in readings if reading.visit.uncorrected_ratio != 1]
    if uncorrected:
        ratios = [reading.visit.uncorrected_ratio for reading in uncorrected]
        farthest = max(ratios, key=lambda ratio: abs(ratio - 1))
        yield Message(
            "The pressure was not that of the first visit: {names}. It changed by up to {change:+.0f} %, "
            "which alone changes the flow of a turbulent emitter by {turbulent:+.0f} %, and of a laminar "
            "one by {change:+.0f} %. The flows are not corrected. Give the emitter's exponent (--exponent) "
            "to correct them.",
            names=at_their_visits(uncorrected),
            change=100 * (farthest - 1),
            turbulent=100 * (farthest**_TURBULENT_EXPONENT - 1),
        )

    unread = [reading for reading in readings if reading.visit.pressure_ratio is None]
    if 0 < len(unread) < len(readings):
        yield Message(
            "Some catches have no pressure, though others do: {names}. They are taken to have had the "
            "first pressure that was read on their lateral.",
            names=at_their_visits(unread),
        )


def on_far_pressures(readings: Sequence[Reading]) -> Iterator[Message]:
    far = [reading for reading in readings if _is_far(reading.visit.pressure_ratio)]
    if far:
        yield Message(
            "The pressure was under half or over twice the first: {names}. Check its unit. No curve can be "
            "trusted to correct so large a change.",
            names=at_their_visits(far),
        )


def _is_far(ratio: float | None) -> bool:
    return ratio is not None and not 1 / _FAR_RATIO <= ratio <= _FAR_RATIO
