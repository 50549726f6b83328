"""Rendering the results of any kind of trial."""

from os import PathLike
from pathlib import Path

from dripbench.disk.text import write_bytes
from dripbench.kinds import kind_of_results
from dripbench.messages.language import Language, _, use_language
from dripbench.report.blocks import Outline
from dripbench.report.files import check_output, render, write_figures
from dripbench.results.base import Result
from dripbench.results.emitter import EmitterFit, EmitterReport
from dripbench.units.display import use_units


def outline_of(report: Result) -> Outline:
    """Return a report's sections, in the language and the units of the moment."""
    if isinstance(report, EmitterFit):
        title = report.name or _("Emitter test")
        report = EmitterReport(title=title, simulated=report.is_simulated, fits=(report,))
    return kind_of_results(report).outline(report)


def to_html(report: Result, lang: Language = "en", units: str | None = None) -> str:
    """Return a report as one page, which needs no other file and no network.

    Parameters
    ----------
    report : Report
        The results of any kind of trial.
    lang : str
        The code of a language, such as "es".
    units : str, optional
        The units to show, such as "psi, gph, ft". The usual ones are kPa, L/h, m and °C.

    Returns
    -------
    str
        The page's HTML, with its figures inside.

    References
    ----------
    The manual, docs/methods.md.

    Examples
    --------
    >>> import dripbench
    >>> report = dripbench.evaluate(dripbench.load_campaign("examples/first-trial/campaign.toml"))
    >>> "Caudal" in to_html(report, lang="es", units="bar")
    True
    """
    with use_language(lang), use_units(units):
        return render(outline_of(report), "html").decode()


def save_report(
    report: Result, path: str | PathLike[str], lang: Language = "en", units: str | None = None
) -> None:
    """Write a report as a page, a PDF or a workbook.

    Parameters
    ----------
    report : Report
        The results of any kind of trial.
    path : str or path
        Its name ends in .html, .pdf or .xlsx. An older report there is replaced, but no other workbook.
    lang : str
        The code of a language, such as "es".
    units : str, optional
        The units to show, such as "psi, gph, ft". The usual ones are kPa, L/h, m and °C.

    Returns
    -------
    None

    References
    ----------
    The manual, docs/commands.md.

    Examples
    --------
    >>> import dripbench
    >>> report = dripbench.evaluate(dripbench.load_campaign("examples/first-trial/campaign.toml"))
    >>> save_report(report, "informe.pdf", lang="es")  # doctest: +SKIP
    """
    with use_language(lang), use_units(units):
        file_format = check_output(Path(path))
        write_bytes(Path(path), render(outline_of(report), file_format))


def save_figures(
    report: Result, folder: str | PathLike[str], lang: Language = "en", units: str | None = None
) -> list[Path]:
    """Write each of a report's figures, and each trial's own profile, as SVG and as PNG.

    Parameters
    ----------
    report : Report
        The results of any kind of trial.
    folder : str or path
        It is made if need be. Each file's name begins with the figure's number in the report.
    lang : str
        The code of a language, such as "es".
    units : str, optional
        The units to show, such as "psi, gph, ft". The usual ones are kPa, L/h, m and °C.

    Returns
    -------
    list of Path
        The files that were written.

    References
    ----------
    The manual, docs/commands.md.

    Examples
    --------
    >>> import dripbench
    >>> report = dripbench.evaluate(dripbench.load_campaign("examples/first-trial/campaign.toml"))
    >>> save_figures(report, "figures")[0].name  # doctest: +SKIP
    '01-flows-intact.svg'
    """
    with use_language(lang), use_units(units):
        return write_figures(outline_of(report), Path(folder))
