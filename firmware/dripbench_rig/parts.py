"""What the firmware needs of a board, real or simulated."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol

    class PulsePin(Protocol):
        def on_pulse(self, handler: Callable[[object], None]) -> None: ...

    class Adc(Protocol):
        highest_volts: float

        def volts(self) -> float: ...

    class OneWire(Protocol):
        def reset(self) -> bool: ...
        def write(self, data: bytes) -> None: ...
        def readinto(self, buffer: bytearray) -> None: ...
        def crc8(self, data: bytearray) -> int: ...

    class I2c(Protocol):
        def writeto(self, address: int, data: bytes | bytearray) -> int: ...

    class Serial(Protocol):
        async def read(self) -> bytes: ...
        async def write(self, data: bytes) -> None: ...

    class Wifi(Protocol):
        async def join(self) -> None: ...


class Parts:
    """A part that is None is not fitted."""

    def __init__(
        self,
        *,
        ticks_ms: "Callable[[], int]",
        flow: "PulsePin | None",
        pressure: "Adc | None",
        temperature: "OneWire | None",
        lcd: "I2c | None",
        serial: "Serial | None",
        wifi: "Wifi | None" = None,
    ) -> None:
        self.ticks_ms = ticks_ms
        self.flow = flow
        self.pressure = pressure
        self.temperature = temperature
        self.lcd = lcd
        self.serial = serial
        self.wifi = wifi
