"""Reads every catch of a series, with the labels and the pressure that its table gives it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from dripbench.messages.language import Message, _
from dripbench.sheets.addresses import Address
from dripbench.sheets.errors import SheetError
from dripbench.sheets.groups import select_in_each, survey_worksheets
from dripbench.sheets.options import Options
from dripbench.sheets.reading import read_selection
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import GROUPS, OF_TIME, ON_A_LATERAL, Role
from dripbench.sheets.series import doubts
from dripbench.sheets.splitting import has_catches
from dripbench.sheets.tidy import NAME_SEPARATOR, Group, Sheet, SheetCatch


class Record(NamedTuple):
    """One catch. `lateral` and `emitter` are empty where the sheet names none. `pressure` is in Pa."""

    catch: SheetCatch
    lateral: str
    emitter: str
    pressure: float | None


@dataclass(frozen=True)
class Batch:
    """The catches of one worksheet that share all their `labels` of treatment, block and time.

    It `has_labelled_repeats` if the sheet marks repeats as such, and does not merely have the same row twice.
    """

    sheet: Sheet
    labels: tuple[Group, ...]
    records: Sequence[Record]
    has_labelled_repeats: bool

    @property
    def emitters(self) -> set[tuple[str, str]]:
        """The lateral and the name of each emitter that was caught."""
        return {(record.lateral, record.emitter) for record in self.records}

    def refusal(self, problem: object) -> SheetError:
        return SheetError(self.sheet.grid, problem, [self.records[0].catch.address])


class _Labels(NamedTuple):
    """What a row, or a slot, says of its catches."""

    groups: tuple[Group, ...]
    lateral: tuple[str, ...]
    emitter: tuple[str, ...]


class Reading(NamedTuple):
    """All the catches of a file, with what was noted about them."""

    batches: list[Batch]
    notes: list[Message]
    warnings: list[Message]


def read_batches(path: Path, options: Options) -> Reading:
    surveys = survey_worksheets(path, options)
    batches = []
    notes = {}
    warnings = {}
    for surveyed, selection in select_in_each(surveys, options):
        layouts = selection.layouts
        if len(surveys) > 1 and not any(map(has_catches, layouts)):
            continue  # This worksheet awaits a later visit.
        sheet = read_selection(surveyed.plan, selection, options)
        _check_tables_have_names(sheet, layouts)
        if sheet.no_flow:
            raise SheetError(sheet.grid, sheet.no_flow, row=layouts[0].header_row)

        name = str(sheet.grid.name)
        worksheet = (Group(Role.GROUP, "", name, is_a_worksheet=True),) if len(surveys) > 1 else ()
        repeats = [axis for layout in layouts for axis in layout.axes if axis.role is Role.REPEAT]
        has_labelled_repeats = any(axis.varies and not axis.is_counted for axis in repeats)
        for labels, records in _records_by_labels(sheet, layouts).items():
            batches.append(Batch(sheet, worksheet + labels, records, has_labelled_repeats))
        notes[name] = list(sheet.notes)
        warnings[name] = [*sheet.warnings, *doubts.about_pressures(sheet, surveyed.plan, options)]
        warnings[name] += doubts.about_totals(layouts)

    if not batches:
        raise SheetError(surveys[0].plan.grid, _("No column has any catches in it."))
    _check_worksheets_are_alike(batches, options)
    return Reading(batches, _of_all_worksheets(notes), _of_all_worksheets(warnings))


def _check_worksheets_are_alike(batches: Sequence[Batch], options: Options) -> None:
    """Refuse a worksheet that names no laterals or no emitters beside one that does. It may be of means."""
    by_detail: dict[int, Batch] = {}
    for batch in batches:
        first = batch.records[0]
        named = [label for label in (first.lateral, first.emitter) if label]
        by_detail.setdefault(len(named), batch)

    coarsest = by_detail[min(by_detail)]
    finest = by_detail[max(by_detail)]
    if coarsest.sheet is not finest.sheet:
        problem = _(
            'This worksheet lacks laterals or emitters that "{name}" has. Lay them out alike, or choose the '
            "worksheets with catches, as in {option}.",
            name=finest.sheet.grid.name,
            option=options.spell("select", str(finest.sheet.grid.name)),
        )
        raise coarsest.refusal(problem)


def _of_all_worksheets(by_worksheet: Mapping[str, Sequence[Message]]) -> list[Message]:
    """Return once what is said of every worksheet, and then the rest, each with its worksheet's name."""
    first, *later = by_worksheet.values()
    shared = [message for message in first if all(message in messages for messages in later)]
    own = []
    for name, messages in by_worksheet.items():
        for message in messages:
            if message not in shared:
                own.append(Message('Worksheet "{name}": {note}', name=name, note=message))
    return shared + own


