"""A 16 × 2 HD44780 behind a PCF8574 backpack."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import I2c

COLUMNS = 16

# The bits of RS, of E and of a lit backlight, and where the data starts.
_BACKPACKS = {"usual": (0x01, 0x04, 0x08, 4), "inverted": (0x01, 0x04, 0, 4), "mjkdz": (0x40, 0x10, 0, 0)}
_SET_ADDRESS, _ROW_LENGTH = 0x80, 0x40
_POWER_UP = b"\x28\x08\x01\x06\x0c"  # two lines, display off, clear, cursor moves right, display on
_REFRESH = b"\x28\x02\x06\x0c"  # the same, but for the blink, and with any shift undone
_REFRESH_EVERY = 10


class Lcd:
    """Noise can put a display out of step, and it cannot be asked. So it is set up afresh every so often."""

    def __init__(self, bus: "I2c", backpack: str) -> None:
        self.address: int | None = None
        self._bus = bus
        self._data, self._enable, self._backlight, self._shift = _BACKPACKS[backpack]
        self._strobe = bytearray(3)
        self._shown = ["", ""]
        self._count = 0

    async def show(self, lines: "tuple[str, str]") -> None:
        """Does nothing while no display answers."""
        self._count = (self._count + 1) % _REFRESH_EVERY
        try:
            if self.address is None:
                await self._find()
                await self._set_up(_POWER_UP)
            elif not self._count:
                await self._set_up(_REFRESH)
            for row, line in enumerate(lines):
                await self._write(row, (line + " " * COLUMNS)[:COLUMNS])
        except OSError:
            self.address = None

    async def _find(self) -> None:
        for last in (0x27, 0x3F):  # a PCF8574 or a PCF8574A
            for address in range(last, last - 8, -1):
                try:
                    self._bus.writeto(address, bytes([self._backlight]))
                except OSError:
                    await asyncio.sleep(0.01)
                else:
                    self.address = address
                    await asyncio.sleep(0.05)
                    return
        raise OSError("no LCD")

    async def _set_up(self, commands: bytes) -> None:
        for nibble in (3, 3, 3, 2):  # reaches 4-bit mode from any state
            self._nibble(nibble, 0)
            await asyncio.sleep(0.006)
        for command in commands:
            self._byte(command, 0)
            await asyncio.sleep(0.003)
        self._shown = ["\0" * COLUMNS] * 2

    async def _write(self, row: int, line: str) -> None:
        """The characters that changed, letting other tasks run every few of them."""
        cursor = -1
        for column in range(COLUMNS):
            if line[column] != self._shown[row][column]:
                if cursor != column:
                    self._byte(_SET_ADDRESS | row * _ROW_LENGTH + column, 0)
                self._byte(ord(line[column]), self._data)
                cursor = column + 1
                if cursor % 4 == 0:
                    await asyncio.sleep(0)
        self._shown[row] = line

    def _byte(self, value: int, register: int) -> None:
        self._nibble(value >> 4, register)
        self._nibble(value & 0x0F, register)

    def _nibble(self, value: int, register: int) -> None:
        """The lines settle, E rises, and the display latches them as it falls."""
        self._strobe[0] = self._strobe[2] = value << self._shift | self._backlight | register
        self._strobe[1] = self._strobe[0] | self._enable
        self._bus.writeto(self.address or 0, self._strobe)
