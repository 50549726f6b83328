"""Evaluates the blocks of one sheet."""

from os import PathLike
from pathlib import Path
from typing import Unpack

from dripbench.evaluation.field.report import evaluate
from dripbench.evaluation.uniformity import USUAL_PRECISION
from dripbench.files.field.sheet import read_trials
from dripbench.files.given import GivenCrop, GivenEmitter, parse_crop
from dripbench.formulas.uniformity import EmitterSource
from dripbench.library.sheets import SheetKeywords, campaign_of_sheet, parse_keywords
from dripbench.model import Emitter
from dripbench.model.field import FieldCampaign
from dripbench.results.field import FieldReport
from dripbench.sheets.options import Options


def field_sheet(
    path: str | PathLike[str],
    *,
    exponent: float | None = None,
    design_flow: str | None = None,
    design_pressure: str | None = None,
    regulated_range: tuple[str, str] | None = None,
    emitters_per_plant: float | None = None,
    source: EmitterSource | None = None,
    emitter: str | PathLike[str] | None = None,
    plant_area: str | None = None,
    need: str | None = None,
    precision: float = USUAL_PRECISION,
    **options: Unpack[SheetKeywords],
) -> FieldReport:
    """Evaluate the blocks of a sheet of catches and pressures, as `dripbench field` does.

    Parameters
    ----------
    path : str or path
        The sheet: CSV or other text, xlsx, xls or ods.
    exponent : float, optional
        The emitter's x in q = k·h^x: 0 if it is regulated, and 0.5 if it is turbulent.
    design_flow, design_pressure : str, optional
        The emitter's rated flow and the pressure at which it gives that, such as "4 L/h" and "1 bar".
    regulated_range : pair of str, optional
        The lowest and the highest pressure at which the emitter regulates, with their units.
    emitters_per_plant : float, optional
        How many emitters water one plant. Without it, as many as were caught at each.
    source : {"point", "line"}, optional
        Drippers, or tape. Drippers are assumed.
    emitter : str or path, optional
        A file from `save_emitter`, which gives whatever the options above do not.
    plant_area : str, optional
        The land of one plant, such as "6 m2" or "3x2 m". The application rate needs it.
    need : str, optional
        The crop's need of water, such as "5 mm/day". The hours to run need it too.
    precision : float
        The points of DU, from 0.1 to 20, for which the result says how many plants are needed.
    **options
        How to read the sheet where it does not say, as for `sheet_uniformity`.

    Returns
    -------
    FieldReport
        Its `blocks` hold the uniformity, the findings and the hours to run of each block.

    Raises
    ------
    InputError
        If an option is unknown or wrong, or the sheet could be read in two ways. It is a `ValueError`.

    References
    ----------
    Merriam and Keller (1978).
    The manual, docs/field.md.

    Examples
    --------
    >>> report = field_sheet("examples/field/orchard-simulated.csv", exponent=0.5)
    >>> [(block.name, block.findings[0].at_fault) for block in report.blocks]
    [('North', 'emitters'), ('Middle', 'laterals'), ('South', 'manifold')]
    """
    sheet_options = parse_keywords(path, options)
    given = GivenEmitter(
        file=emitter,
        design_flow=design_flow,
        design_pressure=design_pressure,
        exponent=exponent,
        regulated_range=regulated_range,
        per_plant=emitters_per_plant,
        source=source,
    )
    crop = parse_crop(plant_area, need, medium="file")
    return report_on_blocks(Path(path), sheet_options, given.parse(medium="file"), crop, precision)


def report_on_blocks(
    path: Path, options: Options, emitter: Emitter, crop: GivenCrop, precision: float
) -> FieldReport:
    """Do the work of `field_sheet`, with options that are already parsed."""
    campaign = campaign_of_sheet(
        FieldCampaign, read_trials, path, options, emitter=emitter, plant_area=crop.plant_area, need=crop.need
    )
    return evaluate(campaign, precision=precision)
