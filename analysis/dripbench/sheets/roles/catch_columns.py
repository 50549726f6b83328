"""Settles which columns hold catches, by comparing the columns of a table with each other."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dripbench.messages.language import Message
from dripbench.sheets import labels
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.options import Options
from dripbench.sheets.roles import derived, reasons, spreads, weights
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Context
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.proportions import factor_between, row_means
from dripbench.sheets.titles import TitleTopic
from dripbench.sheets.vocabulary import WATER, WordSense

_USUAL_PLACES = 4  # They are the first emitter, those at a third and two thirds, and the last.
_BY_CHANCE = 1e-5  # A column of catches is taken never to be constant at longer odds than these.
_NEAR = 2  # columns
_LEEWAY_OF_A_MEAN = 0.01


@dataclass
class ColumnRoles:
    """The columns of a table while their roles are being settled, with what is said around it.

    `chosen` are the indexes of the columns that the user named as the ones to read.
    """

    all: list[Column]
    chosen: Sequence[int]
    context: Context
    options: Options

    def with_role(self, role: Role) -> list[Column]:
        return [column for column in self.all if column.role is role]

    def unexplained(self) -> list[Column]:
        return [column for column in self.all if column.is_unexplained]

    def give(self, columns: Sequence[Column], role: Role, reason: Message | None = None) -> None:
        for column in columns:
            self.all[column.index] = self.all[column.index].with_role(role, reason)

    @property
    def has_duration(self) -> bool:
        is_titled = any(fact.is_sure for fact in self.context.stated(TitleTopic.DURATION))
        return is_titled or self.options.duration is not None

    @property
    def timed_volume(self) -> float | None:
        """The volume that an option, a heading or a title says was timed."""
        in_headings = [column.amount(UnitMeasure.VOLUME) for column in self.with_role(Role.TIME)]
        in_titles = [fact.amount for fact in self.context.stated(TitleTopic.VOLUME) if fact.is_sure]
        stated = (self.options.volume, *in_headings, *in_titles)
        return next((volume for volume in stated if volume is not None), None)


def settle_catches(columns: ColumnRoles) -> bool:
    """Settle the roles, and return whether a unit, a known word or the user says which are the catches."""
    _take_the_chosen(columns)
    _take_a_titled_series(columns)
    _take_the_tares(columns)
    _take_the_sources_of_a_mean(columns)
    columns.all = spreads.with_spreads(columns.all)
    columns.all = derived.with_derived(columns.all)
    _leave_out_empty_catches(columns)
    _leave_out_constants(columns)

    catches = columns.with_role(Role.CATCH)
    is_sure = any(_is_surely_of_water(column) for column in catches)
    if is_sure and not _is_a_grid_of_unknown_words(columns):
        pressures = [column for column in columns.unexplained() if _is_lettered_as_pressure(column)]
        columns.give(pressures, Role.PRESSURE)
    elif not _are_times_the_catches(columns):
        _take_unknown_numbers(columns)
    return is_sure


def _is_surely_of_water(column: Column) -> bool:
    has_unit = column.unit is not None or column.unit_in_cells is not None
    return column.is_given or has_unit or column.has(WordSense.CATCH, *WATER)


def _is_a_grid_of_unknown_words(columns: ColumnRoles) -> bool:
    """Whether only the user's roles are sure. Naming one column of a grid must not unseat the others."""
    guessed = [column for column in columns.with_role(Role.CATCH) if not column.is_given]
    if not guessed or columns.chosen:
        return False
    return not any(_is_surely_of_water(column) for column in guessed)


def _is_lettered_as_pressure(column: Column) -> bool:
    """Whether it is headed like "P" or "H", which beside sure catches are pressures."""
    return column.own_heading.senses == {WordSense.PERHAPS_PRESSURE}


def _take_the_chosen(columns: ColumnRoles) -> None:
    for index in columns.chosen:
        column = columns.all[index]
        # An upper heading chooses several columns, among which a time or a pressure keeps its role.
        keeps_its_role = len(columns.chosen) > 1 and column.role not in (Role.CATCH, Role.UNKNOWN)
        if column.own_heading.measure is UnitMeasure.TIME and not column.own_heading.names_water:
            columns.all[index] = replace(column, role=Role.TIME, unit=column.own_heading.unit, is_given=True)
        elif column.role is not Role.TIME and not keeps_its_role:
            columns.all[index] = replace(column, role=Role.CATCH, is_given=True, reason=None)


def _take_a_titled_series(columns: ColumnRoles) -> None:
    """Take "A", "B" and "C" for catches under a title like "Weight (g)", if only a flow rivals them."""
    given_unit = columns.options.catch_unit
    is_given = given_unit is not None and given_unit.measure is not UnitMeasure.FLOW
    if not is_given and not columns.context.has_a_title_with_a_water_unit:
        return

    unknown = _in_a_series(columns.unexplained())
    are_one_series = len({column.series for column in unknown}) == 1
    if not are_one_series:
        return

    catches = columns.with_role(Role.CATCH)
    has_only_a_flow = all(column.is_flow and column.series is None for column in catches)
    may_be_its_pressures = bool(catches) and _is_lettered_as_pressure(unknown[0])
    if has_only_a_flow and not may_be_its_pressures:
        columns.give(unknown, Role.CATCH)


