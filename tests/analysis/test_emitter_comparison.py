"""Several models or temperatures, which are fitted apart and compared, and the report of an emitter test."""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import dripbench
from dripbench import Emitter, InputError
from dripbench.kinds.emitter.sections import outline
from dripbench.model.emitter import EmitterTrial
from dripbench.report.files import render
from dripbench.results.emitter import EmitterReport
from support.emitter_tests import (
    STEPS,
    check_of,
    exact_catches,
    noisy_flows,
    regulated,
    report_of,
    trial_of,
    turbulent,
)
from support.programs import run

EXAMPLE = Path(__file__).parents[2] / "examples/emitter/campaign.toml"
RATED = {"design_flow": "2 L/h", "design_pressure": "100 kPa"}
LONG = "emitter,pressure (kPa),flow (L/h)"


def own_exponents(flows):
    return [stats.linregress(np.log(STEPS), np.log(own)).slope for own in flows.T]


def test_models_are_compared_by_their_emitters():
    from statsmodels.stats.multitest import multipletests
    from statsmodels.stats.weightstats import ttest_ind

    random = np.random.default_rng(1)
    laws = [turbulent, lambda kpa: 1.04 * turbulent(kpa), lambda kpa: 2 * (kpa / 100) ** 0.495]
    models = [noisy_flows(random, law, emitters=count) for law, count in zip(laws, (5, 8, 12), strict=True)]
    comparison = report_of(*map(trial_of, "ABC", models)).comparison
    assert comparison.pressure_kpa == 100
    assert [flow.mean_lph for flow in comparison.flows] == approx([flows[1].mean() for flows in models])

    for key, figures_of in [("flow_p", lambda flows: flows[1]), ("exponent_p", own_exponents)]:
        pairs = combinations(map(figures_of, models), 2)
        ps = [ttest_ind(one, other, usevar="unequal")[1] for one, other in pairs]
        expected = multipletests(ps, method="holm")[1]
        assert [getattr(pair, key) for pair in comparison.differences] == approx(expected)


@pytest.mark.slow
def test_lots_of_one_model_differ_in_about_one_test_in_twenty():
    random = np.random.default_rng(2)
    errors = np.zeros(2)
    for _test in range(200):
        lots = [trial_of(name, noisy_flows(random, turbulent, emitters=5)) for name in "AB"]
        (pair,) = report_of(*lots).comparison.differences
        errors += [pair.flow_p < 0.05, pair.exponent_p < 0.05]
    assert errors.max() <= 17


def test_the_same_emitters_in_warmer_water_are_paired():
    random = np.random.default_rng(3)
    at_20 = noisy_flows(random, turbulent)
    waters = (20, 30, 40)
    flows = [at_20 * np.exp(0.004 * (water - 20)) * random.normal(1, 0.005, at_20.shape) for water in waters]
    trials = [trial_of(str(t), own, water=t, model="tape") for t, own in zip(waters, flows, strict=True)]

    (effect,) = report_of(*trials).comparison.temperature_effects
    at_100_kpa = np.array([own[1] for own in flows])
    slopes = [100 * stats.linregress(waters, np.log(own)).slope for own in at_100_kpa.T]
    assert effect.change_pct_per_c == approx(0.4, abs=0.03)
    assert effect.change_interval == approx(stats.ttest_1samp(slopes, 0).confidence_interval())

    (pair,) = report_of(*trials[:2]).comparison.differences
    assert pair.paired
    assert pair.flow_p == approx(stats.ttest_rel(at_100_kpa[0], at_100_kpa[1]).pvalue)


def test_a_trial_that_holds_two_temperatures_is_not_pooled():
    catches = exact_catches(turbulent, water=20) + exact_catches(turbulent, water=40)
    report = report_of(EmitterTrial(name="tape", catches=catches))
    assert [fit.name for fit in report] == ["tape, 20 °C", "tape, 40 °C"]


def test_curves_that_share_no_pressure_have_no_flows_compared():
    low = EmitterTrial(name="low", catches=exact_catches(turbulent, (20, 40)))
    comparison = report_of(low, EmitterTrial(name="high", catches=exact_catches(turbulent))).comparison
    assert (comparison.pressure_kpa, comparison.differences[0].flow_difference_pct) == (None, None)


def test_a_trial_that_gives_no_curve_is_named():
    sound = EmitterTrial(name="A", catches=exact_catches(turbulent))
    with pytest.raises(InputError, match="B: A curve needs"):
        report_of(sound, EmitterTrial(name="B", catches=exact_catches(turbulent, [100])))


@pytest.mark.parametrize(
    ("share", "own_rating", "passed"),
    [(1.1, None, False), (2, None, None), (2, Emitter(design_flow="4 L/h", design_pressure="1 bar"), True)],
)
def test_one_rating_is_not_held_against_another_size(share, own_rating, passed):
    rated = EmitterTrial(name="A", catches=exact_catches(turbulent))
    other = EmitterTrial(name="B", catches=exact_catches(turbulent, shares=[share]), rating=own_rating)
    report = report_of(rated, other, **RATED)
    assert [check_of(fit, "deviation").passed for fit in report] == [True, passed]


