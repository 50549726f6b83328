"""The command that evaluates blocks in the field."""

from typing import Annotated

import typer

from dripbench.cli.common import Precision, option, run_command
from dripbench.cli.emitter_flags import EmitterFile, RatingFlags
from dripbench.cli.options import grouped
from dripbench.cli.outputs import OutputFlags
from dripbench.cli.sheets import Explain, PressureUnit, SheetFile, SheetFlags, show_groups


@grouped
def field(
    sheet: SheetFile,
    flags: SheetFlags,
    rating: RatingFlags,
    *,
    emitter: EmitterFile = None,
    emitters_per_plant: Annotated[
        float | None, typer.Option(help="Emitters that water one plant.", show_default="those caught")
    ] = None,
    plant_area: Annotated[str | None, typer.Option(help='The land of one plant: "6 m2" or "3x2 m".')] = None,
    need: Annotated[str | None, typer.Option(help='The crop\'s need of water: "5 mm/day".')] = None,
    precision: Precision = 2,
    pressure_unit: PressureUnit = None,
    explain: Explain = False,
    outputs: OutputFlags,
) -> None:
    """A block's DU, what is at fault and the hours to run, from catches on several laterals."""
    from dripbench.evaluation.uniformity import check_precision
    from dripbench.files.field.sheet import read_trials
    from dripbench.files.given import parse_crop
    from dripbench.library.field import report_on_blocks

    with run_command(outputs.lang, outputs.units):
        outputs.check()
        with option("--precision"):
            check_precision(precision)
        known = rating.given(file=emitter, per_plant=emitters_per_plant).parse(medium="command")
        crop = parse_crop(plant_area, need, medium="command")
        options = flags.options(pressure_unit)
        if explain:
            show_groups(sheet, options, read_trials, outputs.as_json)
            return

        report = report_on_blocks(sheet, options, known, crop, precision)
        outputs.show(report, parts=report.blocks)
