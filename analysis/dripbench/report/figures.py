"""The report's figures. Series differ in marker and dash as well as colour, so they read in grey."""

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dripbench.i18n import _
from dripbench.report import words
from dripbench.results import Report, TrialResult

_BLUE, _ORANGE, _GREEN, _GREY = "#0b5c9c", "#c2570c", "#1a7f5a", "#555555"
_SERIES = ((_BLUE, "o", "-"), (_ORANGE, "s", "--"), (_GREEN, "^", "-."), (_GREY, "D", ":"))
_STYLE: Any = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 10,
    "grid.color": "#e4e4e4",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.markersize": 5,
    "svg.fonttype": "none",
    "svg.hashsalt": "dripbench",
    "text.parse_math": False,  # a "$" in a trial's name is a dollar
}
_style_lock = threading.Lock()  # matplotlib's settings are global, and the station serves several readers


@dataclass(frozen=True)
class Picture:
    caption: str
    svg: bytes


@contextmanager
def style() -> Iterator[None]:
    """Draw the figures inside this."""
    with _style_lock, mpl.rc_context(_STYLE):
        yield


def _axes(x_label: str, y_label: str, height: float = 3.3) -> Axes:
    # Fixed margins, since an automatic layout would draw every figure twice.
    axes = Figure(figsize=(4.8, height)).add_axes((0.145, 0.52 / height, 0.83, 1 - 1.07 / height))
    axes.set(xlabel=x_label, ylabel=y_label)
    return axes


def _picture(axes: Axes, caption: str, simulated: bool) -> Picture:
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.legend(loc="upper center", ncols=3, columnspacing=1.2, handlelength=2.2)
    if simulated:
        axes.text(
            0.99, 0.02, _("simulated"), transform=axes.transAxes, ha="right", color=_GREY, style="italic"
        )
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return Picture(caption, svg.getvalue())


def _mark_leak(axes: Axes, trial: TrialResult) -> None:
    if trial.leak and trial.leak.position_m:
        axes.axvline(trial.leak.position_m, color="black", linewidth=1, linestyle=":", label=_("Leak"))


def flows(trial: TrialResult) -> Picture:
    result = trial.uniformity
    axes = _axes(_("Distance from the inlet, m"), _("Flow, L/h"))
    positions, values = [f.position_m for f in trial.flows], [f.flow_lph for f in trial.flows]
    axes.plot(positions, values, "o", color=_BLUE, markersize=3.5, clip_on=False, label=_("Emitter"))
    axes.axhline(result.mean_lph or 0, color=_BLUE, linewidth=1, label=_("Mean"))
    axes.axhline(
        result.low_quarter_lph or 0, color=_ORANGE, linewidth=1, linestyle="--", label=_("Low quarter")
    )
    if result.reference == "design":
        axes.axhline(
            result.reference_lph or 0, color=_GREEN, linewidth=1, linestyle="-.", label=_("Design flow")
        )
    _mark_leak(axes, trial)
    axes.set(xlim=(0, trial.length_m * 1.02), ylim=(0, 1.12 * max(*values, result.reference_lph or 0)))
    return _picture(axes, words.trial_name(trial), trial.simulated)


def summaries(trials: list[TrialResult]) -> Picture:
    """All that a published summary tells of the flows."""
    axes = _axes(_("Flow, L/h"), "", height=1.4 + 0.22 * len(trials))
    box = axes.get_position()
    axes.set_position((0.36, box.y0, 0.61, box.height))
    series = {_("Mean"): "mean_lph", _("Low quarter"): "low_quarter_lph", _("Lowest"): "min_lph"}
    for (label, key), (colour, marker, _dash) in zip(series.items(), _SERIES, strict=False):
        values = np.array([getattr(trial.uniformity, key) for trial in trials], dtype=float)
        axes.plot(values, range(len(trials)), marker, color=colour, clip_on=False, label=label)
    if trials[0].uniformity.reference == "design":
        design = trials[0].uniformity.reference_lph or 0
        axes.axvline(design, color=_GREY, linewidth=1, linestyle="-.", label=_("Design flow"))
    names = [trial.name if len(trial.name) <= 20 else trial.name[:19] + "…" for trial in trials]
    axes.set_yticks(range(len(trials)), names, fontsize=9)
    axes.set(xlim=(0, None), ylim=(len(trials) - 0.5, -0.5))
    caption = _("Trials given as a summary, without each emitter's flow.")
    return _picture(axes, caption, any(trial.simulated for trial in trials))


