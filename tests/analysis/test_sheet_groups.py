"""Several evaluations in one file are read apart, and each is audited."""

import pytest

from dripbench.messages.errors import InputError
from dripbench.sheets.explanation import explain_groups
from dripbench.sheets.groups import read_groups
from dripbench.sheets.options import Options
from dripbench.sheets.roles.names import Role
from support.layouts.series import save_workbook

LPH = 1e-3 / 3600
BY_COLUMN = "block,emitter,flow (L/h)\nNorth,1,4.0\nNorth,2,4.1\nSouth,1,3.0\nSouth,2,3.1\n"
BOTH = {"North": [4.0, 4.1], "South": [3.0, 3.1]}


def flows(path, **options):
    groups = read_groups(path, Options.parse(**options))
    return {group.name: [round(catch.flow / LPH, 6) for catch in group.sheet.catches] for group in groups}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BY_COLUMN, BOTH),
        ("block,emitter,flow (L/h)\nNorth,1,4.0\n,2,4.1\nSouth,1,3.0\n,2,3.1\n", BOTH),
        (
            "valve,emitter,flow (L/h)\n1,1,4.0\n2,1,3.0\n1,2,4.1\n2,2,3.1\n",
            {"valve 1": [4.0, 4.1], "valve 2": [3.0, 3.1]},
        ),
        (
            "Block 1\nemitter,flow (L/h)\n1,4.0\n2,4.1\n\nBlock 2\nemitter,flow (L/h)\n1,3.0\n2,3.1\n",
            {"Block 1": [4.0, 4.1], "Block 2": [3.0, 3.1]},
        ),
        (
            "Flow (L/h)\n\nemitter,Block 1,Block 2\n1,4.0,3.0\n2,4.1,3.1\n",
            {"Block 1": [4.0, 4.1], "Block 2": [3.0, 3.1]},
        ),
        (
            "date,block,emitter,flow (L/h)\n2026-03-01,North,1,4.0\n2026-03-02,North,2,4.1\n"
            "2026-04-01,South,1,3.0\n2026-04-01,South,2,3.1\n",
            BOTH,
        ),
        (
            "block,emitter,volume (mL),time (min)\nNorth,1,200,3\nNorth,2,205,\nSouth,1,150,\nSouth,2,155,\n",
            BOTH,
        ),
        (BY_COLUMN + "East,1,\nEast,2,\n", BOTH),
        ("emitter,flow (L/h)\n1,4.0\n2,4.1\n", {"": [4.0, 4.1]}),
    ],
)
def test_groups_are_read_apart(sheet, text, expected):
    assert flows(sheet(text)) == expected


def test_one_group_can_be_selected(sheet):
    assert flows(sheet(BY_COLUMN), select="south") == {"South": [3.0, 3.1]}


def test_each_worksheet_is_a_group_but_for_a_summary(tmp_path):
    tables = {name: f"emitter,flow (L/h)\n1,{one}\n2,{two}" for name, (one, two) in BOTH.items()}
    tables["Resumen"] = "block,flow (L/h)\nNorth,4.05\nSouth,3.05"
    path = save_workbook(tmp_path / "book.xlsx", tables)

    assert flows(path) == BOTH
    assert flows(path, select="South") == {"": [3.0, 3.1]}


def test_each_group_keeps_its_own_row_of_pressures(sheet):
    text = (
        "block,place,Lateral 1 (L/h),Lateral 2 (L/h)\n"
        "North,First,4.0,4.2\nNorth,Last,4.1,3.9\n,Pressure (kPa),100,101\n"
        "South,First,3.0,3.2\nSouth,Last,3.1,2.9\n,Pressure (kPa),60,61\n"
    )
    groups = read_groups(sheet(text), Options())

    assert [[gauge.pressure for gauge in group.sheet.gauges] for group in groups] == [
        [100e3, 101e3],
        [60e3, 61e3],
    ]


def test_a_fault_in_a_later_group_is_refused_and_explained(sheet):
    path = sheet(BY_COLUMN + "South,3,-3.2\n")

    with pytest.raises(InputError, match="negative"):
        read_groups(path, Options())
    assert explain_groups(path, Options(), read_groups).rows[6][2].is_questioned


def test_several_groups_are_explained_without_a_refusal(sheet):
    explanation = explain_groups(sheet(BY_COLUMN), Options(), read_groups)

    assert explanation.refusal is None
    assert [cell.role for cell in explanation.rows[5]] == [Role.BLOCK, Role.EMITTER, Role.CATCH]


def test_labels_that_are_not_understood_can_be_made_groups(sheet):
    path = sheet(BY_COLUMN.replace("block", "finca"))

    with pytest.raises(InputError, match='say --role "finca=block"'):
        read_groups(path, Options())
    assert flows(path, role="finca=block") == BOTH


@pytest.mark.parametrize("labels", [("Inlet pressure (bar)", "End pressure (bar)"), ("P inicio", "P final")])
def test_pressures_above_the_places_are_no_catches(sheet, labels):
    text = (
        f"Flow (L/h)\nEmitter,Lateral 1,Lateral 2\n{labels[0]},1.2,1.1\n"
        f"First,1.3,1.2\n1/3,1.2,1.1\n2/3,1.1,1.2\nLast,1.0,1.1\n{labels[1]},0.9,0.8\n"
    )
    [group] = read_groups(sheet(text), Options(pressure_unit="bar"))

    assert len(group.sheet.catches) == 8
    assert [gauge.pressure for gauge in group.sheet.gauges] == pytest.approx([120e3, 110e3, 90e3, 80e3])


@pytest.mark.parametrize(
    "text",
    [
        "Flows in L/h\npressure (kPa),20 °C,40 °C\n50,1.41,1.53\n100,2.00,2.17\n150,2.44,2.66\n",
        "20 °C\npressure (kPa),flow (L/h)\n50,1.41\n100,2.00\n150,2.44\n\n"
        "40 °C\npressure (kPa),flow (L/h)\n50,1.53\n100,2.17\n150,2.66\n",
    ],
    ids=["across", "in captions"],
)
def test_set_temperatures_are_groups_of_a_pressure_test(sheet, text):
    groups = read_groups(sheet(text), Options(by_pressure=True))

    assert [group.name for group in groups] == ["20 °C", "40 °C"]
    assert [catch.flow / LPH for catch in groups[1].sheet.catches] == pytest.approx([1.53, 2.17, 2.66])


def test_a_label_loses_the_apostrophe_that_kept_it_from_being_a_date(sheet):
    [group] = read_groups(sheet("place,flow (L/h)\nFirst,4.0\n'1/3,4.1\n'2/3,3.9\nLast,3.8\n"), Options())

    assert [catch.place for catch in group.sheet.catches] == ["First", "1/3", "2/3", "Last"]


@pytest.mark.parametrize(("one", "other"), [("007", "7"), ("A", "a")])
def test_two_spellings_that_make_one_block_are_told(one, other, tmp_path):
    rows = [f"{block},{emitter},4.{emitter}" for block in (one, "North") for emitter in (1, 2)]
    rows += [f"{other},{emitter},3.{emitter}" for emitter in (3, 4)]
    path = tmp_path / "blocks.csv"
    path.write_text("\n".join(["block,emitter,flow (L/h)", *rows]), encoding="utf-8")

    joined, north = read_groups(path, Options())

    assert f"taken for the same: {one}, {other}." in str(joined.sheet.warnings[0])
    assert north.sheet.warnings == ()
