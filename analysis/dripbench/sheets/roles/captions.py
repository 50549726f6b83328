"""Tells the tables of a sheet apart: as laterals, as repeats, as separate evaluations, or not at all."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dripbench.i18n import _
from dripbench.sheets import labels
from dripbench.sheets.measures import Measure
from dripbench.sheets.options import Assignment
from dripbench.sheets.roles.hints import hint_of_labels
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import GROUPS, IDENTITIES, LABELS, Role
from dripbench.sheets.titles import Phrase
from dripbench.sheets.values import Form, read_text_cell
from dripbench.sheets.vocabulary import SUMMARY, Sense, plain, senses, words

_LONGEST_CAPTION = 3  # words
_CAPTION_WITHIN = 6  # rows
_SETTINGS = SUMMARY | {
    Sense.TIME,
    Sense.TARE,
    Sense.TEMPERATURE,
    Sense.CONTINUED,
    Sense.REMARK,
    Sense.ASIDE,
    Sense.DISTANCE,
}


def with_captions(layouts: Sequence[Layout], assignments: Sequence[Assignment]) -> list[Layout]:
    """Give each table an axis for every kind of caption. A caption holds until another of its kind."""
    in_force: dict[Role, Axis] = {}
    captioned = []
    for layout in layouts:
        own = {
            role: phrase
            for phrase in layout.context.titles
            if (role := given_role(phrase, assignments) or _role_of_caption(phrase))
        }
        groups = [role for role in in_force if role in (Role.BLOCK, Role.TREATMENT)]
        if groups and not own.keys() & {*groups, Role.LATERAL, Role.REPEAT}:
            # After "Control", a caption such as "Acid" names another treatment, though its word is unknown.
            unknown = _unknown_caption(layout, layouts, assignments)
            if unknown and _is_a_name(unknown, layout):
                own[groups[-1]] = unknown
        for role, phrase in own.items():
            in_force[role] = Axis("", Along.TABLE, [phrase.text], role, caption=phrase)
        captioned.append(replace(layout, axes=[*_across(layout), *in_force.values(), *_down(layout)]))

    if len(layouts) > 1 and not _are_told_apart(captioned, assignments):
        captioned = _as_separate_evaluations(captioned, assignments)
    return _numbered_on(captioned)


def _across(layout: Layout) -> list[Axis]:
    return [axis for axis in layout.axes if axis.along is Along.SLOTS]


def _down(layout: Layout) -> list[Axis]:
    return [axis for axis in layout.axes if axis.along is not Along.SLOTS]


def given_role(phrase: Phrase, assignments: Sequence[Assignment]) -> Role | None:
    """Return the role that the user gave to a caption, by its text or by its cell."""
    for assignment in assignments:
        area = assignment.area
        is_at_its_cell = area is not None and area.rows is not None and area.holds(phrase.address)
        if assignment.role in LABELS and (is_at_its_cell or plain(assignment.target) == plain(phrase.text)):
            return assignment.role
    return None


def _role_of_caption(phrase: Phrase) -> Role | None:
    heading = phrase.heading
    last_word = phrase.text.split()[-1]
    if read_text_cell(last_word).form is Form.DATE:
        return Role.DATE
    if Measure.PRESSURE in heading.amounts and not heading.has(Sense.NOMINAL, Sense.START, Sense.END):
        return None if heading.has(Sense.LATERAL, Sense.BLOCK) else Role.PRESSURE
    if (
        heading.has(Sense.ASIDE, Sense.NOMINAL, Sense.REMARK)
        or len(words(heading.stem)) > _LONGEST_CAPTION + 1
    ):
        return None
    leading = senses(words(heading.stem)[0]) if heading.stem else frozenset()
    is_named = heading.counter or labels.is_place(phrase.text) or leading & {Sense.BLOCK, Sense.TREATMENT}
    role = hint_of_labels([phrase.text]).role if is_named else None
    if role is None and heading.has(Sense.LATERAL) and is_named:
        return Role.LATERAL
    return role if role in (*GROUPS, Role.LATERAL, Role.REPEAT, Role.DIRECTION, Role.PLANT) else None


def _labels(layout: Layout, along: Along) -> set[tuple[str, ...]]:
    axes = [it for it in layout.axes if it.along is along and not (it.is_counted and it.role in IDENTITIES)]
    return set(zip(*(axis.labels for axis in axes), strict=True)) if axes else {()}


def _are_told_apart(layouts: Sequence[Layout], assignments: Sequence[Assignment]) -> bool:
    """Whether every catch has labels of its own, and no caption that was not understood sets tables apart."""
    seen: dict[tuple[object, ...], set[tuple[str, ...]]] = {}
    for layout in layouts:
        # A date or a pressure may be written over each table without being what tells them apart.
        captions = tuple(axis.labels[0] for axis in layout.axes if axis.along is Along.TABLE)
        rows = _labels(layout, Along.ROWS)
        for slot in _labels(layout, Along.SLOTS):
            earlier = seen.setdefault((captions, slot), set())
            if rows != {()} and not earlier.isdisjoint(rows):
                return False
            earlier |= rows

    unknown = [_unknown_caption(layout, layouts, assignments) for layout in layouts]
    is_short = [_is_a_name(phrase, layout) for phrase, layout in zip(unknown, layouts, strict=True)]
    headings = {layout.slots[0].column.own.stem for layout in layouts}
    has_other_headings = len(headings) > 1 and not all(_across(layout) for layout in layouts)
    headless = [layout.table for layout in layouts if not layout.table.header]
    has_a_headless_one = 0 < len(headless) < len(layouts) or len({it.first.column for it in headless}) > 1
    return not all(is_short) and not has_a_headless_one and not has_other_headings


def _is_a_name(phrase: Phrase | None, layout: Layout) -> bool:
    """Whether a phrase is a few words by themselves, right over a table, and so no part of a form."""
    if phrase is None or len(words(phrase.text)) > _LONGEST_CAPTION:
        return False
    over = [
        it
        for it in layout.context.titles
        if _stands_over(it, layout) and it.address.row >= phrase.address.row
    ]
    is_alone = sum(other.address.row == phrase.address.row for other in over) == 1
    is_nearest = all(other is phrase or other.heading.amounts or other.heading.unit for other in over)
    return is_alone and is_nearest and phrase.address.column >= layout.table.first.column


def _unknown_caption(
    layout: Layout, layouts: Sequence[Layout], assignments: Sequence[Assignment]
) -> Phrase | None:
    """Return the nearest title of a table that has no role, and that not every table has."""
    other = layouts[0] if layout is not layouts[0] else layouts[1]
    shared = {phrase.text for phrase in other.context.titles}
    for phrase in reversed(layout.context.titles):
        is_a_setting = phrase.heading.senses & _SETTINGS or not _stands_over(phrase, layout)
        if given_role(phrase, assignments) or _role_of_caption(phrase) not in (
            None,
            Role.DATE,
            Role.PRESSURE,
        ):
            return None
        if phrase.text not in shared and not is_a_setting and not _role_of_caption(phrase):
            return phrase
    return None


def _stands_over(phrase: Phrase, layout: Layout) -> bool:
    """Whether a phrase is where a table's caption would be, and not in a summary beside it."""
    table = layout.table
    top = table.first.row if table.header_at and not _shares_its_header(layout) else table.address(0, 0).row
    return top - _CAPTION_WITHIN <= phrase.address.row < top and phrase.address.column <= table.last.column


