"""What every command shares: its options, and how it prints a result or a refusal."""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, Annotated

import typer

from dripbench.disk.space import is_out_of_space
from dripbench.messages.errors import ConvergenceError, InputError, printable
from dripbench.messages.language import Language, _, use_language
from dripbench.messages.progress import show_progress_on

if TYPE_CHECKING:
    from dripbench.report.terminal import Terminal

AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Lang = Annotated[Language, typer.Option("--lang", help="Language of the results and messages.")]
Precision = Annotated[float, typer.Option(help="Say how many emitters give the DU within so many points.")]
Units = Annotated[
    str | None, typer.Option("--units", help='Units to show: "psi, gph, ft".', show_default="kPa, L/h, m")
]


@contextmanager
def run_command(lang: Language, units: str | None = None) -> Iterator[None]:
    """Run a command in a language and its units. A user's mistake becomes one message and exit status 2."""
    from dripbench.units.display import use_units

    with use_language(lang), show_progress_on(sys.stderr), ExitStack() as stack:
        try:
            with option("--units"):
                stack.enter_context(use_units(units))
            yield
            if sys.stdout is not None:
                sys.stdout.flush()
        except OSError as error:
            # Files are written by code that names them in its own errors, so this one is the output's.
            if not is_out_of_space(error):
                raise
            _discard_output()
            message = _(
                "The disk that the output was sent to is full, so the output is incomplete. "
                "Delete it, and send it to another disk."
            )
            print(message, file=sys.stderr)
            raise typer.Exit(2) from None
        except InputError as error:
            print(printable(str(error)), file=sys.stderr)
            raise typer.Exit(2) from None
        except ConvergenceError as error:
            print(error, file=sys.stderr)
            raise typer.Exit(1) from None


def _discard_output() -> None:
    """Drop the output that is left, or Python would try to write it as it exits, and fail again."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def option(name: str) -> Iterator[None]:
    """Put the name of an option before any mistake that is found inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))


def terminal() -> "Terminal":
    from dripbench.report.terminal import Terminal

    return Terminal()
