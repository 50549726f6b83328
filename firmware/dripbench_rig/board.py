"""The parts of a real ESP32 or Pico W. No other module touches the hardware."""

import asyncio
import select
import sys
import time

import machine
import micropython
import onewire

from dripbench_rig.parts import Parts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from dripbench_rig.settings import Settings

_JOIN_SECONDS = 20


class _PulsePin:
    def __init__(self, number: int, is_pico: bool) -> None:
        self._pin = machine.Pin(number, machine.Pin.IN, machine.Pin.PULL_UP)
        # The ESP32 has soft interrupts only, and rejects the keyword.
        self._options = {"hard": True} if is_pico else {}

    def on_pulse(self, handler: "Callable[[object], None]") -> None:
        self._pin.irq(handler=handler, trigger=machine.Pin.IRQ_FALLING, **self._options)


class _Esp32Adc:
    highest_volts = 2.45  # where the 11 dB range stops being linear

    def __init__(self, number: int) -> None:
        self._adc = machine.ADC(machine.Pin(number), atten=machine.ADC.ATTN_11DB)

    def volts(self) -> float:
        return int(self._adc.read_uv()) / 1e6


class _PicoAdc:
    highest_volts = 3.25

    def __init__(self, number: int) -> None:
        self._adc = machine.ADC(machine.Pin(number))  # a bare channel number would leave a 60 µA sink on

    def volts(self) -> float:
        return int(self._adc.read_u16()) * 3.3 / 65535


class _Console:
    """The USB serial port. It is ready for one byte at a time: asking for more could block."""

    def __init__(self) -> None:
        self._reader = asyncio.StreamReader(sys.stdin.buffer)  # type: ignore[arg-type]
        self._readable, self._writable = select.poll(), select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable.register(sys.stdout, select.POLLOUT)

    async def read(self) -> bytes:
        data = await self._reader.read(1)
        while data and len(data) < 64 and self._readable.poll(0):
            data += sys.stdin.buffer.read(1)
        return data

    async def write(self, data: bytes) -> None:
        view = memoryview(data)
        for index in range(len(data)):
            while not self._writable.poll(0):  # a host that is not reading stalls a Pico's write for 500 ms
                await asyncio.sleep(0.005)
            sys.stdout.buffer.write(view[index : index + 1])
            if index % 32 == 31:
                await asyncio.sleep(0)


class _Wifi:
    def __init__(self, ssid: str, password: str | None) -> None:
        import network

        self._wlan = network.WLAN(network.STA_IF)
        self._credentials = (ssid, password) if password else (ssid,)
        self._wlan.active(True)

    async def join(self) -> None:
        if self._wlan.isconnected():
            return
        self._wlan.connect(*self._credentials)
        for _ in range(_JOIN_SECONDS * 4):
            await asyncio.sleep(0.25)
            if self._wlan.isconnected():
                return
        self._wlan.disconnect()  # or an ESP32, still trying, refuses the next attempt
        raise OSError("no Wi-Fi")


def _i2c(sda: int, scl: int, is_pico: bool) -> "machine.I2C":
    bus = sda // 2 % 2 if is_pico else 0
    return machine.I2C(bus, sda=machine.Pin(sda), scl=machine.Pin(scl), freq=100_000)


def wire(settings: "Settings") -> Parts:
    if hasattr(micropython, "alloc_emergency_exception_buf"):  # lets a hard interrupt report an error
        micropython.alloc_emergency_exception_buf(100)
    pins, wifi, is_pico = settings["pins"], settings["wifi"], settings["board"] == "pico-w"
    adc = _PicoAdc if is_pico else _Esp32Adc
    return Parts(
        ticks_ms=time.ticks_ms,  # type: ignore[attr-defined]
        flow=None if pins["flow"] is None else _PulsePin(pins["flow"], is_pico),
        pressure=None if pins["pressure"] is None else adc(pins["pressure"]),
        temperature=None
        if pins["temperature"] is None
        else onewire.OneWire(machine.Pin(pins["temperature"])),
        lcd=None if None in (pins["sda"], pins["scl"]) else _i2c(pins["sda"], pins["scl"], is_pico),
        serial=_Console() if settings["serial"] else None,
        wifi=_Wifi(wifi["ssid"], wifi["password"]) if wifi["ssid"] else None,
    )
