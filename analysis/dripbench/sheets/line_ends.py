"""Takes the mean of the pressures at the inlet and the outlet of a test's line for that of its emitters."""

from collections.abc import Sequence
from dataclasses import replace

from dripbench.messages.language import Message
from dripbench.sheets.addresses import Address
from dripbench.sheets.options import Options
from dripbench.sheets.quantities import Quantities
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.pressure_columns import inlet_and_outlet
from dripbench.sheets.tidy import Sheet, SheetCatch


def with_mean_of_the_ends(sheet: Sheet, layouts: Sequence[Layout], options: Options) -> Sheet:
    """Return the sheet with its catches, which were read at the inlet's pressure, at the mean of both."""
    at_outlet: dict[Address, float | None] = {}
    notes = []
    for layout in layouts:
        ends = inlet_and_outlet([column for column in layout.with_role(Role.PRESSURE) if column.numbers])
        if ends is None or any(slot.pressure != ends[0] for slot in layout.slots):
            continue
        inlet, outlet = ends
        at_outlet |= _beside_each_catch(sheet, layout, outlet, options)
        notes.append(
            Message(
                "Each pressure is the mean of {inlet} and {outlet}.", inlet=inlet.text, outlet=outlet.text
            )
        )

    catches = [
        _at_the_mean(catch, at_outlet[catch.address]) if catch.address in at_outlet else catch
        for catch in sheet.catches
    ]
    return replace(sheet, catches=catches, notes=(*sheet.notes, *dict.fromkeys(notes)))


def _beside_each_catch(
    sheet: Sheet, layout: Layout, column: Column, options: Options
) -> dict[Address, float | None]:
    read_there = replace(layout, slots=[replace(slot, pressure=column) for slot in layout.slots])
    pressures = Quantities(sheet.grid, read_there, options).pressures(0)
    assert pressures is not None
    return {
        layout.table.address(row, slot.column.index): pressure
        for row, pressure in zip(layout.rows, pressures, strict=True)
        for slot in layout.slots
    }


def _at_the_mean(catch: SheetCatch, outlet: float | None) -> SheetCatch:
    inlet = catch.conditions.pressure
    mean = None if inlet is None or outlet is None else (inlet + outlet) / 2
    return catch._replace(conditions=catch.conditions._replace(pressure=mean))
