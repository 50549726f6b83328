"""The test of one emitter: its steps, its checks, and the range in which it regulates."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import dripbench
from dripbench import InputError
from dripbench.evaluation.emitter.fitted import fitted_emitter
from support.emitter_tests import (
    STEPS,
    catch,
    check_of,
    exact_catches,
    fit_of,
    noisy_flows,
    regulated,
    turbulent,
)

JOBS = Path(__file__).parent / "jobs"
FROM_BELOW = (25, 50, 75, 100, 150, 200, 250, 300)
RATED = {"design_flow": "2 L/h", "design_pressure": "100 kPa"}


def level(_kpa):
    return 2


def test_a_regulated_emitter_caught_up_and_down():
    path = JOBS / "emitter-up-and-down.csv"
    fit = dripbench.fit_sheet(path, design_flow="2 L/h", design_pressure="200 kPa")
    assert fit.exponent == approx(0.030, abs=0.0005)
    assert fit.deviation_pct == approx(-3.10, abs=0.005)
    assert fit.hysteresis_pct == approx(10.7, abs=0.05)
    assert check_of(fit, "cv").value == approx(0.037, abs=0.0005)
    assert fit.regulated_range_kpa == (50, 400)
    assert [(step.pressure_kpa, step.n) for step in fit.pressures] == [
        (kpa, 25) for kpa in range(50, 401, 50)
    ]
    assert [check.name for check in fit.checks if check.passed] == ["cv", "deviation", "exponent"]


def test_readings_of_a_gauge_make_four_steps():
    fit = dripbench.fit_sheet(JOBS / "emitter-gauge-readings.csv")
    assert [step.pressure_kpa for step in fit.pressures] == approx(STEPS, rel=0.005)
    assert [step.n for step in fit.pressures] == [25] * 4
    assert fit.manufacturing_cv == approx(0.036, abs=0.0006)
    assert (fit.hysteresis_pct, fit.regulated_range_kpa) == (None, None)


def test_a_slow_ramp_is_not_chained_into_steps():
    pressures = 100 * 1.015 ** np.arange(40)
    fit = dripbench.fit_emitter(pressures, turbulent(pressures), ["a"] * 40)
    assert len(fit.pressures) >= 13
    assert fit.exponent == approx(0.5)


def test_close_steps_at_which_every_emitter_was_caught_stay_apart():
    steps = (100, 200, 208, 216)
    assert [step.pressure_kpa for step in fit_of(exact_catches(turbulent, steps)).pressures] == approx(steps)


def up_and_down(steps_down, **directions):
    """The falling flows are 10 % below the mean of the two, and the rising ones 10 % above."""
    rising = exact_catches(lambda _kpa: 2.2, direction=directions.get("up"))
    return rising + exact_catches(lambda _kpa: 1.8, steps_down, direction=directions.get("down"))


def test_an_emitter_that_lacks_one_direction_biases_nothing():
    catches = up_and_down(STEPS, up="rising", down="falling")
    fit = fit_of([one for one in catches if (one.emitter, one.direction) != ("3", "falling")])
    assert fit.hysteresis_pct == approx(20)
    assert (fit.pressures[0].mean_lph, fit.pressures[0].cv) == approx((2, 0.03))
    assert (fit.k_lph_at_1_kpa, fit.manufacturing_cv) == approx((2, 0.03))


@pytest.mark.parametrize(
    ("second_round", "hysteresis"),
    [((200, 150, 100, 50), 20), ((150, 100, 50), 20), (STEPS, None), ((50,), None)],
)
def test_the_order_gives_directions_only_where_it_goes_up_and_down(second_round, hysteresis):
    assert fit_of(up_and_down(second_round)).hysteresis_pct == approx(hysteresis)


def test_a_gauge_that_reads_differently_on_the_way_down_makes_no_hysteresis():
    rising = exact_catches(turbulent, (51, 102), direction="rising")
    falling = exact_catches(turbulent, (98.5, 49.5), direction="falling")
    assert fit_of(rising + falling).hysteresis_pct == approx(0, abs=1e-6)


def test_one_unlabelled_emitter_up_and_down_has_no_cv():
    pairs = zip([50, 100, 150, 100.5, 50.2], [2.1, 2.1, 2.1, 1.9, 1.9], strict=True)
    fit = fit_of([catch(row, kpa, lph) for row, (kpa, lph) in enumerate(pairs)])
    assert (fit.manufacturing_cv, fit.hysteresis_pct) == (None, approx(10, abs=0.01))


@pytest.mark.parametrize(
    ("kpa", "basis"), [(100, "caught"), (98.0665, "caught"), (202, "caught"), (120, "curve")]
)
def test_the_deviation_is_at_the_rated_pressure(kpa, basis):
    fit = fit_of(exact_catches(turbulent), design_flow="2 L/h", design_pressure=kpa * 1000)
    assert fit.deviation_basis == basis
    assert fit.flow_at_rating_lph == approx(turbulent(kpa), rel=0.005)
    assert check_of(fit, "deviation").passed == (kpa < 110)


@pytest.mark.parametrize(
    ("rating", "reason"),
    [
        ({}, "No rated flow"),
        ({"design_flow": "2 L/h"}, "Give the pressure"),
        ({"design_flow": "2 L/h", "design_pressure": "250 kPa"}, "both sides"),
    ],
)
def test_a_deviation_is_never_guessed(rating, reason):
    fit = fit_of(exact_catches(turbulent), **rating)
    assert (fit.deviation_pct, check_of(fit, "deviation").passed) == (None, None)
    assert reason in str(check_of(fit, "deviation").reason)


def test_a_regulated_emitter_needs_no_rated_pressure():
    fit = fit_of(exact_catches(regulated, FROM_BELOW), design_flow="2.5 L/h")
    assert (fit.deviation_pct, fit.deviation_basis) == (approx(-20), "range")


def test_a_rated_pressure_at_the_knee_is_not_judged():
    fit = fit_of(exact_catches(regulated, (50, 150, 200, 300)), **RATED)
    assert (fit.deviation_basis, check_of(fit, "deviation").passed) == ("between_steps", None)


@pytest.mark.parametrize(("share", "passed", "shown"), [(1.07, True, "+7.0 %"), (1.0702, False, "+7.020 %")])
def test_a_deviation_at_its_limit(share, passed, shown):
    check = check_of(fit_of(exact_catches(turbulent, shares=[share]), **RATED), "deviation")
    assert check.passed is passed
    assert shown in str(check.reason)


def test_a_regulated_emitter_is_fitted_only_in_its_range():
    fit = fit_of(exact_catches(regulated, FROM_BELOW))
    assert (fit.exponent, fit.k_lph_at_1_kpa) == approx((0, 2), abs=1e-9)
    assert fit.regulated_range_kpa == approx((100, 300))
    assert [step.is_fitted for step in fit.pressures] == [False] * 3 + [True] * 5
    assert "only of the regulated range" in str(fit.warnings[0])


@pytest.mark.parametrize(
    ("law", "steps", "makers_lowest", "exponent_passes", "range_passes"),
    [
        (regulated, FROM_BELOW, 100, True, True),
        (regulated, FROM_BELOW, 50, True, False),
        (regulated, (25, 50, 75), 100, None, None),
        (turbulent, FROM_BELOW, 100, False, False),
    ],
)
def test_the_makers_range(law, steps, makers_lowest, exponent_passes, range_passes):
    fit = fit_of(exact_catches(law, steps), regulated_range=(makers_lowest * 1000, 400_000))
    assert check_of(fit, "exponent").passed is exponent_passes
    assert check_of(fit, "regulated_range").passed is range_passes


@pytest.mark.parametrize(
    ("law", "truth"),
    [
        (turbulent, None),
        (level, (25, 300)),
        (regulated, (100, 300)),
        (lambda kpa: regulated(kpa) * max(1, kpa / 200) ** 0.5, (100, 200)),
    ],
)
def test_a_planted_range_is_found_through_noise(law, truth):
    random = np.random.default_rng(1)
    pressures = np.repeat(FROM_BELOW, 5)
    found = []
    for _test in range(20):
        flows = noisy_flows(random, law, FROM_BELOW, emitters=5, noise=0.015)
        found.append(dripbench.fit_emitter(pressures, flows.ravel(), [*range(5)] * 8).regulated_range_kpa)
    assert found.count(truth) >= 19


def test_a_blocked_emitter_counts_in_the_checks_and_not_in_the_curve():
    fit = fit_of(exact_catches(turbulent, shares=(1, 1, 1, 0)), **RATED)
    assert (fit.blocked, fit.exponent, fit.manufacturing_cv) == (("4",), approx(0.5), approx(0))
    assert (fit.deviation_pct, check_of(fit, "cv").value) == approx((-25, 0.5 / 0.75))
    assert (fit.pressures[0].n, fit.pressures[0].dry) == (4, 1)


def test_an_anti_drain_emitter_is_not_blocked_below_its_opening():
    opening = [catch(1, 20, 0.1), catch(2, 20, 0), catch(3, 20, 0)]
    fit = fit_of(exact_catches(lambda _kpa: 0, (0, 10)) + opening + exact_catches(level))
    assert (fit.blocked, fit.exponent) == ((), approx(0))
    assert check_of(fit, "cv").value == approx(0.03)
    assert "open between 20 kPa and 50 kPa" in str(fit.warnings[0])


def test_a_slip_is_pointed_out():
    fit = fit_of([*exact_catches(turbulent), catch("slip", 100, 20)])
    assert any("far from the others at its pressure: slip" in str(warning) for warning in fit.warnings)


def test_two_models_under_the_same_labels_are_pointed_out():
    fit = fit_of(exact_catches(turbulent) + exact_catches(level))
    assert any("several models" in str(warning) for warning in fit.warnings)


def test_departures_from_the_usual_test_are_listed():
    usual = fit_of(exact_catches(turbulent, shares=[1] * 25, water=25))
    other = fit_of(exact_catches(level, (100, 200), water=30))
    assert usual.departures == ()
    for words, departure in zip(["3.", "30.0 °C", "100 kPa", "falling"], other.departures, strict=True):
        assert words in str(departure)


def test_the_band_is_that_of_least_squares():
    import statsmodels.api as sm

    pressures = np.array([40, 60, 90, 140, 200, 260])
    flows = turbulent(pressures) * np.random.default_rng(2).normal(1, 0.01, 6)
    band = dripbench.fit_emitter(pressures, flows).band

    line = sm.OLS(np.log(flows), sm.add_constant(np.log(pressures))).fit()
    expected = np.exp(line.get_prediction(sm.add_constant(np.log(band.pressures_kpa))).conf_int())
    assert np.column_stack([band.low_lph, band.high_lph]) == approx(expected, rel=1e-4)


def test_the_band_of_labelled_emitters_is_that_of_their_own_lines():
    from scipy import stats

    flows = noisy_flows(np.random.default_rng(3), turbulent)
    band = dripbench.fit_emitter(np.repeat(STEPS, 8), flows.ravel(), [*range(8)] * 4).band

    lines = [stats.linregress(np.log(STEPS), np.log(own)) for own in flows.T]
    at_the_top = [line.intercept + line.slope * np.log(200) for line in lines]
    low, high = stats.ttest_1samp(at_the_top, 0).confidence_interval()
    assert np.log(band.high_lph[-1] / band.low_lph[-1]) == approx(high - low)


@pytest.mark.parametrize("flows", [[2, 4], [2, 2]])
def test_two_points_give_a_curve_and_no_interval(flows):
    fit = dripbench.fit_emitter([100, 400], flows)
    assert (fit.exponent_interval, fit.band) == (None, None)
    json.dumps(fit.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    "catches",
    [
        exact_catches(turbulent, [100]),
        exact_catches(lambda _kpa: 0),
        exact_catches(level, [0, 100, 200]),
        [catch(1, 100, 1e-30), catch(1, 112, 200)],
    ],
)
def test_catches_that_give_no_curve_are_refused(catches):
    with pytest.raises(InputError):
        fit_of(catches)


def test_a_fitted_emitter_is_as_measured():
    emitter = fitted_emitter(fit_of(exact_catches(turbulent), design_flow="3 L/h", design_pressure="150 kPa"))
    assert (emitter.design_flow * 3.6e6, emitter.design_pressure) == approx((turbulent(150), 150_000))
    assert (emitter.exponent, emitter.regulated_range) == (approx(0.5), None)


def test_a_fitted_regulated_emitter_keeps_to_its_range_and_to_an_exponent_of_zero():
    catches = exact_catches(lambda kpa: regulated(kpa) * (kpa / 150) ** -0.02, FROM_BELOW)
    emitter = fitted_emitter(fit_of(catches, design_pressure="50 kPa"))
    assert (emitter.design_flow * 3.6e6, emitter.design_pressure, emitter.exponent) == approx((2, 150_000, 0))
    assert emitter.regulated_range == approx((100_000, 300_000))


def test_an_impossible_exponent_is_not_handed_on():
    with pytest.raises(InputError, match="exponent"):
        fitted_emitter(dripbench.fit_emitter([100, 400], [4, 2]))
