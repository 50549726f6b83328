"""Tells the tables of a sheet apart: as laterals, as repeats, as separate evaluations, or not at all."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from dripbench.messages.language import _
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.options import Assignment, Options
from dripbench.sheets.roles import captions
from dripbench.sheets.roles.hints import were_set
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import IDENTITIES, Role
from dripbench.sheets.titles import Phrase

_NO_LABELS: tuple[str, ...] = ()


def with_captions(layouts: Sequence[Layout], options: Options) -> list[Layout]:
    """Give each table an axis for every kind of caption, and one more if those do not tell them apart."""
    assignments = options.assignments
    if options.over_time:
        layouts = _with_axis_of_captions(layouts, Role.HOURS, captions.names_a_visit)
    if options.by_pressure:
        layouts = _with_set_temperatures(layouts)
    unknown = _unknown_captions(layouts)
    layouts = _with_worded_captions(layouts, unknown)

    user_named_one = any(phrase and captions.given_role(phrase, assignments) for phrase in unknown)
    if len(layouts) > 1 and (user_named_one or not _are_told_apart(layouts, unknown)):
        layouts = _as_separate_evaluations(layouts, unknown)

    layouts = _with_given_roles(layouts, assignments)
    return _numbered_on(layouts)


def _with_set_temperatures(layouts: Sequence[Layout]) -> list[Layout]:
    """Make groups of the tables under captions such as "Temperature: 20 °C" and "Temperature: 40 °C"."""
    stated = [
        phrase for layout in layouts for phrase in layout.context.titles if _states_a_temperature(phrase)
    ]
    if not were_set(phrase.heading.amounts[UnitMeasure.TEMPERATURE] for phrase in stated):
        return list(layouts)
    return _with_axis_of_captions(layouts, Role.GROUP, _states_a_temperature)


def _states_a_temperature(phrase: Phrase) -> bool:
    return UnitMeasure.TEMPERATURE in phrase.heading.amounts and captions.worded_role(phrase) is None


def _with_axis_of_captions(
    layouts: Sequence[Layout], role: Role, is_of_it: Callable[[Phrase], bool]
) -> list[Layout]:
    """Make an axis of one kind of caption. Each holds for the tables that follow, up to the next."""
    in_force: list[Axis] = []
    captioned = []
    for layout in layouts:
        own = [phrase for phrase in layout.context.titles if is_of_it(phrase)]
        if own:
            in_force = [Axis("", Along.TABLE, [own[-1].text], role, caption=own[-1])]
        other_titles = [phrase for phrase in layout.context.titles if phrase not in own]
        context = replace(layout.context, titles=other_titles)
        captioned.append(_with_axes(replace(layout, context=context), in_force))
    return captioned


def _unknown_captions(layouts: Sequence[Layout]) -> list[Phrase | None]:
    """Return, for each table, any caption that sets it apart by words which are not known."""
    if len(layouts) < 2:
        return [None] * len(layouts)
    first, *later = layouts
    of_the_first = captions.unknown_caption(first, other=later[0])
    return [of_the_first, *(captions.unknown_caption(layout, other=first) for layout in later)]


def _with_axes(layout: Layout, added: Sequence[Axis]) -> Layout:
    """Add captions to a table. In an emitter's name they come after the header and before the row."""
    across = [axis for axis in layout.axes if axis.along is Along.SLOTS]
    others = [axis for axis in layout.axes if axis.along is not Along.SLOTS]
    return replace(layout, axes=[*across, *added, *others])


def _with_worded_captions(layouts: Sequence[Layout], unknown: Sequence[Phrase | None]) -> list[Layout]:
    """Give each table its captions. One holds for the tables that follow, up to another of its kind."""
    in_force: dict[Role, Axis] = {}
    captioned = []
    for layout, name in zip(layouts, unknown, strict=True):
        own = _captions_by_role(layout)
        groups = [role for role in in_force if role in (Role.BLOCK, Role.TREATMENT)]
        if groups and name and captions.is_a_name(name, layout) and own.keys().isdisjoint(groups):
            # After "Control", a caption such as "Acid" names another treatment, though its word is unknown.
            own[groups[-1]] = name

        for role, phrase in own.items():
            in_force[role] = Axis("", Along.TABLE, [phrase.text], role, caption=phrase)
        captioned.append(_with_axes(layout, list(in_force.values())))
    return captioned


