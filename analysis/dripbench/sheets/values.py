"""What one cell holds: a number, a time, a date, a mark such as "blocked", or words."""

import datetime
import re
from enum import Enum, auto
from typing import NamedTuple

from dripbench import units
from dripbench.sheets.measures import HOUR, MINUTE, WrittenUnit, find_unit
from dripbench.sheets.vocabulary import plain, words


class CellForm(Enum):
    """What a cell holds. MISSING, BLOCKED and LEAK are marks, such as "NA", "tapado" and "fuga"."""

    EMPTY = auto()
    NUMBER = auto()
    CLOCK = auto()
    DATE = auto()
    WORDS = auto()
    MISSING = auto()
    BLOCKED = auto()
    LEAK = auto()


_VALUES = (CellForm.NUMBER, CellForm.CLOCK, CellForm.BLOCKED, CellForm.LEAK)


class Cell(NamedTuple):
    """A cell as it is written, with what could be made of it alone.

    The `number` of a clock is in seconds, taking "1:30" for minutes and seconds. A number such as "1.020",
    whose mark may separate thousands, is taken for a decimal here, and keeps its `doubtful_mark`.
    """

    text: str
    form: CellForm
    number: float | None = None
    unit: WrittenUnit | None = None
    decimals: int = 0
    decimal_mark: str = ""
    doubtful_mark: str = ""
    is_copy: bool = False  # It is a part of a merged cell, other than the first.

    @property
    def is_value(self) -> bool:
        """Whether it could stand in a column of measurements."""
        return self.form in _VALUES

    @property
    def is_writing(self) -> bool:
        """Whether it holds words or a date, which are neither a value nor the lack of one."""
        return self.form is CellForm.WORDS or self.form is CellForm.DATE

    @property
    def is_lacking(self) -> bool:
        """Whether it is empty, or marked as missing."""
        return self.form is CellForm.EMPTY or self.form is CellForm.MISSING

    @property
    def number_or_zero(self) -> float:
        return 0 if self.number is None else self.number

    @property
    def has_three_clock_parts(self) -> bool:
        """Whether it is like "0:01:43", with hours, minutes and seconds."""
        return self.text.count(":") == 2


EMPTY = Cell("", CellForm.EMPTY)

_MARKS_OF_MISSING = (
    *("-", "--", "---", "–", "—", "na", "n/a", "nan", "null", "none", "nd", "n/d", "s/d", "sd"),
    *("sin dato", "no data", "sem dado"),
    *("#n/a", "#n/d", "#div/0!", "#value!", "#¡div/0!", "#¡valor!"),
)
_MARKS_OF_LEAK = ("leak", "fuga", "vazamento")
_MARKS_OF_BLOCKED = (
    *("blocked", "clogged", "plugged", "no flow", "no gotea", "sin caudal", "sin flujo", "sem vazao"),
    *("tapado", "obstruido", "obturado", "taponado", "entupido"),
    *("tapada", "obstruida", "obturada", "taponada", "entupida"),
)
_FORM_OF_MARK = {
    **dict.fromkeys(_MARKS_OF_MISSING, CellForm.MISSING),
    **dict.fromkeys(_MARKS_OF_LEAK, CellForm.LEAK),
    **dict.fromkeys(_MARKS_OF_BLOCKED, CellForm.BLOCKED),
}

_LARGEST_NUMBER = 1e9  # No measurement is larger, so a larger number is taken for words.
_LONGEST_VALUE = 60  # characters
_HALF_A_DAY = 12 * HOUR

