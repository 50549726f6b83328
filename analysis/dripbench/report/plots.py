"""Figures for a notebook or a script, which the `plot()` of each result returns."""

import io
from collections.abc import Sequence
from functools import partial
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dripbench.evaluation.lateral.trial import evaluate
from dripbench.messages.language import Language, _, use_language
from dripbench.model import Campaign
from dripbench.report import figures
from dripbench.report.canvas import BLUE, ORANGE, WIDTH_INCHES, Picture, report_style
from dripbench.results import Report, TrialResult, Uniformity
from dripbench.units.display import FLOW_UNIT, use_units

_COLUMNS = 2
_CAPTION_INCHES = 0.45
_CAPTION_CHARACTERS = 62
# A figure of more panels than this takes long to draw, and cannot be read.
_MOST_PANELS = 40


class _ShownFigure(Figure):
    """A figure that a notebook shows by itself. It needs no pyplot, and opens no window."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def as_figure(pictures: Sequence[Picture]) -> Figure:
    """Return one figure with the pictures two to a row, each under its caption."""
    rows = [pictures[first : first + _COLUMNS] for first in range(0, len(pictures), _COLUMNS)]
    column_count = len(rows[0])
    # Each row of pictures has a row of captions above it.
    heights = []
    for row in rows:
        heights += [_CAPTION_INCHES, max(picture.height for picture in row)]

    with report_style():
        figure = _ShownFigure(figsize=(WIDTH_INCHES * column_count, sum(heights)))
        grid = figure.add_gridspec(len(heights), column_count, height_ratios=heights)
        for row_index, row in enumerate(rows):
            caption_row = 2 * row_index
            picture_row = caption_row + 1
            for column, picture in enumerate(row):
                caption = fill(picture.caption, _CAPTION_CHARACTERS)
                figure.add_subfigure(grid[caption_row, column]).text(0.5, 0.05, caption, ha="center")
                picture.draw_on(figure.add_subfigure(grid[picture_row, column]), heights[picture_row])
    return figure


def plot_campaign(campaign: Campaign, lang: Language, units: str | None) -> Figure:
    return plot_report(evaluate(campaign), lang, units)


def plot_trial(trial: TrialResult, lang: Language, units: str | None) -> Figure:
    return plot_report(Report(title=trial.name, simulated=trial.simulated, trials=(trial,)), lang, units)


def plot_report(report: Report, lang: Language, units: str | None) -> Figure:
    with use_language(lang), use_units(units):
        pictures = figures.all_flows(report) + figures.all_pressures(report)
        if len(pictures) > _MOST_PANELS:
            raise ValueError(
                f"These trials need {len(pictures)} panels, and a figure holds {_MOST_PANELS}. "
                "Plot one trial, as in report[name].plot(), or use save_figures()."
            )
        return as_figure(pictures)


def plot_uniformity(result: Uniformity, lang: Language, units: str | None) -> Figure:
    if result.shares_of_mean is None:
        raise ValueError("A summary does not hold each emitter's flow. Plot its trial instead.")
    with use_language(lang), use_units(units):
        return as_figure([Picture("flows", _("Flow per emitter"), partial(_draw_flows, result))])


def _draw_flows(result: Uniformity, axes: Axes) -> None:
    assert result.shares_of_mean is not None
    if result.flows_lph is None or result.mean_lph is None or result.low_quarter_lph is None:
        # Catches without a time or a unit are known only as shares of their mean.
        flows = 100 * result.shares_of_mean
        mean = 100.0
        low_quarter = result.du_lq
        unit = "%"
    else:
        flows = FLOW_UNIT.convert(result.flows_lph)
        mean = FLOW_UNIT.convert(result.mean_lph)
        low_quarter = FLOW_UNIT.convert(result.low_quarter_lph)
        unit = str(FLOW_UNIT)

    if result.emitter_numbers is not None:
        places = list(result.emitter_numbers)
        axis_label = _("Emitter")
    else:
        places = list(range(1, len(flows) + 1))
        axis_label = _("Emitters, in order")

    axes.plot(places, flows, "o", color=BLUE, markersize=3.5, clip_on=False, label=_("Emitter"))
    axes.axhline(mean, color=BLUE, linewidth=1, label=_("Mean"))
    if low_quarter is not None:
        axes.axhline(low_quarter, color=ORANGE, linewidth=1, linestyle="--", label=_("Low quarter"))
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel=axis_label, ylabel=_("Flow") + f", {unit}")
    axes.set_ylim(0, 1.12 * flows.max())
