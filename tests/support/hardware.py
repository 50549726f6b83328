"""A board's own modules, `machine` and the rest, over simulated parts wired as the build guide says."""

from types import MappingProxyType, SimpleNamespace

from dripbench_station.simulation import devices
from support.chips import Ads1115, FlashChip, I2cBus, Lcd1602, MeterWire, Pcnt, StateMachine

WIRING = {
    "esp32": {"flow": 27, "probe": 4, "pressure": 34, "i2c": (21, 22)},
    "esp32-s3": {"flow": 5, "probe": 4, "pressure": 1, "i2c": (8, 9)},
    "esp32-c3": {"flow": 5, "probe": 10, "pressure": 3, "i2c": (6, 7)},
    "pico-w": {"flow": 15, "probe": 14, "pressure": 26, "i2c": (4, 5)},
    "pico-2-w": {"flow": 15, "probe": 14, "pressure": 26, "i2c": (4, 5)},
}
# What MicroPython's own builds call themselves, and the pins that they have.
MACHINES = {
    "esp32": "Generic ESP32 module with ESP32",
    "esp32-s3": "Generic ESP32S3 module with Octal-SPIRAM with ESP32S3",
    "esp32-c3": "ESP32C3 module with ESP32C3",
    "pico-w": "Raspberry Pi Pico W with RP2040",
    "pico-2-w": "Raspberry Pi Pico 2 W with RP2350",
}
GPIOS = {
    "esp32": {*range(24), 25, 26, 27, *range(32, 40)},
    "esp32-s3": {*range(22), *range(38, 49)},
    "esp32-c3": {*range(14), 20, 21},
    "pico-w": {*range(30), "WL_GPIO1"},
    "pico-2-w": {*range(30), "WL_GPIO1"},
}
PASSWORD = "contraseña"


class Pin:
    CONSTANTS = MappingProxyType({"IN": 0, "OUT": 1, "PULL_UP": 2, "IRQ_FALLING": 4, "IRQ_RISING": 8})

    def __init__(self, number, wire):
        self.number = number
        self.options = None
        self._wire = wire

    def value(self):
        return self._wire.level()

    def irq(self, handler, trigger, **options):
        def on_edge(_time_us, level):
            if trigger & self.CONSTANTS["IRQ_RISING" if level else "IRQ_FALLING"]:
                handler(self)

        self.options = options
        if handler:  # one in MicroPython's process cannot be called from here
            self._wire.listeners.append(on_edge)


class Wlan:
    """While `is_dead`, nothing gets through although it says that it is connected, until it joins again."""

    def __init__(self, seconds):
        self.is_in_range = True
        self.is_dead = False
        self.joins = 0
        self._seconds = seconds
        self._is_active = False
        self._joined_at = None

    def active(self, is_on):
        self._is_active = is_on
        self.disconnect()

    def connect(self, ssid, password):
        if not self._is_active:
            raise OSError("Wifi Not Started")
        if (ssid, password) == ("field", PASSWORD) and self.is_in_range:
            self._joined_at, self.joins = self._seconds() + 0.3, self.joins + 1
            self.is_dead = False

    def disconnect(self):
        self._joined_at = None

    def isconnected(self):
        return self.is_dead or (self._joined_at is not None and self._seconds() > self._joined_at)


def _callable(make, **constants):
    make.__dict__.update(constants)
    return make


