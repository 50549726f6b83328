"""Sheets of emitter tests that could be misread, each with a planted truth."""

import re

import numpy as np
import pytest
from pytest import approx

import dripbench
from dripbench import InputError
from support.emitter_tests import catch, exact_catches, fit_of, regulated, turbulent

SHARES = (0.98, 1.01, 1, 0.99, 1.02, 1, 0.99, 1.01)
STEPS = (50, 100, 150)
RATED = {"design_flow": "2 L/h", "design_pressure": "100 kPa"}


@pytest.fixture
def write(tmp_path):
    def write_sheet(*lines):
        path = tmp_path / "test.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    return write_sheet


def wide(pressures=STEPS, size=1):
    rows = [
        ",".join([str(number), *(f"{turbulent(kpa) * share * size:.4f}" for kpa in pressures)])
        for number, share in enumerate(SHARES, start=1)
    ]
    return ["emitter,50 kPa,100 kPa,150 kPa", *rows]


def long(label, size=1):
    return [
        f"{label.format(number)},{kpa},{turbulent(kpa) * share * size:.4f}"
        for kpa in STEPS
        for number, share in enumerate(SHARES, start=1)
    ]


@pytest.mark.parametrize("roles", [[], ["3=pressure"], ["2=ignore", "3=pressure"]])
def test_measured_pressures_replace_the_headings(write, roles):
    header, *rows = wide((45, 92, 140))
    fit = dripbench.fit_sheet(
        write("Flow (L/h)", header, "Gauge (kPa),45,92,140", *rows), role=roles, **RATED
    )
    assert fit.deviation_pct == approx(0, abs=0.05)


@pytest.mark.parametrize(
    ("footer", "problem"),
    [
        (["Pressure (bar),45,92,140"], "far from"),
        (["Pressure A (kPa),45,92,140", "Pressure B (kPa),44,90,137"], "several rows"),
    ],
)
def test_doubtful_rows_of_pressures_are_refused(write, footer, problem):
    with pytest.raises(InputError, match=problem):
        dripbench.fit_sheet(write("Flow (L/h)", *wide(), *footer))


def test_the_step_at_which_a_test_turns_stays_level():
    rising = exact_catches(lambda _kpa: 2.1, (100, 150, 200, 300), direction="rising")
    fit = fit_of(rising + exact_catches(lambda _kpa: 1.9, (200, 150, 100), direction="falling"))
    assert fit.exponent == approx(0, abs=1e-9)
    assert fit.regulated_range_kpa == (100, 300)


@pytest.mark.parametrize(
    ("heading", "one", "other"), [("Nominal flow (L/h)", "2", "2.2"), ("Product", "X1", "X2")]
)
def test_a_column_that_hides_models_is_asked_about(write, heading, one, other):
    header = f"{heading},No,pressure (kPa),flow (L/h)"
    path = write(header, *long(one + ",{}"), *long(other + ",{}", 1.12))
    with pytest.raises(InputError, match="differ significantly") as refusal:
        dripbench.compare_emitters(path)

    apart, together = re.findall(r'"([^"]+=\w+)"', str(refusal.value))
    assert len(dripbench.compare_emitters(path, role=apart)) == 2
    assert "two groups" in str(dripbench.fit_sheet(path, role=together).doubts[0])


@pytest.mark.parametrize(("size", "names"), [(1, ["test"]), (1.15, ["A", "B"])])
def test_runs_of_labels_are_parted_only_if_they_differ(write, size, names):
    path = write("emitter,pressure (kPa),flow (L/h)", *long("A{}"), *long("B{}", size))
    assert [fit.name for fit in dripbench.compare_emitters(path)] == names


@pytest.mark.parametrize(
    ("up", "down"), [("Presión ascendente", "Presión descendente"), ("Model A, rising", "Model A, falling")]
)
def test_captions_of_directions_make_one_test(write, up, down):
    fit = dripbench.fit_sheet(write("Flow (L/h)", up, *wide(size=1.05), "", down, *wide(size=0.95)))
    assert fit.hysteresis_pct == approx(10, abs=0.05)


def test_arrows_are_directions(write):
    header = "direction,emitter,pressure (kPa),flow (L/h)"
    fit = dripbench.fit_sheet(write(header, *long("↑,{}", 1.05), *long("↓,{}", 0.95)))
    assert fit.hysteresis_pct == approx(10, abs=0.05)


@pytest.mark.parametrize("heading", ["flow (gpm/100 ft)", "caudal (L/h por 100 m)", "Flow per 100 ft (gph)"])
@pytest.mark.parametrize("read", [dripbench.fit_sheet, dripbench.sheet_uniformity])
def test_a_flow_for_a_length_is_refused(write, heading, read):
    rows = long("{}") if read is dripbench.fit_sheet else long("{}")[: len(SHARES)]
    with pytest.raises(InputError, match="length of tape"):
        read(write(f"emitter,pressure (kPa),{heading}", *rows))


def test_a_trial_is_selected_by_its_name(write):
    header = "water temperature (°F),emitter,pressure (kPa),flow (L/h)"
    path = write(header, *long("59,{}"), *long("95,{}", 1.04))
    assert dripbench.fit_sheet(path, select="35 °C").water_temperature_c == approx(35)


def test_a_mistyped_pressure_is_in_doubt():
    catches = exact_catches(turbulent)
    assert not fit_of(catches).doubts
    (doubt,) = fit_of([*catches[:-1], catch(3, 20, turbulent(200))]).doubts
    assert "20 kPa" in str(doubt)


def test_anti_drain_emitters_close_lower_than_they_open():
    steps = (10, 20, 50, 100, 200)
    rising = exact_catches(lambda kpa: regulated(kpa) * (kpa > 40), steps, direction="rising")
    falling = exact_catches(lambda kpa: regulated(kpa) * (kpa > 15), steps, direction="falling")
    fit = fit_of(rising + falling)
    step = fit.pressures[1]
    assert (step.dry, step.rising_lph, step.falling_lph) == (3, 0, approx(turbulent(20)))
    assert any("close between 20 kPa and 10 kPa" in str(warning) for warning in fit.warnings)


def test_other_emitters_at_each_pressure_keep_the_whole_curve():
    random = np.random.default_rng(1)
    pressures = np.arange(50, 301, 50)
    for _test in range(60):
        flows = turbulent(pressures) * random.normal(1, 0.07, len(pressures))
        slope, _intercept = np.polyfit(np.log(pressures), np.log(flows), deg=1)
        assert dripbench.fit_emitter(pressures, flows).exponent == approx(slope)


def test_arrays_that_are_cut_say_so():
    pressures = (25, 50, 100, 150, 200, 300)
    fit = dripbench.fit_emitter(pressures, [regulated(kpa) for kpa in pressures])
    assert "only from 100 to 300 kPa" in repr(fit)
    assert any("only of the regulated range" in str(warning) for warning in fit.warnings)


def test_models_of_unlike_names_before_a_column_of_directions(write):
    models = ("PC 2", "Turbulent")
    rows = [row for model in models for way in ("up", "down") for row in long(f"{model},{{}},{way}")]
    report = dripbench.compare_emitters(write("model,emitter,direction,pressure (kPa),flow (L/h)", *rows))
    assert tuple(report.summary().index) == models
    assert len(report.flows()) == len(rows)
