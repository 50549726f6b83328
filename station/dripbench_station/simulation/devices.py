"""The rig's devices, each speaking the bytes or pulses of its datasheet.

This file also runs under MicroPython, in the firmware's tests, so it imports nothing.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class YfS201:
    """7.5 pulses a second for each L/min."""

    def __init__(self) -> None:
        self.lpm = 0.0
        self._handler: Callable[[object], None] | None = None
        self._turned = 0.0

    def on_pulse(self, handler: "Callable[[object], None]") -> None:
        self._handler = handler

    def run_for(self, seconds: float) -> None:
        self._turned += 7.5 * self.lpm * seconds
        while self._turned >= 1:
            self._turned -= 1
            if self._handler:
                self._handler(self)


class Transducer:
    """0.5 to 4.5 V over its range, seen through a divider that halves it."""

    highest_volts = 2.45

    def __init__(self, full_scale_kpa: float) -> None:
        self.kpa = 0.0
        self._full_scale_kpa = full_scale_kpa

    def volts(self) -> float:
        return (0.5 + 4 * self.kpa / self._full_scale_kpa) / 2


class Ds18b20:
    """A probe and its wire. It holds 85 °C until a conversion has had its 750 ms."""

    def __init__(self, clock_ms: "Callable[[], int]") -> None:
        self.celsius = 20.0
        self.is_plugged = True
        self._clock_ms = clock_ms
        self._register = 85 * 16
        self._ready_at: int | None = None
        self._command = b""

    def reset(self) -> bool:
        self._command = b""
        if self._ready_at is not None and self._clock_ms() >= self._ready_at:
            self._register, self._ready_at = round(self.celsius * 16) & 0xFFFF, None
        return self.is_plugged

    def write(self, data: bytes) -> None:
        self._command += data
        if self._command == b"\xcc\x44":
            self._ready_at = self._clock_ms() + 750

    def readinto(self, buffer: bytearray) -> None:
        pad = bytearray([self._register & 0xFF, self._register >> 8, 0x4B, 0x46, 0x7F, 0xFF, 0x0C, 0x10])
        pad.append(self.crc8(pad))
        buffer[:] = pad if self._command == b"\xcc\xbe" else b"\xff" * 9

    def crc8(self, data: bytearray) -> int:
        crc = 0
        for byte in data:
            crc ^= byte
            for _ in range(8):
                crc = crc >> 1 ^ (0x8C if crc & 1 else 0)
        return crc


class Lcd1602:
    """An HD44780 behind a PCF8574 on its bus. `lines` is what the I2C writes have put on the glass."""

    def __init__(self, address: int = 0x27) -> None:
        self.address = address
        self._memory = bytearray(b"#" * 128)
        self._cursor = 0
        self._pins = 0
        self._is_on = False
        self._is_four_bit = False
        self._high_nibble: int | None = None

    @property
    def lines(self) -> "list[str]":
        return [bytes(self._memory[at : at + 16]).decode() if self._is_on else "" for at in (0x00, 0x40)]

    def writeto(self, address: int, data: bytes | bytearray) -> int:
        if address != self.address:
            raise OSError(19)  # ENODEV
        for pins in data:
            if self._pins & 0x04 and not pins & 0x04:  # E falls
                self._latch(self._pins & 0xF0, bool(self._pins & 0x01))
            self._pins = pins
        return len(data)

    def _latch(self, nibble: int, is_data: bool) -> None:
        if not self._is_four_bit:
            self._execute(nibble, is_data)
        elif self._high_nibble is None:
            self._high_nibble = nibble
        else:
            byte, self._high_nibble = self._high_nibble | nibble >> 4, None
            self._execute(byte, is_data)

    def _execute(self, byte: int, is_data: bool) -> None:
        if is_data:
            self._memory[self._cursor] = byte
            self._cursor = (self._cursor + 1) % 128
        elif byte & 0x80:
            self._cursor = byte & 0x7F
        elif byte & 0xE0 == 0x20:
            self._is_four_bit = not byte & 0x10
        elif byte & 0xF8 == 0x08:
            self._is_on = bool(byte & 0x04)
        elif byte == 0x01:
            self._memory, self._cursor = bytearray(b" " * 128), 0
