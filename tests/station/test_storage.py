"""The database file, and campaigns going in and out of it."""

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from pytest import approx

import dripbench
from dripbench_station import protocol
from dripbench_station.storage import database, formats, ingest, schema
from dripbench_station.storage.engines import locate
from support.compare import assert_same_results
from support.formats import execute, released
from support.programs import ROOT, STUDY, free_port, query, refusal, run, run_json
from support.wires import reading


@pytest.fixture
def db(tmp_path):
    return tmp_path / "50% a?b" / "station.db"


def test_the_migrations_make_todays_tables_and_commits_are_durable(any_db):
    with database.open_for_writing(locate(str(any_db))) as engine, engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        wanted = {"PRAGMA journal_mode": "wal", "PRAGMA synchronous": 2}  # 2 is FULL
        wanted = {"SHOW synchronous_commit": "on"} if "://" in str(any_db) else wanted
        assert {asked: connection.exec_driver_sql(asked).scalar() for asked in wanted} == wanted
    versions = (ROOT / "station/dripbench_station/storage/migrations/versions").glob("format_*.py")
    assert sorted(path.stem for path in versions) == [f"format_{number}" for number in formats.RELEASED]


def test_the_gaps_of_a_format_1_database_are_found(any_db, tmp_path):
    released(
        1,
        any_db,
        tmp_path,
        "UPDATE readings SET seq = 3 * seq + 2; UPDATE boots SET held = 9, next_seq = 9, missing = 7",
    )
    run("export", "--db", any_db)
    assert sorted(tuple(gap.values()) for gap in query(any_db, "SELECT * FROM gaps")) == [
        (1, 0, 2),
        (1, 3, 5),
        (1, 6, 9),
    ]


def test_a_migration_is_preceded_by_a_backup(any_db, tmp_path):
    released(1, any_db, tmp_path)
    for _time in range(2):
        run_json("export", "--db", any_db)
    (kept,) = tmp_path.rglob("*.format-1.*.db")
    for table in ("alembic_version", "readings", "catches"):
        assert query(kept, f"SELECT * FROM {table}") == query(
            tmp_path / "released.db", f"SELECT * FROM {table}"
        )


def test_nothing_is_migrated_if_the_backup_fails(db, tmp_path, monkeypatch):
    released(1, db, tmp_path)
    monkeypatch.setattr(database, "stamp", lambda: "x" * 300)
    assert "could not be copied" in refusal("export", "--db", db)
    assert query(db, "SELECT * FROM alembic_version") == [{"version_num": "1"}]


@pytest.mark.parametrize("number", formats.RELEASED)
def test_a_database_of_each_released_format_opens_whole(any_db, tmp_path, number):
    released(number, db := any_db, tmp_path)
    rows = run_json("export", "--db", db, "--rig", "bench-1")["readings"]
    assert [(row["seq"], row["pressure_kpa"], row["pulses"]) for row in rows] == [(0, 200, 20), (1, 180, 60)]
    assert rows[0]["time"] == "2027-01-15T08:00:00.000+00:00"
    run("export", "--db", db, "--campaign", 1, "-o", tmp_path / "out")
    (trial,) = run_json("report", tmp_path / "out/campaign.toml")["trials"]
    assert (trial["uniformity"]["mean_lph"], trial["leak"]["flow_lph"]) == approx((4, 200))
    assert (trial["leak"]["inlet_before_kpa"], trial["leak"]["inlet_after_kpa"]) == approx((200, 180))
    assert trial["pressure"]["taps"][-1]["measured_kpa"] == approx(175)
    earlier_campaigns = query(db, "SELECT id FROM campaigns")
    assert run_json("import", STUDY, "--db", db)["campaign"] == len(earlier_campaigns) + 1


def test_a_campaign_file_of_each_released_format_opens_whole():
    (trial,) = run_json("report", ROOT / "tests/station/campaign-format-1/campaign.toml")["trials"]
    assert (trial["uniformity"]["mean_lph"], trial["leak"]["flow_lph"]) == approx((4, 200))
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


@pytest.mark.parametrize(
    ("table", "cause"), [("alembic_version", "newer dripbench"), ("recipes", "not dripbench's")]
)
def test_a_postgresql_database_that_is_not_ours_is_refused_untouched(postgresql, table, cause):
    query(postgresql, f"CREATE TABLE {table} AS SELECT '99' AS version_num")
    message = refusal("import", STUDY, "--db", postgresql.replace("@", ":secret@") + "?password=secret")
    assert cause in message and "secret" not in message
    assert len(query(postgresql, "SELECT 1 FROM pg_tables WHERE schemaname = 'public'")) == 1


def test_a_server_that_does_not_answer_is_named():
    pytest.importorskip("psycopg")
    assert "cannot be opened" in refusal("export", "--db", f"postgresql://me@127.0.0.1:{free_port()}/drip")


def test_there_is_one_writer(db):
    with database.open_for_writing(db):
        assert "Another station" in refusal("import", STUDY, "--db", db)


def test_export_creates_nothing(db):
    assert "no such file" in refusal("export", "--db", db, "--rig", "x")
    assert not db.parent.exists()


def test_export_names_what_there_is(any_db, tmp_path):
    with database.open_for_writing(locate(str(db := any_db))) as engine, engine.begin() as connection:
        ingest.store(connection, [(protocol.parse(reading(0)), 0)])
    assert refusal("export", "--db", db, "--rig", "' OR 1=1").endswith("bench-1.")
    assert "no campaign 3" in refusal("export", "--db", db, "--campaign", 3, "-o", tmp_path)


@pytest.mark.parametrize(
    "path", [STUDY, ROOT / "examples/first-trial/campaign.toml"], ids=["summaries", "catches"]
)
def test_a_campaign_comes_out_as_it_went_in(any_db, tmp_path, path):
    db = any_db
    number = run_json("import", path, "--db", db)["campaign"]
    written = run_json("export", "--db", db, "--campaign", number, "-o", tmp_path / "out")["path"]
    assert_same_results(dripbench.load_campaign(written), dripbench.load_campaign(path))