def _in_a_series(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column.series is not None]


def _take_the_tares(columns: ColumnRoles) -> None:
    has_tare = columns.options.tare is not None or bool(columns.context.stated(TitleTopic.TARE))
    columns.all = weights.with_one_of_gross_and_net(columns.all, has_tare)
    columns.all = weights.with_tares(columns.all)


def _take_the_sources_of_a_mean(columns: ColumnRoles) -> None:
    """Take "A", "B" and "C" for the catches, beside a "Flow (L/h)" that is in proportion to their mean."""
    catches = columns.with_role(Role.CATCH)
    series = [column for column in _in_a_series(catches) if column.unit is None]
    if not series:
        series = _in_a_series(columns.unexplained())
    if len(series) < 2:
        return

    means = row_means(series)
    for column in catches:
        if column.series is not None or column.unit is None or column.is_given:
            continue
        factor = factor_between(column.numbers_by_row, means, column.rounding)
        if factor is None:
            continue

        # Only their very mean or sum is in the same unit as they are.
        is_their_mean = abs(factor - 1) < _LEEWAY_OF_A_MEAN
        is_their_sum = abs(factor / len(series) - 1) < _LEEWAY_OF_A_MEAN
        unit = column.unit if is_their_mean or is_their_sum else None
        for member in series:
            columns.all[member.index] = replace(member, role=Role.CATCH, unit=unit)
        return


def _leave_out_empty_catches(columns: ColumnRoles) -> None:
    """Leave out empty columns of catches.

    A blank sheet keeps them, so that it is found to be empty and not to lack a header.
    """
    catches = columns.with_role(Role.CATCH)
    empty = [column for column in catches if not column.numbers and not column.is_numeric]
    has_timed_catches = any(column.numbers for column in _in_a_series(columns.with_role(Role.TIME)))
    if len(empty) < len(catches) or has_timed_catches:
        columns.give(empty, Role.IGNORE, reasons.EMPTY)


def _leave_out_constants(columns: ColumnRoles) -> None:
    varying = [column for column in columns.all if column.is_numeric and not column.is_constant]
    for column in list(columns.all):
        if not column.is_constant or column.is_given or column.series is not None:
            continue
        if any(_may_be_constant_by_chance(column, other) for other in varying):
            continue
        if column.is_unexplained or (column.role is Role.CATCH and not _is_needed(column, varying)):
            columns.give([column], Role.IGNORE, reasons.CONSTANT)


def _is_needed(constant: Column, varying: Sequence[Column]) -> bool:
    """Whether a constant amount of water may be a tare, the volume that was timed, or all there is."""
    times_vary = any(column.role is Role.TIME for column in varying)
    amounts_vary = any(column.role is Role.CATCH and not column.is_flow for column in varying)
    is_the_timed_volume = times_vary and not amounts_vary and not constant.is_flow
    may_be_a_tare = weights.is_weight(constant) and any(weights.is_weight(column) for column in varying)
    has_rivals = times_vary or any(column.role is Role.CATCH or column.is_unexplained for column in varying)
    return is_the_timed_volume or may_be_a_tare or not has_rivals


def _may_be_constant_by_chance(column: Column, other: Column) -> bool:
    """Whether it could be more catches like its neighbour's, which are all blocked or happen to be equal."""
    is_near = abs(column.index - other.index) <= _NEAR
    is_beside_catches = is_near and (other.role is Role.CATCH or other.is_unexplained)
    is_worded_alike = column.own_heading.names_water == other.own_heading.names_water
    is_headed_alike = is_worded_alike and column.unit == other.unit
    if not is_beside_catches or not is_headed_alike or other.own_heading.counter or not other.numbers:
        return False
    if column.typical == 0:
        return True

    commonest_share = max(Counter(other.numbers).values()) / len(other.numbers)
    chance = commonest_share ** (len(column.numbers) - 1)
    return column.is_of_like_size(other) and chance > _BY_CHANCE


def _are_times_the_catches(columns: ColumnRoles) -> bool:
    times = [column for column in columns.with_role(Role.TIME) if column.is_numeric]
    is_chosen = any(column.index in columns.chosen for column in times)
    return is_chosen or (bool(times) and columns.timed_volume is not None)


def _take_unknown_numbers(columns: ColumnRoles) -> None:
    """Take the numbers that nothing explains for the catches, in a table that has no sure ones."""
    unknown = [column for column in columns.unexplained() if column.unit is None]
    named = columns.with_role(Role.CATCH)
    if named:
        catches = [column for column in unknown if _belongs_among(column, named)]
    else:
        no_pressures = [column for column in unknown if not _is_lettered_as_pressure(column)]
        catches = _in_a_series(unknown) or no_pressures or unknown
    columns.give(catches, Role.CATCH)


def _belongs_among(column: Column, named: Sequence[Column]) -> bool:
    """Whether an unknown word stands between known ones, or where a missing place would."""
    first = named[0].index
    last = named[-1].index
    by_their_words = [other for other in named if not other.is_given] or named
    are_places = all(labels.is_place(other.own_heading.text) for other in by_their_words)
    if are_places and len(by_their_words) < _USUAL_PLACES:
        first -= 1
        last += 2
    return first <= column.index <= last and any(column.is_of_like_size(other) for other in named)
