"""The figures that the `plot()` of an emitter's results returns, for a notebook or a script."""

from matplotlib.figure import Figure

from dripbench.messages.language import Language, use_language
from dripbench.report.emitter import figures
from dripbench.report.plots import as_figure
from dripbench.results.emitter import EmitterFit, EmitterReport
from dripbench.units.display import use_units

# With more trials than this, each one's own curve is left to its own `plot()`.
_MOST_OWN_CURVES = 6


def plot_fit(fit: EmitterFit, lang: Language, units: str | None) -> Figure:
    with use_language(lang), use_units(units):
        return as_figure([figures.curve(fit)])


def plot_report(report: EmitterReport, lang: Language, units: str | None) -> Figure:
    with use_language(lang), use_units(units):
        pictures = []
        if len(report.fits) <= _MOST_OWN_CURVES:
            pictures += [figures.curve(fit) for fit in report.fits]
        if len(report.fits) > 1:
            pictures += figures.curves_together(report.fits)
        return as_figure(pictures + figures.cvs(report.fits))
