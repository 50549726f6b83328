"""Times the reading of a series and of many blocks, each at two sizes, in seconds of CPU."""

import random
import time
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from dripbench.files.series.sheet import read_trials
from dripbench.sheets.groups import read_groups
from dripbench.sheets.options import Options

HOURS = range(0, 2000, 100)
EMITTERS = range(1, 17)
RUNS = 3
random.seed(1)


def flow() -> str:
    return f"{random.gauss(2, 0.1):.2f}"


def long_series(laterals: int) -> Iterator[str]:
    yield "treatment,lateral,hours,emitter,flow (L/h)"
    for lateral, hours, emitter in product(range(1, laterals + 1), HOURS, EMITTERS):
        yield f"T{lateral % 4},{lateral},{hours},{emitter},{flow()}"


def wide_series(laterals: int) -> Iterator[str]:
    yield "treatment,lateral,emitter," + ",".join(f"{hours} h (L/h)" for hours in HOURS)
    for lateral, emitter in product(range(1, laterals + 1), EMITTERS):
        yield f"T{lateral % 4},{lateral},{emitter}," + ",".join(flow() for _hours in HOURS)


def blocks(count: int) -> Iterator[str]:
    yield "block,lateral,emitter,flow (L/h)"
    for block, lateral, emitter in product(range(1, count + 1), range(1, 5), range(1, 5)):
        yield f"{block},{lateral},{emitter},{flow()}"


def seconds(read: Callable[[Path, Options], object], lines: Iterator[str]) -> float:
    """Return the shortest of a few readings."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "sheet.csv")
        path.write_text("\n".join(lines))
        times = []
        for _run in range(RUNS):
            began = time.process_time()
            read(path, Options())
            times.append(time.process_time() - began)
    return min(times)


def compare(
    read: Callable[[Path, Options], object], sheet: Callable[[int], Iterator[str]], size: int
) -> None:
    small = seconds(read, sheet(size))
    large = seconds(read, sheet(10 * size))
    print(f"{sheet.__name__}: {small:.2f} s for {size}, {large:.2f} s for {10 * size}, x{large / small:.1f}")


if __name__ == "__main__":
    compare(read_trials, long_series, 20)
    compare(read_trials, wide_series, 20)
    compare(read_groups, blocks, 50)
