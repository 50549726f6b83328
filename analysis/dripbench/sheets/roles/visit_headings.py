"""Finds the visits of a series in a table's headings, so that no hours of running pass for a catch's time."""

from collections.abc import Sequence
from dataclasses import replace

from dripbench.sheets import labels
from dripbench.sheets.dates import look_like_dates
from dripbench.sheets.headings import Heading, read_heading
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.moments import (
    Moment,
    Scale,
    bare_number,
    find_moment,
    is_a_sure_moment,
    moment_of_label,
    scale_named,
)
from dripbench.sheets.options import Options
from dripbench.sheets.roles import named_visits
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.first_roles import LONGEST_CATCH_HOURS
from dripbench.sheets.roles.given import GivenRoles
from dripbench.sheets.roles.model import Context
from dripbench.sheets.roles.names import OF_TIME, Role
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.table import Table
from dripbench.sheets.values import CellForm
from dripbench.sheets.vocabulary import WATER, WordSense, senses, words

_SMALLEST_STEP_OF_HOURS = 24  # Bare numbers that do not start at 0 must reach this to pass for hours.
_OTHER_WORDS_FOR_AGE = ("h", "age", "edad")
# Columns with these words were worked out from the catches.
_OF_FIGURES = frozenset({"dra", "relative", "relativo", "loss", "perdida", "reduction", "reduccion"})

_Level = Sequence[Heading]
_Moments = list[Moment | None]


def with_moments(
    levels: Sequence[_Level], table: Table, context: Context, given: GivenRoles, options: Options
) -> list[list[Heading]]:
    """Return the header, with a heading such as "Flow at 400 h" read as "Flow" and marked by its moment."""
    may_guess = options.likely is None and not _is_timed_otherwise(levels, table, context, given)
    marked = []
    for index, level in enumerate(levels):
        if index in given.levels and given.levels[index].role in OF_TIME:
            moments = named_visits.with_given_names(level, _as_given(levels, index, context), table)
        else:
            moments = _worded_moments(level, may_guess)
        if may_guess and index not in given.levels:
            moments = named_visits.with_names_between(level, moments, table)
        if may_guess and not any(moments) and index not in given.levels and not options.columns_are:
            moments = _numbered_moments(levels, index, context)
            if not any(moments):
                moments = named_visits.guessed_moments(level)
        if index in given.levels:
            level = named_visits.with_plain_codes(level, given.levels[index].role, context)
        marked.append([_marked(heading, moment) for heading, moment in zip(level, moments, strict=True)])
    return marked


def _is_timed_otherwise(levels: Sequence[_Level], table: Table, context: Context, given: GivenRoles) -> bool:
    """Whether a column or the worksheet's name says when, so that "Final" and "20" are no visits."""
    if any(assignment.role in OF_TIME for assignment in given.columns.values()):
        return True
    if context.worksheet and is_a_sure_moment(context.worksheet):
        return True
    if not levels:
        return False

    for index, heading in enumerate(levels[-1]):
        if index in given.columns or find_moment(heading.text) or not table.body[0][index].text:
            continue
        is_a_time_of_day = table.body[0][index].form is CellForm.CLOCK
        if _heads_moments(heading) and not is_a_time_of_day:
            return True
    return False


def _heads_moments(heading: Heading) -> bool:
    if heading.names_water or heading.counter:
        return False
    is_in_hours = heading.unit is not None and heading.unit.is_an_hour
    return is_in_hours or heading.has(WordSense.DATE) or scale_named(heading.text) is not None


def _worded_moments(level: _Level, may_guess: bool) -> _Moments:
    # No catch lasts 0 min, so minutes that start there are of running.
    in_minutes = any(heading.amounts.get(UnitMeasure.TIME) == 0 for heading in level)
    moments = [find_moment(heading.text, in_minutes=in_minutes) for heading in level]
    found = [moment for moment in moments if moment]
    sure = [moment for moment in found if moment.scale is not Scale.ORDER]
    are_several = len({(moment.scale, moment.value) for moment in found}) > 1

    if sure and (are_several or not _may_be_a_catch_time(sure[0])):
        # Beside "400 h", "Initial flow" is the first visit, but "Inlet pressure at the start" is none.
        return [moment if _is_a_visit(moment, sure) else None for moment in moments]

    others = [heading.text for heading, moment in zip(level, moments, strict=True) if moment is None]
    has_more_places = any(labels.is_place(text) for text in others)
    if are_several and may_guess and not has_more_places:
        return moments
    return [None] * len(level)


def _may_be_a_catch_time(moment: Moment) -> bool:
    is_short = moment.scale is Scale.HOURS and moment.value in ("1", "2", "0.5", "0,5")
    return is_short or moment.is_assumed


def _is_a_visit(moment: Moment | None, sure: Sequence[Moment]) -> bool:
    if moment is None or moment.scale is not Scale.ORDER:
        return moment is not None
    rest = read_heading(moment.rest)
    is_a_pressure = rest.has(WordSense.PRESSURE) or rest.measure is UnitMeasure.PRESSURE
    return not is_a_pressure or any(other.rest == moment.rest for other in sure)


def _as_given(levels: Sequence[_Level], index: int, context: Context) -> _Moments:
    moments = []
    for column, heading in enumerate(levels[index]):
        moment = moment_of_label(heading.text, _name_of_numbers(levels, index, column, context))
        if moment and find_moment(heading.text, in_minutes=True) is None:
            moment = moment._replace(rest=heading.text.replace(moment.value, "", 1).strip(" _"))
        moments.append(moment)
    return moments


