"""One DS18B20 alone on its wire. It converts in its own task, and sampling takes the latest result."""

import asyncio

from dripbench_rig.reading import TEMPERATURE_ABSENT, TEMPERATURE_INVALID, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import OneWire

_CONVERT = b"\xcc\x44"  # each after SKIP ROM
_READ_SCRATCHPAD = b"\xcc\xbe"
_CONVERSION_SECONDS = 0.8  # 750 ms at any resolution, since clones ignore that setting
_POWER_ON_CELSIUS = 85


class Thermometer:
    def __init__(self, bus: "OneWire") -> None:
        self._bus = bus
        self._scratchpad = bytearray(9)
        self._celsius: float | None = None
        self._fault = 0

    def sample(self, reading: Reading) -> None:
        reading.temperature = self._celsius
        reading.faults |= self._fault

    async def run(self) -> None:
        while True:
            started = self._command(_CONVERT)
            await asyncio.sleep(_CONVERSION_SECONDS)
            if started and self._command(_READ_SCRATCHPAD):
                self._bus.readinto(self._scratchpad)
                self._celsius = self._decode()
                self._fault = TEMPERATURE_INVALID if self._celsius is None else 0
            else:
                self._celsius, self._fault = None, TEMPERATURE_ABSENT

    def _command(self, command: bytes) -> bool:
        present = self._bus.reset()
        if present:
            self._bus.write(command)
        return present

    def _decode(self) -> float | None:
        pad = self._scratchpad
        if self._bus.crc8(pad) or not any(pad):  # a wire stuck low reads all zeros, which pass the CRC
            return None
        raw = pad[1] << 8 | pad[0]
        celsius = (raw - 0x10000 if raw & 0x8000 else raw) / 16
        return celsius if -55 <= celsius <= 125 and celsius != _POWER_ON_CELSIUS else None
