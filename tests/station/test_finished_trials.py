"""A finished trial changes only when somebody changes it, and then its journal says so."""

import io
import json
import zipfile

import pytest
from pytest import approx
from sqlalchemy import update

from dripbench_station.storage import formats
from dripbench_station.storage.schema import trials
from support.formats import released
from support.programs import query, run_json

PIPES = [(0.013, 1), (0.016, 0.3)]


def trial_with_a_gap(scene):
    """The rig is out of reach through the second of three catches, and still holds those readings."""
    rig = scene.switch_on("one")
    scene.wait(5)
    scene.api.plan()
    scene.api.enter("start", rig="bench-1", **scene.stamp())
    for emitter, kpa in ((1, 200), (2, 190), (3, 180)):
        rig.kpa, rig.is_heard = kpa, emitter != 2
        scene.wait(1)
        stamp = scene.stamp()
        scene.wait(61)
        scene.api.enter("catch", item=f"c{emitter}", emitter=emitter, volume_ml=60, duration_s=60, **stamp)
    return rig


def inlets(scene):
    return [each["inlet_kpa"] for each in scene.api.get("/campaigns/1/results")["trials"][0]["catches"]]


def test_a_backlog_that_comes_before_the_end_is_part_of_the_trial(scene):
    scene.deliver_backlog(trial_with_a_gap(scene))
    scene.api.enter("finish", **scene.stamp())
    assert (inlets(scene), scene.api.get("/trials/1")["late_readings"]) == ([200, 190, 180], 0)


def test_a_backlog_that_comes_after_the_end_is_offered_and_taken_in_only_on_request(any_scene):
    scene = any_scene
    rig = trial_with_a_gap(scene)
    scene.api.enter("finish", **scene.stamp())
    results = scene.api.get("/campaigns/1/results")
    scene.deliver_backlog(rig)
    scene.api.enter("band", item="unrelated", low_kpa=1, high_kpa=2)
    scene.api.enter("removed", item="unrelated")
    assert scene.api.get("/campaigns/1/results") == results
    assert scene.api.get("/campaigns/1")["trials"][0]["late_readings"] == 121  # a minute, with both its ends

    scene.api.enter("finish", **scene.stamp())
    assert (inlets(scene), scene.api.get("/trials/1")["late_readings"]) == ([200, 190, 180], 0)


def test_a_catch_that_is_repeated_after_the_end_gets_its_readings_and_the_others_keep_theirs(scene):
    rig = trial_with_a_gap(scene)
    scene.api.enter("finish", **scene.stamp())
    scene.deliver_backlog(rig)
    rig.kpa = 170
    scene.wait(1)
    stamp = scene.stamp()
    scene.wait(61)
    scene.api.enter("catch", item="c3", emitter=3, volume_ml=60, duration_s=60, **stamp)
    assert inlets(scene) == [200, None, 170]


def test_a_second_phones_start_that_comes_late_changes_nothing(scene):
    trial_with_a_gap(scene)
    scene.api.enter("finish", **scene.stamp())
    scene.api.enter("start", rig=None, **scene.stamp())
    assert inlets(scene) == [200, None, 180]


@pytest.mark.parametrize("number", formats.RELEASED)
def test_a_trial_of_any_format_is_tied_to_its_readings_and_not_to_their_dates(any_db, tmp_path, number):
    def leak():
        out = tmp_path / f"out-{len(list(tmp_path.glob('out-*')))}"
        written = run_json("export", "--db", any_db, "--campaign", 1, "-o", out)["path"]
        found = run_json("report", written)["trials"][0]["leak"]
        return found["inlet_before_kpa"], found["inlet_after_kpa"]

    released(number, any_db, tmp_path)
    assert leak() == approx((200, 180))
    query(any_db, "UPDATE readings SET time_ms = time_ms - 300000")
    assert leak() == approx((200, 180))


@pytest.fixture
def mixed(api):
    """A campaign whose two trials have different pipes, as an imported one may."""
    emitter = {"model": "PC", "design_flow": "4 L/h", "exponent": 0.5}
    api.plan(leaks=[2], emitter=emitter)
    lateral = api.get("/trials/2")["lateral"] | {"inner_diameter": 0.016, "spacing": 0.3}
    api.station.writer.call(
        lambda db: db.execute(update(trials).where(trials.c.id == 2).values(lateral=lateral))
    )
    return api


def pipes(api):
    laterals = [api.get(f"/trials/{number}")["lateral"] for number in (1, 2)]
    return [approx((lateral["inner_diameter"], lateral["spacing"])) for lateral in laterals]


def changes(api, trial):
    steps = [entry["data"] for entry in api.get(f"/trials/{trial}")["entries"]]
    return [(step["field"], step["before"], step["after"]) for step in steps if step["kind"] == "change"]


@pytest.mark.parametrize("echoed", [(), ("lateral",), ("lateral", "emitter")])
def test_a_new_title_changes_nothing_else(mixed, echoed):
    before = mixed.get("/campaigns/1")
    mixed.ask("PATCH", "/campaigns/1", {"title": "new"} | {key: before[key] for key in echoed})
    assert mixed.get("/campaigns/1") == before | {"title": "new"}
    assert pipes(mixed) == PIPES
    assert changes(mixed, 1) == changes(mixed, 2) == [("title", "c", "new")]


def test_only_the_keys_that_are_given_change_and_the_export_has_the_old_values(mixed):
    mixed.ask(
        "PATCH", "/campaigns/1", {"lateral": {"spacing": "1 m"}, "emitter": {"model": None, "exponent": 0}}
    )
    assert pipes(mixed) == [(0.013, 1), (0.016, 1)]
    emitter = mixed.get("/campaigns/1")["emitter"]
    assert ("model" in emitter, emitter["exponent"], emitter["design_flow"]) == (False, 0, approx(4 / 3.6e6))
    assert changes(mixed, 2) == [
        ("emitter.model", "PC", None),
        ("emitter.exponent", 0.5, 0),
        ("lateral.spacing", 0.3, 1),
    ]
    packed = zipfile.ZipFile(io.BytesIO(mixed.client.get("/api/campaigns/1/files").content))
    assert json.loads(packed.read("journal.json"))["leak at 2"][-1]["data"]["before"] == 0.3


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"title": "new", "lateral": {"inner_diameter": "13 m"}}, "lateral.inner_diameter"),
        ({"lateral": {"spacing": None}}, "lateral.spacing"),
        ({"emitter": {"exponent": 2}}, "emitter.exponent"),
        ({"emitter": {"colour": "red"}}, "emitter.colour"),
    ],
)
def test_a_correction_that_makes_no_sense_names_its_field_and_changes_nothing(mixed, body, field):
    before = mixed.get("/campaigns/1")
    assert mixed.ask("PATCH", "/campaigns/1", body, 422)["field"] == field
    assert (mixed.get("/campaigns/1"), changes(mixed, 1)) == (before, [])
