"""The outbox and the courier, in simulated time."""

import asyncio
import errno
import json
import random
from unittest import mock

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from dripbench_rig import flash, wire
from dripbench_rig.batch import NO_VALUE, Batch, Boot
from support.bench import Bench

NO_METER = {"flow": None}  # its wire is simulated edge by edge, which hours of delivery cannot afford
# Hypothesis would otherwise fail a test for the time that a busy computer takes to make its examples.
UNHURRIED = settings(suppress_health_check=[HealthCheck.too_slow])


@pytest.fixture
def bench():
    with Bench(pins=NO_METER) as bench:
        yield bench


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "outbox"


def go_deaf(bench, is_deaf=True):
    bench.host.is_deaf = lambda: is_deaf


def measurements(reading):
    return {key: value for key, value in reading.items() if key not in ("held", "age")}


def assert_nothing_altered(host):
    first = {}
    for reading in host.heard:
        assert first.setdefault((reading["boot"], reading["seq"]), measurements(reading)) == measurements(
            reading
        )


@UNHURRIED
@given(st.lists(st.lists(st.integers() | st.sampled_from(NO_VALUE), min_size=3, max_size=3), min_size=1))
def test_a_batch_gives_back_its_rows(rows):
    batch, previous = Batch(Boot("b", ["a", "b", "c"], "{}", False), 7, 7, bytearray()), [0, 0, 0]
    for row in rows:
        batch.append(row, previous)
    assert [batch.row(seq) for seq in range(7, batch.end)] == rows


def test_time_and_pulses_never_pass_through_a_float():
    boot, odd = Boot("b", ["ms", "pulses", "temperature"], "{}", False), 2**60 + 1  # which no float holds
    row = boot.row({"ms": odd, "pulses": odd, "temperature": -0.0625})
    sent = json.loads(wire.reading("r", boot, 1, row, now=odd + 3))
    assert (sent["ms"], sent["pulses"], sent["age"], sent["temperature"]) == (odd, odd, 3, -0.06)


@settings(UNHURRIED, max_examples=25)
@given(st.randoms(use_true_random=False), st.floats(0, 0.6), st.booleans())
def test_no_reading_is_lost_on_a_lossy_line(tmp_path_factory, random, loss, has_flash):
    losses = iter([random.random() < loss for _ in range(150)])
    folder = tmp_path_factory.mktemp("flash") if has_flash else None
    with Bench(flash=folder, outbox={"flush_seconds": 3}, pins=NO_METER | {"sda": None}) as bench:
        bench.host.is_deaf = lambda: next(losses, False)
        end = bench.run(90.1)["seq"]
    assert sorted(bench.host.stored) == list(range(end + 1))
    assert len(bench.rig.outbox) == 0
    assert_nothing_altered(bench.host)


def test_without_flash_ten_minutes_are_kept_and_resending_backs_off(bench):
    go_deaf(bench)
    assert bench.run(600.1)["held"] == 0
    assert len(bench.host.heard) < 2.1 * 1200
    assert 1300 - 1240 <= bench.run(50)["held"] <= 1300 - 1200
    go_deaf(bench, False)
    end = bench.run(10)["seq"]
    first = min(bench.host.stored)
    assert first <= 120 and sorted(bench.host.stored) == list(range(first, end + 1))
    late = bench.host.stored[200]
    assert (late["ms"], late["ms"] + late["age"]) == (100_500, approx(655_000, abs=5000))


def test_only_a_sound_acknowledgement_for_this_boot_frees_readings(bench):
    go_deaf(bench)
    boot = bench.run(2.1)["boot"]
    bench.host.say({"boot": boot, "ack": 3}, damage=1)
    for message in ({"boot": "other", "ack": 3}, {"boot": boot, "ack": 99}, {"boot": boot, "ack": "3"}, [3]):
        bench.host.say(message)
    assert bench.run(0.5)["held"] == 0
    bench.host.say({"boot": boot, "ack": 3})
    assert bench.run(0.5)["held"] == 4


def test_the_flash_is_left_alone_while_a_station_answers_and_written_in_batches_while_none_does(folder):
    with (
        Bench(flash=folder, pins=NO_METER) as bench,
        mock.patch.object(flash, "open", wraps=open, create=True) as opened,
    ):
        bench.run(300)
        assert not folder.exists()
        go_deaf(bench)
        bench.run(301)
        assert sum(call.args[1] != "rb" for call in opened.call_args_list) == 10
        go_deaf(bench, False)
        end = bench.run(10)["seq"]
    assert sorted(bench.host.stored) == list(range(end + 1))
    assert list(folder.iterdir()) == []


