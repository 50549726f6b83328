"""Wire protocol, version 1: readings out, acknowledgements in."""

import binascii
import json
import os

from dripbench_rig.reading import FAULTS, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.settings import Settings

_CALIBRATION_EVERY = 64  # readings; the others carry only its id


def _checksum(data: bytes) -> str:
    return f"{binascii.crc32(data):08x}"


def frame(message: bytes) -> bytes:
    return message + b"*" + _checksum(message).encode() + b"\n"


def unframe(line: bytes) -> bytes | None:
    """The message in a serial line, if its checksum is right."""
    line = line.strip()
    message = line[:-9]
    return message if line[-9:].lower() == b"*" + _checksum(message).encode() else None


def _number(value: float | None, form: str) -> str:
    return "null" if value is None else form % value


class Codec:
    """The messages of one boot."""

    def __init__(self, settings: "Settings") -> None:
        self.boot = binascii.hexlify(os.urandom(4)).decode()
        self._counts_pulses = settings["pins"]["flow"] is not None
        tables = ("flow", "pressure")
        # Sorted by hand, so that the same calibration has the same id on any board.
        pairs = sorted(pair for table in tables for pair in settings[table].items())
        self._calibration = "{" + ",".join(f'"{key}":{json.dumps(value)}' for key, value in pairs) + "}"
        self._head: str = '{"v":1,"rig":"' + settings["rig"] + '","boot":"' + self.boot + '"'
        self._tail = ',"cal":"' + _checksum(self._calibration.encode()) + '"'
        if settings["simulated"]:
            self._tail += ',"simulated":true'

    def reading(self, seq: int, reading: Reading, held: int, now: int) -> bytes:
        parts = [
            self._head,
            f',"seq":{seq},"held":{held},"ms":{reading.ms},"age":{now - reading.ms}',
            ',"pressure":' + _number(reading.pressure, "%.2f"),
            ',"flow":' + _number(reading.flow, "%.3f"),
            ',"temperature":' + _number(reading.temperature, "%.2f"),
            ',"volts":' + _number(reading.volts, "%.4f"),
            self._tail,
        ]
        if self._counts_pulses:
            parts.append(f',"pulses":{reading.pulses}')
        if reading.faults:
            names = [name for bit, name in enumerate(FAULTS) if reading.faults >> bit & 1]
            parts.append(',"faults":' + json.dumps(names))
        if seq % _CALIBRATION_EVERY == 0:
            parts.append(',"calibration":' + self._calibration)
        parts.append("}")
        return "".join(parts).encode()

    def status(self, online: bool) -> bytes:
        return (self._head + ',"online":' + json.dumps(online) + "}").encode()

    def acknowledgement(self, message: bytes) -> int | None:
        """The `seq` that a message acknowledges, if it is an acknowledgement for this boot."""
        try:
            fields = json.loads(message)
        except ValueError:
            return None
        if not isinstance(fields, dict) or fields.get("boot") != self.boot:
            return None
        seq = fields.get("ack")
        return seq if type(seq) is int else None
