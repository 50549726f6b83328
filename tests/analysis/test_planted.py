"""The simulation that examines the diagnosis is itself checked, against physical laws and hand sums."""

import ast
import math
from dataclasses import replace
from pathlib import Path
from statistics import fmean, stdev
from types import SimpleNamespace

import pytest

import diagnosis
import planted
from planted.pipe import KPA, LITRE_PER_HOUR, Curve, Hole, Pipe, friction_factor, from_end, from_inlet

CONSTANT_FLOW = Curve(rated_flow=4 * LITRE_PER_HOUR, rated_pressure=100 * KPA, exponent=0)
HOSE = Pipe(bore=0.016, spacing=0.5, slope=0, barb_loss=0, temperature=20, curve=CONSTANT_FLOW)
KPA_PER_METRE = 9.79


@pytest.fixture(scope="module")
def cases():
    singles = [planted.single(seed) for seed in range(100)]
    pairs = [planted.pair(seed) for seed in range(30)]
    return singles + pairs


def loss_kpa(pipe, emitters=200):
    return from_end(pipe, [1.0] * emitters, 100 * KPA).inlet_pressure / KPA - 100


@pytest.mark.parametrize("reynolds", [5_000, 20_000, 100_000])
def test_turbulent_friction_obeys_prandtls_law_of_smooth_pipes(reynolds):
    root = math.sqrt(friction_factor(reynolds))
    assert 1 / root == pytest.approx(2 * math.log10(reynolds * root) - 0.8, rel=0.01)


@pytest.mark.parametrize("reynolds", [10, 999, 1001, 1800])
def test_laminar_friction_obeys_poiseuilles_law(reynolds):
    assert friction_factor(reynolds) == pytest.approx(64 / reynolds, rel=0.001)


def test_friction_loss_agrees_with_christiansens_estimate():
    # 800 L/h in 16 mm is 1.105 m/s and Re 17,560, for which Blasius gives f = 0.02749.
    full_flow_loss_m = 0.02749 * (100 / 0.016) * 1.105**2 / (2 * 9.807)
    christiansen_factor = 1 / 2.75 + 1 / (2 * 200)
    assert loss_kpa(HOSE) == pytest.approx(full_flow_loss_m * christiansen_factor * KPA_PER_METRE, rel=0.03)


def test_barbs_lose_the_sum_of_their_velocity_heads():
    # The velocity falls evenly from 1.105 m/s, so the sum of its squares is that of the first 200 integers.
    sum_of_squares = (1.105 / 200) ** 2 * (200 * 201 * 401 / 6)
    expected_kpa = 0.5 * sum_of_squares / (2 * 9.807) * KPA_PER_METRE
    assert loss_kpa(replace(HOSE, barb_loss=0.5)) - loss_kpa(HOSE) == pytest.approx(expected_kpa, rel=0.005)


def test_a_rise_of_two_metres_costs_two_metres_of_head():
    added_kpa = loss_kpa(replace(HOSE, slope=0.02)) - loss_kpa(HOSE)
    assert added_kpa == pytest.approx(2 * KPA_PER_METRE, rel=0.001)


def test_a_regulated_emitter_gives_half_its_flow_at_a_quarter_of_its_lowest_pressure():
    curve = replace(CONSTANT_FLOW, regulated_range=(100 * KPA, 400 * KPA))
    flows = [curve.flow(kpa * KPA) / LITRE_PER_HOUR for kpa in (0, 25, 100, 300)]
    assert flows == pytest.approx([0, 2, 4, 4])


def test_a_leak_adds_to_the_inflow_and_to_the_loss_upstream_of_it_only():
    intact = from_end(HOSE, [1.0] * 200, 100 * KPA)
    leaking = from_end(HOSE, [1.0] * 200, 100 * KPA, Hole(emitter=80, flow=200 * LITRE_PER_HOUR))
    assert leaking.inflow / LITRE_PER_HOUR == pytest.approx(1000)
    assert leaking.pressure_at(80) == intact.pressure_at(80)
    assert leaking.pressure_at(79) > intact.pressure_at(79)


def test_the_inlet_pressure_is_met_unless_the_end_would_be_dry():
    uphill = replace(HOSE, slope=0.05, curve=replace(CONSTANT_FLOW, exponent=0.5))
    assert from_inlet(uphill, [1.0] * 200, 150 * KPA).inlet_pressure == pytest.approx(150 * KPA, abs=5)
    assert from_inlet(uphill, [1.0] * 200, 40 * KPA) is None


