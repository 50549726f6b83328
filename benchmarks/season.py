"""Start-up, the live page and a trial's report, with 10 million readings stored and with 1 million."""

import subprocess
import time
import urllib.request
from itertools import pairwise
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from harness import DRIPBENCH, fetch, fill, station

RUNS, DAY_MS = 5, 86_400_000


def prepare(folder: Path, count: int) -> Path:
    """A long log, and then the demo's two trials. They are on another rig, in the same tables."""
    path = folder / "station.db"
    fill(path, count, round(1000 * time.time()))
    subprocess.run([*DRIPBENCH, "demo", "--headless", "-o", folder], check=True, capture_output=True)
    return path


def open_page(url: str) -> None:
    """What the monitor asks for: itself, its stream's first update, the breaks, and five days of history."""
    now = round(1000 * time.time())
    fetch(url)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
        f"{url}/page/stream?rig=bench-1"
    ) as stream:
        next(line for line in stream if line.startswith(b"data:"))
    fetch(f"{url}/api/rigs/bench-1/breaks")
    fetch(f"{url}/api/rigs/bench-1/history?start_ms={now - 5 * DAY_MS}&end_ms={now}")


def measure(path: Path) -> list[float]:
    marks = [time.perf_counter()]
    with station("--db", path) as (url, _process):
        marks.append(time.perf_counter())
        open_page(url)
        marks.append(time.perf_counter())
        fetch(f"{url}/api/campaigns/1/report")
        marks.append(time.perf_counter())
    return [after - before for before, after in pairwise(marks)]


def main() -> None:
    with TemporaryDirectory() as small, TemporaryDirectory() as large:
        paths = prepare(Path(small), 10**6), prepare(Path(large), 10**7)
        runs = [[measure(path) for path in paths] for _run in range(RUNS)]
        print(f"the larger database has {paths[1].stat().st_size / 1e6:.0f} MB")
    for index, name in enumerate(("start-up", "live page", "report")):
        one, ten = (median(run[size][index] for run in runs) for size in (0, 1))
        print(
            f"{name:10} {1000 * one:6.0f} ms with 1 million, {1000 * ten:6.0f} ms with 10: {ten / one:.2f} "
            f"times"
        )


if __name__ == "__main__":
    main()
