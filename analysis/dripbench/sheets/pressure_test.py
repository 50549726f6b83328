"""A sheet of catches taken at several pressures."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from dripbench.messages.language import Message, _, listing
from dripbench.sheets.errors import SheetError
from dripbench.sheets.groups import GroupReader, SheetGroup, read_groups
from dripbench.sheets.headings import read_heading
from dripbench.sheets.line_ends import with_mean_of_the_ends
from dripbench.sheets.measured_pressures import check_corner, with_measured_pressures
from dripbench.sheets.measures import UnitMeasure, in_si
from dripbench.sheets.options import Options
from dripbench.sheets.quantities import pressure_unit
from dripbench.sheets.reading import Survey, read_selection
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.pressure_columns import likeliest
from dripbench.sheets.selection import Selection
from dripbench.sheets.tidy import Group, Sheet
from dripbench.sheets.values import read_text_cell
from dripbench.sheets.vocabulary import WordSense, plain, senses

_A_TEMPERATURE = re.compile(r"\d+([.,]\d+)?\s*([°ºo]|deg)?\s*[cf]?\b")
_SAID_OF_WATER = ("t", "water", "at", "of", "the", "agua", "a", "de", "del", "da")
_DIRECTIONS = {WordSense.RISING: "rising", WordSense.FALLING: "falling"}
# Alone, "carga" is a head and "descarga" a flow.
_PAIRS_OF_DIRECTIONS = (("carga", "descarga"), ("load", "unload"), ("forward", "reverse"), ("ida", "retorno"))
_SAID_OF_A_DIRECTION = {*_DIRECTIONS, WordSense.DIRECTION, WordSense.PRESSURE}


def read_pressure_tests(path: Path, options: Options, read: GroupReader | None = None) -> list[SheetGroup]:
    """Return a sheet for each model or set temperature, in which every catch has a flow and a pressure."""
    options = replace(options, by_pressure=True)
    return read_groups(path, options, read=read or read_pressures, role=Role.TREATMENT)


def direction_in(text: str) -> str | None:
    """Return "rising" or "falling", if a label or a title names one of them and not the other."""
    named = [direction for sense, direction in _DIRECTIONS.items() if sense in senses(text)]
    return named[0] if len(named) == 1 else None


def paired_directions(labels: Sequence[str]) -> dict[str, str]:
    """Return the direction of each of two labels that name the directions only when they come together."""
    for rising, falling in _PAIRS_OF_DIRECTIONS:
        if {plain(label) for label in labels} == {rising, falling}:
            return {label: "rising" if plain(label) == rising else "falling" for label in labels}
    return {}


def without_direction(text: str) -> str:
    """Return what else a label says: "Tape A" for "Tape A, rising", and nothing for "Rising pressure"."""
    parts = re.findall(r"[^\s_,;:()]+", re.sub(r"-(?=[^\W\d]{2})|(?=[↑↓])|(?<=[↑↓])", " ", text))
    rest = [part for part in parts if not senses(part) & _SAID_OF_A_DIRECTION]
    says_more = any(senses(part) or part.isupper() or part.isdigit() for part in rest)
    return " ".join(rest).strip(" -–") if says_more else ""


def temperature_in(label: Group) -> float | None:
    """Return the °C that a group's label states, as "30 °C" does, or "30" under "Temperature"."""
    amounts = read_heading(label.label, is_title=True).amounts
    if UnitMeasure.TEMPERATURE in amounts:
        return amounts[UnitMeasure.TEMPERATURE]

    heading = read_heading(label.name)
    number = read_text_cell(label.label).number
    if number is None:
        return None
    if heading.unit is not None and heading.unit.measure is UnitMeasure.TEMPERATURE:
        return in_si(number, heading.unit)
    return number if heading.has(WordSense.TEMPERATURE) else None


def is_only_a_temperature(label: Group) -> bool:
    """Whether a label gives the water's temperature, and no model beside it as "Tape A, 30 °C" does."""
    if temperature_in(label) is None:
        return False
    words = re.findall(r"\w+", _A_TEMPERATURE.sub(" ", plain(label.label), count=1))
    return all(word in _SAID_OF_WATER or WordSense.TEMPERATURE in senses(word) for word in words)


