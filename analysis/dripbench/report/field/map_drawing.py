"""Draws a block's map: a manifold, its laterals, and a coloured tile for each value.

Matplotlib is slow to load, and a terminal shows no figures. So it is imported only when one is drawn.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from dripbench.messages.language import _
from dripbench.report.canvas import BLACK, GREY, MOST_SHAPES, PURPLE, WIDTH_INCHES
from dripbench.report.field.map_layout import (
    BOTTOM_MARGIN,
    LABEL_POINTS,
    RIGHT_MARGIN,
    TOP_MARGIN,
    BlockMap,
    MapLayout,
    Tile,
)
from dripbench.report.field.words import PLANT_FAULTS
from dripbench.results.findings import Code

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection

# Orange is too little and blue too much. The colour-blind can tell them apart, and black reads on both.
_COLOURS = ("#e8833a", "#fbd9b5", "#f7f7f7", "#c5def0", "#5ba3d9")
_MARKERS: dict[Code, str] = {"clogged": "v", "worn": "^", "starved": "D"}

# One step of the grid is a place along a lateral, or from one lateral to the next.
_HALF_A_TILE = 0.42

# The scale of colours lies under the map. These are in inches.
_SCALE_LEFT = 1.2
_SCALE_BOTTOM = 0.42
_SCALE_WIDTH = 2.6
_SCALE_HEIGHT = 0.1


class _Point(NamedTuple):
    x: float
    y: float


def draw_map(block_map: BlockMap, layout: MapLayout, axes: Axes) -> None:
    _set_up_axes(block_map, layout, axes)
    _draw_pipes(block_map, layout, axes)
    tiles = _draw_tiles(block_map, layout, axes)
    _write_values(block_map.tiles, layout, axes)
    _mark_faults(block_map.tiles, layout, axes)
    _draw_scale(block_map, tiles, axes)


def _point(layout: MapLayout, *, lateral: float, place: float) -> _Point:
    if layout.laterals_run_down:
        return _Point(x=lateral, y=place)
    return _Point(x=place, y=lateral)


def _height_in_inches(axes: Axes) -> float:
    """A figure of several pictures may give this one more height than it asked for."""
    return float(axes.figure.bbox.height / axes.figure.dpi)


def _set_up_axes(block_map: BlockMap, layout: MapLayout, axes: Axes) -> None:
    height = _height_in_inches(axes)
    grid_width = WIDTH_INCHES - layout.left_margin - RIGHT_MARGIN
    grid_height = height - TOP_MARGIN - BOTTOM_MARGIN
    axes.set_position(
        (
            layout.left_margin / WIDTH_INCHES,
            BOTTOM_MARGIN / height,
            grid_width / WIDTH_INCHES,
            grid_height / height,
        )
    )

    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=LABEL_POINTS)
    axes.set_xticks(list(layout.labels_across), list(layout.labels_across.values()))
    axes.set_yticks(list(layout.labels_down), list(layout.labels_down.values()))

    first = _point(layout, lateral=-0.5, place=-0.5 - layout.manifold_room)
    last = _point(layout, lateral=len(block_map.laterals) - 0.5, place=len(block_map.places) - 0.5)
    axes.set(xlim=(first.x, last.x), ylim=(last.y, first.y))

    along_a_lateral = _("Place, from the manifold")
    if layout.laterals_run_down:
        axes.set(xlabel=_("Lateral"), ylabel=along_a_lateral)
    else:
        axes.set(xlabel=along_a_lateral, ylabel=_("Lateral"))


def _draw_pipes(block_map: BlockMap, layout: MapLayout, axes: Axes) -> None:
    from matplotlib.collections import LineCollection

    pipes = block_map.pipes
    manifold_at = -0.5 - 0.7 * layout.manifold_room

    last_places = [0] * len(block_map.laterals)
    for tile in block_map.tiles:
        last_places[tile.lateral] = max(last_places[tile.lateral], tile.place)

    laterals = []
    for index, last_place in enumerate(last_places):
        inlet = _point(layout, lateral=index, place=manifold_at)
        laterals.append([inlet, _point(layout, lateral=index, place=last_place)])
    axes.add_collection(LineCollection(laterals, colors=GREY, linewidths=1, zorder=1))

    if pipes.laterals:
        faulty = [laterals[index] for index in pipes.laterals]
        label = pipes.laterals_label
        axes.add_collection(LineCollection(faulty, colors=PURPLE, linewidths=4, zorder=1, label=label))

    head = _point(layout, lateral=-0.5, place=manifold_at)
    tail = _point(layout, lateral=len(laterals) - 1, place=manifold_at)
    if pipes.manifold_label:
        axes.plot([head.x, tail.x], [head.y, tail.y], color=PURPLE, linewidth=7, label=pipes.manifold_label)
    else:
        axes.plot([head.x, tail.x], [head.y, tail.y], color=GREY, linewidth=3, label=_("Manifold"))


def _corners(tile: Tile, layout: MapLayout) -> list[_Point]:
    """Return a tile's corners. Tiles too small for their values leave no gaps."""
    centre = _point(layout, lateral=tile.lateral, place=tile.place)
    half = 0.5 if layout.value_points is None else _HALF_A_TILE
    left, right = centre.x - half, centre.x + half
    top, bottom = centre.y - half, centre.y + half
    return [_Point(left, top), _Point(right, top), _Point(right, bottom), _Point(left, bottom)]


