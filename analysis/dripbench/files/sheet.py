"""A sheet of catches: a row per emitter with its repeats side by side, or a row per catch.

Whatever could be read in two ways is refused, and `Sheet.notes` says how the rest was understood.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from dripbench import units
from dripbench.errors import InputError
from dripbench.files.headers import Column, Role, names_a_total
from dripbench.files.table import Row, read_table
from dripbench.files.text import FileError
from dripbench.i18n import Message, _, listing

_MISSING = {"", "-", "–", "na", "n/a", "nan", "null", "leak", "fuga", "vazamento"}
_LARGEST_NUMBER = 1e9


@dataclass(frozen=True)
class Entry:
    """One catch. `emitter` is its label in the sheet, or its row's number where there are no labels."""

    line: int
    emitter: str
    value: float
    duration: float | None
    conditions: dict[str, str]


@dataclass(frozen=True)
class Sheet:
    """The values are flows in m³/s, unless `no_flow` says why they are only in proportion to them."""

    entries: tuple[Entry, ...]
    labelled: bool
    no_flow: Message | None
    notes: tuple[Message, ...]

    def by_emitter(self) -> dict[str, float]:
        repeats = defaultdict(list)
        for entry in self.entries:
            repeats[entry.emitter].append(entry.value)
        return {emitter: fmean(values) for emitter, values in repeats.items()}


def read_sheet(path: Path, unit: str | None = None, duration: float | None = None) -> Sheet:
    """`unit` and `duration`, in s, are for a sheet that does not give its own."""
    return _Reader(path, unit, duration).read()


def _whole(label: str) -> int | None:
    """Emitter 7 may be written "7", "07" or "7.0"."""
    match = re.fullmatch(r"(\d{1,9})(?:[.,]0*)?", label)
    return int(match[1]) if match else None


