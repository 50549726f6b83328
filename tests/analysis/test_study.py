"""`dripbench report` on the shipped study gives what the study printed."""

import tomllib

import pytest
from pytest import approx

from support.programs import STUDY, run_json

PUBLISHED = tomllib.loads(STUDY.with_name("published.toml").read_text(encoding="utf-8"))
LEAKS = [name for name in PUBLISHED if "leak" in name]
WELL_PRINTED = [name for name in PUBLISHED if name != "downhill"]  # its losses leave out the barbs
KGF_CM2 = 98.0665


@pytest.fixture(scope="module")
def trials():
    return {trial["name"]: trial for trial in run_json("report", STUDY)["trials"]}


def test_every_published_trial_is_reported(trials):
    assert list(trials) == list(PUBLISHED)
    assert (len(trials), len(LEAKS)) == (18, 15)


@pytest.mark.parametrize("name", PUBLISHED)
def test_emission_uniformity(trials, name):
    keys = ("eu_keller_karmeli_1974", "eu_keller_karmeli_1975", "eu_barragan")
    assert [trials[name]["uniformity"][key] for key in keys] == approx(PUBLISHED[name]["eu"], abs=0.6)


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_pulled_emitter_is_no_part_of_the_total_flow(trials, name):
    assert trials[name]["emitters_flow_lph"] / 60 == approx(PUBLISHED[name]["emitters_flow_lpm"], abs=0.002)


@pytest.mark.parametrize("name", LEAKS)
def test_leak_coefficient(trials, name):
    assert trials[name]["leak"]["kc"] == approx(PUBLISHED[name]["kc"], abs=0.01)


@pytest.mark.parametrize("name", WELL_PRINTED)
def test_losses_stepwise_pressures_and_r2(trials, name):
    pressure, published = trials[name]["pressure"], PUBLISHED[name]
    tolerance = 0.015 if name in LEAKS else 0.003
    for ours, theirs in (("cumulative_loss_kpa", "loss"), ("stepwise_kpa", "stepwise")):
        values = [tap[ours] / KGF_CM2 for tap in pressure["taps"][1:]]
        assert values == approx(published[theirs], abs=tolerance)
    assert pressure["r2_stepwise"] == approx(published["r2"], abs=0.02)


def test_prediction_starts_from_the_inlet_and_is_judged_on_read_taps_only(trials):
    pressure = trials["level-leak-40"]["pressure"]
    expected = [1.885 - loss for loss in PUBLISHED["level-leak-40"]["loss"]]
    assert [tap["predicted_kpa"] / KGF_CM2 for tap in pressure["taps"][1:]] == approx(expected, abs=0.003)
    assert [tap["emitter"] for tap in pressure["taps"] if tap["error_pct"] is None] == [0, 33]
    read = {0: 1.716, 2: 1.575, 3: 1.561, 4: 1.554}
    errors = [100 * abs(expected[index] / value - 1) for index, value in read.items()]
    assert pressure["mean_error_pct"] == approx(sum(errors) / 4, abs=0.1)


def test_hand_method_against_table_3(trials):
    names = ("level", "downhill", "uphill")
    by_hand = [trials[name]["pressure"]["hand_method"] for name in names]
    assert [hand["inlet_pressure_kpa"] / KGF_CM2 for hand in by_hand] == approx(
        [2.096, 2.046, 2.146], abs=0.01
    )
    assert by_hand[0]["christiansen_factor"] == approx(0.370, abs=0.0005)
    assert trials["level-leak-20"]["pressure"]["hand_method"] is None


def test_the_friction_laws_agree_within_the_usual_tenth(trials):
    laws = {law["friction"]: law["loss_kpa"] / KGF_CM2 for law in trials["level"]["pressure"]["laws"]}
    assert laws == approx(
        dict.fromkeys(("blasius", "bagarello", "fanning", "hazen-williams"), 0.1295), rel=0.1
    )
    assert len(set(laws.values())) == 4


def test_only_the_impossible_hole_is_warned_of(trials):
    warned = [name for name, trial in trials.items() if any("hole" in text for text in trial["warnings"])]
    assert warned == ["uphill-leak-80"]
    assert trials["uphill-leak-80"]["leak"]["cd"] == approx(1.10, abs=0.005)


def test_a_loss_that_pressure_does_not_explain_is_said(trials):
    assert "Pressure does not explain" in " ".join(trials["level-leak-100"]["warnings"])
    assert trials["level"]["warnings"] == []


def test_what_a_summary_cannot_give_is_null(trials):
    assert trials["level"]["uniformity"]["cu_christiansen"] is None
    assert trials["level"]["leak"] is None
    assert trials["level-leak-20"]["leak"]["located"] is None