@pytest.mark.soak
def test_two_hours_of_six_noisy_transducers_fit_and_outlive_a_power_cut(folder):
    taps = [{"pin": pin} for pin in (32, 33, 35, 36, 39)]
    with Bench(flash=folder, taps=taps, pins=NO_METER | {"supply": 25, "sda": None}) as bench:
        noise = random.Random(1).random
        bench.analogue = dict.fromkeys((32, 33, 34, 35, 36, 39), lambda: 1 + noise() / 4) | {
            25: lambda: 1.6 + noise() / 9
        }
        go_deaf(bench)
        last = bench.run(2 * 3600 + 45.1)
        assert sum(-(-file.stat().st_size // 4096) for file in folder.iterdir()) <= 40 * 4
        bench.cut_power()
        go_deaf(bench, False)
        bench.run(5)
    kept = bench.host.boots[last["boot"]]
    assert sorted(kept) == list(range(len(kept)))
    assert last["seq"] - 2 * 30 < max(kept)  # a power cut costs the flush interval at most
    assert {reading["age"] for reading in kept.values()} == {None}
    assert_nothing_altered(bench.host)


def test_live_readings_go_ahead_of_a_backlog(folder):
    with Bench(flash=folder, pins=NO_METER) as bench:
        go_deaf(bench)
        bench.run(600)
        write = bench.host.write

        async def at_115200_baud(line):
            await asyncio.sleep(len(line) / 11_520)
            await write(line)

        bench.host.write = at_115200_baud
        go_deaf(bench, False)
        bench.run(20)
        assert 100 < len(bench.host.stored) < 1200
        assert max(reading["age"] for seq, reading in bench.host.stored.items() if seq >= 1200) < 50
        end = bench.run(30.1)["seq"]
        assert sorted(bench.host.stored) == list(range(end + 1))


def test_past_its_capacity_the_oldest_go_and_held_tells_the_station(folder, monkeypatch):
    monkeypatch.setattr(flash, "_MOST_FILES", 3)
    monkeypatch.setattr(flash, "_FILE_BYTES", 1600)
    with Bench(flash=folder, pins=NO_METER) as bench:
        go_deaf(bench)
        bench.run(1200)
        assert len(list(folder.iterdir())) == 3
        go_deaf(bench, False)
        last = bench.run(10.1)
    assert last["held"] == last["seq"]
    assert set(range(2200, last["seq"])) < bench.host.stored.keys()
    assert not set(range(100, 1900)) & bench.host.stored.keys()


@pytest.mark.parametrize("place", [3, 40, 700, -5])
def test_damaged_flash_loses_readings_but_invents_none(folder, place):
    with Bench(flash=folder, pins=NO_METER) as bench:
        go_deaf(bench)
        first = bench.run(185)["boot"]
        bench.cut_power()
        second = bench.run(65)["boot"]
        bench.cut_power()
        data = bytearray((folder / "0").read_bytes())
        data[place] ^= 0x10
        (folder / "0").write_bytes(data)
        go_deaf(bench, False)
        bench.run(5)
    is_in_description = 0 < place < 100
    assert len(bench.host.boots[first]) in ([0] if is_in_description else [360 - 40, 360 - 20])
    assert len(bench.host.boots[second]) == 120
    assert list(folder.iterdir()) == []
    assert_nothing_altered(bench.host)


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EIO])
def test_a_flash_that_fails_is_a_fault_and_ram_takes_over(folder, number):
    with Bench(flash=folder, pins=NO_METER) as bench:
        go_deaf(bench)
        with mock.patch.object(flash, "open", side_effect=OSError(number, ""), create=True):
            assert bench.run(300)["faults"] == ["flash_failed"]
        assert "faults" not in bench.run(40)
        go_deaf(bench, False)
        end = bench.run(10)["seq"]
    assert sorted(bench.host.stored) == list(range(end + 1))


def test_an_outbox_of_format_1_is_delivered(folder):
    folder.mkdir()
    (folder / "7").write_bytes(
        bytes.fromhex(
            "c0cb658b00000000000023005b226f6c64222c5b226d73222c227072657373757265225d2c227b7d"
            "222c747275655d37424dcd0500000002000800ee07fec002ee0701"
        )
    )
    with Bench(flash=folder, pins=NO_METER) as bench:
        bench.run(1)
    sent = [
        (each["seq"], each["ms"], each["pressure"], each.get("faults"))
        for each in bench.host.boots["old"].values()
    ]
    assert sent == [(5, 500, 205.4, None), (6, 1000, None, ["pressure_low"])]
