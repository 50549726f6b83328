"""Reads a sheet and works out its uniformity, without loading the model of a trial."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import get_args

from dripbench.disk.text import FileError
from dripbench.evaluation.diagnosis.caught import Whereabouts
from dripbench.evaluation.uniformity import USUAL_PRECISION, Rating, of_catches_alone
from dripbench.formulas.arrays import floats
from dripbench.formulas.choices import check_choice, check_number
from dripbench.formulas.uniformity import EmitterSource
from dripbench.messages.errors import InputError
from dripbench.results import Uniformity
from dripbench.sheets import keywords
from dripbench.sheets.options import ColumnsAre, Decimal, Options, naming_option
from dripbench.sheets.positions import find_positions
from dripbench.sheets.reading import read_sheet
from dripbench.sheets.suiting import advice_on_a_grid
from dripbench.sheets.tidy import Sheet

# Above this many catches no trend along the laterals is sought, to bound the time and the memory.
_MOST_CATCHES_FOR_A_TREND = 40_000


@keywords.refusing_unknown_options
def sheet_uniformity(
    path: str | PathLike[str],
    *,
    design_flow: str | None = None,
    emitters_per_plant: float = 1,
    source: EmitterSource = "point",
    precision: float = USUAL_PRECISION,
    unit: str | None = None,
    duration: str | None = None,
    volume: str | None = None,
    tare: str | None = None,
    pressure_unit: str | None = None,
    select: str | Sequence[str] | None = None,
    column: str | None = None,
    columns_are: ColumnsAre | None = None,
    decimal: Decimal | None = None,
    range: str | None = None,
    role: str | Sequence[str] | None = None,
) -> Uniformity:
    """Evaluate one sheet of catches, as `dripbench uniformity` does.

    The options from `unit` on are needed only where the sheet does not say.

    Parameters
    ----------
    path : str or path
        The sheet: CSV or other text, xlsx, xls or ods.
    design_flow : str, optional
        The emitter's rated flow with its unit, such as "4 L/h". Without it, EU rests on the measured mean.
    emitters_per_plant : float
        How many emitters water one plant, 1 or more.
    source : {"point", "line"}
        Drippers or tape, whose CVs are classed by different limits.
    precision : float
        The points of DU, from 0.1 to 20, for which the result says how many emitters are needed.
    unit : str, optional
        The unit of the catches, such as "mL", "g" or "L/h".
    duration : str, optional
        How long each catch lasted, with its unit, such as "1 min".
    volume : str, optional
        What each catch was timed to fill, with its unit, such as "100 mL".
    tare : str, optional
        The weight of the empty cup, with its unit, such as "45 g".
    pressure_unit : str, optional
        The unit of any pressures beside the catches, such as "kPa".
    select : str or list of str, optional
        The worksheet, group or lateral to read, such as "May" or "Valve=2".
    column : str, optional
        The one column to read, by its heading, its letter or its number, as in "#3".
    columns_are : {"repeats", "emitters"}, optional
        What columns side by side hold.
    decimal : {"point", "comma"}, optional
        The decimal mark, which says whether 1.020 is about one or about a thousand.
    range : str, optional
        The only cells in which to look for tables, such as "A3:E18".
    role : str or list of str, optional
        What a column, a row or some cells hold, such as "C=time (s)" or "19=ignore".

    Returns
    -------
    Uniformity
        Flows are in L/h, CV is a fraction, and DU and EU are in %. The flows are None if the sheet lacks a
        unit or a time. The `notes` say how the sheet was read.

    Raises
    ------
    InputError
        If an option is unknown or wrong, or the sheet could be read in two ways. It is a `ValueError`.

    References
    ----------
    Christiansen (1942), for CU.
    Keller and Karmeli (1974), for EU from the low quarter.
    Keller and Karmeli (1975), for EU from the lowest flow and the CV.
    Barragán, Bralts and Wu (2006), for EU in quadrature.
    The manual, docs/sheets.md

    Examples
    --------
    >>> result = sheet_uniformity("examples/first-trial/intact.csv", columns_are="repeats")
    >>> result.n, round(result.mean_lph, 1)
    (20, 8.2)
    """
    keywords.check_path(path)
    rating = _rating_from_keywords(design_flow, emitters_per_plant, source, precision)
    options = keywords.options_from_keywords(
        unit=unit,
        duration=duration,
        volume=volume,
        tare=tare,
        pressure_unit=pressure_unit,
        select=select,
        column=column,
        columns_are=columns_are,
        decimal=decimal,
        range=range,
        role=role,
    )
    return uniformity_of_sheet(Path(path), options, rating)


def uniformity_of_sheet(path: Path, options: Options, rating: Rating) -> Uniformity:
    """Do the work of `sheet_uniformity`, with options that are already parsed."""
    sheet = read_sheet(path, options)
    repeats = sheet.by_emitter()
    whereabouts = _whereabouts(sheet)
    is_relative = sheet.no_flow is not None
    notes = sheet.notes
    better_command = advice_on_a_grid(sheet, options)
    if better_command is not None:
        notes = (*notes, better_command)
    warnings = sheet.warnings
    if sheet.no_flow is not None:
        warnings = (sheet.no_flow, *warnings)
    del sheet  # A very large sheet would otherwise stay in memory beside the statistics.

    try:
        result = of_catches_alone(repeats, rating, whereabouts, relative=is_relative)
    except InputError as error:
        raise FileError(path, error) from None
    return replace(result, warnings=(*warnings, *result.warnings), notes=notes)


def _rating_from_keywords(
    design_flow: str | None, emitters_per_plant: float, source: EmitterSource, precision: float
) -> Rating:
    check_number("emitters_per_plant", emitters_per_plant)
    check_choice("source", source, get_args(EmitterSource))
    check_number("precision", precision)

    # Each parse adds one option to those that passed, so that a refusal names the one at fault.
    with naming_option("design_flow"):
        Rating.parse(design_flow, 1, source)
    with naming_option("emitters_per_plant"):
        Rating.parse(design_flow, emitters_per_plant, source)
    with naming_option("precision"):
        return Rating.parse(design_flow, emitters_per_plant, source, precision)


def _whereabouts(sheet: Sheet) -> Whereabouts:
    if len(sheet.catches) > _MOST_CATCHES_FOR_A_TREND:
        return Whereabouts()
    positions = find_positions(sheet)
    return Whereabouts(
        places=floats(positions.places),
        laterals=floats(positions.laterals),
        pressures=None if positions.pressures is None else floats(positions.pressures),
    )
