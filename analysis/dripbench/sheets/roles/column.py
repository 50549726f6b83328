"""One column of a table, with what its heading and its first cells say of it."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

from dripbench.messages.language import Message
from dripbench.sheets import labels
from dripbench.sheets.headings import Heading
from dripbench.sheets.measures import MINUTE, UnitMeasure, WrittenUnit
from dripbench.sheets.roles import arithmetic
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tables import looks
from dripbench.sheets.values import Cell, CellForm
from dripbench.sheets.vocabulary import WordSense

_FEWEST_FOR_A_CONSTANT = 3  # Two numbers may be equal by chance.


@dataclass(frozen=True)
class Column:
    """One column of a table.

    `parts` is its heading, with a part for each row of the header. Columns with the same `series` are counted
    off together, as "R1", "R2" and "R3" are. The role `is_given` if the user chose it, and `reason` says why
    a column is derived or ignored. The properties that speak of its cells look only at its `first_cells`.
    """

    index: int
    parts: tuple[Heading, ...]
    first_cells: tuple[Cell, ...]
    role: Role = Role.UNKNOWN
    unit: WrittenUnit | None = None
    series: int | None = None
    is_given: bool = False
    reason: Message | None = None

    @cached_property
    def text(self) -> str:
        return " ".join(part.text for part in self.parts if part.text)

    @cached_property
    def senses(self) -> frozenset[WordSense]:
        return frozenset().union(*(part.senses for part in self.parts))

    @cached_property
    def own_heading(self) -> Heading:
        """The lowest part of the heading, which no other column shares."""
        return next((part for part in reversed(self.parts) if part.text), Heading(""))

    @cached_property
    def marks(self) -> frozenset[str]:
        """What tells it from the others of its series. "V2 (mL)" and "T2 (s)" have the same marks."""
        counters = {f"{level} {part.counter}" for level, part in enumerate(self.parts) if part.counter}
        places = {part.text for part in self.parts[:-1] if labels.is_place(part.text)}
        return frozenset(counters | places)

    @cached_property
    def moment(self) -> str | None:
        """The hours or the date in its heading, in a sheet that is read as a series."""
        return next((part.moment.value for part in self.parts if part.moment), None)

    def has(self, *wanted: WordSense) -> bool:
        return not self.senses.isdisjoint(wanted)

    def amount(self, measure: UnitMeasure) -> float | None:
        """Return what the heading states, such as the 30 s of "mL in 30 s". Its lowest part has the say."""
        for part in reversed(self.parts):
            if measure in part.amounts:
                return part.amounts[measure]
        return None

    @cached_property
    def numbers(self) -> list[float]:
        return [cell.number for cell in self.first_cells if cell.number is not None]

    @cached_property
    def numbers_by_row(self) -> list[float | None]:
        """The number in each row, with 0 for a blocked emitter and None for any other cell that has none."""
        return [0 if cell.form is CellForm.BLOCKED else cell.number for cell in self.first_cells]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it has values, and no fewer of them than it has words and dates."""
        values = [cell for cell in self.first_cells if cell.is_value]
        writings = [cell for cell in self.first_cells if cell.is_writing]
        return len(values) > 0 and len(values) >= len(writings)

    @cached_property
    def is_a_count(self) -> bool:
        """Whether its numbers count something. In a series, 40, 41, 42 and 0, 40, 42 are catches."""
        if not labels.is_a_count(self.numbers):
            return False
        return self.series is None or (min(self.numbers) <= 1 and max(self.numbers) <= len(self.numbers))

    @cached_property
    def is_unexplained(self) -> bool:
        """Whether it has numbers with no role, which are no labels by their heading or their order."""
        if self.role is not Role.UNKNOWN or not self.is_numeric or self.is_a_count:
            return False
        return self.series is not None or not looks.names_a_label(self.own_heading.text)

    @cached_property
    def is_clock(self) -> bool:
        return any(cell.form is CellForm.CLOCK for cell in self.first_cells)

    @cached_property
    def is_constant(self) -> bool:
        return len(self.numbers) >= _FEWEST_FOR_A_CONSTANT and len(set(self.numbers)) == 1

    @cached_property
    def typical(self) -> float:
        """The median of its numbers other than 0, or 0 if it has no others."""
        flowing = [number for number in self.numbers if number != 0]
        return median(flowing) if flowing else 0

    @cached_property
    def rounding(self) -> float:
        """Half of the last digit that its numbers show."""
        most_decimals = max((cell.decimals for cell in self.first_cells), default=0)
        return arithmetic.half_digit(most_decimals)

    @cached_property
    def unit_in_cells(self) -> WrittenUnit | None:
        """The unit that most of its cells give, as "3.9 L/h" does."""
        counts = Counter(cell.unit for cell in self.first_cells if cell.unit)
        if counts.total() <= len(self.numbers) / 2:
            return None
        [(commonest, _count)] = counts.most_common(1)
        return commonest

    def is_of_like_size(self, other: "Column") -> bool:
        """Whether its numbers are from half to twice those of another."""
        return other.typical / 2 <= self.typical <= other.typical * 2

    @property
    def measure(self) -> UnitMeasure | None:
        return self.unit.measure if self.unit else None

    @cached_property
    def is_flow(self) -> bool:
        unit = self.unit or self.unit_in_cells
        if unit:
            return unit.measure is UnitMeasure.FLOW
        return self.has(WordSense.FLOW) and not self.has(WordSense.VOLUME, WordSense.WEIGHT)

    def with_role(self, role: Role, reason: Message | None = None) -> "Column":
        return replace(self, role=role, reason=reason)


def is_minutes_and_seconds(first: Column, second: Column) -> bool:
    sizes = [column.unit.size if column.unit else None for column in (first, second)]
    return sizes == [MINUTE, 1]


def are_parts_of_one_time(minutes: Column, seconds: Column) -> bool:
    """Whether they are like 1 and 43, and not like 1.72 and 103."""
    are_whole = all(number == int(number) for number in minutes.numbers)
    return is_minutes_and_seconds(minutes, seconds) and are_whole and max(seconds.numbers, default=0) < 60
