"""Campaign files: what they mean, how mistakes in them are told, and writing them back."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import dripbench
from support.compare import assert_same_results
from support.programs import STUDY, refusal, run_json

CAMPAIGN = """\
format = 1
title = "Bench"

[lateral]
inner_diameter = "13 mm"
emitters = 5
spacing = "2 m"
water_temperature = "20 degC"

[emitter]
design_flow = "4 L/h"
exponent = 0.5
loss_coefficient = 0.0

[[trial]]
name = "intact"
summary = { emitters = 5, mean_flow = "4 L/h", cv = 0.05 }

[[trial]]
name = "pulled"
slope = "10 %"
baseline = "intact"
catches = "sheet.csv"
pressures = { unit = "m", emitter = [0, 2, 5], value = [10, 9.6, 9] }
leak = { emitter = 3, diameter = "1 mm", inlet_pressure_before = "11 m" }
"""
SHEET = "emitter,R1 (L/h),R2 (L/h)\n1,4,6\n2,4,4\n3,29,31\n4,3,\n"


@pytest.fixture
def campaign(tmp_path):
    def write(old="", new=""):
        assert old in CAMPAIGN + SHEET
        (tmp_path / "sheet.csv").write_text(SHEET.replace(old, new, 1), encoding="utf-8")
        (tmp_path / "campaign.toml").write_text(CAMPAIGN.replace(old, new, 1), encoding="utf-8")
        return tmp_path / "campaign.toml"

    return write


def test_catches_at_the_pulled_emitter_are_the_leak_and_not_an_emitter(campaign):
    trial = run_json("report", campaign())["trials"][1]
    assert (trial["uniformity"]["n"], trial["uniformity"]["mean_lph"]) == approx((3, 4))
    speed = 30 / 3.6e6 / (3.14159265 * 0.0005**2)
    assert (trial["leak"]["flow_lph"], trial["leak"]["kc"]) == approx((30, 2 * 9.80665 / speed**2))
    assert trial["leak"]["theoretical_inlet_kpa"] == approx(98.0665)
    assert trial["leak"]["cd"] == approx(speed / (2 * 9.80665 * 9.4) ** 0.5, rel=0.001)


def test_each_segment_carries_what_leaves_beyond_it(campaign):
    report = dripbench.evaluate(dripbench.load_campaign(campaign()))
    segments = report.segments().loc["pulled"]
    # Emitter 5 was not caught, and follows the curve of the others.
    fifth = 9**0.5 * (5 / 9.8**0.5 + 4 / 9.6**0.5 + 3 / 9.2**0.5) / 3
    carried = [flow + fifth for flow in (42, 37, 33, 3, 0)]
    assert list(segments["flow_lph"]) == approx(carried, abs=0.001)
    poiseuille = 128 * 1.01e-6 * (sum(carried) / 3.6e6) * 2 / (3.14159265 * 9.80665 * 0.013**4)
    assert segments["cumulative_loss_kpa"].iloc[-1] == approx((1 + poiseuille) * 9.80665)
    assert "Emitters not caught: 1" in str(report["pulled"].warnings)


def test_the_cv_is_split_by_the_pressures_at_the_emitters(campaign):
    trial = run_json("report", campaign())["trials"][1]
    by_pressure = np.sqrt([9.8, 9.6, 9.2])
    parts = [stats.variation(each, ddof=1) for each in (by_pressure, [5, 4, 3] / by_pressure)]
    assert [trial["cv_hydraulic"], trial["cv_emitters"]] == approx(parts, abs=0.0001)


def test_a_leak_without_a_place_gets_kc_but_no_theory(campaign):
    trial = run_json("report", campaign("emitter = 3,", 'flow = "30 L/h",'))["trials"][1]
    assert trial["leak"]["kc"] > 0
    assert {tap["predicted_kpa"] for tap in trial["pressure"]["taps"]} == {None}
    assert any("no emitter number" in warning for warning in trial["warnings"])


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ('water_temperature = "20 degC"', "", "20 °C is assumed"),
        ("loss_coefficient = 0.0", "", "no local loss"),
        ("[0, 2, 5]", "[1, 2, 5]", "no inlet pressure"),
        ("9.6, 9]", "9.6, 5]", "Theory misses a tap by 80 %"),
        ('"11 m"', '"9 m"', "Kc is negative"),
        ('slope = "10 %"', 'meter_flow = "1 L/min"', "meter read 60 L/h, but the catches add up to 46"),
        ("emitter = 3,", 'emitter = 3, flow = "50 L/h",', "pulled emitter were left out"),
    ],
)
def test_assumptions_and_disagreements_are_warned_of(campaign, old, new, warning):
    assert warning in " ".join(run_json("report", campaign(old, new))["trials"][1]["warnings"])


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ('"13 mm"', '"13 kPa"', "line 5, lateral.inner_diameter", '"kPa" is not a unit of length'),
        ('"13 mm"', '"13 m"', "line 5, lateral.inner_diameter", "outside the range"),
        ('"2 m"', "2", "line 7, lateral.spacing", 'Write it like "2 m"'),
        ("spacing", "spaceing", "line 7, lateral.spaceing", 'Did you mean "spacing"?'),
        ("slope", "slop", 'line 21, trial "pulled", slop', 'Did you mean "slope"?'),
        ("exponent = 0.5", 'slope = "1 %"', "line 12, emitter.slope", "another table"),
        ('"10 %"', '"10 m"', 'line 21, trial "pulled", slope', "not a unit of slope"),
        ('mean_flow = "4', 'mean_flow = "-4', 'line 17, trial "intact", summary.mean_flow', "negative"),
        ("emitter = 3,", 'flow = "-3 L/h",', 'line 25, trial "pulled", leak.flow', "negative"),
        (
            "[0, 2, 5]",
            "[0, 2, 6]",
            'line 24, trial "pulled", pressures.emitter #3',
            "6 is beyond the lateral",
        ),
        ("[0, 2, 5]", "[0, 2, 2]", 'line 24, trial "pulled", pressures', "two pressures"),
        ("9.6, 9]", "9,6, 9]", 'line 24, trial "pulled", pressures', "3 emitters and 4 values"),
        ("9.6, 9]", "-9.6, 9]", 'line 24, trial "pulled", pressures.value #2', "negative"),
        ('unit = "m"', 'unit = "L"', 'line 24, trial "pulled", pressures.unit', "not a unit of pressure"),
        ("emitter = 3,", "emitter = 9,", 'line 25, trial "pulled", leak.emitter', "beyond the lateral"),
        ("emitter = 3,", "emitter = 5,", 'line 25, trial "pulled", leak', "Give the leak's flow"),
        ("cv = 0.05", "cv = 4.7", 'line 17, trial "intact", summary.cv', "fraction"),
        ("cv = 0.05", 'cv = 0.05, min_flow = "5 L/h"', 'line 17, trial "intact", summary', "must rise"),
        ("emitters = 5\n", "emitters = true\n", "line 6, lateral.emitters", "whole number"),
        ("emitters = 5\n", "", "line 4, lateral.emitters", "missing"),
        ("exponent = 0.5", 'barb = "small"', "line 12, emitter.barb", "Keep one"),
        (
            "loss_coefficient = 0.0",
            'open_area = "9 cm2"',
            "line 13, emitter.open_area",
            "larger than the pipe",
        ),
        ('slope = "10 %"', 'friction = "manning"', 'line 21, trial "pulled", friction', "'hazen-williams'"),
        ('baseline = "intact"', 'baseline = "x"', 'line 22, trial "pulled", baseline', "No other trial"),
        ('name = "pulled"', 'name = "intact"', 'line 20, trial "intact", name', "Another trial"),
        ('catches = "sheet.csv"', "", 'line 19, trial "pulled"', "catches or a summary"),
        ('"sheet.csv"', '"other.csv"', 'line 23, trial "pulled", catches', "other.csv is not there"),
        (" (L/h),R2 (L/h)", ",R2", 'line 23, trial "pulled", catches', "gives no unit"),
        (
            'slope = "10 %"',
            'pressure_band = ["210 kPa", "1.9 bar"]',
            'line 21, trial "pulled", pressure_band',
            "lower pressure first",
        ),
        (
            "exponent = 0.5",
            'regulated_range = ["3 bar", "1 bar"]',
            "line 12, emitter.regulated_range",
            "lower",
        ),
        ("format = 1", "format = 2", "line 1, format", "newer dripbench"),
        ('"2 m"', "2 m", "line 7", "not valid TOML"),
        ('"Bench"', '"\\u001b[2J"', "line 2, title", "control characters"),
    ],
)
def test_a_mistake_names_the_file_the_place_and_the_cause(campaign, old, new, place, cause):
    path = campaign(old, new)
    message = refusal("report", path)
    assert message.startswith(f"{path}, {place}: ") and cause in message


@pytest.mark.parametrize(
    ("new", "cause"), [("6,3,", "beyond the lateral"), ("4,-3,", "negative"), ("0,3,", "from 1")]
)
def test_a_mistake_in_a_sheet_names_the_sheet(campaign, new, cause):
    path = campaign("4,3,", new)
    message = refusal("report", path)
    assert message.startswith(f"{path.with_name('sheet.csv')}, line 5") and cause in message


def test_a_law_may_be_written_as_its_author_is(campaign):
    path = campaign('slope = "10 %"', 'friction = "Hazen-Williams"')
    assert [trial.lateral.friction for trial in dripbench.load_campaign(path).trials] == [
        "blasius",
        "hazen-williams",
    ]


def test_endless_nesting_is_refused(campaign):
    assert "nested too deeply" in refusal("report", campaign("0.5", "[" * 5000))


def test_mistakes_are_told_in_spanish(campaign):
    message = refusal("report", campaign("spacing", "spaceing"), "--lang", "es")
    assert message.endswith('línea 7, lateral.spaceing: Clave desconocida. ¿Quiso decir "spacing"?')


def test_a_saved_campaign_reads_back_the_same_and_overwrites_nothing(campaign, tmp_path):
    for number, path in enumerate([campaign('"pulled"', '"../=pulled\\" ñ"'), STUDY]):
        original = dripbench.load_campaign(path)
        saved = dripbench.save_campaign(original, tmp_path / str(number))
        assert_same_results(dripbench.load_campaign(saved), original)
        with pytest.raises(dripbench.InputError, match="exists already"):
            dripbench.save_campaign(original, saved.parent)


@pytest.mark.parametrize(
    ("title", "encoding"), [("Laë Lîfâ™ ½ Ñuñoa, irrigação", "cp1252"), ("滴灌试验", "gbk")]
)
def test_a_title_in_an_old_encoding_is_read_right_or_refused(tmp_path, title, encoding):
    text = STUDY.read_text(encoding="utf-8").partition("[lateral]")[2]
    (tmp_path / "c.toml").write_bytes(f'title = "{title}"\n[lateral]{text}'.encode(encoding))
    if encoding == "gbk":
        assert "Save it as UTF-8" in refusal("report", tmp_path / "c.toml")
    else:
        assert dripbench.load_campaign(tmp_path / "c.toml").title == title
