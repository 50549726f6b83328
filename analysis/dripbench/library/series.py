"""Evaluates the series over time of one sheet."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Unpack

from dripbench.evaluation.series.report import evaluate
from dripbench.evaluation.series.visits import series_of_campaigns
from dripbench.files.given import GivenEmitter
from dripbench.files.series.sheet import read_trials
from dripbench.library.campaigns import check_is_of_a_lateral, load_campaign
from dripbench.library.sheets import SheetKeywords, campaign_of_sheet, parse_keywords
from dripbench.model.series import SeriesCampaign
from dripbench.results.series import SeriesReport


def series_sheet(
    path: str | PathLike[str],
    *,
    exponent: float | None = None,
    emitter: str | PathLike[str] | None = None,
    **options: Unpack[SheetKeywords],
) -> SeriesReport:
    """Follow the treatments and laterals of a sheet over hours or dates, as `dripbench series` does.

    Parameters
    ----------
    path : str or path
        The sheet, long or wide: CSV or other text, xlsx, xls or ods.
    exponent : float, optional
        The emitter's x in q = k·h^x. With it, catches at another pressure are brought to the first.
    emitter : str or path, optional
        A file from `save_emitter`, which gives the exponent.
    **options
        How to read the sheet where it does not say, as for `sheet_uniformity`.

    Returns
    -------
    SeriesReport
        Its `points` hold each treatment at each visit, and its `tests` the ANOVA of each visit.

    Raises
    ------
    InputError
        If an option is unknown or wrong, or the sheet could be read in two ways. It is a `ValueError`.

    References
    ----------
    The manual, docs/series.md.

    Examples
    --------
    >>> report = series_sheet("examples/series/clogging-simulated.csv")
    >>> [test.hours for test in report.tests][-1]
    750.0
    """
    sheet_options = parse_keywords(path, options)
    known = GivenEmitter(file=emitter, exponent=exponent).parse(medium="file")
    return evaluate(campaign_of_sheet(SeriesCampaign, read_trials, Path(path), sheet_options, emitter=known))


def series_of_files(paths: Sequence[Path], treatments: Sequence[str | None]) -> SeriesCampaign:
    """Return the series of some campaign files, each of one lateral. A lone file may itself be a series."""
    campaigns = [load_campaign(path) for path in paths]
    if treatments == [None] and isinstance(campaigns[0], SeriesCampaign):
        return campaigns[0]

    for campaign, path in zip(campaigns, paths, strict=True):
        check_is_of_a_lateral(campaign, path)
    return series_of_campaigns(campaigns, treatments)
