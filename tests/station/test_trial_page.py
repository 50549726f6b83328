"""Guided trials, in real Chromium at the size of a phone."""

import io
import math
import os
import re
import zipfile
from statistics import fmean, stdev

import httpx
import pytest
from playwright.sync_api import expect
from pytest import approx

from dripbench.model import procedure
from support.field import WiFi, simulated_rig
from support.phone import Phone
from support.programs import free_port, query, served
from support.wires import line, pseudo_terminal, reading

SECONDS = 3
LATERAL = {"inner_diameter": "13.1 mm", "emitters": 83, "spacing": "0.6 m"}


def get(station, path):
    return httpx.get(station.url + path, trust_env=False, timeout=60).raise_for_status()


def millilitres(field, emitter):
    return f"{field.state.flow_lph[emitter - 1] * SECONDS / 3.6:.2f}"


@pytest.mark.soak
def test_an_intact_and_a_leak_trial_through_an_excursion_a_lost_connection_and_a_restart(page, tmp_path):
    phone, port, typed = Phone(page), free_port(), {"intact": {}, "leak at 17": {}}
    with simulated_rig() as field, WiFi(port) as wifi:
        command = ("station", "--db", tmp_path / "db", "--serial", field.port)

        def read_cups(trial, emitters):
            for emitter in emitters:
                phone.is_at(re.compile(rf"mitter {emitter}$"))
                typed[trial][emitter] = float(text := millilitres(field, emitter))
                phone.type(text)

        def read_taps(trial):
            phone.is_at("Pressure: Emitter 83")
            typed[trial]["tap"] = round(field.state.pressure_kpa[82], 1)
            phone.type(str(typed[trial]["tap"]))

        with served(*command, port=port) as station:
            page.goto(f"{wifi.url}/#/campaigns")
            phone.tap("New campaign")
            phone.fill(
                title="Plot 7", lateral__inner_diameter="13,1", lateral__spacing="0.6", lateral__emitters=83
            )
            phone.fill(emitter__design_flow=4, leaks=170, hole="2.868", leak_repeats=1)
            phone.fill(sample=6, repeats=1, duration=SECONDS, taps=83)
            phone.tap("Save")
            phone.sees("Emitter 170 is beyond the lateral")
            phone.look("setup")
            phone.fill(leaks=17)
            phone.tap("Save")
            page.get_by_role("link", name="intact").click()
            phone.sees("Steady for")
            phone.look("steady")
            page.get_by_role("button", name=re.compile("^Start( anyway)?$")).click()
            inlet = field.state.inlet_pressure_kpa

            phone.tap("More cups")
            phone.look("catch-ready")
            phone.time_a_catch()
            phone.type(f"{10 * float(millilitres(field, 1)):.1f}")
            phone.look("slip")
            phone.tap(f"I meant {float(millilitres(field, 1)):g} mL")
            typed["intact"][1] = float(millilitres(field, 1))
            page.reload()  # between two cups of one timer
            read_cups("intact", [17])

            field.change(0.85, None)
            expect(page.locator(".alarm.new")).to_contain_text("Pressure too low")
            phone.time_a_catch()
            phone.look("excursion")
            phone.tap("Acknowledge")
            read_cups("intact", [34, 50])
            field.change(1, None)
            phone.sees("Catches out of band: 2")
            phone.look("offer")
            expect(page.locator(".alarm")).to_have_count(0)
            phone.tap("Repeat")
            phone.time_a_catch()
            read_cups("intact", [34, 50])

            expect(page.locator("#saved")).to_contain_text("✓")
            wifi.is_in_range = False
            expect(page.locator("#offline")).to_be_visible()
            expect(page.locator(".strip")).to_have_class(re.compile("is-stale"))
            phone.time_a_catch()
            read_cups("intact", [67, 83])
            phone.sees("Entries kept on this phone: 2.")
            phone.look("offline")
            wifi.is_in_range = True
            read_taps("intact")
            phone.is_at("All is measured")
            expect(page.locator("#saved")).to_contain_text("✓")
            phone.look("end")
            phone.tap("Finish and see the report")
            expect(page.locator("#verdict")).to_contain_text("Intact lateral")

            page.goto(f"{wifi.url}/#/trials/2")
            page.get_by_role("button", name=re.compile("^Start( anyway)?$")).click()
            phone.is_at("Pull emitter 17")
            page.wait_for_timeout(4000)
            field.change(1, 17)
            expect(page.locator(".alarm[data-kind=leak]")).to_be_visible()
            phone.tap("It is out")  # seconds late, as a hand would be
            expect(page.get_by_role("timer")).to_have_text(re.compile(r"0:([0-4]\d|5[0-6])"))
            phone.tap("Go on now")
            phone.time_a_catch()
            read_cups("leak at 17", [17])
            for _cup in range(4):
                phone.tap("More cups")
            station.kill()
        phone.time_a_catch()  # with no station, so its pressure is in the rig's outbox alone
        read_cups("leak at 17", [1, 34, 50])

        with served(*command, port=port) as station:
            read_cups("leak at 17", [67, 83])
            expect(page.locator("#saved")).to_contain_text("✓")
            phone.time_a_catch()
            read_cups("leak at 17", [17])
            read_taps("leak at 17")
            phone.tap("Review")
            phone.sees("Kc")
            expect(page.get_by_text("no logged pressure")).to_have_count(0)  # the rig has caught up
            phone.look("review")
            phone.tap("Finish and see the report")
            expect(page.locator("#verdict")).to_contain_text("With a leak")
            printed = page.locator("#verdict table").inner_text()
            phone.look("report")
            intact, leaking = trials = get(station, "/api/campaigns/1/results").json()["trials"]
            journal = zipfile.ZipFile(io.BytesIO(get(station, "/api/campaigns/1/files").content)).read(
                "journal.json"
            )
            page.goto(f"{wifi.url}/#/campaigns/1")
            phone.sees("DU is the low-quarter")
            phone.look("campaign")

    for trial, inlet_kpa in zip(trials, (inlet, field.state.inlet_pressure_kpa), strict=True):
        entered = typed[trial["name"]]
        assert trial["pressure"]["taps"][-1]["measured_kpa"] == approx(entered.pop("tap"))
        flows = {emitter: 3.6 * ml / SECONDS for emitter, ml in entered.items()}
        assert len(trial["catches"]) == len(flows) + bool(trial["leak"])
        assert {each["emitter"]: each["flow_lph"] for each in trial["catches"]} == approx(flows)
        emitters = [flow for emitter, flow in flows.items() if not (trial["leak"] and emitter == 17)]
        assert re.search(
            rf"{trial['name']}.*\t{fmean(emitters):.3f}\t{stdev(emitters) / fmean(emitters):.3f}\t", printed
        )
        assert [each["inlet_kpa"] for each in trial["catches"]] == approx(
            [inlet_kpa] * len(trial["catches"]), abs=1
        )
        assert {(each["water_temperature_c"], each["out_of_band"]) for each in trial["catches"]} == {
            (18, False)
        }
        assert trial["simulated"] and trial["meter_flow_lph"] > 300
    assert journal.count(b'"emitter": 34') == 3  # the catch that was repeated is kept

    leak, drop = leaking["leak"], inlet - field.state.inlet_pressure_kpa
    assert (leak["inlet_before_kpa"], leak["inlet_after_kpa"]) == approx((inlet, inlet - drop), abs=0.7)
    speed = leak["flow_lph"] / 3.6e6 / (math.pi / 4 * 0.002868**2)
    assert leak["kc"] == approx(drop * 1000 / (1000 * speed**2 / 2), rel=0.04)
    assert intact["meter_flow_lph"] == approx(319, rel=0.02)  # the study's
    alarms = query(tmp_path / "db", "SELECT kind, acknowledged_ms IS NOT NULL AS is_acknowledged FROM alarms")
    assert alarms[0] == {"kind": "pressure_low", "is_acknowledged": 1}
    assert [alarm["kind"] for alarm in alarms].count("leak") == 1


