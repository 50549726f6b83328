"""Times the headless demo beside a script that only commits the same readings, one at a time.

Run it with the environment's Python: python benchmarks/headless_demo.py
"""

import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

RUNS = 5


def demo(folder: Path) -> float:
    command = [sys.executable, "-m", "dripbench_station", "demo", "--headless", "-o", str(folder)]
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def peer(folder: Path) -> tuple[float, int]:
    with closing(sqlite3.connect(folder / "station.db")) as source:
        rows = source.execute(
            "SELECT time_ms, pressure_kpa, flow_lpm, temperature_c FROM readings"
        ).fetchall()
    start = time.perf_counter()
    with closing(sqlite3.connect(folder / "peer.db", isolation_level=None)) as database:
        database.executescript(
            "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE log (t, p, q, c)"
        )
        for row in rows:
            database.execute("INSERT INTO log VALUES (?, ?, ?, ?)", row)
    return time.perf_counter() - start, len(rows)


def main() -> None:
    ours, theirs, count = [], [], 0
    for _run in range(RUNS):
        with TemporaryDirectory() as folder:
            ours.append(demo(Path(folder)))
            seconds, count = peer(Path(folder))
            theirs.append(seconds)
    print(f"{count} readings, median of {RUNS} runs")
    print(
        f"demo {median(ours):.1f} s, peer {median(theirs):.1f} s, ratio {median(ours) / median(theirs):.2f}"
    )


if __name__ == "__main__":
    main()
