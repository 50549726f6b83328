"""The monitor, the calibration and the campaigns, in real Chromium at the size of a phone."""

import json
import os
import re
import time

import httpx
import pytest
from playwright.sync_api import expect
from pytest import approx

import dripbench
from support.field import simulated_rig
from support.phone import Phone
from support.programs import ROOT, STUDY, free_port, run, served, wait_for
from support.wires import line, pseudo_terminal, reading

HEARING = """
window.beeps = 0;
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function () { window.beeps++; start.call(this); };
"""
KEPT_BUCKET = "() => localStorage[Object.keys(localStorage).find((key) => key.includes('bucket:'))]"
IS_DRAWN = """() => {
  const canvas = document.querySelector("canvas");
  const image = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const pixels = new Uint32Array(image.data.buffer);
  return [0xff9c5c0b, 0xffdbeecd].every((colour) => pixels.includes(colour)); // the pressure, and its band
}"""


def latest(station):
    (rig,) = httpx.get(f"{station.url}/api/rigs", trust_env=False, timeout=60).json()
    return rig


def values(page):
    return page.locator(".gauges .value")


@pytest.mark.slow
def test_in_the_demo_a_visitor_turns_the_valve_pulls_an_emitter_and_hears_the_alarm(page):
    phone = Phone(page)
    page.add_init_script(HEARING)
    with served("demo") as demo:
        page.goto(demo.url)
        expect(values(page).last).to_have_text("18.0")
        pressure, flow, _temperature = map(float, values(page).all_inner_texts())
        assert (pressure, flow) == (approx(205.5, abs=2), approx(5.318, abs=0.3))  # the study's
        expect(page.locator(".rig .badge")).to_have_text(["simulated", "live"])
        page.wait_for_function(IS_DRAWN)

        phone.tap("Open the valve a little")
        expect(page.locator(".alarm.new")).to_contain_text("Pressure too high")
        page.wait_for_function("() => beeps > 0")
        phone.tap("Acknowledge")
        expect(page.locator(".alarm.known")).to_be_visible()
        phone.tap("Close the valve a little")
        expect(page.locator(".alarm")).to_have_count(0)
        phone.tap("Pull an emitter")
        expect(page.locator(".alarm[data-kind=leak]")).to_contain_text("Suspected leak")
        expect(page.locator(".events")).to_contain_text("Pressure too high")
        phone.look("monitor")
        phone.tap("Week")
        expect(page.locator(".history")).to_have_attribute("data-step", "1020000")

        phone.tap("Settings")
        phone.tap("bar")
        phone.tap("Español")
        phone.tap("Monitor")
        phone.sees("Presión de entrada")
        expect(page.locator("[data-key=pressure_kpa]")).to_have_text(re.compile(r"1\.[78]\d bar"))
        phone.look("monitor-es")
        phone.tap("Ensayos")
        expect(page.locator(".cards .simulated")).to_have_count(3)
        page.get_by_role("link", name="Effect of a leak").click()
        phone.tap("Informe")
        expect(page.locator("#verdict")).to_contain_text("Lateral intacto, 3 ensayos")
    assert demo.returncode == 0


@pytest.mark.slow
def test_faults_gaps_and_old_values_never_look_sound(page, tmp_path):
    with pseudo_terminal() as (rig, name):
        command, port = ("station", "--db", tmp_path / "station.db", "--serial", name), free_port()
        with served(*command, port=port) as station:
            page.goto(station.url)
            expect(page.locator("#waiting")).to_be_visible()
            faulty = reading(3, held=3, temperature=None, faults=["temperature_absent"])
            os.write(rig, b"noise\n" + line(faulty))
            expect(values(page)).to_have_text(["205.4", "5.31", "–"])
            expect(page.locator(".rig .alert")).to_have_text([re.compile("probe"), re.compile(": 3$")])
            expect(page.locator(".events")).to_contain_text("Readings lost: 3")
            expect(page.locator(".links")).to_contain_text("1 (the checksum")
            os.write(rig, line(reading(0, rig="another")))
            expect(page.locator(".rigs")).to_contain_text("another")
            expect(page.locator(".gauges")).to_have_class(re.compile("is-stale"))
            expect(page.locator(".rig .badge")).to_have_text([re.compile("sec. ago")])
            expect(page.locator(".alarm").last).to_contain_text("The rig is silent")
            Phone(page).look("stale")

        expect(page.locator("#offline")).to_be_visible()
        with served(*command, port=port):
            expect(page.locator("#offline")).to_be_hidden()
            os.write(rig, line(reading(4, pressure=180)))
            expect(page.locator(".rig .live")).to_be_visible()
            expect(values(page)).to_have_text(["180.0", "5.31", "18.1"])


