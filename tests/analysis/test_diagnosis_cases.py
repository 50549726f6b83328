"""Simulated laterals, each with one thing wrong or none, through the commands."""

from pathlib import Path

import pytest
from pytest import approx

from support.programs import run, run_json

FOLDER = Path(__file__).parent / "diagnosis"


def trials_of(name):
    return run_json("report", FOLDER / name)["trials"]


def codes(result):
    return [finding["code"] for finding in result["findings"]]


def conclusions(*arguments):
    """Return the verdict and the advice, as one line."""
    return " ".join(run(*arguments).stdout.partition("\nUniformity\n")[0].split())


def test_starved_emitters_are_not_blamed_on_clogging():
    (trial,) = trials_of("starved.toml")
    assert codes(trial) == ["starved"]
    assert (trial["cv_hydraulic"], trial["cv_emitters"]) == approx((0.18, 0.03), abs=0.01)
    assert "Raise the inlet pressure" in conclusions("report", FOLDER / "starved.toml")


def test_a_long_tape_gives_one_answer_however_it_was_sampled():
    for trial in trials_of("long-tape.toml"):
        assert codes(trial) == ["pressure"]
        assert trial["cv_emitters"] == approx(0.03, abs=0.01)
        assert trial["pressure"]["max_error_pct"] < 2


def test_even_clogging_is_a_loss_of_flow_and_not_of_uniformity():
    new, used = trials_of("even-clogging.toml")
    assert (codes(new), codes(used)) == ([], ["flow_low"])
    change = used["comparison"]
    assert change["mean_change_pct"] == approx(-30, abs=1)
    assert (change["mean_changed"], change["uniformity_changed"]) == (True, False)


def test_a_hidden_leak_is_found_measured_and_located():
    (trial,) = trials_of("hidden-leak.toml")
    (leak,) = trial["findings"]
    assert leak["code"] == "leak"
    assert leak["water_lost_lph"] == approx(524.7 - sum(each["flow_lph"] for each in trial["flows"]))
    assert 0 < leak["located"]["low_m"] < leak["located"]["high_m"] < trial["length_m"]


@pytest.mark.parametrize("name", ["even-clogging.toml", "hidden-leak.toml"])
def test_a_faulty_lateral_is_neither_praised_nor_cleared(name):
    said = conclusions("report", FOLDER / name)
    assert "excellent" not in said
    assert "Nothing here calls for repair" not in said


@pytest.mark.parametrize("options", [[], ["--design-flow", "1 L/h"]])
def test_where_most_are_clogged_the_sound_ones_are_not_blamed(options):
    result = run_json("uniformity", FOLDER / "mostly-clogged.csv", *options)
    assert codes(result) == ["clogged"]
    assert result["findings"][0]["emitters"] == [str(number) for number in range(31, 84)]
    assert result["overflowing"] == []


def test_a_drift_overnight_means_nothing():
    _monday, tuesday = trials_of("drift.toml")
    assert (tuesday["findings"], tuesday["comparison"]["beyond_chance"]) == ([], False)
    said = conclusions("report", FOLDER / "drift.toml")
    assert "changed by -0.5 %" in said
    assert "significant" not in said


def test_a_sound_tape_gets_no_bad_class_and_is_told_what_was_not_checked():
    result = run_json("uniformity", FOLDER / "new.csv")
    assert (result["findings"], result["flow_variation_class"]) == ([], None)
    said = conclusions("uniformity", FOLDER / "new.csv")
    assert "Nothing here calls for repair" in said
    assert "Leaks and pressures were not checked" in said


@pytest.mark.parametrize("name", ["long-tape.csv", "long-tape-sample.csv", "starved.csv"])
def test_a_sheet_whose_flows_fall_steadily_is_told_to_read_the_pressure(name):
    (finding,) = run_json("uniformity", FOLDER / name)["findings"]
    assert finding["code"] == "pressure"
    assert "Read the pressure at both ends" in finding["text"]
