"""Whether a reading can be what it says, given the others of its run. Nothing here reads the database."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from dripbench_station.protocol import CHANNELS, TAPS, Reading

# Why a message is in quarantine. The first four name the key that cannot be right.
Cause = Literal["seq", "ms", "age", "value", "conflict", "retained"]

# No rig keeps a reading this long.
LONGEST_AGE_MS = 14 * 86_400_000
# A message can bear out one that is up to this many readings before it.
NEIGHBOURS = 20

# The time between readings at the firmware's fastest and slowest rates, with a factor of two to spare.
_FASTEST_PERIOD_MS, _SLOWEST_PERIOD_MS = 50, 10_000
_RATE_TOLERANCE = 0.1
_LARGEST_FIRST_SEQ = 2**31
_LARGEST_UNTIMED_GAP = 100
_LINK_JITTER_MS = 1000

# Well beyond every sensor that the firmware takes.
_LOWEST_KPA, _HIGHEST_KPA = -1000, 15_000
_HIGHEST_LPM = 10_000
_LOWEST_CELSIUS, _HIGHEST_CELSIUS = -55, 125
_TAP_CHANNELS = {CHANNELS[f"tap{tap}"]: f"tap{tap}" for tap in TAPS}


class Mark(NamedTuple):
    """A reading's place in its run."""

    seq: int
    ms: int | None


def impossible_values(reading: Reading) -> list[str]:
    """Return the keys of the values that no sensor can have measured."""
    found = []
    if reading.pressure is not None and not _LOWEST_KPA <= reading.pressure <= _HIGHEST_KPA:
        found.append("pressure")
    if reading.flow is not None and abs(reading.flow) > _HIGHEST_LPM:
        found.append("flow")
    if reading.temperature is not None and not _LOWEST_CELSIUS <= reading.temperature <= _HIGHEST_CELSIUS:
        found.append("temperature")
    for channel, kpa in reading.channels.items():
        if channel in _TAP_CHANNELS and kpa is not None and not _LOWEST_KPA <= kpa <= _HIGHEST_KPA:
            found.append(_TAP_CHANNELS[channel])
    return found


def without(reading: Reading, keys: list[str]) -> Reading:
    """Return the reading with a fault in place of each of those values."""
    own: dict[str, Any] = {key: None for key in keys if key not in CHANNELS}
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


def fits_the_firmware(reading: Reading) -> bool:
    """Whether the firmware, at any of its rates, can have taken that many readings in that time."""
    if reading.ms is None:
        return True
    return _FASTEST_PERIOD_MS * reading.seq <= reading.ms <= _SLOWEST_PERIOD_MS * (reading.seq + 1)


def is_next_in_rhythm(reading: Reading, previous: Mark) -> bool:
    """Whether a reading is the very next, and came about as soon as the rig's rate so far would have it."""
    if reading.ms is None or previous.ms is None:
        return True
    period = min(previous.ms / (previous.seq + 1), _SLOWEST_PERIOD_MS)
    return reading.seq == previous.seq + 1 and 0 < reading.ms - previous.ms <= period + _LINK_JITTER_MS


def has_the_rigs_rate(reading: Reading, newest: Mark | None) -> bool:
    """Whether a reading far from the newest has about the `ms` that its `seq` would have at a steady rate."""
    if newest is None or newest.ms is None or reading.ms is None or abs(reading.seq - newest.seq) <= 2:
        return True
    return _is_about(reading.ms - newest.ms, newest.ms / (newest.seq + 1) * (reading.seq - newest.seq))


def _is_about(span_ms: float, expected_ms: float) -> bool:
    return abs(span_ms - expected_ms) <= _LINK_JITTER_MS + _RATE_TOLERANCE * abs(expected_ms)


def is_in_line(mark: Mark, first: Reading, second: Reading) -> bool:
    """Whether a reading's `ms` is about what the rate between two others gives for its `seq`."""
    if mark.ms is None or first.ms is None or second.ms is None:
        return True
    period = (second.ms - first.ms) / (second.seq - first.seq)
    return _is_about(mark.ms - first.ms, period * (mark.seq - first.seq))


def bears_out(reading: Reading, suspect: Mark, waited_ms: int) -> bool:
    """Whether a reading follows on from a suspect one, which came `waited_ms` before it.

    Two messages that are wrong in just the same way are no accident: the rig's count or its clock jumped.
    """
    gap = reading.seq - suspect.seq
    if not 0 < gap <= NEIGHBOURS:
        return False
    if reading.ms is None or suspect.ms is None:
        return reading.ms == suspect.ms
    if reading.cal:
        return is_next_in_rhythm(reading, suspect)
    longest = max(_SLOWEST_PERIOD_MS * gap, waited_ms + _LINK_JITTER_MS)
    return 0 < reading.ms - suspect.ms <= longest
