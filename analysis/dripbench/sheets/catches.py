"""Stage 4: from tables with their roles to one tidy table of catches."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.sheets import gauges, labelling
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.labelling import Labels
from dripbench.sheets.measures import GRAM_OR_MILLILITRE, OF_WATER, UnitMeasure, WrittenUnit
from dripbench.sheets.multipliers import check_has_no_multiplier
from dripbench.sheets.numbers import NumberReader, not_a_number
from dripbench.sheets.options import Options
from dripbench.sheets.per_length import check_is_not_per_length
from dripbench.sheets.quantities import ColumnReader, Quantities, Timer
from dripbench.sheets.roles.model import Layout, Slot
from dripbench.sheets.roles.names import Role
from dripbench.sheets.settings import Settings, duration_in_heading, find_settings
from dripbench.sheets.tidy import Conditions, EmitterName, Gauge, SheetCatch
from dripbench.sheets.titles import TitleTopic
from dripbench.sheets.values import Cell, CellForm

_DECIMALS_OF_A_NET_WEIGHT = 9  # Rounding to these removes the error of floats, so that equal weights give 0.


@dataclass
class Catches:
    """The catches of the tables that were read, with the `settings` of each of those tables.

    `missing` are the rows of the grid that lack a catch. `leaks` are the emitters marked as the leak.
    """

    catches: list[SheetCatch] = field(default_factory=list)
    gauges: list[Gauge] = field(default_factory=list)
    settings: list[Settings] = field(default_factory=list)
    leaks: list[EmitterName] = field(default_factory=list)
    missing: set[int] = field(default_factory=set)


def read_catches(grid: Grid, layouts: Sequence[Layout], options: Options) -> Catches:
    found = Catches()
    naming = labelling.naming_axes(layouts)
    for layout in layouts:
        check_is_not_per_length(grid, layout, options)
        check_has_no_multiplier(grid, layout)
        settings = find_settings(grid, layout, options)
        found.settings.append(settings)

        row_labels = labelling.labels_of_rows(layout, naming)
        slot_labels = labelling.labels_of_slots(layout, naming)
        _TableReader(grid, layout, settings, options).read_into(found, row_labels, slot_labels)
        found.gauges += gauges.gauges_in_rows(layout, slot_labels, options)
        found.gauges += gauges.gauges_in_columns(layout, row_labels, options)
    return found


@dataclass(frozen=True)
class _SlotSources:
    """All that is needed to read the catches of one slot.

    `duration` holds where there is no `timer`. `pressure` is one for the whole slot, from a row of its own.
    """

    slot: Slot
    labels: Labels
    timer: Timer | None
    duration: float | None
    tares: ColumnReader | None
    pressures: Sequence[float | None] | None
    temperatures: Sequence[float | None] | None
    pressure: float | None


class _TableReader:
    """Reads the catches of one table. A `position` is that of a row among the layout's rows of catches."""

    def __init__(self, grid: Grid, layout: Layout, settings: Settings, options: Options) -> None:
        self._grid = grid
        self._layout = layout
        self._settings = settings
        self._options = options
        self._quantities = Quantities(grid, layout, options)
        self._logged_columns = layout.with_role(Role.LOGGED)
        self._stated_temperature = _stated_temperature(layout)
        # Most catches share their conditions with others, and so share one copy of them.
        self._shared_conditions = cache(Conditions)

        columns = [slot.amount for slot in layout.slots if slot.amount]
        cells = (layout.cell(row, column) for row in layout.rows for column in columns)
        self._amounts = NumberReader(cells, options, may_reach_thousands=_may_reach_thousands(settings.unit))

    def read_into(self, found: Catches, row_labels: Sequence[Labels], slot_labels: Sequence[Labels]) -> None:
        all_sources = [self._sources(index, labels) for index, labels in enumerate(slot_labels)]
        for position, labels in enumerate(row_labels):
            row = self._layout.rows[position]
            for sources in all_sources:
                cell = self._deciding_cell(sources, position)
                if cell.form is CellForm.LEAK:
                    found.leaks.append(EmitterName(sources.labels.name, labels.name))
                elif cell.is_lacking or self._is_blank_formula(sources.slot, row):
                    address = self._layout.table.address(row, sources.slot.column.index)
                    found.missing.add(address.row)
                else:
                    found.catches.append(self._catch(sources, position, cell, labels))

    def _sources(self, index: int, labels: Labels) -> _SlotSources:
        slot = self._layout.slots[index]
        return _SlotSources(
            slot=slot,
            labels=labels,
            timer=self._quantities.timer(index),
            duration=self._duration(slot),
            tares=self._quantities.tares(index),
            pressures=self._quantities.pressures(index),
            temperatures=self._quantities.temperatures(index),
            pressure=gauges.pressure_under(self._layout, slot, self._options),
        )

    def _duration(self, slot: Slot) -> float | None:
        """Return the time of a slot's catches. A heading such as "mL in 6 min" stands over a title."""
        in_heading = duration_in_heading(slot.column)
        if self._settings.duration is None:
            return in_heading
        heading = slot.column.own_heading
        is_sure = heading.names_water or heading.moment is not None
        if in_heading is not None and is_sure and self._options.duration is None:
            return in_heading
        return self._settings.duration

    def _deciding_cell(self, sources: _SlotSources, position: int) -> Cell:
        """Return the cell that says whether there is a catch. Beside a fixed volume, that is the time."""
        amounts = sources.slot.amount
        if amounts is None:
            assert sources.timer
            return sources.timer.cell(position)

        cell = self._layout.cell(self._layout.rows[position], amounts)
        if sources.timer and cell.number and amounts.is_constant:
            time = sources.timer.cell(position)
            if time.is_lacking or time.form in (CellForm.BLOCKED, CellForm.LEAK):
                return time
        return cell

    def _is_blank_formula(self, slot: Slot, row: int) -> bool:
        """Whether a flow is the 0 that a formula gives in a spare row, where no volume was entered."""
        if not slot.sources or self._layout.cell(row, slot.column).number != 0:
            return False
        return not any(self._layout.cell(row, source).is_value for source in slot.sources)

    def _catch(self, sources: _SlotSources, position: int, cell: Cell, row_labels: Labels) -> SheetCatch:
        slot = sources.slot
        slot_labels = sources.labels
        address = self._layout.table.address(self._layout.rows[position], slot.column.index)
        unit = cell.unit if cell.unit and slot.amount else self._settings.unit

        amount = None
        tare = None
        if cell.form is CellForm.BLOCKED:
            amount = 0.0
            water = 0.0
        elif slot.amount is None:
            water = self._timed_volume()
        else:
            amount = self._amount(cell, unit, address, slot)
            if amount != 0:
                tare = self._tare(sources, position, unit)
            water = self._net(amount, tare, address, slot) * _size(unit)

        is_a_flow = unit is not None and unit.measure is UnitMeasure.FLOW
        seconds = None if is_a_flow else self._seconds(sources, position, water)
        return SheetCatch(
            row=address.row,
            column=address.column,
            emitter=EmitterName(slot_labels.name, row_labels.name),
            lateral=slot_labels.lateral or row_labels.lateral,
            place=slot_labels.place or row_labels.place,
            plant=slot_labels.plant or row_labels.plant,
            repeat=slot_labels.repeat or row_labels.repeat,
            amount=amount,
            unit=unit,
            tare=tare,
            seconds=seconds,
            flow=water if seconds is None else water / seconds,
            conditions=self._conditions(sources, position, row_labels),
        )

    def _timed_volume(self) -> float:
        """Return the volume that each catch was timed to fill. If it is unknown, 1 gives the right ratios."""
        return self._settings.volume if self._settings.volume else 1

    def _amount(self, cell: Cell, unit: WrittenUnit | None, address: Address, slot: Slot) -> float:
        try:
            if cell.unit and unit and unit.measure not in OF_WATER:
                raise InputError(not_a_number(cell))
            if cell.form is CellForm.WORDS:
                raise InputError(not_a_number(cell) + " " + _('For no water, write "blocked".'))
            if cell.is_copy and not slot.times:
                raise InputError(_("This catch is merged over several cells. Give each emitter its own."))
            return self._amounts.read(cell)
        except InputError as error:
            raise SheetError(self._grid, error, [address], heading=slot.column.text) from None

    def _tare(self, sources: _SlotSources, position: int, unit: WrittenUnit | None) -> float | None:
        """Return the tare in the unit of the catch."""
        tares = sources.tares
        if tares is None:
            return None if self._settings.tare is None else self._settings.tare / _size(unit)

        tare = tares.read(position, tares.numbers.read)
        tare_unit = tares.cell(position).unit or tares.column.unit
        if tare_unit is None or unit is None:
            return tare
        return tare * tare_unit.size / unit.size

    def _net(self, amount: float, tare: float | None, address: Address, slot: Slot) -> float:
        if tare is None:
            return amount
        net = round(amount - tare, _DECIMALS_OF_A_NET_WEIGHT)
        if net < 0:
            problem = _(
                "This weight is less than its tare of {tare:g}. Correct it, or if the weights are of the "
                "water alone, say {option}.",
                tare=tare,
                option=self._option_for_no_tare(slot),
            )
            raise SheetError(self._grid, problem, [address], heading=slot.column.text)
        return net

    def _option_for_no_tare(self, slot: Slot) -> str:
        if slot.tare:
            return self._options.spell_role(self._layout.target(slot.tare), Role.IGNORE)
        return self._options.spell("tare", "0 g")

    def _seconds(self, sources: _SlotSources, position: int, water: float) -> float | None:
        if sources.timer is None:
            return sources.duration
        if water == 0 and sources.timer.cell(position).number_or_zero == 0:
            return None  # A blocked emitter needs no time.
        return sources.timer.seconds(position)

    def _conditions(self, sources: _SlotSources, position: int, row_labels: Labels) -> Conditions:
        pressure = _pressure_of_catch(sources, position, row_labels)
        direction = sources.labels.direction or row_labels.direction
        temperature = sources.temperatures[position] if sources.temperatures else self._stated_temperature
        groups = row_labels.groups + sources.labels.groups
        conditions = self._shared_conditions(pressure, direction, temperature, groups)
        if not self._logged_columns:
            return conditions

        row = self._layout.rows[position]
        logged = {column.text: self._layout.cell(row, column).text for column in self._logged_columns}
        return conditions._replace(logged=logged)


