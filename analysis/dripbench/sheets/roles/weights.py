"""Finds the tare among columns of weights."""

from collections.abc import Sequence

from dripbench.sheets.measures import Measure
from dripbench.sheets.roles.derived import numbers_of
from dripbench.sheets.roles.model import Column
from dripbench.sheets.roles.names import Role
from dripbench.sheets.vocabulary import Sense


def is_weight(column: Column) -> bool:
    if column.unit:
        return column.measure is Measure.WEIGHT
    return column.has(Sense.WEIGHT, Sense.TARE, Sense.GROSS)


def is_gross(column: Column) -> bool:
    """Whether its heading says that the cup was weighed with the water."""
    has_both = column.has(Sense.CONTAINER, Sense.TARE) and column.has(Sense.NET)
    return column.has(Sense.GROSS) or "+" in column.text or has_both


def is_net(column: Column) -> bool:
    return column.has(Sense.NET) and not is_gross(column)


def with_tares(columns: Sequence[Column]) -> list[Column]:
    """A tare is called one, or is the lighter of a first and a last weight, or is lighter than a gross one."""
    weights = [it for it in columns if it.role is Role.CATCH and it.numbers and is_weight(it)]
    tares = [it for it in weights if not it.is_given and _is_tare(it, weights)]
    if len(tares) == len(weights):
        tares = [it for it in tares if it.has(Sense.TARE)]
    indexes = {tare.index for tare in tares}
    return [column.with_role(Role.TARE) if column.index in indexes else column for column in columns]


def _is_tare(column: Column, weights: Sequence[Column]) -> bool:
    if is_gross(column) or is_net(column):
        return False
    if column.has(Sense.TARE):
        return True
    heavier = [other for other in weights if _is_lighter(column, other)]
    if column.has(Sense.CONTAINER):
        return column.series is None and len(weights) > 1 and (bool(heavier) or any(map(is_net, weights)))
    if column.has(Sense.START):
        is_a_place = any(other.has(Sense.MIDDLE, Sense.FRACTION, Sense.ORDINAL) for other in weights)
        return not is_a_place and any(other.index > column.index for other in heavier)
    others = [other for other in weights if other.index != column.index and not is_net(other)]
    return bool(others) and all(is_gross(other) and other in heavier for other in others)


def _is_lighter(column: Column, other: Column) -> bool:
    """A blocked emitter leaves the cup as heavy as it was."""
    pairs = [
        (light, heavy)
        for light, heavy in zip(numbers_of(column), numbers_of(other), strict=True)
        if light is not None and heavy
    ]
    clearly = sum(1.1 * light < heavy for light, heavy in pairs)
    return all(light <= heavy for light, heavy in pairs) and 2 * clearly > len(pairs)
