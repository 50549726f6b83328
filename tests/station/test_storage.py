"""The database file, and campaigns going in and out of it."""

import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from pytest import approx

import dripbench
from dripbench_station import protocol
from dripbench_station.storage import database, ingest, schema
from support.compare import assert_same_results
from support.programs import ROOT, STUDY, query, refusal, run, run_json
from support.wires import reading


@pytest.fixture
def db(tmp_path):
    return tmp_path / "50% a?b" / "station.db"


def execute(path, script):
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def test_the_migrations_make_todays_tables_and_commits_are_durable(db):
    with database.open_for_writing(db) as engine, engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        settings = [
            connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("journal_mode", "synchronous")
        ]
    assert settings == ["wal", 2]  # 2 is FULL


def test_the_gaps_of_a_format_1_database_are_found(db):
    execute(db, (ROOT / "tests/station/format-1.sql").read_text(encoding="utf-8"))
    execute(db, "UPDATE readings SET seq = 3 * seq + 2; UPDATE boots SET held = 9, next_seq = 9, missing = 7")
    run("export", "--db", db)
    assert [tuple(gap.values()) for gap in query(db, "SELECT * FROM gaps")] == [
        (1, 0, 2),
        (1, 3, 5),
        (1, 6, 9),
    ]


@pytest.mark.parametrize("dump", sorted(ROOT.glob("tests/station/format-*.sql")), ids=lambda path: path.stem)
def test_a_database_of_each_released_format_opens_whole(db, tmp_path, dump):
    execute(db, dump.read_text(encoding="utf-8"))
    rows = run_json("export", "--db", db, "--rig", "bench-1")["readings"]
    assert [(row["seq"], row["pressure_kpa"], row["pulses"]) for row in rows] == [(0, 200, 20), (1, 180, 60)]
    assert rows[0]["time"] == "2027-01-15T08:00:00.000+00:00"
    run("export", "--db", db, "--campaign", 1, "-o", tmp_path / "out")
    (trial,) = run_json("report", tmp_path / "out/campaign.toml")["trials"]
    assert (trial["uniformity"]["mean_lph"], trial["leak"]["flow_lph"]) == approx((4, 200))
    assert (trial["leak"]["inlet_before_kpa"], trial["leak"]["inlet_after_kpa"]) == approx((200, 180))
    assert trial["pressure"]["taps"][-1]["measured_kpa"] == approx(175)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (
            "CREATE TABLE alembic_version (version_num); INSERT INTO alembic_version VALUES ('99')",
            "newer dripbench",
        ),
        ("CREATE TABLE recipes (name)", "not dripbench's"),
        (None, "not a database"),
    ],
)
def test_a_file_that_is_not_ours_is_refused_untouched(db, script, cause):
    execute(db, script or "")
    if script is None:
        db.write_text("emitter,flow\n" * 100)
    before = db.read_bytes()
    assert cause in refusal("import", STUDY, "--db", db)
    assert cause in refusal("export", "--db", db)
    assert db.read_bytes() == before


def test_there_is_one_writer(db):
    with database.open_for_writing(db):
        assert "Another station" in refusal("import", STUDY, "--db", db)


def test_export_names_what_there_is_and_creates_nothing(db, tmp_path):
    assert "no such file" in refusal("export", "--db", db, "--rig", "x")
    assert not db.parent.exists()
    with database.open_for_writing(db) as engine, engine.begin() as connection:
        ingest.store(connection, [(protocol.parse(reading(0)), 0)])
    assert refusal("export", "--db", db, "--rig", "' OR 1=1").endswith("bench-1.")
    assert "no campaign 3" in refusal("export", "--db", db, "--campaign", 3, "-o", tmp_path)


@pytest.mark.parametrize(
    "path", [STUDY, ROOT / "examples/first-trial/campaign.toml"], ids=["summaries", "catches"]
)
def test_a_campaign_comes_out_as_it_went_in(db, tmp_path, path):
    number = run_json("import", path, "--db", db)["campaign"]
    written = run_json("export", "--db", db, "--campaign", number, "-o", tmp_path / "out")["path"]
    assert_same_results(dripbench.load_campaign(written), dripbench.load_campaign(path))
