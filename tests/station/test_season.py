"""What a station meets over months: backups, shutdowns, overloads, clocks, and other stations."""

import os
import queue
import sqlite3
import subprocess
import threading
import time
import tracemalloc
from contextlib import closing, contextmanager

import httpx
import pytest

from dripbench_station import protocol, service
from dripbench_station.storage import database, export, ingest
from dripbench_station.storage.engines import locate
from dripbench_station.storage.writer import Delivery, Writer
from support.programs import (
    DRIPBENCH,
    STUDY,
    free_port,
    health,
    mosquitto,
    query,
    refusal,
    run_json,
    served,
    wait_for,
)
from support.wires import Resender, line, next_reply, pseudo_terminal, reading


def count(db, where="true"):
    return query(db, f"SELECT count(*) AS n FROM readings WHERE {where}")[0]["n"]


def seqs(db, rig):
    return sorted(row["seq"] for row in run_json("export", "--db", db, "--rig", rig)["readings"])


@contextmanager
def broker(tmp_path):
    with mosquitto(tmp_path, port := free_port()):
        yield port, f"mqtt://127.0.0.1:{port}"


@pytest.mark.soak
@pytest.mark.parametrize("into", ["sqlite", "postgresql"])
def test_a_backup_taken_while_logging_restores_and_logs_on(any_db, tmp_path, into, request):
    target = (
        tmp_path / "new" / "station.db"
        if into == "sqlite"
        else request.getfixturevalue("postgresql_server").new_database()
    )
    run_json("import", STUDY, "--db", any_db)
    with broker(tmp_path) as (port, url):
        with served("station", "--db", any_db, "--mqtt", url), Resender(port, "a") as rig:
            promised = wait_for(lambda: rig.held > 50 and rig.held)
            backup = run_json("backup", "--db", any_db, "-o", tmp_path / "backups")["path"]
            wait_for(lambda: rig.held > count(backup))
        assert len(list((tmp_path / "backups").iterdir())) == 1

        run_json("restore", backup, "--db", target)
        restored = run_json("export", "--db", target)["readings"]
        assert len(restored) >= promised
        originals = {row["seq"]: row for row in run_json("export", "--db", any_db)["readings"]}
        assert all(row == originals[row["seq"]] for row in restored)
        with served("station", "--db", target, "--mqtt", url) as station, Resender(port, "b") as rig:
            wait_for(lambda: rig.held > 5)
            assert (
                len(httpx.get(f"{station.url}/api/campaigns/1/results", trust_env=False).json()["trials"])
                == 18
            )


def test_neither_a_backup_nor_a_restore_overwrites_anything(any_db, tmp_path):
    run_json("import", STUDY, "--db", any_db)
    run_json("backup", "--db", any_db, "-o", tmp_path / "kept.db")
    assert "exists already" in refusal("backup", "--db", any_db, "-o", tmp_path / "kept.db")
    assert "would be lost" in refusal("restore", tmp_path / "kept.db", "--db", any_db)


def test_a_damaged_backup_restores_nothing(any_db, tmp_path):
    run_json("import", STUDY, "--db", tmp_path / "a.db")
    run_json("backup", "--db", tmp_path / "a.db", "-o", backup := tmp_path / "kept.db")
    ((page,),) = (
        row.values() for row in query(backup, "SELECT rootpage FROM sqlite_master WHERE name = 'entries'")
    )
    with backup.open("r+b") as file:
        file.seek(4096 * (page - 1))
        file.write(b"\xff" * 4096)
    refusal("restore", backup, "--db", any_db)
    assert run_json("import", STUDY, "--db", any_db)["campaign"] == 1


def test_sigterm_stores_what_was_waiting_and_exits(tmp_path):
    db = tmp_path / "station.db"
    with pseudo_terminal() as (rig, port), served("station", "--db", db, "--serial", port) as station:
        with closing(sqlite3.connect(db)) as other:
            other.execute("BEGIN IMMEDIATE")
            os.write(rig, b"".join(line(reading(seq)) for seq in range(20)))
            wait_for(lambda: health(station.url).json()["storage_problem"])
            assert next_reply(rig, 0) is None
            station.terminate()
        assert station.wait(15) == 0
    assert count(db) == 20


def test_an_overloaded_writer_takes_no_more_and_acknowledges_only_what_it_stores(tmp_path):
    db, replies, taken = tmp_path / "station.db", queue.Queue(), 0

    def delivery(seq):
        return Delivery(protocol.parse(reading(seq)), 0, reply)

    def reply(*message):
        replies.put(message)

    with database.open_for_writing(db) as engine, Writer(engine) as writer:
        with closing(sqlite3.connect(db)) as other:
            other.execute("BEGIN IMMEDIATE")
            while taken < 100_000 and writer.submit(delivery(taken), timeout=0.2):
                taken += 1
            assert taken < 20_000 and replies.empty()
        wait_for(lambda: count(db) == taken)
    assert replies.queue[-1][2] == protocol.acknowledgement("9f3c1a77", taken - 1)


