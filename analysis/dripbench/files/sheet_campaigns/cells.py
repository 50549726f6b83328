"""Labels and numbers as the cells of a table, in forms that survive being saved by a spreadsheet."""

import re
from collections.abc import Iterable

from dripbench.messages.errors import InputError, printable
from dripbench.messages.language import _
from dripbench.sheets.limits import short_quote
from dripbench.units import ambiguous, may_be_thousands, parse_number

# Excel takes a CSV file for UTF-8 only if it begins with this mark.
BYTE_ORDER_MARK = "\ufeff"
# A spreadsheet keeps this many digits of a number.
_DIGITS = 15

_TEXT_MARK = "'"
_PLAIN_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,8}")
# These labels start with a letter, and still a spreadsheet in English, Spanish or Portuguese converts them.
_TRUTH_OR_DATE = re.compile(
    r"""
    true | false | verdader[oa] | verdadeiro | falso
    | (jan|ene|feb|fev|mar|apr|abr|ma[iy]|jun|jul|aug|ago|se[pt]|o[cu]t|nov|de[cz]|dic) [a-zç]* \W* \d [\d\W]*
    """,
    re.IGNORECASE | re.VERBOSE,
)
# A spreadsheet that expects semicolons starts a new cell at each one, even inside a label.
_SEMICOLON_BEFORE_A_FORMULA = re.compile(r""";(?=\s*[-=+@'"])""")


def write_label(label: str) -> str:
    """Put an apostrophe before a label that a spreadsheet would change, such as "=1+1", "1/3" or "007"."""
    guarded = _SEMICOLON_BEFORE_A_FORMULA.sub(";" + _TEXT_MARK, label)

    is_a_plain_word = label[0].isalpha() and not _TRUTH_OR_DATE.fullmatch(label)
    if is_a_plain_word or _PLAIN_WHOLE_NUMBER.fullmatch(label):
        return guarded
    return _TEXT_MARK + guarded


def read_label(cell: str) -> str:
    """Undo `write_label`."""
    return cell.removeprefix(_TEXT_MARK).replace(";" + _TEXT_MARK, ";")


def write_number(number: float) -> str:
    """Add a zero to a number such as 3.889, which a reader could take for thousands."""
    text = f"{number:.{_DIGITS}g}"
    if may_be_thousands(text):
        return text + "0"
    return text


def find_decimal_mark(numbers: Iterable[str], separator: str) -> str | None:
    """Return the decimal mark of a table, from its separator and its numbers, or None if they show both."""
    marks: set[str] = set()
    for number in numbers:
        if not may_be_thousands(number):
            marks.update(mark for mark in ".," if mark in number)

    # A spreadsheet puts semicolons between cells where the decimal mark is a comma.
    if separator == ";":
        marks.add(",")
    if separator == "," and not marks:
        marks.add(".")
    return marks.pop() if len(marks) == 1 else None


def read_number(cell: str, decimal_mark: str | None) -> float:
    """Return a cell's number. One such as 1.200 is refused, unless its mark is the table's `decimal_mark`."""
    number = parse_number(cell)
    if number is None:
        problem = _(
            '"{text}" is not a number. Write it with no unit and no mark between the thousands.',
            text=printable(short_quote(cell)),
        )
        raise InputError(problem)

    has_the_decimal_mark = decimal_mark is not None and decimal_mark in cell
    if may_be_thousands(cell) and not has_the_decimal_mark:
        raise ambiguous(cell)
    return number
