"""What the cells around the tables say: the time of a catch, its unit, a tare, or the name of a group."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.headings import Heading, read_heading
from dripbench.sheets.measures import GRAM, HOUR, MINUTE, UnitMeasure, WrittenUnit, find_unit
from dripbench.sheets.other_times import possible_catch_times
from dripbench.sheets.tables import looks
from dripbench.sheets.values import Cell, CellForm
from dripbench.sheets.vocabulary import SUMMARY, WordSense, senses
from dripbench.units import parse_number

# These three bound the work on a sheet that is mostly words.
_MOST_PHRASES = 10_000
_LONGEST_TEXT = 300  # characters
_MOST_CELLS_IN_A_ROW = 40

# The less the words say that a time is that of a catch, the shorter it must be.
LONGEST_CATCH = 2 * HOUR
_LONGEST_LIKELY_CATCH = 10 * MINUTE
_LONGEST_GUESSED_CATCH = 5 * MINUTE
# Without its unit, a clock that shows more minutes than this could be the time of day.
_MOST_MINUTES_OF_A_BARE_CLOCK = 5

_OF_A_CATCH_TIME = {WordSense.TIME, WordSense.TRIAL, WordSense.EMITTER, WordSense.CONTAINER}
_BETWEEN_PHRASES = re.compile(r"[;|]|\.\s+(?=\D)|,\s+|\s[-–—]\s")
# These are like "1:30", "0:01:30" and "1:30 min".
_CLOCK = re.compile(
    r"(?<![\d:])(?:0?0:)?(?P<minutes>\d\d?):(?P<seconds>\d\d(?:\.\d+)?)(?![\d:])(?: ?(?:min\w*|mm:ss))?"
)
_HOURS_OF_RUNNING = re.compile(r"(?i)\d\d ?(?:h|hrs?|hours|horas)\b")
_LAST_NUMBER = r"(?P<number>\d+(?:[.,]\d+)?)\s*$"
# These are the ends of "time (s): 30" and of "time in s: 30".
_BRACKETED_UNIT_THEN_NUMBER = re.compile(rf"[(\[](?P<unit>[^)\]]+)[)\]][\s:=]*{_LAST_NUMBER}")
_WORDED_UNIT_THEN_NUMBER = re.compile(rf"(?i)\b(?:en|in|em) (?P<unit>[a-z/]+)[\s:=]+{_LAST_NUMBER}")


@dataclass(frozen=True)
class Phrase:
    """Words outside any table, with the value that follows them. `cells` are where they stand."""

    text: str
    cells: tuple[Address, ...]
    heading: Heading

    @property
    def address(self) -> Address:
        return self.cells[0]


class TitleTopic(Enum):
    """What a title, or any other phrase around a table, can state about the catches."""

    DURATION = auto()
    UNIT = auto()
    VOLUME = auto()
    TARE = auto()
    PRESSURE = auto()
    TEMPERATURE = auto()


@dataclass(frozen=True)
class Fact:
    """Something that a phrase says of the catches. It is not `is_sure` if some of its words are unknown."""

    topic: TitleTopic
    value: float | WrittenUnit
    phrase: Phrase
    is_sure: bool = True

    @property
    def amount(self) -> float:
        """Its value in SI. A fact on the topic UNIT has none."""
        assert not isinstance(self.value, WrittenUnit)
        return self.value

    @property
    def row(self) -> int:
        return self.phrase.address.row


def find_phrases(loose: Grid) -> list[Phrase]:
    """Return the phrases of a grid from which the tables were taken out."""
    phrases: list[Phrase] = []
    for row in range(len(loose.rows)):
        if len(phrases) > _MOST_PHRASES:
            break
        for cells in _statements(loose, row):
            text = " ".join(loose.cell(address).text for address in cells)
            for part in _parts(text):
                heading = read_heading(_with_plain_amounts(part), is_title=True)
                phrases.append(Phrase(part, tuple(cells), heading))
    return phrases


def _parts(text: str) -> list[str]:
    """Split a line where it goes on to something else. The unit of "Pressure, kPa" stays with its word."""
    parts: list[str] = []
    for piece in _BETWEEN_PHRASES.split(text[:_LONGEST_TEXT]):
        piece = piece.strip("# ")
        if parts and find_unit(piece):
            parts[-1] += f" ({piece})"
        elif piece:
            parts.append(piece)
    return parts


def _statements(loose: Grid, row: int) -> list[list[Address]]:
    """Return the cells of each label of a row, with the value and the unit that stand after or under it."""
    columns = [column for column, cell in enumerate(loose.rows[row]) if cell.text and not cell.is_copy]
    statements: list[list[Address]] = []
    so_far: list[Cell] = []
    for column in columns[:_MOST_CELLS_IN_A_ROW]:
        address = Address(row, column)
        cell = loose.cell(address)
        if so_far and _continues(cell, so_far):
            statements[-1].append(address)
            so_far.append(cell)
        else:
            statements.append([address])
            so_far = [cell]

    may_be_over_answers = not looks.has_values(loose.rows[row]) and row + 1 < len(loose.rows)
    for statement in statements:
        under = Address(row + 1, statement[0].column)
        if len(statement) == 1 and may_be_over_answers and _is_answer(loose, under):
            statement.append(under)
    return statements


def _continues(cell: Cell, so_far: Sequence[Cell]) -> bool:
    """Whether a cell is the value, the unit or the answer of the statement on its left."""
    if cell.is_value or cell.form is CellForm.DATE:
        return not any(earlier.is_value for earlier in so_far)
    if find_unit(cell.text.strip("()[]")) is not None:
        return True
    if len(so_far) > 1 or not _awaits_an_answer(so_far[0].text):
        return False
    return ":" not in cell.text and not looks.introduces_a_value(cell.text)


def _awaits_an_answer(label: str) -> bool:
    """Whether it is like "Operator:" or "Block", and not like "Block: North"."""
    if ": " in label:
        return False
    return label.endswith(":") or (looks.names_a_label(label) and WordSense.UNKNOWN not in senses(label))


def _is_answer(loose: Grid, address: Address) -> bool:
    """Whether a cell is a value that no words on its left introduce."""
    if not loose.cell(address).is_value:
        return False
    if address.column == 0:
        return True
    left = loose.cell(Address(address.row, address.column - 1))
    return not (left.form is CellForm.WORDS and looks.introduces_a_value(left.text))


def _with_plain_amounts(text: str) -> str:
    """Rewrite "time (s) 30" and "1:30 min" as a number and its unit."""
    text = _BRACKETED_UNIT_THEN_NUMBER.sub(_number_then_unit, text)
    text = _WORDED_UNIT_THEN_NUMBER.sub(r"\g<number> \g<unit>", text)

    clock = _CLOCK.search(text)
    if clock is None:
        return text
    minutes = int(clock["minutes"])
    has_its_unit = "min" in text or "mm:ss" in text
    if not has_its_unit and minutes > _MOST_MINUTES_OF_A_BARE_CLOCK:
        return text
    seconds = MINUTE * minutes + float(clock["seconds"])
    return text.replace(clock.group(), f"{seconds:g} s")


def _number_then_unit(found: re.Match[str]) -> str:
    if find_unit(found["unit"]) is None:
        return found.group()
    return f" {found['number']} {found['unit']}"


def find_facts(phrases: Sequence[Phrase]) -> list[Fact]:
    facts: list[Fact] = []
    for phrase in phrases:
        if not phrase.heading.has(WordSense.NOMINAL, WordSense.TARED):
            facts += _facts(phrase)
    return facts + _rival_durations(phrases, facts)


def _rival_durations(phrases: Sequence[Phrase], facts: Sequence[Fact]) -> list[Fact]:
    """Return the other times in the cell of a catch time, and those given for some hours of running."""
    stated = {fact.phrase.cells for fact in facts if fact.topic is TitleTopic.DURATION and fact.is_sure}
    if not stated:
        return []

    rivals = []
    for phrase in phrases:
        is_related = phrase.cells in stated or _HOURS_OF_RUNNING.search(phrase.text)
        if not is_related or phrase.heading.has(WordSense.NOMINAL):
            continue
        for seconds in possible_catch_times(_with_plain_amounts(phrase.text)):
            if 0 < seconds <= LONGEST_CATCH:
                rivals.append(Fact(TitleTopic.DURATION, seconds, phrase))
    return rivals


def _facts(phrase: Phrase) -> Iterator[Fact]:
    heading = phrase.heading
    amounts = heading.amounts
    is_known = WordSense.UNKNOWN not in heading.senses
    is_a_summary = heading.has(*SUMMARY)

    if UnitMeasure.TIME in amounts and _may_be_catch_time(heading):
        yield Fact(TitleTopic.DURATION, amounts[UnitMeasure.TIME], phrase, _is_surely_catch_time(heading))

    if UnitMeasure.WEIGHT in amounts and not is_a_summary:
        is_of_a_cup = heading.has(WordSense.TARE, WordSense.CONTAINER) and not heading.has(WordSense.NET)
        yield Fact(TitleTopic.TARE, amounts[UnitMeasure.WEIGHT], phrase, is_sure=is_of_a_cup and is_known)
    elif heading.has(WordSense.TARE) and is_known:
        # "Tare: 45" lacks its unit, which is likely to be grams.
        grams = parse_number(heading.counter) if heading.counter else None
        if grams:
            yield Fact(TitleTopic.TARE, grams * GRAM.size, phrase, is_sure=False)

    if UnitMeasure.VOLUME in amounts and not is_a_summary:
        is_timed = heading.has(WordSense.CONTAINER, WordSense.VOLUME, WordSense.TIME, WordSense.CATCH)
        yield Fact(TitleTopic.VOLUME, amounts[UnitMeasure.VOLUME], phrase, is_sure=is_timed)

    if UnitMeasure.PRESSURE in amounts:
        yield Fact(TitleTopic.PRESSURE, amounts[UnitMeasure.PRESSURE], phrase, is_sure=is_known)

    if UnitMeasure.TEMPERATURE in amounts:
        is_of_the_water = heading.has(WordSense.NET)  # This is the sense of the word "water".
        yield Fact(TitleTopic.TEMPERATURE, amounts[UnitMeasure.TEMPERATURE], phrase, is_sure=is_of_the_water)

    if heading.unit and _may_give_unit(phrase):
        yield Fact(TitleTopic.UNIT, heading.unit, phrase, is_sure=is_known)


def _may_be_catch_time(heading: Heading) -> bool:
    """Whether a title's time could be that of a catch.

    Words such as "irrigation" rule that out. With unknown words, only a short time may be a catch's.
    """
    seconds = heading.amounts[UnitMeasure.TIME]
    is_of_catches = heading.has(WordSense.CATCH) or heading.names_water
    if seconds <= 0 or heading.has(WordSense.AGE, WordSense.BEFORE_OR_AFTER):
        return False
    if heading.has(WordSense.ASIDE, WordSense.START, WordSense.END) and not is_of_catches:
        return False

    is_known = not heading.has(WordSense.UNKNOWN, WordSense.ASIDE)
    # A long "run time" is that of the irrigation, so a long time needs words that can mean nothing else.
    is_only_a_time = WordSense.TIME in heading.senses and heading.senses <= _OF_A_CATCH_TIME
    if is_known and (is_of_catches or is_only_a_time):
        return seconds <= LONGEST_CATCH
    if is_known or is_of_catches or heading.has(WordSense.TRIAL):
        return seconds <= _LONGEST_LIKELY_CATCH
    return seconds <= _LONGEST_GUESSED_CATCH


def _is_surely_catch_time(heading: Heading) -> bool:
    if heading.has(WordSense.ASIDE):
        return False
    if not heading.has(WordSense.UNKNOWN):
        return True
    is_of_catches = heading.has(WordSense.CATCH, WordSense.TRIAL) or heading.names_water
    return is_of_catches and heading.amounts[UnitMeasure.TIME] <= _LONGEST_LIKELY_CATCH


def _may_give_unit(phrase: Phrase) -> bool:
    """Whether a phrase's unit could be the table's. That of one value, as in "Mean (L/h) 4.1", is not."""
    heading = phrase.heading
    has_own_value = len(phrase.cells) > 1 and heading.counter is not None
    return not has_own_value and not heading.has(WordSense.SUM, WordSense.STATISTIC)