def _check_tables_have_names(sheet: Sheet, layouts: Sequence[Layout]) -> None:
    """Refuse tables that have the same labels, and that only their order tells apart."""
    for layout in reversed(layouts):
        if any(axis.along is Along.TABLE and axis.caption is None for axis in layout.axes):
            problem = _(
                'Nothing tells this table from another. Give each a caption, such as "Treatment: A" or '
                '"Hours: 100".'
            )
            raise SheetError(sheet.grid, problem, [layout.table.first])


def _records_by_labels(sheet: Sheet, layouts: Sequence[Layout]) -> dict[tuple[Group, ...], list[Record]]:
    catches = {catch.address: catch for catch in sheet.catches}
    gauges = {gauge.address: gauge.pressure for gauge in sheet.gauges}
    records = defaultdict(list)
    for layout in layouts:
        down = _labels_along(
            [axis for axis in layout.axes if axis.along is not Along.SLOTS], len(layout.rows)
        )
        across = _labels_along([axis for axis in layout.axes if axis.along is Along.SLOTS], len(layout.slots))
        for slot, (column, of_slot) in enumerate(zip(layout.slot_columns, across, strict=True)):
            gauged = _gauged_pressures(layout, slot, down, gauges)
            for row, of_row, pressure in zip(layout.rows, down, gauged, strict=True):
                catch = catches.get(layout.table.address(row, column.index))
                if catch is not None:
                    records[of_row.groups + of_slot.groups].append(_record(catch, of_row, of_slot, pressure))
    return records


def _record(catch: SheetCatch, of_row: _Labels, of_slot: _Labels, gauged: float | None) -> Record:
    own_pressure = catch.conditions.pressure
    return Record(
        catch=catch,
        lateral=NAME_SEPARATOR.join(of_row.lateral + of_slot.lateral),
        emitter=NAME_SEPARATOR.join(of_row.emitter + of_slot.emitter),
        pressure=gauged if own_pressure is None else own_pressure,
    )


def _labels_along(axes: Sequence[Axis], count: int) -> list[_Labels]:
    # The emitters of a row are counted only so that they have names, which a lone one does not need.
    emitters = [axis for axis in axes if axis.role in ON_A_LATERAL and (axis.varies or not axis.is_counted)]
    laterals = [axis for axis in axes if axis.role is Role.LATERAL]
    groups = [axis for axis in axes if axis.role in GROUPS]
    return [
        _Labels(
            groups=tuple(Group(axis.role, axis.name, axis.label(position, position)) for axis in groups),
            lateral=tuple(axis.label(position, position) for axis in laterals),
            emitter=tuple(axis.label(position, position) for axis in emitters),
        )
        for position in range(count)
    ]


def _gauged_pressures(
    layout: Layout, slot: int, down: Sequence[_Labels], gauges: Mapping[Address, float]
) -> Sequence[float | None]:
    """Return, for each row, the pressure that gauges beside its lateral or under its slot give."""
    if not gauges:
        return [None] * len(layout.rows)

    column = layout.slot_columns[slot]
    beside = [other for other in layout.with_role(Role.PRESSURE) if other.moment in (None, column.moment)]
    by_lateral: dict[Hashable, list[float]] = defaultdict(list)
    for row, labels in zip(layout.rows, down, strict=True):
        addresses = [layout.table.address(row, other.index) for other in beside]
        by_lateral[labels.groups, labels.lateral] += [gauges[cell] for cell in addresses if cell in gauges]
    means = {lateral: fmean(pressures) for lateral, pressures in by_lateral.items() if pressures}
    if means:
        return [means.get((labels.groups, labels.lateral)) for labels in down]

    gauge_rows = sorted(row for row, odd in layout.odd_rows.items() if odd.role is Role.PRESSURE)
    if not gauge_rows:
        return [None] * len(layout.rows)

    pressures = []
    for row, labels in zip(layout.rows, down, strict=True):
        gauge_row = _gauge_row(layout, row, gauge_rows)
        next_below = bisect_left(layout.rows, gauge_row)
        nearest = down[next_below] if gauge_row < row else down[next_below - 1]
        is_of_its_visit = _when(nearest) == _when(labels)
        pressures.append(
            gauges.get(layout.table.address(gauge_row, column.index)) if is_of_its_visit else None
        )
    return pressures


def _when(labels: _Labels) -> list[Group]:
    return [group for group in labels.groups if group.role in OF_TIME]


def _gauge_row(layout: Layout, row: int, gauge_rows: Sequence[int]) -> int:
    """Return the next row of pressures, or the last one above if such rows come before their catches."""
    following = bisect_left(gauge_rows, row)
    if gauge_rows[0] < layout.rows[0] or following == len(gauge_rows):
        return gauge_rows[following - 1]
    return gauge_rows[following]
