"""Readings a second, one to a message, beside a plain paho logger that commits each. Needs Mosquitto.

Both write SQLite with WAL and synchronous=FULL. The sender keeps a backlog, but not one that the broker
would drop. Then the station is overloaded, to see what it acknowledges and how much memory it takes.
"""

import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from harness import free_port, mosquitto, peak_megabytes, scalar, station
from rigs import Rigs

READINGS, WAITING, RUNS = 60_000, 5000, 7
STORED = "SELECT max(rowid) FROM readings"


def plain_logger(path: str, port: int) -> None:
    database = sqlite3.connect(path)
    database.executescript(
        "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;"
        "CREATE TABLE readings (time, rig, boot, seq, pressure, flow, temperature)"
    )

    def store(_client: Client, _data: Any, message: MQTTMessage) -> None:
        fields = json.loads(message.payload)
        values = [fields[key] for key in ("rig", "boot", "seq", "pressure", "flow", "temperature")]
        database.execute("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?, ?)", [time.time(), *values])
        database.commit()

    client = Client(CallbackAPIVersion.VERSION2)
    client.on_message, client.on_subscribe = store, lambda *_details: print(flush=True)
    client.connect("127.0.0.1", port)
    client.subscribe("dripbench/+/readings")
    client.loop_forever()


def rate(path: Path, port: int, count: int) -> float:
    rigs, sent, began = Rigs(port, count), 0, time.perf_counter()
    with closing(sqlite3.connect(path)) as database:
        while (stored := database.execute(STORED).fetchone()[0] or 0) < READINGS:
            ms, until = round(1000 * (time.perf_counter() - began)), min(stored + WAITING, READINGS)
            rigs.send(b"".join(rigs.reading(n % count, n // count, ms) for n in range(sent, until)))
            sent = until
            time.sleep(0.01)
            assert ms < 120_000, "the broker dropped readings"
    return READINGS / (time.perf_counter() - began)


def side_by_side(count: int) -> tuple[float, float]:
    with TemporaryDirectory() as name, mosquitto(folder := Path(name)) as port:
        with station("--db", folder / "ours.db", "--mqtt", f"mqtt://127.0.0.1:{port}"):
            ours = rate(folder / "ours.db", port, count)
        with subprocess.Popen(
            [sys.executable, __file__, folder / "peer.db", str(port)], stdout=subprocess.PIPE
        ) as peer:
            assert peer.stdout
            peer.stdout.readline()
            try:
                return ours, rate(folder / "peer.db", port, count)
            finally:
                peer.terminate()


def overload(is_embedded: bool, seconds: int = 30) -> None:
    """As fast as the broker takes them, with the database locked for the second half."""
    with TemporaryDirectory() as name, mosquitto(folder := Path(name)) as port:
        port, path = free_port() if is_embedded else port, folder / "station.db"
        link = f"embedded:{port}" if is_embedded else f"mqtt://127.0.0.1:{port}"
        with (
            station("--db", path, "--mqtt", link) as (_url, process),
            closing(sqlite3.connect(path, timeout=60)) as other,
        ):
            rigs, seq, began = Rigs(port, 200), 0, time.perf_counter()
            while (elapsed := time.perf_counter() - began) < seconds:
                rigs.send(b"".join(rigs.reading(rig, seq, round(1000 * elapsed)) for rig in range(200)))
                seq += 1
                if elapsed > seconds / 2 and not other.in_transaction:
                    other.execute("BEGIN IMMEDIATE")
            acknowledged, stored = sum(rigs.acknowledged), scalar(path, STORED)
            print(
                f"overloaded, {link.partition(':')[0]}: {200 * seq} sent, {stored} stored, {acknowledged} "
                f"acknowledged,"
                f" peak {peak_megabytes(process.pid):.0f} MB"
            )


def main() -> None:
    for count in (1, 200):
        ours, peer = map(median, zip(*(side_by_side(count) for _run in range(RUNS)), strict=True))
        print(f"{count:3} rigs: {ours:.0f} a second, the plain logger {peer:.0f}: {ours / peer:.1f} times")
    overload(is_embedded=False)
    overload(is_embedded=True)


if __name__ == "__main__":
    plain_logger(sys.argv[1], int(sys.argv[2])) if len(sys.argv) > 1 else main()
