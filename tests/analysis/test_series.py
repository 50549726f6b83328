"""A series over time: relative flows, crossings and tests, with what is missing or odd in real ones."""

import datetime
import json

import numpy as np
import pytest
from pydantic import ValidationError

import dripbench
from dripbench.errors import InputError
from dripbench.evaluation.series.report import evaluate
from dripbench.model.series import SeriesCampaign, SeriesCatch, SeriesTrial
from planted_series import simulate
from support.series import CLOGGING_SHEET, at_percentages, ragged_series, series_of

CATCH = SeriesCatch(treatment="A", lateral="1", emitter="1", flow="2 L/h")


def evaluate_percentages(percentages, **options):
    return evaluate(series_of({name: at_percentages(*own) for name, own in percentages.items()}, **options))


def column(report, key, treatment="A"):
    return [getattr(point, key) for point in report.points if point.treatment == treatment]


def says(messages, text):
    return any(text in str(message) for message in messages)


def test_the_case_of_three_waters():
    result = dripbench.series_sheet(CLOGGING_SHEET).to_dict()

    last = {point["treatment"]: point for point in result["points"] if point["hours"] == 400}
    assert list(last) == ["well water", "effluent", "effluent and chlorine"]
    flows = [point["relative_flow_pct"] for point in last.values()]
    assert flows == pytest.approx([98.66, 79.97, 95.31], abs=0.005)
    assert [point["letters"] for point in last.values()] == ["a", "b", "a"]
    assert [test["hours"] for test in result["tests"]] == [200, 400]
    test = result["tests"][-1]
    assert test["p"] == pytest.approx(0.000127, abs=5e-7)
    assert (test["df_between"], test["df_within"]) == (2, 6)
    assert result["warnings"] == []


class TestTheVisits:
    @pytest.mark.parametrize(
        ("first", "second", "problem"),
        [
            ({"hours": 0}, {}, "has no time"),
            ({"hours": 0}, {"date": "2026-05-01"}, "Time every visit in one way"),
            ({"hours": 200}, {"hours": 200.0}, "the same time, 200 h"),
            ({"date": "2026-05-01"}, {"date": "2026-05-01"}, "the same time, 2026-05-01"),
            ({"hours": 0, "date": "2026-05-02"}, {"hours": 9, "date": "2026-05-01"}, "an earlier date"),
            ({"date": "2026-05-01"}, {"date": "0026-06-01"}, "Check its year"),
        ],
    )
    def test_are_refused_if_their_times_make_no_series(self, first, second, problem):
        trials = [{"name": "a", "catches": [CATCH], **first}, {"name": "b", "catches": [CATCH], **second}]
        with pytest.raises(ValidationError, match=problem):
            SeriesCampaign(title="T", trials=trials)

    def test_are_put_in_order(self):
        report = evaluate_percentages({"A 1": (80, 100, 90)}, times=[400, 0, 50])
        assert column(report, "relative_flow_pct") == [100, 90, 80]

    def test_may_have_only_names(self):
        weak = CATCH.replace(flow="1 L/h")
        trials = [SeriesTrial(name="Initial", catches=[CATCH]), SeriesTrial(name="Final", catches=[weak])]

        report = evaluate(SeriesCampaign(title="T", trials=trials))

        assert column(report, "visit") == ["Initial", "Final"]
        assert (str(report.crossings[0].first_below), report.crossings[0].estimate) == ("Final", None)

    def test_have_their_dates_as_text_in_json(self):
        result = evaluate_percentages({"A 1": (100, 50)}, times=["2026-05-01", "2026-05-11"]).to_dict()

        assert [point["date"] for point in result["points"]] == ["2026-05-01", "2026-05-11"]
        assert result["crossings"][0]["estimate"]["date"] == "2026-05-06"

    def test_one_alone_has_nothing_to_follow(self):
        report = evaluate(SeriesTrial(name="new", date=datetime.date(2026, 5, 1), catches=[CATCH]))
        assert says(report.unchecked, "only one visit")

    def test_need_some_water(self):
        with pytest.raises(InputError, match="No emitter gave any water"):
            evaluate_percentages({"A 1": (0, 0)})


