"""Reopens the roles of labels under words that are not known, such as "Station", since they may name blocks.

Two blocks have much the same catches at the same places, so the catches cannot tell them from the repeats or
the emitters of one. The audit asks about an axis whose role is UNKNOWN.
"""

from dataclasses import replace

from dripbench.files.field.axes import with_axis, with_role
from dripbench.files.field.labels import are_letters, without_quantity, without_unit
from dripbench.sheets.options import Options
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Axis, Layout
from dripbench.sheets.roles.names import IDENTITIES, ON_A_LATERAL, Role
from dripbench.sheets.vocabulary import WATER, WordSense, senses, words

_OF_ONE_BLOCK = {
    WordSense.EMITTER,
    WordSense.PLANT,
    WordSense.PLACE,
    WordSense.DISTANCE,
    WordSense.LATERAL,
    WordSense.REPEAT,
    WordSense.CATCH,
    WordSense.TRIAL,
    WordSense.TIME,
    *WATER,
}
_SIDES = {"side", "lado"}  # A plant may have an emitter on each.
_SHORTEST_WORD = 2  # letters


def without_guesses(layout: Layout, options: Options) -> Layout:
    """Return the table with no role for the labels that may tell blocks apart."""
    for axis in layout.axes:
        if _is_a_guess(layout, axis, options):
            layout = with_role(layout, axis, Role.UNKNOWN)
        elif axis.is_counted and axis.varies and axis.role in (Role.UNKNOWN, Role.REPEAT):
            layout = _with_unused_labels(layout, axis)
    return layout


def _is_a_guess(layout: Layout, axis: Axis, options: Options) -> bool:
    """Whether it divides plants that other labels name, under a word that does not say into what."""
    if axis.role not in (Role.EMITTER, Role.REPEAT) or not axis.varies:
        return False
    others = [other for other in layout.axes if other is not axis and not other.is_counted]
    if not any(other.role in ON_A_LATERAL for other in others):
        return False

    if axis.column is not None:
        is_given = layout.columns[axis.column].is_given
        is_bare = not words(axis.name) and len(axis.labels[0]) < _SHORTEST_WORD
        comes_in_long_runs = axis.change_count < len(axis.distinct) < len(axis.labels)
        is_unknown = _is_unknown(f"{axis.name} {axis.labels[0]}")
        return not is_given and (is_unknown or (is_bare and comes_in_long_runs))

    may_be_given = any(assignment.role is axis.role for assignment in options.assignments)
    if axis.level is None or options.columns_are or may_be_given:
        return False
    is_beside_plants = any(other.role in (Role.PLANT, Role.PLACE) for other in others)
    if axis.role is Role.REPEAT and is_beside_plants and are_letters(map(without_quantity, axis.distinct)):
        return True
    return _is_unknown(f"{axis.name} {without_unit(axis.labels[0])}")


def _is_unknown(wording: str) -> bool:
    written = {word for word in words(wording) if word.isalpha() and len(word) >= _SHORTEST_WORD}
    known = senses(" ".join(written))
    is_a_bare_number = known == {WordSense.SERIAL}
    return bool(written) and not (known & _OF_ONE_BLOCK or written & _SIDES or is_a_bare_number)


def _with_unused_labels(layout: Layout, counted: Axis) -> Layout:
    """Where rows have the same labels, ask about a column that was passed over and that tells them apart."""
    naming = [axis.labels for axis in layout.axes if axis.column is not None]
    if not any(axis.role in IDENTITIES and axis.column is not None for axis in layout.axes):
        return layout

    for column in layout.with_role(Role.IGNORE, Role.UNKNOWN):
        labels = filled_down(layout, column)
        tells_rows_apart = len(set(zip(labels, *naming, strict=True))) == len(labels)
        is_one_for_each_round = len(set(labels)) == len(counted.distinct)
        if tells_rows_apart and is_one_for_each_round and not column.is_given:
            unknown = replace(
                counted, name=column.text, labels=labels, role=Role.UNKNOWN, column=column.index
            )
            return with_axis(layout, counted, unknown)
    return layout


def filled_down(layout: Layout, column: Column) -> list[str]:
    labels = []
    label = ""
    for row in layout.rows:
        label = layout.cell(row, column).text or label
        labels.append(label)
    return labels
