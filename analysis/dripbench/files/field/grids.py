"""Asks which way the laterals run in a grid that does not say so, since the diagnosis rests on that."""

from typing import NamedTuple

from dripbench.files.field.axes import PAIR, has_given_labels, varying, with_role
from dripbench.files.field.labels import are_letters, are_shares, without_quantity, without_unit
from dripbench.messages.language import Message, _
from dripbench.sheets.addresses import enclosing
from dripbench.sheets.audit.pooling import heading_cells
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import IDENTITIES, Role
from dripbench.sheets.vocabulary import WordSense, senses

_NAMES_A_PLACE = {WordSense.EMITTER, WordSense.PLANT, WordSense.PLACE, WordSense.DISTANCE}


class _Doubt(NamedTuple):
    """A grid in which no word names the laterals. Its `columns` may be a plant's pair of emitters."""

    rows: Axis
    columns: Axis
    label_column: int
    header: str
    may_be_a_pair: bool


def with_emitters_across(layout: Layout, options: Options) -> Layout:
    """Settle the doubt about a grid whose columns the user called emitters, and so not laterals."""
    doubt = _doubt_about(layout, options)
    if doubt is None or options.columns_are != "emitters":
        return layout
    if doubt.may_be_a_pair:
        return with_role(layout, doubt.columns, Role.EMITTER)

    layout = with_role(layout, doubt.rows, Role.LATERAL)
    return with_role(layout, doubt.columns, Role.PLACE)


def check_laterals_are_named(grid: Grid, layout: Layout, options: Options) -> list[Message]:
    """Refuse a grid that leaves a doubt, or return a warning if only `columns_are` has settled it."""
    doubt = _doubt_about(layout, options)
    if doubt is None:
        return []

    if options.columns_are == "emitters":
        warning = Message(
            "Each row was taken for a lateral. If the columns are the laterals, say {option}.",
            option=options.spell_role(doubt.header, Role.LATERAL),
        )
        return [warning]
    if doubt.may_be_a_pair:
        problem = _(
            "These columns could be two laterals, or the two emitters of a plant. Say {one} or {other}.",
            one=options.spell_role(doubt.header, Role.LATERAL),
            other=options.spell("columns_are", "emitters"),
        )
        raise SheetError(grid, problem, heading_cells(layout))
    raise _which_way(grid, layout, doubt.label_column, options)


def _doubt_about(layout: Layout, options: Options) -> _Doubt | None:
    down = varying(layout, Along.ROWS, *IDENTITIES)
    across = varying(layout, Along.SLOTS, *IDENTITIES)
    if len(down) != 1 or len(across) != 1 or has_given_labels(options) or _speaks_of_laterals(layout):
        return None
    rows = down[0]
    columns = across[0]
    if rows.column is None or columns.level is None or Role.LATERAL not in (rows.role, columns.role):
        return None

    is_a_lettered_pair = len(columns.distinct) == PAIR and are_letters(
        map(without_quantity, columns.distinct)
    )
    may_be_a_pair = columns.role is Role.LATERAL and is_a_lettered_pair
    places = columns if rows.role is Role.LATERAL else rows
    names_its_places = (senses(places.name) | senses(places.labels[0])) & _NAMES_A_PLACE
    may_be_turned = not names_its_places and are_shares(rows.distinct) == are_shares(columns.distinct)
    if not may_be_a_pair and not may_be_turned:
        return None
    return _Doubt(rows, columns, rows.column, layout.position_of_level(columns.level), may_be_a_pair)


def _speaks_of_laterals(layout: Layout) -> bool:
    texts = [column.text for column in layout.columns]
    texts += [axis.labels[0] for axis in layout.axes]
    return any(WordSense.LATERAL in senses(without_unit(text)) for text in texts)


def _which_way(grid: Grid, layout: Layout, label_column: int, options: Options) -> SheetError:
    column = layout.columns[label_column]
    target = layout.position(column)
    problem = _(
        "It is not clear which way the laterals run in this table. If the labels in {cells} are laterals, "
        "say {one}. If they are places along each lateral, say {other}.",
        cells=enclosing(layout.addresses(column)),
        one=options.spell_role(target, Role.LATERAL),
        other=options.spell_role(target, Role.PLACE),
    )
    return SheetError(grid, problem, layout.addresses(column), row=layout.header_row)
