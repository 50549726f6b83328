"""The ways out of a sheet that is not understood. Each sheet holds emitters of 2.4, 3.6, 3.6 and 4.8 L/h."""

import json

import pytest
from pytest import approx

import dripbench
from support.programs import refusal, run, run_json

FOUR_EMITTERS = approx((4, 3.6, (2.88 / 3) ** 0.5 / 3.6))
UNKNOWN_WORDS = "Zork,Blip,Quux\n1,40,60\n2,30,30\n3,120,120\n4,60,45\n"
PLAIN = "emitter,flow (L/h)\n1,2.4\n2,3.6\n3,3.6\n4,4.8\n"
VALVES = "Valve 1\nemitter,flow (L/h)\n1,2.4\n2,3.6\n\nValve 2\nemitter,flow (L/h)\n1,3.6\n2,4.8\n"


def figures(*arguments):
    result = run_json("uniformity", *arguments)
    return result["n"], result["mean_lph"], result["cv"]


@pytest.mark.parametrize(
    ("catch", "time"),
    [
        ("Blip=catch (mL)", "quux=time (s)"),
        ("B=catch (mL)", "column C=time (s)"),
        ("#2=volume (mL)", "C2:C5=time (s)"),
        ("columna B=aforo (ml)", "C=tiempo (seg)"),
    ],
)
def test_a_column_is_given_its_role_by_heading_letter_or_number(sheet, catch, time):
    assert figures(sheet(UNKNOWN_WORDS), "--role", catch, "--role", time) == FOUR_EMITTERS


@pytest.mark.parametrize("role", ["6=ignore", "row 6=ignore", "Spare=ignore", "A6:B6=ignore"])
def test_a_row_is_left_out_by_its_number_its_label_or_its_cells(sheet, role):
    path = sheet(PLAIN + "Spare,3.1\n")
    assert "names no emitter" in refusal("uniformity", path)
    assert figures(path, "--role", role) == FOUR_EMITTERS


def test_a_row_can_be_counted(sheet):
    path = sheet(PLAIN.replace("4,4.8", "Spare,4.8"))
    assert figures(path, "--role", "5=catch") == FOUR_EMITTERS


def test_a_range_leaves_out_the_rest_but_for_the_titles(sheet):
    path = sheet("Catch time: 1 min\nemitter,mL\n1,40\n2,60\n3,60\n4,80\n5,61\n6,62\n")
    assert figures(path, "--range", "A2:B6") == FOUR_EMITTERS


def test_a_tare_is_taken_off(sheet):
    path = sheet("emitter,gross weight (g)\n1,84.928\n2,104.892\n3,104.892\n4,124.8560\n")
    assert "--tare" in refusal("uniformity", path, "--duration", "1 min")
    assert figures(path, "--duration", "1 min", "--tare", "45 g") == FOUR_EMITTERS


def test_groups_are_pooled_only_if_they_are_said_to_be_laterals(sheet):
    assert "Valve 1, Valve 2" in refusal("uniformity", sheet(VALVES))
    assert figures(sheet(VALVES), "--role", "A1=lateral") == FOUR_EMITTERS


def test_each_selection_narrows_the_last(sheet):
    rows = ["block,treatment,emitter,flow (L/h)"]
    rows += [f"2,acid,{number},{flow}" for number, flow in enumerate([2.4, 3.6, 3.6, 4.8], 1)]
    rows += ["1,acid,1,1.1", "1,acid,2,1.2", "2,control,1,1.3", "2,control,2,1.4"]
    path = sheet("\n".join(rows))
    assert "several evaluations" in refusal("uniformity", path, "--select", "acid")
    assert figures(path, "--select", "acid", "--select", "block=2") == FOUR_EMITTERS


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--role", "Weight=catch", 'a cell "Weight"'),
        ("--role", "40=ignore", 'a cell "40"'),
        ("--role", "B=colour", "gives no role"),
        ("--role", "B=catch (cups)", '"cups" is not a unit'),
        ("--range", "the top", "no range of cells"),
        ("--column", "H", 'no single column "H"'),
        ("--select", "May", "has no groups"),
        ("--tare", "45 g", "is for weights"),
    ],
)
def test_an_option_that_matches_nothing_is_refused(sheet, option, value, cause):
    assert cause in refusal("uniformity", sheet(PLAIN), option, value)


def test_the_library_and_a_campaign_take_the_same_options(sheet):
    path = sheet(UNKNOWN_WORDS)
    roles = ["B=catch (mL)", "C=tiempo (s)"]
    assert dripbench.sheet_uniformity(path, role=roles).mean_lph == approx(3.6)

    campaign = path.with_name("campaign.toml")
    campaign.write_text(
        'lateral = { inner_diameter = "13 mm", emitters = 4, spacing = "1 m" }\n'
        f'[[trial]]\nname = "a"\ncatches = {{ file = "sheet.csv", role = {json.dumps(roles)} }}\n'
    )
    (trial,) = run_json("report", campaign)["trials"]
    assert [each["flow_lph"] for each in trial["flows"]] == approx([2.4, 3.6, 3.6, 4.8])


def test_explain_gives_every_cell_its_role(sheet):
    path = sheet("Sunny\nemitter,mL,s,Zork\n1,40,60,2.4\n2,60,60,3.6\n3,30,30,3.6\n4,80,60,4.8\nSum,210,,\n")
    rows = run_json("uniformity", path, "--explain")["rows"]
    roles = [[cell["role"] for cell in row["cells"]] for row in rows]
    assert roles == [
        ["title", None, None, None],
        ["header"] * 4,
        *[["emitter", "catch", "time", "derived"]] * 4,
        ["derived", "derived", None, None],
    ]
    shown = run("uniformity", path, "--explain", "--lang", "es").stdout
    assert "40 [aforo]" in shown
    assert "D3:D6: calculado a partir de mL, s" in shown


def test_explain_shows_a_refused_sheet_with_the_cells_in_question(sheet):
    result = run("uniformity", sheet(PLAIN + "Spare,3.1\n"), "--explain")
    assert result.exit_code == 2
    assert "3.1 [not understood?]" in result.stdout
    assert "names no emitter" in result.stderr
