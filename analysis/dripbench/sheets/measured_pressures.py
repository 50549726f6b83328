"""Puts the pressures that were measured, in a row of their own, in place of those that the headings name."""

from collections.abc import Sequence
from dataclasses import replace

from dripbench.messages.language import _, listing
from dripbench.sheets import labels
from dripbench.sheets.addresses import Address
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.roles.model import Layout, Slot
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tidy import Gauge, Sheet
from dripbench.sheets.values import read_text_cell

# A gauge that reads this many times more or less than its heading is in another unit, or is something else.
_FARTHEST_FROM_THE_HEADING = 1.5


def with_measured_pressures(sheet: Sheet, layouts: Sequence[Layout], options: Options) -> Sheet:
    """Return the sheet with each catch at the pressure that a row gives for its column, where one does."""
    gauges = {gauge.address: gauge for gauge in sheet.gauges}
    gauge_of: dict[Address, Gauge] = {}
    for layout in layouts:
        for slot in layout.slots:
            gauge = _gauge_under(sheet, layout, slot, gauges, options)
            if gauge is not None:
                gauge_of |= {layout.table.address(row, slot.column.index): gauge for row in layout.rows}

    catches = []
    for catch in sheet.catches:
        gauge = gauge_of.get(catch.address)
        if gauge is None:
            catches.append(catch)
        else:
            _check_is_near(sheet, gauge, catch.conditions.pressure, options)
            catches.append(catch._replace(conditions=catch.conditions._replace(pressure=gauge.pressure)))
    return replace(sheet, catches=catches, gauges=list(dict.fromkeys(gauge_of.values())))


def _gauge_under(
    sheet: Sheet, layout: Layout, slot: Slot, gauges: dict[Address, Gauge], options: Options
) -> Gauge | None:
    if slot.pressure:
        return None

    rows = [row for row, odd in layout.odd_rows.items() if odd.role is Role.PRESSURE]
    filled = [row for row in rows if layout.cell(row, slot.column).number is not None]
    addresses = [layout.table.address(row, slot.column.index) for row in filled]
    if unread := [address for address in addresses if address not in gauges]:
        problem = _(
            "This row of pressures has no unit. Write it in the row's label, or give it, as in {option}.",
            option=options.spell("pressure_unit", "kPa"),
        )
        raise SheetError(sheet.grid, problem, unread)

    found = [gauges[address] for address in addresses]
    if len({gauge.pressure for gauge in found}) > 1:
        problem = _(
            "There are several rows of pressures: {names}. Leave out all but one, as in {option}, or give "
            "each its own table.",
            names=listing([gauge.name for gauge in found]),
            option=_option_to_ignore(found[0], options),
        )
        raise SheetError(sheet.grid, problem, addresses)
    return found[0] if found else None


def _check_is_near(sheet: Sheet, gauge: Gauge, nominal: float | None, options: Options) -> None:
    if not nominal or 1 / _FARTHEST_FROM_THE_HEADING < gauge.pressure / nominal < _FARTHEST_FROM_THE_HEADING:
        return
    problem = _(
        "This pressure is far from the one in its heading. Correct it or its unit, or leave out its row "
        "with {option}.",
        option=_option_to_ignore(gauge, options),
    )
    raise SheetError(sheet.grid, problem, [gauge.address])


def _option_to_ignore(gauge: Gauge, options: Options) -> str:
    return options.spell_role(f"row {gauge.address.row + 1}", Role.IGNORE)


def check_corner(sheet: Sheet, layout: Layout, options: Options) -> None:
    """Ask where the pressures are, if "Pressure" heads both a row of numbers and a column of 1, 2, 3 …"""
    column = layout.first_slot.pressure
    if column is None or column.is_given or len(layout.slots) < 2:
        return
    headings = [read_text_cell(slot.column.text).number for slot in layout.slots]
    down = [layout.cell(row, column).number for row in layout.rows]
    if None in headings or labels.counts_from_one(headings) or not labels.counts_from_one(down):
        return

    problem = _(
        "The pressures could be across this table or down it. Say {across} or {down}.",
        across=options.spell_role(layout.position_of_level(-1), Role.PRESSURE),
        down=options.spell_role(layout.position(column), Role.PRESSURE),
    )
    raise SheetError(sheet.grid, problem, row=layout.header_row)
