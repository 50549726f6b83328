"""Settles the roles of labels that mean more in the sheet of a block than in any other."""

from dataclasses import replace

from dripbench.files.field.labels import are_letters, are_shares
from dripbench.messages.language import _
from dripbench.sheets.addresses import enclosing
from dripbench.sheets.audit.pooling import heading_cells
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import IDENTITIES, ON_A_LATERAL, Role
from dripbench.sheets.vocabulary import WordSense, senses

PAIR = 2  # So many emitters at one place are taken for a plant's without asking.

_NAMES_A_PLACE = {WordSense.EMITTER, WordSense.PLANT, WordSense.PLACE, WordSense.DISTANCE}


def with_field_roles(layout: Layout, options: Options) -> Layout:
    """Return a table of catches whose axes have the roles that they have in a block."""
    layout = _with_laterals_under_the_corner(layout, options)
    layout = _with_places_beside_laterals(layout, options)
    layout = _with_lettered_emitters(layout, options)
    return _with_counted_rows(layout)


def _varying(layout: Layout, along: Along, *roles: Role) -> list[Axis]:
    return [axis for axis in layout.axes if axis.along is along and axis.role in roles and axis.varies]


def _with_role(layout: Layout, changed: Axis, role: Role) -> Layout:
    axes = [replace(axis, role=role) if axis is changed else axis for axis in layout.axes]
    return replace(layout, axes=axes)


def _has_given_labels(options: Options) -> bool:
    return any(assignment.role in IDENTITIES for assignment in options.assignments)


def _with_laterals_under_the_corner(layout: Layout, options: Options) -> Layout:
    """Let "Lateral" head the labels under it, in a table that was turned over for its rows of quantities."""
    across = _varying(layout, Along.SLOTS, *ON_A_LATERAL)
    down = _varying(layout, Along.ROWS, Role.LATERAL)
    if not layout.table.is_transposed or not across or not down or _has_given_labels(options):
        return layout
    if WordSense.LATERAL not in senses(across[0].name) or WordSense.LATERAL in senses(down[0].labels[0]):
        return layout

    layout = _with_role(layout, across[0], Role.LATERAL)
    return _with_role(layout, down[0], Role.PLACE)


def _with_places_beside_laterals(layout: Layout, options: Options) -> Layout:
    """Where the laterals are named, take distances for places, and also the headings over a lone lateral."""
    named = [axis for axis in layout.axes if axis.role is Role.LATERAL and _is_called_laterals(axis)]
    if not named or _has_given_labels(options):
        return layout

    has_one_lateral = not any(axis.varies for axis in named)
    for axis in _varying(layout, Along.SLOTS, Role.LATERAL):
        if has_one_lateral and not are_letters(axis.distinct):
            return _with_role(layout, axis, Role.PLACE)
    for axis in _varying(layout, Along.ROWS, Role.UNKNOWN, Role.LATERAL, Role.REPEAT, Role.EMITTER):
        if WordSense.DISTANCE in senses(axis.name) and axis not in named:
            return _with_role(layout, axis, Role.PLACE)
    return layout


def _is_called_laterals(axis: Axis) -> bool:
    return WordSense.LATERAL in senses(axis.name) | senses(axis.labels[0])


def _with_lettered_emitters(layout: Layout, options: Options) -> Layout:
    """Take "A" and "B" beside a plant for its emitters, however alike or unlike their catches are."""
    if options.columns_are == "repeats" or _has_given_labels(options):
        return layout

    roles = {axis.role for axis in layout.axes if not axis.is_counted and not are_letters(axis.distinct)}
    has_plants = Role.PLANT in roles or {Role.PLACE, Role.LATERAL} <= roles
    if not has_plants:
        return layout

    for axis in layout.axes:
        names_its_role = senses(axis.name) & {WordSense.REPEAT, WordSense.LATERAL}
        is_guessed = axis.role in (Role.REPEAT, Role.LATERAL, Role.UNKNOWN) and not names_its_role
        may_be_laterals = Role.LATERAL not in roles and len(axis.distinct) > PAIR
        if is_guessed and are_letters(axis.distinct) and not may_be_laterals:
            return _with_role(layout, axis, Role.EMITTER)
    return layout


def _with_counted_rows(layout: Layout) -> Layout:
    """Give a role to the rows of one lateral that no label tells apart.

    Beside a pair of emitters they are its plants. Under its places they are the emitters of each.
    """
    counted = [axis for axis in _varying(layout, Along.ROWS, Role.LATERAL, Role.REPEAT) if axis.is_counted]
    written = [axis for axis in layout.axes if axis.along is not Along.SLOTS and axis.names_emitters]
    if not counted or {axis.role for axis in written} != {Role.LATERAL}:
        return layout

    emitters = _varying(layout, Along.SLOTS, Role.EMITTER)
    has_places_across = _varying(layout, Along.SLOTS, Role.PLACE, Role.PLANT)
    if len(emitters) == 1 and len(emitters[0].distinct) == PAIR and not has_places_across:
        return _with_role(layout, counted[0], Role.PLANT)
    if counted[0].role is Role.LATERAL:
        return _with_role(layout, counted[0], Role.EMITTER)
    return layout


def check_laterals_are_named(grid: Grid, layout: Layout, options: Options) -> None:
    """Refuse a grid that does not say which way its laterals run, since the diagnosis rests on that."""
    down = _varying(layout, Along.ROWS, *IDENTITIES)
    across = _varying(layout, Along.SLOTS, *IDENTITIES)
    if len(down) != 1 or len(across) != 1 or _has_given_labels(options) or _speaks_of_laterals(layout):
        return
    rows = down[0]
    columns = across[0]
    if rows.column is None or columns.level is None or Role.LATERAL not in (rows.role, columns.role):
        return

    if columns.role is Role.LATERAL and len(columns.distinct) == PAIR and are_letters(columns.distinct):
        header = layout.position_of_level(columns.level)
        problem = _(
            "These columns could be two laterals, or the two emitters of a plant. Say {one} or {other}.",
            one=options.spell_role(header, Role.LATERAL),
            other=options.spell_role(header, Role.EMITTER),
        )
        raise SheetError(grid, problem, heading_cells(layout))

    places = columns if rows.role is Role.LATERAL else rows
    names_its_places = (senses(places.name) | senses(places.labels[0])) & _NAMES_A_PLACE
    if not names_its_places and are_shares(rows.distinct) == are_shares(columns.distinct):
        raise _which_way(grid, layout, rows.column, options)


def _speaks_of_laterals(layout: Layout) -> bool:
    texts = [column.text for column in layout.columns]
    texts += [axis.labels[0] for axis in layout.axes]
    return any(WordSense.LATERAL in senses(text) for text in texts)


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
