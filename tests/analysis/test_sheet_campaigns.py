"""A user's campaign file names sheets, and its [[trial]] tables add to what those give."""

import datetime
import shutil

import pytest

from dripbench import load_campaign
from dripbench.errors import InputError
from dripbench.units import KPA, LPH
from support.programs import ROOT

VISIT = "treatment,lateral,emitter,flow (L/h)\nA,1,1,2.1\nA,1,2,1.9\nA,2,1,2.0\nA,2,2,2.2\n"
SHEETS = {
    "visit.csv": VISIT,
    "timed.csv": "treatment,lateral,hours,emitter,flow (L/h)\nA,1,50,1,2.1\nA,1,50,2,1.9\nA,1,50,3,2.0\n",
    "bare.csv": "lateral,emitter,catch,pressure\n1,1,66,1.2\n1,2,63,1.1\n2,1,64,1.15\n2,2,61,1.05\n",
    "rows.csv": "trial,treatment,lateral,emitter,flow (L/h)\nfirst,A,1,1,2.5\nfirst,A,1,2,2.4\n",
    "block.csv": "trial,lateral,place,flow (L/h)\nA,1,1,4\nA,1,2,4\n",
    "gauges.csv": "trial,lateral,place,pressure (kPa)\nA,1,1,100\nA,7,2,100\n",
}


@pytest.fixture
def campaign(tmp_path):
    """Loads a campaign file of a kind, beside the jobs' sheets and those above."""
    shutil.copytree(ROOT / "tests/analysis/jobs", tmp_path, dirs_exist_ok=True)
    for name, text in SHEETS.items():
        (tmp_path / name).write_text(text)

    def load_text(kind, text):
        (tmp_path / "mine.toml").write_text(f'kind = "{kind}"\n{text}', encoding="utf-8")
        return load_campaign(tmp_path / "mine.toml")

    return load_text


def test_one_sheet_gives_all_the_trials_and_a_table_adds_to_one(campaign):
    text = 'simulated = true\nsheet = "clogging.csv"\n[[trial]]\nname = "400 h"\nnotes = ["Flushed."]'
    series = campaign("series", text)

    assert series.title == "mine"
    assert all(visit.simulated for visit in series)
    assert series[0].hours == 0
    assert [visit.name for visit in series if visit.notes == ("Flushed.",)] == ["400 h"]
    assert series[0].sheet_notes


def test_a_sheet_takes_its_options_and_the_campaign_its_own_fields(campaign):
    text = """
        sheet = { file = "bare.csv", unit = "mL", duration = "1 min", pressure_unit = "bar" }
        plant_area = "6 m2"
        emitter = { design_flow = "4 L/h" }
    """
    system = campaign("field", text)

    assert (system.plant_area, system.emitter.per_plant) == (6, None)
    assert system["bare"].catches[0].flow / LPH == pytest.approx(3.96)
    assert system["bare"].pressures[0].pressure / KPA == pytest.approx(120)


def test_each_model_may_have_its_own_sheet_and_rating(campaign):
    text = """
        [[trial]]
        name = "Regulated"
        sheet = "emitter-up-and-down.csv"
        rating = { design_flow = "2 L/h", design_pressure = "200 kPa" }
        [[trial]]
        name = "Plain"
        sheet = "emitter-gauge-readings.csv"
    """
    regulated, plain = campaign("emitter", text)
    assert (regulated.name, regulated.rating.design_pressure) == ("Regulated", 200 * KPA)
    assert (plain.name, plain.rating) == ("Plain", None)


@pytest.mark.parametrize("date", ["2026-05-04", '"2026-05-04"'])
def test_a_visits_own_sheet_needs_no_time(campaign, date):
    (visit,) = campaign("series", f'[[trial]]\nname = "May"\ndate = {date}\nsheet = "visit.csv"')
    assert (visit.name, visit.date, visit.hours) == ("May", datetime.date(2026, 5, 4), None)
    assert len(visit.catches) == 4


