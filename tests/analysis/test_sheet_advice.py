"""`uniformity` names the command that suits a sheet of another kind of trial."""

from pathlib import Path

import pytest

from dripbench.messages.errors import InputError
from dripbench.sheets.explanation import explain_sheet
from dripbench.sheets.options import Options
from dripbench.sheets.reading import read_sheet
from dripbench.sheets.suiting import advice_on_a_grid
from support.layouts.series import save_workbook, visit

JOBS = Path(__file__).parent / "jobs"
BLOCKS = "block,emitter,flow (L/h)\nNorth,1,4.0\nNorth,2,4.1\nSouth,1,3.0\nSouth,2,3.1\n"
EMITTERS = "1,2.0,1.9\n2,2.1,1.7\n3,1.9,1.8\n"


def refusal(path, **options):
    with pytest.raises(InputError) as raised:
        read_sheet(path, Options.parse(**options))
    return str(raised.value)


@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("Flow (L/h)\nemitter,0 h,100 h\n" + EMITTERS, "series"),
        ("Flow (L/h)\nemitter,t=0,t=100\n" + EMITTERS, "series"),
        ("Flow (L/h)\nemitter,Hora 0,Hora 100\n" + EMITTERS, "series"),
        ("Flow (L/h)\nemitter,2026-03-01,2026-04-01\n" + EMITTERS, "series"),
        (BLOCKS, "field"),
        (
            "date,block,emitter,flow (L/h)\n2026-03-01,A,1,4.0\n2026-03-01,A,2,4.1\n"
            "2026-04-01,B,1,3.0\n2026-04-01,B,2,3.1\n",
            "field",
        ),
        (
            "Flow (L/h)\nmodel,emitter,50 kPa,100 kPa\nA,1,1.4,2.0\nA,2,1.5,2.1\nB,1,2.4,3.0\nB,2,2.5,3.2\n",
            "fit",
        ),
    ],
)
def test_a_refusal_names_the_command_that_suits(sheet, text, command):
    path = sheet(text)

    assert refusal(path).endswith(f"use dripbench {command}.")
    assert str(explain_sheet(path, Options()).refusal) == refusal(path)


def test_a_worksheet_for_each_visit_is_a_series(tmp_path):
    path = save_workbook(tmp_path / "book.xlsx", {"0 h": visit(0), "100 h": visit(1)})

    assert "dripbench series" in refusal(path)


@pytest.mark.parametrize(
    ("medium", "advice"),
    [
        ("command", "use dripbench series"),
        ("file", 'kind = "series"'),
        ("page", "The command dripbench series"),
    ],
)
def test_the_advice_suits_where_the_user_is(medium, advice):
    assert advice in refusal(JOBS / "clogging.csv", medium=medium)


def test_a_slip_in_the_selected_block_gets_no_such_advice(sheet):
    assert "dripbench" not in refusal(sheet(BLOCKS + "South,3,-1\n"), select="South").split(": ")[-1]


@pytest.mark.parametrize("name", ["field.csv", "field-pairs.csv"])
def test_a_grid_of_laterals_is_read_and_pointed_to_field(name):
    assert "dripbench field" in str(advice_on_a_grid(read_sheet(JOBS / name, Options()), Options()))


def test_one_lateral_is_no_grid(sheet):
    path = sheet("lateral,emitter,flow (L/h)\n1,1,4.0\n1,2,4.1\n1,3,3.9\n1,4,4.2\n")

    assert advice_on_a_grid(read_sheet(path, Options()), Options()) is None
