"""The routes for one sheet, whose messages are for someone at the page and not at a terminal."""

import io
import re
import zipfile

import pytest
from openpyxl import Workbook
from pytest import approx

from dripbench.sheets.roles.names import NAMES
from support import api as support
from support.programs import ROOT

FLAG = re.compile(r"--[a-z]")
# The page cannot evaluate the sheet of a block, an emitter test or a series, so it may name their commands.
FLAG_OR_COMMAND = re.compile(r"--[a-z]|dripbench (?!field|fit|series)[a-z]")
FLOWS = "Emitter,Flow (L/h)\n1,4.0\n2,4.2\n3,3.8\n4,4.0\n"
VALVES = f"Valve 1\n{FLOWS}\nValve 2\nEmitter,Flow (L/h)\n1,2.0\n2,2.2\n3,1.8\n4,2.0\n"
WEIGHTS = "Emitter,Weight (g)\n1,72\n2,74\n3,70\n4,72\n"
PRESSURE_TEST = "Emitter,Pressure (bar),Flow (L/h)\n1,0.5,2.8\n2,0.5,2.9\n1,1,4\n2,1,4.1\n1,2,5.6\n2,2,5.7\n"


def workbook_of_two_trials():
    book = Workbook()
    for worksheet in (book.active, book.create_sheet("South")):
        for row in [("Emitter", "Flow (L/h)"), (1, 4.0), (2, 4.2), (3, 3.8)]:
            worksheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


REFUSED_SHEETS = {
    "valves.csv": VALVES,
    "grid.csv": "Pos;1;2\n1;40;60\n2;60;80\n",
    "pressures.csv": PRESSURE_TEST,
    "blocks.csv": "Block,Emitter,Flow (L/h)\nA,1,4\nA,2,4.1\nB,1,2\nB,2,2.1\n",
    "dates.csv": "Date,Emitter,Flow (L/h)\n2024-05-01,1,4\n2024-05-01,2,4.1\n2024-06-01,1,3\n",
    "before.csv": "Emitter,Initial flow (L/h),Final flow (L/h)\n1,4,3\n2,4.1,2.5\n3,3.9,3.3\n",
    "unknown.csv": "Emitter,Zork,Blip\n1,61,72\n2,64,69\n3,59,75\n4,66,70\n",
    "word.csv": FLOWS + "5,perhaps\n",
    "negative.csv": FLOWS + "5,-4\n",
    "words.csv": "Nothing\nto read\n",
    "empty.csv": "",
    "damaged.xlsx": b"PK\x03\x04 and no more",
    "trials.xlsx": workbook_of_two_trials(),
}
SHEETS_WITHOUT_FLOWS = {
    "weights.csv": WEIGHTS,
    "bare.csv": "61\n64\n59\n66\n",
    "times.csv": "Emitter,Time (s)\n1,61\n2,64\n3,59\n4,66\n",
}
BAD_OPTIONS = [
    {"design_flow": "plenty"},
    {"design_flow": "0 L/h"},
    {"unit": "cubits"},
    {"duration": "soon"},
    {"duration": "0 s"},
    {"volume": "3"},
    {"tare": "heavy"},
    {"tare": "500 g"},
    {"select": "Valve 9"},
    {"column": "Zork"},
    {"columns_are": "rows"},
    {"decimal": "dot"},
    {"range": "the top"},
    {"range": "X50:Z60"},
    {"role": "B"},
    {"role": "B=colour"},
    {"role": "B=catch (cubits)"},
    {"role": "Z=time"},
    {"role": "B=ignore"},
]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with support.api(tmp_path_factory.mktemp("sheets") / "station.db") as api:
        yield api.client


def send(client, route, content, name="sheet.csv", **options):
    return client.post(f"/api/sheets/{route}", params=options, files={"file": (name, content)})


def test_a_tare_a_range_and_several_roles_are_taken(client):
    sheet = "Emitter,Zork,Blip\n1,72,60\n2,42,30\n3,500,60\n4,132,120\n5,900,60\n"
    roles = ["B:B=catch (g)", "C:C=time (s)", "4=ignore"]
    result = send(client, "upload", sheet, tare="12 g", range="A1:C5", role=roles).json()
    assert result["n"] == 3
    assert result["mean_lph"] == approx(3.6 / 0.9982)
    assert result["verdict"]


