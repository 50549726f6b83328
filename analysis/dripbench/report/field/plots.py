"""The figure that a block, or a report of blocks, gives a notebook."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from dripbench.messages.errors import InputError
from dripbench.messages.language import Language, _, use_language
from dripbench.report.field.maps import maps_of
from dripbench.report.plots import as_figure
from dripbench.results.field_block import BlockResult
from dripbench.units.display import use_units

# A figure of more blocks than this takes long to draw, and cannot be read.
_MOST_BLOCKS = 20


def plot_blocks(blocks: Sequence[BlockResult], lang: Language, units: str | None) -> Figure:
    with use_language(lang), use_units(units):
        if len(blocks) > _MOST_BLOCKS:
            raise InputError(
                _(
                    "A figure holds {limit} blocks. Use report[name].plot() for one, or save_figures().",
                    limit=_MOST_BLOCKS,
                )
            )

        pictures = []
        for block in blocks:
            pictures += maps_of(block)
        return as_figure(pictures)
