"""What the caption over a table says it is: a lateral, a repeat, a block, a date or a step of pressure."""

from collections.abc import Sequence

from dripbench.sheets import labels
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.moments import is_only_a_moment
from dripbench.sheets.options import Assignment
from dripbench.sheets.roles.hints import hint_of_labels
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import GROUPS, LABELS, Role
from dripbench.sheets.titles import LONGEST_CATCH, Phrase
from dripbench.sheets.values import CellForm, read_text_cell
from dripbench.sheets.vocabulary import SUMMARY, WordSense, plain, senses, words

# A phrase of more words than these is a title or a remark.
_MOST_WORDS_OF_A_NAME = 3
_MOST_WORDS_OF_A_CAPTION = 4
_MOST_ROWS_ABOVE = 6  # A caption is no farther than this above its table.
_ROLES_OF_CAPTIONS = (*GROUPS, Role.LATERAL, Role.REPEAT, Role.DIRECTION, Role.PLANT)
_OF_SETTINGS = SUMMARY | {
    WordSense.TIME,
    WordSense.TARE,
    WordSense.TEMPERATURE,
    WordSense.DISTANCE,
    WordSense.ASIDE,
}
_SHIFTS = ("operacion", "operation")  # With a number, these name the blocks that are watered together.
_OF_REMARKS = {WordSense.CONTINUED, WordSense.REMARK}


def given_role(phrase: Phrase, assignments: Sequence[Assignment]) -> Role | None:
    """Return the role that the user gave to a caption, by its text or by its cell."""
    for assignment in assignments:
        area = assignment.area
        is_at_its_cell = area is not None and area.rows is not None and area.holds(phrase.address)
        if assignment.role in LABELS and (is_at_its_cell or plain(assignment.target) == plain(phrase.text)):
            return assignment.role
    return None


def worded_role(phrase: Phrase) -> Role | None:
    """Return the role that a caption's own words give it."""
    heading = phrase.heading
    last_word = phrase.text.split()[-1]
    if read_text_cell(last_word).form is CellForm.DATE:
        return Role.DATE

    is_of_the_catches = not heading.has(WordSense.NOMINAL, WordSense.START, WordSense.END)
    if UnitMeasure.PRESSURE in heading.amounts and is_of_the_catches:
        return None if heading.has(WordSense.LATERAL, WordSense.BLOCK) else Role.PRESSURE

    is_short = 0 < len(words(heading.stem)) <= _MOST_WORDS_OF_A_CAPTION
    if not is_short or heading.has(WordSense.NOMINAL, WordSense.REMARK, WordSense.TIME):
        return None
    if heading.has(WordSense.BEFORE_OR_AFTER):
        return Role.TREATMENT

    if heading.stem in _SHIFTS and heading.counter and not heading.amounts and not heading.unit:
        return Role.BLOCK

    begins_with_a_group = senses(heading.first_word) & {WordSense.BLOCK, WordSense.TREATMENT}
    names_one = heading.counter or labels.is_place(phrase.text) or begins_with_a_group
    if heading.has(WordSense.ASIDE) or not names_one:
        return None

    role = hint_of_labels([phrase.text]).role
    if role is None and heading.has(WordSense.LATERAL):
        return Role.LATERAL
    return role if role in _ROLES_OF_CAPTIONS else None


def names_a_visit(phrase: Phrase) -> bool:
    """Whether a caption says after how many hours or days its catches were taken, and nothing else."""
    seconds = phrase.heading.amounts.get(UnitMeasure.TIME)
    may_be_the_catch_time = seconds is not None and 0 < seconds <= LONGEST_CATCH
    if may_be_the_catch_time and phrase.heading.has(WordSense.TIME):
        return False
    return is_only_a_moment(phrase.text) and worded_role(phrase) is not Role.DATE


def unknown_caption(layout: Layout, other: Layout) -> Phrase | None:
    """Return the nearest title of a table that has no role by its words, and that the other table lacks."""
    shared = {phrase.text for phrase in other.context.titles}
    for phrase in reversed(_over(layout)):
        role = worded_role(phrase)
        if role not in (None, Role.DATE, Role.PRESSURE):
            return None
        says_something_else = phrase.heading.senses & (_OF_SETTINGS | _OF_REMARKS)
        if role is None and phrase.text not in shared and not says_something_else:
            return phrase
    return None


def is_a_name(phrase: Phrase | None, layout: Layout) -> bool:
    """Whether a phrase is a few words by themselves, right over a table, and so no part of a form."""
    if phrase is None or len(words(phrase.text)) > _MOST_WORDS_OF_A_NAME:
        return False
    if phrase.address.column < layout.table.first.column:
        return False

    others = [other for other in _over(layout) if other is not phrase]
    is_alone_in_its_row = all(other.address.row != phrase.address.row for other in others)
    below = [other.heading for other in others if other.address.row > phrase.address.row]
    has_only_settings_below = all(heading.amounts or heading.unit for heading in below)
    return is_alone_in_its_row and has_only_settings_below


def _over(layout: Layout) -> list[Phrase]:
    """Return the titles that stand where a table's caption would, and not in a summary beside it."""
    first = layout.table.first
    last = layout.table.last
    titles = [title for title in layout.context.titles if title.address.column <= last.column]

    # A section that shares its header with others has its caption under that header.
    in_its_columns = [title for title in titles if title.address.column >= first.column]
    under_the_header = [title for title in in_its_columns if title.address.row > layout.header_row]
    if under_the_header:
        return under_the_header
    return [title for title in titles if first.row - _MOST_ROWS_ABOVE <= title.address.row < first.row]
