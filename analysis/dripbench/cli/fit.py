"""The command that evaluates an emitter test."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from dripbench.cli.common import run_command
from dripbench.cli.emitter_flags import RatingFlags
from dripbench.cli.options import grouped
from dripbench.cli.outputs import OutputFlags
from dripbench.cli.sheets import Explain, PressureUnit, SheetFile, SheetFlags, show_groups
from dripbench.messages.language import _


@grouped
def fit(
    sheet: SheetFile,
    flags: SheetFlags,
    rating: RatingFlags,
    *,
    save_emitter: Annotated[
        Path | None, typer.Option(help="Write the fitted emitter to this .toml file, for other commands.")
    ] = None,
    pressure_unit: PressureUnit = None,
    explain: Explain = False,
    outputs: OutputFlags,
) -> None:
    """An emitter's curve, CV and verdict, from catches at several pressures."""
    from dripbench.files import emitter_file
    from dripbench.files.emitter.sheet import read_trials
    from dripbench.library.emitter import only_fit, report_on_tests

    with run_command(outputs.lang, outputs.units):
        outputs.check()
        makers = rating.given().parse(medium="command")
        options = flags.options(pressure_unit)
        if explain:
            show_groups(sheet, replace(options, by_pressure=True), read_trials, outputs.as_json)
            return

        report = report_on_tests(sheet, options, makers)
        if save_emitter:
            emitter_file.save_emitter(only_fit(report, sheet, options), save_emitter, outputs.lang)
        outputs.show(report, parts=report.fits)
        if save_emitter and not outputs.as_json:
            print("\n" + _("The fitted emitter is in {path}", path=save_emitter))
