"""Two boards that send under one name."""

import pytest

from support.programs import wait_for


def latest(scene):
    return {rig["name"]: (rig["pressure_kpa"], rig["twin_of"]) for rig in scene.api.get("/rigs")}


def active_alarms(scene):
    """Time goes on meanwhile, since the watch looks at each new reading as it is stored."""
    scene.wait(0.5)
    return [(alarm["rig"], alarm["kind"]) for alarm in scene.api.get("/alarms") if not alarm["cleared_ms"]]


@pytest.mark.parametrize("fields", [{}, {"ms": ..., "age": ...}], ids=["timed", "untimed"])
def test_the_second_board_becomes_a_rig_of_its_own_and_spoils_no_mean(any_scene, fields):
    scene = any_scene
    scene.switch_on("first", kpa=200, **fields)
    scene.wait(5)
    scene.api.plan()
    stamp = scene.stamp()
    scene.api.enter("start", rig="bench-1", **stamp)
    scene.switch_on("second", kpa=100, **fields)
    scene.wait(61)
    scene.api.enter("catch", item="a", emitter=1, volume_ml=60, duration_s=60, **stamp)

    assert latest(scene) == {"bench-1": (200, None), "bench-1.2": (100, "bench-1")}
    assert scene.api.get("/trials/1")["conditions"]["a"]["inlet_kpa"] == 200
    span = f"start_ms={stamp['time_ms']}&end_ms={scene.now_ms}"
    for name, kpa in (("bench-1", 200), ("bench-1.2", 100)):
        assert scene.api.get(f"/rigs/{name}/means?{span}")["pressure_kpa"] == kpa
        week = f"start_ms={scene.now_ms - 7 * 86_400_000}&end_ms={scene.now_ms}"
        assert {tuple(row[1:3]) for row in scene.api.get(f"/rigs/{name}/history?{week}")["rows"]} == {
            (kpa, kpa)
        }
    assert [row["rig"] for row in scene.exported(None)] == ["bench-1"] * 132 + ["bench-1.2"] * 122


def test_the_alarm_lasts_while_both_run(scene):
    scene.switch_on("first")
    second = scene.switch_on("second", kpa=100)
    wait_for(lambda: ("bench-1", "twin") in active_alarms(scene))
    scene.switch_off(second)
    wait_for(lambda: active_alarms(scene) == [])


def test_a_third_board_and_a_twin_that_restarts_each_find_their_place(scene):
    boards = []
    for boot, kpa in (("first", 200), ("second", 100), ("third", 50)):
        boards.append(scene.switch_on(boot, kpa))
        scene.wait(5)
    assert latest(scene) == {
        "bench-1": (200, None),
        "bench-1.2": (100, "bench-1"),
        "bench-1.3": (50, "bench-1"),
    }
    scene.switch_off(boards[1])
    scene.switch_on("second-again", kpa=110)
    for _batch in range(10):
        scene.wait(0.5)
    assert [kpa for kpa, _twin_of in latest(scene).values()] == [200, 110, 50]


def test_a_restart_with_a_backlog_of_the_earlier_boot_is_no_twin(scene):
    first = scene.switch_on("first", kpa=200, cal="c1")
    scene.wait(5)
    first.is_heard = False
    scene.wait(20)
    scene.switch_off(first)
    scene.switch_on("second", kpa=100, cal="c1")
    for taken in first.backlog:
        scene.wait(0.5)
        scene.send(first.message(taken, age=None))
    assert latest(scene) == {"bench-1": (100, None)}


def test_boots_that_overlap_without_being_heard_together_give_a_catch_no_pressure_and_not_their_mean(scene):
    first = scene.switch_on("first", kpa=200)
    scene.wait(5)
    scene.api.plan()
    scene.api.enter("start", rig="bench-1", **scene.stamp())
    first.is_heard = False
    scene.switch_on("second", kpa=100)
    scene.wait(5)
    stamp = scene.stamp()
    scene.wait(70)
    scene.switch_off(first)
    scene.deliver_backlog(first)
    scene.api.enter("catch", item="a", emitter=1, volume_ml=60, duration_s=60, **stamp)
    assert scene.api.get("/trials/1")["conditions"]["a"]["inlet_kpa"] is None
