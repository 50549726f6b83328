"""One input of an ADS1115 that is powered at 3.3 V."""

import asyncio
import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import I2c

_RESULT, _CONFIG = 0, 1
_CONVERT_A0 = 0xC3E3  # start one conversion of A0 against ground: ±4.096 V, 860 a second, no comparator
_OVERSAMPLING = 4
_POLLS = 5


class Ads1115:
    highest_volts = 3.25

    def __init__(self, bus: "I2c", name: str) -> None:
        """`name` is an address and an input, as in "0x48/A0"."""
        self._bus = bus
        self._address = int(name[2:4], 16)
        self._command = struct.pack(">BH", _CONFIG, _CONVERT_A0 | int(name[-1]) << 12)

    async def measure(self) -> "list[float]":
        samples = []
        for _ in range(_OVERSAMPLING):
            await self._convert()
            samples.append(self._read_volts())
        return samples

    async def _convert(self) -> None:
        self._bus.writeto(self._address, self._command)
        for _ in range(_POLLS):
            await asyncio.sleep(0.002)
            if self._holds_our_result():
                return
        raise OSError("the ADS1115 did not convert")

    def _read_volts(self) -> float:
        """A reset clears the result to zero, so the chip is checked after the read as well as before."""
        result = self._bus.readfrom_mem(self._address, _RESULT, 2)
        if not self._holds_our_result():
            raise OSError("the ADS1115 was reset")
        code: int = struct.unpack(">h", result)[0]
        return code * 4.096 / 32768

    def _holds_our_result(self) -> bool:
        """When done, the chip shows the very settings that it was given. One that was reset does not."""
        return self._bus.readfrom_mem(self._address, _CONFIG, 2) == self._command[1:]