_AMOUNT = re.compile(
    r"""(?:'|=")?"""  # This is how a spreadsheet keeps a number as text.
    r"(?P<digits>[-+−]?[\d.,]*\d(?:[ '\u2019]\d{3}(?:[.,]\d+)?)*[.,]?(?:[eE][-+]?\d{1,3})?)"
    r'"?\s*(?P<unit>(?:[^\W\d]|[%°]).{0,20})?'
)
# An apostrophe keeps a spreadsheet from making a date of a label such as "1/3".
_KEPT_AS_TEXT = re.compile(r"'[-+=@\d][^']*")
# This is like "1.020,5", in which one mark separates the thousands and the other the decimals.
_WITH_BOTH_MARKS = re.compile(r"[1-9]\d{0,2}(?P<thousands>[.,])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
# These are like "1:43", "0:01:43", "10:32 a.m." and "1:43 min".
_CLOCK = re.compile(
    r"(?:(?P<hours>\d{1,2}):)?(?P<minutes>\d{1,2}):(?P<seconds>\d\d(?:[.,]\d+)?)"
    r"(?: ?(?P<half_of_day>[ap])\.? ?m\.?| ?(?P<minute_unit>min))?",
    re.IGNORECASE,
)
# These are like 1'43" and "1 min 43 s".
_MINUTES_AND_SECONDS = re.compile(
    r"(?:(?P<minutes>\d{1,3}) ?(?:['\u2019\u2032\u00b4]|min|m) ?)?"
    r"(?:(?P<seconds>\d{1,3}(?:[.,]\d+)?) ?"
    r"""(?P<second_unit>''|["\u201d\u2033]|[\u2019\u2032\u00b4]{2}|se[cg]|s)?)?"""
)
_MONTH = r"(?:jan|ene|fe[bv]|mar|a[pb]r|ma[yi]|jun|jul|aug|ago|se[pt]|o[cu]t|nov|d[ei][cz])[a-z]*\.?"
_DATE = re.compile(
    r"(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d\d){1,2})(?:[ t]\d\d?:.*)?"  # as in "2026-05-04"
    rf"|\d\d?[-/ ](?:de )?{_MONTH}(?:[-/ ](?:de )?\d{{2,4}})?"  # as in "4 de mayo de 2026"
    rf"|{_MONTH}[-/ ]\d{{1,4}}(?:, \d{{4}})?"  # as in "May 4, 2026"
)

# These tables drop invisible marks, and turn the full-width signs of Asian keyboards into the usual ones.
_INVISIBLE_SIGNS = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"))
_FULL_WIDTH_SIGNS = {0xFF01 + offset: 0x21 + offset for offset in range(94)}
_USUAL_SIGNS = _INVISIBLE_SIGNS | _FULL_WIDTH_SIGNS


def read_text_cell(text: str) -> Cell:
    """Return what a text holds.

    >>> read_text_cell("3,84").number, read_text_cell("1'43''").number, read_text_cell("tapado").form.name
    (3.84, 103.0, 'BLOCKED')
    """
    if not text.isascii():
        text = text.translate(_USUAL_SIGNS)
    text = " ".join(text.split())
    if text.startswith("'") and _KEPT_AS_TEXT.fullmatch(text):
        text = text[1:]
    if not text:
        return EMPTY
    if len(text) > _LONGEST_VALUE:
        return Cell(text, CellForm.WORDS)

    value = _amount(text) or _clock(text) or _minutes_and_seconds(text)
    if value is not None:
        return value
    lowered = plain(text)
    if _DATE.fullmatch(lowered):
        return Cell(text, CellForm.DATE)
    return Cell(text, _FORM_OF_MARK.get(lowered, CellForm.WORDS))


def read_workbook_cell(value: object) -> Cell:
    """Return what a workbook's cell holds. Its value may be a time, a number or anything else."""
    if isinstance(value, datetime.time):
        since_midnight = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
        return _workbook_clock(since_midnight)
    if isinstance(value, datetime.timedelta):
        return _workbook_clock(value)
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= _LARGEST_NUMBER:
        text = f"{value:.15g}"
        return Cell(text, CellForm.NUMBER, float(text), decimals=_decimal_count(text, "."))
    return read_text_cell(str(value))


def _workbook_clock(elapsed: datetime.timedelta) -> Cell:
    total = round(elapsed.total_seconds(), 3)
    all_minutes, seconds = divmod(total, 60)
    hours, minutes = divmod(all_minutes, 60)
    text = f"{hours:.0f}:{minutes:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return Cell(text, CellForm.CLOCK, total)


def _amount(text: str) -> Cell | None:
    """Read a number, which may have its unit after it."""
    found = _AMOUNT.fullmatch(text)
    if found is None:
        return None
    unit = None
    if found["unit"]:
        unit = find_unit(found["unit"])
        if unit is None:
            return None

    digits = re.sub("[ '\u2019]", "", found["digits"])
    if grouped := _WITH_BOTH_MARKS.fullmatch(digits):
        digits = digits.replace(grouped["thousands"], "")
    number = units.parse_number(digits)
    if number is None or abs(number) > _LARGEST_NUMBER:
        return None

    mark = _mark_in(digits)
    decimals = _decimal_count(digits, mark) if mark else 0
    if units.may_be_thousands(digits):
        return Cell(text, CellForm.NUMBER, number, unit=unit, decimals=decimals, doubtful_mark=mark)
    return Cell(text, CellForm.NUMBER, number, unit=unit, decimals=decimals, decimal_mark=mark)


def _mark_in(digits: str) -> str:
    if "," in digits:
        return ","
    return "." if "." in digits else ""


def _decimal_count(digits: str, mark: str) -> int:
    _whole, _mark, decimals = digits.partition(mark)
    return len(decimals)


def _clock(text: str) -> Cell | None:
    found = _CLOCK.fullmatch(text)
    if found is None:
        return None

    half_of_day = found["half_of_day"]
    if half_of_day and found["hours"] is None:
        # The two parts of "10:32 a.m." are hours and minutes.
        total = _in_seconds(hours=found["minutes"], minutes=found["seconds"])
    else:
        total = _in_seconds(hours=found["hours"], minutes=found["minutes"], seconds=found["seconds"])

    if half_of_day:
        total %= _HALF_A_DAY
        if half_of_day in "pP":
            total += _HALF_A_DAY
    if found["minute_unit"]:
        return Cell(text, CellForm.NUMBER, total, unit=find_unit("s"))
    return Cell(text, CellForm.CLOCK, total)


def _minutes_and_seconds(text: str) -> Cell | None:
    found = _MINUTES_AND_SECONDS.fullmatch(text)
    if found is None or not (found["minutes"] or found["second_unit"]):
        return None
    total = _in_seconds(minutes=found["minutes"], seconds=found["seconds"])
    return Cell(text, CellForm.NUMBER, total, unit=find_unit("s"))


def _in_seconds(*, hours: str | None = None, minutes: str | None = None, seconds: str | None = None) -> float:
    return HOUR * _clock_part(hours) + MINUTE * _clock_part(minutes) + _clock_part(seconds)


def _clock_part(digits: str | None) -> float:
    return 0.0 if digits is None else float(digits.replace(",", "."))


def speaks_of_blockage(remark: str) -> bool:
    parts = [plain(remark), *words(remark)]
    return any(_FORM_OF_MARK.get(part) is CellForm.BLOCKED for part in parts)


def whole(label: str) -> int | None:
    """Return the whole number that a label is. Emitter 7 may be written "7", "07" or "7.0"."""
    found = re.fullmatch(r"""(?:'|=")?(\d{1,9})(?:[.,]0*)?"?""", label)
    return int(found[1]) if found else None
