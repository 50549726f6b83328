"""What a heading says by itself: its unit, the amounts in it, its counter and the senses of its words."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING

from dripbench import units
from dripbench.sheets.durations import with_plain_durations
from dripbench.sheets.measures import (
    GRAM_OR_MILLILITRE,
    HOUR,
    OF_WATER,
    UnitMeasure,
    WrittenUnit,
    as_pressure,
    as_weight,
    find_unit,
    in_si,
)
from dripbench.sheets.vocabulary import WATER, WordSense, plain, senses, without_rates, words

if TYPE_CHECKING:
    from dripbench.sheets.moments import Moment

# These are the columns in which a station says how things stood during each catch.
CONDITIONS = ("started", "inlet_kpa", "water_c", "out_of_band")

ROMAN_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")

_LONGEST_HEADING = 150  # characters
_MOST_WORDS_OF_A_UNIT = 3  # "litros por hora" has this many.
_AMOUNT = re.compile(
    # An amount begins at the stroke of "mL/30 s", or at the start of a word.
    r"(?:(?:(?<=[^\d\s])|(?<=m3))\s*/\s*|(?<![\w.,:/]))"
    r"(?P<number>\d{1,9}(?:[.,]\d{1,9})?)[\s-]*"
    r"(?P<unit>(?:fl\.? )?(?:[^\W\d_]|[°%])(?:[^\W_]|[/.](?=[^\W\d]))*(?: h-1)?)"
)
# This is the gap that is lacking in "FlowRate" and "volumeML".
_BETWEEN_JOINED_WORDS = re.compile(r"(?<=[a-z]{3})(?=[A-Z][a-zL])")
# "s/L" heads the times to fill one litre.
_PER_LITRE = re.compile(r"(?i)\(?\b(s|se[cg]\w*|min\w*) ?(?:/|per |por )(?:l|lit(?:re|er|ro))\b\)?")
_BRACKETS = re.compile(r"[(\[](?P<inside>[^()\[\]]*)[)\]]")
_TOKEN = re.compile(r"[^\s_,;=()\[\]]+")
# These join several words into one unit, as in "L / h", "fl oz", "m c.a." and "° C".
_JOINT_OF_A_UNIT = re.compile(r"/| per | por |[-−⁻]|^fl|^m c\.? ?a|^m h2o|^[°º]")
_COUNTER = re.compile(r"(?<![\d/])\d+(?![\d/])")
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|ro|ra|do|da|to|ta|[ºª°])(?!\w)")
_ONE_THIRD = re.compile(r"(?i)\b(?:one|a)[ -]third")

_UNITS_THAT_ARE_ORDINARY_WORDS = ("in", "second", "segundo", "c", "f", "pa", "oc")
_SYMBOLS = "qvtph"  # These letters stand for flow, volume, time, pressure and head.
_PRESSURE_WORDS = {WordSense.PRESSURE, WordSense.PERHAPS_PRESSURE}
_WEIGHING_WORDS = {WordSense.WEIGHT, WordSense.TARE, WordSense.GROSS, WordSense.NET}
# Each of these letters is a unit only after a word of one of these senses.
_SENSES_BEFORE_A_LETTER = {
    "l": {WordSense.VOLUME, WordSense.CATCH, WordSense.NET},
    "h": {WordSense.TIME, WordSense.AGE},
    "m": {*_PRESSURE_WORDS, WordSense.DISTANCE, WordSense.PLACE},
}


@dataclass(frozen=True)
class Heading:
    """What a heading or a title says.

    `amounts` are in SI, such as the 30 s of "mL in 30 s". The `counter` of "Hose 2 (mL)" is "2". `stem` is
    the wording without unit and counter, which the columns of a series share. `odd_unit` is what stands in
    brackets and is no unit. In a series, `moment` is the visit that it names.
    """

    text: str
    senses: frozenset[WordSense] = frozenset()
    unit: WrittenUnit | None = None
    amounts: dict[UnitMeasure, float] = field(default_factory=dict)
    counter: str | None = None
    stem: str = ""
    odd_unit: str | None = None
    moment: "Moment | None" = None

    @property
    def measure(self) -> UnitMeasure | None:
        return self.unit.measure if self.unit else None

    @property
    def names_water(self) -> bool:
        """Whether it speaks of a flow, a volume or a weight."""
        return self.measure in OF_WATER or bool(self.senses & WATER)

    @property
    def first_word(self) -> str:
        word, _space, _rest = self.stem.partition(" ")
        return word

    def has(self, *wanted: WordSense) -> bool:
        return not self.senses.isdisjoint(wanted)


@lru_cache(4096)
def read_heading(text: str, *, is_title: bool = False) -> Heading:
    """Return what a heading says. In a title, "Time 2 min" is an amount; in a heading, it is a second time.

    >>> heading = read_heading("Volumen captado 2 (mL en 30 s)")
    >>> heading.unit.spelling, heading.counter, heading.amounts[UnitMeasure.TIME]
    ('mL', '2', 30.0)
    """
    rest = _BETWEEN_JOINED_WORDS.sub(" ", text[:_LONGEST_HEADING])
    rest = with_plain_durations(rest)
    rest = _PER_LITRE.sub(r"(\1) 1 L", rest)

    # Each step takes one thing out of the text, and returns the rest with it.
    rest, amounts = _take_amounts(rest, is_title)
    rest, unit, odd_unit = _take_bracketed_unit(rest)
    if unit is None:
        rest, unit = _take_bare_unit(rest)
    rest = without_rates(rest)
    rest, counter = _take_counter(_ORDINAL_ENDING.sub("", rest))

    found = _senses_of_wording(rest)
    is_only_min = unit is not None and unit.spelling.casefold() == "min" and not words(rest)
    if is_only_min and "(" not in text:
        found |= {WordSense.STATISTIC}  # It may be a minimum, and not minutes.

    if found & _PRESSURE_WORDS:
        if unit:
            unit = as_pressure(unit)
        if UnitMeasure.LENGTH in amounts:
            amounts[UnitMeasure.PRESSURE] = amounts.pop(UnitMeasure.LENGTH) * units.METRE_OF_WATER
    if unit and WordSense.WEIGHT in found:
        unit = as_weight(unit)

    stem = " ".join(words(rest))
    return Heading(
        text, senses=found, unit=unit, amounts=amounts, counter=counter, stem=stem, odd_unit=odd_unit
    )


def _senses_of_wording(wording: str) -> frozenset[WordSense]:
    found = senses(wording)
    if _ONE_THIRD.search(wording):
        found |= {WordSense.FRACTION}
    if WordSense.CONTAINER in found and found & _WEIGHING_WORDS:
        found -= {WordSense.EMITTER}  # A cup that is weighed names no emitter, as "Cup 3" does.
    return found


def _take_amounts(text: str, is_title: bool) -> tuple[str, dict[UnitMeasure, float]]:
    """Take out each number that has a unit, such as the "30 s" of "mL in 30 s"."""
    amounts: dict[UnitMeasure, float] = {}
    rest = text
    for found in _AMOUNT.finditer(text):
        unit = find_unit(found["unit"])
        if unit is None or unit.measure in amounts or found["unit"] == "in":
            continue
        if re.match(r":[a-z]", text[found.end() :]):
            continue  # In "Time 1 mm:ss", the number counts and the letters are a clock's.
        if not is_title and _is_counter_and_unit(text.replace(found.group(), " "), unit):
            continue
        if units.may_be_thousands(found["number"]) and unit.size <= GRAM_OR_MILLILITRE:
            continue  # "1.000 mL" could be a millilitre or a litre.

        number = float(found["number"].replace(",", "."))
        amounts[unit.measure] = in_si(number, unit)
        rest = rest.replace(found.group(), " ", 1)
    return rest, amounts


def _is_counter_and_unit(rest: str, unit: WrittenUnit) -> bool:
    """Tell "Hose 1 mL" and "Time 2 s" from "Time to fill 100 mL" and "Volume in 2 min"."""
    heading = read_heading(rest)
    is_called_a_time = heading.has(WordSense.TIME) and not heading.names_water
    is_of_time = heading.measure is UnitMeasure.TIME or is_called_a_time
    if unit.measure in OF_WATER:
        return not is_of_time
    return unit.measure is UnitMeasure.TIME and is_of_time and unit.size < HOUR


def _take_bracketed_unit(text: str) -> tuple[str, WrittenUnit | None, str | None]:
    """Return the rest of the text, the unit in its brackets, and else any unknown word in them."""
    odd_unit = None
    for found in _BRACKETS.finditer(text):
        inside = found["inside"].strip()
        left_inside = ""
        unit = find_unit(inside)
        if unit is None:
            left_inside, unit = _take_bare_unit(inside)
        if unit:
            rest = f"{text[: found.start()]} {left_inside} {text[found.end() :]}"
            return rest, unit, None
        if WordSense.UNKNOWN in senses(inside):
            odd_unit = inside
    return text, None, odd_unit


def _take_bare_unit(text: str) -> tuple[str, WrittenUnit | None]:
    """Take out the unit of "flow L/h", "flow_l_h" or "mL caught", trying the longest and the last first."""
    tokens = [token.strip(":") for token in _TOKEN.findall(text)]
    for length in range(_MOST_WORDS_OF_A_UNIT, 0, -1):
        for start in range(len(tokens) - length, -1, -1):
            end = start + length
            before = tokens[:start]
            after = tokens[end:]
            unit = _unit_spelt_by(tokens[start:end])
            if unit and _is_meant_as_unit(unit, before, after):
                return " ".join(before + after), unit
    return text, None


def _unit_spelt_by(tokens: list[str]) -> WrittenUnit | None:
    """Return the unit that some words spell, side by side or one over the other.

    Spaces count for nothing in a unit, so "m in" and "P a" would pass for units if no joint were required.
    """
    spelling = " ".join(tokens)
    unit = None
    if len(tokens) == 1 or _JOINT_OF_A_UNIT.search(spelling.casefold()):
        unit = find_unit(spelling)
    return unit or find_unit("/".join(tokens))


def _is_meant_as_unit(unit: WrittenUnit, before: list[str], after: list[str]) -> bool:
    """Whether a word outside brackets is a unit, given the words before and after it.

    "h" may be a head, "L" a lateral, "min" a minimum and "second" an ordinal.
    """
    spelling = unit.spelling.casefold().rstrip(".")
    others = senses(" ".join(before + after))
    if spelling in _UNITS_THAT_ARE_ORDINARY_WORDS:
        return spelling == "c" and WordSense.TEMPERATURE in others
    if unit.measure is UnitMeasure.TIME and others & WATER:
        return False
    if len(spelling) > 1 or spelling == "%":
        return True

    # What is left is a single letter, which is a unit only at the end.
    if after:
        return False
    if not before:
        return spelling in ("g", "s")
    if spelling in _SENSES_BEFORE_A_LETTER:
        return bool(others & _SENSES_BEFORE_A_LETTER[spelling])
    return unit.spelling.islower()


def _take_counter(text: str) -> tuple[str, str | None]:
    """Take out the "2" of "Hose 2", the "B" of "Hose B" or the "II" of "Block II"."""
    if numbers := _COUNTER.findall(text):
        return _COUNTER.sub(" ", text), ".".join(numbers)

    parts = text.split()
    if len(parts) < 2:
        return text, None
    leading = " ".join(parts[:-1])
    last = plain(parts[-1])
    if is_letter_or_numeral(last) and not _is_symbol(last, leading):
        return leading, last
    return text, None


def is_letter_or_numeral(lowered: str) -> bool:
    return lowered in ROMAN_NUMERALS or (len(lowered) == 1 and lowered.isalpha())


def _is_symbol(letter: str, leading: str) -> bool:
    """Whether a letter is a symbol, as in "Flow q" or "Mean V", and no counter, as in "Hose V"."""
    names_a_thing = senses(leading) & {
        WordSense.LATERAL,
        WordSense.EMITTER,
        WordSense.PLANT,
        WordSense.REPEAT,
    }
    return letter in _SYMBOLS and not names_a_thing
