"""Finds a second catch time in a title, as in "Catch time: 3 min (6 min at 600 h)"."""

import re
from collections.abc import Iterator

from dripbench.sheets.durations import with_plain_durations
from dripbench.sheets.measures import MINUTE
from dripbench.sheets.vocabulary import WordSense, senses

_NUMBER = r"\d{1,4}(?:[.,]\d{1,2})?"
# This is like "6 min", "3-6 min" and "3 or 6 min".
_SHORT_TIME = re.compile(
    rf"(?i)(?<![\w.,:/])(?:(?P<first>{_NUMBER})(?:[-–]| (?:or|o|and|y|to) ))?(?P<number>{_NUMBER}) ?"
    r"(?:(?P<minutes>min(?:s|ut\w+)?)|s|se[cg]s?|se[cg][ou]nd\w*)\b"
)
_BETWEEN_CLAUSES = re.compile(r"(?i)[()\[\]]|(?=\b(?:after|before|despu[eé]s|antes|tras)\b)")
_OF_SOMETHING_ELSE = re.compile(r"(?i)\b(?:after|before|despu[eé]s|antes|tras|every|cada)(?: de)? *$|±")


def possible_catch_times(text: str) -> Iterator[float]:
    """Yield, in seconds, each short time of a text that its words do not give to something else.

    >>> list(possible_catch_times("3 min (6 min at 600 h) (flushing 2 min)"))
    [180.0, 360.0]
    """
    for clause in _BETWEEN_CLAUSES.split(with_plain_durations(text)):
        if WordSense.ASIDE in senses(clause):
            continue
        for found in _SHORT_TIME.finditer(clause):
            if _OF_SOMETHING_ELSE.search(clause[: found.start()]):
                continue
            size = MINUTE if found["minutes"] else 1
            for number in filter(None, (found["first"], found["number"])):
                yield float(number.replace(",", ".")) * size
