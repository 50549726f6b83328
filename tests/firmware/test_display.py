"""The LCD, by decoding the I2C writes back into its two lines."""

import random
import re

import pytest

from support.bench import Bench
from support.chips import Lcd1602


class Matching(str):
    def __eq__(self, line):
        return bool(re.fullmatch(str(self), line))

    __hash__ = None


CALM = ["200.0 kPa    USB", Matching(r"6\.6\dL/min  20\.0C")]


def second_lines(bench, seconds):
    seen = set()
    for _second in range(seconds):
        bench.run(1)
        seen.add(bench.lcd.lines[1].strip())
    return seen


@pytest.mark.parametrize(
    ("unit", "text"),
    [
        ("kPa", "200.0 kPa"),
        ("bar", "2.00 bar"),
        ("psi", "29.0 psi"),
        ("kgf/cm2", "2.04kg/cm2"),
        ("m", "20.4 m"),
    ],
)
def test_pressure_is_in_the_users_unit(unit, text):
    with Bench(display={"unit": unit}) as bench:
        bench.run(5)
    assert bench.lcd.lines == [f"{text:13}USB", CALM[1]]


@pytest.mark.parametrize(
    ("language", "faults"),
    [
        ("en", {"Press no signal", "Temp absent", "Flow off range"}),
        ("es", {"Pres sin senal", "Temp ausente", "Caudal no fiable"}),
    ],
)
def test_faults_take_turns_with_the_values_and_a_silent_station_shows(language, faults):
    with Bench(display={"language": language}) as bench:
        bench.run(3)
        bench.feel(kpa=-62, lpm=0, celsius=20)
        bench.probe.is_plugged, bench.host.is_deaf = False, lambda: True
        bench.run(4)
        assert second_lines(bench, 20) == faults | {"0.00L/min    --C"}
        assert bench.lcd.lines[0] == "-- kPa     no PC"


@pytest.mark.parametrize(
    ("backpack", "wiring"),
    [
        ("usual", {"address": 0x20}),
        ("inverted", {"address": 0x38, "backlight": (3, 0)}),
        ("mjkdz", {"address": 0x20, "rs": 6, "e": 4, "d4": 0, "backlight": (7, 0)}),
    ],
)
def test_other_addresses_and_backpacks(backpack, wiring):
    with Bench(display={"backpack": backpack}) as bench:
        lcd = bench.bus.chips[0] = Lcd1602(**wiring)
        bench.run(5)
    assert (lcd.lines, lcd.is_lit) == (CALM, True)


def test_the_rig_runs_without_its_display_and_finds_it_again(bench):
    bench.lcd.address = None
    assert bench.run(5.1)["seq"] == 9
    bench.lcd.address = 0x3A
    bench.run(3)
    assert bench.lcd.lines == CALM


@pytest.mark.parametrize("seed", range(12))
def test_the_display_recovers_from_noise_and_from_a_dip_in_its_power(bench, seed):
    bench.run(3)
    noise = random.Random(seed)
    for _spike in range(seed):
        bench.lcd.latch(noise.randrange(16), noise.randrange(2))
    if not seed:
        bench.lcd.power_on()
    bench.run(12)
    assert bench.lcd.lines == CALM


def test_the_station_sets_the_unit_and_raises_an_alarm_that_lapses_unless_it_is_repeated(bench):
    bench.run(3)
    for command in ({"unit": "psi"}, {"unit": "furlongs"}, {"unit": [1]}, {"alarm": "leak"}):
        bench.host.say({"v": 1, "id": "1", "command": next(iter(command)), **command})
    assert "! LEAK?" in second_lines(bench, 10)
    assert bench.lcd.lines[0] == "29.0 psi     USB"
    bench.run(6)
    assert "! LEAK?" not in second_lines(bench, 10)
