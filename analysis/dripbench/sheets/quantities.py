"""Reads the times, tares, pressures and temperatures that go with the catches of a table."""

from collections.abc import Callable, Sequence

from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.measures import UnitMeasure, WrittenUnit, as_pressure, find_unit, in_si
from dripbench.sheets.numbers import NumberReader
from dripbench.sheets.options import SHORTEST_CATCH, Options
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Along, Layout, Slot
from dripbench.sheets.roles.names import GROUPS, Role
from dripbench.sheets.values import Cell

_CELSIUS = find_unit("°C")


class ColumnReader:
    """Reads the cells of one column, by the position of their row in the layout.

    A value that is written once, at the top of each group of rows, holds for the empty cells under it
    that are of the same visit, block and treatment.
    """

    def __init__(self, grid: Grid, layout: Layout, column: Column, options: Options) -> None:
        self._grid = grid
        self._layout = layout
        self.column = column
        self._rows = _rows_to_read(layout, column, options)
        self.numbers = NumberReader((layout.cell(row, column) for row in self._rows), options)

    def cell(self, position: int) -> Cell:
        return self._layout.cell(self._rows[position], self.column)

    def refusal(self, problem: object, position: int) -> SheetError:
        address = self._layout.table.address(self._rows[position], self.column.index)
        return SheetError(self._grid, problem, [address], heading=self.column.text)

    def read(self, position: int, reading: Callable[[Cell], float]) -> float:
        """Return what `reading` makes of a cell, and give the cell's address to any refusal."""
        try:
            return reading(self.cell(position))
        except InputError as error:
            raise self.refusal(error, position) from None


def _rows_to_read(layout: Layout, column: Column, options: Options) -> Sequence[int]:
    """Return, for each row of catches, the row in which its value in this column is written."""
    if all(layout.cell(row, column).text for row in layout.rows):
        return layout.rows

    # The rows of other groups count too, since a selection may leave out the row where a value is written.
    uncut = layout.uncut
    if column.index not in uncut.source_rows:
        uncut.source_rows[column.index] = _source_rows(uncut, column, options)
    source_of = uncut.source_rows[column.index]
    return [source_of.get(row, row) for row in layout.rows]


def _source_rows(layout: Layout, column: Column, options: Options) -> dict[int, int]:
    rows = [row for row in range(len(layout.table.body)) if row not in layout.odd_rows]
    if not _is_written_once_a_group(layout, column, rows):
        return {}

    groups = {} if _holds_for_every_group(layout, column, options) else _groups_of_rows(layout)
    source_of = {}
    last_written = {}
    for row in rows:
        group = groups.get(row)
        if layout.cell(row, column).text:
            last_written[group] = row
        source_of[row] = last_written.get(group, row)
    return source_of


def _holds_for_every_group(layout: Layout, column: Column, options: Options) -> bool:
    """Whether its values were set and not measured: the steps of a test, or one time or tare for all."""
    if column.role is Role.PRESSURE:
        return options.by_pressure
    return column.role is not Role.TEMPERATURE and len(layout.addresses(column)) == 1


def _groups_of_rows(layout: Layout) -> dict[int, tuple[str, ...]]:
    axes = [axis for axis in layout.axes if axis.along is Along.ROWS and axis.role in GROUPS]
    return {row: tuple(axis.labels[position] for axis in axes) for position, row in enumerate(layout.rows)}


def _is_written_once_a_group(layout: Layout, column: Column, rows: Sequence[int]) -> bool:
    """Whether a column's gaps mean "the same as above", and not that values are missing."""
    filled = [position for position, row in enumerate(rows) if layout.cell(row, column).text]
    if not filled or filled[0] != 0 or len(filled) > len(rows) / 2:
        return False
    if len(filled) == 1:
        return True

    spacing = filled[1]
    is_evenly_spaced = filled == list(range(0, len(rows), spacing))
    first = layout.table.body[rows[0]]
    second = layout.table.body[rows[1]]
    label_columns = [axis.column for axis in layout.axes if axis.column is not None]
    share_a_label = any(not second[index].text or second[index] == first[index] for index in label_columns)
    return is_evenly_spaced or share_a_label


