"""Finds what looks like a slip of the pen or of a unit: one catch, or a whole lateral at one visit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median_high, median_low, quantiles

from dripbench.evaluation.series.catches import CatchKey, CaughtLateral, LateralVisit
from dripbench.messages.language import Message, listing

# A catch stands out if it is this many times, or this many times less than, both its neighbours and itself
# at other visits. Sound emitters differ far less, and a catch of twice the time differs more.
_STANDS_OUT = 1.5
# An emitter may clog and open again, so a dip must be this many times deep to be queried.
_DEEP_DIP = 3
# A last catch that is low may be clogging. It is queried if it is this near to a power of ten too low.
_NEAR_A_POWER_OF_TEN = 0.1

# A lateral's flow jumps if it falls or rises evenly by these factors. A wrong unit or time scales all
# the emitters alike, which clogging and flushing seldom do. A rise is less likely to be real.
_FALL = 0.6
_RISE = 1.5
# A change is even if its lower quartile is at least this share of its upper one.
_EVEN = 0.8
# A change by this factor, as between litres and gallons, is a jump even if it is uneven.
_LARGE_JUMP = 0.3

_MOST_NAMED = 12


@dataclass(frozen=True, kw_only=True)
class OddCatch:
    """A catch that is `factor` times what was to be expected."""

    key: CatchKey
    factor: float


@dataclass(frozen=True, kw_only=True)
class _Sighting:
    """An emitter's flow at a visit, beside the two middle flows of its lateral's flowing emitters."""

    key: CatchKey
    flow: float
    lower_middle: float
    upper_middle: float


def find_odd_catches(laterals: Sequence[CaughtLateral]) -> list[OddCatch]:
    odd = []
    for lateral in laterals:
        for sightings in _sightings_by_emitter(lateral).values():
            for index, sighting in enumerate(sightings):
                expected = _instead_of_first(sightings) if index == 0 else _instead_of_later(sightings, index)
                if expected is not None:
                    odd.append(OddCatch(key=sighting.key, factor=sighting.flow / expected))
    return odd


def _sightings_by_emitter(lateral: CaughtLateral) -> dict[str, list[_Sighting]]:
    """A 0 is written on purpose, and is never queried."""
    by_emitter: dict[str, list[_Sighting]] = {}
    for visit in lateral.visits:
        flowing = {emitter: flow for emitter, flow in visit.flows.items() if flow > 0}
        if not flowing:
            continue
        lower = median_low(flowing.values())
        upper = median_high(flowing.values())
        for emitter, flow in flowing.items():
            key = CatchKey(
                treatment=lateral.treatment, lateral=lateral.lateral, when=visit.when, emitter=emitter
            )
            sighting = _Sighting(key=key, flow=flow, lower_middle=lower, upper_middle=upper)
            by_emitter.setdefault(emitter, []).append(sighting)
    return by_emitter


def _instead_of_first(sightings: Sequence[_Sighting]) -> float | None:
    """Return the flow that was to be expected in place of an emitter's first, if that is odd."""
    first, *later = sightings

    # An emitter of another size stands out from its neighbours again, and is no slip.
    is_high = first.flow > _STANDS_OUT * first.lower_middle
    if is_high and not later:
        return first.lower_middle
    if not later:
        return first.upper_middle if _is_a_power_of_ten_under(first.flow, first.upper_middle) else None

    second = later[0]
    if is_high and first.flow > _STANDS_OUT * second.flow:
        return first.lower_middle
    is_low = _STANDS_OUT * first.flow < first.upper_middle
    gain = (second.flow / second.upper_middle) / (first.flow / first.upper_middle)
    return first.upper_middle if is_low and gain > _STANDS_OUT and second.flow > first.flow else None


def _instead_of_later(sightings: Sequence[_Sighting], index: int) -> float | None:
    """Return the flow that was to be expected in place of a later one, if that is odd."""
    first = sightings[0]
    before = sightings[index - 1]
    now = sightings[index]

    # An emitter that stays sound among clogged ones stands out from them, but not from its first flow.
    share_at_first = max(first.flow / first.lower_middle, 1)
    if now.flow > _STANDS_OUT * share_at_first * max(first.lower_middle, now.lower_middle):
        return share_at_first * now.lower_middle

    if _DEEP_DIP * now.flow >= min(before.flow, now.upper_middle):
        return None
    expected = now.upper_middle * min(before.flow / before.upper_middle, share_at_first)
    if now is sightings[-1]:
        return expected if _is_a_power_of_ten_under(now.flow, expected) else None
    return expected if _DEEP_DIP * now.flow < sightings[index + 1].flow else None


def _is_a_power_of_ten_under(flow: float, expected: float) -> bool:
    decades = math.log10(expected / flow)
    return round(decades) >= 1 and abs(decades - round(decades)) <= _NEAR_A_POWER_OF_TEN


def on_odd_catches(odd: Sequence[OddCatch]) -> Message:
    oddest_first = sorted(odd, key=lambda catch: -abs(math.log(catch.factor)))
    names = [f"{catch.key.name} ({catch.key.when}, {_times(catch.factor)})" for catch in oddest_first]
    return Message(
        "Some catches look like slips: {names}. Each is given as treatment · lateral · emitter, with how "
        "many times it is the expected flow. They count as written, so correct or empty any that is wrong.",
        names=listing(names, _MOST_NAMED),
    )


def on_jumps(laterals: Sequence[CaughtLateral]) -> Iterator[Message]:
    """Name both visits of each jump, since the flows cannot tell which of them is wrong."""
    steps: dict[str, dict[str, float]] = {}
    for lateral in laterals:
        for before, now in pairwise(visit for visit in lateral.visits if visit.has_water):
            factor = _jump(before, now)
            if factor is not None:
                steps.setdefault(f"{before.when} → {now.when}", {})[lateral.name] = factor

    names = []
    for step, factors in steps.items():
        jumped = [f"{name} {_times(factor)}" for name, factor in factors.items()]
        names.append(f"{step} ({listing(jumped, _MOST_NAMED)})")
    if names:
        yield Message(
            "The flow of whole laterals jumps between these visits: {names}. Check the unit, the catch time "
            "and the pressure at both visits. If they are right, so are the figures.",
            names=listing(names, _MOST_NAMED),
        )


def _jump(before: LateralVisit, now: LateralVisit) -> float | None:
    """Return the factor by which a lateral's flow changed, if that is a jump."""
    changes = [
        flow / before.flows[emitter] for emitter, flow in now.flows.items() if before.flows.get(emitter)
    ]
    if not changes:
        changes = [fmean(now.flows.values()) / fmean(before.flows.values())]
    if len(changes) == 1:
        lower = middle = upper = changes[0]
    else:
        lower, middle, upper = quantiles(changes, n=4, method="inclusive")
    if middle == 0:
        return None

    # A change of pressure that was not corrected has its own warning.
    by_pressure = now.uncorrected_ratio / before.uncorrected_ratio
    least = min(by_pressure, 1)
    most = max(by_pressure, 1)
    is_even = lower >= _EVEN * upper
    if is_even and not _FALL * least <= middle <= _RISE * most:
        return middle
    if upper < _LARGE_JUMP * least or lower > most / _LARGE_JUMP:
        return middle
    return None


def _times(factor: float) -> str:
    return f"×{factor:.0f}" if factor >= 10 else f"×{factor:.2g}"
