"""A campaign of sheet trials comes back from its files as it was, even by way of a spreadsheet."""

import csv
import io
import re
from random import Random

import pytest

from dripbench import load_campaign
from dripbench.errors import InputError
from dripbench.files.sheet_campaigns import writing
from dripbench.library.campaigns import campaign_texts
from dripbench.model.field import FieldCampaign
from dripbench.units import LPH
from support.sheet_campaigns import AWKWARD_LABELS, MAKERS, assert_same_campaign

HEADER = "trial,lateral,place,flow (L/h),duration (s)\n"


def read_back(folder, texts, encoding="utf-8"):
    for name, text in texts.items():
        (folder / name).write_bytes(text.encode(encoding if name.endswith(".csv") else "utf-8"))
    return load_campaign(folder / "campaign.toml")


def read_catches(folder, table):
    campaign = 'kind = "field"\n[tables]\ncatches = "catches.csv"\n[[trial]]\nname = "A"\n'
    return read_back(folder, {"campaign.toml": campaign, "catches.csv": table})["A"].catches


@pytest.mark.parametrize("kind", MAKERS)
def test_any_labels_and_gaps_come_back(tmp_path, kind):
    for seed in range(10):
        campaign = MAKERS[kind](Random(seed))
        texts = campaign_texts(campaign)
        again = read_back(tmp_path, texts)

        assert_same_campaign(again, campaign)
        assert campaign_texts(again) == texts


def block_with_places(labels):
    catches = [{"lateral": "1", "place": label, "flow": "4 L/h"} for label in labels]
    return FieldCampaign(title="Labels", trials=[{"name": "=A1", "catches": catches}])


def test_every_awkward_label_comes_back(tmp_path):
    campaign = block_with_places(AWKWARD_LABELS)
    assert read_back(tmp_path, campaign_texts(campaign)) == campaign


@pytest.mark.parametrize("separator", ",;")
def test_no_cell_is_a_formula_whatever_separator_the_spreadsheet_expects(separator):
    table = campaign_texts(block_with_places(AWKWARD_LABELS))["catches.csv"]
    cells = [cell for row in csv.reader(io.StringIO(table), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.strip().startswith(("=", "+", "-", "@"))]


def test_only_labels_that_a_spreadsheet_would_change_are_marked_as_text():
    table = campaign_texts(block_with_places(["7", "Last", "007", "1/3", "mar-5"]))["catches.csv"]
    places = [row["place"] for row in csv.DictReader(io.StringIO(table))]
    assert places == ["7", "Last", "'007", "'1/3", "'mar-5"]


def as_saved_in_spanish(table):
    """Semicolons, decimal commas, no zeros at the end of a number, and an empty column and row."""
    saved = io.StringIO()
    for row in csv.reader(io.StringIO(table.lstrip("\ufeff"))):
        cells = [
            cell.rstrip("0").replace(".", ",") if re.fullmatch(r"\d+\.\d+", cell) else cell for cell in row
        ]
        csv.writer(saved, delimiter=";").writerow([*cells, ""])
    return "\ufeff" + saved.getvalue() + ";;;\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
@pytest.mark.parametrize("kind", MAKERS)
def test_a_table_may_be_saved_with_decimal_commas(tmp_path, kind, encoding):
    campaign = MAKERS[kind](Random(1))
    texts = campaign_texts(campaign)
    texts |= {name: as_saved_in_spanish(text) for name, text in texts.items() if name.endswith(".csv")}
    assert_same_campaign(read_back(tmp_path, texts, encoding), campaign)


def test_a_table_past_the_limit_of_a_file_goes_on_in_another(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "_MOST_BYTES", 500)
    campaign = MAKERS["series"](Random(2))
    texts = campaign_texts(campaign)

    assert "catches-2.csv" in texts
    assert_same_campaign(read_back(tmp_path, texts), campaign)


def test_columns_may_be_moved_and_be_in_other_units_and_remarks_be_added(tmp_path):
    table = "Flow (mL/min)\tPlace\tRemarks\tLateral\tTrial\n50\t1\t\t1\tA\n0\t2\tants\t1\tA\n"
    catches = read_catches(tmp_path, table)
    assert [catch.flow / LPH for catch in catches] == pytest.approx([3, 0])


@pytest.mark.parametrize(
    "table",
    [
        HEADER + "A,1,1,1.200,60\nA,1,2,1,60\n",
        HEADER + 'A,1,1,"1,200",60\nA,1,2,"1,5",60\n',
        HEADER.replace(",", ";") + "A;1;1;1,200;60\nA;1;2;1;60\n",
    ],
)
def test_three_decimals_are_read_by_the_tables_own_decimal_mark(tmp_path, table):
    assert read_catches(tmp_path, table)[0].flow / LPH == pytest.approx(1.2)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (HEADER.replace(",", ";") + "A;1;1;1.200;60\nA;1;2;1.5;60\n", 'line 2, column "flow": "1.200" could'),
        (HEADER + 'A,1,1,1.5,60\nA,1,2,"1,200",60\n', 'line 3, column "flow": "1,200" could'),
        (HEADER.replace(",", ";") + "A;1;1;366.666.667;60\n", '"366.666.667" is not a number'),
        (HEADER + "A,1,1,3,8,\n", "line 2: This row does not have one cell for each heading"),
        (HEADER + "A,1,3.8,60\n", "line 2: This row does not have one cell for each heading"),
        (HEADER + "A,1,1,,60\n", 'line 2, column "flow": The cell is empty'),
        (HEADER + "A,1,1,-4,60\n", 'line 2, column "flow": A flow cannot be negative'),
        (HEADER + "A,1,1,nan,60\n", '"nan" is not a number'),
        (HEADER + "\nB,1,1,4,60\n", 'line 3: No [[trial]] is named "B"'),
        (HEADER + "',1,1,4,60\n", 'line 2, column "trial": It must be a text'),
        ("trial,lateral,place,flow\n", 'column "flow": Write this heading as "flow (L/h)"'),
        ("trial,lateral,place,flow (mL)\n", '"mL" is not a unit of flow'),
        ("trial,lateral,flow (L/h)\n", "line 1: These columns are missing: place"),
        ("trial,lateral,place,flow (L/h),flow (gph)\n", "Another column has this heading"),
        ("trial,lateral,place,flow (L/h),time (s)\n", 'column "time (s)": This table has only these columns'),
        ("trial,lateral,place,flow (L/h),\nA,1,1,3,8\n", 'line 2: "8" stands under no heading'),
        ("\n", "The sheet is empty"),
    ],
)
def test_a_mistake_in_a_table_names_its_line_and_column(tmp_path, table, message):
    with pytest.raises(InputError, match=r"catches\.csv") as refusal:
        read_catches(tmp_path, table)
    assert message in str(refusal.value)
