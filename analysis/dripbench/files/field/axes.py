"""Settles the roles of labels that mean more in the sheet of a block than in any other."""

from dataclasses import replace

from dripbench.files.field.labels import are_letters, spelling, without_quantity
from dripbench.sheets.options import Options
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import IDENTITIES, ON_A_LATERAL, Role
from dripbench.sheets.vocabulary import WordSense, senses

PAIR = 2  # So many emitters at one place are taken for a plant's without asking.


def with_field_roles(layout: Layout, options: Options) -> Layout:
    """Return a table of catches whose axes have the roles that they have in a block."""
    layout = replace(layout, axes=[_in_one_spelling(axis) for axis in layout.axes])
    layout = _with_laterals_under_the_corner(layout, options)
    layout = _with_places_beside_laterals(layout, options)
    layout = _with_lettered_emitters(layout, options)
    return _with_counted_rows(layout)


def varying(layout: Layout, along: Along, *roles: Role) -> list[Axis]:
    return [axis for axis in layout.axes if axis.along is along and axis.role in roles and axis.varies]


def with_axis(layout: Layout, old: Axis, new: Axis) -> Layout:
    return replace(layout, axes=[new if axis is old else axis for axis in layout.axes])


def with_role(layout: Layout, axis: Axis, role: Role) -> Layout:
    return with_axis(layout, axis, replace(axis, role=role))


def has_given_labels(options: Options) -> bool:
    return any(assignment.role in IDENTITIES for assignment in options.assignments)


def _in_one_spelling(axis: Axis) -> Axis:
    """Make one label of those in a column that differ only in accents or spaces, as "Último" and "Ultimo"."""
    if axis.column is None:
        return axis
    first_spellings: dict[str, str] = {}
    respelt = {label: first_spellings.setdefault(spelling(label), label) for label in axis.distinct}
    return replace(axis, labels=[respelt[label] for label in axis.labels])


def _with_laterals_under_the_corner(layout: Layout, options: Options) -> Layout:
    """Let "Lateral" head the labels under it, in a table that was turned over for its rows of quantities."""
    across = varying(layout, Along.SLOTS, *ON_A_LATERAL)
    down = varying(layout, Along.ROWS, Role.LATERAL)
    if not layout.table.is_transposed or not across or not down or has_given_labels(options):
        return layout
    if WordSense.LATERAL not in senses(across[0].name) or WordSense.LATERAL in senses(down[0].labels[0]):
        return layout

    layout = with_role(layout, across[0], Role.LATERAL)
    return with_role(layout, down[0], Role.PLACE)


def _with_places_beside_laterals(layout: Layout, options: Options) -> Layout:
    """Where the laterals are named, take distances for places, and also the headings over a lone lateral."""
    named = [axis for axis in layout.axes if axis.role is Role.LATERAL and _is_called_laterals(axis)]
    if not named or has_given_labels(options):
        return layout

    has_one_lateral = not any(axis.varies for axis in named)
    for axis in varying(layout, Along.SLOTS, Role.LATERAL):
        if has_one_lateral and not are_letters(axis.distinct):
            return with_role(layout, axis, Role.PLACE)
    for axis in varying(layout, Along.ROWS, Role.UNKNOWN, Role.LATERAL, Role.REPEAT, Role.EMITTER):
        if WordSense.DISTANCE in senses(axis.name) and axis not in named:
            return with_role(layout, axis, Role.PLACE)
    return layout


def _is_called_laterals(axis: Axis) -> bool:
    return WordSense.LATERAL in senses(axis.name) | senses(axis.labels[0])


def _with_lettered_emitters(layout: Layout, options: Options) -> Layout:
    """Take "A" and "B" beside a plant for its emitters, however alike or unlike their catches are."""
    if options.columns_are == "repeats" or has_given_labels(options):
        return layout

    axes = [_with_bare_letters(axis) for axis in layout.axes]
    roles = {axis.role for axis in axes if not axis.is_counted and not are_letters(axis.distinct)}
    has_plants = Role.PLANT in roles or {Role.PLACE, Role.LATERAL} <= roles
    if not has_plants:
        return layout

    for written, axis in zip(layout.axes, axes, strict=True):
        names_its_role = senses(axis.name) & {WordSense.REPEAT, WordSense.LATERAL}
        is_guessed = axis.role in (Role.REPEAT, Role.LATERAL, Role.UNKNOWN) and not names_its_role
        may_be_laterals = Role.LATERAL not in roles and len(axis.distinct) > PAIR
        if is_guessed and are_letters(axis.distinct) and not may_be_laterals:
            return with_axis(layout, written, replace(axis, role=Role.EMITTER))
    return layout


def _with_bare_letters(axis: Axis) -> Axis:
    """Return "A" and "B" for headings such as "Vol A (mL)" and "Vol B (mL)"."""
    if axis.along is not Along.SLOTS:
        return axis
    letters = [without_quantity(label) for label in axis.labels]
    return replace(axis, labels=letters) if are_letters(letters) else axis


def _with_counted_rows(layout: Layout) -> Layout:
    """Give a role to the rows of one lateral that no label tells apart.

    Beside a pair of emitters they are its plants. Under its places they are the emitters of each.
    """
    counted = [axis for axis in varying(layout, Along.ROWS, Role.LATERAL, Role.REPEAT) if axis.is_counted]
    written = [axis for axis in layout.axes if axis.along is not Along.SLOTS and axis.names_emitters]
    if not counted or {axis.role for axis in written} != {Role.LATERAL}:
        return layout

    emitters = varying(layout, Along.SLOTS, Role.EMITTER)
    has_places_across = varying(layout, Along.SLOTS, Role.PLACE, Role.PLANT)
    if len(emitters) == 1 and len(emitters[0].distinct) == PAIR and not has_places_across:
        return with_role(layout, counted[0], Role.PLANT)
    if counted[0].role is Role.LATERAL:
        return with_role(layout, counted[0], Role.EMITTER)
    return layout
