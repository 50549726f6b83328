"""Reads each of the evaluations that one file holds, such as its blocks, treatments, models or dates."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from dripbench.disk.text import FileError
from dripbench.messages.language import Message, _, listing
from dripbench.sheets import notes
from dripbench.sheets.audit.options import check_options
from dripbench.sheets.audit.strays import check_strays
from dripbench.sheets.audit.tables import check_has_catches, check_table
from dripbench.sheets.cells import Grid, read_grids
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.reading import Survey, read_selection
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.selection import NoSuchGroupError, Selection, select
from dripbench.sheets.splitting import GroupLabels, split
from dripbench.sheets.tidy import Group, Sheet
from dripbench.sheets.values import read_text_cell
from dripbench.sheets.worksheets import choose_worksheets, plan_grid

MOST_GROUPS = 1000  # A campaign holds no more trials than this.

GroupReader = Callable[[Survey, Selection, Options], Sheet]


@dataclass(frozen=True)
class SheetGroup:
    """One evaluation of a file, with all its `labels`, whether or not they differ from those of the others.

    Its `name` is unique in the file. It is empty only for a lone evaluation that nothing names.
    """

    name: str
    labels: GroupLabels
    sheet: Sheet


class Part(NamedTuple):
    """The tables of one evaluation, not yet read. `notes` speak of its whole worksheet."""

    labels: GroupLabels
    surveyed: Survey
    selection: Selection
    notes: tuple[Message, ...]


def _read_catches(surveyed: Survey, selection: Selection, options: Options) -> Sheet:
    return read_selection(surveyed.plan, selection, options)


def read_groups(
    path: Path, options: Options, *, read: GroupReader = _read_catches, role: Role = Role.BLOCK
) -> list[SheetGroup]:
    """Return every evaluation of a file in the order written, or raise `InputError` with the remedy.

    `read` reads and audits one of them. `role` is what a refusal advises for labels that are not understood.
    """
    options = replace(options, group_role=role)
    parts = find_parts(path, survey_worksheets(path, options), options)
    names = name_groups([part.labels for part in parts])

    groups = []
    for name, part in zip(names, parts, strict=True):
        sheet = read(part.surveyed, part.selection, options)
        groups.append(SheetGroup(name, part.labels, replace(sheet, notes=(*sheet.notes, *part.notes))))
    return groups


def survey_worksheets(path: Path, options: Options) -> list[Survey]:
    """Give roles to the tables of every worksheet that has catches, or of the one that is selected."""
    return survey_grids(path, read_grids(path), options)


def survey_grids(path: Path, grids: Sequence[Grid], options: Options) -> list[Survey]:
    chosen = choose_worksheets(path, grids, options)
    plans = [plan_grid(worksheet.grid, options) for worksheet in chosen]

    # A role need only find its column in one of the worksheets.
    matched = frozenset().union(*(plan.matched for plan in plans))
    return [
        Survey(replace(plan, matched=matched), tuple(worksheet.select))
        for plan, worksheet in zip(plans, chosen, strict=True)
    ]


def find_parts(
    path: Path, surveys: Sequence[Survey], options: Options, *, most: int = MOST_GROUPS
) -> list[Part]:
    """Return the evaluations that have catches, after the audits that speak of a whole worksheet."""
    parts: list[Part] = []
    for surveyed, selection in select_in_each(surveys, options):
        parts += _parts_of_worksheet(surveyed, selection, options, most, is_alone=len(surveys) == 1)
        if len(parts) > most:
            raise FileError(
                path, _("The sheet has more than the limit of {count:,} evaluations.", count=most)
            )

    filled = [part for part in parts if part.selection.layouts]
    if not filled:
        raise SheetError(surveys[0].plan.grid, _("No column has any catches in it."))
    if len(filled) == len(parts):
        return filled

    names = name_groups([part.labels for part in parts])
    empty = [name for name, part in zip(names, parts, strict=True) if not part.selection.layouts]
    note = Message("Left out, since they have no catches: {names}.", names=listing(empty))
    return [part._replace(notes=(*part.notes, note)) for part in filled]


def select_in_each(surveys: Sequence[Survey], options: Options) -> list[tuple[Survey, Selection]]:
    """Return what is selected in each worksheet. One that lacks the selected group is passed over."""
    selected = []
    refusals = []
    for surveyed in surveys:
        check_options(surveyed.plan, options)
        check_has_catches(surveyed.plan, options)
        try:
            selected.append((surveyed, select(surveyed.plan, surveyed.select, options)))
        except NoSuchGroupError as refusal:
            refusals.append(refusal)
    if not selected:
        raise refusals[0]
    return selected


def _parts_of_worksheet(
    surveyed: Survey, selection: Selection, options: Options, most: int, *, is_alone: bool
) -> list[Part]:
    plan = surveyed.plan
    for layout in selection.layouts:
        check_table(plan, layout, options)
    check_strays(plan, options)

    worksheet = () if is_alone else (Group(Role.GROUP, "", str(plan.grid.name), is_a_worksheet=True),)
    shared_notes = tuple(notes.on_the_rest_of_the_file(plan, selection.layouts))
    return [
        Part(worksheet + labels, surveyed, _one_of_several(selection, layouts), shared_notes)
        for labels, layouts in split(plan, selection.layouts, options, most=most).items()
    ]


def _one_of_several(selection: Selection, layouts: Sequence[Layout]) -> Selection:
    return replace(selection, layouts=layouts, is_a_part=True)


def name_groups(all_labels: Sequence[GroupLabels]) -> list[str]:
    """Return a unique name for each group, from as few of its labels as tell it from the others."""
    if len(all_labels) == 1:
        naming = [label for label in all_labels[0] if label.role in (Role.BLOCK, Role.TREATMENT)]
        return [_joined(naming)]

    needed = _needed_kinds(all_labels)
    names = []
    times_used: dict[str, int] = defaultdict(int)
    for number, labels in enumerate(all_labels, start=1):
        name = _joined([label for label in labels if label.kind in needed])
        if not name:
            name = _("table {number}", number=number)
        times_used[name] += 1
        names.append(name if times_used[name] == 1 else f"{name} ({times_used[name]})")
    return names


def _needed_kinds(all_labels: Sequence[GroupLabels]) -> set[object]:
    """Return the kinds of labels that each tell more groups apart than those before them do."""
    every_label = [label for labels in all_labels for label in labels]
    # A worksheet may be called "Sheet1", so the labels in it are tried first.
    every_label.sort(key=lambda label: (label.role is Role.DATE, label.is_a_worksheet))

    needed: set[object] = set()
    told_apart = 1
    for kind in dict.fromkeys(label.kind for label in every_label):
        tried = needed | {kind}
        count = len({tuple(label for label in labels if label.kind in tried) for labels in all_labels})
        if count > told_apart:
            needed = tried
            told_apart = count
    return needed


def _joined(labels: Sequence[Group]) -> str:
    return ", ".join(spoken(label) for label in labels if label.label)


def spoken(label: Group) -> str:
    """Return a label as it can stand alone. A bare number needs its heading, as in "Valve 2"."""
    cell = read_text_cell(label.label)
    is_a_bare_number = cell.number is not None and cell.unit is None
    return f"{label.name} {label.label}" if is_a_bare_number and label.name else label.label
