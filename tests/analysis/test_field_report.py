"""What the report of a field evaluation says, in a terminal and in its files."""

import io
from itertools import combinations

import openpyxl
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from dripbench.files.field.sheet import read_trials
from dripbench.kinds.field.sections import outline
from dripbench.messages.language import use_language
from dripbench.report.document import compose
from dripbench.report.files import render
from dripbench.report.terminal import Terminal
from dripbench.sheets.options import Options
from support.field_grids import A_QUARTER_CLOGGED, EVEN, LEVEL, block_of, report_of, turbulent_flows
from support.programs import ROOT

TURBULENT = {"exponent": 0.5}
CROP = {"plant_area": "2 m2", "need": "5 mm/day"}
FALLING_ALONG_THE_LATERALS = [[140, 100, 84, 80]] * 4


@pytest.fixture
def printed(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def lines_of(report, lang="en"):
        with use_language(lang):
            Terminal().document(compose(outline(report), for_terminal=True))
        return [line.rstrip() for line in capsys.readouterr().out.splitlines()]

    return lines_of


@pytest.fixture(scope="module")
def orchard():
    blocks = read_trials(ROOT / "examples/field/orchard-simulated.csv", Options())
    return report_of(*blocks, emitter={"exponent": 0.5, "per_plant": 3}, plant_area="12 m2", need="4 mm/day")


def as_prose(lines):
    return " ".join(" ".join(lines).split())


def test_the_example_shows_the_three_faults_that_were_planted(orchard, printed):
    text = as_prose(printed(orchard))
    assert "North: The emitters are at fault." in text
    assert "Middle: The laterals are at fault." in text
    assert "South: The manifold is at fault." in text


@pytest.mark.parametrize("lang", ["en", "es"])
def test_the_terminal_fits_80_columns(orchard, printed, lang):
    lone = report_of(block_of(A_QUARTER_CLOGGED, LEVEL), emitter=TURBULENT, **CROP)
    assert max(map(len, printed(orchard, lang) + printed(lone, lang))) <= 80


def test_a_long_name_wraps_and_leaves_the_numbers_whole(printed):
    blocks = [
        block_of(EVEN, name=f"The {side} block, beyond the old packing shed and the well") for side in "NS"
    ]
    lines = printed(report_of(*blocks, **CROP))
    assert max(map(len, lines)) <= 80
    assert as_prose(lines).count("4.00 2.00 2.50") == 2


def test_without_pressures_the_pipes_are_only_probably_at_fault(printed):
    report = report_of(block_of(turbulent_flows(FALLING_ALONG_THE_LATERALS)))
    assert "The laterals are probably at fault." in as_prose(printed(report))


def test_the_terminal_ends_with_the_hours_even_after_warnings(printed):
    report = report_of(block_of(EVEN[:2], LEVEL[:2]), emitter=TURBULENT, **CROP)
    _before, answer = as_prose(printed(report)).split("Warnings")[1].split("How long to irrigate")
    assert "2.00 mm/h" in answer
    assert "Irrigate for 2 h 30 min a day." in answer
    assert "the number caught at each" in answer


def test_it_ends_with_the_options_that_would_give_the_hours(printed):
    _before, answer = as_prose(printed(report_of(block_of(EVEN)))).split("How long to irrigate")
    assert "--plant-area" in answer
    assert "--need" in answer


def test_more_than_a_day_is_not_advised(printed):
    text = as_prose(printed(report_of(block_of(EVEN), plant_area="24 m2", need="5 mm/day")))
    assert "It would take 30 h " in text
    assert "more than 24 hours a day" in text
    assert "Irrigate for" not in text


def test_a_dry_low_quarter_is_said_to_have_no_run_time(printed):
    assert "no run time meets the need" in as_prose(
        printed(report_of(block_of([[0] * 4, *EVEN[1:]]), **CROP))
    )


def test_the_saving_of_a_system_weighs_each_block_by_its_water(printed):
    """The clogged block takes 8.75 mm and the sound one 5 mm. Mended, each takes 5 mm."""
    report = report_of(block_of(A_QUARTER_CLOGGED, LEVEL), block_of(EVEN, LEVEL, name="B"), emitter=TURBULENT)
    assert f"save {100 * 3.75 / 13.75:.1f} % of the system's water" in as_prose(printed(report))


@pytest.mark.slow
def test_many_blocks_take_two_rows_each_in_a_terminal(printed):
    def with_one_clogged(index):
        flows = [[4.0] * 4 for _lateral in range(4)]
        flows[index % 4][index // 4 % 4] = 1 + index / 100
        return block_of(flows, LEVEL, name=f"B{index}")

    report = report_of(*map(with_one_clogged, range(50)), emitter=TURBULENT, **CROP)
    assert len(printed(report)) < 2 * 50 + 80


@pytest.mark.slow
def test_users_text_stays_text_in_every_file():
    name = "=<b>$\\frac$#"
    plain = block_of(A_QUARTER_CLOGGED, ends_kpa=[[101, 100]], simulated=True)
    catches = [catch.replace(place=name + catch.place) for catch in plain.catches]
    report = report_of(plain.replace(name=name, catches=catches), emitter=TURBULENT)

    assert b"<b>" not in render(outline(report), "html")
    book = openpyxl.load_workbook(io.BytesIO(render(outline(report), "xlsx")))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert book["Catches"].max_row == 1 + 16
    assert book["Catches"]["A2"].value == f"{name} (simulated)"
    assert book["Pressures at the ends"]["C2"].value == 101


class TestTheMap:
    @staticmethod
    def values_drawn(block):
        figure = block.plot()
        renderer = FigureCanvasAgg(figure).get_renderer()
        return [(text.get_text(), text.get_window_extent(renderer)) for text in figure.axes[0].texts]

    @pytest.mark.parametrize(
        ("laterals", "places"), [(4, 4), (4, 8), (1, 10), pytest.param(12, 20, marks=pytest.mark.slow)]
    )
    def test_shows_every_flow_clear_of_the_others(self, laterals, places):
        drawn = self.values_drawn(report_of(block_of([[4.25] * places] * laterals))[0])
        assert [text for text, _box in drawn] == ["4.25"] * (laterals * places)
        boxes = [box for _text, box in drawn]
        assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))

    def test_leaves_a_gap_for_a_missing_catch(self):
        drawn = dict(self.values_drawn(report_of(block_of([[4.1, None, 4.3], [3.1, 3.2, 3.3]]))[0]))
        assert drawn["4.30"].x0 == pytest.approx(drawn["3.30"].x0)

    def test_tells_estimated_pressures_from_read_ones(self):
        figure = report_of(block_of(EVEN, ends_kpa=[[102, 100]] * 4), emitter=TURBULENT).plot()
        _flows, _scale, pressures, _scale = figure.axes
        styles = [text.get_style() for text in pressures.texts]
        assert (styles.count("normal"), styles.count("italic")) == (8, 16)

    def test_marks_the_clogged_plants(self):
        figure = report_of(block_of(A_QUARTER_CLOGGED, LEVEL), emitter=TURBULENT).plot()
        (marks,) = [line for line in figure.axes[0].lines if line.get_label() == "Clogged"]
        assert len(marks.get_xdata()) == 4
