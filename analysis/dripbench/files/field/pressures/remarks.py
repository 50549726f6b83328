"""Finds the pressures that stand outside the tables, as in the line "Inlet pressure: 1.2 bar"."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dripbench.files.field.labels import meaning_of
from dripbench.files.field.pressures.cups import Cup, CupIndex, CupTable, Reading, Tag, share_out
from dripbench.files.field.pressures.words import End, find_positions, is_of_no_lateral, speaks_of_pressure
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import UnitMeasure, as_pressure
from dripbench.sheets.options import Options
from dripbench.sheets.quantities import pressure_unit
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.titles import Phrase
from dripbench.sheets.values import Cell, CellForm, read_text_cell
from dripbench.sheets.vocabulary import WordSense

# A statement ends in its value, which is a number and perhaps its unit.
_STATEMENT = re.compile(r"(?P<words>.*?[\s:=(])(?P<value>\d+(?:[.,]\d+)?(?: ?[^\W\d][\w./²]*)?)\)?")
_ROWS_UNDER_A_TITLE = 3  # These are its own, a header and one of numbers.
_LATERAL = re.compile(r"(?i)\b(?:lateral|line|l[ií]nea|l) ?\d+\b")


class _Statement(NamedTuple):
    """A phrase that states a pressure, with its `words` apart from its value."""

    phrase: Phrase
    words: str
    cell: Cell


def readings_in_remarks(
    plan: Plan, tables: Sequence[CupTable], index: CupIndex, options: Options
) -> Iterator[Reading]:
    """Yield each stated pressure. One at an end goes with the table that it heads or closes."""
    by_end: dict[End | None, list[_Statement]] = defaultdict(list)
    for phrase in plan.phrases:
        statement = _statement(phrase)
        if statement is not None:
            by_end[_end_in(statement.words)].append(statement)

    for end, statements in by_end.items():
        all_cups = _cups_of_statements(statements, tables)
        for statement, cups in zip(statements, all_cups, strict=True):
            lateral = _LATERAL.search(statement.words)
            if lateral:
                named = index.having(Tag(Role.LATERAL, "", meaning_of(lateral.group())))
                cups = _of_one_lateral(cups, named, plan.grid)
            yield Reading(
                grid=plan.grid,
                address=statement.phrase.cells[-1],
                cell=statement.cell,
                heading=statement.words.strip(" :=("),
                unit=pressure_unit(tables[0].layout, read_heading(statement.words).unit, options),
                cups=cups if end else [],
                end=end,
                is_a_remark=True,
            )


def _statement(phrase: Phrase) -> _Statement | None:
    found = _STATEMENT.fullmatch(phrase.text)
    if found is None:
        return None

    cell = read_text_cell(found["value"])
    has_a_unit_of_pressure = cell.unit is not None and cell.unit.measure is UnitMeasure.PRESSURE
    may_be_a_pressure = cell.unit is None or as_pressure(cell.unit).measure is UnitMeasure.PRESSURE
    names_a_group = read_heading(found["words"]).has(WordSense.BLOCK) and cell.unit is None
    is_called_one = speaks_of_pressure(found["words"]) and may_be_a_pressure and not names_a_group
    if cell.form is CellForm.NUMBER and (has_a_unit_of_pressure or is_called_one):
        return _Statement(phrase, found["words"], cell)
    return None


def _end_in(words: str) -> End | None:
    [position] = find_positions([_LATERAL.sub("", words)])
    is_of_a_block = read_heading(words).has(WordSense.BLOCK)
    if position is None or is_of_a_block or is_of_no_lateral(words):
        return None
    return position.end


def _cups_of_statements(statements: Sequence[_Statement], tables: Sequence[CupTable]) -> list[list[Cup]]:
    first_rows = [table.layout.table.address(0, 0).row for table in tables]
    shares = share_out([statement.phrase.address.row for statement in statements], first_rows)
    return [[cup for at in share for cup in tables[at].cups] for share in shares]


def _of_one_lateral(nearby: Sequence[Cup], named: set[Cup], grid: Grid) -> list[Cup]:
    near = [cup for cup in nearby if cup in named]
    return near or [cup for cup in named if cup.worksheet == grid.name]


def numbers_under_a_title(plan: Plan) -> Iterator[Address]:
    """Yield the numbers that are in no table, and stand just under a title such as "Pressure (bar)"."""
    for phrase in plan.phrases:
        texts = [phrase.text, *(plan.loose.cell(address).text for address in phrase.cells)]
        if not any(map(speaks_of_pressure, texts)) or _statement(phrase) is not None:
            continue
        top = phrase.address.row
        for row in range(top, min(top + _ROWS_UNDER_A_TITLE, len(plan.loose.rows))):
            cells = enumerate(plan.loose.rows[row])
            yield from (Address(row, column) for column, cell in cells if cell.form is CellForm.NUMBER)


def cells_with_a_pressure(grid: Grid) -> Iterator[Address]:
    """Yield the cells that have a number with a unit of pressure, wherever they are."""
    for row, cells in enumerate(grid.rows):
        for column, cell in enumerate(cells):
            if not cell.is_copy and _states_a_pressure(cell):
                yield Address(row, column)


def _states_a_pressure(cell: Cell) -> bool:
    if cell.form is CellForm.WORDS:
        has_digits = any(sign.isdigit() for sign in cell.text)
        return has_digits and UnitMeasure.PRESSURE in read_heading(cell.text, is_title=True).amounts
    return cell.unit is not None and cell.unit.measure is UnitMeasure.PRESSURE
