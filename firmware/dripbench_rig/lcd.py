"""A 16 × 2 HD44780 behind a PCF8574 backpack: P0 RS, P2 E, P3 backlight, P4 to P7 data."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import I2c

COLUMNS = 16

_ADDRESSES = tuple(range(0x27, 0x1F, -1)) + tuple(range(0x3F, 0x37, -1))
_DATA, _ENABLE, _BACKLIGHT = 0x01, 0x04, 0x08
_SET_ADDRESS, _ROW_LENGTH = 0x80, 0x40
# Two lines, display off, clear, cursor moves right, display on.
_SET_UP = (0x28, 0x08, 0x01, 0x06, 0x0C)


class Lcd:
    """Both methods raise `OSError` while no display answers."""

    def __init__(self, bus: "I2c") -> None:
        self._bus = bus
        self._address = 0
        self._strobe = bytearray(3)
        self._shown = ["", ""]

    async def start(self) -> None:
        self._address = await self._find()
        await asyncio.sleep(0.05)
        for nibble in (3, 3, 3, 2):  # reaches 4-bit mode from any state
            self._nibble(nibble, 0)
            await asyncio.sleep(0.006)
        for command in _SET_UP:
            self._byte(command, 0)
            await asyncio.sleep(0.003)
        self._shown = [" " * COLUMNS] * 2

    async def show(self, lines: "tuple[str, str]") -> None:
        """Write the characters that changed, letting other tasks run every few of them."""
        for row, line in enumerate(lines):
            line = (line + " " * COLUMNS)[:COLUMNS]
            cursor = -1
            for column in range(COLUMNS):
                if line[column] == self._shown[row][column]:
                    continue
                if cursor != column:
                    self._byte(_SET_ADDRESS | row * _ROW_LENGTH + column, 0)
                self._byte(ord(line[column]), _DATA)
                cursor = column + 1
                if cursor % 4 == 0:
                    await asyncio.sleep(0)
            self._shown[row] = line

    async def _find(self) -> int:
        for address in _ADDRESSES:
            try:
                self._bus.writeto(address, bytes([_BACKLIGHT]))
            except OSError:
                await asyncio.sleep(0.01)
            else:
                return address
        raise OSError("no LCD")

    def _byte(self, value: int, register: int) -> None:
        self._nibble(value >> 4, register)
        self._nibble(value & 0x0F, register)

    def _nibble(self, value: int, register: int) -> None:
        """The lines settle, E rises, and the display latches them as it falls."""
        self._strobe[0] = self._strobe[2] = value << 4 | _BACKLIGHT | register
        self._strobe[1] = self._strobe[0] | _ENABLE
        self._bus.writeto(self._address, self._strobe)
