"""The blank sheet of each kind is read with no option once it is filled in, and is refused until then."""

import csv
import io
import re
from itertools import count

import pytest
from pypdf import PdfReader

import dripbench
from dripbench import load_campaign
from dripbench.errors import InputError
from dripbench.units import KPA, LPH

KINDS = ["field", "emitter", "series"]
in_both_languages = pytest.mark.parametrize("lang", ["en", "es"])


def volumes():
    """Made-up catches in mL, a little different each."""
    for number in count():
        yield 60.5 + (number * 7) % 11


def fill(folder, kind, lang, cells_of_row, **counts):
    """Save a template, and put `cells_of_row(labels)` in the first empty cells of each row."""
    dripbench.save_template(folder, kind=kind, lang=lang, **counts)
    path = folder / "catches.csv"
    separator, decimal_mark = (";", ",") if lang == "es" else (",", ".")

    lines = []
    for row in csv.reader(io.StringIO(path.read_text(encoding="utf-8")), delimiter=separator):
        labels = [cell for cell in row if cell]
        if labels != row:
            cells = [str(cell).replace(".", decimal_mark) for cell in cells_of_row(labels)]
            row[len(labels) : len(labels) + len(cells)] = cells
        lines.append(separator.join(row))
    path.write_text("\n".join(lines), encoding="utf-8")
    return folder / "campaign.toml"


@in_both_languages
@pytest.mark.parametrize("repeats", [1, 2])
def test_a_block_with_two_emitters_to_a_plant_and_pressures(tmp_path, lang, repeats):
    ml = volumes()

    def measure(labels):
        lateral, plant = labels[:2]
        return [next(ml), next(ml), 60, 120.5 - int(lateral) - 2 * int(plant)]

    (block,) = load_campaign(fill(tmp_path, "field", lang, measure, repeats=repeats))
    assert len(block.catches) == 32 * repeats
    assert len({(catch.lateral, catch.place) for catch in block.catches}) == 16
    assert len({(catch.lateral, catch.place, catch.emitter) for catch in block.catches}) == 32
    assert block.catches[0].flow / LPH == pytest.approx(3.63)
    assert [place.pressure / KPA for place in block.pressures[:2]] == pytest.approx([117.5, 115.5])
    assert block.sheet_warnings == ()


@in_both_languages
def test_a_block_with_one_emitter_to_a_plant_and_no_pressures(tmp_path, lang):
    ml = volumes()
    (block,) = load_campaign(fill(tmp_path, "field", lang, lambda _labels: [next(ml), "", 120], emitters=8))
    assert len({(catch.lateral, catch.place) for catch in block.catches}) == len(block.catches) == 32
    assert block.catches[0].flow / LPH == pytest.approx(1.815)
    assert block.pressures == block.end_pressures == block.sheet_warnings == ()


@in_both_languages
@pytest.mark.parametrize("repeats", [1, 2])
def test_an_emitter_test_up_and_down(tmp_path, lang, repeats):
    ml = volumes()
    path = fill(tmp_path, "emitter", lang, lambda _labels: [next(ml) for _step in range(6)], repeats=repeats)
    (test,) = load_campaign(path)

    assert len(test.catches) == 2 * 25 * 6 * repeats
    assert len({catch.emitter for catch in test.catches}) == 25
    assert {catch.direction for catch in test.catches} == {"rising", "falling"}
    assert {round(catch.pressure / KPA) for catch in test.catches} == {50, 100, 150, 200, 250, 300}
    assert (test.catches[0].direction, test.catches[0].flow / LPH) == ("rising", pytest.approx(3.63))


