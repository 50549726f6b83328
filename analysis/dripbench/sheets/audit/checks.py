"""Checks the catches that were read against each other, and against the sheet's own figures."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from statistics import fmean

from dripbench.messages.language import Message, _
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.options import Options
from dripbench.sheets.roles import arithmetic
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.tidy import SheetCatch
from dripbench.sheets.values import CellForm

# The sheet's own flows and totals may differ from those of its catches by these shares, beyond rounding.
_LEEWAY_OF_A_FLOW = 0.03
_LEEWAY_OF_A_TOTAL = 0.01


def check_units(grid: Grid, header_row: int, catches: Sequence[SheetCatch], options: Options) -> None:
    """Refuse catches of which some have a unit, or a time, and others do not."""
    flowing = [catch for catch in catches if catch.amount]
    lacking = [catch.address for catch in flowing if catch.unit is None]
    if lacking and len(lacking) < len(flowing):
        problem = _(
            "Some catches have their unit and some do not. Give it, as in {option}.",
            option=options.spell("unit", "mL"),
        )
        raise SheetError(grid, problem, lacking, row=header_row)

    untimed = [catch.address for catch in flowing if not is_a_rate(catch)]
    if untimed and len(untimed) < len(flowing):
        problem = _(
            "Some catches have a time and some do not. Give it, as in {option}.",
            option=options.spell("duration", "1 min"),
        )
        raise SheetError(grid, problem, untimed)


def is_a_rate(catch: SheetCatch) -> bool:
    return catch.seconds is not None or (catch.unit is not None and catch.unit.measure is UnitMeasure.FLOW)


def check_own_flows(
    grid: Grid, layouts: Sequence[Layout], catches: Sequence[SheetCatch], options: Options
) -> None:
    """Refuse a flow that its volume and time do not give, since one of the three is then mistyped."""
    checked = [layout for layout in layouts if any(slot.check for slot in layout.slots)]
    if not checked:
        return

    by_address = {catch.address: catch for catch in catches}
    for layout in checked:
        flow_columns = {slot.check.index: slot.check for slot in layout.slots if slot.check}
        for column in flow_columns.values():
            by_row = _catches_checked_by(column, layout, by_address)
            _check_flow_column(grid, layout, column, by_row, options)


def _catches_checked_by(
    column: Column, layout: Layout, by_address: dict[Address, SheetCatch]
) -> dict[int, list[SheetCatch]]:
    """Return, by their row, the catches from which a column of flows was worked out."""
    sources = [slot.column for slot in layout.slots if slot.check and slot.check.index == column.index]
    by_row = {}
    for row in layout.rows:
        addresses = [layout.table.address(row, source.index) for source in sources]
        catches = [by_address[address] for address in addresses if address in by_address]
        if catches:
            by_row[row] = catches
    return by_row


def _check_flow_column(
    grid: Grid, layout: Layout, column: Column, by_row: dict[int, list[SheetCatch]], options: Options
) -> None:
    assert column.unit
    row_flows = {}
    emitter_flows: dict[Hashable, list[float]] = defaultdict(list)
    for row, catches in by_row.items():
        row_flows[row] = [catch.flow / column.unit.size for catch in catches]
        emitter_flows[_emitter_in_group(catches[0])] += row_flows[row]

    for row, catches in by_row.items():
        cell = layout.cell(row, column)
        if cell.form is not CellForm.NUMBER or cell.number is None:
            continue

        # The sheet's flow may be of this catch, of the whole row, or of the emitter's repeats.
        row_mean = fmean(row_flows[row])
        meanings = (row_mean, sum(row_flows[row]), fmean(emitter_flows[_emitter_in_group(catches[0])]))
        rounding = arithmetic.half_digit(cell.decimals)
        if all(abs(ours - cell.number) > _LEEWAY_OF_A_FLOW * ours + rounding for ours in meanings):
            problem = _(
                "This flow is {theirs:g}, but its volume and time give {ours:.4g}. Correct it, or "
                "choose a column, as in {option}.",
                theirs=cell.number,
                ours=row_mean,
                option=options.spell("column", layout.target(column)),
            )
            raise SheetError(grid, problem, [layout.table.address(row, column.index)], heading=column.text)


def _emitter_in_group(catch: SheetCatch) -> Hashable:
    return catch.emitter, catch.conditions.groups


def doubts_about_totals(layout: Layout) -> Iterator[Message]:
    """Yield a warning for each row of means or sums under a table that its catches do not give."""
    if not layout.rows:
        return
    has_subtotals = any(row < layout.rows[-1] for row in layout.odd_rows)
    is_all_selected = len(layout.rows) + len(layout.odd_rows) == len(layout.table.body)
    if has_subtotals or not is_all_selected:
        return

    for row, odd in layout.odd_rows.items():
        is_complete = all(layout.cell(row, column).form is CellForm.NUMBER for column in layout.slot_columns)
        if odd.statistic is None or not is_complete:
            continue
        doubt = _first_wrong_total(layout, row, odd.label, odd.statistic)
        if doubt is not None:
            yield doubt


def _first_wrong_total(layout: Layout, total_row: int, label: str, statistic: str) -> Message | None:
    for column in layout.slot_columns:
        cells = [layout.cell(row, column) for row in layout.rows]
        numbers = [cell.number_or_zero for cell in cells if cell.form in (CellForm.NUMBER, CellForm.BLOCKED)]
        if not numbers:
            continue

        ours = arithmetic.statistics_of(numbers)[statistic]
        theirs = layout.cell(total_row, column)
        leeway = arithmetic.half_digit(theirs.decimals) + _LEEWAY_OF_A_TOTAL * ours
        if abs(ours - theirs.number_or_zero) > leeway:
            return Message(
                '"{label}" in {cell} is {theirs}, but the catches above it give {ours:.4g}. Check them.',
                label=label,
                cell=str(layout.table.address(total_row, column.index)),
                theirs=theirs.text,
                ours=ours,
            )
    return None
