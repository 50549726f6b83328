"""One cell as a number. Each function raises `InputError` without a place, which the caller knows."""

import re
from collections.abc import Iterable

from dripbench import units
from dripbench.errors import InputError
from dripbench.i18n import _
from dripbench.sheets.headings import plain
from dripbench.sheets.options import Options
from dripbench.sheets.pages import Clock, Exact

_MISSING = {
    "",
    "-",
    "--",
    "–",
    "—",
    "na",
    "n/a",
    "#n/a",
    "#n/d",
    "nan",
    "null",
    "none",
    "nd",
    "n/d",
    "s/d",
    "sd",
    "sin dato",
}
_LEAK = {"leak", "fuga", "vazamento"}
_BLOCKED = {"blocked", "clogged", "plugged", "tapado", "obstruido", "obturado", "taponado", "entupido"}
_LARGEST = 1e9
_LONGEST_CLOCK_SECONDS = 900
_AMOUNT = re.compile(
    r"""(?:'|=")?"""  # how a spreadsheet keeps a number as text
    r"([-+−]?[\d.,]*\d(?:[ '\u2019]\d{3}(?:[.,]\d+)?)*[.,]?(?:[eE][-+]?\d{1,3})?)"
    r'"?\s*([^\W\d].{0,20})?'
)
_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,2}):(\d\d(?:[.,]\d+)?)")


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def is_leak(cell: str) -> bool:
    return cell.casefold() in _LEAK


def is_blocked(cell: str) -> bool:
    return cell[:1].isalpha() and plain(cell) in _BLOCKED


def is_value(cell: str) -> bool:
    """Whether it could stand in a column of catches, and so in no heading."""
    found = _AMOUNT.fullmatch(cell[:60])
    kinds = (units.FLOW, units.VOLUME, units.MASS, units.DURATION)
    return bool(
        _CLOCK.fullmatch(cell) or (found and (not found[2] or any(kind.find(found[2]) for kind in kinds)))
    )


def whole(label: str) -> int | None:
    """Emitter 7 may be written "7", "07" or "7.0"."""
    match = re.fullmatch(r"""(?:'|=")?(\d{1,9})(?:[.,]0*)?"?""", label)
    return int(match[1]) if match else None


def counts_up(cells: list[str]) -> bool:
    return len(cells) > 1 and [whole(cell) for cell in cells] == list(range(1, len(cells) + 1))


class Numbers:
    """Reads the cells of columns that share a unit. `is_large` is whether thousands of it are likely."""

    def __init__(self, cells: Iterable[str], options: Options, is_large: bool) -> None:
        self._options = options
        self._mark = {"point": ".", "comma": ",", None: None}[options.decimal]
        self._is_doubtful = False
        if self._mark is None:
            numbers = [
                found[1]
                for cell in cells
                if not isinstance(cell, Exact) and (found := _AMOUNT.fullmatch(cell[:60]))
            ]
            sure = {
                last[0]
                for it in numbers
                if not units.may_be_thousands(it) and (last := re.search(r"[.,](?!.*[.,])", it))
            }
            has_hundreds = any(it.isdecimal() and len(it.lstrip("0")) > 2 for it in numbers)
            marks = {mark for it in numbers for mark in ".," if mark in it}
            self._mark = min(sure) if len(sure) == 1 and len(marks) == 1 else None
            self._is_doubtful = is_large or has_hundreds or len(marks) > 1

    def read(self, cell: str) -> tuple[float, str | None]:
        """The number, and the unit if the cell has its own."""
        found = _AMOUNT.fullmatch(cell[:60])
        number = (
            units.parse_number(found[1] if isinstance(cell, Exact) else self._ungrouped(found[1]))
            if found
            else None
        )
        if found is None or number is None or number > _LARGEST or not is_value(cell):
            raise InputError(_('"{cell}" is not a number. Correct it.', cell=cell[:40]))
        if number < 0:
            raise InputError(
                _("{cell} is negative. Write 0 for a blocked emitter, and nothing for no catch.", cell=cell)
            )
        return number, found[2]

    def seconds(self, cell: str, unit: str | None) -> float:
        clock = _CLOCK.fullmatch(cell)
        if not clock:
            number, own = self.read(cell)
            if not (own or (unit and ":" not in unit)):
                raise InputError(_('Put the unit in the heading, as in "time (s)".'))
            return units.DURATION.to_si(number, own or unit or "")
        total = 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
        # It could be the time of day, and a spreadsheet takes "0:45" for three quarters of an hour.
        if total >= _LONGEST_CLOCK_SECONDS or not (
            unit or clock[1] or isinstance(cell, Clock) or total <= 300
        ):
            raise InputError(_('"{cell}" could be minutes or hours. Write the time in seconds.', cell=cell))
        return total

    def _ungrouped(self, number: str) -> str:
        number = re.sub("[ '\u2019]", "", number)
        if grouped := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+", number):
            return number.replace(grouped[1], "")
        if not units.may_be_thousands(number):
            return number
        if self._mark is None and self._is_doubtful:
            choices = [self._options.spell("decimal", mark) for mark in ("point", "comma")]
            raise InputError(
                _(
                    '"{number}" could have decimals or thousands. Say {one} or {other}.',
                    number=number,
                    one=choices[0],
                    other=choices[1],
                )
            )
        return number if self._mark is None or self._mark in number else re.sub("[.,]", "", number)
