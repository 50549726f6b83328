"""What the figures of a series share: names that fit, and a legend that makes room for itself."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from dripbench.report.canvas import WIDTH_INCHES

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

# Sizes are in inches, for the small font of a legend and of a map's labels.
SMALL_FONT = 8.5
CHARACTER_WIDTH = 0.068
_LEGEND_ROW_HEIGHT = 0.19
_LEGEND_MARGIN = 0.16
_LEGEND_KEY_WIDTH = 0.5
_MOST_LEGEND_COLUMNS = 3


def shorten(name: str, most_characters: int) -> str:
    """Return a name with its middle left out, since names often differ only at one of their ends."""
    if len(name) <= most_characters:
        return name
    at_the_end = most_characters // 3
    at_the_start = most_characters - 1 - at_the_end
    return f"{name[:at_the_start]}…{name[-at_the_end:]}"


def add_legend(axes: Axes, handles: Sequence[Artist], labels: Sequence[str]) -> None:
    """Put a legend above the axes, in as many columns as fit, and let the axes reach up to it."""
    column_width = _LEGEND_KEY_WIDTH + CHARACTER_WIDTH * max(len(label) for label in labels)
    columns = min(_MOST_LEGEND_COLUMNS, max(1, int(WIDTH_INCHES / column_width)))
    rows = math.ceil(len(labels) / columns)

    figure = axes.figure
    figure.legend(
        handles,
        # A legend leaves out a label that starts with an underscore.
        [label.lstrip("_") for label in labels],
        loc="upper center",
        ncols=columns,
        fontsize=SMALL_FONT,
        columnspacing=1.2,
        handlelength=2.4,
        borderaxespad=0.2,
    )

    figure_height = figure.bbox.height / figure.dpi
    top = 1 - (_LEGEND_MARGIN + _LEGEND_ROW_HEIGHT * rows) / figure_height
    box = axes.get_position()
    axes.set_position((box.x0, box.y0, box.width, top - box.y0))
