"""Finds the words that say when a visit was: "400 h", "Hora 0", "Day 30", "15/03/2026" or "Final"."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from dripbench.sheets.dates import DATE_IN_A_TEXT
from dripbench.sheets.headings import ROMAN_NUMERALS, read_heading
from dripbench.sheets.measures import HOUR, UnitMeasure
from dripbench.sheets.values import read_text_cell
from dripbench.sheets.vocabulary import WordSense, plain, without_rates


class Scale(Enum):
    """How visits are timed. DAYS and ORDER only put them in order, since they give no hours of running."""

    HOURS = auto()
    DATE = auto()
    DAYS = auto()
    ORDER = auto()


class Moment(NamedTuple):
    """When a visit was, as `text` says it. `rest` is whatever else its heading or its label says.

    `value` is a number or a date as written, and `size` is the number's unit, in hours or in days.
    It `is_assumed` if a number has no unit, and was taken for hours.
    """

    text: str
    scale: Scale
    value: str
    size: float = 1
    rest: str = ""
    is_assumed: bool = False

    @property
    def is_the_start(self) -> bool:
        return self.scale is not Scale.DATE and not self.value.strip("0.,")


class _Unit(NamedTuple):
    """The spellings of something that visits are counted in."""

    spellings: str
    scale: Scale
    size: float = 1


class _NamedUnit(NamedTuple):
    """A unit, with the word for it in a heading."""

    word: str
    unit: _Unit


_DAYS_OF_A_YEAR = 365.25
_UNITS = (
    _Unit("hours?|horas?|hrs?|hs", Scale.HOURS),
    _Unit("days?|d[ií]as?|dat|dap|das|ddt|dds", Scale.DAYS),
    _Unit("weeks?|wk|semanas?|sem", Scale.DAYS, 7),
    _Unit("months?|m[eê]s|meses", Scale.DAYS, _DAYS_OF_A_YEAR / 12),
    _Unit("years?|a[ñn]os?", Scale.DAYS, _DAYS_OF_A_YEAR),
    _Unit(
        "visits?|visitas?|evaluation|evaluaci[oó]n|avalia[cç][aã]o|sampling|muestreo|cycles?|ciclos?"
        "|season|temporada|campa[ñn]a|moment|momento",
        Scale.ORDER,
    ),
)
# These are units only after a number. Before one, "H1" may be a hose.
_DAY_LETTER = _Unit("d", Scale.DAYS)
_LETTERS = (_Unit("h", Scale.HOURS), _DAY_LETTER)
_MINUTES = _Unit("min|minutes?|minutos?", Scale.HOURS, 1 / 60)

_LONGEST_TEXT = 150  # characters
_RANK_OF_THE_LAST = "999999"  # This puts "Final" after every numbered visit.
# The patterns are compiled when first used, since a plain sheet needs none of them.
_BEGINS = r"(?<![^\W_])"
_ENDS = r"(?![^\W_]|/|-1|[.,]\d)"
_NUMBER = r"(?P<number>^\d{1,3} \d{3}|(?<![\d.,/:])\d{1,9}(?:[.,]\d{1,9}){0,2})"
_NUMERAL = "|".join(ROMAN_NUMERALS)
_T_EQUALS = rf"(?i){_BEGINS}t ?= ?{_NUMBER}{_ENDS}(?! ?(?:s|se[cg]\w*|min\w*|°)\b)"
_BRACKETED_HOURS = rf"(?i)\((?:h|hrs?|hours|horas)\)[ :=]*{_NUMBER}{_ENDS}"
_FIRST = rf"(?i){_BEGINS}(?:initial|inicial|inicio|start|before|antes|new|nuev[oa]s?){_ENDS}"
_LAST = rf"(?i){_BEGINS}(?:final|end|after|despu[eé]s|depois|used|usad[oa]s?){_ENDS}"
# After these, a time is how long a catch lasted or how often something is done.
_LASTING = r"(?i)(?:/|\b(?:in|en|em|per|por|for|during|durante|every|cada))\s*$"
_LEADING_UP = r"(?i)(?:\b(?:at|after|on|a l[ao]s|al|tras|despu[eé]s de|t ?=)\s*)+$"
_EMPTY_BRACKETS = r"[(\[]\s*[)\]]"


@lru_cache(4096)
def find_moment(text: str, *, in_minutes: bool = False) -> Moment | None:
    """Return the moment that a text names. Minutes are mostly a catch's time, so they count only if asked.

    >>> moment = find_moment("Flow at 400 h (L/h)")
    >>> moment.text, moment.value, moment.rest
    ('400 h', '400', 'Flow (L/h)')
    >>> find_moment("mL in 1 h") is None
    True
    """
    text = text[:_LONGEST_TEXT]
    if found := re.search(DATE_IN_A_TEXT, text):
        return Moment(found["date"], Scale.DATE, found["date"], rest=_rest(found))

    units = (*_UNITS, *_LETTERS, _MINUTES) if in_minutes else (*_UNITS, *_LETTERS)
    for unit in units:
        if moment := _counted_in(unit, text):
            return moment

    if found := re.search(_BRACKETED_HOURS, text):
        return Moment(f"{found['number']} h", Scale.HOURS, found["number"], rest=_rest(found))
    if found := re.search(_T_EQUALS, text):
        return Moment(found.group(), Scale.HOURS, found["number"], rest=_rest(found), is_assumed=True)
    return _first_or_last(text)


def _counted_in(unit: _Unit, text: str) -> Moment | None:
    patterns = [rf"{_NUMBER}(?:st|nd|rd|th|ra|da|[ºª°])?[ _-]?(?:{unit.spellings}){_ENDS}"]
    if unit in _UNITS:
        counter = rf"(?:{_NUMBER}|(?<= )(?P<numeral>(?a:{_NUMERAL})))"
        patterns.append(rf"{_BEGINS}(?:{unit.spellings})(?: (?:de|of) \w+)?[ :=_.#]*{counter}{_ENDS}")

    # In "Rep 1 Day 30", the number after the word is the one that counts.
    for pattern in reversed(patterns):
        for found in re.finditer(pattern, text, re.IGNORECASE):
            if not re.search(_LASTING, text[: found.start()]):
                number = found["number"] or str(ROMAN_NUMERALS.index(plain(found["numeral"])) + 1)
                return Moment(found.group(), unit.scale, number, unit.size, rest=_rest(found))
    return None


def _first_or_last(text: str) -> Moment | None:
    if read_heading(text).has(WordSense.WEIGHT, WordSense.TIME):
        return None  # These are a cup before and after its catch, or the start and the end of one.
    for rank, pattern in (("0", _FIRST), (_RANK_OF_THE_LAST, _LAST)):
        if found := re.search(pattern, text):
            return Moment(found.group(), Scale.ORDER, rank, rest=_rest(found))
    return None


def _rest(found: re.Match[str]) -> str:
    before = re.sub(_LEADING_UP, "", found.string[: found.start()]).rstrip(" _-–,;:")
    after = found.string[found.end() :].lstrip(" _-–,;:")
    return " ".join(re.sub(_EMPTY_BRACKETS, "", f"{before} {after}").split())


def moment_of_label(label: str, heading: str) -> Moment | None:
    """Return the moment of a label that is known to be one. A bare number takes the unit of its heading.

    >>> moment_of_label("2", "Semana").text, moment_of_label("200", "").is_assumed
    ('Semana 2', True)
    """
    if moment := find_moment(label, in_minutes=True):
        return moment
    number = bare_number(label)
    if number is None:
        return None

    written = read_heading(heading).unit
    if written is not None and written.measure is UnitMeasure.TIME:
        return Moment(f"{number} {written.spelling}", Scale.HOURS, number, written.size / HOUR)
    if named := _unit_named(heading):
        word, unit = named
        stands_after = unit in _LETTERS or (word.lower().endswith("s") and plain(word) != "mes")
        text = f"{number} {word}" if stands_after else f"{word} {number}"
        return Moment(text, unit.scale, number, unit.size)
    return Moment(number, Scale.HOURS, number, is_assumed=True)


def bare_number(label: str) -> str | None:
    """Return the number of a label such as "200", "Q200" or "q_200 (L/h)"."""
    found = re.fullmatch(rf"(?:[^\W\d]+ ?)?{_NUMBER}(?: ?\(.*\))?", label[:_LONGEST_TEXT])
    if found is None:
        return None
    return found["number"]


def are_visit_codes(texts: Sequence[str]) -> bool:
    """Whether texts count visits, as "T0" and "T1" do. "T0" and "T200" give hours."""
    codes = [re.fullmatch(r"[Tt] ?(?P<number>[0-9]{1,3})", text) for text in set(texts)]
    return len(codes) > 1 and all(code and int(code["number"]) <= 2 * len(codes) for code in codes)


def scale_named(heading: str) -> Scale | None:
    """Return the scale that the heading of some numbers names, as "Week" and "Hours of running" do."""
    named = _unit_named(heading)
    return named.unit.scale if named else None


def _unit_named(heading: str) -> _NamedUnit | None:
    heading = without_rates(heading[:_LONGEST_TEXT])
    for unit in _UNITS:
        if found := re.search(rf"(?i){_BEGINS}(?:{unit.spellings}){_ENDS}", heading):
            return _NamedUnit(found.group(), unit)
    return _NamedUnit("d", _DAY_LETTER) if "(d)" in heading else None


def is_a_sure_moment(text: str) -> bool:
    """Whether a text names hours, days or a date, which unlike "Final" can be nothing but a moment."""
    moment = find_moment(text)
    return moment is not None and moment.scale is not Scale.ORDER


def is_only_a_moment(text: str) -> bool:
    """Whether a caption says when, and nothing else, as "After 100 h" and "Evaluación: día 30" do."""
    moment = find_moment(text)
    if moment is None or moment.scale is Scale.ORDER:
        return False
    is_a_cell_of_its_own = read_text_cell(text).is_value
    of_time = {WordSense.TRIAL, WordSense.DATE, WordSense.AGE, WordSense.ASIDE, WordSense.TIME}
    return is_a_cell_of_its_own or read_heading(moment.rest).senses <= of_time
