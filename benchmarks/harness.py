"""What the benchmarks share: timing, a station to measure, and a log to fill it with."""

import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from statistics import median

DRIPBENCH = [sys.executable, "-m", "dripbench_station"]
# An installed program is compiled once, and not at each start.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def medians(*commands: Sequence[object], runs: int = 21) -> list[float]:
    """Seconds for each command. They take turns, so that a busy moment costs them all alike."""

    def seconds(command: Sequence[object]) -> float:
        began = time.perf_counter()
        subprocess.run([str(part) for part in command], check=True, capture_output=True)
        return time.perf_counter() - began

    return [
        median(times)
        for times in zip(*([seconds(it) for it in commands] for _run in range(runs)), strict=True)
    ]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def fetch(url: str) -> bytes:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=120) as answer:
        return bytes(answer.read())


@contextmanager
def station(*arguments: object) -> Iterator[tuple[str, subprocess.Popen[bytes]]]:
    """Yields its address and its process, once it is healthy."""
    port = free_port()
    command = [*DRIPBENCH, "station", "--no-browser", "--port", str(port), *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None:
                with suppress(OSError):
                    fetch(f"http://127.0.0.1:{port}/healthz")
                    break
                time.sleep(0.01)
            yield f"http://127.0.0.1:{port}", process
        finally:
            process.terminate()


def fill(path: Path, count: int, end_ms: int) -> None:
    """A simulated log of the rig "bench-1", at two readings a second."""
    from dripbench_station.storage import database, history

    start = end_ms - 500 * count
    with database.open_for_writing(path) as engine:
        with closing(sqlite3.connect(path)) as raw, raw:
            raw.execute("INSERT INTO rigs (id, name, current_boot_id) VALUES (1, 'bench-1', 1)")
            raw.execute(
                """INSERT INTO boots (id, rig_id, token, held, next_seq, missing, newest_seq)
                VALUES (1, 1, 'old', :count, :count, 0, :count - 1)""",
                {"count": count},
            )
            raw.execute(
                """WITH RECURSIVE n(seq) AS (SELECT 0 UNION ALL SELECT seq + 1 FROM n LIMIT :count)
                INSERT INTO readings (rig_id, boot_id, seq, ms, time_ms, time_uncertain, simulated,
                                      pressure_kpa, flow_lpm, temperature_c)
                SELECT 1, 1, seq, 500 * seq, :start + 500 * seq, 0, 1,
                       200 + seq * 7919 % 101 / 50.0 - 60 * (seq % 200003 = 9999), 5 + seq % 17 / 100.0,
                       15 + abs(seq % 172800 - 86400) / 9000.0 FROM n""",
                {"count": count, "start": start},
            )
        with engine.begin() as connection:
            history.rebuild(connection, 1, start, end_ms)


@contextmanager
def mosquitto(folder: Path) -> Iterator[int]:
    """Yields the port of a broker with Mosquitto's own default limits."""
    port, program = free_port(), shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    (folder / "mosquitto.conf").write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\n")
    with subprocess.Popen(
        [program or "mosquitto", "-c", folder / "mosquitto.conf"], stderr=subprocess.DEVNULL
    ) as broker:
        try:
            while broker.poll() is None:
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
            yield port
        finally:
            broker.terminate()


def scalar(path: Path, sql: str) -> int:
    with closing(sqlite3.connect(path)) as connection:
        return int(connection.execute(sql).fetchone()[0] or 0)


def peak_megabytes(pid: int | str = "self") -> float:
    """On Linux."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) / 1024
