"""Which part of a block is at fault, where the truth is known: by the emitter's law, or from the solver."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import field_diagnosis
from dripbench import Emitter
from dripbench.evaluation.field.diagnosis import diagnose_block
from dripbench.evaluation.field.plants import plants_of
from dripbench.model.field import FieldTrial
from dripbench.units import KPA, LPH
from planted_blocks import FAULTS, PAIRS, SOUND

TURBULENT = Emitter(exponent=0.5)
RATED = Emitter(exponent=0.5, design_flow="4 L/h", design_pressure="1 bar")
REGULATED = Emitter(exponent=0, regulated_range=("1 bar", "4 bar"))

# Each table has a row for each lateral. These are a sound block's pressures, and its emitters' own scatter.
SOUND_KPA = np.outer([1, 0.97, 0.96, 0.95], [110, 104, 101, 100])
SCATTER = np.random.default_rng(1).normal(1, 0.03, (4, 4))
FRICTION = np.array([1, 0.7, 0.57, 0.55])
SLOPE = np.array([1, 0.8, 0.6, 0.4])


def turbulent(kpa):
    return 4 * np.sqrt(kpa / 100) * SCATTER


def regulated(kpa):
    return 4 * np.sqrt(np.minimum(kpa / 100, 1)) * SCATTER


def scaled(table, where, factor):
    changed = table.copy()
    changed[where] *= factor
    return changed


def cells(table):
    """Yield the labels of lateral and place, from 1, with each value that is not NaN."""
    for (row, column), value in np.ndenumerate(table):
        if not np.isnan(value):
            yield str(row + 1), str(column + 1), float(value)


def trial_of(lph, kpa=None, ends_kpa=None):
    catches = [{"lateral": row, "place": column, "flow": flow * LPH} for row, column, flow in cells(lph)]
    pressures = []
    if kpa is not None:
        pressures = [
            {"lateral": row, "place": column, "pressure": at * KPA} for row, column, at in cells(kpa)
        ]
    ends = []
    if ends_kpa is not None:
        names = {"1": "inlet", "2": "far"}
        ends = [{"lateral": row, "end": names[end], "pressure": at * KPA} for row, end, at in cells(ends_kpa)]
    return FieldTrial(name="block", catches=catches, pressures=pressures, end_pressures=ends)


def diagnosed(lph, kpa=None, *, ends_kpa=None, emitter=TURBULENT):
    return diagnose_block(plants_of(trial_of(lph, kpa, ends_kpa)), emitter)


def found(diagnosis):
    return [(finding.code, finding.at_fault) for finding in diagnosis.findings]


def unchecked(diagnosis):
    return " ".join(map(str, diagnosis.unchecked))


@pytest.fixture(scope="module")
def case():
    """The flows in L/h and the pressures in kPa of the sheet field.csv, whose catches took 3 min."""
    rows = list(csv.DictReader((Path(__file__).parent / "jobs/field.csv").read_text().splitlines()))
    lph = [float(row["volume (mL)"]) / 50 for row in rows]
    kpa = [float(row["pressure (bar)"]) * 100 for row in rows]
    return np.reshape(lph, (4, 4)), np.reshape(kpa, (4, 4))


def test_the_case_has_both_its_pipes_at_fault_and_no_damaged_emitter(case):
    diagnosis = diagnosed(*case)

    assert found(diagnosis) == [("pressure", "laterals"), ("pressure", "manifold")]
    assert "from 120 kPa at lateral 1 to 90 kPa at lateral 4" in str(diagnosis.findings[1].text)
    assert all(finding.certain for finding in diagnosis.findings)
    assert diagnosis.cv_hydraulic == approx(0.0878, abs=5e-5)
    assert diagnosis.cv_emitters == approx(0.0381, abs=5e-5)
    assert 92 < diagnosis.du_mended < 96


def test_without_pressures_nothing_is_certain_and_the_text_says_what_looks_the_same(case):
    lph, _kpa = case
    diagnosis = diagnosed(lph)

    assert found(diagnosis) == [("pressure", "laterals"), ("pressure", "manifold")]
    assert not any(finding.certain for finding in diagnosis.findings)
    assert "clogging that grows along the laterals looks the same" in str(diagnosis.findings[0].text)
    assert diagnosis.cv_emitters is None
    assert "Without pressures" in unchecked(diagnosis)


def test_inlets_alone_settle_the_manifold_but_not_the_laterals(case):
    lph, kpa = case
    diagnosis = diagnosed(lph, ends_kpa=kpa[:, :1])

    assert {finding.at_fault: finding.certain for finding in diagnosis.findings} == {
        "manifold": True,
        "laterals": False,
    }


def test_a_sound_block_has_no_finding_however_it_was_read():
    lph = turbulent(SOUND_KPA)

    for diagnosis in (
        diagnosed(lph),
        diagnosed(lph, SOUND_KPA),
        diagnosed(lph, ends_kpa=SOUND_KPA[:, [0, 3]]),
    ):
        assert diagnosis.findings == ()
        assert diagnosis.du_mended is None


@pytest.mark.parametrize("lateral", range(4))
@pytest.mark.parametrize("share_left", [0.5, 0])
def test_a_pinched_lateral_is_not_the_manifolds_fault(lateral, share_left):
    kpa = scaled(SOUND_KPA, lateral, share_left)
    diagnosis = diagnosed(turbulent(kpa), kpa)

    assert found(diagnosis) == [("pressure", "laterals")]
    assert diagnosis.findings[0].laterals == (str(lateral + 1),)
    assert diagnosis.du_mended > 93


@pytest.mark.parametrize("along", [FRICTION, SLOPE, SLOPE[::-1], np.array([0.6, 1, 1, 0.6])])
def test_a_manifold_is_told_by_friction_slope_or_a_feed_in_its_middle(along):
    kpa = SOUND_KPA * along[:, np.newaxis]

    assert found(diagnosed(turbulent(kpa), kpa)) == [("pressure", "manifold")]


def test_a_lateral_that_is_low_at_good_pressure_is_clogged():
    diagnosis = diagnosed(scaled(turbulent(SOUND_KPA), 2, 0.78), SOUND_KPA)

    assert found(diagnosis) == [("clogged", "emitters")]
    assert diagnosis.findings[0].emitters == ("3 · 1", "3 · 2", "3 · 3", "3 · 4")
    assert diagnosis.mean_flow_mended / LPH == approx(turbulent(SOUND_KPA).mean(), rel=0.02)


def test_a_slope_between_the_ends_is_not_taken_for_clogging():
    kpa = SOUND_KPA * SLOPE
    diagnosis = diagnosed(turbulent(kpa), ends_kpa=kpa[:, [0, 3]])

    assert found(diagnosis) == [("pressure", "laterals")]
    assert [plant.pressure / KPA for plant in diagnosis.plants] == approx(kpa.ravel(), rel=0.06)


def test_a_blocked_emitter_beside_a_sound_one_is_clogged_for_certain():
    catches = [
        {"lateral": row, "place": column, "emitter": label, "flow": flow * LPH}
        for row, column, flow in cells(turbulent(SOUND_KPA))
        for label in "AB"
    ]
    catches[-1]["flow"] = 0

    (finding,) = diagnose_block(plants_of(FieldTrial(name="block", catches=catches)), Emitter()).findings

    assert (finding.code, finding.emitters, finding.certain) == ("clogged", ("4 · 4 · B",), True)


def test_clogged_emitters_are_found_among_those_that_lack_pressure():
    kpa = SOUND_KPA * FRICTION
    diagnosis = diagnosed(scaled(turbulent(kpa), (1, 0), 0.6), kpa)

    assert set(found(diagnosis)) == {("pressure", "laterals"), ("clogged", "emitters")}
    assert [name for finding in diagnosis.findings for name in finding.emitters] == ["2 · 1"]


@pytest.mark.parametrize("emitter", [REGULATED, Emitter(exponent=0), Emitter()])
def test_regulated_emitters_bear_a_loss_until_they_starve(emitter):
    in_range = 2.5 * SOUND_KPA * FRICTION
    too_low = 1.5 * SOUND_KPA * SLOPE

    assert found(diagnosed(regulated(in_range), in_range, emitter=emitter)) == []
    assert found(diagnosed(regulated(too_low), too_low, emitter=emitter)) == [("starved", "laterals")]


def test_a_starved_pinched_lateral_lays_no_blame_on_pipes_that_regulated_emitters_bear():
    kpa = scaled(2.5 * SOUND_KPA * np.array([[1], [0.85], [0.75], [0.7]]), 1, 0.25)

    assert found(diagnosed(regulated(kpa), kpa, emitter=REGULATED)) == [("starved", "laterals")]


def test_an_exponent_is_fitted_only_where_the_pressures_differ_enough():
    kpa = SOUND_KPA * SLOPE
    fitted = diagnosed(turbulent(kpa), kpa, emitter=Emitter())
    assumed = diagnosed(turbulent(SOUND_KPA), SOUND_KPA, emitter=Emitter())

    assert (fitted.exponent, fitted.exponent_source) == (approx(0.5, abs=0.04), "fitted")
    assert (assumed.exponent, assumed.exponent_source) == (0.5, "assumed")


def test_a_curve_that_the_flows_contradict_serves_the_figures_but_not_the_findings(case):
    kpa = 2.5 * SOUND_KPA * FRICTION
    said_turbulent = diagnosed(regulated(kpa), kpa)
    said_regulated = diagnosed(*case, emitter=Emitter(exponent=0, regulated_range=("0.5 bar", "4 bar")))

    assert found(said_turbulent) == []
    assert (said_turbulent.exponent, said_turbulent.exponent_source) == (0.5, "given")
    assert said_turbulent.cv_hydraulic == approx(np.sqrt(kpa).std(ddof=1) / np.sqrt(kpa).mean())
    assert found(said_regulated) == [("pressure", "laterals"), ("pressure", "manifold")]
    assert "do not follow the stated curve" in unchecked(said_turbulent)
    assert "do not follow the stated curve" in unchecked(said_regulated)


@pytest.mark.parametrize("factor", [0, 0.1, 0.6, 1.6])
@pytest.mark.parametrize("where", [(0, 0), (1, 2), (3, 3)])
def test_a_misread_gauge_is_named_and_not_believed(where, factor):
    diagnosis = diagnosed(turbulent(SOUND_KPA), scaled(SOUND_KPA, where, factor))

    assert diagnosis.findings == ()
    assert f"at {where[0] + 1} · {where[1] + 1} was not used" in unchecked(diagnosis)
    for plant, true_kpa in zip(diagnosis.plants, SOUND_KPA.ravel(), strict=True):
        assert plant.pressure is None or plant.pressure / KPA == approx(true_kpa, rel=0.03)


@pytest.mark.parametrize(
    ("of_pressure", "of_flow", "expected"),
    [
        (0.5, 1, [("flow_low", "supply")]),
        (2, 1, [("flow_high", "supply")]),
        (1, 0.7, [("flow_low", "emitters")]),
        (1, 1.3, [("flow_high", "emitters")]),
        (1.25, 1, []),
    ],
)
def test_the_design_tells_a_wrong_supply_from_even_clogging(of_pressure, of_flow, expected):
    kpa = of_pressure * SOUND_KPA

    assert found(diagnosed(of_flow * turbulent(kpa), kpa, emitter=RATED)) == expected


def test_pressures_in_the_wrong_unit_are_doubted_and_nothing_is_blamed():
    diagnosis = diagnosed(turbulent(SOUND_KPA), 9.8 * SOUND_KPA, emitter=RATED)

    assert diagnosis.findings == ()
    assert "Check the gauge and its unit" in unchecked(diagnosis)


def test_one_lateral_is_judged_and_its_manifold_is_not():
    kpa = SOUND_KPA * FRICTION
    diagnosis = diagnosed(turbulent(kpa)[:1], kpa[:1])

    assert found(diagnosis) == [("pressure", "laterals")]
    assert "The manifold was not checked" in unchecked(diagnosis)


def test_any_readings_give_finite_figures():
    random = np.random.default_rng(0)
    emitters = [Emitter(), TURBULENT, RATED, REGULATED, Emitter(exponent=0, design_flow="4 L/h")]

    for _block in range(80):
        shape = random.integers(1, 5, size=2)
        lph = random.choice([0, 1, 4, 4, 4.1, 9], shape)
        kpa = random.choice([0, 30, 100, 100, np.nan, np.nan], shape)
        try:
            trial = trial_of(lph, kpa)
        except ValueError:
            continue

        diagnosis = diagnose_block(plants_of(trial), random.choice(emitters))
        figures = [
            diagnosis.cv_hydraulic,
            diagnosis.cv_emitters,
            diagnosis.du_mended,
            diagnosis.mean_flow_mended,
        ]
        figures += [finding.du_regained for finding in diagnosis.findings]
        json.dumps(figures, allow_nan=False)
        assert not any("nan" in str(finding.text) for finding in diagnosis.findings)


def share_where(outcomes, name):
    return np.mean([getattr(outcome, name) for outcome in outcomes])


def with_pressures(outcomes):
    return [outcome for outcome in outcomes if outcome.way != "none"]


def test_each_fault_planted_in_a_solved_block_is_traced_to_its_part():
    outcomes = field_diagnosis.examine(field_diagnosis.singly([*SOUND, *FAULTS]), seeds=[500])

    assert share_where(with_pressures(outcomes), "is_right") >= 0.95


@pytest.mark.slow
def test_more_solved_blocks_are_told_rightly_and_sound_ones_are_left_alone():
    faulty = field_diagnosis.examine([*field_diagnosis.singly(FAULTS), *PAIRS], seeds=range(501, 504))
    sound = field_diagnosis.examine(field_diagnosis.singly(SOUND), seeds=range(501, 516))

    assert share_where(with_pressures(faulty), "is_right") >= 0.95
    assert share_where(with_pressures(faulty), "is_exact") >= 0.9
    assert share_where(sound, "is_right") >= 0.95
    assert share_where(faulty + sound, "is_sure_and_wrong") <= 0.03
