"""Chooses the columns that hold a table's catches, and pairs each with its time, tare and pressure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from dripbench.i18n import Message
from dripbench.sheets import headers, labels
from dripbench.sheets.measures import OF_WATER, Measure, Unit, find_unit
from dripbench.sheets.options import Options
from dripbench.sheets.roles import derived, reasons, weights
from dripbench.sheets.roles.model import Column, Context, Slot
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.timing import Timing, find_timings, rough_seconds
from dripbench.sheets.titles import Topic
from dripbench.sheets.vocabulary import POSITION, WATER, Sense

T = TypeVar("T", Column, Timing)

_LOOSE_AGREEMENT = 0.25
_NAMES_OTHER_EMITTERS = POSITION | {Sense.EMITTER, Sense.LATERAL, Sense.PLACE, Sense.PLANT}


@dataclass(frozen=True)
class Choice:
    """The columns with their roles settled, apart from those of labels. The rest is as in a `Layout`."""

    columns: list[Column]
    slots: list[Slot]
    holds: Role
    is_sure: bool


def choose_slots(
    columns: Sequence[Column], chosen: Sequence[int], context: Context, options: Options
) -> Choice:
    """`chosen` are the columns that the user named as the ones to read."""
    return _Chooser(columns, chosen, context, options).choose()


def is_unexplained_number(column: Column) -> bool:
    """Whether it has numbers that neither its heading nor their order shows to be labels."""
    if column.role is not Role.UNKNOWN or not column.is_numeric or labels.counts(column.numbers):
        return False
    return column.series is not None or not headers.names_a_label(column.own.text)


class _Chooser:
    def __init__(
        self, columns: Sequence[Column], chosen: Sequence[int], context: Context, options: Options
    ) -> None:
        self._columns = list(columns)
        self._chosen = chosen
        self._context = context
        self._options = options
        is_titled = any(fact.is_sure for fact in context.stated(Topic.DURATION))
        self._has_duration = options.duration is not None or is_titled

    def choose(self) -> Choice:
        self._take_the_chosen()
        self._take_titled_series()
        has_tare = self._options.tare is not None or bool(self._context.stated(Topic.TARE))
        self._columns = weights.with_tares(weights.with_one_of_gross_and_net(self._columns, has_tare))
        self._promote_sources_of_a_mean()
        self._columns = derived.with_derived(self._columns)
        self._leave_out_constants()
        timings = find_timings(self._columns, self._has_duration)
        catches = self._with_role(Role.CATCH)
        is_sure = any(
            it.is_given or it.unit or it.unit_in_cells or it.senses & WATER or it.has(Sense.CATCH)
            for it in catches
        )

        if catches and is_sure:
            self._take_weak_pressures()
        if not is_sure and not (timings and self._is_timed_volume()):
            self._take_unknown_numbers()
        slots = self._slots_of_catches(timings) or [Slot(timing[0], None, timing) for timing in timings]
        if self._chosen:
            slots = self._only_the_chosen(slots)
        if not slots:
            return self._without_catches()

        slots = [self._with_conditions(slot, slots) for slot in slots]
        if slots[0].amount is None:
            return Choice(self._columns, slots, Role.TIME, is_sure=True)
        has_unit = bool(self._context.units(*OF_WATER))
        return Choice(self._columns, slots, Role.CATCH, is_sure or has_unit)

    def _with_role(self, role: Role) -> list[Column]:
        return [column for column in self._columns if column.role is role]

    def _set(self, columns: Sequence[Column], role: Role, reason: Message | None = None) -> None:
        for column in columns:
            self._columns[column.index] = self._columns[column.index].with_role(role, reason)

    def _take_the_chosen(self) -> None:
        for index in self._chosen:
            column = self._columns[index]
            is_beside_others = len(self._chosen) > 1 and column.role not in (Role.CATCH, Role.UNKNOWN)
            if column.own.measure is Measure.TIME and not column.own.names_water:
                self._columns[index] = replace(column, role=Role.TIME, unit=column.own.unit, is_given=True)
            elif column.role is not Role.TIME and not is_beside_others:
                self._columns[index] = replace(column, role=Role.CATCH, is_given=True, reason=None)

    def _take_titled_series(self) -> None:
        """Under a title such as "Weight (g)", columns "A", "B" and "C" are catches, if no others are."""
        is_titled = any(phrase.heading.measure in OF_WATER for phrase in self._context.titles)
        has_others = any(
            not column.is_flow or column.series is not None for column in self._with_role(Role.CATCH)
        )
        if (is_titled or self._given_unit()) and not has_others:
            unknown = [it for it in self._columns if is_unexplained_number(it) and it.series is not None]
            is_of_one_series = len({column.series for column in unknown}) == 1
            if is_of_one_series and not (
                self._with_role(Role.CATCH) and unknown[0].has(Sense.PERHAPS_PRESSURE)
            ):
                self._set(unknown, Role.CATCH)

    def _promote_sources_of_a_mean(self) -> None:
        """Beside a "Flow (L/h)" that is their mean, columns "A", "B" and "C" are the catches."""
        catches = self._with_role(Role.CATCH)
        unknown = [it for it in self._columns if is_unexplained_number(it) and it.series is not None]
        family = [it for it in catches if it.series is not None and it.unit is None] or unknown
        lone = [it for it in catches if it.series is None and it.unit and not it.is_given]
        if len(family) < 2:
            return
        for column in lone:
            factor = derived.factor_between(
                derived.numbers_of(column), derived.row_means(family), column.rounding
            )
            if factor is None:
                continue
            is_mean_or_sum = any(abs(factor / count - 1) < 0.01 for count in (1, len(family)))
            unit = column.unit if is_mean_or_sum else None
            for member in family:
                self._columns[member.index] = replace(member, role=Role.CATCH, unit=unit)
            return

    def _leave_out_constants(self) -> None:
        """A constant is no catch, though it may be the volume that each catch was timed to fill."""
        catches = self._with_role(Role.CATCH)
        has_numbers = [it for it in catches if it.numbers or it.is_numeric]
        if has_numbers or any(it.numbers and it.series is not None for it in self._with_role(Role.TIME)):
            self._set([it for it in catches if it not in has_numbers], Role.IGNORE, reasons.EMPTY)
        times_vary = any(it.numbers and not it.is_constant for it in self._with_role(Role.TIME))
        varying = [it for it in self._columns if it.is_numeric and not it.is_constant]
        has_others = any(it.role is Role.CATCH or is_unexplained_number(it) for it in varying)
        for column in self._columns:
            if not column.is_constant or column.is_given or column.series is not None:
                continue
            is_filled_volume = (
                times_vary
                and not column.is_flow
                and not any(it.role is Role.CATCH and not it.is_flow for it in varying)
            )
            is_perhaps_a_tare = weights.is_weight(column) and any(map(weights.is_weight, varying))
            if column.role is Role.CATCH and is_perhaps_a_tare:
                continue
            if (
                column.role is Role.CATCH and (has_others or times_vary) and not is_filled_volume
            ) or is_unexplained_number(column):
                self._set([column], Role.IGNORE, reasons.CONSTANT)

    def _take_weak_pressures(self) -> None:
        """Beside sure catches, "P" and "H" are pressures."""
        weak = [
            column
            for column in self._columns
            if is_unexplained_number(column) and column.own.senses == {Sense.PERHAPS_PRESSURE}
        ]
        self._set(weak, Role.PRESSURE)

    def _timed_volume(self) -> float | None:
        """Return the volume that an option, a heading or a title says was timed."""
        in_headings = [column.amount(Measure.VOLUME) for column in self._with_role(Role.TIME)]
        in_titles = [fact.value for fact in self._context.stated(Topic.VOLUME) if fact.is_sure]
        stated = (self._options.volume, *in_headings, *in_titles)
        return next((volume for volume in stated if isinstance(volume, float)), None)

    def _is_timed_volume(self) -> bool:
        is_chosen = any(self._columns[index].role is Role.TIME for index in self._chosen)
        return is_chosen or self._timed_volume() is not None

    def _take_unknown_numbers(self) -> None:
        """With no sure catches, the numbers that nothing explains are the catches."""
        unknown = [it for it in self._columns if is_unexplained_number(it) and it.unit is None]
        named = self._with_role(Role.CATCH)
        if named:
            between = range(named[0].index, named[-1].index)
            is_place_missing = len(named) < 4 and all(labels.is_place(it.own.text) for it in named)
            beside = range(named[0].index - 1, named[-1].index + 3) if is_place_missing else between
            unknown = [it for it in unknown if it.index in beside and _is_of_like_size(it, named[0])]
        elif in_series := [it for it in unknown if it.series is not None]:
            unknown = in_series
        elif len(unknown) > 1:
            unknown = [it for it in unknown if it.own.senses != {Sense.PERHAPS_PRESSURE}] or unknown
        self._set(unknown, Role.CATCH)

    def _slots_of_catches(self, timings: Sequence[Timing]) -> list[Slot]:
        catches = self._with_role(Role.CATCH)
        given = [column for column in catches if column.index in self._chosen]
        flows = [column for column in catches if column.is_flow]
        amounts = [column for column in catches if not column.is_flow]
        if not catches:
            return []
        if given and not given[0].is_flow:
            flows = []
        if flows and not amounts and not given and (timed := self._slots_of_timed_volume(flows, timings)):
            return timed
        if flows and (not amounts or (given and given[0].is_flow) or self._prefers_flows(amounts, timings)):
            self._set(amounts, Role.IGNORE, reasons.FLOW_INSTEAD)
            return [Slot(it, it, sources=_sources(it, flows, amounts)) for it in self._without_strays(flows)]

        amounts = self._without_strays(amounts)
        self._set(flows, Role.DERIVED, reasons.A_CHECK)
        checks = [flow for flow in flows if flow.unit and 2 * len(flow.numbers) > len(flow.sample)]
        if len(amounts) == 1 and len(timings) > 1 and amounts[0].is_constant:
            return [Slot(timing[0], amounts[0], timing) for timing in timings]
        tares = self._with_role(Role.TARE)
        return [
            Slot(
                column,
                column,
                times=_partner(column, amounts, timings) or (),
                tare=None if weights.is_net(column) else _partner(column, amounts, tares),
                check=_partner(column, amounts, checks),
            )
            for column in amounts
        ]

    def _slots_of_timed_volume(self, flows: Sequence[Column], timings: Sequence[Timing]) -> list[Slot]:
        """Return the times as the catches, if the flows were worked out from them and a known volume."""
        volume = self._timed_volume()
        if (
            volume is None
            or not timings
            or len(flows) not in (1, len(timings))
            or not all(it.unit for it in flows)
        ):
            return []
        anchors = [timing[0] for timing in timings]
        slots = [Slot(it[0], None, it, check=_partner(it[0], anchors, flows)) for it in timings]
        seconds = rough_seconds(slots[0])
        unit = flows[0].unit
        if (
            unit is None
            or seconds is None
            or abs(volume / seconds / unit.size / flows[0].typical - 1) > _LOOSE_AGREEMENT
        ):
            return []
        self._set(flows, Role.DERIVED, reasons.A_CHECK)
        return slots

    def _prefers_flows(self, amounts: Sequence[Column], timings: Sequence[Timing]) -> bool:
        """Flows are read only where the volumes give none, and are not of more emitters than the flows."""
        is_timed = timings or self._has_duration or any(it.amount(Measure.TIME) for it in amounts)
        has_unit = (
            amounts[0].unit
            or amounts[0].unit_in_cells
            or self._given_unit()
            or self._context.units(Measure.VOLUME, Measure.WEIGHT)
        )
        given = find_unit(self._options.unit or "")
        has_flow_unit = (given and given.measure is Measure.FLOW) or self._context.units(Measure.FLOW)
        are_flows_too = has_flow_unit and not amounts[0].unit and not amounts[0].senses & WATER
        if (is_timed and has_unit) or (are_flows_too and len(amounts) > 1):
            return False
        flow_count = sum(column.is_flow for column in self._with_role(Role.CATCH))
        is_a_grid = any(column.senses & _NAMES_OTHER_EMITTERS for column in amounts)
        return flow_count >= len(amounts) or not (is_a_grid or self._options.columns_are == "emitters")

    def _given_unit(self) -> Unit | None:
        unit = find_unit(self._options.unit or "")
        return unit if unit and unit.measure is not Measure.FLOW else None

    def _without_strays(self, catches: list[Column]) -> list[Column]:
        """Beside a series, a column that is no part of it is left for the audit to ask about."""
        in_series = [column for column in catches if column.series is not None]
        if len(in_series) < 2 or any(column.senses & POSITION for column in in_series):
            return catches
        strays = [column for column in catches if column.series is None and not column.is_given]
        strays = [column for column in strays if not any(part.counter for part in column.parts)]
        self._set(strays, Role.UNKNOWN)
        return [column for column in catches if column not in strays]

    def _only_the_chosen(self, slots: list[Slot]) -> list[Slot]:
        kept = [slot for slot in slots if slot.column.index in self._chosen]
        if not kept:
            kept = [slot for slot in slots if any(time.index in self._chosen for time in slot.times)]
        used = {column.index for slot in kept for column in (slot.amount, slot.tare, *slot.times) if column}
        for column in self._columns:
            is_other = column.role in (Role.CATCH, Role.TIME, Role.TARE) or is_unexplained_number(column)
            is_paired = column.role is Role.CATCH or len(slots) > 1 or column.role is Role.UNKNOWN
            if is_other and is_paired and column.index not in used:
                self._set([column], Role.IGNORE, reasons.NOT_CHOSEN)
        return kept

    def _with_conditions(self, slot: Slot, slots: Sequence[Slot]) -> Slot:
        anchors = [each.column for each in slots]
        pressures = [it for it in self._with_role(Role.PRESSURE) if it.numbers]
        if len(pressures) > 1 and all(it.series is None or it.senses & POSITION for it in pressures):
            # The pressures at a lateral's two ends are not those of its emitters.
            own = [it for it in pressures if it.is_given or not it.has(Sense.START, Sense.END, Sense.NOMINAL)]
            pressures = pressures if len(pressures) == len(slots) > 2 else own
        temperatures = [it for it in self._with_role(Role.TEMPERATURE) if it.numbers]
        return replace(
            slot,
            pressure=_partner(slot.column, anchors, pressures),
            temperature=_partner(slot.column, anchors, temperatures),
        )

    def _without_catches(self) -> Choice:
        for role in (Role.TARE, Role.PRESSURE, Role.TEMPERATURE):
            if columns := self._with_role(role):
                return Choice(self._columns, [Slot(it, it) for it in columns], role, is_sure=True)
        return Choice(self._columns, [], Role.UNKNOWN, is_sure=False)


def _is_of_like_size(column: Column, other: Column) -> bool:
    return other.typical / 2 <= column.typical <= other.typical * 2


def _sources(flow: Column, flows: Sequence[Column], amounts: Sequence[Column]) -> tuple[Column, ...]:
    if len(flows) == len(amounts):
        return (amounts[flows.index(flow)],)
    return tuple(amounts) if len(flows) == 1 else ()


def _partner(column: Column, columns: Sequence[Column], others: Sequence[T]) -> T | None:
    """Return the one of `others` that goes with a column: the only one, or its match in order or heading."""
    if len(others) <= 1:
        return others[0] if others else None
    if len(others) == len(columns):
        return others[[each.index for each in columns].index(column.index)]

    firsts = [other[0] if isinstance(other, tuple) else other for other in others]
    matching = [at for at, first in enumerate(firsts) if first.marks and first.marks <= column.marks]
    return others[matching[0]] if len(matching) == 1 else None