def _captions_by_role(layout: Layout) -> dict[Role, Phrase]:
    by_role = {}
    for phrase in layout.context.titles:
        if role := captions.worded_role(phrase):
            by_role[role] = phrase
    return by_role


def _labels(layout: Layout, along: Along) -> set[tuple[str, ...]]:
    """Return the sets of labels that the rows, or the slots, or the table itself are given in the sheet."""
    axes = [axis for axis in layout.axes if axis.along is along and not _numbers_the_emitters(axis)]
    if not axes:
        return {_NO_LABELS}
    return set(zip(*(axis.labels for axis in axes), strict=True))


def _numbers_the_emitters(axis: Axis) -> bool:
    """Whether it gives numbers to emitters or laterals that have no labels in the sheet."""
    return axis.is_counted and axis.role in IDENTITIES


def _share_labels(layouts: Sequence[Layout]) -> bool:
    """Whether two tables have a catch with the same labels."""
    seen: dict[object, set[tuple[str, ...]]] = defaultdict(set)
    for layout in layouts:
        [caption] = _labels(layout, Along.TABLE)
        rows = _labels(layout, Along.ROWS) - {_NO_LABELS}
        for slot in _labels(layout, Along.SLOTS):
            earlier_rows = seen[caption, slot]
            if not earlier_rows.isdisjoint(rows):
                return True
            earlier_rows.update(rows)
    return False


def _are_told_apart(layouts: Sequence[Layout], unknown: Sequence[Phrase | None]) -> bool:
    """Whether every catch has labels of its own, and nothing that was not understood sets tables apart."""
    if _share_labels(layouts):
        return False

    have_unknown_names = all(map(captions.is_a_name, unknown, layouts))
    distinct_captions = {frozenset(_labels(layout, Along.TABLE)) for layout in layouts}
    if have_unknown_names and len(distinct_captions) < len(layouts):
        return False

    headless = [layout.table for layout in layouts if not layout.table.header]
    only_some_are_headless = 0 < len(headless) < len(layouts)
    headless_stand_side_by_side = len({table.first.column for table in headless}) > 1
    if only_some_are_headless or headless_stand_side_by_side:
        return False

    have_one_heading = len({layout.first_slot.column.own_heading.stem for layout in layouts}) == 1
    return have_one_heading or all(_labels(layout, Along.SLOTS) != {_NO_LABELS} for layout in layouts)


def _as_separate_evaluations(layouts: Sequence[Layout], unknown: Sequence[Phrase | None]) -> list[Layout]:
    """Make each table a group, named by its caption, or else by its heading, or else by its number."""
    names = []
    for layout, caption in zip(layouts, unknown, strict=True):
        names.append(caption.text if caption else layout.first_slot.column.text)
    if "" in names or len(set(names)) < len(names):
        names = [_("table {number}", number=index + 1) for index in range(len(layouts))]

    separate = []
    for layout, caption, name in zip(layouts, unknown, names, strict=True):
        axis = Axis("", Along.TABLE, [name], Role.GROUP, caption=caption)
        separate.append(_with_axes(layout, [axis]))
    return separate


def _with_given_roles(layouts: Sequence[Layout], assignments: Sequence[Assignment]) -> list[Layout]:
    """Give the role that the user gave to one caption to all those of its kind."""
    instead: dict[Role, Role] = {}
    for layout in layouts:
        for axis in layout.axes:
            given = captions.given_role(axis.caption, assignments) if axis.caption else None
            if given is not None:
                instead[axis.role] = given

    def as_given(axis: Axis) -> Axis:
        if axis.along is Along.TABLE and axis.role in instead:
            return replace(axis, role=instead[axis.role])
        return axis

    return [replace(layout, axes=[as_given(axis) for axis in layout.axes]) for layout in layouts]


def _numbered_on(layouts: Sequence[Layout]) -> list[Layout]:
    """Number the emitters that have no labels on through the tables that nothing else tells apart."""
    counts: dict[tuple[str, ...], int] = {}
    numbered = []
    for layout in layouts:
        shared = tuple(axis.labels[0] for axis in layout.axes if not axis.varies and not axis.is_counted)
        before = counts.get(shared, 0)
        counts[shared] = before + len(layout.rows)
        numbered.append(replace(layout, axes=[_counted_from(axis, before) for axis in layout.axes]))
    return numbered


def _counted_from(axis: Axis, before: int) -> Axis:
    if before == 0 or not _numbers_the_emitters(axis):
        return axis
    return replace(axis, labels=[str(before + int(label)) for label in axis.labels])