def profile(trial: TrialResult, limits: tuple[float, float]) -> Picture:
    pressure = trial.pressure
    axes = _axes(_("Distance from the inlet, m"), _("Pressure, kPa"))
    for estimated, label, fill in ((False, _("Measured"), "black"), (True, _("Estimated"), "white")):
        if taps := [(t.position_m, t.measured_kpa) for t in pressure.taps if t.estimated == estimated]:
            axes.plot(*np.transpose(taps), "o", color="black", markerfacecolor=fill, zorder=3, label=label)
    if pressure.segments and pressure.taps[0].emitter == 0:
        positions = [0, *pressure.segments.position_m]
        predicted = [pressure.taps[0].measured_kpa, *pressure.segments.predicted_kpa]
        axes.plot(positions, predicted, color=_BLUE, label=_("Predicted"))
    if steps := [(t.position_m, t.stepwise_kpa) for t in pressure.taps[1:] if t.stepwise_kpa is not None]:
        axes.plot(*np.transpose(steps), "x", color=_ORANGE, markersize=7, zorder=4, label=_("Stepwise"))
    _mark_leak(axes, trial)
    axes.set(xlim=(-0.03 * trial.length_m, 1.03 * trial.length_m), ylim=limits)
    return _picture(axes, words.trial_name(trial), trial.simulated)


def profiles(report: Report) -> list[Picture]:
    """Every scale spans the same range of pressure, so that slopes compare by eye."""
    trials = [trial for trial in report.trials if trial.pressure.taps]
    ranges = []
    for trial in trials:
        values = [v for t in trial.pressure.taps for v in (t.measured_kpa, t.stepwise_kpa, t.predicted_kpa)]
        if trial.pressure.segments:
            values += list(trial.pressure.segments.predicted_kpa)
        known = np.array(values, dtype=float)
        ranges.append((np.nanmin(known), np.nanmax(known)))
    half = max((0.58 * (high - low) for low, high in ranges), default=0) + 1
    return [
        profile(trial, ((low + high) / 2 - half, (low + high) / 2 + half))
        for trial, (low, high) in zip(trials, ranges, strict=True)
    ]


def comparisons(report: Report) -> list[Picture]:
    """Results against the place of the leak, a line for each slope, with the intact lateral at the left."""
    trials = [trial for trial in report.trials if not trial.leak or trial.leak.position_m]
    if len(trials) < 2:
        return []
    measures: dict[str, Callable[[TrialResult], float | None]] = {
        _("Low-quarter DU, %"): lambda trial: trial.uniformity.du_lq,
        _("EU, Barragán 2005, %"): lambda trial: trial.uniformity.eu_barragan,
        _("Coefficient of variation (CV)"): lambda trial: trial.uniformity.cv,
        _("Pressure at the last tap, kPa"): lambda t: (
            t.pressure.taps[-1].measured_kpa if t.pressure.taps else None
        ),
        _("Leak flow, L/h"): lambda trial: trial.leak.flow_lph if trial.leak else None,
        _("Loss coefficient Kc"): lambda trial: trial.leak.kc if trial.leak else None,
    }
    return [
        _comparison(trials, label, measure)
        for label, measure in measures.items()
        if sum(measure(trial) is not None for trial in trials) > 1
    ]


def _comparison(
    trials: list[TrialResult], label: str, measure: Callable[[TrialResult], float | None]
) -> Picture:
    intact_at = -12
    axes = _axes(_("Place of the leak, % of the length"), label)
    for slope, (colour, marker, dash) in zip(sorted({t.slope_pct for t in trials}), cycle(_SERIES)):
        points = sorted(
            (100 * (trial.leak.position_m or 0) / trial.length_m if trial.leak else intact_at, value)
            for trial in trials
            if trial.slope_pct == slope and (value := measure(trial)) is not None
        )
        for leaking, line in ((False, "none"), (True, dash)):
            part = np.reshape([point for point in points if (point[0] > 0) == leaking], (-1, 2))
            name = _("Slope {slope:zg} %", slope=slope) if leaking else None
            axes.plot(*part.T, color=colour, marker=marker, linestyle=line, label=name)
    axes.set_xticks([intact_at, 20, 40, 60, 80, 100], [_("intact"), "20", "40", "60", "80", "100"])
    low, high = axes.get_ylim()
    axes.set(
        xlim=(intact_at - 10, 105), ylim=(min(0, low), high + 0.05 * abs(high))
    )  # from 0: no false drama
    return _picture(axes, label, any(trial.simulated for trial in trials))
