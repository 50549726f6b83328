"""Finds the headings that name visits without timing them: "T0", "November" or "Flowering"."""

import re
from collections.abc import Sequence
from dataclasses import replace

from dripbench.sheets import labels
from dripbench.sheets.dates import is_a_month
from dripbench.sheets.headings import Heading
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.moments import Moment, Scale, are_visit_codes, find_moment
from dripbench.sheets.roles.model import Context
from dripbench.sheets.roles.names import LABELS, OF_TIME, Role
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.table import Table
from dripbench.sheets.vocabulary import WordSense

_Moments = list[Moment | None]


def guessed_moments(level: Sequence[Heading]) -> _Moments:
    """Return the moments of months, or of "T0" and "T1" where another column names the treatments."""
    months = [heading for heading in level if is_a_month(_name(heading))]
    if len(months) > 1:
        return _moments(level, months)

    codes = _codes(level)
    has_treatments = any(heading.has(WordSense.TREATMENT) for heading in level)
    # Without a "T0", they are more likely the times of three catches.
    if has_treatments and codes and _name(codes[0]).upper() == "T0":
        return _moments(level, codes)
    return [None] * len(level)


def with_names_between(level: Sequence[Heading], timed: _Moments, table: Table) -> _Moments:
    """Take the names between "Initial" and "Final" for visits, if a column has the emitters."""
    moments = [find_moment(heading.text) for heading in level]
    ends = {column: moment for column, moment in enumerate(moments) if moment}
    has_two_ends = len(ends) == 2 and all(moment.scale is Scale.ORDER for moment in ends.values())
    if not has_two_ends or not any(heading.senses == {WordSense.EMITTER} for heading in level):
        return timed

    between = range(min(ends) + 1, max(ends))
    if not between or not all(_may_name_a_visit(level, column, table) for column in between):
        return timed
    named = _moments(level, [level[column] for column in between])
    return [moment or name for moment, name in zip(moments, named, strict=True)]


def with_given_names(level: Sequence[Heading], timed: _Moments, table: Table) -> _Moments:
    """Return the moments of a row that the user says has the visits, given those that are `timed`."""
    if codes := _codes(level):
        return _moments(level, codes)
    if any(moment and moment.scale is not Scale.ORDER for moment in timed):
        return timed

    names = [heading for column, heading in enumerate(level) if _may_name_a_visit(level, column, table)]
    return [moment or named for moment, named in zip(timed, _moments(level, names), strict=True)]


def with_plain_codes(level: Sequence[Heading], role: Role, context: Context) -> Sequence[Heading]:
    """Take "T1" or "P1" for mere names, and no times or pressures, in a row that the user says has labels."""
    codes = [heading for heading in level if heading.counter and len(heading.stem) == 1 and not heading.unit]
    are_alike = len({code.stem for code in codes}) == 1
    are_labels = role is Role.TREATMENT or (role in LABELS and bool(context.units(UnitMeasure.FLOW)))
    if not are_alike or not are_labels or role in OF_TIME:
        return level
    of_a_name = frozenset({WordSense.UNKNOWN})
    return [replace(heading, senses=of_a_name) if heading in codes else heading for heading in level]


def _may_name_a_visit(level: Sequence[Heading], column: int, table: Table) -> bool:
    name = _name(level[column])
    if not name or looks.names_a_label(name) or not any(row[column].is_value for row in table.body):
        return False
    is_in_the_middle = labels.may_be_middle_or_mean(name) and column < len(level) - 1
    is_of_water = level[column].unit is None or level[column].names_water
    is_only_a_name = level[column].senses <= {WordSense.UNKNOWN, WordSense.MIDDLE}
    return is_a_month(name) or is_in_the_middle or (is_only_a_name and is_of_water)


def _codes(level: Sequence[Heading]) -> list[Heading]:
    codes = [heading for heading in level if re.fullmatch(r"[Tt] ?\d+", _name(heading))]
    return codes if are_visit_codes([_name(heading) for heading in codes]) else []


def _name(heading: Heading) -> str:
    name, _bracket, _unit = heading.text.partition("(")
    return name.strip()


def _moments(level: Sequence[Heading], named: Sequence[Heading]) -> _Moments:
    texts = {heading.text for heading in named}
    return [_moment(heading) if heading.text in texts else None for heading in level]


def _moment(heading: Heading) -> Moment:
    name = _name(heading)
    return Moment(name, Scale.ORDER, value=name, rest=heading.text.removeprefix(name).strip())
