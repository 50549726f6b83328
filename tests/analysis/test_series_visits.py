"""Campaigns on laterals, joined into a series."""

import pytest

from dripbench.errors import InputError
from dripbench.evaluation.series.report import evaluate
from dripbench.evaluation.series.times import hours_of
from dripbench.evaluation.series.visits import series_of_campaigns
from dripbench.model import Campaign, Catch, Emitter, Lateral, Leak, Summary, Tap, Trial

LATERAL = Lateral(inner_diameter="13 mm", emitters=4, spacing="1 m")


def trial(name, flow=2.0, *, started=None, inlet_pressure=None, **others):
    catches = [
        Catch(emitter=emitter, flow=f"{flow} L/h", started=started, inlet_pressure=inlet_pressure)
        for emitter in (1, 2)
    ]
    return Trial(name=name, lateral=LATERAL, catches=catches, **others)


def campaign(title, last_flow, **others):
    return Campaign(title=title, trials=[trial("0 h", **others), trial("200 h", last_flow, **others)])


def joined(*trials):
    return series_of_campaigns([Campaign(title="A", trials=trials)])


def test_equal_titles_are_replicates():
    campaigns = [campaign("well", 2), campaign("effluent", 1), campaign("well", 1.9, simulated=True)]

    report = evaluate(series_of_campaigns(campaigns))

    last = [(point.treatment, point.laterals, point.relative_flow_pct) for point in report.points[2:]]
    assert last == [("well", 2, 97.5), ("effluent", 1, 50)]
    assert report.simulated


def test_a_given_treatment_goes_before_the_title():
    series = series_of_campaigns([campaign("left", 2), campaign("right", 1)], ["well water", " well  water"])
    assert [lateral.name for lateral in evaluate(series).laterals[::2]] == [
        "well water · left",
        "well water · right",
    ]


@pytest.mark.parametrize(
    ("name", "hours"),
    [
        ("200 h", 200),
        ("after-400-h", 400),
        ("visita 2, 12,5 horas", 12.5),
        ("1,000 hours", 1000),
        ("1.200 h", 1200),
        ("1 000 h", 1000),
        ("0.125h", 0.125),
        ("2026-05-01 200 h", 200),
        ("2 L/h", None),
        ("10:30 h", None),
        ("3 holes", None),
    ],
)
def test_a_name_may_state_hours(name, hours):
    assert hours_of(trial(name)) == hours


def test_a_name_with_a_date_goes_before_the_date_of_the_catches():
    started = "2026-06-01T22:00:00-05:00"
    series = joined(trial("later", 1.5, started=started), trial("new, 2026-05-01", started=started))
    assert [visit.name for visit in series] == ["2026-05-01", "2026-06-01"]


@pytest.mark.parametrize(
    ("names", "problem"),
    [
        (["new", "200 h"], "Name them all by their hours"),
        (["200 h", "200 h, flushed"], "have the same time, 200 h"),
        (["0 h", "visit 2 200 h"], "can be read in two ways"),
        (["0 h", "200 h and 2 h"], "can be read in two ways"),
        (["2026-05-01", "2026-13-01"], "no real date"),
        (["0 h", "99999999 h"], "or less"),
    ],
)
def test_a_trial_without_a_time_of_its_own_is_refused(names, problem):
    with pytest.raises(InputError, match=problem):
        joined(*[trial(name) for name in names])


def test_leaks_and_summaries_are_left_out_with_a_note():
    leak = trial("leak", leak=Leak(emitter=3, flow="200 L/h"))
    summary = Trial(name="paper", lateral=LATERAL, summary=Summary(emitters=4, mean_flow="2 L/h", cv=0.05))

    series = joined(trial("0 h"), leak, summary)

    assert len(series) == 1
    assert any("left out: leak, paper" in str(note) for note in evaluate(series).notes)
    with pytest.raises(InputError, match="Leave it out"):
        joined(leak)


def test_the_logged_pressure_goes_before_the_tap():
    known = {"emitter": Emitter(exponent=0.5), "taps": [Tap(emitter=0, pressure="100 kPa")]}
    series = joined(trial("0 h", **known), trial("200 h", 1.8, inlet_pressure="81 kPa", **known))
    assert evaluate(series).points[-1].relative_flow_pct == pytest.approx(100)


def test_the_exponent_of_one_campaign_is_not_used_for_another():
    turbulent = campaign("A", 1.9, emitter=Emitter(exponent=0.5))
    regulated = campaign("B", 1.8, emitter=Emitter(exponent=0))

    report = evaluate(series_of_campaigns([turbulent, regulated]))

    assert report.exponent is None
    assert "same exponent" in str(report.warnings[0])


def test_a_campaign_given_twice_is_no_replicate():
    whole = campaign("A", 1.5)
    earlier_export = whole.replace(trials=whole.trials[:1])

    report = evaluate(series_of_campaigns([earlier_export, whole, whole]))

    assert [point.laterals for point in report.points] == [1, 1]
    assert "given twice" in str(report.warnings[0])
    with pytest.raises(InputError, match="The same catches"):
        series_of_campaigns([whole, whole], ["A", "B"])
