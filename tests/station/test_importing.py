"""Campaign files at the edge of what can be stored: each is stored rightly, or refused with its place."""

import pytest
from pytest import approx

from support import api as support
from support.programs import refusal, run_json

CAMPAIGN = """\
lateral = {{ inner_diameter = "13 mm", emitters = 3, spacing = "1 m" }}
[[trial]]
name = "level"
catches = "sheet.csv"
{more}
"""
SHEET = "emitter,flow_lph,started,inlet_kpa,water_c\n1,4,{started},{kpa},{celsius}\n2,5,,,\n"


def write(folder, more="", started="", kpa="", celsius=""):
    (folder / "sheet.csv").write_text(SHEET.format(started=started, kpa=kpa, celsius=celsius))
    (folder / "campaign.toml").write_text(CAMPAIGN.format(more=more), encoding="utf-8")
    return folder / "campaign.toml"


def refusals(path):
    """What the command says, and what the page says."""
    files = [("files", (each.name, each.read_bytes())) for each in (path, path.with_name("sheet.csv"))]
    with support.api(path.with_name("page.db")) as api:
        answer = api.client.post("/api/campaigns/upload", files=files)
        assert (answer.status_code, api.get("/campaigns")) == (422, [])
    return refusal("import", path, "--db", path.with_name("station.db")), answer.json()["detail"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('pressure_band = ["210 kPa", "190 kPa"]', "pressure_band: Give the lower pressure first."),
        ('notes = ["' + "\u0958" * 600 + '"]', "notes #1: It is longer than the limit of 1000."),
    ],
    ids=["reversed band", "note that grows when normalised"],
)
def test_a_mistake_is_refused_at_its_line(tmp_path, more, message):
    for told in refusals(write(tmp_path, more)):
        assert told.endswith(f'campaign.toml, line 5, trial "level", {message}')


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"more": 'pressure_band = ["200 kPa", "200 kPa"]'}, "pressure_band: A band with equal ends"),
        ({"more": 'pressure_band = ["230 kPa", "2.3 bar"]'}, "pressure_band: A band with equal ends"),
        ({"started": "1899-12-30T10:00:00Z"}, "catches: A catch of emitter 1 is dated 1899-12-30"),
        ({"started": "2926-05-04T10:00:00Z"}, "catches: A catch of emitter 1 is dated 2926-05-04"),
    ],
)
def test_what_cannot_be_stored_is_refused_and_is_still_reported(tmp_path, given, message):
    path = write(tmp_path, **given)
    for told in refusals(path):
        assert f'campaign.toml, trial "level", {message}' in told
    assert run_json("report", path)["trials"][0]["uniformity"]["mean_lph"] == approx(4.5)


@pytest.mark.parametrize(
    ("kpa", "celsius", "leak_lph", "hole_mm"),
    [("2500.0000000001", "50.0000000001", "100000.0000000001", "100"), ("-1e-11", "-1e-11", "0.01", "0.05")],
)
def test_values_at_the_ends_of_their_ranges_are_stored(tmp_path, kpa, celsius, leak_lph, hole_mm):
    more = f"""leak = {{ emitter = 3, flow = "{leak_lph} L/h", diameter = "{hole_mm} mm" }}
pressure_band = ["0 kPa", "25 bar"]"""
    database = tmp_path / "station.db"
    run_json("import", write(tmp_path, more, kpa=kpa, celsius=celsius), "--db", database)
    saved = run_json("export", "--db", database, "--campaign", 1, "-o", tmp_path / "saved")["path"]
    (trial,) = run_json("report", saved)["trials"]
    catch = trial["catches"][0]
    assert (catch["inlet_kpa"], catch["water_temperature_c"]) == approx(
        (float(kpa), float(celsius)), abs=1e-6
    )
    assert trial["leak"]["flow_lph"] == approx(float(leak_lph))
    assert trial["pressure_band_kpa"] == [0, 2500]