@pytest.mark.soak
def test_an_export_holds_only_a_few_readings_at_once(any_db):
    with database.open_for_writing(locate(str(any_db))) as engine, engine.begin() as connection:
        ingest.store(connection, [(protocol.parse(reading(seq)), seq) for seq in range(20_000)])
        tracemalloc.start()
        assert sum(1 for _row in export.readings_of(connection, 1)) == 20_000
        _now, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert peak < 2e6  # all of them take over 8 MB


@pytest.mark.soak
def test_stations_share_a_database_and_one_takes_over_from_another(postgresql, tmp_path):
    def rigs(station):
        return [rig["name"] for rig in httpx.get(f"{station.url}/api/rigs", trust_env=False).json()]

    with broker(tmp_path) as (port, url), Resender(port, "a") as a, Resender(port, "b") as b:
        common = ("station", "--db", postgresql, "--mqtt", url)
        with served(*common, "--rig", "a") as first, served(*common, "--rig", "b") as second:
            wait_for(lambda: rigs(first) == rigs(second) == ["a", "b"])
            first.kill()
            first.wait()
            wait_for(lambda: a.taken > a.held + 100)
            # This one takes every rig, so the readings of "b" now reach two stations.
            with served(*common):
                mark = a.taken + 100
                wait_for(lambda: a.held > mark)
                totals = a.finish(), b.finish()
    assert (seqs(postgresql, "a"), seqs(postgresql, "b")) == tuple(list(range(total)) for total in totals)
    assert query(postgresql, "SELECT sum(missing) AS lost, count(*) AS runs FROM boots") == [
        {"lost": 0, "runs": 2}
    ]


def test_stations_that_race_for_the_same_readings_store_each_once(postgresql):
    """Each round has new rigs, which a station may find registered already, or not yet."""
    rounds, together = 25, threading.Barrier(3)

    def station(order):
        with database.open_for_writing(locate(postgresql)) as engine:
            for number in range(rounds):
                batch = [(protocol.parse(reading(0, rig=f"{rig}{number}")), 0) for rig in order]
                together.wait(30)
                with engine.begin() as connection:
                    ingest.store(connection, batch)

    threads = [threading.Thread(target=station, args=(order,)) for order in ("abc", "cba", "bc")]
    with database.open_for_writing(locate(postgresql)):  # Alembic itself is not for several threads
        pass
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert (count(postgresql), len(query(postgresql, "SELECT id FROM boots"))) == (3 * rounds, 3 * rounds)


def test_a_station_that_waits_for_a_new_rig_holds_no_other_rig_meanwhile(postgresql):
    def store(connection, *rigs):
        ingest.store(connection, [(protocol.parse(reading(0, rig=rig)), 0) for rig in rigs])

    with database.open_for_writing(locate(postgresql)) as engine:

        def other_station():
            with engine.begin() as connection:
                store(connection, "known", "new")

        with engine.begin() as connection:
            store(connection, "known")
        other = threading.Thread(target=other_station)
        with engine.begin() as connection:
            store(connection, "new")
            other.start()
            wait_for(lambda: query(postgresql, "SELECT 1 FROM pg_locks WHERE NOT granted"))
            store(connection, "known")
        other.join()
    assert count(postgresql) == 2


def test_a_rig_that_another_station_logs_is_not_called_silent(postgresql):
    now = [1_800_000_000_000]

    def log_elsewhere(seq):
        with database.open_for_writing(locate(postgresql)) as engine, engine.begin() as connection:
            ingest.store(connection, [(protocol.parse(reading(seq)), now[0] + 5000)])

    log_elsewhere(0)
    now[0] += 60_000  # long enough ago for a station that starts now to expect it
    with service.open_station(locate(postgresql), clock=lambda: now[0]):
        for seq in range(1, 7):
            time.sleep(0.3)
            log_elsewhere(seq)
            now[0] += 5000
        assert query(postgresql, "SELECT kind FROM alarms") == []

        def time_passes():
            now[0] += 1000
            return query(postgresql, "SELECT kind FROM alarms")

        assert wait_for(time_passes) == [{"kind": "silent"}]


@pytest.mark.soak
def test_nothing_is_lost_while_the_database_server_crashes(postgresql_server, postgresql, tmp_path):
    with (
        broker(tmp_path) as (port, url),
        served("station", "--db", postgresql, "--mqtt", url) as station,
        Resender(port, "a") as rig,
    ):
        wait_for(lambda: rig.held > 20)
        postgresql_server.stop()
        try:
            wait_for(lambda: health(station.url).status_code == 503)
            assert httpx.get(f"{station.url}/api/rigs", trust_env=False).status_code == 503
        finally:
            postgresql_server.start()
        total = rig.finish()
    assert seqs(postgresql, "a") == list(range(total))


@pytest.mark.slow
def test_stations_that_start_together_make_one_database(postgresql):
    starts = [subprocess.Popen([*DRIPBENCH, "import", STUDY, "--db", postgresql]) for _each in range(3)]
    assert [start.wait(60) for start in starts] == [0, 0, 0]
    assert len(query(postgresql, "SELECT id FROM campaigns")) == 3
