"""Wire protocol, version 1: readings out; acknowledgements and commands in."""

import binascii
import json

from dripbench_rig.batch import decimals
from dripbench_rig.flow import is_out_of_range

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from dripbench_rig.batch import Boot, Row

# On every line, even from a rig that lacks the sensor. The others are left out while they have no value.
ALWAYS = ("ms", "pressure", "flow", "temperature", "volts")
_MOST_CONTAINERS = 16  # in a message for us; each takes heap
_CALIBRATION_EVERY = 64  # readings; the others carry only its id


def checksum(data: bytes) -> str:
    return f"{binascii.crc32(data):08x}"


def frame(message: bytes) -> bytes:
    return message + b"*" + checksum(message).encode() + b"\n"


def unframe(line: bytes) -> bytes | None:
    """The message in a serial line, if its checksum is right."""
    line = line.strip()
    message = line[:-9]
    return message if line[-9:].lower() == b"*" + checksum(message).encode() else None


def _decimal(number: int, places: int) -> str:
    digits = str(abs(number))
    if places:
        digits = "0" * (places + 1 - len(digits)) + digits
        digits = digits[:-places] + "." + digits[-places:]
    return "-" + digits if number < 0 else digits


def _head(rig: str, boot: "Boot") -> str:
    return '{"v":1,"rig":"' + rig + '","boot":"' + boot.token + '"'


def reading(rig: str, boot: "Boot", seq: int, row: "Row", now: int | None) -> bytes:
    """`now` is None for an earlier boot, whose clock has stopped."""
    age = "null" if now is None else now - row[0]  # type: ignore[operator]
    text, faults = _head(rig, boot) + f',"seq":{seq},"held":{boot.held},"age":{age}', []
    cal, calibration = checksum(boot.calibration.encode()), boot.calibration
    for column, value in zip(boot.columns, row):
        if column == "adjusted" and value:
            cal += f".{value}"
            number, numbers = boot.adjustment
            calibration = calibration[:-1] + ',"adjusted":' + numbers + "}" if value == number else ""
            continue
        if isinstance(value, int):
            text += f',"{column}":{_decimal(value, decimals(column))}'
            if column == "flow" and is_out_of_range(value / 1000):
                faults.append("flow_out_of_range")
            continue
        if value:
            faults.append(column + "_" + value)
        if column in ALWAYS:
            text += f',"{column}":null'
    text += ',"cal":"' + cal + '"'
    if boot.is_simulated:
        text += ',"simulated":true'
    if faults:
        text += ',"faults":' + json.dumps(faults)
    if calibration and seq % _CALIBRATION_EVERY == 0:
        text += ',"calibration":' + calibration
    return (text + "}").encode()


def status(rig: str, boot: "Boot", online: bool) -> bytes:
    return (_head(rig, boot) + ',"online":' + json.dumps(online) + "}").encode()


def parse(message: bytes) -> "dict[str, Any]":
    """Empty for what is no message."""
    try:
        is_small = message.count(b"[") + message.count(b"{") <= _MOST_CONTAINERS
        fields = json.loads(message) if is_small else None
    except ValueError:
        fields = None
    return fields if isinstance(fields, dict) else {}