def _draw_tiles(block_map: BlockMap, layout: MapLayout, axes: Axes) -> PolyCollection:
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    tiles = block_map.tiles
    are_many = len(tiles) > MOST_SHAPES
    shapes = PolyCollection(
        [_corners(tile, layout) for tile in tiles],
        array=[tile.pct_of_mean for tile in tiles],
        cmap=LinearSegmentedColormap.from_list("about the mean", _COLOURS),
        norm=Normalize(100 - block_map.reach_pct, 100 + block_map.reach_pct),
        edgecolors=[BLACK if tile.faults else GREY for tile in tiles],
        linestyles=["dashed" if tile.is_estimated else "solid" for tile in tiles],
        linewidths=0 if are_many else [_frame_width(tile, layout) for tile in tiles],
        rasterized=are_many,
        zorder=2,
    )
    axes.add_collection(shapes)
    return shapes


def _frame_width(tile: Tile, layout: MapLayout) -> float:
    """Return it in points. A heavy frame would hide the colour of a small tile."""
    if layout.value_points is None:
        return 0.3
    return 1.5 if tile.faults else 0.7


def _write_values(tiles: Sequence[Tile], layout: MapLayout, axes: Axes) -> None:
    if layout.value_points is None:
        return
    for tile in tiles:
        centre = _point(layout, lateral=tile.lateral, place=tile.place)
        axes.text(
            centre.x,
            centre.y,
            tile.text,
            ha="center",
            va="center_baseline",
            size=layout.value_points,
            style="italic" if tile.is_estimated else "normal",
        )


def _mark_faults(tiles: Sequence[Tile], layout: MapLayout, axes: Axes) -> None:
    """Put a marker on a corner of each faulty plant's tile, or in its middle if it has no value there."""
    offset = 0 if layout.value_points is None else _HALF_A_TILE
    for code, marker in _MARKERS.items():
        centres = [
            _point(layout, lateral=tile.lateral, place=tile.place) for tile in tiles if code in tile.faults
        ]
        if not centres:
            continue
        axes.plot(
            [centre.x + offset for centre in centres],
            [centre.y - offset for centre in centres],
            marker,
            color=BLACK,
            markeredgecolor="white",
            markeredgewidth=0.5,
            markersize=5 if layout.value_points is None else layout.value_points,
            clip_on=False,
            zorder=4,
            label=str(PLANT_FAULTS[code]),
        )


def _draw_scale(block_map: BlockMap, tiles: PolyCollection, axes: Axes) -> None:
    height = _height_in_inches(axes)
    figure = axes.figure
    scale_axes = figure.add_axes(
        (
            _SCALE_LEFT / WIDTH_INCHES,
            _SCALE_BOTTOM / height,
            _SCALE_WIDTH / WIDTH_INCHES,
            _SCALE_HEIGHT / height,
        )
    )

    ticks = [100 - block_map.reach_pct, 100, 100 + block_map.reach_pct]
    scale = figure.colorbar(tiles, cax=scale_axes, orientation="horizontal", extend="both", ticks=ticks)
    scale.set_label(block_map.scale_label, size=LABEL_POINTS, labelpad=2)
    scale_axes.tick_params(labelsize=LABEL_POINTS, length=2, pad=2)
