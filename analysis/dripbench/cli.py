"""The analysis commands. Each imports its libraries when it runs, so that the others start fast."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from dripbench.errors import InputError, printable
from dripbench.i18n import Language, _, speaking

if TYPE_CHECKING:
    from dripbench.results import Report

app = typer.Typer()

AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Lang = Annotated[Language, typer.Option("--lang", help="Language of the results and messages.")]


@contextmanager
def answering(lang: Language) -> Iterator[None]:
    """Speak `lang`, and turn a user's mistake into one message and exit status 2."""
    with speaking(lang):
        try:
            yield
        except InputError as error:
            print(printable(str(error)), file=sys.stderr)
            raise typer.Exit(2) from None


@contextmanager
def option(name: str) -> Iterator[None]:
    """Blame an option for a mistake inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))


def show_report(
    result: "Report", output: Path | None, as_json: bool, lang: Language, extra: dict[str, Any] | None = None
) -> None:
    """`extra` keys are added to the JSON."""
    if output:
        from dripbench.files.text import write_text
        from dripbench.report.html import to_html

        write_text(output, to_html(result, lang))
    if as_json:
        print_json(result.to_dict(lang) | (extra or {}))
        return

    from dripbench.report.terminal import Terminal

    Terminal().report(result)
    if output:
        print("\n" + _("The report is in {path}", path=output))


@app.command()
def uniformity(
    sheet: Annotated[Path, typer.Argument(help="A CSV file of flows or volumes.")],
    unit: Annotated[
        str | None, typer.Option(help='Unit of the catches, if the sheet has none: "mL".')
    ] = None,
    duration: Annotated[str | None, typer.Option(help='How long each catch lasted: "1 min".')] = None,
    design_flow: Annotated[str | None, typer.Option(help='The emitter\'s rated flow: "4 L/h".')] = None,
    emitters_per_plant: Annotated[float, typer.Option(help="Emitters that water one plant.")] = 1,
    source: Annotated[Literal["point", "line"], typer.Option(help="Drippers, or tape.")] = "point",
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """CV, DU and emission uniformity from one sheet of catches."""
    from dataclasses import replace

    from dripbench import units
    from dripbench.evaluation.uniformity import Rating, of_flows
    from dripbench.files.sheet import read_sheet
    from dripbench.i18n import Message

    with answering(lang):
        with option("--duration"):
            seconds = None if duration is None else units.DURATION.parse(duration)
            if seconds is not None and seconds < 0.1:
                raise InputError(_("A catch must last 0.1 s or more."))
        with option("--design-flow" if emitters_per_plant >= 1 else "--emitters-per-plant"):
            rating = Rating.parse(design_flow, emitters_per_plant, source)
        catches = read_sheet(sheet, unit, seconds)
        with option(str(sheet)):
            result = of_flows(catches.by_emitter(), rating, relative=catches.no_flow is not None)
        if catches.no_flow:
            remedy = Message('{why} Give them as in --unit mL --duration "1 min".', why=catches.no_flow)
            result = replace(result, warnings=(remedy, *result.warnings))

        if as_json:
            print_json(result.to_dict(lang) | {"notes": [str(note) for note in catches.notes]})
        else:
            from dripbench.report.terminal import Terminal

            Terminal().uniformity(result, catches.notes)


@app.command()
def report(
    campaign: Annotated[Path, typer.Argument(help="A campaign file (.toml).")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Also write this .html file.")] = None,
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """Uniformity, head loss and leak coefficients of every trial in a campaign."""
    from dripbench.evaluation.trial import evaluate
    from dripbench.files.campaign import load_campaign

    with answering(lang):
        if output and output.suffix.lower() not in (".html", ".htm"):
            raise InputError(_("{path}: A report is an HTML file. End its name in .html.", path=output))
        show_report(evaluate(load_campaign(campaign)), output, as_json, lang)