@in_both_languages
def test_an_emitter_test_that_only_goes_up_three_steps(tmp_path, lang):
    ml = volumes()
    rows = count()

    def measure(_labels):
        is_rising = next(rows) < 25
        return [round(next(ml) * step**0.5, 1) for step in (1, 2, 3)] if is_rising else []

    (test,) = load_campaign(fill(tmp_path, "emitter", lang, measure))
    assert len(test.catches) == 75
    assert {round(catch.pressure / KPA) for catch in test.catches} == {50, 100, 150}
    assert test.sheet_warnings == ()


@in_both_languages
@pytest.mark.parametrize(("visits", "repeats"), [(5, 1), (2, 2), (1, 1)])
def test_a_series_whose_later_visits_may_still_be_empty(tmp_path, lang, visits, repeats):
    ml = volumes()
    path = fill(tmp_path, "series", lang, lambda _labels: [next(ml) for _ in range(visits)], repeats=repeats)
    series = load_campaign(path)

    assert [visit.hours for visit in series] == [0, 100, 200, 300, 400][:visits]
    assert [len(visit.catches) for visit in series] == [72 * repeats] * visits
    assert len({(catch.treatment, catch.lateral) for catch in series[0].catches}) == 9
    assert len({catch.emitter for catch in series[0].catches}) == 8
    assert series[0].catches[0].flow / LPH == pytest.approx(3.63)


@in_both_languages
def test_a_series_with_a_treatment_left_empty(tmp_path, lang):
    ml = volumes()
    series = load_campaign(
        fill(tmp_path, "series", lang, lambda labels: [] if "C" in labels else [next(ml), next(ml)])
    )
    assert {catch.treatment for visit in series for catch in visit.catches} == {"A", "B"}


@in_both_languages
@pytest.mark.parametrize("repeats", [1, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_a_sheet_that_is_still_blank_is_refused(tmp_path, kind, lang, repeats):
    dripbench.save_template(tmp_path, kind=kind, lang=lang, repeats=repeats)
    with pytest.raises(InputError, match=r"catches\.csv.*(no catches|any catches|is empty)"):
        load_campaign(tmp_path / "campaign.toml")


@in_both_languages
@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("field", lambda ml: [next(ml), "", 60]),
        ("emitter", lambda ml: [next(ml), next(ml)]),
        ("series", lambda ml: [next(ml), next(ml)]),
    ],
)
def test_every_line_that_is_commented_out_can_be_used(tmp_path, lang, kind, cells):
    ml = volumes()
    path = fill(tmp_path, kind, lang, lambda _labels: cells(ml), emitters=4)
    (tmp_path / "catches-2.csv").write_bytes((tmp_path / "catches.csv").read_bytes())
    (tmp_path / "emitter.toml").write_text(
        '[emitter]\ndesign_flow="1 L/h"\ndesign_pressure="9 m"\nexponent=1'
    )

    text = re.sub(r"^# (?=\w+ = |\[\[)", "", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    path.write_text(text.replace('""', '"Mine"'), encoding="utf-8")
    assert load_campaign(path).emitter.design_flow / LPH == pytest.approx(4)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"kind": "pivot"}, "lateral.*field.*emitter.*series"),
        ({"kind": "series", "emitters": 201}, "2 to 200 emitters"),
        ({"kind": "field", "repeats": 0}, "1 to 10 repeats"),
    ],
)
def test_a_wrong_argument_is_refused_and_writes_nothing(tmp_path, keywords, message):
    with pytest.raises(InputError, match=message):
        dripbench.save_template(tmp_path, **keywords)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@in_both_languages
def test_each_usual_sheet_prints_on_one_page(page, tmp_path, lang):
    for kind, empty_cells in {"field": 16 * 4, "emitter": 50 * 6, "series": 72 * 5}.items():
        dripbench.save_template(tmp_path / kind, kind=kind, lang=lang)
        page.goto((tmp_path / kind / "field-sheet.html").as_uri())

        assert page.locator(".catches td:empty").count() == empty_cells
        for paper in ("A4", "Letter"):
            assert len(PdfReader(io.BytesIO(page.pdf(format=paper))).pages) == 1
