"""Evaluates the emitter tests of one sheet."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Unpack

from dripbench.disk.text import FileError
from dripbench.evaluation.emitter.report import evaluate
from dripbench.files.emitter.sheet import read_trials
from dripbench.files.given import GivenEmitter
from dripbench.formulas.uniformity import EmitterSource
from dripbench.library.sheets import SheetKeywords, campaign_of_sheet, parse_keywords
from dripbench.messages.errors import InputError
from dripbench.messages.language import _, listing
from dripbench.model import Emitter
from dripbench.model.emitter import EmitterCampaign
from dripbench.results.emitter import EmitterFit, EmitterReport
from dripbench.sheets import keywords
from dripbench.sheets.options import ColumnsAre, Decimal, Options


@keywords.refusing_unknown_options
def fit_sheet(
    path: str | PathLike[str],
    *,
    pressure_unit: str | None = None,
    unit: str | None = None,
    duration: str | None = None,
    volume: str | None = None,
    tare: str | None = None,
    select: str | Sequence[str] | None = None,
    column: str | None = None,
    columns_are: ColumnsAre | None = None,
    decimal: Decimal | None = None,
    range: str | None = None,
    role: str | Sequence[str] | None = None,
    design_flow: str | None = None,
    design_pressure: str | None = None,
    exponent: float | None = None,
    regulated_range: tuple[str, str] | None = None,
    source: EmitterSource | None = None,
) -> EmitterFit:
    """Fit an emitter's curve, q = k·h^x, to a sheet of catches at several pressures, as `dripbench fit` does.

    The options up to `role` are needed only where the sheet does not say. For a sheet of several models or
    temperatures, `select` one or call `compare_emitters`.

    Parameters
    ----------
    path : str or path
        The sheet: CSV or other text, xlsx, xls or ods.
    pressure_unit : str, optional
        The unit of the pressures, such as "kPa" or "m".
    unit : str, optional
        The unit of the catches, such as "mL", "g" or "L/h".
    duration : str, optional
        How long each catch lasted, with its unit, such as "1 min".
    volume : str, optional
        What each catch was timed to fill, with its unit, such as "100 mL".
    tare : str, optional
        The weight of the empty cup, with its unit, such as "45 g".
    select : str or list of str, optional
        The worksheet or group to read, such as one model of emitter.
    column : str, optional
        The one column to read, by its heading, its letter or its number, as in "#3".
    columns_are : {"repeats", "emitters"}, optional
        What columns side by side hold.
    decimal : {"point", "comma"}, optional
        The decimal mark, which says whether 1.020 is about one or about a thousand.
    range : str, optional
        The only cells in which to look for tables, such as "A3:E18".
    role : str or list of str, optional
        What a column, a row or some cells hold, such as "B=pressure (kPa)" or "19=ignore".
    design_flow : str, optional
        The maker's rated flow, such as "2 L/h".
    design_pressure : str, optional
        The pressure for that flow, such as "100 kPa".
    exponent : float, optional
        The maker's x, with which the maker's curve is drawn.
    regulated_range : pair of str, optional
        The lowest and the highest pressure at which the maker says that it regulates, with their units.
    source : {"point", "line"}, optional
        Drippers or tape, whose CVs are classed by different limits. Drippers are assumed.

    Returns
    -------
    EmitterFit
        k in L/h at 1 m and at 1 kPa, the exponent x, and the manufacturing CV as a fraction. The `notes` say
        how the sheet was read.

    Raises
    ------
    InputError
        If an option is unknown or wrong, or the sheet could be read in two ways. It is a `ValueError`.

    References
    ----------
    The manual, docs/emitter.md and docs/sheets.md.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sheet = pathlib.Path(folder, "test.csv")
    ...     _size = sheet.write_text("pressure,flow (L/h)\\n25,2\\n100,4\\n225,6\\n")
    ...     fit = fit_sheet(sheet, pressure_unit="kPa")
    >>> round(fit.k_lph_at_1_kpa, 2), round(fit.exponent, 2)
    (0.4, 0.5)
    """
    report = compare_emitters(
        path,
        design_flow=design_flow,
        design_pressure=design_pressure,
        exponent=exponent,
        regulated_range=regulated_range,
        source=source,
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
    return only_fit(report, Path(path), Options())


def compare_emitters(
    path: str | PathLike[str],
    *,
    design_flow: str | None = None,
    design_pressure: str | None = None,
    exponent: float | None = None,
    regulated_range: tuple[str, str] | None = None,
    source: EmitterSource | None = None,
    **options: Unpack[SheetKeywords],
) -> EmitterReport:
    """Test each model or temperature of a sheet apart, and compare them, as `dripbench fit` does.

    Parameters
    ----------
    path : str or path
        The sheet of catches at several pressures: CSV or other text, xlsx, xls or ods.
    design_flow, design_pressure, exponent, regulated_range, source : optional
        What the maker says of the emitters, as for `fit_sheet`.
    **options
        How to read the sheet where it does not say, as for `sheet_uniformity`.

    Returns
    -------
    EmitterReport
        Its `fits` hold an `EmitterFit` for each model or temperature.

    Raises
    ------
    InputError
        If an option is unknown or wrong, or the sheet could be read in two ways. It is a `ValueError`.

    References
    ----------
    The manual, docs/emitter.md.

    Examples
    --------
    >>> report = compare_emitters("examples/emitter/turbulent-simulated.csv")
    >>> [round(fit.exponent, 1) for fit in report.fits]
    [0.5]
    """
    sheet_options = parse_keywords(path, options)
    rating = GivenEmitter(
        design_flow=design_flow,
        design_pressure=design_pressure,
        exponent=exponent,
        regulated_range=regulated_range,
        source=source,
    )
    return report_on_tests(Path(path), sheet_options, rating.parse(medium="file"))


def report_on_tests(path: Path, options: Options, rating: Emitter) -> EmitterReport:
    """Do the work of `compare_emitters`, with options that are already parsed."""
    campaign = campaign_of_sheet(EmitterCampaign, read_trials, path, options, emitter=rating)
    try:
        return evaluate(campaign)
    except InputError as error:
        raise FileError(path, error) from None


def only_fit(report: EmitterReport, path: Path, options: Options) -> EmitterFit:
    """Return the one test of the sheet at `path`, or ask which of several is meant."""
    if len(report.fits) == 1:
        return report.fits[0]

    names = [str(fit.name) for fit in report.fits]
    problem = _(
        "There are several evaluations here: {names}. Choose one, as in {option}.",
        names=listing(names),
        option=options.spell("select", names[0]),
    )
    raise FileError(path, problem)
