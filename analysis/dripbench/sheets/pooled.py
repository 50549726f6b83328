"""Finds words which say that each catch is of several emitters, as "Volume from 1 m of tape" does."""

import re
from collections.abc import Iterable

from dripbench.messages.language import _
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.limits import short_quote
from dripbench.sheets.measures import OF_WATER
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.titles import Phrase
from dripbench.sheets.vocabulary import SUMMARY, WordSense, plain, senses

_LONGEST_TEXT = 200  # characters
_MOST_IN_A_CUP = 10  # A title that counts more emitters than this gives the size of the sample.

_WORDED_COUNT = r"two|three|four|five|six|ten|dos|dois|tres|cuatro|quatro|cinco|seis|diez|dez"
_EMITTERS = r"(?:emitters|drippers|outlets|goteros|emisores|emissores|gotejadores)\b"
_SEVERAL = rf"(?<![\w.,])(?P<count>[2-9]|[1-9]\d{{1,2}}|{_WORDED_COUNT}|both|ambos)[ -]?{_EMITTERS}"
_UNIT = r"(?:c?m|ft|feet|foot|pies?|met(?:re|er|ro)s?)\b"
_LENGTH = rf"(?<![\w.,])(?:\d+(?:[.,]\d+)?[ -]?|(?:one|an?|un|um|{_WORDED_COUNT}) )?{_UNIT}"
_A_WHOLE_LATERAL = r"(?:[2-9]\d|\d{3,}) ?[mfp]"  # No cup stands under 20 m, or 20 ft.
_HOSE = r"(?:drip ?)?(?:tape|hose|line|lateral|tub\w+|cint\w+|manguera|linea|fita|mangueira)\b"
_PER = r"(?:/|\b(?:per|por|cada)\b) ?(?:cada )?"
_CUP = r"(?:cup|can|container|catch|vaso|recipiente|probeta|envase|aforo|copo)\b"

# "At 10 m" and "10 m from the inlet" are places or pressures, and "every 10 m" is how far apart they are.
_OF_A_LENGTH = re.compile(
    rf"\b(?:in|from|of|for|en|de|em) (?!{_A_WHOLE_LATERAL}){_LENGTH} (?:(?:of|de) )?{_HOSE}"
    rf"|{_LENGTH} (?:of|de) {_HOSE} ?[)\]]"
    rf"|\b(?:per|por) (?:cada )?(?:linear )?{_LENGTH}"
    rf"|\b(?:in|from|en|de|em) (?:1 ?|one |a |un |um ){_UNIT}(?! (?:de|of|from)\b)"
    rf"|\b(?:tramos?|trechos?|sections?|lengths?) (?:de|of) {_LENGTH}"
)
_COUNT = re.compile(_SEVERAL)
_SURE_COUNTS = (
    re.compile(rf"{_PER}{_SEVERAL}"),
    re.compile(rf"{_SEVERAL} (?:together|combined|pooled|junt[oa]s|(?:per|por|in each|en cada) {_CUP})"),
    re.compile(rf"\b(?:each|cada) {_CUP}\D{{0,30}}{_SEVERAL}"),
    re.compile(rf"\b(?:sum|suma|soma) (?:of|de) (?:the |los )?{_SEVERAL}"),
)
# This is the end of "2 emitters per plant", which does not say how many filled a cup.
_SHARED_OUT = re.compile(rf"{_EMITTERS} ?(?:/|(?:per|por|(?:in|on|at|of) each|(?:en|de) cada)\b)")


def check_is_not_pooled(grid: Grid, layout: Layout, phrases: Iterable[Phrase]) -> None:
    """Refuse catches whose heading, or one of whose `phrases`, says that each is of several emitters."""
    headings = [slot.column.text for slot in layout.slots]
    texts = [heading for heading in headings if _heads_pooled_catches(heading)]
    texts += [phrase.text for phrase in phrases if _speaks_of_pooled_catches(phrase, layout)]
    if texts:
        problem = _(
            '"{text}" says that a catch is of several emitters, or of a length of tape. Divide each catch by '
            "the number of emitters that filled it, and take those words out. The uniformity is then that "
            "of the groups, which is higher than that of single emitters.",
            text=short_quote(texts[0]),
        )
        raise SheetError(grid, problem, row=layout.header_row)


def _heads_pooled_catches(heading: str) -> bool:
    text = _simplified(heading)
    if WordSense.MEAN in senses(text) and not _OF_A_LENGTH.search(text):
        return False
    return _is_surely_pooled(text) or _count_in(text) is not None


def _speaks_of_pooled_catches(phrase: Phrase, layout: Layout) -> bool:
    """Whether it does. A rating, or any other figure with its own value, says nothing of the catches."""
    heading = phrase.heading
    text = _simplified(phrase.text)
    is_of_catches = heading.names_water or heading.has(WordSense.CATCH, WordSense.CONTAINER)
    has_own_value = text[-1:].isdigit() or not heading.amounts.keys().isdisjoint(OF_WATER)
    is_a_figure = has_own_value and not heading.has(WordSense.CATCH, WordSense.CONTAINER)
    if not is_of_catches or is_a_figure or heading.has(WordSense.NOMINAL, WordSense.MEAN):
        return False
    if _is_surely_pooled(text):
        return True

    count = _count_in(text)
    if count is None or not count.isdigit() or heading.has(*SUMMARY):
        return False
    return int(count) <= _MOST_IN_A_CUP and int(count) not in _sizes_of_the_sample(layout)


def _simplified(text: str) -> str:
    return " ".join(plain(text[:_LONGEST_TEXT]).replace("_", " ").split())


def _is_surely_pooled(text: str) -> bool:
    return any(pattern.search(text) for pattern in (_OF_A_LENGTH, *_SURE_COUNTS))


def _count_in(text: str) -> str | None:
    found = _COUNT.search(text)
    return None if found is None or _SHARED_OUT.search(text) else found["count"]


def _sizes_of_the_sample(layout: Layout) -> set[int]:
    """Return the counts that a title such as "Flow of 8 emitters" could be giving."""
    whole = layout.uncut
    return {whole.catch_count, len(whole.rows), *(len(axis.distinct) for axis in whole.axes)}
