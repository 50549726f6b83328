"""Chooses, among several columns of pressures, those that the emitters were under."""

from collections.abc import Sequence
from itertools import pairwise

from dripbench.sheets.roles.column import Column
from dripbench.sheets.vocabulary import POSITION, WordSense, senses, words

# Two gauges of one test are no more than this many times apart. A loss or a back pressure is.
_FARTHEST_GAUGES = 1.5
_OUTLET_WORDS = {"outlet", "out", "exit", "downstream", "salida", "saida", "jusante"}
_INLET_WORDS = {"in", "upstream", "montante"}
_DIFFERENCE_WORDS = {
    *("loss", "losses", "drop", "difference", "differential", "back", "backpressure", "hf", "dp", "δp", "δh"),
    *("perdida", "perdidas", "caida", "diferencia", "diferencial", "contrapresion"),
    *("perda", "perdas", "queda", "diferenca", "contrapressao"),
}


def is_a_difference(column: Column) -> bool:
    """Whether it is headed as a loss of head or a back pressure."""
    return not column.is_given and not _DIFFERENCE_WORDS.isdisjoint(words(column.text))


def in_the_field(pressures: Sequence[Column], slot_count: int) -> list[Column]:
    """Return the columns of pressures, less any for a lateral's two ends and any that was only set."""
    are_one_for_each_place = len(pressures) == slot_count and slot_count > 2
    if len(pressures) < 2 or _are_counted_off(pressures) or are_one_for_each_place:
        return list(pressures)

    not_at_an_emitter = (WordSense.START, WordSense.END, WordSense.NOMINAL)
    return [column for column in pressures if column.is_given or not column.has(*not_at_an_emitter)]


def in_a_test(pressures: Sequence[Column], catches: Sequence[Column]) -> list[Column]:
    """Return the pressures of a test, or none if the user must choose. An inlet stands for its outlet too."""
    if len(pressures) < 2 or _are_counted_off(pressures) or _alternate(pressures, catches):
        return list(pressures)
    if ends := inlet_and_outlet(pressures):
        return [ends[0]]

    measured = _measured(pressures)
    if len(measured) == 1 and measured[0].is_given:
        return measured
    if not _are_alike(pressures) or any(is_a_difference(column) for column in measured):
        return []
    if len(measured) == 1:
        return measured

    inner = [column for column in measured if not _is_an_inlet(column) and not _is_an_outlet(column)]
    if len(inner) == 1 and inner[0].has(WordSense.EMITTER):
        return inner
    return measured if len(measured) == len(catches) else []


def inlet_and_outlet(pressures: Sequence[Column]) -> tuple[Column, Column] | None:
    """Return the gauges at the two ends of a test's line, if they are all that was measured."""
    measured = _measured(pressures)
    if len(measured) != 2 or not _are_alike(measured) or any(map(is_a_difference, measured)):
        return None
    inlet, outlet = sorted(measured, key=_is_an_outlet)
    return (inlet, outlet) if _is_an_inlet(inlet) and _is_an_outlet(outlet) else None


def likeliest(pressures: Sequence[Column]) -> Column:
    """Return the column to suggest: a measured one that is no difference, and the highest of those."""
    return max(
        pressures,
        key=lambda column: (not is_a_difference(column), not column.has(WordSense.NOMINAL), _size(column)),
    )


def _measured(pressures: Sequence[Column]) -> list[Column]:
    given = [column for column in pressures if column.is_given]
    return given or [column for column in pressures if not column.has(WordSense.NOMINAL)]


def _is_an_inlet(column: Column) -> bool:
    # The "head" of "Pressure head" is no end of a line.
    own = [word for word in words(column.text) if word != "head"]
    return any(word in _INLET_WORDS or WordSense.START in senses(word) for word in own)


def _is_an_outlet(column: Column) -> bool:
    return column.has(WordSense.END) or not _OUTLET_WORDS.isdisjoint(words(column.text))


def _are_counted_off(pressures: Sequence[Column]) -> bool:
    return any(column.series is not None and not column.has(*POSITION) for column in pressures)


def _alternate(pressures: Sequence[Column], catches: Sequence[Column]) -> bool:
    """Whether each column of catches has its own pressures beside it."""
    if len(pressures) != len(catches) or any(is_a_difference(column) for column in pressures):
        return False
    in_order = sorted([*pressures, *catches], key=lambda column: column.index)
    return all(left.role is not right.role for left, right in pairwise(in_order))


def _are_alike(pressures: Sequence[Column]) -> bool:
    have_units = all(column.unit for column in pressures)
    sizes = [_size(column) if have_units else column.typical for column in pressures]
    return max(sizes) <= _FARTHEST_GAUGES * min(sizes)


def _size(column: Column) -> float:
    return column.typical * column.unit.size if column.unit else column.typical