def test_a_trial_takes_its_own_part_of_a_sheet_with_several(campaign):
    (visit,) = campaign("series", '[[trial]]\nname = "400 h"\nsheet = "clogging.csv"')
    assert visit.hours == 400


def test_the_next_visit_can_be_added_to_an_export(campaign):
    text = """
        tables = { catches = "rows.csv" }
        [[trial]]
        name = "first"
        hours = 0
        [[trial]]
        name = "second"
        hours = 100
        sheet = "visit.csv"
    """
    assert [len(visit.catches) for visit in campaign("series", text)] == [2, 4]


OWN_SHEET = '[[trial]]\nname = "a"\nsheet = "visit.csv"\n'
ALL_VISITS = 'sheet = "clogging.csv"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "mine.toml, sheet: It is missing"),
        ('sheets = "clogging.csv"', 'line 2, sheets: Unknown key. Did you mean "sheet"?'),
        ('sheet\xa0= "clogging.csv"', "line 2: This line has a no-break space"),
        ("sheet = 3", "line 2, sheet: It must be a table"),
        ('sheet = "nowhere.csv"', "line 2, sheet: The sheet"),
        ('sheet = { file = "clogging.csv", range = "?" }', "line 2, sheet: range:"),
        (ALL_VISITS + "hours = 4", "line 3, hours: This key belongs in another table"),
        (ALL_VISITS + 'simulated = "perhaps"', "line 3, simulated: It must be true or false"),
        (ALL_VISITS + "[emitter]\ndesign_flow = 2", "line 4, emitter.design_flow:"),
        (ALL_VISITS + '[[trial]]\nname = "400h"', 'line 4, trial "400h", name: No catches have this name'),
        (ALL_VISITS + '[[trial]]\nname = "0 h"\nhours = 5', 'line 5, trial "0 h", hours: The sheet says 0.'),
        (
            ALL_VISITS + '[[trial]]\nname = "0 h"\nsheet = "visit.csv"',
            'line 4, trial "0 h", name: Another trial',
        ),
        (ALL_VISITS + "[[trial]]\nnotes = []", "line 3, trial #1, name: It is missing"),
        ('[[trial]]\nname = "a"', 'line 2, trial "a", sheet: It is missing'),
        ('[[trial]]\nname = "a"\ncatches = "visit.csv"', 'line 4, trial "a", catches: Write sheet'),
        ('[[trial]]\nname = "a"\nsheet = "clogging.csv"', 'line 4, trial "a", sheet: This sheet has several'),
        ('[[trial]]\nname = "a"\nsheet = "timed.csv"\nhours = 5', "hours: The sheet says 50."),
        (ALL_VISITS + OWN_SHEET, 'line 3, trial "a", hours: The visit "a" has no time'),
        (OWN_SHEET + 'date = "04/05/2026"', 'line 5, trial "a", date: Write a date as year'),
        (OWN_SHEET + "hours = -1", 'line 5, trial "a", hours: It must be 0 or more'),
        (OWN_SHEET + "sheet_notes = []", 'line 5, trial "a", sheet_notes: Unknown key'),
        (OWN_SHEET + "hours = 0\n" + OWN_SHEET, 'line 7, trial "a", name: Another trial has this name'),
        (OWN_SHEET + '[tables]\ncatch = "rows.csv"', "line 6, tables.catch: Use one of: catches"),
        (
            'tables = { catches = "rows.csv" }\n' + OWN_SHEET.replace('"a"', '"first"'),
            'rows.csv, line 2: The trial "first" comes from a sheet',
        ),
    ],
)
def test_a_mistake_names_the_file_the_line_and_the_key(campaign, text, message):
    with pytest.raises(InputError) as refusal:
        campaign("series", text)
    assert message in str(refusal.value)


def test_a_row_that_does_not_fit_its_trial_is_refused_at_its_line(campaign):
    text = '[tables]\ncatches = "block.csv"\npressures = "gauges.csv"\n[[trial]]\nname = "A"'
    with pytest.raises(InputError, match=r"gauges\.csv, line 3: "):
        campaign("field", text)