def _name_of_numbers(levels: Sequence[_Level], index: int, column: int, context: Context) -> str:
    """Return what says that bare numbers are weeks or the like: a heading over or before them, or a title."""
    headings = [level[column] for level in levels[:index]]
    if index < len(levels) - 1:
        headings += levels[index][:column]

    # "Days after planting" names them, but "Trial of the month of May" and "Evaluation of filters" do not.
    titles = [phrase.heading for phrase in reversed(context.titles)]
    headings += [title for title in titles if _begins_with_a_time(title)]
    for heading in headings:
        if scale_named(heading.text) and not heading.names_water and not is_a_sure_moment(heading.text):
            return heading.text
    return ""


def _begins_with_a_time(title: Heading) -> bool:
    first_word = next(iter(words(title.text)), "")
    return scale_named(first_word) in (Scale.HOURS, Scale.DAYS) or WordSense.TIME in senses(first_word)


def _numbered_moments(levels: Sequence[_Level], index: int, context: Context) -> _Moments:
    """Return the moments of headings such as 0, 100 and 200, which count no repeats or emitters."""
    level = levels[index]
    none: _Moments = [None] * len(level)
    columns = [column for column, heading in enumerate(level) if _may_be_a_bare_time(heading)]
    numbers = [float(digits) for digits in dict.fromkeys(_digits(level[column]) for column in columns)]
    if len(numbers) < 2:
        return none

    is_named = _name_of_numbers(levels, index, columns[0], context) != ""
    is_under_something_else = any(_names_other_things(upper[columns[0]]) for upper in levels[:index])
    are_spaced_like_hours = numbers[0] == 0 or min(numbers) >= _SMALLEST_STEP_OF_HOURS
    is_named_by_a_heading = is_named and _name_of_numbers(levels, index, columns[0], Context()) != ""
    if not is_named_by_a_heading and (is_under_something_else or not are_spaced_like_hours):
        return none

    moments = _as_given(levels, index, context)
    if not is_named and look_like_dates(numbers):
        moments = [
            moment._replace(scale=Scale.DATE, is_assumed=False) if moment else None for moment in moments
        ]
    return [moment if column in columns else None for column, moment in enumerate(moments)]


def _may_be_a_bare_time(heading: Heading) -> bool:
    return bare_number(heading.text) is not None and heading.senses <= WATER and not heading.amounts


def _digits(heading: Heading) -> str:
    """Return a heading's number without its marks, which is enough to tell 0 and 500 from 1 and 2."""
    return "".join(character for character in bare_number(heading.text) or "" if character.isdecimal())


def _names_other_things(upper: Heading) -> bool:
    things = (WordSense.EMITTER, WordSense.PLACE, WordSense.DISTANCE, WordSense.PLANT, WordSense.REPEAT)
    return upper.has(*things) and not upper.names_water


def _marked(heading: Heading, moment: Moment | None) -> Heading:
    """Return what a heading says besides its moment, with the moment as a part of its counter."""
    if moment is None:
        return heading
    rest = read_heading(moment.rest)
    if not _OF_FIGURES.isdisjoint(words(moment.rest)):
        rest = replace(rest, senses=rest.senses | {WordSense.NOMINAL})
    counter = moment.value if rest.counter is None else f"{moment.value} {rest.counter}"
    return replace(rest, text=heading.text, counter=counter, moment=moment)


def with_labels_of_a_series(columns: Sequence[Column], table: Table, rows: Sequence[int]) -> list[Column]:
    """Give their roles to the columns of visits and of treatments, which may look like measurements."""
    settled = []
    for column in columns:
        if _says_when(column, table, rows):
            column = column.with_role(Role.HOURS)
        elif _names_treatments_by_amounts(column):
            column = column.with_role(Role.TREATMENT)
        settled.append(column)
    return settled


def _names_treatments_by_amounts(column: Column) -> bool:
    """Whether it has labels such as "50 kPa" or "24 h" under "Treatment"."""
    is_so_headed = looks.names_a_label(column.own_heading.text) and column.has(WordSense.TREATMENT)
    return is_so_headed and column.unit_in_cells is not None and not column.is_given


def _says_when(column: Column, table: Table, rows: Sequence[int]) -> bool:
    heading = column.own_heading
    is_open = column.role in (Role.TIME, Role.UNKNOWN, Role.IGNORE) and not column.is_given
    if not is_open or column.is_clock or not column.numbers or column.moment or heading.counter:
        return False

    scale = scale_named(heading.text)
    if scale is Scale.DAYS and not heading.names_water and heading.unit is None:
        return True
    if scale is Scale.HOURS and not heading.names_water and not heading.has(WordSense.TIME):
        return True
    is_of_time = (
        heading.has(WordSense.TIME) or column.role is Role.TIME or heading.stem in _OTHER_WORDS_FOR_AGE
    )
    if not is_of_time:
        return False

    numbers = {table.body[row][column.index].number for row in rows} - {None}
    unit = column.unit or heading.unit
    if unit is not None and unit.is_an_hour:
        return any(number == 0 or number > LONGEST_CATCH_HOURS for number in numbers if number is not None)
    return len(numbers) > 1 and _has_water_at_no_time(column, table, rows)


def _has_water_at_no_time(column: Column, table: Table, rows: Sequence[int]) -> bool:
    """Whether a time is 0 in several rows that go on to other numbers, as no catch's time can be."""
    at_zero = [table.body[row] for row in rows if table.body[row][column.index].number == 0]
    with_numbers = [row for row in at_zero if all(cell.number != 0 for cell in row[column.index + 1 :])]
    is_before_the_catches = column.index < len(table.columns_at) - 1
    is_a_whole_time = column.unit is None or column.unit.size > 1
    return is_before_the_catches and is_a_whole_time and len(with_numbers) > 1