class TestTheFigures:
    def test_each_lateral_weighs_the_same_whatever_its_flow_and_its_sample(self):
        report = evaluate(series_of({"A 1": [[8] * 6, [4] * 6], "A 2": [[2, 2], [2, 2]]}))
        assert column(report, "relative_flow_pct") == [100, 75]

    def test_du_and_cv_are_the_means_of_the_laterals_and_also_pooled(self):
        (point,) = evaluate(series_of({"A 1": [[3, 4, 4, 5]], "A 2": [[2, 2, 2, 2]]})).points

        assert point.du_lq == pytest.approx((75 + 100) / 2)
        assert point.cv == pytest.approx(np.sqrt(2 / 3) / 4 / 2)
        assert point.du_lq_pooled == pytest.approx(100 * 2 / 3)

    def test_repeats_are_one_emitter(self):
        catches = [CATCH, CATCH.replace(flow="4 L/h"), CATCH.replace(emitter="2", flow="1 L/h")]
        (lateral,) = evaluate(SeriesTrial(name="new", hours=0, catches=catches)).laterals
        assert (lateral.emitters, lateral.mean_lph) == (2, pytest.approx(2))

    def test_one_mean_for_each_lateral_gives_a_test_but_no_du(self):
        flows = {"A 1": [[2], [1.9]], "A 2": [[2], [1.8]], "B 1": [[2], [1]], "B 2": [[2], [1.1]]}
        report = evaluate(series_of(flows))

        assert column(report, "du_lq") == column(report, "du_lq_pooled") == [None, None]
        assert report.treatments_differ
        assert report.clogged == ()

    def test_a_blocked_lateral_is_0_and_does_not_mend_the_du(self):
        report = evaluate(series_of({"A 1": [[2, 2], [0, 0]], "A 2": [[2, 2], [2, 2]]}))

        assert column(report, "relative_flow_pct") == column(report, "du_lq") == [100, 50]
        assert report.laterals[1].du_lq is None
        assert says(report.warnings, "no water at all: 100 h (A · 1)")

    def test_flows_that_rise_are_queried(self):
        report = evaluate_percentages({"A 1": (100, 200)})
        assert says(report.warnings, "up to 200 %")

    def test_a_fall_of_every_lateral_at_once_is_queried(self):
        report = evaluate_percentages({"A 1": (100, 98, 48), "B 1": (100, 90, 44)})
        assert says(report.warnings, "at once at these visits: 200 h")


class TestWhatIsMissing:
    @pytest.mark.parametrize("flows", [[[1, 2, 3], [None, 2, 3]], [[1, 2, None], [1, 2, 3]]])
    def test_an_emitter_is_no_change(self, flows):
        report = evaluate(series_of({"A 1": flows}))

        assert column(report, "relative_flow_pct") == [100, 100]
        assert says(report.warnings, "Not every emitter")

    def test_other_emitters_at_each_visit_are_compared_as_samples(self):
        report = evaluate(series_of({"A 1": [[1.9, 2.1, None, None], [None, None, 1.4, 1.8]]}))

        assert column(report, "relative_flow_pct") == [100, 80]
        assert [emitter.emitter for emitter in report.clogged] == ["3"]
        assert says(report.warnings, "compares two samples")

    def test_an_emitter_blocked_from_the_start_is_no_loss(self):
        report = evaluate(series_of({"A 1": [[0, 2, 2], [0, 2, 2]]}))

        assert column(report, "relative_flow_pct") == [100, 100]
        assert [emitter.blocked_from_the_start for emitter in report.clogged] == [True]

    def test_the_worst_lateral_is_no_recovery(self):
        report = evaluate_percentages({"A 1": (100, 40, None), "A 2": (100, 90, 90)})

        assert column(report, "laterals") == [2, 2, 1]
        assert column(report, "relative_flow_adjusted_pct") == [None, None, 65]
        assert report.crossings[0].recovered is None
        assert says(report.warnings, "200 h (A · 1)")

    def test_the_best_lateral_is_no_crossing(self):
        report = evaluate_percentages({"A 1": (100, 70, 70, 70), "A 2": (100, 98, None, 98)})
        assert not report.crossings[0].crossed

    def test_a_lateral_that_begins_later_is_its_own_base_and_no_recovery(self):
        report = evaluate_percentages({"A 1": (100, 70, 70), "A 2": (None, 50, 45)})

        assert column(report, "relative_flow_pct") == [100, 70, 80]
        assert report.crossings[0].recovered is None
        assert says(report.warnings, "begin later than 0 h: A · 2 (100 h)")

    def test_a_treatment_is_not_tested_at_its_own_first_visit(self):
        early = {"A 1": (100, 90), "A 2": (100, 91), "B 1": (100, 90), "B 2": (100, 92)}
        report = evaluate_percentages(early | {"C 1": (None, 100), "C 2": (None, 100)})

        assert report.tests[0].df_between == 1
        assert column(report, "letters", "C") == [None]

    def test_a_lateral_with_no_water_at_first_begins_when_it_has_some(self):
        report = evaluate_percentages({"A 1": (0, 100, 90), "A 2": (100, 100, 90)})

        assert column(report, "relative_flow_pct") == [100, 100, 90]
        assert says(report.warnings, "no water when first caught")

    def test_laterals_with_new_labels_at_each_visit_are_not_followed(self):
        report = evaluate_percentages({"A 1": (100, None), "A 2": (None, 50)})
        assert says(report.unchecked, "No lateral was caught at two visits")


