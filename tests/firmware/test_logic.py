"""The firmware's parts on CPython, in simulated time."""

import asyncio
import json
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dripbench_rig import settings
from dripbench_rig.app import Rig
from dripbench_rig.parts import Parts
from dripbench_station.simulation import devices
from dripbench_station.simulation.clock import SimulatedLoop
from support.programs import ROOT

GIVEN = {"pressure": {"full_scale_kpa": 500}}


class Host:
    """The far end of the serial port. It acknowledges as the protocol says, unless it is deaf."""

    def __init__(self):
        self.heard, self.stored = [], {}
        self.is_deaf = lambda: False
        self.replies = asyncio.Queue()

    async def read(self):
        return await self.replies.get()

    async def write(self, line):
        text, checksum = line.rsplit(b"*", 1)
        assert checksum == b"%08x\n" % zlib.crc32(text)
        reading = json.loads(text)
        self.heard.append(reading)
        if not self.is_deaf():
            self.stored.setdefault(reading["seq"], reading)
            wanted = reading["held"]
            while wanted in self.stored:
                wanted += 1
            if not self.is_deaf():
                self.say({"boot": reading["boot"], "ack": wanted - 1})

    def say(self, message, damage=0):
        text = json.dumps(message).encode()
        self.replies.put_nowait(b"%s*%08x\r\n" % (text, zlib.crc32(text) ^ damage))


class Bench:
    def __init__(self, first_tick=0):
        self.loop, self.host, self.lcd = SimulatedLoop(), Host(), devices.Lcd1602()
        self.meter, self.transducer = devices.YfS201(), devices.Transducer(500)
        self.probe = devices.Ds18b20(lambda: round(self.loop.time() * 1000))
        self.meter.lpm, self.transducer.kpa = 8, 200
        self._turned_until = 0

        def ticks_ms():
            self.meter.run_for(self.loop.time() - self._turned_until)
            self._turned_until = self.loop.time()
            return (first_tick + round(self.loop.time() * 1000)) % 2**30

        sensors = {"flow": self.meter, "pressure": self.transducer, "temperature": self.probe}
        self.rig = Rig(
            settings.complete(GIVEN), Parts(ticks_ms=ticks_ms, lcd=self.lcd, serial=self.host, **sensors)
        )
        self._task = self.loop.create_task(self.rig.run())

    def run(self, seconds):
        """Returns the newest reading."""
        self.loop.run_until_complete(asyncio.sleep(seconds))
        return max(self.host.heard, key=lambda reading: reading["seq"])

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self._task.cancel()
        self.loop.run_until_complete(asyncio.sleep(0.01))
        self.loop.close()


@pytest.fixture
def bench():
    with Bench() as bench:
        yield bench


def test_two_readings_a_second_across_the_wrap_of_the_ticks():
    with Bench(first_tick=2**30 - 2200) as bench:
        last = bench.run(10.1)
    assert [reading["ms"] for reading in bench.host.heard] == list(range(500, 10_001, 500))
    assert (last["pulses"], last["flow"]) == (approx(7.5 * 8 * 10, abs=1), approx(8, abs=0.07))


def test_the_display_shows_values_link_and_faults(bench):
    bench.meter.lpm, bench.probe.celsius = 0, -10.125
    bench.run(3)
    assert bench.lcd.lines == ["200.0 kPa    USB", "0.00L/min -10.1C"]
    bench.probe.is_plugged, bench.transducer.kpa, bench.host.is_deaf = False, -62, lambda: True
    bench.run(15)
    assert bench.lcd.lines == ["-- kPa     no PC", "0.00L/min    --C"]


def test_the_rig_runs_without_its_display_and_finds_it_again(bench):
    bench.lcd.address = None
    assert bench.run(5.1)["seq"] == 9
    bench.lcd.address = 0x3A
    bench.run(5)
    assert bench.lcd.lines[0] == "200.0 kPa    USB"


@pytest.mark.parametrize(
    ("kpa", "fault"), [(-62.5, "pressure_low"), (-27, "pressure_low"), (530, "pressure_high")]
)
def test_a_signal_outside_the_transducers_span_is_a_fault_with_its_volts(bench, kpa, fault):
    bench.transducer.kpa = kpa
    reading = bench.run(2)
    assert (reading["pressure"], reading["faults"], reading["volts"]) == (
        None,
        [fault],
        approx(0.5 + kpa / 125),
    )


