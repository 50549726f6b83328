"""One DS18B20 alone on its wire. It converts in its own task, and sampling takes the latest result."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import OneWire, Reading

_MARK = b"\x5a\xa5"  # in the alarm registers, which a loss of power restores
_PREPARE = b"\xcc\x4e" + _MARK + b"\x7f"  # each after SKIP ROM; this one also asks for 12 bits
_CONVERT = b"\xcc\x44"
_READ_SCRATCHPAD = b"\xcc\xbe"
_CONVERSION_SECONDS = 0.8  # 750 ms at any resolution, since clones ignore that setting


class Thermometer:
    columns: "tuple[str, ...]" = ("temperature",)

    def __init__(self, bus: "OneWire") -> None:
        self._bus = bus
        self._scratchpad = bytearray(9)
        self._latest: float | str | None = None

    async def sample(self, reading: "Reading") -> None:
        reading["temperature"] = self._latest

    async def run(self) -> None:
        try:
            while True:
                started = self._command(_PREPARE) and self._command(_CONVERT)
                await asyncio.sleep(_CONVERSION_SECONDS)
                self._latest = self._read() if started and self._command(_READ_SCRATCHPAD) else "absent"
        finally:
            self._latest = "invalid"  # an old value must not pass for a new one

    def _command(self, command: bytes) -> bool:
        present = self._bus.reset()
        if present:
            self._bus.write(command)
        return present

    def _read(self) -> float | str:
        pad = self._scratchpad
        self._bus.readinto(pad)
        if self._bus.crc8(pad) or not any(pad):  # a wire stuck low reads all zeros, which pass the CRC
            return "invalid"
        raw = pad[1] << 8 | pad[0]
        celsius = (raw - 0x10000 if raw & 0x8000 else raw) / 16
        # Some clones start at 25 °C, which water can well be: only the lost mark tells them apart.
        is_power_on = celsius == 85 or (celsius == 25 and pad[2:4] != _MARK)
        return celsius if -55 <= celsius <= 125 and not is_power_on else "invalid"
