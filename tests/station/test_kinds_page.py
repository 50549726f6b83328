"""A campaign of each kind that is read from sheets, in real Chromium at the size of a phone."""

from random import Random

import pytest
from playwright.sync_api import expect

import dripbench
from dripbench.messages.language import Message
from dripbench_station.storage import database
from dripbench_station.trials import importing
from support.phone import Phone
from support.programs import ROOT, served
from support.sheet_campaigns import field_campaign

MARKUP = "<img src=x onerror=alert(1)>"


def store_a_doubtful_block(db):
    campaign = field_campaign(Random(1))
    block = campaign[0].replace(name=MARKUP, sheet_warnings=(Message("A doubt."),))
    with database.open_for_writing(db) as engine, engine.begin() as connection:
        importing.prepare(campaign.replace(title="Doubtful", trials=(block,)))(connection)


@pytest.mark.slow
def test_each_kind_is_imported_listed_and_reported(page, tmp_path):
    phone = Phone(page)
    store_a_doubtful_block(tmp_path / "station.db")
    with served("station", "--db", tmp_path / "station.db") as station:
        for kind in ("field", "emitter", "series"):
            folder = ROOT / "examples" / kind
            example = dripbench.load_campaign(folder / "campaign.toml")
            page.goto(f"{station.url}/#/campaigns")
            page.set_input_files("[type=file]", list(folder.iterdir()))
            phone.is_at(example.title)
            expect(page.locator("main .list b")).to_have_text([trial.name for trial in example])
            expect(page.locator("main a")).to_contain_text(["Report", "Export", "Workbook"])
            expect(page.get_by_role("link", name="Correct")).to_have_count(0)
            phone.look(f"campaign-{kind}")

        phone.tap("Report")
        phone.sees("Simulated data")

        page.goto(f"{station.url}/#/campaigns")
        expect(page.locator(".kind")).to_contain_text(["Series", "Emitter test", "Block", "Block"])
        expect(page.get_by_role("checkbox")).to_have_count(0)
        phone.look("campaigns-of-each-kind")

        for view in ("edit", "compare"):
            page.goto(f"{station.url}/#/{view}/2")
            phone.sees("Only a campaign on a lateral")
        page.goto(f"{station.url}/#/trials/1")
        phone.is_at("Doubtful")
        phone.sees(f"{MARKUP}: A doubt.")
        phone.look("campaign-with-a-warning")
