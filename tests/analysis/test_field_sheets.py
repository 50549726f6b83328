"""Sheets of a block are read with each catch and each pressure in its place, or are asked about."""

from pathlib import Path
from statistics import fmean

import openpyxl
import pytest
from pytest import approx

from dripbench.errors import InputError
from dripbench.files.field.sheet import read_trials
from dripbench.sheets.options import Options
from support.field_sheets import examine, render

JOBS = Path(__file__).parent / "jobs"
GRID = "Lateral,First,Middle,Last\n1,4.1,3.9,3.6\n2,4.0,3.7,3.8\n3,3.8,3.9,3.5\n"
FLOWS = f"Flow (L/h)\n{GRID}"
LONG = "lateral,position,flow (L/h),{}\n1,First,4.1,{}\n1,Last,3.6,{}\n2,First,4.0,{}\n2,Last,3.8,{}\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        path = tmp_path / "orchard.csv"
        path.write_text(text, encoding="utf-8")
        return read_trials(path, Options.parse(**options))

    return read_text


@pytest.fixture
def read_workbook(tmp_path):
    def read_worksheets(worksheets, merged=None, **options):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for name, text in worksheets.items():
            worksheet = workbook.create_sheet(name)
            for line in text.splitlines():
                worksheet.append(line.split(","))
        for cells in merged or ():
            worksheet.merge_cells(cells)
        workbook.save(tmp_path / "orchard.xlsx")
        return read_trials(tmp_path / "orchard.xlsx", Options.parse(**options))

    return read_worksheets


def plants(trial):
    return list(dict.fromkeys((catch.lateral, catch.place) for catch in trial.catches))


def kpa(trial):
    pressures = {(read.lateral, read.place): read.pressure for read in trial.pressures}
    pressures |= {(read.lateral, read.end): read.pressure for read in trial.end_pressures}
    return {point: round(pressure / 1000, 1) for point, pressure in pressures.items()}


def said(messages):
    return " ".join(map(str, messages))


def test_the_grid_of_four_by_four():
    [trial] = read_trials(JOBS / "field.csv", Options())
    assert trial.name == "field"
    assert fmean(catch.flow for catch in trial.catches) * 3.6e6 == approx(3.6675, abs=1e-4)
    assert len(trial.pressures) == 16
    assert kpa(trial)["2/3", "1/3"] == 81
    assert trial.sheet_warnings == ()


def test_two_emitters_are_one_plant():
    [trial] = read_trials(JOBS / "field-pairs.csv", Options())
    assert len(plants(trial)) == 16
    assert [catch.emitter for catch in trial.catches] == ["A", "B"] * 16
    assert fmean(catch.flow for catch in trial.catches) * 3.6e6 == approx(3.9956, abs=1e-4)


def check_layouts(seeds, folder):
    verdicts = {seed: examine(render(seed, folder)) for seed in seeds}
    failures = {seed: verdict for seed, verdict in verdicts.items() if verdict.outcome == "wrong"}
    assert failures == {}
    assert [verdict.outcome for verdict in verdicts.values()].count("right") >= 0.97 * len(seeds)


def test_known_blocks_are_read_in_any_layout(tmp_path):
    check_layouts(range(40), tmp_path)


@pytest.mark.soak
def test_thousands_of_layouts_are_read(tmp_path):
    check_layouts(range(2000), tmp_path)


