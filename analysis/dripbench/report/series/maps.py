"""The maps of the emitters: how much each one still gives, and when each one clogged.

Each map has a row for each lateral and a cell for each emitter, so its size does not grow with the visits.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dripbench.messages.language import _
from dripbench.report import words
from dripbench.report.canvas import BLACK, WIDTH_INCHES, Picture
from dripbench.report.series.parts import CHARACTER_WIDTH, SMALL_FONT, add_legend, shorten
from dripbench.results.series import SeriesReport
from dripbench.results.series_laterals import FollowedEmitter, lateral_name
from dripbench.results.series_times import Moment

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

# The colours grow darker as the fault grows, so that they read in grey and with any colour blindness.
_SOUND = "#dfe7ee"
_RISEN = "#5b9bd0"
_FLOW_LIMITS = (50, 75, 90, 125)
_FLOW_COLOURS = ("#8c2d04", "#ec7014", "#fee391", _SOUND, _RISEN)
# These are the colours of the periods in which emitters clogged, by the number of periods.
_EARLY_TO_LATE = {
    1: ("#ec7014",),
    2: ("#8c2d04", "#f59a3c"),
    3: ("#8c2d04", "#ec7014", "#fdc980"),
    4: ("#6b2303", "#b84404", "#f28322", "#fdc980"),
}

# Sizes are in inches.
_HEIGHT_WITHOUT_ROWS = 1.25
_ROW_HEIGHT = 0.22
_MOST_HEIGHT = 6.5
_MARGIN = 0.15

_LONGEST_NAME = 27
_LONGEST_VISIT = 13
_MOST_ROW_LABELS = 34
_CHARACTERS_UNDER_THE_MAP = 40
# Past this many cells the map is an image without lines between them, which is quick and small.
_MOST_OUTLINED_CELLS = 800
# A larger map has more cells than its picture has dots.
_MOST_CELLS = 2_000_000


class _Shade(NamedTuple):
    label: str
    colour: str


@dataclass(frozen=True, kw_only=True)
class _Layout:
    """Each lateral's emitters by their columns. A lateral is given by its treatment and its own label."""

    rows: dict[tuple[str, str], dict[int, FollowedEmitter]]
    column_labels: list[str]
    axis_label: str


def emitter_maps(report: SeriesReport) -> list[Picture]:
    if not report.emitters or len(report.visits) == 1:
        return []
    layout = _lay_out(report.emitters)
    if len(layout.rows) * len(layout.column_labels) > _MOST_CELLS:
        return []

    height = min(_MOST_HEIGHT, _HEIGHT_WITHOUT_ROWS + _ROW_HEIGHT * max(len(layout.rows), 2))
    picture = partial(Picture, is_simulated=report.simulated, height=height)
    caption = _("Each emitter's flow when last caught, in % of its first flow. A white cell was not caught.")
    if report.pressure == "uncorrected":
        caption += " " + _("The flows are as measured, and are not corrected for the change of pressure.")
    pictures = [picture("map-of-flows", caption, partial(_draw_flows, layout))]
    if report.clogged:
        caption = _("The visit at which each emitter was first found under 75 % of its first flow.")
        if report.pressure == "uncorrected":
            caption += " " + _("Only a loss that the pressure cannot explain counts.")
        pictures.append(picture("map-of-clogging", caption, partial(_draw_times, report, layout)))
    return pictures


def _lay_out(emitters: Sequence[FollowedEmitter]) -> _Layout:
    by_lateral = defaultdict(list)
    for emitter in emitters:
        by_lateral[emitter.treatment, emitter.lateral].append(emitter)

    labels = list(dict.fromkeys(emitter.emitter for emitter in emitters))
    if all(label.isdecimal() for label in labels):
        labels.sort(key=int)
    column_of = {label: column for column, label in enumerate(labels)}

    widest = max(len(own) for own in by_lateral.values())
    laterals_share_labels = len(labels) < 2 * widest
    if laterals_share_labels:
        rows = {key: {column_of[each.emitter]: each for each in own} for key, own in by_lateral.items()}
        return _Layout(rows=rows, column_labels=labels, axis_label=_("Emitter"))

    rows = {
        key: dict(enumerate(sorted(own, key=lambda each: column_of[each.emitter])))
        for key, own in by_lateral.items()
    }
    numbers = [str(number) for number in range(1, widest + 1)]
    return _Layout(rows=rows, column_labels=numbers, axis_label=_("Emitters, in order"))


def _draw_flows(layout: _Layout, axes: Axes) -> None:
    lowest, *_others, highest = _FLOW_LIMITS
    ranges = [f"{words.between(str(low), str(high))} %" for low, high in pairwise(_FLOW_LIMITS)]
    labels = [f"< {lowest} %", *ranges, f"> {highest} %"]
    shades = [_Shade(label, colour) for label, colour in zip(labels, _FLOW_COLOURS, strict=True)]
    blocked = _Shade(_("No water"), BLACK)

    def shade_of(emitter: FollowedEmitter) -> _Shade:
        if emitter.relative_flow_pct == 0:
            return blocked
        return shades[bisect_right(_FLOW_LIMITS, emitter.relative_flow_pct)]

    _draw_map(layout, [blocked, *shades], shade_of, axes)


