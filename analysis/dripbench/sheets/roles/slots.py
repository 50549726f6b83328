"""Pairs each column of catches with its time, its tare, its pressure and the flow worked out from it."""

from collections.abc import Sequence
from dataclasses import replace

from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.roles import pressure_columns, reasons, weights
from dripbench.sheets.roles.catch_columns import ColumnRoles
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Slot
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.timing import Timing, find_timings, rough_seconds
from dripbench.sheets.vocabulary import POSITION, WATER, WordSense

# A flow that is within this share of a stated volume over its time was worked out from that volume.
_LOOSE_AGREEMENT = 0.25
_NAMES_OTHER_EMITTERS = POSITION | {WordSense.EMITTER, WordSense.LATERAL, WordSense.PLACE, WordSense.PLANT}


def find_slots(columns: ColumnRoles) -> tuple[list[Slot], Role]:
    """Return a table's slots and what they hold. That is the catches, or else what serves another table."""
    timings = find_timings(columns.all, columns.has_duration)
    slots = _of_catches(columns, timings) or _of_times(columns, timings)
    if columns.chosen:
        slots = _only_the_chosen(columns, slots)
    if slots:
        holds = Role.TIME if slots[0].amount is None else Role.CATCH
        return _with_conditions(columns, slots), holds

    for role in (Role.TARE, Role.PRESSURE, Role.TEMPERATURE):
        if serving := columns.with_role(role):
            return [Slot(column, amount=column) for column in serving], role
    return [], Role.UNKNOWN


def _of_times(columns: ColumnRoles, timings: Sequence[Timing]) -> list[Slot]:
    kept = {column.index for column in _without_strays(columns, _first_columns(timings))}
    return [_timed_slot(timing) for timing in timings if timing.first.index in kept]


def _first_columns(timings: Sequence[Timing]) -> list[Column]:
    return [timing.first for timing in timings]


def _timed_slot(timing: Timing, *, volume: Column | None = None, check: Column | None = None) -> Slot:
    """Return the slot of the times to fill a known volume, which may have a column of its own."""
    return Slot(timing.first, amount=volume, times=timing.columns, check=check)


def _of_catches(columns: ColumnRoles, timings: Sequence[Timing]) -> list[Slot]:
    """Return the slots of the catches. What was measured is read, and a flow beside it serves as a check."""
    catches = columns.with_role(Role.CATCH)
    flows = [column for column in catches if column.is_flow]
    amounts = [column for column in catches if not column.is_flow]
    chosen = [column for column in catches if column.index in columns.chosen]

    if chosen and chosen[0].is_flow:
        return _of_flows(columns, flows, amounts)
    if chosen:
        return _of_amounts(columns, amounts, timings, flows=[])
    if flows and amounts and _are_each_at_another_pressure(catches):
        return _of_amounts(columns, catches, timings, flows=[])
    if any(amount.is_given for amount in amounts) and not any(flow.is_given for flow in flows):
        return _of_amounts(columns, amounts, timings, flows=flows)
    if not amounts:
        return _of_timed_volume(columns, flows, timings) or _of_flows(columns, flows, amounts=[])
    if flows and _must_read_flows(columns, amounts, flows, timings):
        return _of_flows(columns, flows, amounts)
    return _of_amounts(columns, amounts, timings, flows=flows)


def _are_each_at_another_pressure(catches: Sequence[Column]) -> bool:
    """Whether they are like "50 kPa" and "Q at 100 kPa", of which neither is worked out from the other."""
    pressures = {column.amount(UnitMeasure.PRESSURE) for column in catches}
    return None not in pressures and len(pressures) == len(catches)


def _must_read_flows(
    columns: ColumnRoles, amounts: Sequence[Column], flows: Sequence[Column], timings: Sequence[Timing]
) -> bool:
    """Whether the amounts give no flows themselves, and are not of more emitters than the flows are."""
    first = amounts[0]
    given_unit = columns.options.catch_unit
    is_given_a_flow = given_unit is not None and given_unit.measure is UnitMeasure.FLOW
    is_given_an_amount = given_unit is not None and not is_given_a_flow

    is_timed = timings or columns.has_duration or first.amount(UnitMeasure.TIME)
    is_titled = columns.context.units(UnitMeasure.VOLUME, UnitMeasure.WEIGHT)
    has_unit = first.unit or first.unit_in_cells or is_titled or is_given_an_amount
    if is_timed and has_unit:
        return False

    # Under a unit of flow, several columns that say nothing of themselves are flows too.
    has_a_flow_unit = is_given_a_flow or columns.context.units(UnitMeasure.FLOW)
    if has_a_flow_unit and len(amounts) > 1 and not first.unit and not first.has(*WATER):
        return False

    is_a_grid = any(column.has(*_NAMES_OTHER_EMITTERS) for column in amounts)
    are_several_emitters = is_a_grid or columns.options.columns_are == "emitters"
    return len(flows) >= len(amounts) or not are_several_emitters


def _of_flows(columns: ColumnRoles, flows: list[Column], amounts: Sequence[Column]) -> list[Slot]:
    columns.give(amounts, Role.IGNORE, reasons.FLOW_INSTEAD)
    flows = _without_strays(columns, flows)
    if len(flows) == len(amounts):
        pairs = zip(flows, amounts, strict=True)
        return [Slot(flow, amount=flow, sources=(source,)) for flow, source in pairs]

    sources = tuple(amounts) if len(flows) == 1 else ()
    return [Slot(flow, amount=flow, sources=sources) for flow in flows]