def _shares_its_header(layout: Layout) -> bool:
    """Whether it is a section under the header of an earlier table, so that its caption is below that."""
    table = layout.table
    return (
        not table.is_transposed
        and table.rows_at[0] > table.header_at[-1] + 1
        and any(
            table.header_at[-1] < phrase.address.row
            and table.first.column <= phrase.address.column <= table.last.column
            for phrase in layout.context.titles
        )
    )


def _as_separate_evaluations(layouts: Sequence[Layout], assignments: Sequence[Assignment]) -> list[Layout]:
    captions = [_unknown_caption(layout, layouts, assignments) for layout in layouts]
    names = [
        caption.text if caption else layout.slots[0].column.text
        for layout, caption in zip(layouts, captions, strict=True)
    ]
    if "" in names or len(set(names)) < len(names):
        names = [_("table {number}", number=number + 1) for number in range(len(layouts))]
    return [
        replace(layout, axes=[Axis("", Along.TABLE, [name], Role.GROUP, caption=caption), *layout.axes])
        for layout, name, caption in zip(layouts, names, captions, strict=True)
    ]


def _numbered_on(layouts: list[Layout]) -> list[Layout]:
    """Emitters with no labels are numbered on through tables that nothing else tells apart."""

    def captions(layout: Layout) -> list[str]:
        return [it.labels[0] for it in layout.axes if not it.varies and not it.is_counted]

    count = 0
    for index, (earlier, layout) in enumerate(pairwise(list(layouts)), start=1):
        count = count + len(earlier.rows) if captions(earlier) == captions(layout) else 0
        axes = [
            replace(axis, labels=[str(int(label) + count) for label in axis.labels])
            if axis.is_counted and axis.role in IDENTITIES
            else axis
            for axis in layout.axes
        ]
        layouts[index] = replace(layout, axes=axes)
    return layouts
