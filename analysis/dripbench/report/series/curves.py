"""The figures of the relative flow, the DU and the CV over time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from dripbench.evaluation.series.laterals import CLOGGED_PCT
from dripbench.messages.language import _
from dripbench.report.canvas import BLACK, BLUE, SERIES, Picture, SeriesStyle
from dripbench.report.series.parts import SMALL_FONT, add_legend, shorten
from dripbench.results.series import SeriesPoint, SeriesReport
from dripbench.results.series_laterals import LateralPoint
from dripbench.results.series_times import Moment

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

_Key = Literal["relative_flow_pct", "du_lq", "cv"]

# More treatments than this are drawn together, without names, and not in one figure after another.
_MOST_NAMED_TREATMENTS = 4 * len(SERIES)
_LONGEST_NAME = 26
_MOST_VISITS_WITH_MARKERS = 25
_CHARACTERS_ALONG_THE_AXIS = 42
_LONGEST_TICK = 14
# An axis of percentages spans at least this many points, so that the noise of catching looks small.
_LEAST_SPAN = 10
_LEAST_SPAN_OF_CV = 0.05


@dataclass(frozen=True, kw_only=True)
class _Curves:
    """The treatments of one figure, each with its points and its laterals' by visit."""

    report: SeriesReport
    points: dict[str, list[SeriesPoint]]
    laterals: dict[tuple[str, Moment], list[LateralPoint]]

    @property
    def are_named(self) -> bool:
        return len(self.points) <= len(SERIES)


def relative_flows(report: SeriesReport) -> list[Picture]:
    caption = _("Relative flow over time. A band spans the treatment's lowest and highest lateral.")
    if len(report.treatments) > _MOST_NAMED_TREATMENTS or all(point.laterals == 1 for point in report.points):
        caption = _("Relative flow over time.")
    return _pictures(report, "relative_flow_pct", "relative-flow", caption)


def uniformities(report: SeriesReport) -> list[Picture]:
    if all(point.du_lq is None for point in report.points):
        return []
    return [
        *_pictures(report, "du_lq", "du", _("Low-quarter DU over time, as the mean of the laterals.")),
        *_pictures(report, "cv", "cv", _("CV over time, as the mean of the laterals.")),
    ]


def _pictures(report: SeriesReport, key: _Key, name: str, caption: str) -> list[Picture]:
    batch_size = len(SERIES)
    if len(report.treatments) > _MOST_NAMED_TREATMENTS:
        batch_size = len(report.treatments)

    pictures = []
    for first in range(0, len(report.treatments), batch_size):
        treatments = report.treatments[first : first + batch_size]
        draw = partial(_draw, report, treatments, key)
        pictures.append(Picture(name, caption, draw, is_simulated=report.simulated))
    return pictures


def _curves_of(report: SeriesReport, treatments: Sequence[str]) -> _Curves:
    points: dict[str, list[SeriesPoint]] = {treatment: [] for treatment in treatments}
    for point in report.points:
        if point.treatment in points:
            points[point.treatment].append(point)

    laterals = defaultdict(list)
    for lateral in report.laterals:
        if not lateral.is_first:
            laterals[lateral.treatment, lateral.when].append(lateral)
    return _Curves(report=report, points=points, laterals=laterals)


def _draw(report: SeriesReport, treatments: Sequence[str], key: _Key, axes: Axes) -> None:
    curves = _curves_of(report, treatments)
    if curves.are_named:
        styles = dict(zip(treatments, SERIES, strict=False))
        lines = [_draw_line(curves, treatment, key, styles[treatment], axes) for treatment in treatments]
        labels = [shorten(treatment, _LONGEST_NAME) for treatment in treatments]
    else:
        style = SeriesStyle(BLUE, marker=".", dash="-")
        lines = [_draw_line(curves, treatment, key, style, axes) for treatment in treatments][:1]
        labels = [_("Each treatment")]

    if key == "relative_flow_pct":
        lines.append(axes.axhline(CLOGGED_PCT, color=BLACK, linewidth=0.9, linestyle=(0, (2, 2))))
        labels.append(_("Limit of 75 %"))
    _set_time_axis(axes, report.visits)
    _set_value_axis(axes, report, key)
    add_legend(axes, lines, labels)


