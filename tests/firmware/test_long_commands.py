"""Commands in parts, through an input as small as an ESP32's. The parts are made here, by the protocol."""

import asyncio
import json
import zlib

import pytest
from pytest import approx

from support.bench import Bench, Host

CURVE = [[round(1.37 + 2.91 * point, 2), 499.99] for point in range(10)]


class SmallInput(Host):
    """A ring of 260 bytes holds 259, and drops the rest. The busy rig looks at it only each 100 ms."""

    def __init__(self):
        super().__init__()
        self._ring = b""

    def send(self, line):
        self._ring = (self._ring + line)[:259]

    async def read(self):
        while not self._ring:
            await asyncio.sleep(0.1)
        data, self._ring = self._ring[:64], self._ring[64:]
        return data


@pytest.fixture
def bench():
    with Bench(pins={"flow": None, "sda": None}) as bench:
        bench.host = SmallInput()
        bench.base = bench.run(0.7)["cal"]
        yield bench


def calibration(base, number=7, gain=130.1234):
    numbers = {"number": number, "base": base, "flow": CURVE, "pressure": [gain, -70.4321]}
    dates = {"flow_s": 1_790_000_000, "pressure_s": 1_790_000_000}
    return {"v": 1, "id": f"{number:08x}", "command": "calibration", "calibration": numbers | dates}


def in_parts(command, size=100):
    text = json.dumps(command, separators=(",", ":"))
    texts = [text[start : start + size] for start in range(0, len(text), size)]
    head = {"v": 1, "id": f"{zlib.crc32(text.encode()):08x}", "command": "part"}
    return [head | {"part": [index, len(texts), text]} for index, text in enumerate(texts)]


def send(bench, messages):
    """One each 250 ms, among the acknowledgements. Returns the next reading."""
    for message in messages:
        bench.host.say(message)
        bench.run(0.25)
    return bench.run(1)


def test_a_full_calibration_is_lost_whole_and_arrives_in_parts(bench):
    command = calibration(bench.base)
    assert send(bench, [command])["cal"] == bench.base

    reading = send(bench, in_parts(command))
    assert reading["cal"] == f"{bench.base}.7"
    assert reading["pressure"] == approx(130.1234 * 2.1 - 70.4321, abs=0.01)
    assert bench.settings["flow"]["curve"] == [tuple(point) for point in CURVE]


def test_parts_that_one_round_lost_are_made_good_by_the_next(bench):
    parts = in_parts(calibration(bench.base), size=45)
    assert len(parts) == 8
    unit = {"v": 1, "id": "1", "command": "unit", "unit": "bar"}
    assert send(bench, [*parts[:3], unit, parts[2], *parts[4:]])["cal"] == bench.base
    assert send(bench, [parts[0], parts[3]])["cal"] == f"{bench.base}.7"
    assert bench.settings["display"]["unit"] == "bar"


def test_the_parts_of_two_commands_are_never_mixed(bench):
    first = in_parts(calibration(bench.base, number=7, gain=130))
    second = in_parts(calibration(bench.base, number=8, gain=140))
    assert send(bench, first[:2] + second[2:])["cal"] == bench.base
    reading = send(bench, second[:2])
    assert (reading["cal"], reading["pressure"]) == (f"{bench.base}.8", approx(140 * 2.1 - 70.4321, abs=0.01))


def test_parts_that_make_no_sense_change_nothing(bench):
    parts = in_parts(calibration(bench.base))
    malformed = [
        None,
        [],
        [0, 1],
        [0, 0, ""],
        [-1, 2, "x"],
        [2, 2, "x"],
        [0, 9, "x"],
        [0, 1, 5],
        [0.0, 1, "x"],
    ]
    junk = [parts[0] | {"part": part} for part in malformed]
    junk += [{"command": "part", "part": [0, 1, "{}"]}, {"id": [], "command": "part", "part": [0, 1, "{"]}]
    assert send(bench, parts[:1] + junk)["cal"] == bench.base
    assert send(bench, parts[1:])["cal"] == f"{bench.base}.7"
