"""Finds a flow that is written for a length of tape, such as "gpm/100 ft", and so is no emitter's."""

import re

from dripbench.messages.language import _
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.headings import read_heading
from dripbench.sheets.limits import short_quote
from dripbench.sheets.measures import UnitMeasure, find_unit
from dripbench.sheets.options import Options
from dripbench.sheets.pooled import check_is_not_pooled
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.vocabulary import WATER, senses

_LONGEST_TEXT = 200  # characters
_LENGTH = r"(?:m|ft|feet|foot|pies?|met(?:re|er|ro)s?)"
_PER_LENGTH = re.compile(
    rf"(?i)(?:/|\b(?:per|por|cada)\b)[ _]*(?:cada )?(?:(?:\d+[ _-]*)?{_LENGTH}\b|100')"
    r"|(?<=[-−⁻][1¹])[ .·]*(?:100 ?)?m\^?[-−⁻][1¹]"  # as in "L h-1 m-1"
)


def check_is_not_per_length(grid: Grid, layout: Layout, options: Options) -> None:
    """Refuse such a unit, unless the user gave another, and any words that say the same of the catches."""
    if not options.unit:
        _check_units(grid, layout)
    check_is_not_pooled(grid, layout, layout.context.titles)


def _check_units(grid: Grid, layout: Layout) -> None:
    """A title counts only where a heading has no unit."""
    columns = [slot.amount for slot in layout.slots if slot.amount]
    texts = [column.text for column in columns]
    if any(column.unit is None for column in columns):
        texts += [phrase.heading.text for phrase in layout.context.titles]

    for text in filter(is_per_length, texts):
        problem = _(
            '"{unit}" is the flow of a length of tape. Write the flow of each emitter, which is that '
            "divided by the number of emitters in the length.",
            unit=short_quote(text),
        )
        raise SheetError(grid, problem, row=layout.header_row)


def is_per_length(text: str) -> bool:
    """Whether a heading or a title says so of the catches. One that states a tape's rating does not.

    >>> is_per_length("Flow (gph/100 ft)"), is_per_length("Tape of 340 L/h/100 m")
    (True, False)
    """
    text = text[:_LONGEST_TEXT].replace("_", " ")
    return any(_ends_in_water(text[: found.start()]) for found in _PER_LENGTH.finditer(text))


def _ends_in_water(text: str) -> bool:
    parts = re.findall(r"[^\s()\[\]]+", text)
    heading = read_heading(" ".join(parts), is_title=True)
    if not heading.names_water or UnitMeasure.FLOW in heading.amounts:
        return False
    last = parts[-1]
    is_a_unit = any(find_unit(spelling) for spelling in (last, " ".join(parts[-2:])))
    return is_a_unit or bool(senses(last) & WATER)