@pytest.fixture
def station(tmp_path):
    with served("station", "--db", tmp_path / "db") as station:
        yield station


def plan(station, **more):
    given = {"title": "By hand", "lateral": LATERAL | {"emitters": 6}, "taps": [6], "repeats": 1} | more
    httpx.post(f"{station.url}/api/campaigns", json=given, trust_env=False).raise_for_status()


def test_a_leak_trial_with_no_rig_in_psi_and_with_second_thoughts(page, station):
    plan(station, leaks=[2], hole="3 mm", leak_repeats=1)
    phone = Phone(page)
    page.goto(f"{station.url}/#/settings")
    phone.tap("psi")
    expect(page.get_by_role("button", name="psi")).to_have_attribute("aria-pressed", "true")
    phone.look("settings")
    page.goto(f"{station.url}/#/trials/2")
    phone.tap("Start without a rig")
    phone.type("30")
    phone.tap("It is out")
    phone.tap("Go on now")
    phone.is_at("Pressure: Inlet")
    phone.type("26")
    phone.is_at("Leak at emitter 2")
    phone.type("3800")

    # The station stores this one, but its answer never arrives.
    page.route("**/entries/*", lambda route: (route.fetch(), route.abort()), times=1)
    page.keyboard.type("64,5\n")
    phone.is_at("Emitter 3")
    phone.type("61")
    phone.tap("Undo")
    phone.is_at("Emitter 3")
    phone.tap("Redo")
    phone.is_at("Emitter 4")
    phone.tap("Blocked")
    phone.tap("Note")
    page.get_by_role("textbox", name="Note").fill("<b>ants</b>")
    phone.tap("Save")
    phone.tap("Skip")
    phone.type("200")
    phone.tap("It is right")
    phone.type("3900")
    phone.type("24")
    phone.is_at("Water temperature")
    phone.type("21.5")

    phone.tap("Review")
    phone.tap("Emitter 6")
    phone.tap("Correct")
    phone.type("66", then="Save")
    expect(page.locator("dialog s")).to_have_text("200 mL")
    phone.look("emitter")
    phone.tap("Close")
    phone.sees("Emitter 5: <b>ants</b>")
    phone.tap("Finish and see the report")
    expect(page.locator("#verdict")).to_be_visible()

    (trial,) = get(station, "/api/campaigns/1/results").json()["trials"]
    caught = [(each["emitter"], round(each["flow_lph"] / 0.06, 6)) for each in trial["catches"]]
    assert caught == [(2, 3800), (1, 64.5), (3, 61), (4, 0), (6, 66), (2, 3900)]
    psi = [trial["leak"]["inlet_before_kpa"], *(tap["measured_kpa"] for tap in trial["pressure"]["taps"])]
    assert psi == approx([6.894757 * value for value in (30, 26, 24)])
    assert (trial["pressure"]["water_temperature_c"], trial["notes"]) == (21.5, ["#5: <b>ants</b>"])


