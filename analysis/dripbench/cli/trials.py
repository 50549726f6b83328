"""The commands for a sheet of catches, a campaign file of any kind, and blank ones of both."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from dripbench.cli.common import AsJson, Lang, Precision, Units, option, print_json, run_command, terminal
from dripbench.cli.options import grouped
from dripbench.cli.outputs import OutputFlags
from dripbench.cli.sheets import Explain, SheetFile, SheetFlags, show_explanation


@grouped
def uniformity(
    sheet: SheetFile,
    flags: SheetFlags,
    design_flow: Annotated[str | None, typer.Option(help='The emitter\'s rated flow: "4 L/h".')] = None,
    emitters_per_plant: Annotated[float, typer.Option(help="Emitters that water one plant.")] = 1,
    source: Annotated[Literal["point", "line"], typer.Option(help="Drippers, or tape.")] = "point",
    precision: Precision = 2,
    explain: Explain = False,
    units: Units = None,
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """CV, DU, emission uniformity and what is wrong, from one sheet of catches."""
    from dripbench.evaluation.uniformity import Rating, check_precision
    from dripbench.files.sheets import uniformity_of_sheet

    with run_command(lang, units):
        with option("--precision"):
            check_precision(precision)
        option_at_fault = "--design-flow" if emitters_per_plant >= 1 else "--emitters-per-plant"
        with option(option_at_fault):
            rating = Rating.parse(design_flow, emitters_per_plant, source, precision)
        if explain:
            show_explanation(sheet, flags.options(), as_json)
            return
        result = uniformity_of_sheet(sheet, flags.options(), rating)
        if as_json:
            print_json(result.to_dict(lang))
        else:
            terminal().uniformity(result)


@grouped
def report(
    campaign: Annotated[Path, typer.Argument(help="A campaign file (.toml).")],
    outputs: OutputFlags,
    precision: Precision = 2,
) -> None:
    """The results of every trial in a campaign: a lateral, a block, an emitter test or a series."""
    from dripbench.evaluation.uniformity import check_precision
    from dripbench.library.campaigns import evaluate, load_campaign

    with run_command(outputs.lang, outputs.units):
        outputs.check()
        with option("--precision"):
            check_precision(precision)
        outputs.show(evaluate(load_campaign(campaign), precision=precision))


def template(
    folder: Annotated[Path, typer.Argument(help="Where to write.")] = Path("my-campaign"),
    kind: Annotated[
        Literal["lateral", "field", "emitter", "series"], typer.Option(help="The kind of trial.")
    ] = "lateral",
    emitters: Annotated[
        int | None, typer.Option(help="On each lateral, or in the test.", show_default="83 on a lateral")
    ] = None,
    repeats: Annotated[
        int | None, typer.Option(help="Catches of each emitter.", show_default="4 on a lateral, else 1")
    ] = None,
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """Write a blank campaign, its sheets, and a field sheet to print."""
    from dripbench.files.template import save_template

    with run_command(lang):
        paths = [str(path) for path in save_template(folder, emitters, repeats, lang, kind=kind)]
        if as_json:
            print_json({"files": paths})
        else:
            print(*paths, sep="\n")
