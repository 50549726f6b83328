"""The entry point, which joins the station's commands with those of the analysis."""

import atexit
import gc
import io
import os
import sys

import typer

from dripbench import cli as analysis
from dripbench_station.cli import data, firmware, serve

app = typer.Typer(
    help="A test bench for drip irrigation laterals.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
for commands in (serve.app, analysis.app, data.app):
    app.add_typer(commands)
app.add_typer(firmware.app, name="firmware")


def main() -> None:
    # Most of a command's time goes on loading its libraries, and these three take a quarter off that.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="replace")  # on Windows it would be a code page
    app(prog_name="dripbench")
