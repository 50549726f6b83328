import base64
import re
from xml.etree import ElementTree

import pytest
from pytest import approx

import dripbench
from dripbench import Campaign, Catch, Lateral, Leak, Summary, Tap, Trial
from support.programs import STUDY, refusal, run

LATERAL = Lateral(inner_diameter="13 mm", emitters=3, spacing="1 m")
CATCHES = [Catch(emitter=emitter, flow="4 L/h") for emitter in (1, 2, 3)]
HOSTILE = "</title><script>alert(1)</script> $\\frac$ [bold]{x}:smile:"


def figure_texts(html):
    pictures = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', html)
    return [" ".join(ElementTree.fromstring(base64.b64decode(svg)).itertext()) for svg in pictures]


def test_the_studys_report_on_a_phone(page, tmp_path):
    path = tmp_path / "new folder" / "report.html"
    assert run("report", STUDY, "-o", path).exit_code == 0
    page.goto(path.as_uri())
    sections = page.eval_on_selector_all("section", "all => all.map(section => section.id)")
    assert sections == ["verdict", "flows", "pressure", "comparison", "trials"]
    assert "The leak lost 154 to 350 L/h" in page.inner_text(".verdict")
    assert [page.locator(f"#{name} img").count() for name in sections[1:4]] == [1, 18, 6]
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert "simulated" not in page.inner_text("body").lower()


def test_a_narrow_terminal_loses_no_digit(monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    assert re.search(r"level-leak-20 +9.6 +231.1 .* 0.544", run("report", STUDY).stdout)


def test_users_text_stays_text(tmp_path):
    summary = Summary(emitters=3, mean_flow="4 L/h", cv=0.1)
    trials = [Trial(name=name, lateral=LATERAL, summary=summary) for name in (HOSTILE, "$\\x$ <b>")]
    path = dripbench.save_campaign(Campaign(title=HOSTILE, trials=trials), tmp_path)
    shown = run("report", path, "-o", tmp_path / "report.html").stdout
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert shown.count(HOSTILE) >= 2
    assert "<script>" not in html and "&lt;script&gt;" in html
    assert "$\\x$ <b>" in figure_texts(html)[0]


@pytest.mark.parametrize(
    "extra",
    [
        {},
        {"taps": [Tap(emitter=0, pressure="0 kPa"), Tap(emitter=3, pressure="0 kPa")]},
        {"taps": [Tap(emitter=2, pressure="1 bar")]},
        {"taps": [Tap(emitter=2, pressure="1 bar")], "leak": Leak(flow="9 L/h")},
        {"leak": Leak(emitter=2, diameter="1 mm"), "meter_flow": 0},
    ],
)
def test_sparse_trials_render_in_spanish_and_say_that_they_are_simulated(extra):
    report = dripbench.evaluate(Trial(name="t", lateral=LATERAL, catches=CATCHES, simulated=True, **extra))
    html = dripbench.to_html(report, "es")
    assert "Datos simulados" in html and "La uniformidad es excelente" in html
    assert "se suponen 20 °C" in html  # worded when rendered, though computed in English
    assert {"simulado" in text for text in figure_texts(html)} == {True}


def test_a_notebook_gets_data_frames():
    report = dripbench.evaluate(dripbench.load_campaign(STUDY))
    assert report.summary().loc["level-leak-20", "leak_kc"] == approx(0.544, abs=0.01)
    assert list(report.taps().loc["level", "emitter"]) == [0, 16, 33, 50, 67, 83]
    assert (len(report.friction_laws()), len(report.segments()), len(report.flows())) == (18 * 4, 18 * 83, 0)


def test_an_output_that_is_no_html_file_is_refused_and_left_alone(tmp_path):
    precious = tmp_path / "catches.csv"
    precious.write_text("a day's work")
    assert ".html" in refusal("report", STUDY, "-o", precious)
    assert "cannot be written" in refusal("report", STUDY, "-o", precious / "report.html")
    assert precious.read_text() == "a day's work"