def _pressure_of_catch(sources: _SlotSources, position: int, row_labels: Labels) -> float | None:
    """Return the pressure beside a catch, or else in its heading, under its column, or in its row's label."""
    beside = sources.pressures[position] if sources.pressures else None
    for pressure in (beside, sources.labels.pressure, sources.pressure, row_labels.pressure):
        if pressure is not None:
            return pressure
    return None


def _stated_temperature(layout: Layout) -> float | None:
    """Return the water's temperature, if one title and no other surely gives it."""
    facts = [fact for fact in layout.context.stated(TitleTopic.TEMPERATURE) if fact.is_sure]
    return facts[0].amount if len(facts) == 1 else None


def _size(unit: WrittenUnit | None) -> float:
    """Return a unit's size. Numbers with no unit are kept as they are, which gives the right ratios."""
    return 1 if unit is None else unit.size


def _may_reach_thousands(unit: WrittenUnit | None) -> bool:
    """Whether a catch in this unit could be 1,020, as it could in grams, millilitres or mL/h."""
    if unit is None:
        return False
    is_a_small_amount = unit.measure is not UnitMeasure.FLOW and unit.size <= GRAM_OR_MILLILITRE
    return is_a_small_amount or unit.spelling.casefold().startswith(("ml", "cc", "cm"))
