"""What the third stage hands on: the role of every column and row, and where each catch stands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise

from dripbench.messages.language import Message
from dripbench.sheets.addresses import Address, column_letter, parse_area
from dripbench.sheets.measures import OF_WATER, UnitMeasure, WrittenUnit
from dripbench.sheets.roles.column import Column, is_minutes_and_seconds
from dripbench.sheets.roles.names import IDENTITIES, Role
from dripbench.sheets.tables.table import Table
from dripbench.sheets.titles import Fact, Phrase, TitleTopic
from dripbench.sheets.values import Cell

_LONGEST_TARGET = 40  # characters
_UNSAFE_IN_AN_OPTION = set('"=$`\\!')  # A shell, or the option itself, would read these as something else.


@dataclass(frozen=True)
class OddRow:
    """A row of the body that holds no catches. `statistic` is "mean" or "sum" where its label says so."""

    role: Role
    reason: Message | None = None
    label: str = ""
    unit: WrittenUnit | None = None
    statistic: str | None = None


@dataclass(frozen=True)
class Slot:
    """The columns that give one catch in each row.

    `column` is the one that tells this slot from the others. There is no `amount` where a known volume was
    timed. Two `times` are minutes and seconds, or else a start and an end. `check` is a flow that the sheet
    worked out itself. A flow that was worked out from `sources` is missing where they are.
    """

    column: Column
    amount: Column | None
    times: tuple[Column, ...] = ()
    tare: Column | None = None
    pressure: Column | None = None
    temperature: Column | None = None
    check: Column | None = None
    sources: tuple[Column, ...] = ()

    @cached_property
    def has_start_and_end(self) -> bool:
        return len(self.times) == 2 and not is_minutes_and_seconds(*self.times)

    @property
    def is_an_untimed_amount(self) -> bool:
        """Whether it holds volumes or weights, and has no column of times to make flows of them."""
        return self.amount is not None and not self.amount.is_flow and not self.times


class Along(Enum):
    """Which way an axis runs: it has a label for each row, or for each slot, or one for the whole table."""

    ROWS = auto()
    SLOTS = auto()
    TABLE = auto()


@dataclass(frozen=True)
class Axis:
    """One way in which catches are labelled: by a column, by a row of the header, or by a table's caption.

    It has a label for each row of catches, or for each slot, or one for the table. Its role is UNKNOWN if
    that could not be told. An axis of rows with no `column` counts how often the other labels came before.
    """

    name: str
    along: Along
    labels: Sequence[str]
    role: Role
    column: int | None = None
    level: int | None = None
    caption: Phrase | None = None

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.labels))

    @property
    def varies(self) -> bool:
        return len(self.distinct) > 1

    @property
    def change_count(self) -> int:
        """How often the label changes. An inner label changes more often than an outer one."""
        return len([later for earlier, later in pairwise(self.labels) if later != earlier])

    @property
    def is_counted(self) -> bool:
        """Whether its labels are not written in the sheet, but were made by counting rows."""
        return self.along is Along.ROWS and self.column is None

    @property
    def names_emitters(self) -> bool:
        """Whether it tells emitters or laterals apart by labels that are written in the sheet."""
        return self.role in IDENTITIES and not self.is_counted

    def label(self, row: int, slot: int) -> str:
        """Return the label of a catch, given the positions of its row and its slot in their layout."""
        if self.along is Along.ROWS:
            return self.labels[row]
        if self.along is Along.SLOTS:
            return self.labels[slot]
        return self.labels[0]


def count_label_sets(axes: Sequence[Axis]) -> int:
    """Return how many sets of labels the rows, or the slots, have."""
    if not axes:
        return 1
    return len(set(zip(*(axis.labels for axis in axes), strict=True)))


def tells_more(axis: Axis, others: Sequence[Axis]) -> bool:
    return count_label_sets([*others, axis]) > count_label_sets(others)


@dataclass(frozen=True)
class Context:
    """What is said around a table: the `titles` over it, the facts that hold for it, and its worksheet."""

    titles: Sequence[Phrase] = ()
    facts: Mapping[TitleTopic, Sequence[Fact]] = field(default_factory=dict)
    worksheet: str | None = None

    def stated(self, topic: TitleTopic) -> Sequence[Fact]:
        """Return the sure facts on a topic, or the others if there are none."""
        facts = self.facts.get(topic, ())
        return [fact for fact in facts if fact.is_sure] or facts

    def units(self, *measures: UnitMeasure) -> list[WrittenUnit]:
        """Return the units of these measures that are surely stated, or the others if there are none."""
        sure = []
        unsure = []
        for fact in self.facts.get(TitleTopic.UNIT, ()):
            if not isinstance(fact.value, WrittenUnit) or fact.value.measure not in measures:
                continue
            if fact.is_sure:
                sure.append(fact.value)
            else:
                unsure.append(fact.value)
        return sure or unsure

    def first_unit(self, *measures: UnitMeasure) -> WrittenUnit | None:
        units = self.units(*measures)
        return units[0] if units else None

    @property
    def has_a_title_with_a_water_unit(self) -> bool:
        return any(phrase.heading.measure in OF_WATER for phrase in self.titles)


@dataclass(frozen=True)
class Layout:
    """One table with its roles. `rows` are the rows of its body that hold what its `slots` measure.

    `holds` is what that is: CATCH mostly, but a table may give only the times or pressures of another, which
    has it among its `companions`. It `is_sure` where a unit, a known word or the user says so. One that was
    cut down to a group keeps the layout that it was `cut_from`.
    """

    table: Table
    context: Context
    columns: Sequence[Column]
    odd_rows: Mapping[int, OddRow]
    rows: Sequence[int]
    slots: Sequence[Slot] = ()
    axes: Sequence[Axis] = ()
    holds: Role = Role.UNKNOWN
    is_sure: bool = False
    reason: Message | None = None
    companions: Mapping[Role, "Layout"] = field(default_factory=dict)
    cut_from: "Layout | None" = field(default=None, repr=False, compare=False)

    @property
    def uncut(self) -> "Layout":
        """The layout with the rows and the slots of every group."""
        return self if self.cut_from is None else self.cut_from

    @cached_property
    def source_rows(self) -> dict[int, Mapping[int, int]]:
        """For the columns that were read so far, the row whose value each empty cell stands for."""
        return {}

    def cell(self, row: int, column: Column) -> Cell:
        return self.table.body[row][column.index]

    def with_role(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def addresses(self, column: Column) -> list[Address]:
        return [self.table.address(row, column.index) for row in self.rows if self.cell(row, column).text]

    @property
    def first_slot(self) -> Slot:
        return self.slots[0]

    @property
    def slot_columns(self) -> list[Column]:
        return [slot.column for slot in self.slots]

    @property
    def time_indexes(self) -> set[int]:
        """The indexes of the columns from which the slots take their times."""
        return {time.index for slot in self.slots for time in slot.times}

    @property
    def catch_count(self) -> int:
        """How many catches it has room for."""
        return len(self.rows) * len(self.slots)

    @property
    def header_row(self) -> int:
        """The row of the grid that a message about the whole table names."""
        if self.table.header and not self.table.is_transposed:
            return self.table.header_at[-1]
        return self.table.first.row

    def position(self, column: Column) -> str:
        """Return where a column is in the grid, as an option takes it."""
        in_grid = self.table.columns_at[column.index]
        if self.table.is_transposed:
            return f"row {in_grid + 1}"
        return f"column {column_letter(in_grid)}"

    def position_of_level(self, level: int) -> str:
        """Return where a row of the header is in the grid, as an option takes it."""
        in_grid = self.table.header_at[level]
        if self.table.is_transposed:
            return f"column {column_letter(in_grid)}"
        return f"row {in_grid + 1}"

    def target(self, column: Column) -> str:
        """Return what names a column in an option: its heading if that is plain and its own."""
        heading = column.text
        is_shared = [other.text for other in self.columns].count(heading) > 1
        if is_a_plain_target(heading) and not is_shared and parse_area(heading) is None:
            return heading
        return self.position(column)


def is_a_plain_target(text: str) -> bool:
    """Whether a heading or a label can be written in an option as it is."""
    return 0 < len(text) <= _LONGEST_TARGET and _UNSAFE_IN_AN_OPTION.isdisjoint(text)