def test_the_meter_balances_the_catches_and_the_leak(cases):
    metered = [case for case in cases if case.plan.has_meter and case.plan.sampling == "whole"]
    assert len(metered) > 20
    for case in metered:
        trial = case.campaign.trials[-1]
        outflow = sum(catch.flow for catch in trial.catches) + case.truth.leak_flow
        assert trial.meter_flow == pytest.approx(outflow, rel=0.05)


def test_the_true_cv_is_that_of_the_catches_over_their_curve(cases):
    for case in cases:
        trial = case.campaign.trials[-1]
        rating = trial.emitter
        curve = Curve(rating.design_flow, rating.design_pressure, rating.exponent, rating.regulated_range)
        pressure_at = case.truth.profile.pressure_at
        ratios = [catch.flow / curve.flow(pressure_at(catch.emitter)) for catch in trial.catches]
        assert stdev(ratios) / fmean(ratios) == pytest.approx(case.truth.cv_emitters, abs=0.01)


def test_each_fault_is_plain_and_undeclared(cases):
    for case in cases:
        truth = case.truth
        trial = case.campaign.trials[-1]
        assert trial.simulated and trial.leak is None
        assert (trial.taps[0].emitter, trial.taps[-1].emitter) == (0, trial.lateral.emitters)
        if not truth.codes:
            assert truth.flow_variation < 0.08
        if "pressure" in truth.codes:
            assert truth.flow_variation > 0.22
        if "starved" in truth.codes:
            assert min(truth.profile.pressures) < 0.7 * trial.emitter.regulated_range[0]
        if "leak" in truth.codes:
            assert 0.15 <= truth.leak_flow / truth.profile.inflow <= 0.60
        if "clogged" in truth.codes:
            assert len(set(truth.clogged) & set(trial.emitter_flows)) >= 2
        if "worn" in truth.codes:
            assert len(set(truth.worn) & set(trial.emitter_flows)) >= 2


def test_a_seed_gives_one_lateral_whatever_its_taps():
    assert planted.single(7) == planted.single(7)
    assert planted.lateral(7, ["leak"], taps=2).truth == planted.lateral(7, ["leak"], taps=6).truth


def test_the_simulation_takes_only_the_input_classes_from_the_product():
    inputs = {"Campaign", "Catch", "Emitter", "Lateral", "Tap", "Trial"}
    for path in Path(planted.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                assert not any(alias.name.startswith("dripbench") for alias in node.names)
            if isinstance(node, ast.ImportFrom) and node.module.startswith("dripbench"):
                assert {alias.name for alias in node.names} <= inputs


def perfect_outcome(case):
    findings = []
    for code in case.truth.codes:
        emitters = set(getattr(case.truth, code, ())) & set(case.truth.caught)
        position = case.truth.leak_position_m
        located = SimpleNamespace(low_m=position - 1, high_m=position + 1) if code == "leak" else None
        findings.append(SimpleNamespace(code=code, emitters=tuple(emitters), located=located))
    return diagnosis.Outcome(case, tuple(findings), case.truth.cv_emitters)


def test_the_truth_itself_gets_full_marks(cases):
    outcomes = [perfect_outcome(case) for case in cases]
    assert not any(diagnosis.misses(outcome) for outcome in outcomes)
    assert "| all | 100.0 % (100/100) | 0.0 % (0/20) |" in diagnosis.accuracy_table(outcomes[:100])
    assert "| all | 100.0 % (10/10) | 100.0 % (10/10) | 100.0 %" in diagnosis.leak_table(outcomes[:100])
    assert "| all | 100.0 % (30/30) | 0.0 % (0/30) |" in diagnosis.pair_table(outcomes[100:])


def test_a_silent_diagnosis_is_right_only_about_sound_laterals(cases):
    outcomes = [diagnosis.Outcome(case) for case in cases]
    assert "| all | 20.0 % (20/100) | 0.0 % (0/20) | 0.0 %" in diagnosis.accuracy_table(outcomes[:100])
    assert "| clogged | – | 0.0 %" in diagnosis.listing_table(outcomes[:100])
    assert "| all | 0.0 % (0/30) |" in diagnosis.pair_table(outcomes[100:])
