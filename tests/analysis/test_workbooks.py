"""Workbooks, each written by a library other than the one that reads it."""

import datetime

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text
from pytest import approx

from support.programs import refusal, run_json

INTACT = [
    ["Plot 7"],
    ["Catch time (s)", 30],
    [],
    ["Emitter", "Volume (mL)"],
    [1, 20],
    [2, 30.125],
    [3, 29.875],
    [4, 40],
]
LEAK = [["Emisor", "Caudal (L/h)"], ["E1", 3], ["E2", "fuga"], ["E3", 2.5], ["E4", "tapado"]]
CAMPAIGN = """
lateral = { inner_diameter = "13 mm", emitters = 4, spacing = "1 m" }
[[trial]]
name = "intact"
catches = "book.xlsx"
[[trial]]
name = "second"
catches = { file = "book.xlsx", select = "Leak" }
leak = { flow = "200 L/h" }
"""


def xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(line, column, value)
    book.save(path)


def ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row or [""]:
                kind = (
                    {"valuetype": "string"}
                    if isinstance(value, str)
                    else {"valuetype": "float", "value": value}
                )
                line.addElement(cell := table.TableCell(**kind))
                cell.addElement(text.P(text=str(value)))
    book.save(path)


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_the_one_worksheet_with_catches_is_read_and_among_several_one_is_asked_for(tmp_path, write):
    path = tmp_path / f"book.{write.__name__}"
    write(path, {"Notes": [["Sunny, with some wind"]], "Intact": INTACT})
    result = run_json("uniformity", path)
    assert (result["n"], result["mean_lph"]) == approx((4, 3.6))
    assert 'Worksheet "Intact". Not read: Notes.' in result["notes"]

    write(path, {"Intact": [*INTACT, [5, "4O"]], "Leak": LEAK})
    assert "Intact, Leak. Choose one, as in --select Intact." in refusal("uniformity", path)
    assert 'line 9, worksheet "Intact", column "Volume (mL)"' in refusal(
        "uniformity", path, "--select", "intact"
    )
    assert run_json("uniformity", path, "--select", "leak")["blocked"] == ["E4"]


def test_a_campaign_takes_each_trials_worksheet_and_the_leak_from_its_cell(tmp_path):
    xlsx(tmp_path / "book.xlsx", {"Intact": INTACT, "Leak": LEAK})
    (tmp_path / "c.toml").write_text(CAMPAIGN)
    intact, leaking = run_json("report", tmp_path / "c.toml")["trials"]
    assert intact["uniformity"]["mean_lph"] == approx(3.6)
    assert (leaking["leak"]["emitter"], [each["emitter"] for each in leaking["flows"]]) == (2, [1, 3, 4])
    (tmp_path / "c.toml").write_text(CAMPAIGN.replace("leak = {", "leak = { emitter = 3,"))
    assert "has the leak at emitter 2" in refusal("report", tmp_path / "c.toml")


def test_places_in_words_are_put_along_the_lateral(tmp_path):
    rows = [["Position", "L/h"], ["First", 4], ["1/3", 3.9], ["Two thirds", 3.8], ["Last", 3.7]]
    xlsx(tmp_path / "book.xlsx", {"Sheet": rows})
    (tmp_path / "c.toml").write_text(
        CAMPAIGN.replace("emitters = 4", "emitters = 90").rpartition("[[trial]]")[0]
    )
    (trial,) = run_json("report", tmp_path / "c.toml")["trials"]
    assert [each["emitter"] for each in trial["flows"]] == [1, 30, 60, 90]


def test_a_time_that_the_spreadsheet_took_for_hours_is_refused(tmp_path):
    path, header = tmp_path / "book.xlsx", ["emitter", "mL", "time"]
    xlsx(path, {"a": [header, [1, 60, datetime.time(0, 1)], [2, 30, datetime.timedelta(seconds=30)]]})
    assert run_json("uniformity", path)["mean_lph"] == approx(3.6)
    xlsx(path, {"a": [header, [1, 60, datetime.time(1, 0)], [2, 45, datetime.time(0, 45)]]})
    assert "minutes or hours" in refusal("uniformity", path)


def test_one_stray_cell_far_away_is_refused_before_it_is_laid_out(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "emitter", 1
    book.save(tmp_path / "book.xlsx")
    assert "limit of 1,000,000 cells" in refusal("uniformity", tmp_path / "book.xlsx")

    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="a"))
    sheet.addElement(row := table.TableRow(numberrowsrepeated=1_000_000))
    row.addElement(table.TableCell(valuetype="float", value=1, numbercolumnsrepeated=10_000))
    book.save(tmp_path / "book.ods")
    assert "limit of 1,000,000 cells" in refusal("uniformity", tmp_path / "book.ods")


def test_a_workbook_past_the_limit_of_lines_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A150000"] = "flow (L/h)", 3.6
    book.save(tmp_path / "book.xlsx")
    assert "limit of 100,000 lines" in refusal("uniformity", tmp_path / "book.xlsx")
