"""Asks about a remark that states another catch time than those which were used."""

import math
import re
from collections.abc import Collection, Iterator

from dripbench.messages.language import Message
from dripbench.sheets.errors import SheetError
from dripbench.sheets.limits import short_quote
from dripbench.sheets.measures import MINUTE
from dripbench.sheets.options import Options
from dripbench.sheets.other_times import possible_catch_times
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.titles import LONGEST_CATCH, Phrase, TitleTopic, find_facts
from dripbench.sheets.vocabulary import WordSense

_NEARLY_THE_SAME = 0.05  # A stopwatch's readings lie so near to the time that was meant.
_LONGEST_UNNAMED_CATCH = 15 * MINUTE  # A longer time counts only beside a word for catching.
# Without one of these words, 12" is a length and 33° 5' is a latitude.
_UNIT_OF_TIME = re.compile(r"(?i)(?<![a-z])(?:min|se[cg]|s\b)")


def check_stated_times(plan: Plan, used: Collection[float], options: Options) -> list[Message]:
    """Refuse such a remark, given the seconds `used` in its worksheet.

    It gets only a warning if the user gave the time, or chose a part of the sheet which it may not be about.
    """
    phrase = next((phrase for phrase in plan.phrases if _states_another_time(phrase, used)), None)
    if phrase is None:
        return []

    doubt = Message(
        '"{remark}" in {cell} states a time that was used for no catch. If some catches lasted that long, '
        'give each its own time in a column headed "time (min)". If none did, take it out of the remark.',
        remark=short_quote(phrase.text),
        cell=str(phrase.address),
    )
    if options.duration is None and not options.select:
        raise SheetError(plan.grid, doubt, phrase.cells)
    return [doubt]


def _states_another_time(phrase: Phrase, used: Collection[float]) -> bool:
    for stated in _stated_times(phrase):
        if used and not any(math.isclose(stated, seconds, rel_tol=_NEARLY_THE_SAME) for seconds in used):
            return True
    return False


def _stated_times(phrase: Phrase) -> Iterator[float]:
    heading = phrase.heading
    for fact in find_facts([phrase]):
        if fact.topic is TitleTopic.DURATION and fact.is_sure and heading.has(WordSense.CATCH):
            yield fact.amount

    is_of_time = heading.has(WordSense.CATCH, WordSense.TIME) or _UNIT_OF_TIME.search(phrase.text)
    if is_of_time and not heading.has(WordSense.NOMINAL):
        longest = LONGEST_CATCH if heading.has(WordSense.CATCH) else _LONGEST_UNNAMED_CATCH
        yield from (seconds for seconds in possible_catch_times(phrase.text) if 0 < seconds <= longest)
