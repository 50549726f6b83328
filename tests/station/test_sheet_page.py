"""A sheet coloured by role, in real Chromium at the size of a phone."""

import re

import pytest
from playwright.sync_api import expect

from support.phone import Phone
from support.programs import served

TIMED = "Emitter,Zork,Blip,<b>Note</b>\n1,60,60,\n2,35,30,<img src=x>\n3,100,120,\n4,90,45,\n"
VALVE = "Valve {}\nEmitter,Flow (L/h)\n1,{flow}.1\n2,{flow}.3\n3,{flow}.2\n\n"
VALVES = VALVE.format(1, flow=4) + VALVE.format(2, flow=2)


@pytest.fixture(scope="module")
def station(tmp_path_factory):
    with served("station", "--db", tmp_path_factory.mktemp("sheets") / "db") as station:
        yield station


def upload(page, name, text):
    page.set_input_files("[name=file]", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def in_grid(page, name):
    return page.get_by_role("grid").get_by_role("button", name=re.compile(f"^{name}(,|$)"))


def shows_mean(page, text):
    expect(page.locator("#result dd").filter(visible=True).nth(1)).to_have_text(text)


def test_a_sheet_is_evaluated_and_an_option_settles_what_it_leaves_open(page, station):
    phone = Phone(page)
    page.goto(f"{station.url}/#/campaigns")
    phone.tap("Evaluate a sheet of catches")
    upload(page, "grid.csv", "Pos;1;2\n1;40;60\n2;60;80\n")
    expect(page.locator(".alert")).to_have_text(re.compile("^grid.csv, line 1: .*Columns side by side"))
    assert "--" not in page.inner_text("main")
    page.get_by_label("Columns side by side").select_option("emitters")
    phone.fill(unit="mL", duration="1 min")
    phone.tap("Evaluate")
    shows_mean(page, "3.60 L/h")
    phone.sees("Each of those columns holds other emitters.")
    phone.look("sheet")

    upload(page, "valves.csv", VALVES)
    expect(page.locator("[name=duration]")).to_have_value("")
    expect(page.locator("[name=columns_are]")).to_have_value("")


def test_a_tap_changes_a_role_and_can_be_undone(page, station):
    phone = Phone(page)
    page.goto(f"{station.url}/#/sheet")
    upload(page, "timed.csv", TIMED)
    expect(in_grid(page, "D3")).to_contain_text("<img src=x>")
    phone.look("sheet-refused")

    in_grid(page, "Column B").click()
    phone.tap("catch")
    phone.look("sheet-unit")
    phone.tap("mL")
    expect(in_grid(page, "Column B")).to_be_focused()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    phone.tap("time")
    phone.tap("s")
    shows_mean(page, "4.50 L/h")
    expect(in_grid(page, "Column C")).to_contain_text("time")

    in_grid(page, "Row 5").click()
    phone.tap("ignore")
    shows_mean(page, "3.60 L/h")
    expect(in_grid(page, "Row 5")).to_contain_text("ignore")
    in_grid(page, "B4").click()
    phone.look("sheet-picker")
    phone.tap("Leave out just this cell")
    shows_mean(page, "3.90 L/h")
    phone.look("sheet-changed")
    phone.tap("Undo: Row 5")
    shows_mean(page, "5.00 L/h")

    upload(page, "valves.csv", VALVES)
    expect(page.locator(".sheet td.questioned")).to_have_count(2)
    expect(page.locator(".sheet-changes")).to_have_count(0)
    for caption in ("A1", "A7"):
        in_grid(page, caption).click()
        phone.tap("lateral")
    shows_mean(page, "3.20 L/h")


def test_a_late_answer_never_shows_the_result_of_an_earlier_choice(page, station):
    phone = Phone(page)
    page.goto(f"{station.url}/#/sheet")
    upload(page, "valves.csv", VALVES)
    phone.tap("Valve 2")
    shows_mean(page, "2.20 L/h")

    held = []
    page.route(re.compile(r"upload\?select=Valve\+1"), lambda route: held.append(route))
    with page.expect_response(re.compile(r"explain\?select=Valve\+1")):
        phone.tap("Valve 1")
    phone.sees("Reading the sheet…")
    expect(page.locator("#result")).to_be_hidden()
    phone.tap("Valve 2")
    shows_mean(page, "2.20 L/h")
    with page.expect_request_finished(lambda request: request == held[0].request):
        held[0].continue_()
    phone.look("sheet-groups")
    shows_mean(page, "2.20 L/h")