def _draw_line(curves: _Curves, treatment: str, key: _Key, style: SeriesStyle, axes: Axes) -> Line2D:
    points = curves.points[treatment]
    times = [point.when.position for point in points]
    # A value that is None becomes NaN, and is not drawn.
    values = np.array([getattr(point, key) for point in points], dtype=float)
    marker = style.marker if len(points) <= _MOST_VISITS_WITH_MARKERS else ""
    (line,) = axes.plot(times, values, color=style.colour, marker=marker, linestyle=style.dash)

    if not curves.are_named:
        line.set(linewidth=0.7, alpha=0.5, markersize=2)
    elif key == "relative_flow_pct":
        spreads = [_flows_of_laterals(curves, point) for point in points]
        lowest = [min(flows) for flows in spreads]
        highest = [max(flows) for flows in spreads]
        axes.fill_between(times, lowest, highest, color=style.colour, alpha=0.16, linewidth=0)
    return line


def _flows_of_laterals(curves: _Curves, point: SeriesPoint) -> list[float]:
    laterals = curves.laterals.get((point.treatment, point.when), [])
    return [point.relative_flow_pct, *(lateral.relative_flow_pct for lateral in laterals)]


def _set_time_axis(axes: Axes, visits: Sequence[Moment]) -> None:
    first = visits[0].position
    last = visits[-1].position
    margin = 0.04 * (last - first) if last > first else 1
    axes.set_xlim(first - margin, last + margin)

    if visits[0].hours is not None:
        axes.set_xlabel(_("Hours of running"))
        label_length = max(len(str(visit)) for visit in visits)
        if len(_far_enough_apart(visits, label_length)) == len(visits):
            axes.set_xticks([visit.position for visit in visits])
        return

    label_length = min(_LONGEST_TICK, max(len(str(visit)) for visit in visits))
    ticks = _far_enough_apart(visits, label_length)
    labels = [shorten(str(tick), _LONGEST_TICK) for tick in ticks]
    axes.set_xticks([tick.position for tick in ticks], labels, fontsize=SMALL_FONT)
    # Dates and names are long, and need a wider margin to stay inside the figure.
    axes.set_xlim(first - 2 * margin, last + 3 * margin)
    axes.set_xlabel(_("Date") if visits[0].is_timed else _("Visit"))


def _far_enough_apart(visits: Sequence[Moment], label_length: int) -> list[Moment]:
    """Return the visits that have room for a label of so many characters, from the first on."""
    span = visits[-1].position - visits[0].position
    least_gap = span * (label_length + 1) / _CHARACTERS_ALONG_THE_AXIS

    labelled = [visits[0]]
    for visit in visits[1:]:
        if visit.position - labelled[-1].position >= least_gap:
            labelled.append(visit)
    return labelled


def _set_value_axis(axes: Axes, report: SeriesReport, key: _Key) -> None:
    """Give the figures of all the treatments one scale, on which their differences show."""
    values = [getattr(point, key) for point in report.points if getattr(point, key) is not None]
    if key == "cv":
        axes.set_ylabel("CV")
        axes.set_ylim(0, 1.1 * max(*values, _LEAST_SPAN_OF_CV))
        return

    if key == "relative_flow_pct":
        axes.set_ylabel(_("Relative flow") + ", %")
        values += [CLOGGED_PCT, *(lateral.relative_flow_pct for lateral in report.laterals)]
    else:
        axes.set_ylabel(_("Low-quarter DU") + ", %")
    highest = max(*values, 100)
    lowest = min(*values, highest - _LEAST_SPAN)
    margin = 0.06 * (highest - lowest)
    axes.set_ylim(lowest - margin, highest + margin)