def _of_amounts(
    columns: ColumnRoles, amounts: list[Column], timings: Sequence[Timing], *, flows: Sequence[Column]
) -> list[Slot]:
    columns.give(flows, Role.DERIVED, reasons.A_CHECK)
    amounts = _without_strays(columns, amounts)
    if len(amounts) == 1 and len(timings) > 1 and amounts[0].is_constant:
        return [_timed_slot(timing, volume=amounts[0]) for timing in timings]

    checks = [flow for flow in flows if flow.unit and len(flow.numbers) > len(flow.first_cells) / 2]
    tares = columns.with_role(Role.TARE)
    slots = []
    for column in amounts:
        tare = None if weights.is_net(column) else _partner(column, amounts, tares)
        times = _times_of(column, amounts, timings)
        check = _partner(column, amounts, checks)
        slots.append(Slot(column, amount=column, times=times, tare=tare, check=check))
    return slots


def _times_of(column: Column, amounts: Sequence[Column], timings: Sequence[Timing]) -> tuple[Column, ...]:
    partner = _partner(column, amounts, _first_columns(timings))
    for timing in timings:
        if timing.first is partner:
            return timing.columns
    return ()


def _of_timed_volume(columns: ColumnRoles, flows: Sequence[Column], timings: Sequence[Timing]) -> list[Slot]:
    """Return the times as the catches, if the flows were worked out from them and a known volume."""
    volume = columns.timed_volume
    if volume is None or not timings or len(flows) not in (1, len(timings)):
        return []

    times = _first_columns(timings)
    slots = [_timed_slot(timing, check=_partner(timing.first, times, flows)) for timing in timings]
    seconds = rough_seconds(slots[0])
    unit = flows[0].unit
    if seconds is None or unit is None or not all(flow.unit for flow in flows):
        return []

    expected_flow = volume / seconds / unit.size
    disagrees = abs(expected_flow - flows[0].typical) > _LOOSE_AGREEMENT * expected_flow
    # A volume in a title may be only the cup's size. One in the heading of the times was surely timed.
    is_surely_timed = columns.options.volume is not None or times[0].amount(UnitMeasure.VOLUME)
    if disagrees and not is_surely_timed:
        return []

    columns.give(flows, Role.DERIVED, reasons.A_CHECK)
    return slots


def _without_strays(columns: ColumnRoles, catches: list[Column]) -> list[Column]:
    """Return the catches without any that stands beside a numbered series. The audit asks about those."""
    in_series = [column for column in catches if column.series is not None]
    if len(in_series) < 2 or any(column.has(*POSITION) for column in in_series):
        return catches

    columns.give([column for column in catches if _is_stray(column)], Role.UNKNOWN)
    return [column for column in catches if not _is_stray(column)]


def _is_stray(column: Column) -> bool:
    is_numbered = column.series is not None or any(part.counter for part in column.parts)
    return not is_numbered and not column.is_given


def _only_the_chosen(columns: ColumnRoles, slots: list[Slot]) -> list[Slot]:
    """Return the slots whose catches, or else whose times, the user chose. The rest are left out."""
    kept = [slot for slot in slots if slot.column.index in columns.chosen]
    if not kept:
        kept = [slot for slot in slots if any(time.index in columns.chosen for time in slot.times)]

    used: set[int] = set()
    for slot in kept:
        used.update(column.index for column in (slot.amount, slot.tare, *slot.times) if column)
    others = [*columns.with_role(Role.CATCH), *columns.unexplained()]
    if len(slots) > 1:
        others += [*columns.with_role(Role.TIME), *columns.with_role(Role.TARE)]
    columns.give([column for column in others if column.index not in used], Role.IGNORE, reasons.NOT_CHOSEN)
    return kept


def _with_conditions(columns: ColumnRoles, slots: Sequence[Slot]) -> list[Slot]:
    slot_columns = [slot.column for slot in slots]
    pressures = _pressures_of_emitters(columns, slot_columns)
    temperatures = [column for column in columns.with_role(Role.TEMPERATURE) if column.numbers]
    return [
        replace(
            slot,
            pressure=_partner(slot.column, slot_columns, pressures),
            temperature=_partner(slot.column, slot_columns, temperatures),
        )
        for slot in slots
    ]


def _pressures_of_emitters(columns: ColumnRoles, catches: Sequence[Column]) -> list[Column]:
    pressures = [column for column in columns.with_role(Role.PRESSURE) if column.numbers]
    if columns.options.by_pressure:
        return pressure_columns.in_a_test(pressures, catches)

    losses = [column for column in pressures if pressure_columns.is_a_difference(column)]
    columns.give(losses, Role.IGNORE, reasons.NO_CATCH)
    return pressure_columns.in_the_field([one for one in pressures if one not in losses], len(catches))


def _partner(column: Column, fellows: Sequence[Column], others: Sequence[Column]) -> Column | None:
    """Return the one of `others` that goes with a column, which is one of its `fellows`.

    That is the only one, or the one in the same place among as many, or the one whose heading matches.
    """
    if not others:
        return None
    if len(others) == 1:
        return others[0]
    if len(others) == len(fellows):
        indexes = [fellow.index for fellow in fellows]
        return others[indexes.index(column.index)]

    matching = [other for other in others if other.marks and other.marks <= column.marks]
    return matching[0] if len(matching) == 1 else None