@pytest.mark.parametrize(
    ("scratchpad", "celsius"),
    [
        ("91014b467fff0f1025", 25.0625),  # the first three are values of the datasheet's table
        ("5eff4b467fff0210b6", -10.125),
        ("50054b467fff0c101c", None),  # power-on
        ("91014b467fff0f1026", None),  # bad CRC
        ("000000000000000000", None),  # wire stuck low
        ("ffffffffffffffffff", None),  # unplugged halfway
    ],
)
def test_scratchpads(bench, scratchpad, celsius):
    def readinto(buffer):
        buffer[:] = bytes.fromhex(scratchpad)

    bench.probe.readinto = readinto
    reading = bench.run(2)
    assert reading["temperature"] == (celsius and approx(celsius, abs=0.006))
    assert reading.get("faults") == (None if celsius else ["temperature_invalid"])


def test_the_simulated_probe_has_the_makers_crc(bench):
    assert bench.probe.crc8(bytes.fromhex("021cb801000000")) == 0xA2  # Maxim application note 27


def test_an_unplugged_probe_is_null_until_it_is_back(bench):
    assert bench.run(2)["temperature"] == 20
    bench.probe.is_plugged = False
    reading = bench.run(2)
    assert (reading["temperature"], reading["faults"]) == (None, ["temperature_absent"])
    bench.probe.is_plugged = True
    assert bench.run(3)["temperature"] == 20


@given(st.randoms(use_true_random=False), st.floats(0, 0.6))
def test_no_reading_is_lost_on_a_lossy_line(random, loss):
    losses = iter([random.random() < loss for _ in range(150)])
    with Bench() as bench:
        bench.host.is_deaf = lambda: next(losses, False)
        end = bench.run(90.1)["seq"]
    assert sorted(bench.host.stored) == list(range(end + 1))
    assert len(bench.rig.outbox) == 0


def test_past_ten_minutes_the_oldest_go_and_resending_backs_off(bench):
    bench.host.is_deaf = lambda: True
    assert bench.run(590.1)["held"] == 0
    assert len(bench.host.heard) < 2.1 * 1180
    assert bench.run(60)["held"] == 1300 - 1200
    bench.host.is_deaf = lambda: False
    end = bench.run(10)["seq"]
    first = min(bench.host.stored)
    assert first <= 120 and sorted(bench.host.stored) == list(range(first, end + 1))
    late = bench.host.stored[200]
    assert (late["ms"], late["ms"] + late["age"]) == (100_500, approx(655_000, abs=5000))


def test_only_a_sound_acknowledgement_for_this_boot_frees_readings(bench):
    bench.host.is_deaf = lambda: True
    boot = bench.run(2.1)["boot"]
    bench.host.say({"boot": boot, "ack": 3}, damage=1)
    for message in ({"boot": "other", "ack": 3}, {"boot": boot, "ack": 99}, {"boot": boot, "ack": "3"}, [3]):
        bench.host.say(message)
    assert bench.run(0.5)["held"] == 0
    bench.host.say({"boot": boot, "ack": 3})
    assert bench.run(0.5)["held"] == 4


def test_the_example_settings_load_even_from_notepad(tmp_path):
    path = tmp_path / "settings.json"
    path.write_bytes(b"\xef\xbb\xbf" + (ROOT / "firmware/settings.example.json").read_bytes())
    assert settings.load(str(path))["pressure"]["full_scale_kpa"] == 500


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"pressure": {}}, "full_scale_kpa is missing"),
        ({"pressure": {"full_scale_kpa": "5 bar"}}, "pressure.full_scale_kpa must be a number"),
        ({"flow": {"pulses_per_liter": 450}}, "unknown key flow.pulses_per_liter"),
        ({"rate_hz": 0}, "rate_hz must be from"),
        ({"format": 2}, "format must be"),
        ({"rig": 'a"b'}, "rig must be"),
        ({"board": "uno"}, "esp32 or pico-w"),
        ({"mqtt": {"host": "broker.invalid"}}, "IP address"),
        ({"mqtt": {"host": "127.0.0.1"}}, "wifi.ssid"),
    ],
)
def test_a_mistake_in_the_settings_is_named(change, cause):
    with pytest.raises(settings.SettingsError, match=cause):
        settings.complete(GIVEN | change)
