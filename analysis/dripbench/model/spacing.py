"""Reads the land of one plant from its spacing, such as "4 x 3 m"."""

import re

from dripbench import units
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.units.numbers import split_quantity

_TIMES = re.compile(r"(?i)[x×*]|\b(?:by|por)\b")
_UNIT_OF_WORDS = {
    r"met(?:re|er|ro)s?|mts?": "m",
    r"feet|foot|pies?|'": "ft",
    r'inch(?:es)?|pulgadas?|"': "in",
}
_WIDEST_SPACING = 100  # m, so that "1,200 m" can only have a decimal comma


def area_of_a_spacing(given: object) -> object:
    """Return a spacing as an area with its unit, and anything else as it is.

    >>> area_of_a_spacing("4x3 m"), area_of_a_spacing("1,5 m × 30 cm"), area_of_a_spacing("6 m2")
    ('12 m2', '0.45 m2', '6 m2')
    """
    if not isinstance(given, str) or not _TIMES.search(given):
        return given

    sides = [split_quantity(side) for side in _TIMES.split(given)]
    if len(sides) != 2 or sides[0] is None or sides[1] is None or not sides[1].unit:
        raise InputError(_('Write a spacing as two distances with their unit, such as "4 x 3 m".'))

    between_rows = _distance(sides[0].number, sides[0].unit or sides[1].unit)
    between_plants = _distance(sides[1].number, sides[1].unit)
    if min(between_rows, between_plants) <= 0:
        raise InputError(_("Both distances of a spacing must be above 0."))
    return units.LAND.format(between_rows * between_plants, "m2")


def _distance(number: str, unit: str) -> float:
    for pattern, symbol in _UNIT_OF_WORDS.items():
        if re.fullmatch(pattern, unit, re.IGNORECASE):
            unit = symbol
    return units.LENGTH.parse(f"{number} {unit}", _WIDEST_SPACING, "m")