def test_campaigns_are_imported_corrected_and_compared_and_their_text_stays_text(page, tmp_path):
    title, phone = "<img src=x onerror=alert(1)>", Phone(page)
    path = dripbench.save_campaign(dripbench.load_campaign(STUDY).replace(title=title), tmp_path)
    run("import", path, "--db", tmp_path / "station.db")
    example = list((ROOT / "examples/first-trial").iterdir())
    with served("station", "--db", tmp_path / "station.db") as station:
        page.goto(f"{station.url}/#/campaigns")
        page.set_input_files("[type=file]", [path for path in example if path.suffix == ".toml"])
        phone.sees("intact.csv is not there")
        page.set_input_files("[type=file]", example)
        phone.sees("20 emitters")
        phone.tap("Correct")
        phone.fill(lateral__spacing="0,75")
        phone.tap("Save")
        phone.sees("0.8 m apart")
        phone.tap("Trials")
        expect(page.get_by_role("checkbox")).to_have_count(2)
        for box in page.get_by_role("checkbox").all():
            box.check()
        phone.look("campaigns")
        phone.tap("Compare those ticked")
        expect(page.locator("tbody tr")).to_have_count(2 + 18 + 2)
        expect(page.locator("tr.heading").last).to_have_text(title)
        phone.look("compare")

        page.goto(f"{station.url}/api/docs")
        phone.sees("/api/trials/{number}/entries/{key}")


@pytest.mark.slow
def test_a_calibration_reaches_the_rig(page, tmp_path):
    phone = Phone(page)
    with (
        simulated_rig() as field,
        served("station", "--db", tmp_path / "db", "--serial", field.port) as station,
    ):
        page.goto(f"{station.url}/#/calibrate")
        phone.tap("The hose is in the bucket")
        page.get_by_role("button", name=re.compile(r"The hose is out (?!0:0[0-4])")).click()
        fill = json.loads(page.evaluate(KEPT_BUCKET))
        wait_for(lambda: latest(station)["time_ms"] > fill["end_ms"])
        bucket_lpm = 0.9 * field.state.inlet_flow_lph / 60  # so the meter reads a tenth too much
        phone.type(f"{bucket_lpm * (fill['end_ms'] - fill['start_ms']) / 60_000:.3f}", then="Save")
        phone.tap("Use this calibration")
        expect(page.locator("summary .badge")).to_have_text("in force")

        phone.tap("Pressure")
        for valve in (0.6, 1):
            field.change(valve, None)
            steady_ms = 1000 * time.time() + 5500
            wait_for(lambda steady_ms=steady_ms: latest(station)["time_ms"] > steady_ms)
            phone.tap("Read the gauge now")
            phone.type(f"{1.1 * field.state.inlet_pressure_kpa:.1f}", then="Save")
        expect(page.locator("tbody tr")).to_have_count(2)
        phone.look("calibration")
        phone.tap("Use this calibration")
        expect(page.locator("summary .badge")).to_have_text("in force")
        rig = latest(station)
    assert rig["pressure_kpa"] == approx(1.1 * field.state.inlet_pressure_kpa, abs=2.5)
    assert rig["flow_lpm"] == approx(bucket_lpm, rel=0.03)
