"""Times `uniformity` on sheets up to its limits and past them, and measures its memory. It needs Linux."""

import os
import random
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from harness import DRIPBENCH

Rows = Iterator[list[object]]
random.seed(1)


def volume() -> int:
    return round(random.gauss(65, 4))


def grid(cells: int) -> Rows:
    """Every cell is another emitter, which is the most that a sheet of this size can ask."""
    width = 450
    yield ["Volume (mL) in 1 min"]
    yield ["Emitter", *(f"Lateral {number}" for number in range(1, width))]
    for row in range(1, cells // width):
        yield [row, *(volume() for _column in range(1, width))]


def repeats(cells: int) -> Rows:
    width = 10
    yield ["Emitter", *(f"R{number} (mL)" for number in range(1, width - 1)), "Time (s)"]
    for row in range(1, cells // width):
        own = volume()
        yield [row, *(own + random.randint(-1, 1) for _column in range(1, width - 1)), 60]


def two_columns(cells: int) -> Rows:
    yield ["Emitter", "Flow (mL/min)"]
    for row in range(1, cells // 2):
        yield [row, volume()]


def write(path: Path, rows: Rows) -> None:
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
        worksheet = workbook.add_worksheet()
        for index, row in enumerate(rows):
            worksheet.write_row(index, 0, row)


def measure(path: Path) -> tuple[float, float, bool]:
    """Return the seconds and the megabytes that the command took, and whether it refused the sheet."""
    began = time.perf_counter()
    command = [*DRIPBENCH, "uniformity", str(path)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _pid, status, usage = os.wait4(process.pid, 0)
    return time.perf_counter() - began, usage.ru_maxrss / 1024, status != 0


SHEETS: list[tuple[Callable[[int], Rows], int, str]] = [
    (grid, 90_000, "csv"),
    (grid, 900_000, "csv"),
    (grid, 990_000, "xlsx"),
    (repeats, 90_000, "csv"),
    (repeats, 900_000, "csv"),
    (grid, 1_100_000, "csv"),
    (grid, 1_100_000, "xlsx"),
    (two_columns, 300_000, "xlsx"),
]


def main() -> None:
    with TemporaryDirectory() as folder:
        for rows, cells, kind in SHEETS:
            path = Path(folder, f"sheet.{kind}")
            write(path, rows(cells))
            seconds, megabytes, is_refused = measure(path)
            outcome = "refused" if is_refused else "read"
            print(
                f"{rows.__name__}, {cells:,} cells, {kind}: {outcome} in {seconds:.1f} s, {megabytes:.0f} MB"
            )


if __name__ == "__main__":
    main()