@pytest.mark.parametrize(
    ("written", "in_order"),
    [
        ("Last|1/3|First|2/3", "First|1/3|2/3|Last"),
        ("Final|Inicio|Medio", "Inicio|Medio|Final"),
        ("10|1|2", "1|2|10"),
        ("E10|E2|E1", "E1|E2|E10"),
        ("50 m|0 m|12.5 m", "0 m|12.5 m|50 m"),
        ("Último|Tercero|Primero|Segundo", "Primero|Segundo|Tercero|Último"),
        ("First|02-mar|01-mar|Last", "First|1/3|2/3|Last"),
        ("gate|pond|road", "gate|pond|road"),
    ],
)
def test_places_are_put_in_order_from_the_inlet(read, written, in_order):
    rows = [
        f"{lateral},{place},{3 + lateral / 7 + len(place) / 9:.2f}"
        for lateral in (2, 1)
        for place in written.split("|")
    ]
    [trial] = read("\n".join(["lateral,position,flow (L/h)", *rows]))
    assert plants(trial) == [(lateral, place) for lateral in "12" for place in in_order.split("|")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lateral,emitter,flow (L/h)\n1,1A,4.1\n1,1B,3.9\n1,2A,3.6\n1,2B,3.8", "1 1|1 2"),
        ("emitter,flow (L/h)\nL1-E1,4.1\nL1-E2,3.9\nL2-E1,3.6\nL2-E2,3.8", "L1 E1|L1 E2|L2 E1|L2 E2"),
        ("lateral,emitter,flow (L/h)\n1,1,4.1\n1,2,3.9\n2,3,3.6\n2,4,3.8", "1 1|1 2|2 3|2 4"),
        ("plant,A (L/h),B (L/h)\n1,4.1,3.2\n2,3.1,3.9\n3,3.6,0", "1 1|1 2|1 3"),
        (
            "lateral,gotero 1 (L/h),gotero 2 (L/h)\n1,4.1,3.2\n1,3.1,3.9\n2,3.6,4.2\n2,3.7,3.8",
            "1 1|1 2|2 1|2 2",
        ),
        ("row,hose,plant,flow (L/h)\n1,A,1,4.1\n1,A,2,3.5\n1,B,1,3.6\n1,B,2,3.8", "1 1|1 2"),
        ("lateral,plant,side,flow (L/h)\n1,1,A,4.1\n1,1,B,3.5\n1,2,A,3.6\n1,2,B,3.8", "1 1|1 2"),
    ],
)
def test_plants_are_told_from_their_emitters(read, text, expected):
    [trial] = read(text)
    assert [" ".join(plant) for plant in plants(trial)] == expected.split("|")


def test_four_emitters_at_a_position_are_asked_about(read):
    rows = [
        f"{lateral},{place},4.1,3.9,3.{lateral},4.{len(place)},1.{len(place)}"
        for lateral in (1, 2)
        for place in ("First", "Last")
    ]
    emitters = ",".join(f"emitter {number} (L/h)" for number in range(1, 5))
    text = "\n".join([f"lateral,position,{emitters},pressure (bar)", *rows])
    with pytest.raises(InputError, match=r'"position=plant".*"row 1=plant"'):
        read(text)

    [of_one_plant] = read(text, role="position=plant")
    [each_its_own] = read(text, role="row 1=plant")
    assert len(plants(of_one_plant)) == len(of_one_plant.pressures) == 4
    assert len(plants(each_its_own)) == len(each_its_own.pressures) == 16


def test_a_grid_must_say_which_way_its_laterals_run(read):
    text = "Flow (L/h)\n,First,Middle,Last\nFirst,4.1,3.9,3.6\nMiddle,4.0,3.7,3.8\nLast,3.8,3.9,3.5\n"
    with pytest.raises(InputError, match="column A=lateral"):
        read(text)

    [down] = read(text, role="column A=lateral")
    [across] = read(text, role="column A=place")
    assert down.catches[1].flow * 3.6e6 == approx(3.9)
    assert across.catches[1].flow * 3.6e6 == approx(4.0)


def test_an_empty_cell_does_not_take_the_pressure_above_it(read):
    [trial] = read(LONG.format("pressure (kPa)", 120, "", 110, ""))
    assert kpa(trial) == {("1", "First"): 120, ("2", "First"): 110}


def test_equal_pressures_are_kept(read):
    [trial] = read(LONG.format("pressure (kPa)", 100, 100, 100, 100))
    assert list(kpa(trial).values()) == [100] * 4
    assert trial.sheet_warnings == ()


def test_a_pressure_head_is_no_inlet(read):
    [trial] = read(LONG.format("pressure head (m)", 12, 10, 11, 9))
    assert kpa(trial)["2", "Last"] == 88.3


