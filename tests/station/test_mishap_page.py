"""What the page makes of a wrong clock, a bad message, a twin and a late backlog, in real Chromium."""

import re

import pytest
from playwright.sync_api import expect

from dripbench_station.web import server
from dripbench_station.web.access import Access
from support.phone import Phone
from support.programs import wait_for

MINUTE = 60_000


@pytest.fixture
def url(scene):
    """The page of a station whose time passes only as the test says."""
    with server.listen(0) as listener, server.serving(scene.station, listener, None, Access()):
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"


def test_the_monitor_shows_a_step_of_the_clock_a_quarantined_message_and_a_twin(page, scene, url):
    phone, rig = Phone(page), scene.switch_on("one", kpa=200)
    scene.error_ms = 60 * MINUTE
    scene.wait(20)
    page.goto(url)
    pressure = page.locator("[data-key=pressure_kpa]")
    expect(pressure).to_have_text("200.0 kPa")

    scene.error_ms, rig.kpa = 0, 180
    scene.wait(5)
    expect(pressure).to_have_text("180.0 kPa")
    expect(page.locator(".rig .badge")).to_have_text("live")
    phone.sees("The computer's clock went back by 3600 s.")

    scene.send(rig.message(rig.samples[-1], seq=2**32 - 1, pressure=999))
    expect(page.locator(".quarantine")).to_contain_text("Its number, 4294967295, does not follow on")

    scene.switch_on("two", kpa=100)
    wait_for(lambda: scene.wait(0.5) or page.locator(".alarm[data-kind=twin]").count())
    scene.wait(2)
    expect(pressure).to_have_text("180.0 kPa")
    phone.look("mishaps")
    page.get_by_role("button", name="bench-1.2").click()
    phone.sees("This is a second board that calls itself bench-1.")
    phone.look("twin")


def test_a_catch_keeps_its_timer_and_its_readings_as_the_clock_is_set_under_it(page, scene, url):
    phone, rig = Phone(page), scene.switch_on("one", kpa=200)
    scene.wait(40)
    scene.api.plan(repeats=1, taps=[])
    page.clock.set_fixed_time(0)  # so that the page has no time but the station's
    page.goto(f"{url}/#/trials/1")
    phone.tap("Start")
    page.locator("button.timer").click()
    timer = page.get_by_role("timer")
    scene.wait(23)
    expect(timer).to_have_text("0:40")

    scene.error_ms = -5 * MINUTE
    scene.wait(10)
    expect(timer).to_have_text("0:30")
    page.reload()
    expect(timer).to_have_text("0:30")
    scene.wait(31)
    rig.kpa = 100
    scene.wait(300)
    phone.type("60")
    (conditions,) = wait_for(lambda: scene.api.get("/trials/1")["conditions"]).values()
    assert conditions["inlet_kpa"] == 200


def test_readings_that_arrive_after_the_end_are_offered(page, scene, url):
    phone, rig = Phone(page), scene.switch_on("one", kpa=200)
    scene.wait(5)
    scene.api.plan()
    scene.api.enter("start", item="start", rig="bench-1", **scene.stamp())
    rig.is_heard = False
    scene.wait(1)
    stamp = scene.stamp()
    scene.wait(61)
    for emitter in (1, 2):
        scene.api.enter("catch", emitter=emitter, volume_ml=60, duration_s=60, **stamp)
    page.goto(f"{url}/#/trials/1")
    phone.tap("Review")
    phone.sees("Catches with no logged pressure: 2.")
    phone.look("awaited")
    phone.tap("Finish and see the report")
    expect(page.locator("#verdict")).to_be_visible()

    scene.deliver_backlog(rig)
    page.goto(f"{url}/#/campaigns/1")
    expect(page.locator(".late")).to_contain_text(re.compile("intact: readings that arrived after .*: 121"))
    phone.look("late")
    phone.tap("Take them in")
    expect(page.locator(".late")).to_have_count(0)
    expect(page.locator("table.results")).to_contain_text("200.0")
