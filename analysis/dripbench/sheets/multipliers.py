"""Finds a unit with a multiplier, such as "x100 kPa".

It is refused and not applied, since some write "x100" for what was done to the numbers, and others for what
is still to be done to them.
"""

import re
from collections.abc import Iterator

from dripbench.messages.language import _
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.headings import read_heading
from dripbench.sheets.limits import short_quote
from dripbench.sheets.measures import OF_WATER, UnitMeasure
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.vocabulary import WordSense

_LONGEST_TEXT = 200  # characters
_POWER = r"(?:10 ?(?:\^|\*\*) ?[-−+]?\d|10⁻?[¹²³⁴-⁹]|1[eE][-+]?\d\d?)"
_ROUND_NUMBER = r"(?:10[-−]\d|1[., ]000|10+|0[.,]0*1)"
# A capital X, or one that begins a heading, is more likely part of a name.
_TIMES = r"(?:(?<=[\s(\[_])x|(?<=[(\[])X|(?<=Pa|/h|mL|ml)x|(?<=Pa |/h |mL |ml )X|[×*·])"
_MULTIPLIER = re.compile(
    rf"{_TIMES} ?(?:{_POWER}|{_ROUND_NUMBER})(?![\d.,])"
    rf"|(?<![\w.,]){_POWER}(?!\d)"
    r"|(?<=[(\[])10[-−]\d(?= )"  # as in "(10-3 L/s)"
    rf"|(?<=[^\W\d]) ?[/÷] ?{_ROUND_NUMBER}(?= ?[)\]]|$)"  # as in "(kPa/100)"
)
# "4 x 100 mL" and "2 m x 10 m" count or measure something.
_ENDS_IN_AN_AMOUNT = re.compile(r"(?<![\w-])\d[\d.,]* ?[^\W\d]* ?$")


def check_has_no_multiplier(grid: Grid, layout: Layout) -> None:
    for text in filter(has_multiplier, dict.fromkeys(_texts_with_units(layout))):
        problem = _(
            '"{unit}" has a multiplier, which could be meant either way. Write the numbers in a plain unit, '
            'as in "(kPa)", "(bar)", "(L/h)" or "(mL/min)".',
            unit=short_quote(text),
        )
        raise SheetError(grid, problem, row=layout.header_row)


def _texts_with_units(layout: Layout) -> Iterator[str]:
    has_no_pressures = not layout.with_role(Role.PRESSURE)
    for table in (layout, *layout.companions.values()):
        for column in table.columns:
            # A multiplier may be the very reason why a column of pressures was not understood.
            is_a_lost_pressure = column.has(WordSense.PRESSURE) and not column.is_given
            if column.role not in (Role.IGNORE, Role.DERIVED) or (is_a_lost_pressure and has_no_pressures):
                headings = [row[column.index].text for row in table.table.header]
                yield from headings
                yield " ".join(headings)
        yield from (odd.label for odd in table.odd_rows.values() if odd.role in (Role.PRESSURE, Role.TIME))
        yield from (phrase.heading.text for phrase in table.context.titles)


def has_multiplier(text: str) -> bool:
    """Whether a heading or a title has a unit, and a power of ten that goes with it.

    >>> has_multiplier("Pressure (x100 kPa)"), has_multiplier("Volumen (mL x 10 min)")
    (True, False)
    """
    text = text[:_LONGEST_TEXT]
    found = _MULTIPLIER.search(text)
    if found is None:
        return False
    before = text[: found.start()]
    after = text[found.end() :]
    if _ENDS_IN_AN_AMOUNT.search(before) or _means_per(before, after):
        return False
    rest = read_heading(f"{before} {after}")
    return rest.measure not in (None, UnitMeasure.LENGTH, UnitMeasure.PERCENT)


def _means_per(before: str, after: str) -> bool:
    """Whether it is the Spanish "x" of "mL x 10 min" or "Tiempo x 100 mL"."""
    quantity = read_heading(before.replace("(", " "))
    amounts = read_heading(f"1 {after}", is_title=True).amounts
    is_a_time = quantity.has(WordSense.TIME) or quantity.measure is UnitMeasure.TIME
    if is_a_time and any(measure in amounts for measure in OF_WATER):
        return True
    return not is_a_time and UnitMeasure.TIME in amounts
