"""Times `field` and `series` on simulated sheets of the usual size, and of ten times as many rows.

Each run reads the sheet, evaluates it and renders it. It is timed inside one process, in CPU seconds, since
the time to start Python and to load the libraries would flatter the ratio.
"""

import csv
import json
import math
import random
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import dripbench
from dripbench.results.base import Result

RUNS = 5
SEED = 1

PLACES = 4
LATERALS_OF_A_BLOCK = 4

TREATMENTS = 4
VISITS = 20
EMITTERS_OF_A_LATERAL = 10

Rows = Iterator[list[object]]
Reader = Callable[[Path], Result]


def field_rows(blocks: int) -> Rows:
    """Each block loses its own share of pressure along its pipes, and one emitter in twenty is clogged."""
    generator = random.Random(SEED)
    yield ["block", "lateral", "plant", "volume (mL)", "time (min)", "pressure (kPa)"]
    for block in range(1, blocks + 1):
        manifold_loss = generator.uniform(0, 0.3)
        lateral_loss = generator.uniform(0, 0.3)
        for lateral in range(LATERALS_OF_A_BLOCK):
            inlet_kpa = 130 * (1 - manifold_loss * lateral / (LATERALS_OF_A_BLOCK - 1))
            for place in range(PLACES):
                kpa = inlet_kpa * (1 - lateral_loss * place / (PLACES - 1))
                millilitres = 20 * math.sqrt(kpa) * generator.gauss(1, 0.03)
                if generator.random() < 0.05:
                    millilitres *= 0.4
                yield [f"Block {block}", lateral + 1, place + 1, round(millilitres), 3, round(kpa)]


def series_rows(laterals: int) -> Rows:
    """Each treatment clogs faster than the one before it."""
    generator = random.Random(SEED)
    yield ["treatment", "lateral", "hours", "emitter", "flow (L/h)"]
    for treatment in range(1, TREATMENTS + 1):
        for lateral in range(1, laterals // TREATMENTS + 1):
            final_loss = 0.1 * treatment * generator.gauss(1, 0.1)
            for visit in range(VISITS):
                mean_lph = 2 * (1 - final_loss * visit / (VISITS - 1))
                for emitter in range(1, EMITTERS_OF_A_LATERAL + 1):
                    flow_lph = mean_lph * generator.gauss(1, 0.04)
                    yield [f"Water {treatment}", lateral, 100 * visit, emitter, f"{flow_lph:.2f}"]


def write_sheet(path: Path, rows: Rows) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def to_json(read: Reader, sheet: Path) -> str:
    return json.dumps(read(sheet).to_dict())


def to_html(read: Reader, sheet: Path) -> str:
    return dripbench.to_html(read(sheet))


def cpu_seconds(work: Callable[[Path], str], sheet: Path) -> float:
    began = time.process_time()
    work(sheet)
    return time.process_time() - began


def compare(label: str, work: Callable[[Path], str], usual: Path, large: Path) -> None:
    """The two sizes take turns, after one run that loads the libraries."""
    work(usual)
    usual_times = []
    large_times = []
    for _run in range(RUNS):
        usual_times.append(cpu_seconds(work, usual))
        large_times.append(cpu_seconds(work, large))

    usual_time = median(usual_times)
    large_time = median(large_times)
    print(f"{label:42} {usual_time:6.2f} s and {large_time:6.2f} s: {large_time / usual_time:4.1f} times")


def main() -> None:
    read_field = partial(dripbench.field_sheet, exponent=0.5, plant_area="6 m2", need="5 mm/day")
    with TemporaryDirectory() as name:
        folder = Path(name)
        usual = write_sheet(folder / "5-blocks.csv", field_rows(5))
        large = write_sheet(folder / "50-blocks.csv", field_rows(50))
        compare("field, 5 and 50 blocks, to JSON", partial(to_json, read_field), usual, large)
        compare("field, 5 and 50 blocks, to HTML", partial(to_html, read_field), usual, large)

        usual = write_sheet(folder / "20-laterals.csv", series_rows(20))
        large = write_sheet(folder / "200-laterals.csv", series_rows(200))
        compare(
            "series, 20 and 200 laterals, to JSON", partial(to_json, dripbench.series_sheet), usual, large
        )
        compare(
            "series, 20 and 200 laterals, to HTML", partial(to_html, dripbench.series_sheet), usual, large
        )


if __name__ == "__main__":
    main()
