"""`dripbench series --campaign`: a series of the trials that were measured on the station."""

import time

import pytest
from pytest import approx

from support import api as support
from support.programs import ROOT, refusal, run_json

EXAMPLE = ROOT / "examples/series/campaign.toml"
DAY = 86_400
# `support.at(0)` is 08:00 UTC on 15 January 2027, so this is 02:00 UTC, or the evening before in Bogotá.
EVENING = -6 * 3600


def visit(api, title, second, volume_ml, *, is_timed=True):
    """Measure a new campaign's one trial, as the phone does."""
    (trial,) = api.get(f"/campaigns/{api.plan(title=title)}")["trials"]
    api.enter("start", trial=trial["id"], time_ms=support.at(second))
    timer = {"time_ms": support.at(second)} if is_timed else {}
    for emitter, share in enumerate((0.99, 1, 1, 1.01), start=1):
        api.enter(
            "catch", trial=trial["id"], emitter=emitter, volume_ml=share * volume_ml, duration_s=60, **timer
        )
    api.enter("finish", trial=trial["id"], time_ms=support.at(second + 120))


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    path = tmp_path_factory.mktemp("series") / "station.db"
    with support.api(path) as api:
        visit(api, "North", EVENING - 30 * DAY, 60)
        visit(api, "South", EVENING - 30 * DAY, 50)
        visit(api, "North", EVENING, 57)
        visit(api, "South", EVENING, 35, is_timed=False)
        visit(api, "West, 0 h", 0, 60)
        visit(api, "West, 200 h", 0, 48)
    run_json("import", EXAMPLE, "--db", path)
    return path


@pytest.fixture
def in_bogota():
    if not hasattr(time, "tzset"):
        pytest.skip("this system cannot change a process's time zone")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "COT5")
        time.tzset()
        yield
    time.tzset()


def test_joined_campaigns_are_one_laterals_visits_on_their_local_dates(db, in_bogota):
    points = run_json("series", "--db", db, "--campaign", "1+3", "--campaign", "4 + 2=effluent")["points"]
    assert {(point["treatment"], point["date"]): point["relative_flow_pct"] for point in points} == approx(
        {
            ("North", "2026-12-15"): 100,
            ("North", "2027-01-14"): 95,
            ("effluent", "2026-12-15"): 100,
            ("effluent", "2027-01-14"): 70,
        }
    )


def test_a_title_may_state_the_hours(db):
    points = run_json("series", "--db", db, "--campaign", "5+6=well")["points"]
    assert {point["hours"]: point["relative_flow_pct"] for point in points} == approx({0: 100, 200: 80})


def test_a_stored_series_is_evaluated_as_its_file_is(db):
    assert run_json("series", "--db", db, "--campaign", 7) == run_json("series", EXAMPLE)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "Give either a sheet"),
        ([EXAMPLE, "--campaign", 1], "Give either a sheet"),
        (["--campaign", "effluent"], "--campaign: Give a campaign's number"),
        (["--campaign", "9" * 30], "--campaign: Give a campaign's number"),
        (["--campaign", 99], "There is no campaign 99"),
        (["--campaign", "7=well"], "Campaign 7 is not on a lateral"),
        (["--campaign", 1, "--campaign", 7], "Campaign 7 is not on a lateral"),
        (["--campaign", 1, "--campaign", 3], "Join the campaigns of one lateral"),
        (["--campaign", "1+2"], "have the same time"),
        (["--campaign", 7, "--select", "well"], "do not go with --campaign"),
    ],
)
def test_what_makes_no_series_is_refused(db, arguments, cause):
    assert cause in refusal("series", "--db", db, *arguments)
