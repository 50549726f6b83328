"""Collects the ways in which a table labels its catches: its columns of labels, and its header."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dripbench.sheets.headings import Heading, read_heading
from dripbench.sheets.labels import lateral_number
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.moments import Scale
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.given import GivenRoles
from dripbench.sheets.roles.hints import (
    Hint,
    LabelLook,
    hint_of_column,
    hint_of_labels,
    role_of_words,
    were_set,
)
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import GROUPS, LABELS, Role
from dripbench.sheets.values import Cell, CellForm, whole
from dripbench.sheets.vocabulary import POSITION, WordSense

# Headings of these looks may take their meaning from what stands over them or beside them.
_BARE_LOOKS = (LabelLook.COUNTED, LabelLook.PLACES, LabelLook.ENDS, LabelLook.MEASUREMENTS)


@dataclass(frozen=True)
class Candidate:
    """An axis whose role may be open still. One that `is_given` has the role that the user chose."""

    axis: Axis
    hint: Hint
    is_given: bool = False

    def taken_as(self, role: Role) -> "Candidate":
        return replace(self, axis=replace(self.axis, role=role))


def _candidate(axis: Axis, hint: Hint, is_given: bool = False) -> Candidate:
    return Candidate(replace(axis, role=hint.role or Role.UNKNOWN), hint, is_given)


def row_candidates(layout: Layout, is_a_pressure_test: bool) -> list[Candidate]:
    """Return a candidate for each column that may label the rows."""
    used_times = layout.time_indexes
    candidates = []
    for column in layout.columns:
        is_an_unused_time = column.role is Role.TIME and column.index not in used_times
        if column.role in (*LABELS, Role.UNKNOWN) or is_an_unused_time or _has_set_temperatures(column):
            candidate = _row_candidate(layout, column, is_a_pressure_test)
            if candidate is not None:
                candidates.append(candidate)
    return candidates


def _row_candidate(layout: Layout, column: Column, is_a_pressure_test: bool) -> Candidate | None:
    texts = labels_of(layout, column)
    if not any(texts) or _is_remarks(layout, column):
        return None
    mostly_differ = len(set(texts)) > len(texts) / 2
    if column.role is Role.TIME and column.is_clock and mostly_differ:
        return None  # This is the time of day of each catch.

    heading = Heading("") if _speaks_across(layout, column) else column.own_heading
    hint = hint_of_column(column, texts, heading)
    if is_a_pressure_test and _has_set_temperatures(column):
        hint = Hint(Role.GROUP)
    if column.is_unexplained and mostly_differ and hint.role is None and hint.likely is None:
        return None  # These are measurements of something.
    if hint.role in GROUPS and not column.is_given and not _are_groups(layout, texts, hint.role):
        hint = Hint(look=LabelLook.SERIAL, likely=Role.EMITTER)

    axis = Axis(column.text, Along.ROWS, texts, Role.UNKNOWN, column=column.index)
    return _candidate(axis, hint, column.is_given)


def _has_set_temperatures(column: Column) -> bool:
    return column.role is Role.TEMPERATURE and were_set(column.numbers)


def _speaks_across(layout: Layout, column: Column) -> bool:
    """Whether a heading is the corner, and names the headings beside it and not the labels under it.

    So it does in "Emitter, 1, 2, 3" over rows called "Trial 1" and "Trial 2".
    """
    role = role_of_words(column.own_heading)
    if column.index != 0 or role in (None, Role.REPEAT) or len(layout.slots) < 2:
        return False
    if any(other.own_heading.moment for other in layout.slot_columns):
        return False
    headings_are_bare = all(other.own_heading.senses <= POSITION for other in layout.slot_columns)
    if not headings_are_bare:
        return False

    of_labels = hint_of_labels([cell.text for cell in column.first_cells])
    if of_labels.role is Role.REPEAT:
        return True
    labels_have_words = len(read_heading(column.first_cells[0].text).stem) > 1
    are_readings = of_labels.look in (LabelLook.TRIALS, LabelLook.MEASUREMENTS)
    name_another_thing = of_labels.role not in (None, role, Role.PLACE)
    return labels_have_words and (are_readings or name_another_thing)


def _is_remarks(layout: Layout, column: Column) -> bool:
    """Whether it has words here and there after the catches, under a heading that names no label."""
    is_after_the_catches = column.index > layout.first_slot.column.index
    has_gaps = not all(cell.text for cell in column.first_cells)
    has_a_known_heading = role_of_words(column.own_heading) and not column.has(WordSense.UNKNOWN)
    is_named = column.role is not Role.UNKNOWN or has_a_known_heading
    return is_after_the_catches and has_gaps and not is_named


def _are_groups(layout: Layout, texts: Sequence[str], role: Role) -> bool:
    """Whether labels name groups. Another name on every row, each with one catch, names only that catch."""
    all_differ = len(texts) > 1 and len(set(texts)) == len(texts)
    names_each_catch = all_differ and len(layout.slots) == 1
    return role in (Role.DATE, Role.HOURS) or not names_each_catch


def labels_of(layout: Layout, column: Column) -> list[str]:
    """Return a label for each row. One that is written once holds for the empty cells under it."""
    cells = [layout.cell(row, column) for row in layout.rows]
    is_filled_down = cells[0].text != ""
    is_of_time = column.role in (Role.HOURS, Role.TIME) or column.has(WordSense.AGE)
    plain_labels: dict[str, str] = {}
    texts = []
    label = ""
    for cell in cells:
        if cell.text:
            if cell.text not in plain_labels:
                plain_labels[cell.text] = _plain_label(cell, may_be_thousands=is_of_time)
            label = plain_labels[cell.text]
        elif not is_filled_down:
            label = ""
        texts.append(label)
    return _in_one_spelling(texts, are_laterals=column.has(WordSense.LATERAL))


def _plain_label(cell: Cell, *, may_be_thousands: bool) -> str:
    """Return a date without its time of day, and a whole number without its zeros."""
    if cell.form is CellForm.DATE and ":" in cell.text:
        day, _space, _time = cell.text.replace("T", " ").partition(" ")
        return day
    if may_be_thousands and cell.doubtful_mark:
        return cell.text  # Among hours, "1.000" is seldom 1.
    number = whole(cell.text)
    return cell.text if number is None else str(number)


def _in_one_spelling(texts: list[str], *, are_laterals: bool) -> list[str]:
    """Make one label of "Acid" and "acid", and of the laterals "L1" and "1"."""
    first_spelling: dict[str, str] = {}
    spelling = {}
    for text in dict.fromkeys(texts):
        number = lateral_number(text) if are_laterals else None
        spelling[text] = first_spelling.setdefault(number or text.casefold(), text)
    return [spelling[text] for text in texts]


def slot_candidates(layout: Layout, given: GivenRoles) -> list[Candidate]:
    """Return a candidate for each row of the header that labels the slots."""
    columns = layout.slot_columns
    candidates: list[Candidate] = []
    for level in range(len(layout.table.header)):
        if any(column.parts[level].moment for column in columns):
            given_role = given.levels[level].role if level in given.levels else None
            candidates += _candidates_of_visits(layout, level, given_role)
            continue

        texts = [column.parts[level].text for column in columns]
        axis = Axis(_name_of_level(layout, level), Along.SLOTS, texts, Role.UNKNOWN, level=level)
        hint = _hint_of_level(layout, level, texts)
        if level in given.levels:
            candidates.append(_candidate(axis, Hint(given.levels[level].role), is_given=True))
        elif axis.varies or (hint.role and _names_one_thing(columns[0], level)):
            candidates.append(_candidate(axis, hint))

    if not _tell_slots_apart(candidates, len(columns)):
        candidates.append(_told_apart_by_order(columns))
    return candidates


def _candidates_of_visits(layout: Layout, level: int, given_role: Role | None) -> list[Candidate]:
    """Return the candidates of a row of headings that name visits: their moments, and what else they say."""
    parts = [column.parts[level] for column in layout.slot_columns]
    moments = [part.moment for part in parts]
    texts = [moment.text if moment else part.text for part, moment in zip(parts, moments, strict=True)]
    are_dates = all(moment is None or moment.scale is Scale.DATE for moment in moments)
    role = Role.DATE if are_dates or given_role is Role.DATE else Role.HOURS
    visits = Candidate(Axis("", Along.SLOTS, texts, role, level=level), Hint(role), is_given=True)

    rests = [moment.rest if moment else "" for moment in moments]
    is_given = given_role is not None and given_role not in (Role.HOURS, Role.DATE)
    hint = Hint(given_role) if is_given else hint_of_labels(rests)
    others = Axis("", Along.SLOTS, rests, hint.role or Role.UNKNOWN, level=level)
    gives_pressures = all(UnitMeasure.PRESSURE in part.amounts for part in parts)
    tells_slots_apart = len(set(zip(texts, rests, strict=True))) > len(set(texts))
    if gives_pressures or tells_slots_apart:
        return [visits, Candidate(others, hint, is_given)]
    return [visits]


def _tell_slots_apart(candidates: Sequence[Candidate], slot_count: int) -> bool:
    distinct = set()
    for slot in range(slot_count):
        distinct.add(tuple(candidate.axis.labels[slot] for candidate in candidates))
    return len(distinct) == slot_count


def _told_apart_by_order(columns: Sequence[Column]) -> Candidate:
    """Return labels for columns whose headings are alike."""
    if directions := _directions(columns):
        return _candidate(Axis("", Along.SLOTS, directions, Role.UNKNOWN), Hint(Role.DIRECTION))
    numbers = [str(index + 1) for index in range(len(columns))]
    return _candidate(Axis("", Along.SLOTS, numbers, Role.UNKNOWN), Hint(look=LabelLook.COUNTED))


def _directions(columns: Sequence[Column]) -> list[str] | None:
    """Return the direction of each column, if their pressures go up and then down."""
    stated = [column.amount(UnitMeasure.PRESSURE) for column in columns]
    pressures = [pressure for pressure in stated if pressure]
    if len(pressures) < len(columns):
        return None

    turn = pressures.index(max(pressures)) + 1
    rising = pressures[:turn]
    falling = pressures[turn:]
    if rising != sorted(set(rising)) or falling != sorted(set(falling), reverse=True):
        return None
    return ["rising"] * len(rising) + ["falling"] * len(falling)


def _names_one_thing(column: Column, level: int) -> bool:
    part = column.parts[level]
    return part.counter is not None or UnitMeasure.PRESSURE in part.amounts


def _name_of_level(layout: Layout, level: int) -> str:
    corner = layout.table.header[level][0]
    return corner.text if layout.table.is_transposed and not corner.is_value else ""


def _hint_of_level(layout: Layout, level: int, texts: Sequence[str]) -> Hint:
    """Return the hint of a row of the header.

    Bare numbers take their meaning from what stands over them, or else from the corner on their left.
    """
    hint = hint_of_labels(texts)
    if hint.role or hint.look not in _BARE_LOOKS:
        return hint

    upper = _shared_upper_heading(layout, level)
    if upper is not None:
        if role := _role_under(upper, layout):
            return Hint(role)
        if upper.names_water and hint.look is LabelLook.COUNTED and all(text.isdigit() for text in texts):
            return Hint(look=LabelLook.MEASUREMENTS)

    role = _role_by_the_corner(layout, level)
    return Hint(role) if role else hint


def _shared_upper_heading(layout: Layout, level: int) -> Heading | None:
    """Return the heading that stands over all the slots on the level above, unless it counts something."""
    if level == 0:
        return None
    headings = [column.parts[level - 1] for column in layout.slot_columns]
    is_shared = len({heading.text for heading in headings}) == 1
    return headings[0] if is_shared and not headings[0].counter else None


def _role_under(upper: Heading, layout: Layout) -> Role | None:
    role = role_of_words(upper)
    if role is not Role.EMITTER or not upper.names_water:
        return role

    # "Flow of the emitter" is over repeats, unless each row is a pressure and nothing else.
    has_labels = bool(layout.with_role(Role.UNKNOWN, *LABELS))
    has_a_pressure_a_row = layout.first_slot.pressure is not None and not has_labels
    return role if has_a_pressure_a_row else None


def _role_by_the_corner(layout: Layout, level: int) -> Role | None:
    first = layout.columns[0]
    if first in layout.slot_columns:
        return None

    # An upper corner speaks across if the lowest has a heading of its own for the labels.
    is_lowest = level == len(layout.table.header) - 1
    speaks_across = _speaks_across(layout, first) if is_lowest else first.parts[-1].text != ""
    return role_of_words(first.parts[level]) if speaks_across else None
