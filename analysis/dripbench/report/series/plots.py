"""The figure of a series for a notebook or a script."""

from matplotlib.figure import Figure

from dripbench.messages.language import Language, use_language
from dripbench.report.plots import as_figure
from dripbench.report.series import curves, maps
from dripbench.results.series import SeriesReport
from dripbench.units.display import use_units


def plot_series(report: SeriesReport, lang: Language, units: str | None) -> Figure:
    with use_language(lang), use_units(units):
        pictures = [*curves.relative_flows(report), *curves.uniformities(report), *maps.emitter_maps(report)]
        return as_figure(pictures)
