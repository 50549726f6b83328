"""The page, in real Chromium at the size of a phone."""

import os
import re

from playwright.sync_api import expect
from pytest import approx

import dripbench
from support.programs import STUDY, free_port, run, served
from support.wires import line, pseudo_terminal, reading

expect.set_options(timeout=20_000)


def test_the_demo_shows_a_live_rig_and_links_to_the_study(page):
    with served("demo") as demo:
        page.goto(demo.url)
        expect(page.locator("[data-key=temperature_c] .value")).to_have_text("18.0")
        pressure, flow, _temperature = map(float, page.locator(".value").all_inner_texts())
        assert (pressure, flow) == (approx(205.5, abs=2), approx(5.318, abs=0.3))  # the study's
        expect(page.locator(".rig .simulated")).to_be_visible()
        expect(page.locator(".rig .live")).to_be_visible()
        expect(page.locator("[data-key=pressure_kpa] .value")).not_to_have_text(f"{pressure:.1f}")
        assert page.locator("canvas").count() == 3
        assert page.evaluate("document.documentElement.scrollWidth") <= 390

        page.get_by_role("link", name="Español").click()
        expect(page.get_by_text("Presión de entrada")).to_be_visible()
        page.get_by_role("link", name="Effect of a leak").click()
        expect(page.locator("#verdict")).to_contain_text("Lateral intacto, 3 ensayos")
    assert demo.returncode == 0


def test_faults_gaps_and_old_values_never_look_sound(page, tmp_path):
    title = "<img src=x onerror=alert(1)>"
    path = dripbench.save_campaign(dripbench.load_campaign(STUDY).replace(title=title), tmp_path)
    run("import", path, "--db", tmp_path / "station.db")

    with pseudo_terminal() as (rig, name):
        command, port = ("station", "--db", tmp_path / "station.db", "--serial", name), free_port()
        with served(*command, port=port) as station:
            page.goto(station.url)
            expect(page.locator("#waiting")).to_be_visible()
            expect(page.get_by_role("link", name=title)).to_be_visible()

            faulty = reading(3, held=3, temperature=None, faults=["temperature_absent"])
            os.write(rig, b"noise\n" + line(faulty))
            expect(page.locator(".value")).to_have_text(["205.4", "5.31", "–"])
            expect(page.locator(".rig .alert:visible")).to_have_text(
                [re.compile("probe"), re.compile(": 3$")]
            )
            expect(page.locator(".breaks li")).to_have_text(
                re.compile(r"Readings lost:\s+3"), use_inner_text=True
            )
            expect(page.locator(".rejected")).to_contain_text("1 (the checksum")
            expect(page.locator(".rig .simulated")).to_be_hidden()
            expect(page.locator(".rig .stale")).to_be_visible()
            expect(page.locator(".rig .live")).to_be_hidden()

        expect(page.locator("#offline")).to_be_visible()
        with served(*command, port=port):
            os.write(rig, line(reading(4, pressure=180)))
            expect(page.locator(".rig .live")).to_be_visible()
            expect(page.locator("#offline")).to_be_hidden()
            expect(page.locator(".value")).to_have_text(["180.0", "5.31", "18.1"])
