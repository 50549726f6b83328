"""A kind of trial is reached only through its declaration, and lists its sections once."""

import html
import io
import re
import shutil
import sys
from dataclasses import replace
from types import SimpleNamespace

import openpyxl
import pypdf
import pytest

import dripbench
from dripbench import kinds
from dripbench.kinds import KIND_NAMES, find_kind, lateral
from dripbench.model.fields import Frozen
from dripbench.report.blocks import OnlyInFiles, Outline, Points, Section
from dripbench.report.tables import Table
from support.programs import ROOT, refusal, run


@pytest.fixture
def campaign_file(tmp_path):
    shutil.copytree(ROOT / "examples/first-trial", tmp_path, dirs_exist_ok=True)
    return tmp_path / "campaign.toml"


def with_kind(campaign_file, kind):
    campaign_file.write_text(f"kind = {kind}\n" + campaign_file.read_text(encoding="utf-8"), encoding="utf-8")
    return campaign_file


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
        return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    return html.unescape(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", KIND_NAMES)
def test_a_kind_is_listed_under_its_own_name(name):
    assert find_kind(name).name == name


def test_a_campaign_file_may_name_its_kind(campaign_file):
    without = dripbench.load_campaign(campaign_file)
    assert dripbench.load_campaign(with_kind(campaign_file, '"lateral"')) == without


@pytest.mark.parametrize("kind", ['"pivot"', "3", '["lateral"]', '"declaration"'])
def test_an_unknown_kind_is_refused_at_its_line(campaign_file, kind):
    assert "line 1, kind: Use one of: lateral" in refusal("report", with_kind(campaign_file, kind))


class Bucket(Frozen):
    litres: int


@pytest.fixture
def bucket_file(tmp_path, monkeypatch):
    """A campaign of a second kind, whose own reader and writer know nothing of the key `kind`."""
    kind = replace(
        lateral.KIND,
        name="bucket",
        campaign=Bucket,
        trial=Bucket,
        read=lambda document, find_file: Bucket(**document.data),
        write=lambda bucket: {"campaign.toml": f"litres = {bucket.litres}\n"},
    )
    monkeypatch.setitem(sys.modules, "dripbench.kinds.bucket", SimpleNamespace(KIND=kind))
    monkeypatch.setattr(kinds, "KIND_NAMES", (*KIND_NAMES, "bucket"))
    return dripbench.save_campaign(Bucket(litres=10), tmp_path / "bucket")


def test_a_campaign_of_another_kind_is_read_back_as_that_kind(bucket_file):
    assert dripbench.load_campaign(bucket_file) == Bucket(litres=10)


def test_a_command_for_a_lateral_refuses_another_kind(bucket_file):
    assert "on a lateral" in refusal("design", "length", "--campaign", bucket_file)


def test_what_is_no_campaign_or_report_is_refused_with_the_way_to_get_one(campaign_file):
    with pytest.raises(TypeError, match="load_campaign"):
        dripbench.evaluate(str(campaign_file))
    with pytest.raises(TypeError, match="evaluate"):
        dripbench.to_html(dripbench.load_campaign(campaign_file))


@pytest.mark.parametrize("suffix", [".html", ".pdf", ".xlsx"])
def test_every_rendering_shows_the_sections_that_the_kind_lists(campaign_file, monkeypatch, suffix):
    def outline(report):
        long_table = OnlyInFiles(Table("Long", ["a"], [["mark3"]]))
        sections = [
            Section("one", "One", [Points("", ["mark1"]), Table("Empty mark0", ["a"], [])]),
            Section("two", "Two", [Table("Short", ["a"], [["mark2"]]), long_table]),
        ]
        return Outline(title=report.title, is_simulated=False, sections=sections)

    monkeypatch.setattr(lateral, "KIND", replace(lateral.KIND, outline=outline))
    output = campaign_file.with_name("report" + suffix)
    printed = run("report", campaign_file, "-o", output).output

    assert re.findall(r"mark\d", printed) == ["mark1", "mark2"]
    assert re.findall(r"mark\d", text_of(output)) == ["mark1", "mark2", "mark3"]
