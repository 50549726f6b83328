"""Counts the meter's pulses in hardware where it can: interrupts are lost while the flash is written."""

import machine
import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import Counter


class InterruptCounter:
    def __init__(self, pin: "machine.Pin", is_pico: bool) -> None:
        self._count = 0
        if is_pico:
            micropython.alloc_emergency_exception_buf(100)
        options = {"hard": True} if is_pico else {}  # an ESP32 rejects the keyword
        pin.irq(handler=self._on_pulse, trigger=machine.Pin.IRQ_FALLING, **options)

    def _on_pulse(self, _pin: object) -> None:
        self._count = (self._count + 1) & 0xFFFF  # a small integer takes no allocation

    def value(self) -> int:
        return self._count


def pulse_counter(number: int, is_pico: bool) -> "Counter":
    pin = machine.Pin(number, machine.Pin.IN, machine.Pin.PULL_UP)
    counter: Counter
    try:
        if is_pico:
            from dripbench_rig.pio import PioCounter

            counter = PioCounter(pin)
        else:
            counter = machine.Counter(0, pin, edge=machine.Counter.FALLING, filter_ns=12_000)
    except (AttributeError, OSError, ValueError):  # no PCNT, MicroPython before 1.26, or no free PIO
        counter = InterruptCounter(pin, is_pico)
    return counter
