"""What labels look like: the names that rows and columns give to emitters, places, laterals and repeats."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from dripbench.sheets.headings import ROMAN_NUMERALS, is_letter_or_numeral, read_heading
from dripbench.sheets.measures import OF_WATER, UnitMeasure
from dripbench.sheets.values import Cell, CellForm
from dripbench.sheets.vocabulary import POSITION, SUMMARY, WATER, WordSense, plain, senses

# These are the shapes of labels. A code such as "E12" has a shape of its own, which is "e#".
NUMBER = "number"
LETTER = "letter"
PLACE = "place"
DATE = "date"
PROSE = "prose"

_LONGEST_CODE = 30  # characters
_LONGEST_UNIT = 4  # letters, as in "kPa"
_FEWEST_FOR_A_SHAPE = 3  # So many first labels of one shape set the shape of their column.
_FEWEST_FOR_A_COUNT = 4  # Fewer numbers that start above 1 may rise evenly by chance.
_MIDDLE_OR_MEAN = {WordSense.MIDDLE, WordSense.MEAN}
_PLACED_THINGS = {WordSense.LATERAL, WordSense.EMITTER, WordSense.PLACE, WordSense.PLANT}
_OF_A_PRESSURE_AT_AN_END = {WordSense.PERHAPS_PRESSURE, WordSense.START, WordSense.END, WordSense.LATERAL}
_NOT_OF_A_PLACE = WATER | {
    WordSense.PRESSURE,
    WordSense.TIME,
    WordSense.SUM,
    WordSense.STATISTIC,
    WordSense.TEMPERATURE,
    WordSense.DISTANCE,
}


def shape(cell: Cell) -> str:
    """Return what the labels of one column have in common. For "E1" and "E12" that is "e#"."""
    if cell.form in (CellForm.NUMBER, CellForm.CLOCK):
        return NUMBER
    if cell.form is CellForm.DATE:
        return DATE
    return _shape_of_text(cell.text)


@lru_cache(4096)
def _shape_of_text(text: str) -> str:
    if not text:
        return ""
    lowered = plain(text)
    if is_letter_or_numeral(lowered):
        return LETTER
    if is_place(text):
        return PLACE

    # Each number, and a last lone letter, becomes "#". A letter after it and the punctuation are dropped.
    code = re.sub(r"\d+|(?<= )[a-z]$", "#", lowered)
    if "#" in code and len(code) <= _LONGEST_CODE:
        return re.sub(r"(?<=#)[a-z]$|[ .-]", "", code)
    return PROSE


def usual_shape(cells: Sequence[Cell]) -> str:
    """Return the shape of at least half of the labels, and PROSE if they have none in common."""
    shapes = [shape(cell) for cell in cells if cell.text and not is_summary(cell.text)]
    if not shapes:
        return PROSE
    usual, count = Counter(shapes).most_common(1)[0]

    # The labels come first, and may be followed by more lines of statistics than there are labels.
    first = shapes[0]
    begin_alike = shapes[:_FEWEST_FOR_A_SHAPE].count(first) == _FEWEST_FOR_A_SHAPE
    if usual == PROSE and begin_alike:
        return first
    return usual if count >= len(shapes) / 2 else PROSE


def is_place(text: str) -> bool:
    """Whether it reads like "First", "1/3 lateral" or "Far end"."""
    if not senses(text) & POSITION and "third" not in text:
        return False
    heading = read_heading(text)
    found = heading.senses
    is_of_catches = heading.measure in (None, UnitMeasure.TIME, *OF_WATER)
    if found & _NOT_OF_A_PLACE or not found & POSITION or not is_of_catches:
        return False
    if found & POSITION == {WordSense.MIDDLE} and WordSense.UNKNOWN in found:
        return False  # A "central value" is no place.
    return WordSense.MEAN not in found or may_be_middle_or_mean(text)


def may_be_middle_or_mean(text: str) -> bool:
    """Whether it is like the Spanish "Medio", which is the middle of a lateral and also a mean."""
    if not senses(text) >= _MIDDLE_OR_MEAN:
        return False
    return read_heading(text).senses <= _MIDDLE_OR_MEAN | _PLACED_THINGS


def lettered_pressures(texts: Sequence[str]) -> set[str]:
    """Return those that are like "P inicio" and "P final".

    Beside "P 1/3" or "P medio" there are none, since the letter may then be that of a plant or a point.
    """
    lettered = [text for text in texts if re.match(r"[pP][ ._]+\S", text) and senses(text) & POSITION]
    at_an_end = {text for text in lettered if senses(text) <= _OF_A_PRESSURE_AT_AN_END}
    has_other_places = len(at_an_end) < len(set(lettered))
    return set() if has_other_places else at_an_end


def has_known_words_or_a_unit(text: str) -> bool:
    """Whether a label is worth reading as a heading, which takes much longer than this."""
    return bool(senses(text) - {WordSense.UNKNOWN}) or len(text) <= _LONGEST_UNIT or not text.isalpha()


def is_summary(text: str) -> bool:
    """Whether it surely names a mean, a total or another statistic."""
    has_word = bool(senses(text) & SUMMARY)
    # The "min" of "Time (min)" is a unit.
    return has_word and bool(read_heading(text).senses & SUMMARY) and not is_place(text)


def are_places(texts: Sequence[str]) -> bool:
    """Whether labels name places along a lateral.

    Half of them are enough, since a spreadsheet turns "1/3" into a date, and some words are not known.
    """
    distinct = set(texts) - {""}
    places = [text for text in distinct if is_place(text)]
    return len(distinct) > 1 and len(places) >= len(distinct) / 2


def is_a_count(numbers: Sequence[float]) -> bool:
    """Whether whole numbers count something: 1, 2, 3 …, or 1, 1, 2, 2 …, or 1, 2, 1, 2 …

    >>> is_a_count([1, 2, 3, 1, 2, 3]), is_a_count([9, 10, 11, 12]), is_a_count([64, 65, 65, 66])
    (True, True, False)
    """
    if len(set(numbers)) < 2 or any(number != int(number) or number < 0 for number in numbers):
        return False

    steps = [later - earlier for earlier, later in pairwise(numbers)]
    starts_low = min(numbers) <= 1
    are_enough = len(numbers) >= _FEWEST_FOR_A_COUNT
    if set(steps) == {1}:
        return starts_low or are_enough
    if not starts_low:
        # A sample along a lateral, such as every fifth emitter, rises by equal steps.
        return are_enough and len(set(steps)) == 1 and steps[0] > 0
    if numbers[0] > 1:
        # Emitters may be listed out of order, and then each comes once.
        return sorted(numbers) == list(range(1, len(numbers) + 1))

    restarts = [later for earlier, later in pairwise(numbers) if later < earlier]
    restart_low = all(restart <= numbers[0] + 1 for restart in restarts)
    return restart_low and _rises_gently(numbers, steps)


def _rises_gently(numbers: Sequence[float], steps: Sequence[float]) -> bool:
    """Tell a count from catches. Those also start again from 0 at a blocked emitter, but in one leap."""
    if numbers[0] == 1:
        return 0 not in numbers
    return max(steps) <= 1 or min(steps) > 0


def counts_from_one(numbers: Sequence[float | None]) -> bool:
    """Whether they go 1, 2, 3 …, perhaps starting again, as under each part of an upper heading."""
    if len(set(numbers)) < 2 or numbers[0] != 1:
        return False
    return all(earlier is not None and later in (earlier + 1, 1) for earlier, later in pairwise(numbers))


def letters_in_order(texts: Sequence[str]) -> set[str]:
    """Return the letters or numerals that count on from the first. A footer's "n" or "S" does not."""
    in_order = set(texts[:1])
    for text in dict.fromkeys(texts):
        if any(is_next_counter(earlier.lower(), text.lower()) for earlier in in_order):
            in_order.add(text)
    return in_order


def is_next_counter(counter: str, later: str) -> bool:
    """Whether one letter or Roman numeral comes straight after another."""
    if (counter, later) in pairwise(ROMAN_NUMERALS):
        return True
    are_letters = len(counter) == len(later) == 1 and counter.isalpha()
    return are_letters and ord(later) == ord(counter) + 1


def lateral_number(label: str) -> str | None:
    """Return the number of a lateral that is written like "1", "L1" or "Lateral 01"."""
    found = re.fullmatch(r"(?i)(?:(?:l|lat|lateral|line|l[ií]nea)[ ._-]{0,2})?(?P<number>[0-9]{1,9})", label)
    return str(int(found["number"])) if found else None
