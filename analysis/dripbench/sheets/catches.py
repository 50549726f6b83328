"""A sheet of catches.

Whatever could be read in two ways is refused, and the notes say how the rest was read.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from dripbench import units
from dripbench.errors import InputError
from dripbench.i18n import Message, _, listing
from dripbench.sheets import cells, titles
from dripbench.sheets.headings import Column
from dripbench.sheets.layout import find_layout
from dripbench.sheets.options import SHORTEST_CATCH, Options
from dripbench.sheets.pages import Row
from dripbench.sheets.table import Table, choose, read_table, which

_WATER_DENSITY = 998.2  # kg/m³, at 20 °C
_AGREEMENT = 0.03  # between the sheet's own flows and ours, beyond their rounding


@dataclass(frozen=True)
class Entry:
    """One catch. `emitter` is its label in the sheet, or its row's number where there are no labels."""

    row: Row
    column: Column
    emitter: str
    value: float
    duration: float | None


@dataclass(frozen=True)
class Sheet:
    """The values are flows in m³/s, unless `no_flow` says why they are only in proportion to them.

    `leaks` are the emitters in whose place the sheet says "leak".
    """

    table: Table
    entries: tuple[Entry, ...]
    leaks: tuple[str, ...]
    labelled: bool
    no_flow: Message | None
    notes: tuple[Message, ...]

    def by_emitter(self) -> dict[str, list[float]]:
        repeats = defaultdict(list)
        for entry in self.entries:
            repeats[entry.emitter].append(entry.value)
        return repeats


def read_sheet(path: Path, options: Options, *, by_pressure: bool = False) -> Sheet:
    """`by_pressure` is for a test in which each emitter comes again at each pressure."""
    return _Reader(read_table(path, options), options, by_pressure).read()


def _measure(unit: str, is_weight: bool) -> tuple[bool, float]:
    """Whether it is a unit of flow, and its size in m³/s or m³."""
    if units.MASS.find(unit) and (is_weight or not units.VOLUME.find(unit)):
        return False, units.MASS.size(unit) / _WATER_DENSITY
    kind = next((kind for kind in (units.FLOW, units.VOLUME) if kind.find(unit)), None)
    if kind is None:
        accepted = ", ".join([*units.FLOW.units, *units.VOLUME.units, "g"])
        raise InputError(
            _('"{unit}" is no unit for these catches. Use one of: {units}.', unit=unit[:40], units=accepted)
        )
    return kind is units.FLOW, kind.size(unit)


