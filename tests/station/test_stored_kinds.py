"""Campaigns of the kinds that are read from sheets, going in and out of the database."""

import datetime
from random import Random

import pytest
from pytest import approx
from sqlalchemy import insert

import dripbench
from dripbench.messages.language import Message, use_language
from dripbench.units import KPA, LPH
from dripbench_station.storage import database, schema
from dripbench_station.storage.engines import locate
from dripbench_station.trials import campaigns, importing, storable
from support.formats import released
from support.programs import ROOT, query, refusal, run, run_json
from support.sheet_campaigns import MAKERS, assert_same_campaign

DOUBT = Message("There is no trial {number}.", number="{7}")


def store(db, *to_store):
    with database.open_for_writing(locate(str(db))) as engine, engine.begin() as connection:
        return [importing.prepare(campaign)(connection) for campaign in to_store]


def load(db, *numbers):
    with database.open_for_reading(locate(str(db))) as engine, engine.connect() as connection:
        return [campaigns.load(connection, number) for number in numbers]


def doubted(campaign):
    first, *others = campaign.trials
    return campaign.replace(trials=(first.replace(sheet_warnings=(DOUBT,), sheet_notes=(DOUBT,)), *others))


@pytest.fixture
def db(tmp_path):
    return tmp_path / "station.db"


def test_what_is_loaded_equals_what_was_saved_and_so_does_a_restored_backup(any_db, tmp_path):
    saved = [doubted(make(Random(seed))) for make in MAKERS.values() for seed in range(4)]
    numbers = store(any_db, *saved)
    assert load(any_db, *numbers) == saved

    run_json("backup", "--db", any_db, "-o", tmp_path / "backup.db")
    run_json("restore", tmp_path / "backup.db", "--db", tmp_path / "restored.db")
    with use_language("es"):
        assert load(tmp_path / "restored.db", *numbers) == saved


def test_many_rows_keep_their_order(any_db):
    campaign = MAKERS["series"](Random(1))
    visit = campaign.trials[0]
    catches = [visit.catches[0].replace(emitter=str(number), flow="2 L/h") for number in range(300, 0, -1)]
    saved = campaign.replace(trials=(visit.replace(catches=catches),))
    assert load(any_db, *store(any_db, saved)) == [saved]


def test_the_last_entry_of_a_row_counts_and_keeps_its_place(db):
    saved = MAKERS["emitter"](Random(1))
    store(db, saved)
    first, _second, *others = saved.trials[0].catches
    corrected = first.replace(flow="3 L/h")
    later_entries = {
        "catches-1": {"kind": "row", "table": "catches", "values": corrected.model_dump()},
        "catches-2": {"kind": "removed"},
    }
    with database.open_for_writing(db) as engine, engine.begin() as connection:
        for item, data in later_entries.items():
            connection.execute(
                insert(schema.entries).values(trial_id=1, key=f"again-{item}", item=item, data=data)
            )

    (loaded,) = load(db, 1)
    assert loaded.trials[0].catches == (corrected, *others)


def test_format_4_opens_with_a_campaign_of_each_kind(any_db, tmp_path):
    released(4, any_db, tmp_path)
    field, emitter, series = load(any_db, 2, 3, 4)

    (block,) = field.trials
    assert [catch.flow / LPH for catch in block.catches] == approx([4, 3.8, 3.6, 0])
    assert [reading.pressure / KPA for reading in block.end_pressures] == approx([110, 100])
    assert (field.plant_area, field.emitter.per_plant, block.notes) == (6, None, ("Made up.",))
    with use_language("es"):
        assert [str(warning) for warning in block.sheet_warnings] == ["Una duda."]

    (test,) = emitter.trials
    assert [catch.pressure / KPA for catch in test.catches] == approx([50, 50, 200, 200])
    assert (test.rating.design_flow / LPH, test.catches[0].direction) == (approx(2), "rising")

    assert [visit.date for visit in series] == [datetime.date(2027, 1, 15), datetime.date(2027, 2, 15)]
    assert [catch.flow / LPH for catch in series.trials[1].catches] == approx([1.5, 1.4])
    assert all(dripbench.evaluate(campaign).simulated for campaign in (field, emitter, series))


@pytest.mark.parametrize("kind", MAKERS)
def test_an_example_comes_out_as_it_went_in(db, tmp_path, kind):
    example = ROOT / "examples" / kind / "campaign.toml"
    assert run_json("import", example, "--db", db)["kind"] == kind
    original = dripbench.load_campaign(example)
    assert load(db, 1) == [original]

    written = run_json("export", "--db", db, "--campaign", 1, "-o", tmp_path / "out")["path"]
    assert_same_campaign(dripbench.load_campaign(written), original)


def test_a_warning_is_shown_on_importing_and_is_exported_as_a_note(db, tmp_path, monkeypatch):
    campaign = doubted(MAKERS["field"](Random(1)))
    monkeypatch.setattr("dripbench.library.campaigns.load_campaign", lambda _path: campaign)
    assert f"Warnings:\n- {campaign[0].name}: {DOUBT}" in run("import", "any.toml", "--db", db).stdout
    monkeypatch.undo()

    written = run_json("export", "--db", db, "--campaign", 1, "-o", tmp_path / "out", "--lang", "es")["path"]
    assert dripbench.load_campaign(written)[0].notes[-1] == "No existe el ensayo {7}."


@pytest.mark.parametrize("limit", ["MOST_ENTRIES", "MOST_MEASUREMENTS"])
def test_a_campaign_past_a_limit_is_refused(db, monkeypatch, limit):
    monkeypatch.setattr(storable, limit, 5)
    message = refusal("import", ROOT / "examples/field/campaign.toml", "--db", db)
    assert "The station stores up to" in message and not db.exists()


def test_a_campaign_that_gives_no_report_is_not_stored(db, tmp_path):
    (tmp_path / "one.csv").write_text("Emitter,Pressure (kPa),Flow (L/h)\n1,100,4.1\n2,100,4.0\n3,100,3.9\n")
    path = tmp_path / "campaign.toml"
    path.write_text('kind = "emitter"\nsheet = "one.csv"\n')
    assert refusal("import", path, "--db", db).endswith(refusal("report", path))
    assert not db.exists()


def test_a_kind_from_a_later_release_is_refused_by_its_name(db, tmp_path):
    store(db, MAKERS["field"](Random(1)))
    query(db, "UPDATE campaigns SET kind = 'flush'")
    message = refusal("export", "--db", db, "--campaign", 1, "-o", tmp_path / "out")
    assert '"flush" comes from a newer dripbench' in message