def read_pressures(surveyed: Survey, selection: Selection, options: Options) -> Sheet:
    """Return the selected catches, and refuse them unless each has a flow and a pressure."""
    layouts = [_with_the_same_emitters(_with_paired_directions(layout)) for layout in selection.layouts]
    selection = replace(selection, layouts=layouts)
    sheet = read_selection(surveyed.plan, selection, options)
    layout = selection.layouts[0]
    if sheet.no_flow:
        raise SheetError(sheet.grid, sheet.no_flow, row=layout.header_row)

    check_corner(sheet, layout, options)
    sheet = _with_direction_of_the_title(with_measured_pressures(sheet, layouts, options), layouts)
    sheet = with_mean_of_the_ends(sheet, layouts, options)
    if all(catch.conditions.pressure is None for catch in sheet.catches):
        sheet = _with_pressure_of_the_worksheet(sheet, layout, options)
    lacking = [catch.address for catch in sheet.catches if catch.conditions.pressure is None]
    if len(lacking) == len(sheet.catches):
        raise SheetError(sheet.grid, _why_no_pressures(sheet, layout, options), row=layout.header_row)
    if lacking:
        raise SheetError(sheet.grid, _("This catch has no pressure that can be read. Write it."), lacking)

    columns = list(dict.fromkeys(slot.pressure.text for slot in layout.slots if slot.pressure))
    sources = columns + list(dict.fromkeys(gauge.name for gauge in sheet.gauges))
    if sources:
        notes = [Message("Pressures read from: {name}.", name=listing(sources))]
    else:
        notes = [Message("Pressures read from the headings.")]

    catches = [catch for catch in sheet.catches if catch.conditions.pressure != 0 or catch.flow != 0]
    if len(catches) < len(sheet.catches):
        notes.append(Message("No flow at no pressure lies on every curve, and was left out."))
    return replace(sheet, catches=catches, notes=(*sheet.notes, *notes))


def _with_direction_of_the_title(sheet: Sheet, layouts: Sequence[Layout]) -> Sheet:
    """Give the catches of a lone table the direction that a title over it names, if that is all it says."""
    titles = [phrase.heading.text for phrase in layouts[0].context.titles]
    named = {direction_in(title) for title in titles if not without_direction(title)} - {None}
    if len(layouts) > 1 or len(named) != 1 or any(catch.conditions.direction for catch in sheet.catches):
        return sheet
    direction = named.pop()
    catches = [
        catch._replace(conditions=catch.conditions._replace(direction=direction)) for catch in sheet.catches
    ]
    return replace(sheet, catches=catches)


def _with_pressure_of_the_worksheet(sheet: Sheet, layout: Layout, options: Options) -> Sheet:
    """Give the catches the pressure that their worksheet is named after, as in "50 kPa"."""
    name = (sheet.grid.name or "").replace("_", " ")
    pressure = read_heading(name, is_title=True).amounts.get(UnitMeasure.PRESSURE)
    cell = read_text_cell(name)
    unit = pressure_unit(layout, cell.unit, options)
    if pressure is None and cell.number is not None and unit is not None:
        pressure = in_si(cell.number, unit)
    if pressure is None or layout.with_role(Role.PRESSURE):
        return sheet
    catches = [
        catch._replace(conditions=catch.conditions._replace(pressure=pressure)) for catch in sheet.catches
    ]
    return replace(sheet, catches=catches)


def _with_paired_directions(layout: Layout) -> Layout:
    """Take labels such as "Carga" and "Descarga" for the two directions."""
    axes = []
    for axis in layout.axes:
        directions = paired_directions(axis.distinct)
        if directions and axis.role in (Role.UNKNOWN, Role.DIRECTION):
            axis = replace(axis, role=Role.DIRECTION, labels=[directions[label] for label in axis.labels])
        axes.append(axis)
    return replace(layout, axes=axes)


def _with_the_same_emitters(layout: Layout) -> Layout:
    """Take the rows of a test that goes up and down for steps of pressure, and not for other laterals."""
    goes_up_and_down = any(axis.role is Role.DIRECTION and axis.varies for axis in layout.axes)
    if not goes_up_and_down:
        return layout
    axes = [
        replace(axis, role=Role.PRESSURE) if axis.is_counted and axis.role is Role.LATERAL else axis
        for axis in layout.axes
    ]
    return replace(layout, axes=axes)


def _why_no_pressures(sheet: Sheet, layout: Layout, options: Options) -> str:
    columns = layout.with_role(Role.PRESSURE)
    if len(columns) > 1 and not layout.first_slot.pressure:
        return _(
            "There are several columns of pressures: {names}. Say which one the emitters were under, as in "
            "{option}.",
            names=listing([column.text for column in columns]),
            option=options.spell_role(layout.target(likeliest(columns)), Role.PRESSURE),
        )

    headings = [column.own_heading for column in layout.slot_columns]
    headings_are_bare_numbers = all(heading.counter and not heading.stem for heading in headings)
    column_lacks_its_unit = columns and pressure_unit(layout, columns[0].unit, options) is None
    is_named_by_a_number = read_text_cell(sheet.grid.name or "").number is not None
    if headings_are_bare_numbers or column_lacks_its_unit or (is_named_by_a_number and not columns):
        option = options.spell("pressure_unit", "kPa")
        return _("Put the unit in the heading, or give it, as in {option}.", option=option)

    problem = _('A pressure test needs one column of pressures, such as "pressure (kPa)".')
    needed = (Role.CATCH, Role.EMITTER, Role.TIME)
    others = [column for column in layout.columns if column.is_numeric and column.role not in needed]
    if others:
        option = options.spell_role(layout.target(others[0]), Role.PRESSURE)
        problem += " " + _("If it has one, name it, as in {option}.", option=option)
    return problem