class _Reader:
    def __init__(self, path: Path, unit: str | None, duration: float | None) -> None:
        self._path = path
        self._table = read_table(path)
        self._duration = duration
        self._left_out = list(self._table.titles)
        self._empty: list[int] = []

        self._values = [column for column in self._table.columns if column.holds_catches]
        if len(self._values) > 1 and not all(column.numbered for column in self._values):
            raise self._several(self._values)
        self._unit, self._is_flow, self._size = self._choose_unit(unit)
        self._emitter, self._repeat = self._only("emitter"), self._only("repeat")
        self._time = None if self._is_flow else self._only("time")
        self._time_size = self._choose_time()
        self._conditions = [column for column in self._table.columns if column.role == "condition"]
        used = [*self._values, *self._conditions, self._emitter, self._repeat, self._time]
        self._unused = [column for column in self._table.columns if column not in used and column.heading]

    def read(self) -> Sheet:
        rows = self._without_footer()
        for column in filter(None, [*self._values, self._time]):
            self._check_marks(rows, column)
        entries = [entry for row, label in self._labelled(rows) for entry in self._entries(row, label)]
        return Sheet(tuple(entries), self._emitter is not None, self._no_flow(), tuple(self._notes()))

    def _error(self, problem: object, row: Row | None = None, column: Column | None = None) -> FileError:
        place = _('column "{name}"', name=column.heading[:40]) if column and column.heading else ""
        return FileError(self._path, problem, line=row.line if row else self._table.header_line, place=place)

    def _several(self, columns: list[Column]) -> FileError:
        problem = _(
            "These columns could each be the one to read: {names}. Keep one; name repeats R1, R2 and so on.",
            names=listing([column.heading for column in columns]),
        )
        return self._error(problem)

    def _only(self, role: Role) -> Column | None:
        columns = [column for column in self._table.columns if column.role == role]
        if len(columns) > 1:
            raise self._several(columns)
        return columns[0] if columns else None

    def _choose_unit(self, given: str | None) -> tuple[str | None, bool, float]:
        """The catches' unit, whether it is one of flow, and its size."""
        found = {}
        for column in self._values:
            for unit in filter(None, (column.unit, given)):
                kind = units.FLOW if column.role == "flow" or units.FLOW.find(unit) else units.VOLUME
                if kind.find(unit) is None:
                    accepted = units.FLOW.units + (units.VOLUME.units if kind is units.VOLUME else [])
                    problem = _(
                        '"{unit}" is no unit for these catches. Use one of: {units}.',
                        unit=unit[:40],
                        units=", ".join(accepted),
                    )
                    raise self._error(problem, column=column)
                found[kind is units.FLOW, kind.size(unit)] = unit
        if len(found) > 1:
            raise self._error(
                _("The catches have more than one unit: {units}.", units=listing([*found.values()]))
            )
        for (is_flow, size), unit in found.items():
            return unit, is_flow, size
        return None, self._values[0].role == "flow", 1.0

    def _choose_time(self) -> float:
        if self._time is None:
            return 1.0
        if self._duration is not None:
            raise self._error(_("The sheet has its own times, so give no duration."), column=self._time)
        if self._time.unit is None:
            raise self._error(_('Put the unit in the heading, as in "time (s)".'), column=self._time)
        try:
            return units.DURATION.size(self._time.unit)
        except InputError as error:
            raise self._error(error, column=self._time) from None

    def _without_footer(self) -> list[Row]:
        """Totals and remarks are left out at the end only. Higher up, they would part two sets of catches."""
        rows = list(self._table.rows)
        while rows and self._is_footer(rows[-1]):
            self._left_out.append(rows.pop().line)
        self._left_out.sort()
        if stray := next(filter(self._is_footer, rows), None):
            raise self._error(_("A total or a remark stands among the catches. Move it to the end."), stray)
        return rows

    def _is_footer(self, row: Row) -> bool:
        first = next(filter(None, row.cells))
        is_remark = len(row.cells) == 1 and " " in first and first[0].isalpha()
        return names_a_total(first) or (is_remark and self._emitter is not None)

    def _labelled(self, rows: list[Row]) -> Iterator[tuple[Row, str]]:
        """Each row with its emitter. A label met twice must be a repeat, not another lateral's emitter."""
        if self._emitter is None:
            if self._repeat:
                raise self._error(_("Repeats need a column that names the emitter."), column=self._repeat)
            yield from ((row, str(number)) for number, row in enumerate(rows, start=1))
            return
        numbered = 2 * sum(_whole(row.cell(self._emitter)) is not None for row in rows) > len(rows)
        may_recur = not self._repeat and len(self._values) == 1 and not self._unused
        seen: dict[tuple[str, str], int] = {}
        for row in rows:
            label = row.cell(self._emitter)
            if not label or (numbered and _whole(label) is None):
                problem = _('"{label}" names no emitter. Number the row, or delete it.', label=label[:40])
                raise self._error(problem, row, self._emitter)
            label = str(_whole(label)) if numbered else label
            first = seen.setdefault((label, row.cell(self._repeat) if self._repeat else ""), row.line)
            if first != row.line and not may_recur:
                problem = _(
                    'Emitter {label} is also on line {line}. Tell its catches apart in a "repeat" column, '
                    "or give each emitter its own number.",
                    label=label[:40],
                    line=first,
                )
                raise self._error(problem, row, self._emitter)
            yield row, label

    def _check_marks(self, rows: list[Row], column: Column) -> None:
        """Refuse a number such as "1.020" unless its column shows that the mark is a decimal one."""
        cells = [(row, row.cell(column)) for row in rows if units.parse_number(row.cell(column)) is not None]
        plain = [abs(float(cell.replace("−", "-"))) for _row, cell in cells if not re.search("[.,]", cell)]
        in_millilitres = column.holds_catches and bool(re.match("ml|cc|cm", self._unit or "", re.IGNORECASE))
        for mark, other in (".,", ",."):
            marked = [(row, cell) for row, cell in cells if mark in cell]
            if not marked or not all(units.may_be_thousands(cell) for _row, cell in marked):
                continue
            if in_millilitres or max(plain, default=0) >= 100 or any(other in cell for _row, cell in cells):
                raise self._error(units.ambiguous(marked[0][1]), marked[0][0], column)

    def _number(self, row: Row, column: Column) -> float:
        cell = row.cell(column)
        number = units.parse_number(cell)
        if number is None or number > _LARGEST_NUMBER:
            raise self._error(_('"{cell}" is not a number. Correct it.', cell=cell[:40]), row, column)
        if number < 0:
            problem = _(
                "{cell} is negative. Write 0 for a blocked emitter, and nothing for no catch.", cell=cell
            )
            raise self._error(problem, row, column)
        return number

    def _entries(self, row: Row, label: str) -> Iterator[Entry]:
        for column in self._values:
            if row.cell(column).casefold() in _MISSING:
                self._empty.append(row.line)
                continue
            duration = None if self._is_flow else self._duration
            if self._time:
                duration = self._number(row, self._time) * self._time_size
                if duration < 0.1:
                    raise self._error(_("A catch must last 0.1 s or more."), row, self._time)
            conditions = {each.heading: cell for each in self._conditions if (cell := row.cell(each))}
            value = self._number(row, column) * self._size / (duration or 1)
            yield Entry(row.line, label, value, duration, conditions)

    def _no_flow(self) -> Message | None:
        if self._unit is None:
            return Message("The sheet gives no unit, so there are ratios but no flow.")
        if not (self._is_flow or self._time or self._duration):
            return Message("The sheet gives volumes without a time, so there are ratios but no flow.")
        return None

    def _notes(self) -> Iterator[Message]:
        names = listing([column.heading for column in self._values]) or Message("the only column")
        yield Message("Catches read from: {names}. Unit: {unit}.", names=names, unit=self._unit or "?")
        if self._time:
            yield Message("Times read from: {name}.", name=self._time.heading)
        elif self._duration and not self._is_flow:
            yield Message("Each catch lasted {seconds:g} s.", seconds=self._duration)
        if self._unused:
            yield Message("Columns not used: {names}.", names=listing([c.heading for c in self._unused]))
        if self._left_out:
            yield Message(
                "Lines left out as titles, remarks or totals: {lines}.", lines=listing(self._left_out)
            )
        if self._empty:
            lines = listing(list(dict.fromkeys(self._empty)))
            yield Message("Lines with a missing catch, which does not count: {lines}.", lines=lines)