class TestTheCrossing:
    def test_is_interpolated_and_may_be_undone(self):
        (crossing,) = evaluate_percentages({"A 1": (100, 80, 60, 90, 70)}).crossings

        times = [crossing.last_above, crossing.estimate, crossing.first_below, crossing.recovered]
        assert [when.hours for when in times] == [100, 125, 200, 300]
        assert crossing.is_below

    def test_needs_less_than_75(self):
        report = evaluate_percentages({"A 1": (100, 75)})
        assert not report.crossings[0].crossed
        assert report.clogged == ()

    def test_of_each_emitter_is_against_its_own_first_flow(self):
        report = evaluate(series_of({"A 1": [[1, 2, 4], [1, 1.4, 3.2], [1, 2, 2.8]]}))

        found = [(each.emitter, each.first_clogged.hours, each.is_clogged) for each in report.clogged]
        assert found == [("2", 100, False), ("3", 200, True)]


class TestTheTest:
    @pytest.mark.parametrize(
        ("percentages", "reason"),
        [
            ({"A 1": (100, 99), "B 1": (100, 50)}, "no true replicates"),
            ({"A 1": (100, 99), "A 2": (100, 50)}, "only one treatment"),
            ({"A 1": (100, 90), "A 2": (100, 90), "B 1": (100, 70), "B 2": (100, 70)}, "no error to test"),
            ({"A 1": (100, 90, None), "A 2": (100, 91, None), "B 1": (100, None, 70)}, "same hours or date"),
        ],
    )
    def test_is_not_made_where_it_would_mean_nothing(self, percentages, reason):
        report = evaluate_percentages(percentages)

        assert (report.tests, report.treatments_differ) == ((), None)
        assert {point.letters for point in report.points} == {None}
        assert says(report.unchecked, reason)

    def test_takes_in_a_single_lateral_with_a_warning(self):
        report = evaluate_percentages(
            {"A 1": (100, 98), "A 2": (100, 96), "A 3": (100, 97), "B 1": (100, 70)}
        )

        assert column(report, "letters", "B") == [None, "b"]
        assert says(report.warnings, "single lateral, at one visit or more: B.")

    def test_warns_of_a_lateral_that_is_a_copy(self):
        report = evaluate_percentages({"A 1": (100, 98, 91), "A 2": (100, 98, 91), "A 3": (100, 97, 91)})
        assert says(report.warnings, "A · 1 = A · 2.")

    @pytest.mark.slow
    def test_errs_in_about_5_percent_of_experiments_with_no_true_difference(self):
        random = np.random.default_rng(1)
        experiments = (simulate(random, [3, 3, 3], visits=2, emitters=6) for _experiment in range(1000))

        false_alarms = sum(evaluate(experiment).treatments_differ for experiment in experiments)

        # A binomial count of 1,000 at 5 % lies in this range 99 times in 100.
        assert 33 <= false_alarms <= 68


class TestAnotherPressure:
    def test_is_corrected_by_the_curve(self):
        report = evaluate_percentages({"A 1": (100, 70, 56)}, pressures=[100, 49, 49], exponent=0.5)

        assert column(report, "relative_flow_pct") == pytest.approx([100, 100, 80])
        assert (report.pressure, report.clogged) == ("corrected", ())
        assert says(report.notes, "exponent of 0.5")

    def test_matters_to_a_regulated_emitter_only_below_its_range(self):
        regulated = {"regulated_range": ("100 kPa", "400 kPa")}
        report = evaluate_percentages({"A 1": (100, 100, 90)}, pressures=[150, 110, 81], **regulated)
        assert column(report, "relative_flow_pct") == pytest.approx([100, 100, 100])

    def test_is_not_taken_for_clogging_where_the_curve_is_unknown(self):
        report = evaluate_percentages({"A 1": (100, 70)}, pressures=[100, 64])

        assert (report.pressure, report.clogged) == ("uncorrected", ())
        assert report.crossings[0].may_be_pressure
        assert says(report.warnings, "turbulent emitter by -20 %")

    def test_does_not_excuse_a_loss_that_no_curve_explains(self):
        report = evaluate_percentages({"A 1": (100, 50)}, pressures=[100, 90])

        assert not report.crossings[0].may_be_pressure
        assert len(report.clogged) == 4

    def test_may_hide_a_crossing(self):
        (crossing,) = evaluate_percentages({"A 1": (100, 80)}, pressures=[100, 130]).crossings
        assert (crossing.crossed, crossing.may_be_pressure) == (False, True)

    def test_within_a_gauges_error_is_the_same(self):
        report = evaluate_percentages({"A 1": (100, 90)}, pressures=[100, 102])
        assert (report.pressure, report.warnings) == ("same", ())

    def test_in_another_unit_or_unread_is_queried(self):
        report = evaluate_percentages({"A 1": (100, 99, 98)}, pressures=[100, 10, None], exponent=0.5)

        assert says(report.warnings, "Check its unit")
        assert says(report.warnings, "have no pressure, though others do: 200 h")

    def test_of_zero_is_refused(self):
        with pytest.raises(ValidationError, match="above zero"):
            CATCH.replace(pressure=0)


@pytest.mark.parametrize("seed", range(40))
def test_any_series_gives_finite_json(seed):
    report = evaluate(ragged_series(np.random.default_rng(seed)))
    json.dumps(report.to_dict(), allow_nan=False)
