"""Keeps the catches of the group that the user chose, where a sheet has several."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from dripbench.messages.language import _, listing
from dripbench.sheets.errors import SheetError
from dripbench.sheets.headings import read_heading
from dripbench.sheets.limits import short_quote
from dripbench.sheets.options import Options
from dripbench.sheets.roles import reasons
from dripbench.sheets.roles.model import Along, Axis, Layout, Slot
from dripbench.sheets.roles.names import GROUPS, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.vocabulary import plain

_OF_GROUPS = (*GROUPS, Role.UNKNOWN)
# A name is sought among groups first, so that "2" is the second valve and not the second lateral.
_IN_ORDER_OF_SEARCH = (_OF_GROUPS, (Role.DIRECTION, Role.PRESSURE, Role.LATERAL), (Role.REPEAT,))


@dataclass(frozen=True)
class Selection:
    """The tables that are left, each cut down to its chosen catches.

    `names` are those that chose them, and `unused` those that had nothing to choose from. It `is_a_part`
    where every evaluation of the sheet is read, so that the sheet as a whole is audited and described once.
    """

    layouts: Sequence[Layout]
    names: Sequence[str] = ()
    unused: Sequence[str] = ()
    is_a_part: bool = False


class NoSuchGroupError(SheetError):
    """A name to select that the sheet does not have."""


class _Match(NamedTuple):
    """A label that a name could mean, with its axis and its table."""

    layout: Layout
    axis: Axis
    label: str


def same_name(one: str, other: str) -> bool:
    """Whether two names differ only in case, accents, spaces, colons and equals signs."""
    return _squeezed(one) == _squeezed(other)


def _squeezed(text: str) -> str:
    return "".join(plain(text).replace(":", "").replace("=", "").split())


def select(plan: Plan, wanted: Sequence[str], options: Options) -> Selection:
    layouts = plan.catch_tables
    names = []
    unused = []
    for name in wanted:
        matches = _first_matches(layouts, name)
        if matches:
            layouts = _narrowed(plan, matches, name, options)
            names.append(name)
        elif options.medium == "file" and not choices(layouts):
            # A campaign file may name its trial here even where the sheet has no other.
            unused.append(name)
        else:
            raise _no_such_group(plan, name, layouts)

    if options.likely and len(choices(layouts)) > 1:
        matches = _matches(layouts, options.likely, _OF_GROUPS)
        if matches:
            layouts = _narrowed(plan, matches, options.likely, options)
            names.append(options.likely)
    return Selection(layouts, names, unused)


def choices(layouts: Sequence[Layout]) -> list[str]:
    """Return the names of the groups that could be selected."""
    names = []
    for layout in layouts:
        for axis in layout.axes:
            if axis.role in GROUPS:
                names += [name_of(axis, label) for label in axis.distinct if label]
    return list(dict.fromkeys(names))


def name_of(axis: Axis, label: str) -> str:
    """Return what selects a label. A bare number needs its heading, as in "Valve=2"."""
    is_a_bare_number = label.replace(".", "").replace(",", "").isdigit()
    return f"{axis.name}={label}" if is_a_bare_number and axis.name else label


def _no_such_group(plan: Plan, name: str, layouts: Sequence[Layout]) -> SheetError:
    there_are = choices(layouts)
    if not there_are and plan.grid.name:
        there_are = [plan.grid.name]

    name = short_quote(name)
    if there_are:
        problem = _(
            'There is no "{name}" to select. There are: {names}.', name=name, names=listing(there_are)
        )
    else:
        problem = _('There is no "{name}" to select: the sheet has no groups.', name=name)
    return NoSuchGroupError(plan.grid, problem)


def _first_matches(layouts: Sequence[Layout], name: str) -> list[_Match]:
    for roles in _IN_ORDER_OF_SEARCH:
        if matches := _matches(layouts, name, roles):
            return matches
    return []


def _matches(layouts: Sequence[Layout], name: str, roles: Sequence[Role]) -> list[_Match]:
    """Return the labels of these roles that a name could mean, or only those spelt just so if any are."""
    matches = []
    for layout in layouts:
        for axis in layout.axes:
            if axis.role in roles and not axis.is_counted:
                called = [label for label in axis.distinct if label and _is_called(axis, label, name)]
                matches += [_Match(layout, axis, label) for label in called]

    exact = [match for match in matches if same_name(match.label, name)]
    return exact or matches


def _is_called(axis: Axis, label: str, name: str) -> bool:
    heading = read_heading(label)
    spellings = [label, axis.name + label, f"{heading.stem} {heading.counter or ''}"]
    parts = label.split()
    if axis.along is not Along.ROWS and len(parts) > 1:
        spellings.append(" ".join(parts[1:]))  # "Acid" selects the caption "Treatment: Acid".
        spellings.append(" ".join(parts[-2:]))  # "400 h" selects the heading "Flow at 400 h".
        spellings.append(label.partition("(")[0])  # "Before" selects the heading "Before (L/h)".
    return any(same_name(spelling, name) for spelling in spellings)


def _narrowed(plan: Plan, matches: Sequence[_Match], name: str, options: Options) -> list[Layout]:
    """Return the tables that have the label which a name means, each with only that label's catches."""
    meanings = list(dict.fromkeys(name_of(match.axis, match.label) for match in matches))
    if len(meanings) > 1:
        problem = _(
            '"{name}" could mean {names}. Say which, as in {option}.',
            name=short_quote(name),
            names=listing(meanings),
            option=options.spell("select", meanings[0]),
        )
        raise SheetError(plan.grid, problem)

    one_for_each_table = {id(match.layout): match for match in matches}
    return [_only(match) for match in one_for_each_table.values()]


def _only(match: _Match) -> Layout:
    if match.axis.along is Along.TABLE:
        return match.layout
    kept = [position for position, label in enumerate(match.axis.labels) if label == match.label]
    return with_positions(match.layout, match.axis.along, kept)


def with_positions(layout: Layout, along: Along, kept: Sequence[int]) -> Layout:
    """Return a table with only the rows, or the slots, at these positions. Its companions are cut alike."""
    axes = []
    for axis in layout.axes:
        if axis.along is along:
            axis = replace(axis, labels=[axis.labels[position] for position in kept])
        axes.append(axis)
    companions = {role: with_positions(other, along, kept) for role, other in layout.companions.items()}
    layout = replace(layout, axes=axes, companions=companions, cut_from=layout.uncut)

    if along is Along.ROWS:
        return replace(layout, rows=[layout.rows[position] for position in kept])
    return _with_slots(layout, [layout.slots[position] for position in kept])


def _with_slots(layout: Layout, slots: Sequence[Slot]) -> Layout:
    """Return a table with only these slots. The times of the others are left out with them."""
    narrowed = replace(layout, slots=slots)
    columns = list(layout.columns)
    for index in layout.time_indexes - narrowed.time_indexes:
        columns[index] = columns[index].with_role(Role.IGNORE, reasons.NOT_SELECTED)
    return replace(narrowed, columns=columns)
