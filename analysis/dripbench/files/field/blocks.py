"""Finds the blocks of a file, and refuses one block at several times."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dripbench.disk.text import FileError
from dripbench.files.field.axes import check_laterals_are_named, with_field_roles
from dripbench.files.field.spots import Spots, find_spots
from dripbench.messages.language import _, listing
from dripbench.sheets.audit.pooling import option_to_select
from dripbench.sheets.errors import SheetError
from dripbench.sheets.groups import Part, find_parts, name_groups, spoken
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.options import Options
from dripbench.sheets.reading import Survey, read_selection
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tidy import Group, Sheet
from dripbench.sheets.values import CellForm, read_text_cell
from dripbench.sheets.vocabulary import WordSense, plain

_MONTH_OR_VISIT = re.compile(
    r"\b(jan(uary)?|feb(ruary)?|march|april|may|june|july|august|september|october|november|december"
    r"|enero|febrero|marzo|abril|mayo|junio|julio|agosto|sep?tiembre|octubre|noviembre|diciembre"
    r"|visita?|20[0-4]\d)\b"
)
_UNNAMED_WORKSHEET = re.compile(r"(sheet|hoja|planilha|folha) ?\d+")


@dataclass(frozen=True)
class Block:
    """The catches of one block, each with its spot."""

    name: str
    sheet: Sheet
    spots: Spots


def with_roles_of_a_block(surveyed: Survey, options: Options) -> Survey:
    tables = [with_field_roles(layout, options) for layout in surveyed.plan.catch_tables]
    return replace(surveyed, plan=replace(surveyed.plan, catch_tables=tables))


def read_blocks(path: Path, surveys: Sequence[Survey], options: Options) -> list[Block]:
    parts = find_parts(path, surveys, options)
    _check_one_time(path, parts, options)

    names = name_groups([part.labels for part in parts])
    return [_read_block(name or path.stem, part, options) for name, part in zip(names, parts, strict=True)]


def _read_block(name: str, part: Part, options: Options) -> Block:
    plan = part.surveyed.plan
    layouts = part.selection.layouts
    sheet = read_selection(plan, part.selection, options)
    if sheet.no_flow is not None:
        problem = _("A block is evaluated by its flows.") + f" {sheet.no_flow}"
        raise SheetError(plan.grid, problem, row=layouts[0].header_row)

    for layout in layouts:
        check_laterals_are_named(plan.grid, layout, options)
    spots = find_spots(plan.grid, layouts, options)
    return Block(name, replace(sheet, notes=(*sheet.notes, *part.notes)), spots)


def _check_one_time(path: Path, parts: Sequence[Part], options: Options) -> None:
    """Refuse evaluations that only their times tell apart, which would be taken for a system's blocks."""
    times_by_block: dict[tuple[Group, ...], list[tuple[Group, ...]]] = {}
    for part in parts:
        times = tuple(label for label in part.labels if _is_a_time(label))
        block = tuple(label for label in part.labels if label not in times and not _is_unnamed(label))
        times_by_block.setdefault(block, []).append(times)

    for all_times in times_by_block.values():
        labels = dict.fromkeys(label for times in all_times for label in times)
        differing = [label for label in labels if not all(label in times for times in all_times)]
        if differing:
            raise _several_times(path, differing, options)


def _is_a_time(label: Group) -> bool:
    if label.role in (Role.DATE, Role.HOURS):
        return True
    heading = read_heading(f"{label.name} {label.label}", is_title=True)
    if label.role is Role.BLOCK:
        return False
    return (
        read_text_cell(label.label).form is CellForm.DATE
        or heading.has(WordSense.BEFORE_OR_AFTER, WordSense.AGE, WordSense.DATE)
        or UnitMeasure.TIME in heading.amounts
        or _MONTH_OR_VISIT.search(plain(heading.text)) is not None
    )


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
