"""The entry point, which joins the station's commands with those of the analysis."""

import atexit
import gc
import io
import os
import sys

import typer

from dripbench import cli as analysis
from dripbench_station.cli import data, firmware, series, serve

app = typer.Typer(
    help="A test bench for drip irrigation laterals.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
for commands in (serve.app, analysis.app, series.app, data.app):
    app.add_typer(commands)
app.add_typer(firmware.app, name="firmware")


def main() -> None:
    """Run the `dripbench` command."""
    _start_and_exit_faster()
    _write_redirected_output_in_utf8()
    app(prog_name="dripbench")


def _start_and_exit_faster() -> None:
    """Take a quarter off the time that a command spends loading its libraries, which is most of its time."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy then starts no threads as it loads
    gc.set_threshold(400_000)  # loading makes many objects, and almost no garbage
    atexit.register(gc.freeze)  # nothing needs collecting at the exit


def _write_redirected_output_in_utf8() -> None:
    """Keep Windows from writing to a file or a pipe in its own code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="replace")
