"""Reads the rows of a header, so that each column has a heading on every level."""

from collections.abc import Sequence
from typing import NamedTuple

from dripbench.sheets import labels
from dripbench.sheets.headings import Heading, read_heading
from dripbench.sheets.measures import OF_WATER, UnitMeasure, WrittenUnit
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.table import Table
from dripbench.sheets.values import Cell, CellForm
from dripbench.sheets.vocabulary import WordSense, senses

_ONE_STEP = 5e4  # Pa. In a unit larger than this, the steps of a pressure test may be 1, 2 and 3.


class _Parts(NamedTuple):
    """The texts of one column's heading on two levels."""

    upper: str
    lower: str


def read_levels(table: Table, pressure_unit: WrittenUnit | None, *, is_alone: bool) -> list[list[Heading]]:
    """Return each row of the header, with the upper ones spread over the columns that they head."""
    texts = [_texts(row) for row in table.header]
    for level in reversed(range(1, len(texts))):
        texts[level - 1] = _spread(texts[level - 1], texts[level], higher=texts[: level - 1])
    for level in range(1, len(texts)):
        _join_levels(texts[level - 1], texts[level], table.header[level], is_alone=is_alone)
    if pressure_unit and texts:
        _take_numbers_for_pressures(texts[-1], table.header[-1], pressure_unit)

    levels = []
    for row in texts:
        levels.append([read_heading(text) for text in row])
    return levels


def _texts(row: Sequence[Cell]) -> list[str]:
    return [cell.text for cell in row]


def _spread(upper: Sequence[str], lower: Sequence[str], higher: Sequence[Sequence[str]]) -> list[str]:
    """Give each empty cell the heading on its left, unless that one has nothing under it but itself."""
    spread = list(upper)
    for index in range(1, len(upper)):
        begins_higher_up = any(row[index] and row[index] != row[index - 1] for row in higher)
        left_stands_alone = lower[index - 1] in ("", spread[index - 1])
        if not upper[index] and lower[index] and not left_stands_alone and not begins_higher_up:
            spread[index] = spread[index - 1]
    return spread


def _join_levels(upper: list[str], lower: list[str], lower_cells: Sequence[Cell], *, is_alone: bool) -> None:
    """Rewrite two levels in place, wherever one part of a heading completes the other."""
    is_a_count = _counts_from_one(lower_cells)
    has_no_other_catches = is_alone and not _names_catches(lower_cells)
    for index, cell in enumerate(lower_cells):
        joined = _joined(upper[index], cell, is_a_count=is_a_count, has_no_other_catches=has_no_other_catches)
        if joined is not None:
            upper[index] = joined.upper
            lower[index] = joined.lower


def _take_numbers_for_pressures(texts: list[str], cells: Sequence[Cell], unit: WrittenUnit) -> None:
    """Give the unit, in place, to the headings that are still bare numbers, unless they count 1, 2, 3."""
    if _counts_from_one(cells):
        return
    for index, cell in enumerate(cells):
        if _is_bare_number(cell) and texts[index] == cell.text:
            texts[index] = _with_unit(cell, unit)


def _is_bare_number(cell: Cell) -> bool:
    return cell.form is CellForm.NUMBER and cell.unit is None


def _counts_from_one(row: Sequence[Cell]) -> bool:
    return labels.counts_from_one([cell.number for cell in row if cell.is_value])


def _names_catches(row: Sequence[Cell]) -> bool:
    """Whether a row has a heading of catches, or counts twice and so under two upper headings."""
    numbers = [cell.number for cell in row if cell.is_value]
    return len(set(numbers)) < len(numbers) or any(read_heading(cell.text).names_water for cell in row)


def _joined(upper: str, lower: Cell, *, is_a_count: bool, has_no_other_catches: bool) -> _Parts | None:
    """Return two parts of a heading anew, where one completes the other, as "mL" does "Volume"."""
    if not upper:
        return None
    if lower.text == upper:
        return _Parts(upper="", lower=upper)
    if lower.text in ("#", "-"):
        return _Parts(upper=upper, lower="")

    unit = read_heading(upper).unit
    if unit is None and looks.is_unit_only(lower):
        spelling = lower.text.strip("()[]")
        return _Parts(upper=f"{upper} ({spelling})", lower="")
    if unit is None or unit.measure in OF_WATER or not _is_bare_number(lower):
        return None

    # Under "Pressure (kPa)", 50 and 100 are pressures. Under "Time (s)", 1, 2 and 3 count the repeats.
    may_be_steps = unit.measure is UnitMeasure.PRESSURE and unit.size > _ONE_STEP and has_no_other_catches
    if is_a_count and not may_be_steps:
        return None
    directions = [word for word in upper.split() if senses(word) & {WordSense.RISING, WordSense.FALLING}]
    return _Parts(upper=" ".join(directions), lower=_with_unit(lower, unit))


def _with_unit(number: Cell, unit: WrittenUnit) -> str:
    """Return a number with its unit. Metres and feet get a "p" before them, or they would be a distance."""
    is_a_head = unit.measure is UnitMeasure.PRESSURE and unit.spelling in ("m", "ft")
    return f"p {number.text} {unit.spelling}" if is_a_head else f"{number.text} {unit.spelling}"
