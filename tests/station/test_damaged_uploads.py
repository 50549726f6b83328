"""Zips and workbooks that were damaged on their way: each is read rightly, or refused under its name."""

import io
import random
import unicodedata
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text
from pytest import approx

from support import api as support

CAMPAIGN = """\
lateral = { inner_diameter = "13 mm", emitters = 3, spacing = "1 m" }
[[trial]]
name = "level"
catches = "año.csv"
"""
FILES = {"campaign.toml": CAMPAIGN, "año.csv": "emitter,flow_lph\n1,4\n2,5\n3,4.2\n"}
ROWS = [["Emitter", "Flow (L/h)"], [1, 4], [2, 5], [3, 4.2]]
MEAN_LPH = 4.4
METHODS = [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
CENTRAL_HEADER = b"PK\1\2"
FLAGS_OFFSET, METHOD_OFFSET = 8, 10


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with support.api(tmp_path_factory.mktemp("uploads") / "station.db") as api:
        yield api


def zipped(files, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return packed.getvalue()


def without_dates(package):
    """A workbook with the same bytes on every run, so that a seed always gives the same damage."""
    with zipfile.ZipFile(package) as archive:
        return zipped({name: archive.read(name) for name in archive.namelist() if "docProps" not in name})


def xlsx():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in ROWS:
        book.active.append(row)
    book.save(saved)
    return without_dates(saved)


def ods():
    book, saved = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    sheet = table.Table(name="a")
    book.spreadsheet.addElement(sheet)
    for values in ROWS:
        row = table.TableRow()
        sheet.addElement(row)
        for value in values:
            cell = table.TableCell(valuetype="string")
            cell.addElement(text.P(text=str(value)))
            row.addElement(cell)
    book.write(saved)
    return without_dates(saved)


def xls():
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("a")
    for line, row in enumerate(ROWS):
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    book.save(saved)
    return saved.getvalue()


def damaged_copies(data, count):
    """Copies that are cut short, or have one bit flipped."""
    chance = random.Random(1)
    for _each in range(count):
        place = chance.randrange(1, len(data))
        if chance.random() < 0.2:
            yield data[:place]
        else:
            copy = bytearray(data)
            copy[place] ^= 1 << chance.randrange(8)
            yield bytes(copy)


def upload_zip(api, data):
    return api.client.post("/api/campaigns/upload", files=[("files", ("trial.zip", data))])


def upload_sheet(api, name, data):
    return api.client.post("/api/sheets/upload", files={"file": (name, data)})


def stored_mean(api, answer):
    assert answer.status_code == 201, answer.text
    (trial,) = api.get(f"/campaigns/{answer.json()['id']}/results")["trials"]
    return trial["uniformity"]["mean_lph"]


def reason(answer, name):
    assert answer.status_code == 422, answer.text
    detail = answer.json()["detail"]
    assert detail.startswith(name) and "Error" not in detail
    return detail


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_a_damaged_zip_is_read_rightly_or_refused(api, method):
    whole = zipped(FILES, method)
    assert stored_mean(api, upload_zip(api, whole)) == approx(MEAN_LPH)
    for data in damaged_copies(whole, 100):
        answer = upload_zip(api, data)
        if answer.is_success:
            assert stored_mean(api, answer) == approx(MEAN_LPH)
        else:
            detail = reason(answer, "trial.zip: ")
            assert "damaged" in detail or "password" in detail


@pytest.mark.parametrize(
    ("offset", "value", "cause"), [(FLAGS_OFFSET, 1, "has a password"), (METHOD_OFFSET, 9, "unusual way")]
)
def test_a_zip_with_a_password_or_in_deflate64_says_so(api, offset, value, cause):
    data = bytearray(zipped(FILES))
    data[data.index(CENTRAL_HEADER) + offset] = value
    assert cause in reason(upload_zip(api, bytes(data)), "trial.zip: ")


def test_a_zip_whose_list_of_files_ends_early_is_damaged(api):
    data = bytearray(zipped(FILES))
    length_of_comment = data.index(CENTRAL_HEADER) + 32
    data[length_of_comment] = 128
    assert "damaged" in reason(upload_zip(api, bytes(data)), "trial.zip: ")


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "no file in it"),
        (FILES | {"x" * 300: ""}, "short, plain name"),
        (FILES | {"C:": ""}, None),
        (FILES | {"": ""}, "short, plain name"),
        (FILES | {"copy/año.csv": ""}, "Two files are named año.csv"),
        (FILES | {"..": "", "empty/": "", "__MACOSX/._campaign.toml": "\0"}, None),
        ({f"..\\ensayo\\{name}": content for name, content in FILES.items()}, None),
        ({unicodedata.normalize("NFD", name): content for name, content in FILES.items()}, None),
    ],
)
def test_odd_names_in_a_zip(api, files, cause):
    answer = upload_zip(api, zipped(files))
    if cause is None:
        assert stored_mean(api, answer) == approx(MEAN_LPH)
    else:
        assert cause in reason(answer, "trial.zip: ")


def test_a_name_in_utf8_that_the_zip_does_not_mark_as_such(api):
    data = zipped({name.replace("ñ", "NN"): content for name, content in FILES.items()})
    assert stored_mean(api, upload_zip(api, data.replace(b"aNNo", "año".encode()))) == approx(MEAN_LPH)


@pytest.mark.parametrize("make", [xlsx, ods])
def test_a_damaged_workbook_is_read_rightly_or_refused(api, make):
    name, whole = f"book.{make.__name__}", make()
    assert upload_sheet(api, name, whole).json()["mean_lph"] == approx(MEAN_LPH)
    for data in [b"\0" + whole[1:], *damaged_copies(whole, 150)]:
        answer = upload_sheet(api, name, data)
        if answer.is_success:
            assert answer.json()["mean_lph"] == approx(MEAN_LPH)
        else:
            assert "damaged" in reason(answer, f"{name}: ")


def test_a_damaged_xls_is_evaluated_or_refused_under_its_name(api):
    """An xls has no checksum, so a flipped bit in a number cannot be told from a number that was typed."""
    answers = [upload_sheet(api, "book.xls", data) for data in damaged_copies(xls(), 150)]
    reasons = [reason(answer, "book.xls") for answer in answers if not answer.is_success]
    assert any("damaged" in each for each in reasons)
