"""Wire protocol, version 1, as the station speaks it. docs/protocol.md is the reference."""

import json
import math
import re
import zlib
from dataclasses import dataclass, field
from typing import Any, TypeGuard

import pydantic_core

VERSION = 1
LONGEST_LINE = 4096
# An ESP32 holds 260 bytes of input and drops the rest. This leaves room for an acknowledgement.
LONGEST_COMMAND = 200
TAPS = range(1, 6)
# The values that only some rigs have: each key on the wire, and its name with its unit.
CHANNELS = (
    {f"tap{tap}": f"tap{tap}_kpa" for tap in TAPS}
    | {f"tap{tap}_volts": f"tap{tap}_volts" for tap in TAPS}
    | {"supply": "supply_volts"}
)

_RIG = re.compile(r"\w(?:[\w .-]{0,62}[\w.-])?")
_TOKEN = re.compile(r"\w[\w.:-]{0,63}", re.ASCII)
_LARGEST_COUNT = 2**53
_PART_LENGTH = 100
_LIVE_MS = 1500
_LONGEST_MS = 50 * 365 * 86_400_000


class ProtocolError(ValueError):
    """A line that is no reading."""


@dataclass(slots=True)  # not frozen, which would make each dearer to build
class Reading:
    rig: str
    boot: str
    seq: int
    held: int
    ms: int | None = None
    age: int | None = None
    pressure: float | None = None
    flow: float | None = None
    temperature: float | None = None
    pulses: int | None = None
    volts: float | None = None
    channels: dict[str, float | None] = field(default_factory=dict)
    faults: str | None = None
    cal: str | None = None
    calibration: dict[str, Any] | None = None
    simulated: bool = False
    is_retained: bool = False  # a broker kept it for later subscribers, so it may be of any age
    has_waited: bool = False  # it came as the computer woke, so its arrival says nothing of its time

    @property
    def measurements(self) -> tuple[float | None, ...]:
        """What tells a duplicate from another reading that was given the same number."""
        return (self.ms, self.pressure, self.flow, self.temperature)

    @property
    def is_live(self) -> bool:
        """Whether it was sent as soon as it was sampled, and not as part of a backlog."""
        if self.has_waited:
            return False
        if self.ms is None:
            return True
        if self.age is not None:
            return self.age < _LIVE_MS
        # With `ms` but no `age` it is an earlier boot's backlog, unless the sender never resends at all.
        return self.held == self.seq and not self.cal


def is_rig_name(name: object) -> TypeGuard[str]:
    return isinstance(name, str) and bool(_RIG.fullmatch(name))


def frame(message: bytes) -> bytes:
    return b"%s*%08x\n" % (message, zlib.crc32(message))


def unframe(line: bytes) -> bytes:
    """What comes before the first brace is a board's boot text, which need not end its last line."""
    message, _star, checksum = line[max(0, line.find(b"{")) :].strip().rpartition(b"*")
    if checksum.lower() != b"%08x" % zlib.crc32(message):
        raise ProtocolError("the checksum is missing or wrong")
    return message


def acknowledgement(boot: str, seq: int) -> bytes:
    return json.dumps({"v": VERSION, "boot": boot, "ack": seq}, separators=(",", ":")).encode()


def command(name: str, value: object) -> bytes:
    """Its id comes from its content, so a repeat has the same."""
    number = zlib.crc32(json.dumps([name, value]).encode())
    return json.dumps(
        {"v": VERSION, "id": f"{number:08x}", "command": name, name: value}, separators=(",", ":")
    ).encode()


def in_parts(whole: bytes) -> list[bytes]:
    """Return a command as it is if it is short, and else as commands that each carry a part of it."""
    if len(frame(whole)) <= LONGEST_COMMAND:
        return [whole]
    text = whole.decode()
    pieces = [text[start : start + _PART_LENGTH] for start in range(0, len(text), _PART_LENGTH)]
    head = {"v": VERSION, "id": f"{zlib.crc32(whole):08x}", "command": "part"}
    parts = [head | {"part": [index, len(pieces), piece]} for index, piece in enumerate(pieces)]
    return [json.dumps(part, separators=(",", ":")).encode() for part in parts]