def test_a_regulated_range_is_not_held_against_a_turbulent_model_beside_it():
    trials = [EmitterTrial(name=law.__name__, catches=exact_catches(law)) for law in (regulated, turbulent)]
    report = report_of(*trials, regulated_range=("100 kPa", "200 kPa"))
    assert [check_of(fit, "regulated_range").passed for fit in report] == [True, None]


def rows(law, before="", after="", steps=STEPS):
    catches = exact_catches(law, steps)
    return [f"{before}{one.emitter},{one.pressure / 1000},{one.flow * 3.6e6:.4f}{after}" for one in catches]


def names_in(sheet, lines):
    return [fit.name for fit in dripbench.compare_emitters(sheet("\n".join(lines)))]


@pytest.mark.parametrize(
    ("waters", "names"),
    [
        ((20, 30, 40), ["20 °C", "30 °C", "40 °C"]),
        ((19.9, 20.2, 60.1), ["20 °C", "60 °C"]),
        ((22.8, 23.1), ["sheet"]),
    ],
)
def test_set_temperatures_in_a_sheet_are_fitted_apart(sheet, waters, names):
    lines = [line for water in waters for line in rows(turbulent, after=f",{water}")]
    assert names_in(sheet, [LONG + ",temperature (°C)", *lines]) == names


@pytest.mark.parametrize(
    ("steps", "waters"),
    [
        (STEPS, (21, 21.8, 22.5, 23.4)),
        (STEPS, (15, 20, 25, 30)),
        (STEPS + STEPS[::-1], (21,) * 4 + (25,) * 4),
    ],
)
def test_water_that_warms_during_a_test_makes_one_test(sheet, steps, waters):
    lines = [LONG + ",temperature (°C)"]
    for kpa, water in zip(steps, waters, strict=True):
        lines += rows(turbulent, after=f",{water}", steps=[kpa])
    assert names_in(sheet, lines) == ["sheet"]


@pytest.mark.parametrize(
    ("heading", "second", "names"),
    [("model", turbulent, ["A", "B"]), ("tape", regulated, ["A", "B"]), ("lateral", turbulent, ["sheet"])],
)
def test_models_in_a_sheet_are_fitted_apart(sheet, heading, second, names):
    assert names_in(sheet, [f"{heading},{LONG}", *rows(turbulent, "A,"), *rows(second, "B,")]) == names


def test_dates_make_trials_only_where_the_test_was_repeated(sheet):
    over_days = ["date," + LONG]
    for day, kpa in enumerate(STEPS, start=1):
        over_days += rows(turbulent, f"2026-03-0{day},", steps=[kpa])
    repeated = ["date," + LONG, *rows(turbulent, "2026-03-01,"), *rows(turbulent, "2026-06-01,")]
    assert names_in(sheet, over_days) == ["sheet"]
    assert names_in(sheet, repeated) == ["2026-03-01", "2026-06-01"]


def test_emitters_across_are_the_same_on_the_way_down(sheet):
    text = """Direction,Pressure (kPa),Emitter 1 (L/h),Emitter 2 (L/h),Emitter 3 (L/h),Emitter 4 (L/h)
rising,50,2.2,2.0,2.1,2.1
rising,100,2.0,2.2,2.1,2.1
rising,150,2.1,2.1,2.2,2.0
falling,100,1.9,1.9,1.8,2.0
falling,50,1.8,2.0,2.0,1.8
"""
    fit = dripbench.fit_sheet(sheet(text))
    assert (fit.pressures[0].n, fit.hysteresis_pct) == (4, approx(10))


def test_the_example_gives_its_planted_truth():
    report = dripbench.evaluate(dripbench.load_campaign(EXAMPLE))
    assert report.simulated
    assert report["regulated"].regulated_range_kpa == (75, 350)
    assert [fit.exponent for fit in report] == approx([0.03, 0.48], abs=0.005)
    assert [[check.name for check in fit.checks if check.passed is False] for fit in report] == [
        [],
        ["deviation"],
    ]
    json.dumps(report.to_dict("es"), allow_nan=False)


def test_no_key_of_a_fit_is_one_of_its_report():
    fit = dripbench.fit_emitter([100, 400], [4, 8])
    report = EmitterReport(title="Tape", simulated=False, fits=(fit,))
    assert not set(fit.to_dict()) & set(report.to_dict())
    assert b"no figure that can be held against a limit" in render(outline(report), "html")


@pytest.mark.parametrize("lang", ["en", "es"])
def test_the_terminal_fits_80_columns(monkeypatch, lang):
    monkeypatch.setenv("COLUMNS", "80")
    printed = run("report", EXAMPLE, "--lang", lang).stdout
    assert max(map(len, printed.splitlines())) <= 80
    assert "R²" in printed


def test_the_figures_show_the_maker_and_tell_long_names_apart():
    names = [f"A dripper with a long name, of {size} L/h in $ and a long ending" for size in (1, 2, 3)]
    trials = [EmitterTrial(name=name, catches=exact_catches(turbulent)) for name in names]
    own_curve, *_others, together, _cvs = report_of(*trials, **RATED, exponent=1).plot().axes

    (makers,) = [line for line in own_curve.lines if line.get_label() == "Maker's"]
    assert makers.get_ydata()[[0, -1]] == approx([1, 4])
    assert [label[0] for label in together.get_legend_handles_labels()[1]] == ["1", "2", "3"]
