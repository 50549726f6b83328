"""What the labels of laterals and places mean: which are the same, and in what order they lie."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dripbench.files.places import share_along
from dripbench.sheets.headings import ROMAN_NUMERALS, read_heading
from dripbench.sheets.labels import is_next_counter
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.values import CellForm, read_text_cell
from dripbench.sheets.vocabulary import WATER, WordSense, plain, senses, words

START = 0.0
END = 1.0

_NUMBER = re.compile(r"\d{1,9}(?:[.,]\d{1,9})?")
_MONTHS = {"jan": 1, "ene": 1, "feb": 2, "fev": 2, "mar": 3, "apr": 4, "abr": 4}
_USUAL_FRACTIONS = ("1/4", "1/3", "1/2", "2/3", "3/4")
_ORDINALS = {"second|segund": 2, "third|terce": 3, "fourth|cuart|quart": 4, "fifth|quint": 5}
_LONGEST_DAY = 2  # digits
# Words of these senses say what is labelled or measured, and not which one.
_OF_ANY_LABEL = {
    WordSense.LATERAL,
    WordSense.EMITTER,
    WordSense.PLANT,
    WordSense.PLACE,
    WordSense.BLOCK,
    WordSense.FLOW,
    WordSense.VOLUME,
    WordSense.PRESSURE,
    WordSense.PERHAPS_PRESSURE,
}


class Meaning(NamedTuple):
    """What is left of a label without its wording, so that "Lateral 2" and "L2" have the same.

    It is a `share` of the way from the inlet, or else some `numbers`, or else a `name`, or else nothing.
    """

    share: float | None = None
    numbers: tuple[float, ...] = ()
    name: str = ""

    @property
    def is_an_end(self) -> bool:
        return self.share in (START, END)


NO_MEANING = Meaning()


@lru_cache(4096)
def tidied(label: str) -> str:
    """Return a label without the unit of what stands under it, and with a fraction that became a date.

    >>> tidied("Lateral 2 (mL)"), tidied("01-mar"), tidied("2026-02-03")
    ('Lateral 2', '1/3', '2/3')
    """
    if read_text_cell(label).form is CellForm.DATE:
        return _as_a_fraction(label)
    return without_unit(label)


def without_unit(label: str) -> str:
    heading = read_heading(label)
    if read_text_cell(label).is_value or heading.unit is None or heading.measure is UnitMeasure.LENGTH:
        return label
    unit = re.escape(heading.unit.spelling)
    rest = re.sub(rf"[(\[][^()\[\]]*{unit}[^()\[\]]*[)\]]|[ _,]{unit}$", "", label).strip()
    return rest or label


def without_quantity(label: str) -> str:
    """Return a heading without its unit, and without the words that say what was measured.

    >>> without_quantity("Vol. A (mL)"), without_quantity("Rep A")
    ('A', 'Rep A')
    """
    parts = re.findall(r"[^\W_]+", without_unit(label))
    return " ".join(part for part in parts if senses(part).isdisjoint((WordSense.CATCH, *WATER)))


def spelling(label: str) -> str:
    """Return what is left of a label without its case, its accents, a last full stop and most spaces."""
    return re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", plain(label)).rstrip(".")


def _as_a_fraction(date: str) -> str:
    """Return the fraction that a spreadsheet took for a day and a month, or else the date as it is."""
    day = re.sub(r"[ T]\d+:.*", "", date)
    numbers = [int(digits) for digits in re.findall(r"\d+", day) if len(digits) <= _LONGEST_DAY]
    months = [number for name, number in _MONTHS.items() if name in plain(day)]
    day_and_month = sorted([*months, *numbers][:2])
    fraction = "/".join(map(str, day_and_month))
    return fraction if fraction in _USUAL_FRACTIONS else date


@lru_cache(4096)
def meaning_of(label: str) -> Meaning:
    text = tidied(label)
    share = share_along(text)
    if share is not None:
        return Meaning(share=share)

    numbers = tuple(float(number.replace(",", ".")) for number in _NUMBER.findall(text))
    if numbers:
        return Meaning(numbers=numbers)
    for pattern, number in _ORDINALS.items():
        if re.search(rf"\b(?:{pattern})", plain(text)):
            return Meaning(numbers=(number,))
    return Meaning(name=_name_in(text))


def _name_in(text: str) -> str:
    """Return the words that tell one from another, such as the "north" of "North lateral"."""
    heading = read_heading(text)
    if heading.counter:
        return heading.counter
    if len(text) == 1 and not heading.has(WordSense.PERHAPS_PRESSURE):
        return plain(text)
    telling = [word for word in words(heading.stem) if senses(word) and not senses(word) & _OF_ANY_LABEL]
    return " ".join(telling)


def are_shares(labels: Iterable[str]) -> bool:
    """Whether they are all like "First", "1/3" and "Last"."""
    return all(meaning_of(label).share is not None for label in labels)


def are_letters(labels: Iterable[str]) -> bool:
    """Whether they are "A", "B" and so on, with nothing else but a unit."""
    letters = sorted({plain(tidied(label)) for label in labels})
    return len(letters) > 1 and letters[0] == "a" and _count_on(letters)


def _count_on(counters: Sequence[str]) -> bool:
    return all(is_next_counter(earlier, later) for earlier, later in pairwise(counters))


def in_order(labels: Iterable[str]) -> list[str] | None:
    """Return the different labels from the inlet on, or None if they do not tell their order.

    >>> in_order(["Last", "10", "2", "1"]), in_order(["North", "South"])
    (['1', '2', '10', 'Last'], None)
    """
    distinct = list(dict.fromkeys(labels))
    first = [label for label in distinct if meaning_of(label).share == START]
    last = [label for label in distinct if meaning_of(label).share == END]
    between = _inner_in_order([label for label in distinct if not meaning_of(label).is_an_end])
    if between is None:
        return None
    return [*first, *between, *last]


def _inner_in_order(labels: list[str]) -> list[str] | None:
    if len(labels) < 2:
        return labels

    # Among fractions, the first place may be called 0 or 1.
    firsts = [label for label in labels if meaning_of(label).numbers in ((0,), (1,))]
    fractions = [label for label in labels if label not in firsts[:1]]
    if are_shares(fractions):
        is_the_whole_way = bool(firsts) and firsts[0] == "1" and firsts[0] != labels[0]
        by_share = sorted(fractions, key=meaning_of)
        return None if is_the_whole_way else [*firsts[:1], *by_share]

    if all(meaning_of(label).numbers for label in labels):
        return _numbered_in_order(labels)
    return _lettered_in_order(labels)


def _numbered_in_order(labels: list[str]) -> list[str] | None:
    """Sort by number, unless a number comes under two names, as in "North 1" and "South 1"."""
    if len({meaning_of(label) for label in labels}) < len(labels):
        return None
    return sorted(labels, key=lambda label: meaning_of(label).numbers)


def _lettered_in_order(labels: list[str]) -> list[str] | None:
    names = {label: meaning_of(label).name for label in labels}
    if all(name in ROMAN_NUMERALS for name in names.values()):
        return sorted(labels, key=lambda label: ROMAN_NUMERALS.index(names[label]))
    if _count_on(sorted(names.values())):
        return sorted(labels, key=lambda label: names[label])
    return None
