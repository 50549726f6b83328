"""Locating a leak: on the study's 15 with their places hidden, and on other laterals."""

import numpy as np
import pytest
from pytest import approx

import dripbench
from dripbench import Leak
from support.laterals import leak_trial
from support.programs import STUDY


@pytest.fixture(scope="module")
def study():
    return dripbench.load_campaign(STUDY)


def scores(found, true_m):
    errors = [round(abs(each.position_m - truth), 6) for each, truth in zip(found, true_m, strict=True)]
    inside = sum(
        each.low_m - 1e-6 <= truth <= each.high_m + 1e-6 for each, truth in zip(found, true_m, strict=True)
    )
    return np.median(errors), inside, np.median([each.high_m - each.low_m for each in found])


@pytest.mark.parametrize("has_baseline", [True, False])
def test_the_studys_leaks(study, has_baseline):
    def hidden(trial):
        taps = [tap for tap in trial.taps if not tap.estimated]
        return trial.replace(
            leak=trial.leak.replace(emitter=None),
            taps=taps,
            baseline=trial.baseline if has_baseline else None,
        )

    report = dripbench.evaluate(
        study.replace(trials=[hidden(trial) if trial.leak else trial for trial in study.trials])
    )
    leaking = [trial for trial in study.trials if trial.leak]
    error, inside, width = scores(
        [report[trial.name].leak.located for trial in leaking], [0.6 * trial.pulled for trial in leaking]
    )
    assert error <= 2.4 and inside >= 13 and width <= 20
    assert "Look for the leak about" in dripbench.to_html(dripbench.evaluate(hidden(leaking[2])))


def test_other_laterals_do_as_well_for_their_length():
    random = np.random.default_rng(5)
    trials, true_m = zip(*(leak_trial(random) for _ in range(60)), strict=True)
    found = [
        (dripbench.evaluate(trial).trials[0].leak.located, truth, trial.lateral.length)
        for trial, truth in zip(trials, true_m, strict=True)
    ]
    shares = np.array(
        [np.array([it.position_m, it.low_m, it.high_m, truth]) / length for it, truth, length in found if it]
    )
    place, low, high, truth = shares.T
    assert len(shares) >= 50
    assert np.median(abs(place - truth)) <= 2.4 / 49.8 and np.median(high - low) <= 20 / 49.8
    assert np.mean((low - 1e-6 <= truth) & (truth <= high + 1e-6)) >= 13 / 15


def test_the_meter_less_the_catches_gives_the_flow(study):
    trial = study["level-leak-60"]
    by_meter = trial.replace(leak=Leak(), meter_flow=82 * trial.summary.mean_flow + trial.leak.flow)
    by_flow = trial.replace(leak=Leak(flow=trial.leak.flow))
    one, other = (dripbench.evaluate(each).trials[0].leak for each in (by_meter, by_flow))
    assert one.flow_lph == approx(154.4) and one.located == other.located


@pytest.mark.parametrize("name", ["level", "uphill", "downhill"])
@pytest.mark.parametrize("claim", [{"leak": Leak(flow="200 L/h")}, {"leak": Leak(), "meter_flow": "310 L/h"}])
def test_an_intact_lateral_shows_no_sign_of_a_leak(study, name, claim):
    (result,) = dripbench.evaluate(study[name].replace(**claim)).trials
    assert result.leak.located is None
    assert "no sign of a leak" in " ".join(map(str, result.warnings))


def test_pressure_does_not_explain_the_loss_in_any_of_the_studys_leak_trials(study):
    changes = [trial.comparison for trial in dripbench.evaluate(study).trials if trial.leak]
    assert [(change.beyond_chance, change.pressure_explains) for change in changes] == [(True, False)] * 15
    assert (changes[0].inlet_change_kpa, changes[0].water_lost_lph) == approx(
        ((1.821 - 2.096) * 98.0665, 231.13)
    )
