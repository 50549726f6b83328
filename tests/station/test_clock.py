"""A wrong clock may spoil a date, but never which readings belong to a catch."""

import time
from datetime import datetime

import pytest
from pytest import approx

from dripbench_station import protocol, service
from dripbench_station.storage.writer import Delivery
from support.api import NOON
from support.computer import Scene
from support.formats import released
from support.programs import query, wait_for
from support.wires import reading

MINUTE, HOUR, DAY = 60_000, 3_600_000, 86_400_000
STEPS = [-5 * MINUTE, 5 * MINUTE, -3 * DAY, 3 * DAY]


def dates(rows):
    return [round(1000 * datetime.fromisoformat(row["time"]).timestamp()) for row in rows]


def begin_trial(scene):
    rig = scene.switch_on("one", kpa=200)
    scene.wait(5)
    scene.api.plan()
    scene.api.enter("start", rig="bench-1", **scene.stamp())
    return rig


def hold_cup(scene, emitter):
    """Return the catch, as a phone would keep it."""
    stamp = scene.stamp()
    scene.wait(61)
    return {"emitter": emitter, "volume_ml": 60, "duration_s": 60, **stamp}


def inlets(scene):
    return [each["inlet_kpa"] for each in scene.api.get("/trials/1")["conditions"].values()]


@pytest.mark.parametrize("step", STEPS)
def test_a_finished_trial_and_the_stored_dates_stay_as_the_clock_is_set_wrong_and_right(scene, step):
    rig = begin_trial(scene)
    for emitter in (1, 2, 3):
        scene.api.enter("catch", **hold_cup(scene, emitter))
    scene.api.enter("finish", **scene.stamp())
    results, logged = scene.api.get("/campaigns/1/results"), scene.exported()
    assert inlets(scene) == [200, 200, 200]

    rig.kpa = 100
    for error in (step, 0):
        scene.error_ms = error
        scene.wait(330)
        assert scene.api.get("/campaigns/1/results") == results
    assert [row for row in scene.exported() if row["seq"] < len(logged)] == logged
    assert [each["step_ms"] for each in scene.api.get("/clock")["steps"]] == [-step, step]


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("restarts", [False, True], ids=["same boot", "rig restarted"])
def test_each_catch_of_an_open_trial_keeps_its_own_readings(scene, step, restarts):
    rig = begin_trial(scene)
    before = hold_cup(scene, 1)
    scene.error_ms = step
    if restarts:
        scene.switch_off(rig)
        rig = scene.switch_on("two")
    rig.kpa = 100
    scene.wait(235)  # so that a clock that is five minutes back shows the first catch's time again
    after = hold_cup(scene, 2)
    for catch in (before, after):
        scene.api.enter("catch", **catch)
    assert inlets(scene) == [200, 100]


@pytest.mark.parametrize("step", STEPS)
def test_a_phone_that_was_out_of_range_goes_on_by_the_old_clock(scene, step):
    rig = begin_trial(scene)
    heard, heard_at = scene.stamp(), scene.now_ms
    scene.wait(30)
    scene.error_ms = step
    scene.wait(40)
    rig.kpa = 150
    second = heard["time_ms"] + scene.now_ms - heard_at + 500
    scene.wait(62)
    rig.kpa = 100
    scene.wait(400)
    for emitter, time_ms in ((1, heard["time_ms"]), (2, second)):
        scene.api.enter(
            "catch", emitter=emitter, volume_ml=60, duration_s=60, time_ms=time_ms, era=heard["era"]
        )
    assert inlets(scene) == [200, 150]


def test_a_time_without_its_era_is_placed_as_it_arrives_and_a_correction_keeps_that_place(scene):
    rig = begin_trial(scene)
    first = hold_cup(scene, 1) | {"era": None}
    scene.error_ms, rig.kpa = -MINUTE - 2000, 100
    scene.wait(5)
    scene.api.enter("catch", item="a", **first)
    scene.api.enter("catch", **hold_cup(scene, 2) | {"era": None})
    scene.api.enter("catch", item="a", **first | {"volume_ml": 61})
    assert inlets(scene) == [200, 100]


def test_dates_are_uncertain_on_both_sides_of_a_step_until_the_clock_is_believed_again(scene):
    def uncertain():
        rows = sorted(scene.exported(), key=lambda row: row["seq"])
        return [row["time_uncertain"] for row in rows[10:60:20]]

    scene.switch_on("one")
    scene.wait(10)
    assert uncertain() == [False]
    scene.error_ms = 5 * MINUTE
    scene.wait(10)
    assert uncertain() == [True, True]
    scene.error_ms = 0
    scene.wait(10)
    assert uncertain() == [False, True, False]


def test_a_computer_that_starts_with_a_wrong_clock_is_believed_an_hour_after_it_is_set(scene):
    scene.reboot()
    scene.error_ms = 3 * DAY
    scene.start_station()
    scene.switch_on("one")
    scene.wait(10)
    scene.error_ms = 0
    scene.wait(3601)
    rows = scene.exported()
    wrong = [abs(date - NOON - row["ms"]) > 1000 for date, row in zip(dates(rows), rows, strict=True)]
    assert sum(wrong) == 20
    assert [row["time_uncertain"] for row in rows] == wrong


