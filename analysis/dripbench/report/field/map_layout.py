"""Fits a block's map to a figure, whatever the number of its laterals and places. Sizes are in inches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dripbench.report.canvas import WIDTH_INCHES
from dripbench.report.words import shortened
from dripbench.results.findings import Code

# More tiles than this do not fit across a figure with their values, nor more than the next down a page.
_MOST_ACROSS = 14
_MOST_DOWN = 48

# The manifold and the start of its laterals take this much room before the first tiles.
_MANIFOLD_ROOM = 0.24

_TALLEST_ROW = 0.45
_SHORTEST_ROW = 0.2
_USUAL_GRID_HEIGHT = 2.6
_HEIGHT_WITHOUT_VALUES = 4.0

# The legend has two rows at most. Under the grid go the labels, the axis' name, and the scale of colours.
TOP_MARGIN = 0.5
BOTTOM_MARGIN = 1.1
RIGHT_MARGIN = 0.25
_AXIS_NAME_WIDTH = 0.38

LABEL_POINTS = 9
_LONGEST_LABEL = 12  # characters
_LABEL_HEIGHT = 0.16
_LABEL_GAP = 0.04
_POINTS_AN_INCH = 72
# A character is about this share of its font's size wide.
_CHARACTER_WIDTH = 0.64
# A value takes at most this share of the room of its tile, and is left out if it would be too small to read.
_VALUE_ROOM = 0.8
_LARGEST_VALUE_POINTS = 10.0
_SMALLEST_VALUE_POINTS = 5.5


@dataclass(frozen=True, kw_only=True)
class Tile:
    """One value on a map, at the indices of its lateral and its place."""

    lateral: int
    place: int
    text: str
    pct_of_mean: float
    is_estimated: bool = False
    faults: tuple[Code, ...] = ()


@dataclass(frozen=True, kw_only=True)
class FaultyPipes:
    """The indices of the laterals at fault, and what the legend calls them. A sound manifold has no label."""

    laterals: Sequence[int]
    laterals_label: str
    manifold_label: str | None


@dataclass(frozen=True, kw_only=True)
class BlockMap:
    """All that a map shows. Its colours span `reach_pct` to either side of the mean."""

    laterals: Sequence[str]
    places: Sequence[str]
    tiles: Sequence[Tile]
    scale_label: str
    reach_pct: float
    pipes: FaultyPipes


@dataclass(frozen=True, kw_only=True)
class MapLayout:
    """Where a map's parts go. The labels are by the index of their column or their row.

    The laterals run across from a manifold on the left, or `laterals_run_down` from one at the top.
    `manifold_room` is counted in places.
    `value_points` is the size of the values' font, and is None where they do not fit.
    """

    laterals_run_down: bool
    left_margin: float
    height: float
    manifold_room: float
    labels_across: dict[int, str]
    labels_down: dict[int, str]
    value_points: float | None


def lay_out(block_map: BlockMap) -> MapLayout:
    place_count = len(block_map.places)
    lateral_count = len(block_map.laterals)
    laterals_run_down = lateral_count <= _MOST_ACROSS < place_count <= _MOST_DOWN

    across = [shortened(label, _LONGEST_LABEL) for label in block_map.places]
    down = [shortened(label, _LONGEST_LABEL) for label in block_map.laterals]
    if laterals_run_down:
        across, down = down, across

    left_margin = _AXIS_NAME_WIDTH + _width_of(down, LABEL_POINTS)
    manifold_height = _MANIFOLD_ROOM if laterals_run_down else 0
    manifold_width = _MANIFOLD_ROOM - manifold_height
    grid_width = WIDTH_INCHES - left_margin - manifold_width - RIGHT_MARGIN

    column_width = grid_width / len(across)
    row_height = _row_height(len(down))
    place_size = row_height if laterals_run_down else column_width
    grid_height = row_height * len(down) + manifold_height
    label_widths = [_width_of([label], LABEL_POINTS) + _LABEL_GAP for label in across]
    label_heights = [_LABEL_HEIGHT] * len(down)

    return MapLayout(
        laterals_run_down=laterals_run_down,
        left_margin=left_margin,
        height=TOP_MARGIN + grid_height + BOTTOM_MARGIN,
        manifold_room=_MANIFOLD_ROOM / place_size,
        labels_across=_thinned(across, label_widths, room=column_width),
        labels_down=_thinned(down, label_heights, room=row_height),
        value_points=_value_points(block_map.tiles, column_width, row_height),
    )


def _width_of(texts: Sequence[str], points: float) -> float:
    """Return the width of the longest text, in a font of so many points."""
    return max(map(len, texts)) * _CHARACTER_WIDTH * points / _POINTS_AN_INCH


def _row_height(rows: int) -> float:
    if rows > _MOST_DOWN:
        return _HEIGHT_WITHOUT_VALUES / rows
    return min(_TALLEST_ROW, max(_SHORTEST_ROW, _USUAL_GRID_HEIGHT / rows))


def _thinned(labels: Sequence[str], sizes: Sequence[float], room: float) -> dict[int, str]:
    """Return the first and the last label, and of the others every one that fits, or every second, and so on.

    `sizes` are the room that each label needs, and `room` is that of a tile.
    """

    def are_clear(one: int, other: int) -> bool:
        return abs(one - other) * room >= (sizes[one] + sizes[other]) / 2

    last = len(labels) - 1
    step = math.ceil(max(sizes[1:last], default=room) / room)
    between = [index for index in range(step, last, step) if are_clear(index, 0) and are_clear(index, last)]
    return {index: labels[index] for index in (0, *between, last)}


def _value_points(tiles: Sequence[Tile], column_width: float, row_height: float) -> float | None:
    by_width = _VALUE_ROOM * column_width / _width_of([tile.text for tile in tiles], points=1)
    by_height = _VALUE_ROOM**2 * row_height * _POINTS_AN_INCH
    points = min(by_width, by_height, _LARGEST_VALUE_POINTS)
    return points if points >= _SMALLEST_VALUE_POINTS else None
