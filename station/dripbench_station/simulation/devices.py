"""The rig's sensors, each speaking the bytes or pulses of its datasheet.

This file also runs under MicroPython, in the firmware's tests, so it imports nothing.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class YfS201:
    """7.5 pulses a second for each L/min, and a counter of them."""

    def __init__(self, clock_ms: "Callable[[], int]") -> None:
        self._clock_ms = clock_ms
        self._lpm = 0.0
        self._since = clock_ms()
        self._turned = 0.0

    def flow(self, lpm: float) -> None:
        now = self._clock_ms()
        self._turned, self._since, self._lpm = self._turned_by(now), now, lpm

    def value(self) -> int:
        return int(self._turned_by(self._clock_ms()))

    def _turned_by(self, now: int) -> float:
        return self._turned + 7.5 * self._lpm * (now - self._since) / 1000


class Transducer:
    """0.5 to 4.5 V over its range, seen through a divider that halves it."""

    highest_volts = 2.45

    def __init__(self, full_scale_kpa: float) -> None:
        self.kpa = 0.0
        self._full_scale_kpa = full_scale_kpa

    def volts(self) -> float:
        return (0.5 + 4 * self.kpa / self._full_scale_kpa) / 2

    async def measure(self) -> "list[float]":
        return [self.volts()]


class Ds18b20:
    """A probe and its wire. It holds 85 °C until a conversion has had its 750 ms."""

    def __init__(self, clock_ms: "Callable[[], int]") -> None:
        self.celsius = 20.0
        self.is_plugged = True
        self._clock_ms = clock_ms
        self._command = b""
        self.power_on()

    def power_on(self, celsius: int = 85) -> None:
        self._register, self._alarms = celsius * 16, b"\x4b\x46\x7f"
        self._ready_at: int | None = None

    def reset(self) -> bool:
        self._command = b""
        if self._ready_at is not None and self._clock_ms() >= self._ready_at:
            self._register, self._ready_at = round(self.celsius * 16) & 0xFFFF, None
        return self.is_plugged

    def write(self, data: bytes) -> None:
        self._command += data
        if self._command == b"\xcc\x44":
            self._ready_at = self._clock_ms() + 750
        elif self._command[:2] == b"\xcc\x4e":
            self._alarms = self._command[2:]

    def readinto(self, buffer: bytearray) -> None:
        pad = bytearray([self._register & 0xFF, self._register >> 8]) + self._alarms + b"\xff\x0c\x10"
        pad.append(self.crc8(pad))
        buffer[:] = pad if self._command == b"\xcc\xbe" else b"\xff" * 9

    def crc8(self, data: bytearray) -> int:
        crc = 0
        for byte in data:
            crc ^= byte
            for _ in range(8):
                crc = crc >> 1 ^ (0x8C if crc & 1 else 0)
        return crc