def test_several_groups_narrow_the_choice(client):
    flows = {"North,Acid": 1, "North,Control": 2, "South,Acid": 3, "South,Control": 4}
    rows = [f"{group},{emitter},{flow}.{emitter}" for group, flow in flows.items() for emitter in (1, 2, 3)]
    sheet = "\n".join(["Block,Treatment,Emitter,Flow (L/h)", *rows])
    assert send(client, "upload", sheet, select=["South", "Acid"]).json()["mean_lph"] == approx(3.2)


def test_a_refused_sheet_is_explained_in_the_words_of_its_refusal(client):
    explanation = send(client, "explain", VALVES).json()
    assert explanation["refusal"] == send(client, "upload", VALVES).json()["detail"]
    assert explanation["refusal"].startswith("sheet.csv, line 1: ")
    assert explanation["groups"] == ["Valve 1", "Valve 2"]
    assert explanation["columns"] == ["A", "B"]
    caption, _header, first_catch, *_others = explanation["rows"]
    assert caption["cells"][0]["is_questioned"]
    assert [cell["role"] for cell in first_catch["cells"]] == ["emitter", "catch"]
    assert send(client, "explain", VALVES, select="Valve 2").json()["refusal"] is None


def test_the_refusal_of_a_zipped_sheet_names_the_zip_and_no_folder(client):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("valves.csv", VALVES)
    refusal = send(client, "explain", packed.getvalue(), "field.zip").json()["refusal"]
    assert refusal.startswith("field.zip: valves.csv, line 1: ")


@pytest.mark.parametrize("lang", ["en", "es"])
def test_no_message_about_a_sheet_speaks_of_the_command_line(client, lang):
    for name, content in (REFUSED_SHEETS | SHEETS_WITHOUT_FLOWS).items():
        evaluated = send(client, "upload", content, name, lang=lang)
        explained = send(client, "explain", content, name, lang=lang)
        assert evaluated.status_code == (422 if name in REFUSED_SHEETS else 200), name
        for answer in (evaluated, explained):
            assert not FLAG_OR_COMMAND.search(answer.text), answer.text
            assert f"/{name}" not in answer.text


@pytest.mark.parametrize("lang", ["en", "es"])
def test_no_message_about_a_bad_option_speaks_of_the_command_line(client, lang):
    for options in BAD_OPTIONS:
        evaluated = send(client, "upload", WEIGHTS, lang=lang, **options)
        explained = send(client, "explain", WEIGHTS, lang=lang, **options)
        assert evaluated.status_code == 422, options
        assert not FLAG_OR_COMMAND.search(evaluated.text + explained.text), evaluated.text


@pytest.mark.parametrize("lang", ["en", "es"])
def test_no_message_about_the_sheet_of_a_campaign_speaks_of_flags(client, lang):
    for name, content in (REFUSED_SHEETS | SHEETS_WITHOUT_FLOWS).items():
        campaign = (
            'title = "c"\n[lateral]\ninner_diameter = "13 mm"\nemitters = 5\nspacing = "1 m"\n'
            f'[[trial]]\nname = "intact"\ncatches = "{name}"\n'
        )
        files = [("files", ("campaign.toml", campaign)), ("files", (name, content))]
        answer = client.post("/api/campaigns/upload", params={"lang": lang}, files=files)
        is_about_the_sheet = name in answer.text or "catches: " in answer.text
        assert answer.is_success or is_about_the_sheet, answer.text
        assert not FLAG.search(answer.text), answer.text


def test_the_page_calls_each_role_as_the_refusals_do():
    script = (ROOT / "station/dripbench_station/web/static/sheet/roles.js").read_text(encoding="utf-8")
    on_the_page = dict(re.findall(r'(\w+): _\("(.+)"\)', script))
    assert on_the_page == {role.value: str(name) for role, name in NAMES.items()}
