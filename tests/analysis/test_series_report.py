"""What a series' report says, and that every rendering takes odd series."""

import io

import numpy as np
import openpyxl
import pytest

import dripbench
from dripbench.evaluation.series.report import evaluate
from dripbench.kinds.series.sections import outline
from dripbench.messages.language import use_language
from dripbench.report.document import compose
from dripbench.report.files import render
from dripbench.report.series.verdict import of_a_series
from dripbench.report.terminal import Terminal
from planted_series import simulate
from support.series import CLOGGING_SHEET, at_percentages, ragged_series, series_of


def verdict_on(percentages, **options):
    series = series_of({name: at_percentages(*own) for name, own in percentages.items()}, **options)
    return " ".join(of_a_series(evaluate(series)))


def in_triplicate(**means):
    """Give each treatment three laterals that begin at 100 %, and then lie a point apart."""
    return {
        f"{treatment} {offset + 2}": (100, *(mean + offset for mean in own_means))
        for treatment, own_means in means.items()
        for offset in (-1, 0, 1)
    }


class TestTheVerdict:
    def test_names_the_treatment_that_differs(self):
        verdict = " ".join(of_a_series(dripbench.series_sheet(CLOGGING_SHEET)))

        assert "effluent: 80.0 % of its first flow at 400 h." in verdict
        assert "differ significantly at 400 h (p = 0.000127)" in verdict
        assert '"effluent" kept less of its flow than "well water" and "effluent and chlorine".' in verdict
        assert verdict.count("kept less") == 1

    def test_tells_of_a_crossing_and_a_recovery(self):
        verdict = verdict_on({"A 1": (100, 80, 60, 90)})
        assert "between 100 h and 200 h, around 125 h. It recovered at 300 h." in verdict

    def test_says_that_there_are_no_replicates(self):
        verdict = verdict_on({"A 1": (100, 99), "B 1": (100, 80)})

        assert "no true replicates, so nothing was tested" in verdict
        assert "significant" not in verdict

    def test_does_not_believe_one_early_p_under_5_percent(self):
        verdict = verdict_on(in_triplicate(A=(95, 95, 95), B=(92.5, 95, 95)))

        assert "No significant difference" in verdict
        assert "(100 h). That can happen by chance" in verdict

    def test_tells_of_a_clear_difference_that_flushing_undid(self):
        verdict = verdict_on(in_triplicate(A=(95, 95), B=(70, 95)))
        assert "They did differ earlier, most clearly at 100 h" in verdict

    def test_says_where_tukey_cannot_confirm_the_anova(self):
        """F is 5.76 against a critical 4.07, and the widest range is 4.16 against 4.53."""
        verdict = verdict_on(in_triplicate(A=[90], B=[90], C=[92.4], D=[92.4]))
        assert "cannot tell which of them differ" in verdict

    def test_says_where_the_anova_does_not_confirm_tukey(self):
        """F is 3.03 against a critical 3.11, and the widest range is 5.51 against 4.75."""
        verdict = verdict_on(in_triplicate(A=[88.41], B=[90], C=[90], D=[90], E=[90], F=[91.59]))
        assert "weak evidence by itself" in verdict

    def test_does_not_blame_clogging_or_a_treatment_for_the_pressure(self):
        pressures = {f"B {lateral}": [100, 50] for lateral in (1, 2, 3)}

        verdict = verdict_on(in_triplicate(A=[99], B=[70]), pressures=pressures)

        assert verdict.startswith("The pressure changed between visits and the flows are not corrected")
        assert "The change of pressure alone may account for" in verdict
        assert "may come from the pressure" in verdict
        assert "No emitter is surely clogged" in verdict

    def test_does_not_credit_a_treatment_for_beginning_later(self):
        late = {"B 1": (None, 100, 95), "B 2": (None, 100, 96)}
        assert "began later" in verdict_on(in_triplicate(A=(90, 80)) | late)

    def test_is_short_for_many_treatments(self):
        series = simulate(np.random.default_rng(1), [1] * 30, visits=2, emitters=2)
        assert len(of_a_series(evaluate(series))) <= 5


@pytest.mark.parametrize("lang", ["en", "es"])
def test_the_terminal_fits_80_columns(lang, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    percentages = in_triplicate(
        **{"secondary effluent with 2 mg/L of chlorine": (70, 90), "well water": (99, 98)}
    )
    flows = {name: at_percentages(*own) for name, own in percentages.items()}
    report = evaluate(series_of(flows, times=["2026-05-01", "2026-06-01", "2026-07-01"]))

    with use_language(lang):
        Terminal().document(compose(outline(report), for_terminal=True))

    assert max(len(line.rstrip()) for line in capsys.readouterr().out.splitlines()) <= 80


def test_the_workbook_holds_every_catch_as_measured():
    series = series_of({"=A 1": [[2, 2], [1, 0]]}, pressures=[100, 25], exponent=0.5)

    book = openpyxl.load_workbook(io.BytesIO(render(outline(evaluate(series)), "xlsx")))

    _headings, *rows = book["Catches"].values
    assert len(rows) == 4
    assert rows[2] == ("=A", "1", 100, "1", pytest.approx(1), None, pytest.approx(25), pytest.approx(2))
    assert book["Catches"]["A2"].data_type == "s"


def test_shows_itself_in_a_notebook():
    report = evaluate(series_of({"<A> 1": at_percentages(100, 70)}))

    assert repr(report) == "<SeriesReport 'Made up' (simulated) of 2 visits: <A>>"
    assert "&lt;A&gt;" in report._repr_html_()
    assert report.summary()["relative_flow_pct"].tolist() == [100, 70]
    assert report.flows()["hours"].tolist() == [0, 100]
    assert report.plot()._repr_png_()


@pytest.mark.parametrize("seed", range(30))
def test_any_series_has_a_verdict_and_tables(seed):
    sections = outline(evaluate(ragged_series(np.random.default_rng(seed))))

    assert compose(sections).sections[0].blocks[0].texts
    assert sections.data()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_any_series_can_be_drawn(seed):
    page = render(outline(evaluate(ragged_series(np.random.default_rng(seed)))), "html")
    assert b"_<b>" not in page
