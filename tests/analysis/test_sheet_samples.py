"""Made-up sheets in the shapes that evaluators bring. `sheets/expected.json` has each one's right answer."""

import json
import re
import shlex
from pathlib import Path

import pytest
from pytest import approx

from support.programs import refusal, run_json

FOLDER = Path(__file__).parent / "sheets"
SAMPLES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
READABLE = [name for name, sample in SAMPLES.items() if "right" in sample]
# Each of these sheets begins with the same 16 emitters.
FIRST_GROUP = {"n": 16, "mean_lph": 4.005, "cv": 0.05828}


def command_of(name):
    command, _name, *options = SAMPLES[name]["command"]
    return [command, FOLDER / name, *options]


def first_advice(message):
    return shlex.split(re.search(r'--[a-z-]+ (?:"[^"]+"|\w+)', message)[0])


@pytest.mark.parametrize("name", READABLE)
def test_a_sample_is_read_rightly(name):
    right = SAMPLES[name]["right"]
    result = run_json(*command_of(name))
    for key, value in right.items():
        assert result[key] == (None if value is None else approx(value, rel=1e-3)), key


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("clog_initial_final.csv", []),
        ("clog_time_volume.csv", ["--duration", "1 min"]),
        ("stacked_sector.csv", []),
        ("stacked_valve.csv", []),
    ],
)
def test_separate_evaluations_are_refused_and_the_advice_reads_the_first(name, options):
    advice = first_advice(refusal(*command_of(name)))
    result = run_json(*command_of(name), *advice, *options)
    assert {key: result[key] for key in FIRST_GROUP} == approx(FIRST_GROUP, rel=1e-3)


def test_two_models_are_fitted_apart():
    command = command_of("fit_two_models.csv")
    both = run_json(*command)
    assert "exponent" not in both
    assert [fit["exponent"] for fit in both["fits"]] == approx([0.5, 0], abs=0.001)
    assert run_json(*command, "--select", "Y")["exponent"] == approx(0, abs=0.001)


def test_a_pressure_test_is_sent_to_fit():
    _command, path = command_of("ptest_nokey_in_uniformity.csv")
    assert "dripbench fit" in refusal("uniformity", path)
    assert run_json("fit", path)["exponent"] == approx(0.5, abs=0.005)


def test_a_group_that_is_not_there_is_refused():
    assert 'no "Acid" to select. There are: Control' in refusal(*command_of("select_ignored.csv"))
