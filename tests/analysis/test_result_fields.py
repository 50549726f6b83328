"""Every field of a report, against arithmetic done here by hand on a small lateral.

The flow is laminar, so the head loss is Hagen and Poiseuille's.
"""

import math
from statistics import correlation, fmean, pstdev, stdev

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import dripbench
from dripbench import Campaign, Catch, Emitter, Lateral, Leak, Summary, Tap, Trial
from dripbench.model import Calibration

G = 9.80665
BORE = 0.008
SPACING = 10
RISE = 0.1
LATERAL = Lateral(inner_diameter=BORE, emitters=5, spacing=SPACING, slope="1 %", water_temperature="20 degC")
EMITTER = Emitter(design_flow="4 L/h", design_pressure="10 m", exponent=0.5, loss_coefficient=0, per_plant=2)
BEFORE = {1: 4.2, 2: 4.1, 3: 3.9, 4: 4.0, 5: 3.8}
AFTER = {1: 4.0, 2: 3.8, 4: 2.0, 5: 3.7}
HEADS_BEFORE = {0: 11, 1: 10.8, 2: 10.7, 3: 10.5, 4: 10.4, 5: 10.3}
HEADS_AFTER = {0: 10, 1: 9.8, 2: 9.5, 3: 9.3, 4: 9.2, 5: 9.0}
LEAK_LPH = 20
HOLE = 0.001


def taps(heads):
    return [Tap(emitter=emitter, pressure=f"{head} m") for emitter, head in heads.items()]


def catches(flows):
    """Each emitter is caught twice, 0.1 L/h to either side of its flow."""
    return [
        Catch(emitter=emitter, flow=f"{flow + error:.2f} L/h")
        for emitter, flow in flows.items()
        for error in (-0.1, 0.1)
    ]


@pytest.fixture(scope="module")
def report():
    shared = {"lateral": LATERAL, "emitter": EMITTER}
    before = Trial(name="before", catches=catches(BEFORE), taps=taps(HEADS_BEFORE), **shared)
    after = Trial(
        name="after",
        baseline="before",
        catches=catches(AFTER),
        taps=taps(HEADS_AFTER),
        leak=Leak(emitter=3, flow=f"{LEAK_LPH} L/h", diameter=HOLE, inlet_pressure_before="11 m"),
        meter_flow="34 L/h",
        pressure_band=("90 kPa", "110 kPa"),
        calibrations=[Calibration(sensor="flow", formula="Q = f / 7.5", date="2026-05-04")],
        notes=["Windy"],
        simulated=True,
        **shared,
    )
    return dripbench.evaluate(Campaign(title="Bench", trials=[before, after])).to_dict()


def check(result, expected, *, apart=()):
    """Every key must be either expected, or named as tested apart."""
    assert set(result) == {*expected, *apart}
    for key, value in expected.items():
        is_numeric = isinstance(value, float | int) and not isinstance(value, bool)
        assert result[key] == (approx(value, rel=2e-3, abs=1e-9) if is_numeric else value), key


def speed(lph, diameter):
    return lph / 3.6e6 / (math.pi * diameter**2 / 4)


def friction_to(emitter, outflows):
    """Return the head in m that friction takes up to an emitter."""
    carried = [sum(flow for at, flow in outflows.items() if at >= end) for end in range(1, emitter + 1)]
    return sum(32 * 1.01e-6 * SPACING * speed(flow, BORE) / (G * BORE**2) for flow in carried)


def loss_to(emitter, outflows):
    return friction_to(emitter, outflows) + RISE * emitter


def cv(values):
    values = list(values)
    return stdev(values) / fmean(values)


def own_cv(flows, heads):
    return cv(flow / heads[emitter] ** 0.5 for emitter, flow in flows.items())


def by_barragan(lowest_share, of_emitters):
    return 100 * (1 - math.hypot(1 - lowest_share, 1.27 * of_emitters / 2**0.5))


def by_keller(lowest_share, of_emitters):
    return 100 * (1 - 1.27 * of_emitters / 2**0.5) * lowest_share


def du(flows):
    return 100 * min(flows.values()) / fmean(flows.values())