class Hardware:
    """`analogue` maps a pin to what gives its volts.

    `seconds` is the clock, real or simulated, and `spend` blocks for so many of its seconds.
    """

    def __init__(self, board, seconds, spend):
        self.board, self.wiring = board, WIRING[board]
        self.seconds, self.spend = seconds, spend
        self.is_pico = board.startswith("pico")
        self.has_pcnt = board in ("esp32", "esp32-s3")
        self.machine_name = MACHINES[board]
        self.version = (1, 26, 0)
        self.unique_id = bytes.fromhex("e6614c311b4a2c21")
        self.pins = {}
        self.meter = MeterWire(seconds)
        self.probe = devices.Ds18b20(lambda: seconds() * 1000)
        self.transducer = devices.Transducer(500)
        self.analogue = {self.wiring["pressure"]: self.transducer.volts}
        self.lcd = Lcd1602(0x3F if self.is_pico else 0x27)
        self.converters = [Ads1115(address, seconds) for address in (0x48, 0x49)]
        self.bus = I2cBus(spend, self.lcd, *self.converters)
        self.flash, self.wlan = FlashChip(), Wlan(seconds)
        self.watchdog_due = None
        self.free_state_machines = {1, 2}

    def feel(self, kpa, lpm, celsius):
        self.transducer.kpa, self.probe.celsius = kpa, celsius
        self.meter.flow(lpm)

    def modules(self, reset=None):
        """For one start of the board, which forgets the counters of the start before."""
        self.meter.listeners = []
        adc = _callable(lambda pin, **options: self._adc(pin, **options), ATTN_11DB=3)
        pin = _callable(lambda *args, **options: self._pin(*args, **options), **Pin.CONSTANTS)
        machine = SimpleNamespace(Pin=pin, ADC=adc, I2C=self._i2c, WDT=self._watchdog, reset=reset)
        machine.unique_id = lambda: self.unique_id
        machine.time_pulse_us = self._time_pulse_us
        modules = {
            "machine": machine,
            "onewire": SimpleNamespace(OneWire=self._one_wire),
            "network": SimpleNamespace(WLAN=lambda _interface: self.wlan, STA_IF=0),
        }
        if self.has_pcnt:
            machine.Counter = _callable(lambda *args, **options: self._pcnt(*args, **options), FALLING=2)
        if self.is_pico:
            encode = {("in_(x, 16)", 0): 0x4030}
            modules["rp2"] = SimpleNamespace(StateMachine=self._pio, asm_pio_encode=lambda *key: encode[key])
        return modules

    def _pin(self, number, mode=None, pull=None, value=None):
        if number not in GPIOS[self.board]:
            raise ValueError("invalid pin")
        return self.pins.setdefault(number, Pin(number, self.meter))

    def _adc(self, pin, **options):
        volts = self.analogue[pin.number]
        if not self.is_pico:
            assert options == {"atten": 3}
            return SimpleNamespace(read_uv=lambda: max(142, min(3100, round(volts() * 1000))) * 1000)
        assert not options
        return SimpleNamespace(
            read_u16=lambda: max(0, min(4095, round(volts() / 3.27 * 4095))) * 65535 // 4095
        )

    def _i2c(self, bus, sda, scl, freq):
        assert (bus, (sda.number, scl.number), freq) == (0, self.wiring["i2c"], 100_000)
        return self.bus

    def _one_wire(self, pin):
        assert pin.number == self.wiring["probe"]
        return self.probe

    def _pcnt(self, unit, pin, edge, filter_ns):
        assert (pin.number, edge) == (self.wiring["flow"], 2) and filter_ns < 12_800
        return Pcnt(self.meter, filter_ns / 1000)

    def _pio(self, number, program, freq, in_base, jmp_pin):
        if number not in self.free_state_machines:
            raise ValueError("StateMachine claimed by external resource")
        assert in_base.number == jmp_pin.number == self.wiring["flow"]
        assert 2000 <= freq <= 125_000_000
        return StateMachine(program, freq, self.meter)

    def _time_pulse_us(self, pin, level, timeout_us):
        """As MicroPython's `extmod/machine_pulse.c`. The call itself is taken to cost 30 µs."""
        assert pin.number == self.wiring["flow"]
        self.spend(30e-6)
        if self._wait_for_level(level, timeout_us) is None:
            return -2
        width_us = self._wait_for_level(1 - level, timeout_us)
        return -1 if width_us is None else width_us

    def _wait_for_level(self, level, timeout_us):
        start = now = self.meter.now_us()
        while self.meter.level() != level:
            if now - start >= timeout_us:
                return None
            until = min(self.meter.next_event_us(), start + timeout_us)
            self.spend(max(until - now, 0) / 1e6 + 1e-7)
            now = self.meter.now_us()
        return int(now - start)

    def _watchdog(self, timeout):
        assert timeout <= 8388

        def feed():
            self.watchdog_due = self.seconds() + timeout / 1000

        feed()
        return SimpleNamespace(feed=feed)