class Quantities:
    """Gives each slot its times, tares and conditions, from its own table or from a companion.

    Its methods take a slot by its position in the layout.
    """

    def __init__(self, grid: Grid, layout: Layout, options: Options) -> None:
        self._grid = grid
        self._layout = layout
        self._options = options
        # Slots may share a column, so these are kept by the identity of the layout and the column's index.
        self._readers: dict[tuple[int, int], ColumnReader] = {}
        self._timers: dict[tuple[int, int], Timer] = {}

    def timer(self, slot: int) -> "Timer | None":
        layout = self._layout
        if not layout.slots[slot].times:
            layout = layout.companions.get(Role.TIME, layout)
        timed = layout.slots[slot]
        if not timed.times:
            return None

        key = (id(layout), timed.times[0].index)
        if key not in self._timers:
            readers = [self._reader(layout, column) for column in timed.times]
            self._timers[key] = Timer(timed, readers, self._unit_of_bare_times(layout))
        return self._timers[key]

    def tares(self, slot: int) -> ColumnReader | None:
        return self._reader_for(Role.TARE, self._layout.slots[slot].tare, slot)

    def pressures(self, slot: int) -> list[float | None] | None:
        reader = self._reader_for(Role.PRESSURE, self._layout.slots[slot].pressure, slot)
        if reader is None:
            return None
        return self._conditions(reader, pressure_unit(self._layout, reader.column.unit, self._options))

    def temperatures(self, slot: int) -> list[float | None] | None:
        reader = self._reader_for(Role.TEMPERATURE, self._layout.slots[slot].temperature, slot)
        if reader is None:
            return None
        return self._conditions(reader, reader.column.unit or _CELSIUS)

    def _reader(self, layout: Layout, column: Column) -> ColumnReader:
        key = (id(layout), column.index)
        if key not in self._readers:
            self._readers[key] = ColumnReader(self._grid, layout, column, self._options)
        return self._readers[key]

    def _reader_for(self, role: Role, own_column: Column | None, slot: int) -> ColumnReader | None:
        """Return the reader of a slot's own column, or else of its match in the companion of this role."""
        if own_column:
            return self._reader(self._layout, own_column)
        companion = self._layout.companions.get(role)
        if companion is None:
            return None
        return self._reader(companion, companion.slots[slot].column)

    def _unit_of_bare_times(self, layout: Layout) -> WrittenUnit | None:
        given = self._options.catch_unit
        if given and given.measure is UnitMeasure.TIME:
            return given
        return layout.context.first_unit(UnitMeasure.TIME)

    def _conditions(self, reader: ColumnReader, unit: WrittenUnit | None) -> list[float | None]:
        return [_condition(reader, position, unit) for position in range(len(self._layout.rows))]


def _condition(reader: ColumnReader, position: int, unit: WrittenUnit | None) -> float | None:
    """Return a pressure or a temperature, or None if it cannot be read. Whatever needs it asks for it."""
    cell = reader.cell(position)
    if cell.unit:
        unit = as_pressure(cell.unit)
    if unit is None:
        return None
    try:
        return in_si(reader.numbers.signed(cell), unit)
    except InputError:
        return None


def pressure_unit(layout: Layout, in_heading: WrittenUnit | None, options: Options) -> WrittenUnit | None:
    """Return the unit of some pressures, from their heading, or else an option, or else a title."""
    unit = in_heading or options.gauge_unit or layout.context.first_unit(UnitMeasure.PRESSURE)
    if unit is None:
        return None
    unit = as_pressure(unit)
    return unit if unit.measure is UnitMeasure.PRESSURE else None


class Timer:
    """Reads how long the catches of one slot took, from one column of times or from two."""

    def __init__(self, slot: Slot, readers: list[ColumnReader], fallback_unit: WrittenUnit | None) -> None:
        self._slot = slot
        self._readers = readers
        self._fallback_unit = fallback_unit
        # The slots of a row may share their time, so the last one that was read is kept.
        self._last_position: int | None = None
        self._last_seconds = 0.0

    def cell(self, position: int) -> Cell:
        """Return the cell that says whether there is a time at all."""
        first = self._readers[0].cell(position)
        return self._readers[-1].cell(position) if first.is_lacking else first

    def seconds(self, position: int) -> float:
        if position != self._last_position:
            self._last_seconds = self._read_seconds(position)
            self._last_position = position
        return self._last_seconds

    def _read_seconds(self, position: int) -> float:
        last = self._readers[-1]
        if self.cell(position).is_lacking:
            raise last.refusal(_("This catch has no time. Write it, or empty the catch's cell."), position)

        if self._slot.has_start_and_end:
            total = self._from_start_to_end(position)
        else:
            written = [reader for reader in self._readers if reader.cell(position).text]
            total = sum(self._part(reader, position) for reader in written)

        if total < SHORTEST_CATCH:
            problem = _("A catch must last 0.1 s or more.")
            if self._slot.amount is None:
                problem += " " + _('For no water, write "blocked".')
            raise last.refusal(problem, position)
        return total

    def _from_start_to_end(self, position: int) -> float:
        starts, ends = self._readers
        start = starts.cell(position)
        unit = starts.column.unit or self._fallback_unit
        return ends.read(position, lambda end: ends.numbers.seconds_between(start, end, unit))

    def _part(self, reader: ColumnReader, position: int) -> float:
        unit = reader.column.unit or self._fallback_unit
        return reader.read(position, lambda cell: reader.numbers.seconds(cell, unit))