def test_the_fields_of_the_report_and_of_a_trial(report):
    check(report, {"title": "Bench", "simulated": True}, apart=["trials"])
    expected = {
        "name": "after",
        "baseline": "before",
        "simulated": True,
        "slope_pct": 1,
        "length_m": 50,
        "cv_hydraulic": cv(HEADS_AFTER[emitter] ** 0.5 for emitter in AFTER),
        "cv_emitters": own_cv(AFTER, HEADS_AFTER),
        "emitters_flow_lph": 13.5,
        "meter_flow_lph": 34,
        "meter_less_emitters_lph": 20.5,
        "flows": [
            {"emitter": emitter, "position_m": SPACING * emitter, "flow_lph": approx(flow)}
            for emitter, flow in AFTER.items()
        ],
        "pressure_band_kpa": approx([90, 110]),
        "calibrations": [{"sensor": "flow", "formula": "Q = f / 7.5", "date": "2026-05-04"}],
        "notes": ["Windy"],
        "unchecked": [],
    }
    apart = ["uniformity", "pressure", "leak", "catches", "comparison", "findings", "warnings"]
    check(report["trials"][1], expected, apart=apart)


def test_the_fields_of_a_catch():
    logged = Catch(
        emitter=1,
        flow="4 L/h",
        duration="30 s",
        started="2026-05-04T10:00:00Z",
        inlet_pressure="1 bar",
        water_temperature="18 degC",
        out_of_band=True,
    )
    trial = Trial(name="t", lateral=LATERAL, catches=[logged, Catch(emitter=2, flow="4 L/h")])
    expected = {
        "emitter": 1,
        "flow_lph": 4,
        "started": "2026-05-04T10:00:00.000+00:00",
        "duration_s": 30,
        "inlet_kpa": 100,
        "water_temperature_c": 18,
        "out_of_band": True,
    }
    check(dripbench.evaluate(trial).to_dict()["trials"][0]["catches"][0], expected)


def test_the_fields_of_the_uniformity(report):
    flows = list(AFTER.values())
    mean = fmean(flows)
    of_emitters = own_cv(AFTER, HEADS_AFTER)
    by_pressure = [HEADS_AFTER[emitter] ** 0.5 for emitter in range(1, 6)]
    lowest_share = min(by_pressure) / fmean(by_pressure)
    expected = {
        "n": 4,
        "mean_lph": mean,
        "min_lph": 2,
        "max_lph": 4,
        "low_quarter_lph": 2,
        "cv": cv(flows),
        "cv_population": pstdev(flows) / mean,
        "du_lq": 200 / mean,
        "cu_christiansen": 100 * (1 - fmean(abs(flow - mean) for flow in flows) / mean),
        "us": 100 * (1 - cv(flows)),
        "eu_keller_karmeli_1974": 50,
        "eu_keller_karmeli_1975": by_keller(0.5, cv(flows)),
        "eu_barragan": by_barragan(0.5, cv(flows)),
        "eu_keller_karmeli_1975_design": by_keller(lowest_share, of_emitters),
        "eu_barragan_design": by_barragan(lowest_share, of_emitters),
        "eu_absolute": 50 * (2 / mean + mean / 4),
        "flow_variation_pct": 50,
        "hydraulic_flow_variation_pct": 100 * (1 - (9 / 9.8) ** 0.5),
        "flow_variation_class": "desirable",
        "reference": "design",
        "reference_lph": 4,
        "emitters_per_plant": 2,
        "classed_cv": of_emitters,
        "cv_class": "unacceptable",
        "du_class": "poor",
        "cv_interval": None,
        "du_lq_interval": None,
        "eu_keller_karmeli_1974_interval": None,
        "repeatability_cv": 0.02**0.5 / mean,
        "repeats_needed": 1,
        "precision": 2,
        "blocked_missed_pct": 0,
        "blocked": [],
        "weak": ["4"],
        "overflowing": [],
        "notes": [],
        "findings": report["trials"][1]["findings"],
        "unchecked": [],
    }
    check(report["trials"][1]["uniformity"], expected, apart=["warnings", "emitters_needed"])


def test_the_fields_of_the_findings(report):
    leak, clogged = report["trials"][1]["findings"]
    of_leak = {"code": "leak", "emitters": ["3"], "water_lost_lph": 20, "du_regained": None, "located": None}
    check(leak, of_leak, apart=["text"])
    sound_k = fmean(AFTER[emitter] / HEADS_AFTER[emitter] ** 0.5 for emitter in (1, 2, 5))
    regained = du(AFTER | {4: sound_k * HEADS_AFTER[4] ** 0.5}) - du(AFTER)
    of_clogging = {"code": "clogged", "emitters": ["4"], "water_lost_lph": None, "du_regained": regained}
    check(clogged, of_clogging | {"located": None}, apart=["text"])
    assert "20 L/h, which is 60 %" in leak["text"]
    assert "1 of the 4 caught, which give on average 52 %" in clogged["text"]


