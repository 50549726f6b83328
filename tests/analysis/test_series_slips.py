"""Slips planted in a series are named, and its verdict begins with those that could change it."""

import numpy as np
import pytest

import dripbench
from dripbench.evaluation.series.report import evaluate
from dripbench.report.series import laterals, maps
from dripbench.report.series.verdict import of_a_series
from support.series import at_percentages, series_of

CHECK_FIRST = "Check the data first"


def two_waters(emitters=8):
    """Return the flows of three laterals that keep 98 %, and of three that keep 66 %."""
    random = np.random.default_rng(1)
    shares = {"A": (1, 1, 0.99, 0.98), "B": (1, 0.9, 0.8, 0.66)}
    return {
        f"{treatment} {lateral}": np.outer(own, random.normal(2, 0.05, emitters))
        * random.normal(1, 0.01, (4, emitters))
        for treatment, own in shares.items()
        for lateral in (1, 2, 3)
    }


def test_sound_series_have_no_warning():
    assert evaluate(series_of(two_waters())).warnings == ()
    assert dripbench.series_sheet("examples/series/clogging-simulated.csv").warnings == ()


@pytest.mark.parametrize("visit", [0, 1, 3])
@pytest.mark.parametrize("factor", [0.01, 0.1, 2, 10, 100])
def test_one_catch_is_named_and_no_other(visit, factor):
    flows = two_waters()
    flows["B 2"][visit, 4] *= factor

    report = evaluate(series_of(flows))

    if (visit, factor) != (3, 2):
        (warning,) = map(str, report.warnings)
        assert f"slips: B · 2 · 5 ({100 * visit} h" in warning
        assert warning.count("×") == 1
    if factor >= 10:
        assert of_a_series(report)[0].startswith(CHECK_FIRST)


def test_a_slip_that_changes_nothing_is_only_a_warning():
    flows = two_waters(emitters=40)
    flows["A 1"][0, 0] /= 10

    report = evaluate(series_of(flows))

    assert (len(report.warnings), report.grave_warnings) == (1, ())


@pytest.mark.parametrize("emitters", [1, 8])
@pytest.mark.parametrize("names", [["B 2"], ["A 1", "A 2", "A 3", "B 1", "B 2", "B 3"]])
@pytest.mark.parametrize(("visit", "step"), [(0, "0 h → 100 h"), (3, "200 h → 300 h")])
@pytest.mark.parametrize("factor", [0.264, 0.5, 16.7])
def test_a_lateral_or_a_visit_in_another_unit_opens_the_verdict(emitters, names, visit, step, factor):
    flows = two_waters(emitters)
    for name in names:
        flows[name][visit] *= factor

    opening = of_a_series(evaluate(series_of(flows)))[0]

    assert opening.startswith(CHECK_FIRST)
    assert step in opening
    assert "B · 2 ×" in opening


def test_uneven_clogging_and_emitters_of_two_sizes_are_no_slips():
    flows = {"A 1": [[2, 2, 2, 2], [2, 0.9, 0.5, 0], [2, 0.6, 0.3, 0]], "A 2": [[2, 2, 2, 8], [2, 2, 2, 7.9]]}
    assert not any("×" in str(warning) for warning in evaluate(series_of(flows)).warnings)


@pytest.mark.parametrize("second", [(100, 130, 130), (100, 0, 95), (100, 98, 91)])
def test_a_rise_a_dry_lateral_and_a_copy_open_the_verdict(second):
    report = evaluate(series_of({"A 1": at_percentages(100, 98, 91), "A 2": at_percentages(*second)}))
    assert of_a_series(report)[0].startswith(CHECK_FIRST)


@pytest.mark.parametrize(("kpa", "last", "uncertain"), [(60, [80, 70, 40], 70), (120, [100, 80, 70], 80)])
def test_emitters_at_another_pressure_are_shown_as_measured(kpa, last, uncertain):
    report = evaluate(series_of({"A 1": [[2, 2, 2], [share / 50 for share in last]]}, pressures=[100, kpa]))

    assert [emitter.relative_flow_pct for emitter in report.emitters] == last
    assert [emitter.may_be_pressure for emitter in report.emitters] == [False, True, False]
    (row,) = laterals.clogged_emitters(report).rows
    assert " ".join(row[1].split()) == f"100 h: 2* ({uncertain}), 3 ({last[2]})"
    assert "as measured" in maps.emitter_maps(report)[0].caption