class _Reader:
    def __init__(self, table: Table, options: Options, by_pressure: bool) -> None:
        self._table, self._options = table, options
        self._notes: list[Message] = []
        self._select_trial()
        self._facts = list(titles.facts(table.around[:100]))
        layout = self._layout = find_layout(
            table, options, bool(options.duration) or any(it[0] == "duration" for it in self._facts)
        )
        self._apart = [*filter(None, [layout.repeat]), *table.with_role("pressure") * by_pressure]
        known = {
            column.index for column in (*layout.used, *self._apart, *table.with_role("condition", "trial"))
        }
        self._unused = [
            c
            for c in table.header.columns
            if c.index not in known and any(r.cell(c.index) for r in table.rows[:50])
        ]
        if not by_pressure and len(layout.values) > 1 and layout.values[0].pressure:
            raise table.error(
                _("These catches are at several pressures. Fit them with dripbench fit."),
                column=layout.values[0],
            )
        self._leave_out_a_sum()

        self._unit = self._choose_unit()
        self._duration = (
            None
            if layout.times or not layout.values
            else self._fact("duration", [c.duration for c in layout.values])
        )
        self._volume = None if layout.values else self._fact("volume", [])
        if layout.times and options.duration:
            raise table.error(_("The sheet has its own times, so give no duration."), column=layout.times[0])
        is_large = bool(re.match("ml|mil|cc|cm|g$|gr", self._unit or "", re.IGNORECASE))
        self._amounts, self._times = (
            cells.Numbers(
                (row.cell(column.index) for row in table.rows for column in columns), options, large
            )
            for columns, large in ((layout.values, is_large), (layout.times, False))
        )
        self._gaps: dict[str, list[Any]] = defaultdict(list)
        self._is_flow: set[bool | None] = set()

    def read(self) -> Sheet:
        entries = [entry for row, label in self._labelled() for entry in self._entries(row, label)]
        if len(self._is_flow) > 1:
            raise self._table.error(
                _(
                    "Some catches have their unit and some do not. Give it, as in {option}.",
                    option=self._options.spell("unit", "mL"),
                )
            )
        no_flow = self._no_flow()
        if self._layout.check and not no_flow:
            self._check_flows(entries, self._layout.check)
        labelled = bool(self._layout.keys or self._layout.is_grid)
        return Sheet(
            self._table,
            tuple(entries),
            tuple(dict.fromkeys(self._gaps["leak"])),
            labelled,
            no_flow,
            tuple(self._all_notes()),
        )

    def _select_trial(self) -> None:
        """A "test" column that only counts 1, 2, 3 may be of repeats or of trials, so that too is asked."""
        table = self._table
        for column in table.with_role("trial"):
            names = list(dict.fromkeys(filter(None, (row.cell(column.index) for row in table.rows))))
            if len(names) > 1 and len(names) < len(table.rows):
                name = choose(names, self._options)
                if name is None:
                    raise table.error(which(names, self._options), column=column)
                table.rows = [row for row in table.rows if row.cell(column.index) == name]
                self._notes.append(Message('Only the rows of "{name}" were read.', name=name))

    def _leave_out_a_sum(self) -> None:
        """A total under a column need not be named."""
        table, layout = self._table, self._layout
        if (
            len(table.rows) > 3
            and layout.values
            and not any(table.rows[-1].cell(key.index) for key in layout.keys)
        ):
            *others, last = (units.parse_number(row.cell(layout.values[0].index)) or 0 for row in table.rows)
            if sum(map(bool, others)) > 2 and abs(sum(others) - last) <= 0.002 * last:
                table.around.append(table.rows.pop())

    def _fact(self, name: titles.Fact, in_headings: list[Any]) -> Any:
        """From the option, else the headings, else the lines around the table."""
        if given := getattr(self._options, name):
            return given
        found = {value: self._table.header.line for value in in_headings if value}
        found = found or {value: line for fact, value, line in self._facts if fact == name}
        if len(found) > 1:
            example = self._options.spell(name, "1 min" if name == "duration" else "100 mL")
            raise self._table.error(
                _(
                    "Lines {lines} disagree. Say which holds, as in {option}.",
                    lines=listing(list(found.values())),
                    option=example,
                )
            )
        for value, line in found.items():
            self._notes.append(
                Message(
                    "Taken from line {line}: {value}.",
                    line=line,
                    value=(units.DURATION if name == "duration" else units.VOLUME).format(value),
                )
            )
            return value
        return None

    def _size(self, unit: str, column: Column | None = None) -> tuple[bool, float]:
        try:
            return _measure(unit, self._layout.values[0].is_weight)
        except InputError as error:
            raise self._table.error(error, column=column) from None

    def _choose_unit(self) -> str | None:
        values = self._layout.values
        titled = [
            unit
            for fact, unit, _line in self._facts
            if fact == "unit" and bool(units.DURATION.find(unit)) != bool(values)
        ]
        if not values:
            return next(filter(None, [self._options.unit, *titled]), None)
        named = [(unit, column) for column in values for unit in (column.unit, self._options.unit) if unit]
        if not named:
            named = [
                (unit, values[0]) for unit in titled if values[0].role != "flow" or units.FLOW.find(unit)
            ]
        found = {self._size(unit, column): unit for unit, column in named}
        if len(found) > 1:
            raise self._table.error(
                _("The catches have more than one unit: {units}.", units=listing([*found.values()]))
            )
        if (
            values[0].role == "flow"
            and found
            and not next(iter(found))[0]
            and not (values[0].duration or self._options.duration)
        ):
            raise self._table.error(
                _(
                    '"{unit}" is no unit for these catches. Use one of: {units}.',
                    unit=named[0][0],
                    units=", ".join(units.FLOW.units),
                ),
                column=values[0],
            )
        return next(iter(found.values()), None)

    def _labelled(self) -> Iterator[tuple[Row, str]]:
        """Each row with its emitter. A label met twice must be a repeat, not another lateral's emitter."""
        table, layout = self._table, self._layout
        keys = [
            key for key in layout.keys if len({row.cell(key.index) for row in table.rows} - {""}) > 1
        ] or layout.keys[-1:]
        has_emitters = any(key.role != "lateral" for key in keys) or layout.is_grid
        numbered = {
            key: 2 * sum(cells.whole(row.cell(key.index)) is not None for row in table.rows) > len(table.rows)
            for key in keys
        }
        may_recur = not self._apart and len(layout.values or layout.times) == 1 and not self._unused
        above: dict[Column, str] = {}
        seen: dict[tuple[str, ...], int] = {}
        for number, row in enumerate(table.rows, start=1):
            for key in keys:
                label = row.cell(key.index)
                is_merged = key in above and (
                    key.role == "lateral" or (layout.repeat and row.cell(layout.repeat.index))
                )
                if (not label and not is_merged) or (label and numbered[key] and cells.whole(label) is None):
                    raise table.error(
                        _('"{label}" names no emitter. Number the row, or delete it.', label=label[:40]),
                        row,
                        key,
                    )
                above[key] = (str(cells.whole(label)) if numbered[key] else label) if label else above[key]
            parts = [table.sections.get(row.line), *(above[key] for key in keys)]
            is_placed = (keys and has_emitters) or (layout.is_grid and self._apart)
            label = " / ".join(filter(None, parts if is_placed else [*parts, str(number)]))
            first = seen.setdefault((label, *(row.cell(column.index) for column in self._apart)), row.line)
            if first != row.line and not may_recur and (layout.repeat or not self._apart):
                problem = _(
                    'Emitter {label} is also on line {line}. Tell its catches apart in a "repeat" column, '
                    "or give each emitter its own number.",
                    label=label[:40],
                    line=first,
                )
                raise table.error(problem, row, keys[-1] if keys else None)
            yield row, label

    def _entries(self, row: Row, label: str) -> Iterator[Entry]:
        layout = self._layout
        for place, column in enumerate(layout.values or layout.times):
            name = (
                " / ".join(filter(None, (column.heading or str(place + 1), label)))
                if layout.is_grid
                else label
            )
            cell = row.cell(column.index)
            if cells.is_leak(cell):
                self._gaps["leak"].append(name)
            elif cells.is_missing(cell):
                self._gaps["missing"].append(row.line)
            elif cells.is_blocked(cell):
                yield Entry(row, column, name, 0, self._duration)
            else:
                time = layout.times[min(place, len(layout.times) - 1)] if layout.times else None
                yield Entry(row, column, name, *self._flow(row, column if layout.values else None, time))

    def _flow(self, row: Row, column: Column | None, time: Column | None) -> tuple[float, float | None]:
        blamed, amount, is_flow = column, self._volume or 1, False
        try:
            if column:
                number, unit = self._amounts.read(row.cell(column.index))
                unit = unit or self._unit
                is_flow, size = _measure(unit, column.is_weight) if unit else (column.role == "flow", 1)
                amount = number * size
                self._is_flow.add(is_flow if unit else None)
            seconds = None if is_flow else self._duration
            if time and not is_flow and (amount or row.cell(time.index)):
                blamed = time
                seconds = self._times.seconds(
                    row.cell(time.index), time.unit or (None if column else self._unit)
                )
                if seconds < SHORTEST_CATCH:
                    raise InputError(
                        _("A catch must last 0.1 s or more.")
                        + ("" if column else " " + _('For no water, write "blocked".'))
                    )
        except InputError as error:
            raise self._table.error(error, row, blamed) from None
        return amount / (seconds or 1), seconds

    def _check_flows(self, entries: list[Entry], column: Column) -> None:
        by_line = defaultdict(list)
        for entry in entries:
            by_line[entry.row.line].append(entry)
        size = self._size(column.unit or "", column)[1]
        for same_row in by_line.values():
            cell = same_row[0].row.cell(column.index)
            theirs, ours = units.parse_number(cell), fmean(entry.value for entry in same_row) / size
            rounding = 0.5 * 10 ** -len(cell.replace(",", ".").partition(".")[2])
            if (
                theirs is not None
                and not self._layout.repeat
                and abs(ours - theirs) > _AGREEMENT * ours + rounding
            ):
                problem = _(
                    "This flow is {theirs:g}, but its volume and time give {ours:.4g}. Correct it, or "
                    "choose a column, as in {option}.",
                    theirs=theirs,
                    ours=ours,
                    option=self._options.spell("column", column.heading[:40]),
                )
                raise self._table.error(problem, same_row[0].row, column)

    def _no_flow(self) -> Message | None:
        spell = self._options.spell
        if not self._layout.values and not self._volume:
            return Message(
                "The sheet gives times without a volume, so there are ratios but no flow. Give it, as in "
                "{option}.",
                option=spell("volume", "100 mL"),
            )
        lacks_time = (
            self._layout.values and True not in self._is_flow and not (self._layout.times or self._duration)
        )
        if None in self._is_flow:
            options = [spell("unit", "mL"), *[spell("duration", "1 min")] * bool(lacks_time)]
            return Message(
                "The sheet gives no unit, so there are ratios but no flow. Give it, as in {option}.",
                option=" ".join(options),
            )
        if lacks_time:
            return Message(
                "The sheet gives volumes without a time, so there are ratios but no flow. Give it, as in "
                "{option}.",
                option=spell("duration", "1 min"),
            )
        return None

    def _all_notes(self) -> Iterator[Message]:
        layout = self._layout

        def names(columns: list[Column]) -> str:
            return listing([column.heading or f"#{column.index + 1}" for column in columns])

        read = layout.values or layout.times
        yield Message(
            "Catches read from: {names}. Unit: {unit}.",
            names=names(read),
            unit=self._unit or read[0].unit or "?",
        )
        if len(read) > 1:
            yield (
                Message("Each of those columns holds other emitters.")
                if layout.is_grid
                else Message("Those columns are repeats of the emitter in their row.")
            )
        if layout.keys:
            yield Message("Emitters are told apart by: {names}.", names=names(layout.keys))
        if (
            layout.values
            and self._unit
            and units.MASS.find(self._unit)
            and (read[0].is_weight or not units.VOLUME.find(self._unit))
        ):
            yield Message("Weights are taken as those of the water alone, at 0.9982 g/mL.")
        if layout.times and layout.values:
            yield Message("Times read from: {name}.", name=names(layout.times))
        elif self._duration and True not in self._is_flow:
            yield Message("Each catch lasted {seconds:g} s.", seconds=self._duration)
        elif self._volume:
            yield Message("Each time is that to fill {volume}.", volume=units.VOLUME.format(self._volume))
        yield from self._notes
        if layout.check:
            yield Message("The sheet's own flows, in {name}, served as a check.", name=layout.check.heading)
        if self._unused:
            yield Message("Columns not used: {names}.", names=names(self._unused))
        yield from self._table.notes()
        if self._gaps["leak"]:
            yield Message(
                "A leak in place of an emitter, which does not count: {names}.",
                names=listing(list(dict.fromkeys(self._gaps["leak"]))),
            )
        if self._gaps["missing"]:
            yield Message(
                "Lines with a missing catch, which does not count: {lines}.",
                lines=listing(list(dict.fromkeys(self._gaps["missing"]))),
            )