def test_a_row_may_be_added_for_the_inlet_alone(read):
    rows = "1,Inlet,,130\n1,First,4.1,120\n1,Last,3.6,100\n2,Inlet,,125\n2,First,4.0,115\n2,Last,3.8,95\n"
    [trial] = read(f"lateral,position,flow (L/h),pressure (kPa)\n{rows}")
    assert [read.pressure for read in trial.end_pressures] == [130e3, 125e3]
    assert len(trial.pressures) == 4


def test_pressures_with_no_unit_are_asked_about(read):
    text = LONG.format("pressure", 1.2, 1.0, 1.1, 0.9)
    with pytest.raises(InputError, match="--pressure-unit"):
        read(text)
    assert kpa(read(text, pressure_unit="bar")[0])["1", "Last"] == 100
    assert kpa(read(text, role="pressure=ignore")[0]) == {}


@pytest.mark.parametrize(
    ("text", "used", "told"),
    [
        (LONG.format("pressure (kPa)", 120, 0, 110, 90), 3, "D3. They are 0 where water flowed"),
        (LONG.format("pressure (kPa)", 120, "broken", 110, 90), 3, "D3. They are not numbers"),
        (LONG.format("inlet pressure (kPa)", 120, 80, 110, 110), 1, "D2:D3. They are of one place or end"),
        (LONG.format("pressure (bar)", 1.2, 11, 1.1, 0.9), 4, "D3 are far from the others"),
        (f"{FLOWS}\nLateral,Pressure (bar)\n1,1.2\n2,1.1\n3,1.0", 0, "B8:B10. It is not clear where"),
        (f"{FLOWS}\nLateral,Inlet (bar)\n1,1.2\n2,1.1\n7,1.0", 2, "B10. Their labels match no catch"),
        (f"{FLOWS}Pressure (bar),1.2,1.1,1.0", 0, "B6:D6. It is not clear which lateral"),
    ],
)
def test_a_doubtful_pressure_gets_a_warning(read, text, used, told):
    [trial] = read(text)
    assert len(kpa(trial)) == used
    assert told in said(trial.sheet_warnings)


@pytest.mark.parametrize(
    "text",
    [
        f"Inlet pressure: 1.5 bar\n{FLOWS}",
        LONG.format("pump pressure (bar)", 2.5, 2.5, 2.4, 2.5),
        LONG.format("remarks", "gauge at 1.2 bar", "", "", ""),
    ],
)
def test_a_pressure_of_no_lateral_gets_a_note(read, text):
    [trial] = read(text)
    assert kpa(trial) == {}
    assert "Pressures that were not used" in said(trial.sheet_notes)


def test_a_pressure_merged_over_a_lateral_is_at_no_one_place(read_workbook):
    [trial] = read_workbook({"Data": LONG.format("pressure (kPa)", 120, "", 110, "")}, ["D2:D3", "D4:D5"])
    assert kpa(trial) == {}
    assert "It is not clear where" in said(trial.sheet_warnings)


def test_numbered_laterals_match_named_ones(read):
    named = FLOWS.replace("\n1,", "\nFirst,").replace("\n2,", "\nMiddle,").replace("\n3,", "\nLast,")
    [trial] = read(f"{named}\nLateral,Inlet (kPa)\n3,100\n2,110\n1,120")
    assert kpa(trial) == {("First", "inlet"): 120, ("Middle", "inlet"): 110, ("Last", "inlet"): 100}


def test_a_selected_block_gets_only_its_own_pressures(read):
    inlets = "Lateral,Inlet (kPa)\n1,{}\n"
    text = f"Block 1\n{FLOWS}\n{inlets.format(120)}2,115\n\nBlock 2\n{FLOWS}\n{inlets.format(90)}2,85\n"
    [trial] = read(text, select="Block 2")
    assert kpa(trial) == {("1", "inlet"): 90, ("2", "inlet"): 85}
    assert trial.sheet_warnings == ()