def test_the_fields_of_the_leak(report):
    through_the_hole = speed(LEAK_LPH, HOLE)
    velocity_head = through_the_hole**2 / (2 * G)
    expected = {
        "emitter": 3,
        "position_m": 30,
        "flow_lph": LEAK_LPH,
        "share_pct": 100 * 20 / 33.5,
        "velocity_m_per_s": through_the_hole,
        "velocity_head_m": velocity_head,
        "inlet_before_kpa": 11 * G,
        "inlet_after_kpa": 10 * G,
        "kc": 1 / velocity_head,
        "theoretical_inlet_kpa": 10 * G,
        "cd": through_the_hole / math.sqrt(2 * G * 9.3),
        "located": None,
    }
    check(report["trials"][1]["leak"], expected)


def test_the_fields_of_the_pressure(report):
    pressure = report["trials"][0]["pressure"]
    losses = {emitter: loss_to(emitter, BEFORE) for emitter in HEADS_BEFORE}
    misses = {emitter: 11 - losses[emitter] - HEADS_BEFORE[emitter] for emitter in BEFORE}
    errors = [100 * abs(miss) / HEADS_BEFORE[emitter] for emitter, miss in misses.items()]
    stepwise = [11, *(HEADS_BEFORE[at - 1] - (losses[at] - losses[at - 1]) for at in BEFORE)]

    carried = [sum(flow for at, flow in BEFORE.items() if at >= end) for end in BEFORE]
    velocity_heads = np.cumsum([0, *(speed(flow, BORE) ** 2 / (2 * G) for flow in carried)])
    line = stats.linregress(velocity_heads, [-HEADS_BEFORE[at] - losses[at] for at in HEADS_BEFORE])
    margin = stats.t.ppf(0.975, 4) * line.stderr
    of_errors = {"mean_error_pct": fmean(errors), "max_error_pct": max(errors)}
    expected = of_errors | {
        "friction": "blasius",
        "water_temperature_c": 20,
        "r2_stepwise": correlation(stepwise, list(HEADS_BEFORE.values())) ** 2,
        "fitted_loss_coefficient": line.slope,
        "fitted_loss_coefficient_interval": approx([line.slope - margin, line.slope + margin], rel=2e-3),
    }
    check(pressure, expected, apart=["taps", "laws", "hand_method"])

    of_tap = {
        "emitter": 3,
        "position_m": 30,
        "estimated": False,
        "measured_kpa": 10.5 * G,
        "measured_loss_kpa": 0.5 * G,
        "cumulative_loss_kpa": losses[3] * G,
        "stepwise_kpa": stepwise[3] * G,
        "predicted_kpa": (11 - losses[3]) * G,
        "error_pct": 100 * misses[3] / 10.5,
    }
    check(pressure["taps"][3], of_tap)
    rmse = G * math.sqrt(fmean(miss**2 for miss in misses.values()))
    of_law = {"friction": "blasius", "loss_kpa": friction_to(5, BEFORE) * G, "rmse_kpa": rmse}
    check(pressure["laws"][0], of_law | of_errors)


def test_the_fields_of_the_hand_method(report):
    gradient = 32 * 1.01e-6 * speed(20, BORE) / (G * BORE**2)
    factor = 1 / 2.75 + 1 / 10 + 0.75**0.5 / 150
    loss = gradient * factor * 50
    expected = {
        "gradient_m_per_m": gradient,
        "barb_length_m": 0,
        "christiansen_factor": factor,
        "loss_kpa": loss * G,
        "inlet_pressure_kpa": (10 + 0.75 * loss + 0.25) * G,
    }
    check(report["trials"][0]["pressure"]["hand_method"], expected)


