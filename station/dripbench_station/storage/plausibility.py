"""Whether a reading can be what it says, given the others of its run. Nothing here reads the database."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from dripbench_station.protocol import CHANNELS, TAPS, Reading

# Why a message is in quarantine. The first four name the key that cannot be right.
Cause = Literal["seq", "ms", "age", "value", "conflict", "retained"]

# No rig keeps a reading this long.
LONGEST_AGE_MS = 14 * 86_400_000

# Twice the time between readings at the firmware's slowest rate.
_SLOWEST_PERIOD_MS = 10_000
_LARGEST_FIRST_SEQ = 2**31
_LARGEST_UNTIMED_GAP = 100
_NEIGHBOURS = 20
_LINK_JITTER_MS = 1000

# Well beyond every sensor that the firmware takes, in kPa, L/min and °C.
_LOWEST_KPA, _HIGHEST_KPA = -1000, 15_000
_RANGES = {"pressure": (_LOWEST_KPA, _HIGHEST_KPA), "flow": (-10_000, 10_000), "temperature": (-55, 125)}
_TAP_CHANNELS = {CHANNELS[f"tap{tap}"]: f"tap{tap}" for tap in TAPS}


class Mark(NamedTuple):
    """A reading's place in its run."""

    seq: int
    ms: int | None


def impossible_values(reading: Reading) -> list[str]:
    """Return the keys of the values that no sensor can have measured."""
    found = []
    for key, (lowest, highest) in _RANGES.items():
        value = getattr(reading, key)
        if value is not None and not lowest <= value <= highest:
            found.append(key)
    for channel, kpa in reading.channels.items():
        if channel in _TAP_CHANNELS and kpa is not None and not _LOWEST_KPA <= kpa <= _HIGHEST_KPA:
            found.append(_TAP_CHANNELS[channel])
    return found


def without(reading: Reading, keys: list[str]) -> Reading:
    """Return the reading with a fault in place of each of those values."""
    own: dict[str, Any] = {key: None for key in keys if key in _RANGES}
    taps = {CHANNELS[key]: None for key in keys if key in CHANNELS}
    faults = [*(reading.faults or "").split(), *(f"{key}_invalid" for key in keys)]
    return replace(reading, **own, channels=reading.channels | taps, faults=" ".join(faults))


def leaps_ahead(reading: Reading, newest: Mark | None) -> bool:
    """Whether `seq` has gone further than the rig could have counted since its newest reading."""
    if newest is None:
        most = _LARGEST_FIRST_SEQ if reading.ms is None else reading.ms + 1000
        return reading.seq > most
    gap = reading.seq - newest.seq
    if gap <= 2:
        return False
    if reading.ms is None or newest.ms is None:
        return gap > _LARGEST_UNTIMED_GAP
    return gap > _most_readings(max(0, reading.ms - newest.ms), newest)


def fits_a_new_run(reading: Reading, newest: Mark) -> bool:
    """Whether a rig that had just restarted could have counted to this `seq` by this `ms`."""
    return reading.ms is None or reading.seq <= _most_readings(reading.ms, newest)


def _most_readings(span_ms: int, newest: Mark) -> float:
    """A rig may be twice as fast as it has been so far, but takes at least a millisecond a reading."""
    period = (newest.ms or 0) / (newest.seq + 1)
    return 2 + span_ms / max(1, period / 2)


def is_out_of_order(reading: Reading, other: Mark) -> bool:
    """Whether `seq` and `ms` disagree on which of two readings came first."""
    if reading.ms is None or other.ms is None:
        return False
    return (reading.seq - other.seq) * (reading.ms - other.ms) < 0


def keeps_pace(reading: Reading, earlier: Mark) -> bool:
    """Whether `ms` has gone on from an earlier reading as it would at any usual rate."""
    if reading.ms is None or earlier.ms is None:
        return True
    own_period = earlier.ms / (earlier.seq + 1)
    longest = max(_SLOWEST_PERIOD_MS, 2 * own_period) * (reading.seq - earlier.seq)
    return 0 <= reading.ms - earlier.ms <= longest


def bears_out(reading: Reading, suspect: Mark, waited_ms: int) -> bool:
    """Whether a reading follows on from a suspect one, which came `waited_ms` before it.

    Two messages that are wrong in just the same way are no accident: the rig's count or its clock jumped.
    """
    gap = reading.seq - suspect.seq
    if not 0 < gap <= _NEIGHBOURS:
        return False
    if reading.ms is None or suspect.ms is None:
        return reading.ms == suspect.ms
    longest = max(_SLOWEST_PERIOD_MS * gap, waited_ms + _LINK_JITTER_MS)
    return 0 < reading.ms - suspect.ms <= longest