def test_a_worksheet_of_pressures_names_its_blocks(read_workbook):
    pressures = "Block,Lateral,Inlet (kPa)\nSouth,1,90\nSouth,2,85\nNorth,1,120\nNorth,2,115"
    worksheets = {"North": FLOWS, "South": FLOWS, "Pressures": pressures}
    north, south = read_workbook(worksheets)
    assert kpa(north)["1", "inlet"] == 120
    assert kpa(south)["1", "inlet"] == 90
    assert kpa(read_workbook(worksheets, select="South")[0]) == kpa(south)


def test_a_worksheet_of_pressures_is_not_given_to_any_selected_block(read_workbook):
    worksheets = {"North": FLOWS, "South": FLOWS, "Pressures": "Lateral,Inlet (kPa)\n1,90\n2,85\n3,80"}
    [south] = read_workbook(worksheets, select="South")
    assert kpa(south) == {}
    assert "Pressures!B2:B4" in said(south.sheet_warnings)


@pytest.mark.parametrize(
    "names", [("2026-03-01", "2026-06-01"), ("Marzo", "Junio"), ("North before", "North after")]
)
def test_one_block_at_several_times_is_no_system(read_workbook, names):
    worksheets = dict.fromkeys(names, FLOWS)
    with pytest.raises(InputError, match=r"several times.*--select.*dripbench series"):
        read_workbook(worksheets)
    assert len(read_workbook(worksheets, select=names[1])) == 1


def test_blocks_may_be_caught_on_different_days(read):
    text = f"Block 1\nDate: 2026-03-01\n{FLOWS}\nBlock 2\nDate: 2026-06-01\n{FLOWS}"
    assert [trial.name for trial in read(text)] == ["Block 1", "Block 2"]


def test_unnamed_tables_may_be_blocks_or_laterals(read):
    table = "Position,Flow (L/h)\nFirst,4.1\nMiddle,3.{}\nLast,3.5\n"
    text = f"Upper\n{table.format(9)}\nLower\n{table.format(7)}"
    with pytest.raises(InputError, match=r'"A1=block" or --role "A1=lateral"'):
        read(text)
    assert len(read(text, role="A1=block")) == 2
    assert len(plants(read(text, role="A1=lateral")[0])) == 6


def test_catches_with_no_unit_or_time_are_refused(read):
    with pytest.raises(InputError, match=r'--unit mL --duration "1 min"'):
        read(GRID)
    with pytest.raises(InputError, match="--duration"):
        read(GRID, unit="mL")


def test_blocks_side_by_side_are_named_without_their_unit(read):
    text = "lateral,emitter,Sector 1 (L/h),Sector 2 (L/h)\n1,1,4.1,3.2\n1,2,3.9,3.6\n2,1,4.0,3.1\n2,2,3.6,3.3"
    assert [trial.name for trial in read(text)] == ["Sector 1", "Sector 2"]


def test_a_label_that_is_no_name_is_refused_with_its_line(read):
    with pytest.raises(InputError, match="line 2"):
        read(
            LONG.format("pressure (kPa)", 120, 100, 110, 90)
            .replace("\n1,", "\n1\x1b,")
            .replace("\n2,", "\n2\x1b,")
        )


@pytest.mark.parametrize(
    "text",
    [
        "Flow (L/h)\nLateral,5 m,20 m,35 m\n1,41,0,36\n2,40,37,38\n3,38,39,35\n",
        "Flow (L/h)\n,Inicio,,Medio,,Final,\nLateral,A,B,A,B,A,B\n"
        "1,4.1,4.3,3.9,3.5,3.6,3.7\n2,4.0,3.8,3.7,4.1,3.8,3.3\n3,3.8,4.2,3.9,3.6,3.5,3.4\n",
        "\n".join(
            f"Lateral {name}\nPosition,Flow (L/h)\nFirst,4.{tenths}\nMiddle,3.9\nLast,3.{tenths}\n"
            for tenths, name in enumerate(["inicio", "1/3", "final"])
        ),
    ],
)
def test_no_place_or_lateral_of_a_grid_is_lost(read, text):
    [trial] = read(text)
    assert len(plants(trial)) == 9
