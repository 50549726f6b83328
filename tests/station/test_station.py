"""`dripbench station` as a process, with the test as its rig."""

import csv
import io
import json
import os
import queue
import socket
import sqlite3
from contextlib import closing, contextmanager

import httpx
import psutil
import pytest
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from support.programs import free_port, health, mosquitto, query, refusal, run, run_json, served, wait_for
from support.wires import line, next_reply, pseudo_terminal, reading


@pytest.fixture
def db(tmp_path):
    return tmp_path / "station.db"


def stored(db):
    return [row["seq"] for row in query(db, "SELECT seq FROM readings ORDER BY id")]


@contextmanager
def mqtt_rig(port):
    """A connected client, and the acknowledgements that it hears."""
    heard = queue.Queue()
    client = Client(CallbackAPIVersion.VERSION2)
    client.on_subscribe = lambda *_details: heard.put("subscribed")
    client.on_message = lambda _client, _data, message: heard.put(
        (message.topic, json.loads(message.payload))
    )
    client.connect("127.0.0.1", port)
    client.subscribe("dripbench/+/ack")
    client.loop_start()
    assert heard.get(timeout=20) == "subscribed"
    yield client, heard
    client.disconnect()
    client.loop_stop()


def test_serial_lines_among_noise_are_stored_acknowledged_and_exported(db):
    with pseudo_terminal() as (rig, name), served("station", "--db", db, "--serial", name) as station:
        damaged = line(reading(7)).replace(b"205.4", b"905.4")
        sound = line(reading(0, temperature=None))
        for piece in (
            b"rst:0x1 \xff\r\n\r\n",
            damaged,
            reading(8) + b"\n",
            b"x" * 50_000 + b"\n",
            b"boot text with no end of line " + sound[:30],
            sound[30:],
        ):
            os.write(rig, piece)
        assert next_reply(rig) == {"v": 1, "boot": "9f3c1a77", "ack": 0}
        assert health(station.url).json()["links"][0]["rejected"] == 4
        header, row = csv.reader(
            io.StringIO(run("export", "--db", f"sqlite:///{db}", "--rig", "bench-1").stdout)
        )
        assert header[:7] == ["time", "rig", "boot", "seq", "pressure_kpa", "flow_lpm", "temperature_c"]
        assert row[1:7] == ["bench-1", "9f3c1a77", "0", "205.4", "5.31", ""]
        assert run_json("export", "--db", db)["readings"][0]["time"] == row[0]
    assert station.returncode == 0


def test_nothing_is_acknowledged_until_it_is_committed(db):
    with pseudo_terminal() as (rig, name), served("station", "--db", db, "--serial", name) as station:
        with closing(sqlite3.connect(db, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            os.write(rig, line(reading(0)))
            wait_for(lambda: health(station.url).status_code == 503)
            assert "locked" in health(station.url).json()["storage_problem"]
            assert next_reply(rig, seconds=0.2) is None
        assert next_reply(rig)["ack"] == 0
        station.kill()
    assert stored(db) == [0]


def test_a_full_disk_stops_the_acknowledgements_until_there_is_room(db):
    if not hasattr(psutil, "RLIMIT_FSIZE"):
        pytest.skip("this system cannot limit a running process's files")
    with pseudo_terminal() as (rig, name), served("station", "--db", db, "--serial", name) as station:
        process = psutil.Process(station.pid)
        limits = process.rlimit(psutil.RLIMIT_FSIZE)
        process.rlimit(psutil.RLIMIT_FSIZE, (4096, limits[1]))
        os.write(rig, line(reading(0)))
        wait_for(lambda: "disk is full" in health(station.url).text)
        assert next_reply(rig, seconds=0.2) is None
        process.rlimit(psutil.RLIMIT_FSIZE, limits)
        assert next_reply(rig)["ack"] == 0
    assert stored(db) == [0]


@pytest.mark.slow
def test_a_port_that_comes_and_goes(db, tmp_path):
    port = tmp_path / "ttyRIG"
    with served("station", "--db", db, "--serial", port, healthy=False) as station:
        for seq in range(2):
            wait_for(lambda: health(station.url).status_code == 503)
            with pseudo_terminal() as (rig, name):
                port.symlink_to(name)
                wait_for(lambda: health(station.url).status_code == 200)
                os.write(rig, line(reading(seq)))
                assert next_reply(rig)["ack"] == seq
                port.unlink()


@pytest.mark.slow
def test_named_rigs_only(db):
    with pseudo_terminal() as (rig, name), served("station", "--db", db, "--serial", name, "--rig", "mine"):
        os.write(rig, line(reading(5, held=5)) + line(reading(0, rig="mine")))
        assert next_reply(rig)["ack"] == 0
    assert stored(db) == [0]


def test_the_embedded_broker_takes_several_lines_a_message_on_loopback_only(db):
    port = free_port()
    with (
        served("station", "--db", db, "--mqtt", f"embedded:{port}") as station,
        mqtt_rig(port) as (rig, heard),
    ):
        lines = [reading(9, rig="impostor"), b"{", reading(1), reading(0)]
        rig.publish("dripbench/bench-1/readings", b"\n".join(lines), qos=1)
        assert heard.get(timeout=20) == ("dripbench/bench-1/ack", {"v": 1, "boot": "9f3c1a77", "ack": 1})
        assert stored(db) == [1, 0]
        rig.publish("dripbench/bench-1/readings", b" " * (2**20 + 1))
        wait_for(lambda: "larger than" in health(station.url).text)
        assert health(station.url).json()["links"][0]["rejected"] == 3
        listening = [
            c.laddr.ip for c in psutil.Process(station.pid).net_connections() if c.status == "LISTEN"
        ]
        assert listening == ["127.0.0.1", "127.0.0.1"]
        assert httpx.get(station.url, headers={"Host": "example.invalid"}, trust_env=False).status_code == 400


@pytest.mark.slow
def test_a_broker_that_starts_late_and_restarts(db, tmp_path):
    port = free_port()
    with served(
        "station", "--db", db, "--mqtt", f"mqtt://u:secret@127.0.0.1:{port}", healthy=False
    ) as station:
        for seq in range(2):
            wait_for(lambda: health(station.url).status_code == 503)
            assert "secret" not in health(station.url).text
            with mosquitto(tmp_path, port), mqtt_rig(port) as (rig, heard):
                wait_for(lambda: health(station.url).status_code == 200)
                rig.publish("dripbench/bench-1/readings", reading(seq))
                assert heard.get(timeout=20)[1]["ack"] == seq


def test_mistakes_in_starting_are_named(db):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port}" in refusal("station", "--db", db, "--port", port)
        assert f"Port {port} is in use" in refusal(
            "station", "--db", db, "--port", 0, "--mqtt", f"embedded:{port}"
        )
    assert refusal("station", "--db", db, "--mqtt", "http://127.0.0.1").startswith("--mqtt")
    assert "mqtts://" in refusal("station", "--db", db, "--mqtt", "127.0.0.1", "--mqtt-ca", db)
    assert "one certificate" in refusal(
        "station", "--db", db, "--mqtt", "mqtts://127.0.0.1", "--mqtt-ca", __file__
    )
    assert refusal("station", "--db", db, "--rig", "#").startswith("--rig")
    assert refusal("station", "--db", "mysql://127.0.0.1/x").startswith("--db")
