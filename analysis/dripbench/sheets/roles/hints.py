"""What the wording of labels suggests that they are, before their values are consulted."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from dripbench.sheets import labels
from dripbench.sheets.headings import ROMAN_NUMERALS, Heading, read_heading
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.names import GROUPS, IDENTITIES, LABELS, Role
from dripbench.sheets.values import CellForm, read_text_cell
from dripbench.sheets.vocabulary import WATER, WordSense, senses

_MOST_LABELS_READ = 60
_HOURS_THEN_A_NUMBER = re.compile(r"(?i)(?:t ?=|hours?|horas?) ?[\d.,]+")  # as in "t=200" and "Hora 0"
_TEMPERATURE_STEP = 5  # °C
_MOST_YEARS = 6  # More numbers like 2024 than this are something else than years.
# Where words have several senses, the first of these wins: a "lateral block" is a block.
_ROLE_OF_SENSE = {
    WordSense.REPEAT: Role.REPEAT,
    WordSense.DIRECTION: Role.DIRECTION,
    WordSense.DATE: Role.DATE,
    WordSense.AGE: Role.HOURS,
    WordSense.TREATMENT: Role.TREATMENT,
    WordSense.BLOCK: Role.BLOCK,
    WordSense.LATERAL: Role.LATERAL,
    WordSense.EMITTER: Role.EMITTER,
    WordSense.PLANT: Role.PLANT,
    WordSense.PLACE: Role.PLACE,
}


class LabelLook(Enum):
    """What labels look like, where their words give them no sure role."""

    PLACES = auto()  # "First", "1/3", "Last"
    ENDS = auto()  # "Initial", "Final"
    METRES = auto()  # "5 m", "10 m"
    MEASUREMENTS = auto()  # "V1", "Catch 2", "III"
    TRIALS = auto()  # "Test 1", "Test 2"
    SERIAL = auto()  # A running number.
    COUNTED = auto()  # "1", "B", or an unknown word with a number
    NAMED = auto()  # "North", "Acid"


@dataclass(frozen=True)
class Hint:
    """A role that the words leave no doubt of, or else a look. A `likely` role holds if one is needed."""

    role: Role | None = None
    look: LabelLook | None = None
    likely: Role | None = None
    is_a_condition: bool = False  # It is a time or a temperature, which can name no emitter.


def role_of_words(heading: Heading) -> Role | None:
    found = heading.senses
    if _speaks_of_something_on_a_lateral(heading):
        found -= {WordSense.LATERAL}
    if {WordSense.LATERAL, WordSense.BLOCK} <= found and heading.counter is None:
        return Role.PLACE  # This is a zone of the lateral.

    for sense, role in _ROLE_OF_SENSE.items():
        if sense in found:
            return role
    return None


def _speaks_of_something_on_a_lateral(heading: Heading) -> bool:
    """Tell "Position on the lateral", which is a place, from "Lateral position", which is a lateral."""
    if not heading.has(WordSense.LATERAL) or WordSense.LATERAL in senses(heading.first_word):
        return False
    is_a_place_along_it = heading.has(WordSense.PLACE) and heading.has(WordSense.ALONG)
    return is_a_place_along_it or heading.has(WordSense.EMITTER, WordSense.PLANT)


def hint_of_labels(texts: Sequence[str]) -> Hint:
    """Return what labels say of themselves, be they headings side by side or the cells of a column."""
    distinct = [text for text in dict.fromkeys(texts) if text][:_MOST_LABELS_READ]
    headings = [read_heading(text) for text in distinct]
    if not headings:
        return Hint(look=LabelLook.COUNTED)
    if role := _role_of_amounts(distinct, headings):
        return Hint(role)
    if all(UnitMeasure.LENGTH in heading.amounts for heading in headings):
        return Hint(look=LabelLook.METRES)
    if all(_names_a_direction(heading) for heading in headings):
        return Hint(Role.DIRECTION)
    if len(headings) > 1 and any(heading.has(WordSense.BEFORE_OR_AFTER) for heading in headings):
        return Hint(Role.GROUP)
    if labels.are_places(distinct):
        return _hint_of_places(headings)
    if role := _shared_role(headings):
        return Hint(role)
    return Hint(look=_look_of_counters(headings))


def _shared_role(headings: Sequence[Heading]) -> Role | None:
    """Return the role that the words of every label give, if each also says which one it is."""
    roles = {role_of_words(heading) for heading in headings}
    if len(roles) != 1:
        return None
    role = roles.pop()

    are_told_apart = all(heading.counter or labels.is_place(heading.text) for heading in headings)
    # "North plot" names a plot, but "cup tilted" is a remark.
    are_named = role in (*GROUPS, Role.LATERAL) and all(len(heading.stem) > 1 for heading in headings)
    return role if are_told_apart or are_named else None


def _names_a_direction(heading: Heading) -> bool:
    return heading.has(WordSense.RISING, WordSense.FALLING) and not labels.is_place(heading.text)


def _hint_of_places(headings: Sequence[Heading]) -> Hint:
    """Tell "First lateral" and "Last lateral" from "First catch" and "Second catch"."""
    reach_an_end = any(heading.has(WordSense.END, WordSense.FRACTION) for heading in headings)
    if all(heading.has(WordSense.CATCH) for heading in headings) and not reach_an_end:
        return Hint(look=LabelLook.MEASUREMENTS)

    roles = [role_of_words(heading) for heading in headings]
    name_one_thing = len(set(roles) - {None}) == 1
    if name_one_thing and roles[0] and roles[-1]:
        return Hint(Role.PLACE if roles[0] is Role.EMITTER else roles[0])

    are_ends = len(headings) == 2 and all(heading.has(WordSense.START, WordSense.END) for heading in headings)
    return Hint(look=LabelLook.ENDS if are_ends else LabelLook.PLACES)


def _role_of_amounts(texts: Sequence[str], headings: Sequence[Heading]) -> Role | None:
    if all(read_text_cell(text).form is CellForm.DATE for text in texts):
        return Role.DATE
    if all(_is_a_year(heading) for heading in headings) and len(headings) <= _MOST_YEARS:
        return Role.DATE
    if all(UnitMeasure.PRESSURE in heading.amounts for heading in headings):
        return Role.PRESSURE
    are_temperatures = all(UnitMeasure.TEMPERATURE in heading.amounts for heading in headings)
    if are_temperatures and were_set(heading.amounts[UnitMeasure.TEMPERATURE] for heading in headings):
        return Role.GROUP
    if len(texts) > 1 and all(_HOURS_THEN_A_NUMBER.fullmatch(text) for text in texts):
        return Role.HOURS
    times = {heading.amounts.get(UnitMeasure.TIME) for heading in headings}
    return Role.HOURS if None not in times and len(times) > 1 else None


def were_set(temperatures: Iterable[float]) -> bool:
    """Whether temperatures are all so far apart that they were chosen, and did not drift."""
    steps = sorted(set(temperatures))
    return len(steps) > 1 and all(later - earlier >= _TEMPERATURE_STEP for earlier, later in pairwise(steps))


def _is_a_year(heading: Heading) -> bool:
    is_of_a_thing = heading.has(WordSense.EMITTER, WordSense.LATERAL, WordSense.PLANT)
    return not is_of_a_thing and re.fullmatch(r"20[0-4]\d", heading.counter or "") is not None


def _look_of_counters(headings: Sequence[Heading]) -> LabelLook:
    if all(heading.text.lower() in ROMAN_NUMERALS for heading in headings):
        return LabelLook.MEASUREMENTS
    is_counted = all(heading.counter or len(heading.stem) <= 1 for heading in headings)
    stems = {heading.stem for heading in headings if heading.counter}
    if not is_counted or len(stems) > 1:
        return LabelLook.NAMED

    first = headings[0]
    if first.has(WordSense.TRIAL) or (first.has(WordSense.TIME) and first.names_water):
        return LabelLook.TRIALS
    names_a_quantity = first.has(WordSense.CATCH, WordSense.TIME, WordSense.GROSS, WordSense.NET, *WATER)
    return LabelLook.MEASUREMENTS if names_a_quantity and first.counter is not None else LabelLook.COUNTED


def hint_of_column(column: Column, texts: Sequence[str], heading: Heading) -> Hint:
    """Return what a column of labels is, by the heading that speaks of it and by the labels themselves."""
    if column.role in LABELS:
        return Hint(column.role)
    if column.role in (Role.TIME, Role.TEMPERATURE):
        return Hint(look=LabelLook.NAMED, is_a_condition=True)
    if heading.has(WordSense.REMARK):
        return Hint(look=LabelLook.NAMED)

    of_labels = hint_of_labels(texts)
    named = role_of_words(heading)
    if of_labels.role and not _outweighs_the_labels(named, texts):
        return of_labels
    if heading.has(WordSense.DISTANCE) or heading.measure is UnitMeasure.LENGTH:
        return Hint(look=LabelLook.SERIAL, likely=Role.PLACE)
    if named is None:
        return _hint_of_a_vague_heading(heading) or of_labels

    if named is Role.EMITTER and of_labels.look is LabelLook.PLACES:
        return Hint(Role.PLACE)
    # "State of the emitter" is no label of emitters.
    is_doubtful = heading.has(WordSense.UNKNOWN) and of_labels.look is LabelLook.NAMED
    if is_doubtful and named in (*IDENTITIES, Role.REPEAT):
        return Hint(look=LabelLook.NAMED, likely=named)
    return Hint(named)


def _outweighs_the_labels(named: Role | None, texts: Sequence[str]) -> bool:
    """Whether a heading knows better than its labels, as in "Emitter: L3" and "Position: 1/3 lateral"."""
    if named is None:
        return False
    if named in (Role.EMITTER, Role.PLANT, Role.TREATMENT, Role.BLOCK):
        return True
    are_lettered = len(read_heading(texts[0]).stem) <= 1
    return are_lettered or labels.are_places(texts[:_MOST_LABELS_READ])


def _hint_of_a_vague_heading(heading: Heading) -> Hint | None:
    """Return the hint of a heading such as "Test", "Sample" or "No.", which gives no role."""
    if heading.has(WordSense.TRIAL):
        return Hint(look=LabelLook.TRIALS)
    if heading.has(WordSense.UNKNOWN):
        return None
    if heading.has(WordSense.CATCH):
        return Hint(look=LabelLook.MEASUREMENTS, likely=Role.EMITTER)
    if heading.has(WordSense.SERIAL):
        return Hint(look=LabelLook.SERIAL, likely=Role.EMITTER)
    return None
