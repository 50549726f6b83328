"""Asks about a column that the catches did not need, but that may name blocks or count a plant's emitters."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dripbench.files.field.guesses import filled_down
from dripbench.files.field.labels import spelling
from dripbench.files.field.spots import Spots
from dripbench.messages.language import _, listing
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import QUANTITIES, Role
from dripbench.sheets.vocabulary import WordSense, senses, words

_EXPLAINED = (*QUANTITIES, Role.LOGGED)
# With one of these words, a heading gives a property of the emitters, or counts those of a whole lateral.
_NOT_OF_A_COUNT = (
    WordSense.FLOW,
    WordSense.NOMINAL,
    WordSense.ASIDE,
    WordSense.DISTANCE,
    WordSense.PLACE,
    WordSense.LATERAL,
    WordSense.TREATMENT,
    WordSense.AGE,
)


class _Found(NamedTuple):
    """A column, with the table that it is in."""

    layout: Layout
    column: Column


def check_unused_columns(grid: Grid, layouts: Sequence[Layout], spots: Spots, options: Options) -> None:
    """Refuse a block with such a column. Those under one heading in several tables are judged together."""
    by_heading = defaultdict(list)
    for layout in layouts:
        for column in layout.columns:
            if not column.is_given and column.role not in _EXPLAINED:
                by_heading[column.text or column.index].append(_Found(layout, column))

    for columns in by_heading.values():
        layout, column = columns[0]
        problem = _on_a_count_of_emitters(columns, options) or _on_groups_of_laterals(columns, spots, options)
        if problem:
            cells = layout.addresses(column)
            raise SheetError(grid, problem, cells, row=layout.header_row, heading=column.text)


def _on_a_count_of_emitters(columns: Sequence[_Found], options: Options) -> str | None:
    layout, column = columns[0]
    numbers = {number for found in columns for number in found.column.numbers}
    if len(numbers) != 1 or not _may_count_emitters(column):
        return None
    [count] = numbers
    if count <= 1 or count != int(count):
        return None

    return _(
        "Every row has {count:g} here. If a plant has so many emitters and each catch is of one, give "
        "--emitters-per-plant {count:g} (emitter.per_plant in a campaign file), and say {ignore}. If each "
        "catch is of them all, first divide the catches by {count:g}. If it is something else, only say "
        "{ignore}.",
        count=count,
        ignore=options.spell_role(layout.target(column), Role.IGNORE),
    )


def _may_count_emitters(column: Column) -> bool:
    names_emitters = any(senses(word) == {WordSense.EMITTER} for word in words(column.text) if len(word) > 1)
    return names_emitters and column.own_heading.unit is None and not column.has(*_NOT_OF_A_COUNT)


def _on_groups_of_laterals(columns: Sequence[_Found], spots: Spots, options: Options) -> str | None:
    layout, column = columns[0]
    is_an_axis = any(axis.column == column.index for axis in layout.axes)
    names_laterals = is_an_axis and column.has(WordSense.LATERAL) and not column.has(WordSense.UNKNOWN)
    if names_laterals or column.role is Role.DERIVED:
        return None

    label_of: dict[str, str] = {}
    for lateral, label in _laterals_with_labels(columns, spots):
        if not label or spelling(label_of.setdefault(lateral, label)) != spelling(label):
            return None

    sizes = Counter(map(spelling, label_of.values())).values()
    in_company = sum(size for size in sizes if size > 1)
    if len(sizes) < 2 or in_company <= len(label_of) / 2:
        return None

    return _(
        "This column splits the laterals into groups: {names}. If they are separate blocks, or are "
        "irrigated at different times, say {block}. If they are all one block, say {ignore}.",
        names=listing(list(dict.fromkeys(label_of.values()))),
        block=options.spell_role(layout.target(column), Role.BLOCK),
        ignore=options.spell_role(layout.target(column), Role.IGNORE),
    )


def _laterals_with_labels(columns: Sequence[_Found], spots: Spots) -> Iterator[tuple[str, str]]:
    """Yield the lateral of each catch, with what the column has in its row. A remark holds for one row."""
    for layout, column in columns:
        labels = filled_down(layout, column)
        if column.has(WordSense.REMARK):
            labels = [layout.cell(row, column).text for row in layout.rows]
        for row, label in zip(layout.rows, labels, strict=True):
            for slot in layout.slots:
                yield spots.by_cell[layout.table.address(row, slot.column.index)].lateral, label
