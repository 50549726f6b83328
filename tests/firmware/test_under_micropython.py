"""The firmware's own main.py, under real MicroPython, into a real station."""

import csv
import io
import json
import os
import subprocess
import time
from contextlib import contextmanager, suppress
from datetime import datetime

import pytest
from paho.mqtt import subscribe
from pytest import approx

from support.programs import ROOT, free_port, mosquitto, query, require, run, running, served, wait_for
from support.wires import pseudo_terminal

FIRMWARE = ROOT / "firmware"
BENCH = [
    ROOT / "tests/firmware/micropython/bench.py",
    FIRMWARE,
    ROOT / "station/dripbench_station/simulation",
]
CALM = {"kpa": 205.5, "lpm": 5.2, "celsius": 18.125}
LEAKING = {"kpa": 178.5, "lpm": 8.8, "celsius": 21.5}


class Bench:
    def __init__(self, folder):
        self.folder = folder
        self.database = folder / "station.db"
        self.give(CALM)

    def give(self, world):
        (self.folder / "world.tmp").write_text(json.dumps(world))
        (self.folder / "world.tmp").replace(self.folder / "world.json")

    @contextmanager
    def rig(self, board, console=subprocess.DEVNULL, **settings):
        settings |= {"board": board, "simulated": True, "pressure": {"full_scale_kpa": 500}}
        (self.folder / "settings.json").write_text(json.dumps(settings, ensure_ascii=False), encoding="utf-8")
        command = [require("micropython"), "-X", "heapsize=160k", *BENCH]
        with running(command, cwd=self.folder, stdin=console, stdout=console) as process:
            yield process

    def station(self, *link):
        return served("station", "--db", self.database, *link)

    def lcd(self):
        with suppress(FileNotFoundError):
            return json.loads((self.folder / "lcd.json").read_text())
        return ["", ""]

    def wait_for_readings(self, more):
        """Until there are `more` than now, with none missing before them."""
        sql = "SELECT count(*) AS count, coalesce(max(seq) + 1, 0) AS end FROM readings"
        target = query(self.database, sql)[0]["end"] + more
        wait_for(lambda: (row := query(self.database, sql)[0])["count"] == row["end"] >= target)

    def exported(self):
        rows = list(
            csv.DictReader(io.StringIO(run("export", "--db", self.database, "--rig", "bench-1").stdout))
        )
        assert [int(row["seq"]) for row in rows] == list(range(len(rows)))
        assert len({row["boot"] for row in rows}) == 1
        return rows

    def assert_stores(self, world):
        """Within a step of the ADC, and a pulse and a half in the two seconds of the flow's window."""
        self.give(world)
        self.wait_for_readings(8)
        for row in self.exported()[-2:]:
            assert float(row["pressure_kpa"]) == approx(world["kpa"], abs=0.2)
            assert float(row["flow_lpm"]) == approx(world["lpm"], abs=0.1, rel=0.03)
            assert float(row["temperature_c"]) == approx(world["celsius"], abs=0.01)
            assert float(row["volts"]) == approx(0.5 + world["kpa"] / 125, abs=0.002)
            assert (row["faults"], row["simulated"], row["time_uncertain"]) == ("", "1", "0")


@pytest.fixture
def bench(tmp_path):
    require("micropython")
    return Bench(tmp_path)


def over_wifi(port, **credentials):
    wifi = {"ssid": "field", "password": "contraseña"}
    return {"wifi": wifi, "mqtt": {"host": "127.0.0.1", "port": port, **credentials}}


@pytest.mark.parametrize("path", sorted(FIRMWARE.rglob("*.py")), ids=lambda path: path.name)
def test_every_file_compiles(path, tmp_path):
    subprocess.run([require("mpy-cross"), "-o", tmp_path / "out.mpy", path], check=True)
    assert (tmp_path / "out.mpy").read_bytes().startswith(b"M")


def test_over_a_pseudo_terminal(bench):
    with pseudo_terminal() as (console, name), bench.station("--serial", name), bench.rig("esp32", console):
        bench.assert_stores(CALM)
        bench.assert_stores(LEAKING)
        wait_for(lambda: bench.lcd()[0] == "178.5 kPa    USB")  # the link shows only once it is acknowledged
        flow, temperature = bench.lcd()[1].split("L/min")
        assert (float(flow), temperature.strip()) == (approx(8.8, rel=0.03), "21.5C")

    rows = bench.exported()
    assert int(rows[-1]["ms"]) == approx(500 * len(rows), rel=0.1)  # two readings a second
    (calibration,) = query(bench.database, "SELECT * FROM calibrations")
    assert {row["calibration"] for row in rows} == {calibration["token"]}
    assert json.loads(calibration["settings"])["pulses_per_litre"] == 450


def test_through_mosquitto(bench):
    port = free_port()
    passwords = bench.folder / "passwords"
    subprocess.run([require("mosquitto_passwd"), "-c", "-b", passwords, "rig", "p@ss/ñ"], check=True)
    login = {"username": "rig", "password": "p@ss/ñ"}

    def is_online():
        message = subscribe.simple("dripbench/bench-1/status", hostname="127.0.0.1", port=port, auth=login)
        return json.loads(message.payload)["online"]

    with (
        mosquitto(bench.folder, port, f"password_file {passwords}"),
        bench.station("--mqtt", f"mqtt://rig:p%40ss%2F%C3%B1@127.0.0.1:{port}"),
    ):
        with bench.rig("pico-w", serial=False, **over_wifi(port, user="rig", password="p@ss/ñ")):
            bench.assert_stores(CALM)
            bench.assert_stores(LEAKING)
            wait_for(lambda: bench.lcd()[0].endswith("MQTT"))
            assert is_online()
        wait_for(lambda: not is_online())  # the last will


def test_readings_outlive_a_killed_station_and_its_embedded_broker(bench):
    port = free_port()
    with bench.rig("esp32", serial=False, rate_hz=10, **over_wifi(port)):
        with bench.station("--mqtt", f"embedded:{port}") as station:
            bench.wait_for_readings(10)
            station.kill()
        time.sleep(2)
        with bench.station("--mqtt", f"embedded:{port}"):
            bench.wait_for_readings(60)
            rows = bench.exported()[:70]
    boot_times = [datetime.fromisoformat(row["time"]).timestamp() - int(row["ms"]) / 1000 for row in rows]
    assert max(boot_times) - min(boot_times) < 1  # late readings keep their own time


def test_a_host_that_stops_reading_holds_up_neither_sampling_nor_the_other_link(bench):
    port = free_port()
    with pseudo_terminal() as (console, _name), bench.station("--mqtt", f"embedded:{port}"):
        os.set_blocking(console, False)
        for _pass in range(3):  # the kernel frees some room as it moves bytes between its buffers
            with suppress(BlockingIOError):
                while True:
                    os.write(console, b"x")
            time.sleep(0.1)
        os.set_blocking(console, True)
        with bench.rig("pico-w", console, **over_wifi(port)):
            bench.assert_stores(CALM)
