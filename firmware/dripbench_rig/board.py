"""The parts of a real ESP32 or Pico W."""

import time

import machine
import onewire

from dripbench_rig.console import Console
from dripbench_rig.counters import pulse_counter
from dripbench_rig.parts import Parts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.settings import Settings

_OVERSAMPLING = 16
_OUTBOX_FOLDER = "outbox1"  # the number is that of its format


class _ChipAdc:
    """`reference_volts` is a Pico's. An ESP32 has its own calibration, from the factory."""

    def __init__(self, number: int, reference_volts: float | None) -> None:
        pin = machine.Pin(number)  # a bare channel number would leave a Pico's 60 µA sink on
        if reference_volts:
            self._read, self._step = machine.ADC(pin).read_u16, reference_volts / 65535
            self.highest_volts = reference_volts - 0.05
        else:
            self._read, self._step = machine.ADC(pin, atten=machine.ADC.ATTN_11DB).read_uv, 1e-6
            self.highest_volts = 2.45  # where the 11 dB range stops being linear

    async def measure(self) -> "list[float]":
        return [self._read() * self._step for _ in range(_OVERSAMPLING)]


def wire(settings: "Settings") -> Parts:
    pins, is_pico = settings["pins"], settings["board"] == "pico-w"
    reference = settings["adc_reference_volts"] if is_pico else None
    parts = Parts(time.ticks_ms, lambda number: _ChipAdc(number, reference), Console())  # type: ignore[attr-defined]
    if is_pico:
        try:
            machine.Pin("WL_GPIO1", machine.Pin.OUT, value=1)  # less ripple from the regulator
        except ValueError:
            pass  # a Pico without Wi-Fi
    if pins["flow"] is not None:
        parts.pulses = pulse_counter(pins["flow"], is_pico)
    if pins["temperature"] is not None:
        parts.one_wire = onewire.OneWire(machine.Pin(pins["temperature"]))
    sda, scl = pins["sda"], pins["scl"]
    if None not in (sda, scl):
        bus = sda // 2 % 2 if is_pico else 0
        parts.i2c = machine.I2C(bus, sda=machine.Pin(sda), scl=machine.Pin(scl), freq=100_000)
    if settings["wifi"]["ssid"]:
        from dripbench_rig.wifi import Wifi

        parts.network = Wifi(settings)
    if settings["outbox"]["flash"]:
        parts.flash = _OUTBOX_FOLDER
    return parts