def _draw_times(report: SeriesReport, layout: _Layout, axes: Axes) -> None:
    later_visits = report.visits[1:]
    visits_to_a_shade = math.ceil(len(later_visits) / max(_EARLY_TO_LATE))
    starts = range(0, len(later_visits), visits_to_a_shade)
    colours = _EARLY_TO_LATE[len(starts)]

    shade_by_visit: dict[Moment, _Shade] = {}
    for start, colour in zip(starts, colours, strict=True):
        period = later_visits[start : start + visits_to_a_shade]
        first = shorten(str(period[0]), _LONGEST_VISIT)
        last = shorten(str(period[-1]), _LONGEST_VISIT)
        shade = _Shade(words.between(first, last), colour)
        shade_by_visit |= dict.fromkeys(period, shade)

    from_the_start = _Shade(_("From the start"), BLACK)
    never = _Shade(_("Not clogged"), _SOUND)

    def shade_of(emitter: FollowedEmitter) -> _Shade:
        if emitter.blocked_from_the_start:
            return from_the_start
        if emitter.first_clogged is None:
            return never
        return shade_by_visit[emitter.first_clogged]

    shades = [*dict.fromkeys(shade_by_visit.values()), never]
    if any(emitter.blocked_from_the_start for emitter in report.clogged):
        shades.insert(0, from_the_start)
    _draw_map(layout, shades, shade_of, axes)


def _draw_map(
    layout: _Layout, shades: Sequence[_Shade], shade_of: Callable[[FollowedEmitter], _Shade], axes: Axes
) -> None:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    cells = np.full((len(layout.rows), len(layout.column_labels)), np.nan)
    for row, emitters in enumerate(layout.rows.values()):
        for column, emitter in emitters.items():
            cells[row, column] = shades.index(shade_of(emitter))

    colours = ListedColormap([shade.colour for shade in shades])
    mesh = axes.pcolormesh(cells, cmap=colours, vmin=-0.5, vmax=len(shades) - 0.5)
    if cells.size <= _MOST_OUTLINED_CELLS:
        mesh.set(edgecolor="white", linewidth=0.6)
    else:
        mesh.set_rasterized(True)

    axes.grid(visible=False)
    axes.invert_yaxis()
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=SMALL_FONT)
    _label_columns(layout, axes)
    _label_rows(layout, axes)

    handles: list[Artist] = [Patch(color=shade.colour) for shade in shades]
    labels = [shade.label for shade in shades]
    marks = _mark_uncertain(layout, axes)
    if marks is not None:
        handles.append(marks)
        labels.append(_("Uncertain"))
    add_legend(axes, handles, labels)


def _mark_uncertain(layout: _Layout, axes: Axes) -> Artist | None:
    """Put a dot on each emitter whose side of 75 % depends on the exponent."""
    centres = [
        (column + 0.5, row + 0.5)
        for row, emitters in enumerate(layout.rows.values())
        for column, emitter in emitters.items()
        if emitter.may_be_pressure
    ]
    if not centres:
        return None
    is_dense = len(layout.rows) * len(layout.column_labels) > _MOST_OUTLINED_CELLS
    across, down = zip(*centres, strict=True)
    size = 2 if is_dense else 14
    return axes.scatter(
        across, down, s=size, c="white", edgecolors=BLACK, linewidths=0.6, rasterized=is_dense
    )


def _label_columns(layout: _Layout, axes: Axes) -> None:
    labels = [shorten(label, 9) for label in layout.column_labels]
    characters_needed = len(labels) * (1 + max(len(label) for label in labels))
    step = math.ceil(characters_needed / _CHARACTERS_UNDER_THE_MAP)
    columns = range(0, len(labels), step)
    axes.set_xticks([column + 0.5 for column in columns], [labels[column] for column in columns])
    axes.set_xlabel(layout.axis_label)


def _label_rows(layout: _Layout, axes: Axes) -> None:
    """Name each lateral if there is room, and else each treatment. A line parts the treatments."""
    rows_by_treatment = defaultdict(list)
    for row, (treatment, _lateral) in enumerate(layout.rows):
        rows_by_treatment[treatment].append(row)
    if len(rows_by_treatment) <= _MOST_ROW_LABELS:
        for rows in list(rows_by_treatment.values())[1:]:
            axes.axhline(rows[0], color=BLACK, linewidth=0.7)

    if len(layout.rows) <= _MOST_ROW_LABELS or len(rows_by_treatment) == 1:
        names = {row + 0.5: lateral_name(*key) for row, key in enumerate(layout.rows)}
    else:
        names = {(rows[0] + rows[-1] + 1) / 2: treatment for treatment, rows in rows_by_treatment.items()}

    labels = {}
    next_free = 0.0
    for position, name in names.items():
        if position >= next_free:
            labels[position] = shorten(name, _LONGEST_NAME)
            next_free = position + len(layout.rows) / _MOST_ROW_LABELS
    axes.set_yticks(list(labels), list(labels.values()))

    left = (_MARGIN + CHARACTER_WIDTH * max(len(label) for label in labels.values())) / WIDTH_INCHES
    box = axes.get_position()
    axes.set_position((left, box.y0, box.x1 - left, box.height))
