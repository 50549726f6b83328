"""A trial's declared steps: in the API, and as the simulated evaluator carries them out."""

import asyncio

import pytest
from pytest import approx
from sqlalchemy import update

import dripbench
from dripbench.model import procedure
from dripbench_station.simulation.clock import SimulatedLoop
from dripbench_station.simulation.evaluator import Evaluator
from dripbench_station.simulation.lateral import SimulatedLateral
from dripbench_station.storage.schema import trials
from dripbench_station.trials import importing
from support import api as support
from support.programs import STUDY


@pytest.fixture
def api(tmp_path):
    with support.api(tmp_path / "station.db") as api:
        yield api


def test_an_intact_trial_has_no_step_about_a_leak(api):
    api.plan(taps=[4])
    trial = api.get("/trials/1")
    actions = [step["action"] for step in trial["procedure"]]
    assert trial["kind"] == "lateral"
    assert actions == ["start", "read_tap", "catch_emitters", "read_tap", "read_temperature", "finish"]


def test_a_plan_that_an_earlier_release_stored_gives_the_steps_of_the_manual(api):
    stored = {
        "emitters": [1, 3, 4],
        "repeats": 4,
        "duration_s": 60.0,
        "taps": [4],
        "target_kpa": None,
        "tolerance_pct": 3,
        "leak_emitter": 2,
        "leak_repeats": 5,
        "hole_mm": 3.0,
    }
    api.plan()
    api.station.writer.call(lambda db: db.execute(update(trials).values(plan=stored)).close())

    trial = api.get("/trials/1")
    assert list(trial["plan"].items()) == list(stored.items())
    assert [
        (step["action"], step.get("emitter"), step["only_without_rig"]) for step in trial["procedure"]
    ] == [
        ("start", None, False),
        ("read_inlet_before_leak", 2, True),
        ("pull_emitter", 2, False),
        ("wait_to_settle", None, False),
        ("read_tap", 0, True),
        ("catch_leak", 2, False),
        ("catch_emitters", None, False),
        ("catch_leak", 2, False),
        ("read_tap", 4, False),
        ("read_temperature", None, True),
        ("finish", None, False),
    ]


def test_an_imported_trial_has_a_kind_but_no_steps(api):
    study = dripbench.load_campaign(STUDY)
    api.station.writer.call(importing.prepare(study))
    trial = api.get("/trials/1")
    assert (trial["kind"], trial["plan"], trial["procedure"]) == ("lateral", None, None)


def test_the_evaluator_carries_out_steps_that_no_kind_declares(api):
    lateral = SimulatedLateral(dripbench.load_campaign(STUDY), "level-leak-20")
    intact_inlet_kpa = lateral.state.inlet_pressure_kpa
    api.plan(lateral=lateral.pipe.model_dump())
    steps = [
        procedure.StartTrial(target_kpa=None, tolerance_pct=3),
        procedure.ReadTemperature(),
        procedure.ReadInletBeforeLeak(emitter=5, hole_mm=None),
        procedure.PullEmitter(emitter=5, hole_mm=None),
        procedure.CatchEmitters(emitters=(9, 2), repeats=1, duration_s=30),
        procedure.ReadTap(emitter=7, only_without_rig=True),
        procedure.ReadTap(emitter=procedure.INLET),
        procedure.CatchLeak(name="leak", emitter=5, repeats=2, duration_s=10),
        procedure.FinishTrial(),
    ]

    evaluator = Evaluator(lateral, writer=api.station.writer, clock=api.station.clock, rig="bench-1")
    with asyncio.Runner(loop_factory=SimulatedLoop) as runner:
        runner.run(evaluator.run_trial(1, steps))

    trial = api.get("/trials/1")
    entered = [(entry["data"]["kind"], entry["data"].get("emitter")) for entry in trial["entries"]]
    assert entered == [
        ("start", None),
        ("temperature", None),
        ("leak", 5),
        ("catch", 9),
        ("catch", 2),
        ("tap", 0),
        ("catch", 5),
        ("catch", 5),
        ("finish", None),
    ]
    assert trial["inlet_before_kpa"] == approx(intact_inlet_kpa, abs=2)
    (inlet,) = trial["result"]["pressure"]["taps"]
    assert inlet["measured_kpa"] == approx(lateral.state.inlet_pressure_kpa, abs=2)
    assert trial["result"]["leak"]["flow_lph"] == approx(lateral.flow_lph(5), rel=0.02)


def test_the_api_describes_every_field_of_a_campaign_and_of_a_trial(api):
    schemas = api.get("/openapi.json")["components"]["schemas"]
    for name in (
        "ListedCampaign",
        "CampaignView",
        "ListedTrial",
        "TrialView",
        "SavedEntry",
        "CatchConditions",
    ):
        for key, field in schemas[name]["properties"].items():
            assert field.get("description"), f"{name}.{key}"

    api.plan()
    assert list(api.get("/trials/1")) == list(schemas["TrialView"]["properties"])
