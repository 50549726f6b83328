"""Reads dates as people write them. Only the other dates can settle whether 03/04 is in March."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.sheets.limits import short_quote
from dripbench.sheets.vocabulary import plain

_MONTHS = (
    "jan|january|ene|enero|janeiro",
    "feb|february|febrero|fev|fevereiro",
    "mar|march|marzo|mar[cç]o",
    "apr|april|abr|abril",
    "may|mayo|mai|maio",
    "jun|june|junio|junho",
    "jul|july|julio|julho",
    "aug|august|ago|agosto",
    "sep|sept|september|septiembre|set|setiembre|setembro",
    "oct|october|octubre|out|outubro",
    "nov|november|noviembre|novembro",
    "dec|december|dic|diciembre|dez|dezembro",
)
_MONTH = rf"(?:{'|'.join(_MONTHS)})(?![^\W\d_])\.?"
_DAY = r"\d\d?(?:st|nd|rd|th|[º°])?"
_YEAR = r"(?:\d{4}|\d\d)"
_SHAPES = (
    r"\d{4}[-/._]\d\d?[-/._]\d\d?",  # as in "2026-03-15"
    rf"\d\d?[-/._]\d\d?[-/._]{_YEAR}",  # as in "15/03/2026"
    rf"{_DAY}[-/. ]?(?:de |of )?{_MONTH}(?:,?[-/ ]?(?:del? )?{_YEAR})?",  # as in "15 de marzo de 2026"
    rf"{_MONTH}[-/ ]{_DAY}(?:,? \d{{4}}|[-/]{_YEAR})",  # as in "March 15, 2026"
    rf"{_MONTH}[-/ ](?:del? )?\d{{1,4}}",  # as in "March 2026", which lacks a part
)
_TIME_OF_DAY = r"(?:[ T]\d\d?:[\d:.]+(?: ?[ap]\.? ?m\.?)?(?:Z|[-+]\d\d:?\d\d)?)?"
DATE_IN_A_TEXT = rf"(?i)(?<![^\W_])(?P<date>{'|'.join(_SHAPES)}){_TIME_OF_DAY}(?![^\W_])"

# A spreadsheet counts days from this one, and shows that count in a cell that has lost its format.
_DAY_ZERO = datetime.date(1899, 12, 30)
_YEARS = range(1970, 2100)
_MONTHS_OF_A_YEAR = 12
_MOST_YEARS = 20  # No experiment lasts longer.
_LIKELY_COUNTS_OF_DAYS = range(36_526, 54_789)  # These are the years 2000 to 2049.


class DateError(InputError):
    """A date that cannot be read. `text` is that date as written."""

    def __init__(self, problem: str, text: str) -> None:
        super().__init__(problem)
        self.text = text


class _Readings(NamedTuple):
    """What a date is if the day comes before the month, and if it comes after. Either may be impossible."""

    day_first: datetime.date | None
    month_first: datetime.date | None


def read_dates(texts: Sequence[str]) -> dict[str, datetime.date]:
    """Return the date that each text stands for, or raise `DateError`.

    >>> read_dates(["03/04/2026", "15/04/2026"])["03/04/2026"]
    datetime.date(2026, 4, 3)
    """
    readings = {text: _readings(text) for text in texts}
    day_first = {text: both.day_first for text, both in readings.items() if both.day_first}
    month_first = {text: both.month_first for text, both in readings.items() if both.month_first}
    possible = [dates for dates in (day_first, month_first) if len(dates) == len(readings)]
    if not possible:
        raise _in_both_orders(
            one=next(text for text in readings if text not in month_first),
            other=next(text for text in readings if text not in day_first),
        )

    for text in readings:
        if possible[0][text] != possible[-1][text]:
            problem = _(
                '"{date}" could be {one} or {other}. Write the dates in that form, with the year first.',
                date=text,
                one=day_first[text].isoformat(),
                other=month_first[text].isoformat(),
            )
            raise DateError(problem, text)
    return possible[0]


def _in_both_orders(*, one: str, other: str) -> DateError:
    problem = _(
        '"{one}" has the day first, and "{other}" the month. Write the dates like 2026-03-15.',
        one=one,
        other=other,
    )
    return DateError(problem, other)


def _readings(text: str) -> _Readings:
    readings = _possible_readings(plain(text))
    if readings.day_first is None and readings.month_first is None:
        problem = _(
            '"{date}" is not a date with its day, month and year. Write it like 2026-03-15.',
            date=short_quote(text),
        )
        raise DateError(problem, text)
    return readings


def _possible_readings(text: str) -> _Readings:
    numbers = re.findall(r"\d{1,9}", text)
    month = _month_named(text)
    date = None
    if month is not None and len(numbers) == 2:
        date = _date(year=numbers[1], month=str(month), day=numbers[0])
    elif re.fullmatch(r"\d{5}(?:[.,]\d+)?", text):
        counted = _DAY_ZERO + datetime.timedelta(days=int(numbers[0]))
        date = counted if counted.year in _YEARS else None
    elif len(numbers) == 3 and len(numbers[0]) == len("2026"):
        date = _date(year=numbers[0], month=numbers[1], day=numbers[2])
    elif len(numbers) == 3:
        first, second, year = numbers
        return _Readings(_date(year=year, month=second, day=first), _date(year=year, month=first, day=second))
    return _Readings(date, date)


def _month_named(text: str) -> int | None:
    for word in re.findall(r"[a-z]+", text):
        for number, spellings in enumerate(_MONTHS, start=1):
            if re.fullmatch(spellings, word):
                return number
    return None


def _date(*, year: str, month: str, day: str) -> datetime.date | None:
    year_format = "%y" if len(year) == len("26") else "%Y"
    try:
        date = datetime.datetime.strptime(f"{year} {month} {day}", f"{year_format} %m %d").date()
    except ValueError:
        return None
    return date if date.year in _YEARS else None


def count_months(text: str) -> int | None:
    """Return a number that puts in order a date with no day, such as "March 2026" or "2026"."""
    numbers = re.findall(r"\d{1,9}", text)
    if len(numbers) != 1 or int(numbers[0]) not in _YEARS:
        return None
    month = _month_named(plain(text))
    return int(numbers[0]) * _MONTHS_OF_A_YEAR + (0 if month is None else month - 1)


def is_a_month(text: str) -> bool:
    """Whether a text is the name of a month, and nothing else."""
    return re.fullmatch(_MONTH, text, re.IGNORECASE) is not None


def look_like_dates(numbers: Sequence[float]) -> bool:
    """Whether bare numbers are a few years, or a spreadsheet's counts of days, and so no hours."""
    are_years = all(number in _YEARS for number in numbers) and max(numbers) - min(numbers) <= _MOST_YEARS
    return are_years or all(number in _LIKELY_COUNTS_OF_DAYS for number in numbers)


def may_have_been_turned(texts: Sequence[str]) -> str | None:
    """Return a date whose day and month a spreadsheet may have exchanged.

    One that expects the month first makes 4 March of a typed 03/04, and leaves 15/04 as text beside it.
    """
    if not any(re.fullmatch(r"\d\d?[-/]\d\d?[-/]\d+", text) for text in texts):
        return None
    for text in texts:
        found = re.fullmatch(r"\d{4}-(?P<month>\d\d)-(?P<day>\d\d)", text)
        if found and found["day"] != found["month"] and int(found["day"]) <= _MONTHS_OF_A_YEAR:
            return text
    return None