def test_the_fields_of_the_comparison(report):
    cv_before, cv_after = cv(BEFORE.values()), cv(AFTER.values())
    welch = stats.ttest_ind(list(AFTER.values()), list(BEFORE.values()), equal_var=False)
    pooled = (3 * cv_after + 4 * cv_before) / 7
    feltz_and_miller = (3 * (cv_after - pooled) ** 2 + 4 * (cv_before - pooled) ** 2) / (
        pooled**2 * (0.5 + pooled**2)
    )
    expected = {
        "baseline": "before",
        "cv_change": cv_after - cv_before,
        "du_lq_change": du(AFTER) - du(BEFORE),
        "eu_keller_karmeli_1974_change": -45,
        "eu_keller_karmeli_1975_change": by_keller(0.5, cv_after) - by_keller(0.95, cv_before),
        "eu_barragan_change": by_barragan(0.5, cv_after) - by_barragan(0.95, cv_before),
        "mean_change_lph": -0.625,
        "mean_change_pct": -15.625,
        "inlet_change_kpa": -G,
        "end_change_kpa": -1.3 * G,
        "water_lost_lph": 20,
        "p_mean": 2 * stats.t.sf(abs(welch.statistic), int(welch.df)),
        "p_cv": stats.chi2.sf(feltz_and_miller, 1),
        "mean_changed": False,
        "uniformity_changed": True,
        "beyond_chance": True,
        "weakest_change_pct": 100 * (2 / 3.8 - 1),
        "weakest_change_by_pressure_pct": 100 * ((9 / 10.3) ** 0.5 - 1),
        "pressure_explains": False,
    }
    apart = ["mean_change_pct_interval", "cv_change_interval", "du_lq_change_interval"]
    check(report["trials"][1]["comparison"], expected, apart=apart)


@pytest.mark.parametrize("as_summaries", [False, True])
@pytest.mark.slow
def test_the_intervals_of_the_changes_hold_the_truth(as_summaries):
    """Forty emitters lose a tenth of their flow, and their CV rises from 0.04 to 0.05."""
    random = np.random.default_rng(7)
    lateral = LATERAL.replace(emitters=40, spacing=0.5)
    truths = {"mean_change_pct": -10, "cv_change": 0.01, "du_lq_change": -1.271}

    def trial(name, flows, **more):
        if not as_summaries:
            caught = [Catch(emitter=at, flow=flow) for at, flow in enumerate(flows, 1)]
            return Trial(name=name, lateral=lateral, catches=caught, **more)
        low_quarter = np.sort(flows)[:10].mean()
        summary = Summary(emitters=40, mean_flow=flows.mean(), cv=cv(flows), low_quarter_flow=low_quarter)
        return Trial(name=name, lateral=lateral, summary=summary, **more)

    hits = dict.fromkeys(truths, 0)
    for _pair in range(150):
        before = random.normal(1, 0.04, 40)
        own = random.normal(1, 0.04, 40) if as_summaries else before
        after = 0.9 * (own + random.normal(0, 0.03, 40))
        trials = [trial("a", 1e-6 * before), trial("b", 1e-6 * after, baseline="a")]
        change = dripbench.evaluate(Campaign(title="c", trials=trials))["b"].comparison
        for key, truth in truths.items():
            low, high = getattr(change, f"{key}_interval")
            hits[key] += low <= truth <= high
    assert all(135 <= count <= 149 for count in hits.values()), hits


def test_the_fields_of_a_fit():
    """The gauge reads a little differently for each of two emitters, which lie 5 % off the curve."""
    readings = [24.9, 25.1, 99.6, 100.6]
    flows = [0.4 * kpa**0.5 * made for kpa, made in zip(readings, [0.95, 1.05] * 2, strict=True)]
    fit = dripbench.fit_emitter(readings, flows, ["a", "b"] * 2).to_dict()
    line = stats.linregress(np.log(np.array(readings) / G), np.log(flows))
    reach = stats.t.ppf(0.975, 2)
    made = 0.05 * 2**0.5
    k = 0.4 * G**0.5
    expected = {
        "n": 4,
        "k_lph_at_1_m": approx(k, rel=0.005),
        "k_interval": approx(k * np.exp(reach * line.intercept_stderr * np.array([-1, 1])), rel=0.005),
        "k_lph_at_1_kpa": approx(0.4, rel=0.005),
        "exponent": line.slope,
        "exponent_interval": approx(line.slope + reach * line.stderr * np.array([-1, 1]), rel=0.002),
        "r2": line.rvalue**2,
        "manufacturing_cv": made,
        "manufacturing_cv_interval": approx(made / np.sqrt(stats.chi2.ppf([0.975, 0.025], 1)), rel=0.002),
        "cv_class": "marginal",
        "lowest_kpa": 24.9,
        "highest_kpa": 100.6,
        "warnings": [],
        "notes": [],
    }
    of_the_full_test = (
        *("name", "rating", "regulated_range_kpa", "pressures", "checks", "departures", "remarks", "blocked"),
        *("flow_at_rating_lph", "deviation_pct", "deviation_basis", "hysteresis_pct", "water_temperature_c"),
    )
    check(fit, expected, apart=of_the_full_test)