@pytest.mark.parametrize("step", [-HOUR, HOUR])
@pytest.mark.parametrize("how", ["kill_station", "reboot"])
def test_a_clock_that_is_set_while_the_station_is_stopped_is_followed_and_logged(scene, step, how):
    rig = begin_trial(scene)
    stamp = scene.stamp()
    scene.wait(10)
    getattr(scene, how)()
    scene.wait(55)
    scene.error_ms, rig.kpa = step, 100
    scene.start_station()
    scene.wait(5)
    scene.deliver_backlog(rig)
    scene.api.enter("catch", emitter=1, volume_ml=60, duration_s=60, **stamp)
    assert inlets(scene) == [200]
    assert scene.api.get("/rigs")[0]["time_ms"] == scene.now_ms + step
    assert [each["step_ms"] for each in scene.api.get("/clock")["steps"]] == [step]


def test_a_computer_that_comes_back_from_a_power_cut_in_the_past_mixes_no_readings(scene):
    rig = begin_trial(scene)
    before = hold_cup(scene, 1)
    during_the_cut = scene.stamp()
    scene.reboot()
    scene.switch_off(rig)
    scene.wait(120)
    scene.error_ms = -3 * MINUTE
    scene.start_station()
    scene.switch_on("two", kpa=100)
    scene.wait(3)
    after = hold_cup(scene, 3)
    scene.wait(120)
    for catch in (before, before | {"emitter": 2} | during_the_cut, after):
        scene.api.enter("catch", **catch)
    assert inlets(scene) == [200, None, 100]


@pytest.mark.parametrize("counts_sleep", [True, False])
def test_a_backlog_from_an_hour_of_sleep_keeps_its_true_dates_though_the_rig_restarted(scene, counts_sleep):
    first = scene.switch_on("one")
    scene.wait(5)
    first.backlog += [first.sample(scene.now_ms + 500 * half) for half in range(1, 7200)]
    scene.sleep(HOUR, counts_sleep)
    scene.switch_off(first)
    scene.switch_on("two")
    scene.wait(3)
    scene.deliver_backlog(first)
    rows = [row for row in scene.exported() if row["boot"] == "one"]
    assert dates(rows) == [NOON + sample["ms"] for sample in first.samples]
    assert scene.api.get("/quarantine") == []


@pytest.mark.parametrize(
    ("fields", "counts_sleep"), [({}, True), ({}, False), ({"ms": ..., "age": ...}, True)], ids=str
)
def test_lines_that_waited_in_the_port_of_a_sleeping_computer_date_no_catch(scene, fields, counts_sleep):
    scene.api.plan()
    scene.api.enter("start", rig="bench-1", **scene.stamp())
    rig = scene.switch_on("one", **fields)
    waited = [rig.message(rig.sample(scene.now_ms + 500 * half)) for half in range(1, 30)]
    scene.switch_off(rig)
    scene.sleep(HOUR, counts_sleep)
    scene.send(*waited)
    stamp = scene.stamp()
    scene.api.enter(
        "catch", emitter=1, volume_ml=9, duration_s=10, **stamp | {"time_ms": stamp["time_ms"] - 10_000}
    )
    assert inlets(scene) == [None]
    assert all(row["time_uncertain"] for row in scene.exported())
    if counts_sleep:
        assert scene.api.get("/rigs")[0]["time_uncertain"]  # and so it is not shown as live


def test_a_small_step_forward_costs_no_catch_of_a_boot_that_is_heard_only_afterwards(scene):
    rig = begin_trial(scene)
    scene.switch_off(rig)
    unheard = scene.switch_on("two", kpa=150)
    unheard.is_heard = False
    scene.wait(3)
    catch = hold_cup(scene, 1)
    scene.error_ms, unheard.is_heard = 2000, True
    scene.wait(3)
    scene.deliver_backlog(unheard)
    scene.api.enter("catch", **catch)
    assert inlets(scene) == [150]


def test_a_trial_from_before_an_upgrade_takes_no_readings_from_a_clock_that_went_back_meanwhile(tmp_path):
    released(2, tmp_path / "station.db", tmp_path, "UPDATE trials SET finished = 0")
    with Scene(tmp_path / "station.db") as scene:  # whose clock starts at the first of that log's readings
        before = scene.api.get("/trials/1")
        scene.switch_on("two", kpa=50)
        scene.wait(200)
        assert scene.api.get("/trials/1") == before
        assert [each["step_ms"] for each in scene.api.get("/clock")["steps"]] == [-100_000]


def test_the_latest_value_is_the_newest_whatever_the_dates_say(scene):
    rig = scene.switch_on("one", kpa=200)
    scene.error_ms = 3 * DAY
    scene.wait(5)
    scene.error_ms = 0
    scene.switch_off(rig)
    scene.wait(20)
    assert scene.api.get("/rigs")[0]["time_ms"] == scene.now_ms - 20_000  # and so it is shown as stale
    scene.switch_on("two", kpa=100)
    scene.wait(1)
    (latest,) = scene.api.get("/rigs")
    assert (latest["pressure_kpa"], latest["time_ms"]) == (100, scene.now_ms)


def test_a_step_of_the_computers_own_clock_is_seen_and_logged_with_no_rig_running(
    tmp_path, monkeypatch, caplog
):
    ahead, db = [0], tmp_path / "station.db"
    monkeypatch.setattr(service, "wall_clock", lambda: round(1000 * time.time()) + ahead[0])
    with service.open_station(db, clock=service.wall_clock) as station:
        ahead[0] = DAY
        (era,) = wait_for(lambda: query(db, "SELECT step_ms FROM eras WHERE step_ms != 0"))
        assert era["step_ms"] == approx(DAY, abs=100)
        now = station.clock.now()
        delivery = Delivery(
            protocol.parse(reading(0, ms=500, age=0)), now.time_ms, lambda *_reply: None, now.era
        )
        station.writer.submit(delivery, timeout=30)
    assert query(db, "SELECT time_ms FROM readings") == [{"time_ms": now.time_ms}]
    assert "clock was moved by +86400.0 s" in caplog.text
