"""Finds the pressures in tables of their own, and matches their labels with those of the catches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dripbench.files.field.labels import Meaning, in_order, meaning_of
from dripbench.files.field.pressures.cups import (
    Cup,
    CupIndex,
    CupTable,
    Narrowed,
    Reading,
    Tag,
    common,
    share_out,
)
from dripbench.files.field.pressures.sides import PressureTable, Side, find_pressure_table
from dripbench.files.field.pressures.words import Position, find_positions, is_of_no_lateral
from dripbench.sheets.cells import Grid
from dripbench.sheets.options import Options
from dripbench.sheets.quantities import pressure_unit
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import GROUPS, Role


def readings_in_tables(
    grid: Grid, layouts: Sequence[Layout], catches: Sequence[CupTable], index: CupIndex, options: Options
) -> Iterator[Reading]:
    """Yield the pressures of those `layouts` that have any. They may go with any of the `catches`."""
    alike = defaultdict(list)
    for layout in layouts:
        table = find_pressure_table(layout, catches[0].layout)
        if table is not None:
            alike[tuple(column.text for column in layout.columns)].append(table)

    everywhere = {cup for table in catches for cup in table.cups}
    is_one_block = len({(cup.worksheet, cup.meanings(*GROUPS)) for cup in everywhere}) == 1
    # A worksheet of pressures could be meant for a worksheet of catches other than the one that was selected.
    may_have_other_blocks = bool(options.select) and catches[0].worksheet != grid.name
    for tables in alike.values():
        for table, nearby in zip(tables, _nearby_cups(grid, tables, catches), strict=True):
            sides = [side for side in table.sides if _is_telling(side, index)]
            roles = {side.role for side in sides}
            possible = set() if may_have_other_blocks else nearby
            names_the_laterals = is_one_block and Role.LATERAL in roles and not may_have_other_blocks
            if names_the_laterals or not roles.isdisjoint(GROUPS):
                possible = everywhere
            matcher = _Matcher(replace(table, sides=sides), possible, index)
            yield from _readings(grid, table, matcher, options)


def _nearby_cups(grid: Grid, tables: Sequence[PressureTable], catches: Sequence[CupTable]) -> list[set[Cup]]:
    """Return the cups of the catches that each table stands before or after."""
    corners = [table.layout.table.address(0, 0) for table in tables]
    catch_corners = [table.layout.table.address(0, 0) for table in catches]
    if catches[0].worksheet != grid.name:
        shares = share_out(range(len(tables)), range(len(tables), len(tables) + len(catches)))
    else:
        rank = {corner: rank for rank, corner in enumerate(sorted([*corners, *catch_corners]))}
        shares = share_out([rank[corner] for corner in corners], [rank[corner] for corner in catch_corners])
    return [{cup for at in share for cup in catches[at].cups} for share in shares]


def _is_telling(side: Side, index: CupIndex) -> bool:
    """Whether labels could rule catches out. A lone date or name that the catches lack says nothing."""
    return side.role is Role.PLACE or len(set(side.labels)) > 1 or bool(index.meanings(side.role))


class _Matcher:
    """Finds the cups that have all the labels of a cell, among those that the table could go with."""

    def __init__(self, table: PressureTable, possible: set[Cup], index: CupIndex) -> None:
        self._sides = table.sides
        self._possible = possible
        self._index = index
        self._positions = [self._positions_of(side) for side in table.sides]

    def _positions_of(self, side: Side) -> dict[str, Position | None]:
        labels = list(dict.fromkeys(side.labels))
        if side.role is Role.PLACE:
            positions = dict(zip(labels, find_positions(labels), strict=True))
        else:
            positions = {label: Position(meaning_of(label)) for label in labels}

        if all(position and position.meaning != Meaning() for position in positions.values()):
            by_rank = _matched_by_rank(labels, self._index.meanings(side.role))
            positions |= {label: Position(meaning) for label, meaning in by_rank.items()}
        if side.role is Role.LATERAL and not self._are_mostly_known(positions):
            return dict.fromkeys(labels)
        return positions

    def _are_mostly_known(self, laterals: dict[str, Position | None]) -> bool:
        """Whether a table names its laterals as the catches do. If it does not, one may match by chance."""
        known = self._index.meanings(Role.LATERAL)
        named = [position for label, position in laterals.items() if not is_of_no_lateral(label)]
        matched = [position for position in named if position and position.meaning in known]
        return len(matched) >= len(named) / 2

    def find(self, row: int, column: int) -> Narrowed:
        sets = [self._possible]
        end = None
        for side, positions in zip(self._sides, self._positions, strict=True):
            position = positions[side.label(row, column)]
            if position is None:
                return Narrowed([])

            there = self._index.having(Tag(side.role, side.heading, position.meaning))
            if position.end is not None and (position.meaning == Meaning() or not there):
                end = position.end
            elif position.meaning != Meaning() or side.role is not Role.PLACE:
                sets.append(there)
        return Narrowed(common(sets), end)


def _matched_by_rank(labels: Sequence[str], known: set[Meaning]) -> dict[str, Meaning]:
    """Match "1" to "4" with "First" to "Last", where one table counts what the other names."""
    ordered = in_order(labels)
    if ordered is None or len(labels) != len(known):
        return {}

    meanings = [meaning_of(label) for label in ordered]
    counted = [Meaning(numbers=(number,)) for number in range(1, len(labels) + 1)]
    if meanings == counted and all(meaning.share is not None for meaning in known):
        return dict(zip(ordered, sorted(known), strict=True))
    if all(meaning.share is not None for meaning in meanings) and all(meaning.numbers for meaning in known):
        return dict(zip(ordered, sorted(known, key=lambda meaning: meaning.numbers), strict=True))
    return {}


def _readings(grid: Grid, table: PressureTable, matcher: _Matcher, options: Options) -> Iterator[Reading]:
    layout = table.layout
    for found in table.cells:
        narrowed = Narrowed([]) if is_of_no_lateral(found.heading) else matcher.find(found.row, found.column)
        yield Reading(
            grid=grid,
            address=layout.table.address(found.row, found.column),
            cell=layout.table.body[found.row][found.column],
            heading=found.heading,
            unit=pressure_unit(layout, found.unit, options),
            cups=narrowed.cups,
            end=narrowed.end,
        )