@pytest.mark.slow
def test_two_phones_share_a_trial_and_an_entry_outlives_a_closed_page(browser, page, station):
    plan(station)
    first, second = Phone(page), Phone(browser.new_context(viewport={"width": 360, "height": 640}).new_page())
    page.goto(f"{station.url}/#/trials/1")
    first.tap("Start without a rig")
    first.type("200")
    second.page.goto(f"{station.url}/#/trials/1")
    second.tap("Review")
    second.tap("Emitter 4")
    second.tap("Measure from here")
    second.type("64")
    second.look("small-phone")
    expect(page.locator("#done")).to_have_text("1/6")

    context = second.page.context
    context.set_offline(True)
    second.type("65")
    second.sees("1 to send")
    second.page.close()
    for text in ("61", "62", "63"):
        first.type(text)
    context.set_offline(False)
    context.new_page().goto(station.url)
    first.is_at("Emitter 6")
    flows = get(station, "/api/trials/1").json()["result"]["flows"]
    assert [each["flow_lph"] / 0.06 for each in flows] == approx([61, 62, 63, 64, 65])
    context.close()


def test_a_round_that_an_earlier_release_left_on_the_phone_goes_on_out_of_range(page, station):
    plan(station, duration=30)
    phone = Phone(page)
    page.goto(f"{station.url}/#/trials/1")
    phone.tap("Start without a rig")
    phone.type("200")
    expect(page.locator("#saved")).to_contain_text("✓")

    cups = [{"emitter": 3, "item": "a"}, {"emitter": 4, "item": "b"}]
    place = {
        "cups": 2,
        "from": 3,
        "round": {"cups": cups},
        "text": "",
        "undo": [],
        "redo": [],
        "refreshes": 0,
    }
    page.evaluate(
        """(place) => {
            const key = Object.keys(localStorage).find((name) => name.endsWith(":trial:1"));
            localStorage.setItem(key, JSON.stringify(place));
        }""",
        place,
    )
    page.reload()
    phone.is_at("Emitter 3")
    page.context.set_offline(True)
    for text in ("31", "32"):
        phone.type(text)
    phone.is_at("Emitter 5")
    page.context.set_offline(False)
    expect(page.locator("#saved")).to_contain_text("✓")

    flows = get(station, "/api/trials/1").json()["result"]["flows"]
    assert {each["emitter"]: each["flow_lph"] for each in flows} == approx({3: 3.72, 4: 3.84})


