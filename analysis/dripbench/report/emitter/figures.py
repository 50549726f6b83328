"""The figures of an emitter test: its curve, its CV at each pressure, and several curves together."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dripbench.evaluation.emitter.limits import HIGHEST_CV, LARGEST_DEVIATION_PCT
from dripbench.formulas.arrays import Floats, floats
from dripbench.messages.language import _
from dripbench.report import words
from dripbench.report.canvas import BLACK, BLUE, GREEN, GREY, MOST_SHAPES, ORANGE, SERIES, Picture
from dripbench.report.emitter.verdict import name_of
from dripbench.report.words import shortened
from dripbench.results.emitter import EmitterFit
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CATCH_COLOUR = "#8a8a8a"
_BAND_COLOUR = "#a9cbe8"
# The axis of CV ends at this multiple of the highest value shown.
_HEADROOM = 1.25
# A legend has this many columns, whose names share this many characters.
_LEGEND_COLUMNS = 3
_LEGEND_CHARACTERS = 40


def curve(fit: EmitterFit) -> Picture:
    caption = _("Flow against pressure: {name}.", name=name_of(fit))
    if fit.rating.flow_lph is not None and fit.rating.pressure_kpa is not None:
        caption += " " + _("The bar is the rated flow ±{limit:g} %.", limit=LARGEST_DEVIATION_PCT)
    return Picture(f"curve-{fit.name}", caption, partial(_draw_fit, fit), is_simulated=fit.is_simulated)


def curves_together(fits: Sequence[EmitterFit]) -> list[Picture]:
    caption = _("The curves with their 95 % bands, and the mean flow at each pressure.")
    return [
        Picture("curves", caption, partial(_draw_together, batch), is_simulated=_any_simulated(batch))
        for batch in _in_batches(fits)
    ]


def cvs(fits: Sequence[EmitterFit]) -> list[Picture]:
    with_a_cv = [fit for fit in fits if any(step.cv is not None and step.is_fitted for step in fit.pressures)]
    caption = _("CV at each pressure. The dotted line is the usual limit, {limit:g}.", limit=HIGHEST_CV)
    return [
        Picture("cv", caption, partial(_draw_cvs, batch), is_simulated=_any_simulated(batch))
        for batch in _in_batches(with_a_cv)
    ]


def _in_batches(fits: Sequence[EmitterFit]) -> list[Sequence[EmitterFit]]:
    return [fits[first : first + len(SERIES)] for first in range(0, len(fits), len(SERIES))]


def _any_simulated(fits: Sequence[EmitterFit]) -> bool:
    return any(fit.is_simulated for fit in fits)


def _plot(axes: Axes, pressures_kpa: ArrayLike, flows_lph: ArrayLike, **style: Any) -> None:
    axes.plot(PRESSURE_UNIT.convert(floats(pressures_kpa)), FLOW_UNIT.convert(floats(flows_lph)), **style)


def _label_axes(axes: Axes) -> None:
    axes.set(xlabel=words.label(_("Pressure"), PRESSURE_UNIT), ylabel=words.label(_("Flow"), FLOW_UNIT))


def _draw_fit(fit: EmitterFit, axes: Axes) -> None:
    _draw_catches(fit, axes)
    _draw_directions(fit, axes)
    _draw_curve(fit, axes, color=BLUE, label="q = k · h^x")
    _draw_band(fit, axes, color=_BAND_COLOUR, label=_("95 % interval"))
    _draw_rating(fit, axes)
    _label_axes(axes)


def _draw_catches(fit: EmitterFit, axes: Axes) -> None:
    are_few = len(fit.readings) <= len(fit.pressures)
    _plot(
        axes,
        [reading.pressure_kpa for reading in fit.readings],
        [reading.flow_lph for reading in fit.readings],
        linestyle="none",
        marker="o",
        markersize=4.5 if are_few else 2.5,
        markeredgewidth=0,
        color=BLACK if are_few else _CATCH_COLOUR,
        rasterized=len(fit.readings) > MOST_SHAPES,
        label=_("Measured"),
    )


def _draw_directions(fit: EmitterFit, axes: Axes) -> None:
    if all(None in (step.rising_lph, step.falling_lph) for step in fit.pressures):
        return
    # A step that lacks a direction becomes NaN, which is not drawn.
    pressures = [step.pressure_kpa for step in fit.pressures]
    rising = np.array([step.rising_lph for step in fit.pressures], dtype=float)
    falling = np.array([step.falling_lph for step in fit.pressures], dtype=float)
    _plot(axes, pressures, rising, color=ORANGE, marker="^", linewidth=0.6, label=_("Rising"))
    _plot(axes, pressures, falling, color=GREEN, marker="v", linewidth=0.6, label=_("Falling"))


def _draw_curve(fit: EmitterFit, axes: Axes, **style: Any) -> None:
    pressures_kpa = np.linspace(fit.lowest_kpa, fit.highest_kpa)
    _plot(axes, pressures_kpa, fit.k_lph_at_1_kpa * pressures_kpa**fit.exponent, **style)


def _draw_band(fit: EmitterFit, axes: Axes, **style: Any) -> None:
    if fit.band is None:
        return
    pressures = PRESSURE_UNIT.convert(fit.band.pressures_kpa)
    low = FLOW_UNIT.convert(fit.band.low_lph)
    high = FLOW_UNIT.convert(fit.band.high_lph)
    axes.fill_between(pressures, low, high, linewidth=0, **style)


def _draw_rating(fit: EmitterFit, axes: Axes) -> None:
    """Draw as much as the maker gives: the rated point with its limits, and the curve through it."""
    rating = fit.rating
    if rating.flow_lph is None:
        return

    makers_curve = _makers_curve(fit)
    if makers_curve is not None:
        _plot(axes, *makers_curve, color=BLACK, linestyle="--", linewidth=1, label=_("Maker's"))
    if rating.pressure_kpa is not None:
        flow = FLOW_UNIT.convert(rating.flow_lph)
        axes.errorbar(
            PRESSURE_UNIT.convert(rating.pressure_kpa),
            flow,
            yerr=flow * LARGEST_DEVIATION_PCT / 100,
            color=BLACK,
            marker="D",
            markerfacecolor="white",
            linestyle="none",
            linewidth=1,
            capsize=4,
            zorder=3,
            label=_("Maker's") if makers_curve is None else None,
        )


def _makers_curve(fit: EmitterFit) -> tuple[Floats, Floats] | None:
    """Return pressures and flows along the maker's curve. A regulated emitter's is level unless it says."""
    rating = fit.rating
    if rating.flow_lph is None:
        return None
    if rating.regulated_range_kpa is None:
        pressures_kpa = np.linspace(fit.lowest_kpa, fit.highest_kpa)
    else:
        pressures_kpa = np.linspace(*rating.regulated_range_kpa)

    if rating.exponent is not None and rating.pressure_kpa is not None:
        return pressures_kpa, rating.flow_lph * (pressures_kpa / rating.pressure_kpa) ** rating.exponent
    if rating.regulated_range_kpa is not None or rating.pressure_kpa is None:
        return pressures_kpa, np.full_like(pressures_kpa, rating.flow_lph)
    return None


def _draw_together(fits: Sequence[EmitterFit], axes: Axes) -> None:
    for fit, name, style in zip(fits, _legend_names(fits), SERIES, strict=False):
        pressures = [step.pressure_kpa for step in fit.pressures]
        means = [step.mean_lph for step in fit.pressures]
        _plot(
            axes,
            pressures,
            means,
            color=style.colour,
            marker=style.marker,
            linestyle="none",
            label=name,
        )
        _draw_curve(fit, axes, color=style.colour, linestyle=style.dash, linewidth=1)
        _draw_band(fit, axes, color=style.colour, alpha=0.15)
    _label_axes(axes)


def _draw_cvs(fits: Sequence[EmitterFit], axes: Axes) -> None:
    highest = HIGHEST_CV
    for fit, name, style in zip(fits, _legend_names(fits), SERIES, strict=False):
        # Where only a few emitters have opened, the CV is huge and would flatten all the others.
        steps = [step for step in fit.pressures if step.cv is not None and (step.is_fitted or not step.dry)]
        pressures = PRESSURE_UNIT.convert(floats([step.pressure_kpa for step in steps]))
        values = np.array([step.cv for step in steps], dtype=float)
        label = name if len(fits) > 1 else None
        axes.plot(pressures, values, color=style.colour, marker=style.marker, linewidth=1, label=label)
        highest = max(highest, values.max())

    axes.axhline(HIGHEST_CV, color=GREY, linestyle=":")
    axes.set(xlabel=words.label(_("Pressure"), PRESSURE_UNIT), ylabel=_("CV"), ylim=(0, _HEADROOM * highest))


def _legend_names(fits: Sequence[EmitterFit]) -> list[str]:
    """Return names that fit a legend, and still tell the trials apart."""
    longest = _LEGEND_CHARACTERS // min(len(fits), _LEGEND_COLUMNS)
    names = [name_of(fit) for fit in fits]
    if max(map(len, names)) > longest:
        names = [shortened(name, longest) for name in _without_their_common_start(names)]
    if len(set(names)) < len(names):
        names = [shortened(f"{number}. {name}", longest) for number, name in enumerate(names, start=1)]
    # A legend leaves out a label that starts with an underscore.
    return [name.lstrip("_") for name in names]


def _without_their_common_start(names: Sequence[str]) -> list[str]:
    all_words = [name.split() for name in names]
    while all(len(own) > 1 and own[0] == all_words[0][0] for own in all_words):
        all_words = [own[1:] for own in all_words]
    return [" ".join(own) for own in all_words]