def parse(message: bytes, topic_rig: str | None = None) -> Reading:
    """Strict about the protocol's own keys. A raw value that is amiss is dropped, and the reading kept."""
    if len(message) > LONGEST_LINE:
        raise ProtocolError(f"the line is longer than {LONGEST_LINE} bytes")
    try:
        fields = _from_json(message)
    except (ValueError, RecursionError):
        raise ProtocolError("the line is not JSON") from None
    if not isinstance(fields, dict):
        raise ProtocolError("the line is not a JSON object")
    if fields.get("v", VERSION) != VERSION:
        raise ProtocolError(f'"v" is not {VERSION}')

    rig, boot, seq = fields.get("rig", topic_rig), _token(fields.get("boot")), _count(fields, "seq")
    if not is_rig_name(rig) or topic_rig not in (None, rig):
        raise ProtocolError('"rig" is missing, is no valid name, or is not the topic\'s')
    if boot is None or seq is None:
        raise ProtocolError('"boot" or "seq" is missing or not valid')
    held, faults, calibration = _count(fields, "held"), fields.get("faults"), fields.get("calibration")
    return Reading(
        rig=rig,
        boot=boot,
        seq=seq,
        held=seq if held is None else min(held, seq),
        ms=_count(fields, "ms", _LONGEST_MS),
        age=_count(fields, "age", _LONGEST_MS),
        pressure=_value(fields, "pressure"),
        flow=_value(fields, "flow"),
        temperature=_value(fields, "temperature"),
        pulses=_whole(fields.get("pulses"), _LARGEST_COUNT),
        volts=_finite(fields.get("volts")),
        channels={CHANNELS[key]: _finite(fields[key]) for key in CHANNELS.keys() & fields.keys()},
        faults=" ".join(filter(None, map(_token, faults))) or None if isinstance(faults, list) else None,
        cal=_token(fields.get("cal")),
        calibration=_numbers(calibration) if isinstance(calibration, dict) else None,
        simulated=fields.get("simulated") is True,
    )


def _from_json(message: bytes) -> Any:
    """Pydantic's reader is the faster. Python's own also takes a byte-order mark, and UTF-16."""
    try:
        return pydantic_core.from_json(message)
    except ValueError:
        return json.loads(message)


def _token(value: object) -> str | None:
    text = str(value) if type(value) is int else value  # a sketch may well print its boot as a number
    return text if isinstance(text, str) and _TOKEN.fullmatch(text) else None


def _finite(value: Any) -> float | None:
    return float(value) if type(value) in (int, float) and abs(value) < _LARGEST_COUNT else None


def _numbers(value: Any, depth: int = 4) -> Any:
    """Nested finite numbers; anything else becomes None."""
    if depth and isinstance(value, dict):
        return {key: _numbers(item, depth - 1) for key, item in value.items() if _token(key)}
    if depth and isinstance(value, list):
        return [_numbers(item, depth - 1) for item in value]
    return _finite(value)


def _whole(value: Any, most: int) -> int | None:
    return int(value) if _finite(value) is not None and 0 <= value <= most and value % 1 == 0 else None


def _count(fields: dict[str, Any], key: str, most: int = _LARGEST_COUNT) -> int | None:
    value = fields.get(key)
    if value is None or (type(value) is int and 0 <= value < most):
        return value
    count = _whole(value, most)
    if count is None:
        raise ProtocolError(f'"{key}" is not a whole number from 0 to {most}')
    return count


def _value(fields: dict[str, Any], key: str) -> float | None:
    """NaN and Infinity, which a sketch may print for a faulty sensor, are taken as null."""
    value = fields.get(key)
    number = _finite(value)
    if number is None and not (value is None or (isinstance(value, float) and not math.isfinite(value))):
        raise ProtocolError(f'"{key}" is not a number or null')
    return number