@pytest.mark.slow
def test_the_page_leads_through_steps_that_no_kind_declares(page, station):
    steps = [
        procedure.StartTrial(target_kpa=None, tolerance_pct=3),
        procedure.ReadTemperature(),
        procedure.CatchEmitters(emitters=(4,), repeats=1, duration_s=60),
        procedure.ReadTap(emitter=2),
        procedure.CatchEmitters(emitters=(4, 1), repeats=1, duration_s=30),
        procedure.FinishTrial(),
    ]

    def with_those_steps(route):
        trial = get(station, "/api/trials/1").json()
        route.fulfill(json=trial | {"plan": None, "procedure": [step.model_dump() for step in steps]})

    plan(station)
    phone = Phone(page)
    page.route(re.compile(r"/api/trials/1\?"), with_those_steps)
    page.goto(f"{station.url}/#/trials/1")
    phone.tap("Start without a rig")
    for heading, text in [
        ("Water temperature", "19"),
        ("Emitter 4", "62"),
        ("Pressure: Emitter 2", "190"),
        ("Emitter 4", "31"),
        ("Emitter 1", "32"),
    ]:
        phone.is_at(heading)
        phone.type(text)
    phone.is_at("All is measured")
    expect(page.locator("#done")).to_have_text("3/3")
    expect(page.locator("#saved")).to_contain_text("✓")
    page.unroute_all(behavior="ignoreErrors")

    flows = get(station, "/api/trials/1").json()["result"]["flows"]
    assert {each["emitter"]: each["flow_lph"] for each in flows} == approx({1: 3.84, 4: 3.72})


@pytest.mark.slow
def test_a_tap_is_taken_from_one_of_the_rigs_channels(page, tmp_path):
    phone = Phone(page)
    with (
        pseudo_terminal() as (rig, name),
        served("station", "--db", tmp_path / "db", "--serial", name) as station,
    ):
        plan(station, sample=2)
        os.write(rig, line(reading(0)))
        page.goto(f"{station.url}/#/trials/1")
        phone.tap("Start anyway")
        for text in ("61", "62"):
            phone.type(text)
        os.write(rig, line(reading(1, tap2=181)) + line(reading(2, tap2=183)))
        page.get_by_role("button", name="Tap 2").click()
        phone.is_at("All is measured")
        expect(page.locator("#saved")).to_contain_text("✓")
        (tap,) = get(station, "/api/trials/1").json()["result"]["pressure"]["taps"]
    assert (tap["emitter"], tap["measured_kpa"]) == (6, 182)
