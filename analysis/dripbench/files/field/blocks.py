"""Finds the blocks of a file, and refuses one block at several times."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dripbench.disk.text import FileError
from dripbench.files.field.axes import with_field_roles
from dripbench.files.field.grids import check_laterals_are_named, with_emitters_across
from dripbench.files.field.guesses import without_guesses
from dripbench.files.field.labels import without_unit
from dripbench.files.field.levels import target_of
from dripbench.files.field.remarks import check_stated_times
from dripbench.files.field.spots import Spots, find_spots
from dripbench.files.field.unused import check_unused_columns
from dripbench.messages.language import _, listing
from dripbench.sheets.audit.pooling import option_to_select
from dripbench.sheets.errors import SheetError
from dripbench.sheets.groups import Part, find_parts, name_groups, spoken
from dripbench.sheets.moments import find_moment
from dripbench.sheets.options import Options
from dripbench.sheets.pooled import check_is_not_pooled
from dripbench.sheets.reading import Survey, read_selection
from dripbench.sheets.roles.names import GROUPS, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.tidy import Group, Sheet
from dripbench.sheets.vocabulary import WordSense, plain, senses

_MONTH_OR_YEAR = re.compile(
    r"(?i)\b(january|february|march|april|may|june|july|august|september|october|november|december"
    r"|enero|febrero|marzo|abril|mayo|junio|julio|agosto|sep?tiembre|octubre|noviembre|diciembre"
    r"|20[0-4]\d)\b"
)
_UNNAMED_WORKSHEET = re.compile(r"(sheet|hoja|planilha|folha) ?\d+")


@dataclass(frozen=True)
class Block:
    """The catches of one block, each with its spot."""

    name: str
    sheet: Sheet
    spots: Spots


def with_roles_of_a_block(surveyed: Survey, options: Options) -> Survey:
    tables = []
    for layout in surveyed.plan.catch_tables:
        layout = with_field_roles(layout, options)
        layout = without_guesses(layout, options)
        tables.append(with_emitters_across(layout, options))
    return replace(surveyed, plan=replace(surveyed.plan, catch_tables=tables))


def read_blocks(path: Path, surveys: Sequence[Survey], options: Options) -> list[Block]:
    parts = find_parts(path, surveys, options)
    names = name_groups([part.labels for part in parts])
    _check_one_time(path, parts, options)
    _check_are_no_laterals(path, parts, names, options)

    bare_names = [without_unit(name) for name in names]
    if len(set(bare_names)) == len(names):
        names = bare_names
    blocks = [_read_block(name or path.stem, part, options) for name, part in zip(names, parts, strict=True)]
    for surveyed in surveys:
        blocks = _with_remarks_checked(blocks, surveyed.plan, options)
    return blocks


def _with_remarks_checked(blocks: list[Block], plan: Plan, options: Options) -> list[Block]:
    """Check the remarks of one worksheet, wherever they stand, and give its first block any warning."""
    own = [at for at, block in enumerate(blocks) if block.sheet.grid is plan.grid]
    if not own:
        return blocks
    last = plan.catch_tables[-1]
    footnotes = [phrase for phrase in plan.phrases if phrase.address.row > last.header_row]
    check_is_not_pooled(plan.grid, last, footnotes)

    used = {catch.seconds for at in own for catch in blocks[at].sheet.catches if catch.seconds}
    first = blocks[own[0]]
    warnings = (*first.sheet.warnings, *check_stated_times(plan, used, options))
    warned = replace(first, sheet=replace(first.sheet, warnings=warnings))
    return [warned if block is first else block for block in blocks]


def _read_block(name: str, part: Part, options: Options) -> Block:
    plan = part.surveyed.plan
    layouts = part.selection.layouts
    sheet = read_selection(plan, part.selection, options)
    if sheet.no_flow is not None:
        problem = _("A block is evaluated by its flows.") + f" {sheet.no_flow}"
        raise SheetError(plan.grid, problem, row=layouts[0].header_row)

    warnings = list(sheet.warnings)
    for layout in layouts:
        warnings += check_laterals_are_named(plan.grid, layout, options)
    spots = find_spots(sheet, layouts, options)
    check_unused_columns(plan.grid, layouts, spots, options)
    return Block(name, replace(sheet, notes=(*sheet.notes, *part.notes), warnings=tuple(warnings)), spots)


def _check_are_no_laterals(path: Path, parts: Sequence[Part], names: Sequence[str], options: Options) -> None:
    """Refuse parts that no word calls blocks and that have no laterals, since they may be the laterals."""
    layouts = [layout for part in parts for layout in part.selection.layouts]
    roles = {axis.role for layout in layouts for axis in layout.axes}
    if len(parts) == 1 or not roles.isdisjoint((Role.BLOCK, Role.LATERAL)):
        return

    groups = [axis for axis in layouts[0].axes if axis.role in GROUPS]
    target = target_of(layouts[0], groups[0]) if groups else None
    if target is not None:
        problem = _(
            "These could be separate blocks, or the laterals of one: {names}. Say {one} or {other}.",
            names=listing(names),
            one=options.spell_role(target, Role.BLOCK),
            other=options.spell_role(target, Role.LATERAL),
        )
        raise FileError(path, problem)

    if groups or WordSense.BLOCK not in senses(names[0]):
        problem = _(
            "These could be separate blocks, or the laterals of one: {names}. Put the tables of a block in "
            'one worksheet, under captions such as "Block 1" and "Lateral 1".',
            names=listing(names),
        )
        raise FileError(path, problem)


def _check_one_time(path: Path, parts: Sequence[Part], options: Options) -> None:
    """Refuse evaluations that only their times tell apart, which would be taken for a system's blocks."""
    visits_by_block: dict[tuple[str, ...], list[list[Group]]] = defaultdict(list)
    for part in parts:
        names = [_without_its_time(label) for label in part.labels]
        times = [label for label, name in zip(part.labels, names, strict=True) if name != label.label]
        block = [name for label, name in zip(part.labels, names, strict=True) if not _is_unnamed(label)]
        visits_by_block[tuple(filter(None, block))].append(times)

    for visits in visits_by_block.values():
        counts = Counter(time for times in visits for time in times)
        differing = [time for time, count in counts.items() if count < len(visits)]
        if len(differing) > 1:
            raise _several_times(path, differing, options)


def _without_its_time(label: Group) -> str:
    """Return what a label says besides a date, a month, an age or "before"."""
    if label.role in (Role.DATE, Role.HOURS):
        return ""
    if label.role is Role.BLOCK and label.name:
        return label.label

    text = spoken(label)
    moment = find_moment(text)
    if moment is not None:
        return moment.rest
    rest = _MONTH_OR_YEAR.sub("", text).strip()
    return label.label if rest == text else rest


def _is_unnamed(label: Group) -> bool:
    return label.is_a_worksheet and _UNNAMED_WORKSHEET.fullmatch(plain(label.label)) is not None


def _several_times(path: Path, times: Sequence[Group], options: Options) -> FileError:
    problem = _(
        "These are one block at several times: {names}. Choose one, as in {option}.",
        names=listing([spoken(time) for time in times]),
        option=option_to_select(times[-1].label, options),
    )
    if options.medium == "command":
        problem += " " + _("To follow it over time, use dripbench series.")
    problem += " " + _('If they are different blocks, add a "block" column that names them.')
    return FileError(path, problem)
