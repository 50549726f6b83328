"""What every figure shares: its size, its style, and how it becomes a file.

Matplotlib is slow to load, and a terminal shows no figures. So it is imported only when one is drawn.
"""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from dripbench.messages.language import _

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure
    from matplotlib.typing import LineStyleType, RcKeyType

BLUE = "#0b5c9c"
ORANGE = "#c2570c"
GREEN = "#1a7f5a"
GREY = "#555555"
PURPLE = "#7a3b94"
BLACK = "#000000"


class SeriesStyle(NamedTuple):
    """How one series is drawn. Series differ in marker and dash as well as colour, so they read in grey."""

    colour: str
    marker: str
    dash: LineStyleType


SERIES = (
    SeriesStyle(BLUE, marker="o", dash="-"),
    SeriesStyle(ORANGE, marker="s", dash="--"),
    SeriesStyle(GREEN, marker="^", dash="-."),
    SeriesStyle(GREY, marker="D", dash=":"),
    SeriesStyle(PURPLE, marker="v", dash=(0, (7, 2))),
    SeriesStyle(BLACK, marker="x", dash=(0, (4, 1, 1, 1, 1, 1))),
)

# Sizes are in inches. The margins are fixed, since an automatic layout would draw every figure twice.
USUAL_HEIGHT = 3.3
WIDTH_INCHES = 4.8
_BOTTOM_MARGIN = 0.52
_BOTTOM_AND_TOP_MARGINS = 1.07
# The axes start at this share of the figure's width, and take up the next.
_AXES_LEFT = 0.145
_AXES_WIDTH = 0.83

_PNG_DPI = 300
# More marks than this become one image, since an SVG with a shape for each would be slow to show.
MOST_SHAPES = 2000

_STYLE: dict[RcKeyType, bool | int | str] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.formatter.useoffset": False,
    "font.size": 10,
    "grid.color": "#e4e4e4",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.markersize": 5,
    "svg.fonttype": "none",  # Text stays text.
    "svg.hashsalt": "dripbench",  # The same figure gives the same file.
    "text.parse_math": False,  # A "$" in a trial's name is a dollar sign.
}
# The settings of matplotlib are global, and the station serves several readers at once.
_style_lock = threading.Lock()


@contextmanager
def report_style() -> Iterator[None]:
    """Give the report's style to the figures that are drawn inside the block."""
    import matplotlib as mpl

    with _style_lock, mpl.rc_context(_STYLE):
        yield


@dataclass(frozen=True)
class Picture:
    """A figure that is not drawn until it is rendered. `name` is for its file, and `height` is in inches."""

    name: str
    caption: str
    draw: Callable[[Axes], None]
    is_simulated: bool = False
    height: float = USUAL_HEIGHT

    def render(self, kind: str, dpi: int = _PNG_DPI) -> bytes:
        """Return the figure as a file of this kind: "svg", "png" or "pdf"."""
        from matplotlib.figure import Figure

        # An SVG would otherwise hold the time at which it was drawn.
        metadata = {"Date": None, "Creator": None} if kind == "svg" else None
        file = io.BytesIO()
        with report_style():
            figure = Figure(figsize=(WIDTH_INCHES, self.height))
            self.draw_on(figure, self.height)
            figure.savefig(file, format=kind, dpi=dpi, metadata=metadata)
        return file.getvalue()

    def draw_on(self, figure: Figure | SubFigure, height: float) -> None:
        """Draw the axes and their legend on a figure, or a part of one, that is so many inches high."""
        axes_bottom = _BOTTOM_MARGIN / height
        axes_height = 1 - _BOTTOM_AND_TOP_MARGINS / height
        axes = figure.add_axes((_AXES_LEFT, axes_bottom, _AXES_WIDTH, axes_height))
        axes.locator_params(nbins=6)
        self.draw(axes)

        _handles, labels = axes.get_legend_handles_labels()
        if labels:
            figure.legend(loc="upper center", ncols=3, columnspacing=1.2, handlelength=2.4, borderaxespad=0.2)
        if self.is_simulated:
            figure.text(0.99, 0.01, _("simulated"), ha="right", color=GREY, style="italic", size=9)
