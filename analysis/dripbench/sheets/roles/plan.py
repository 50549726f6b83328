"""Gives roles to all the tables of a grid, and says which of them have the catches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dripbench.sheets.cells import Grid
from dripbench.sheets.options import Assignment, Options
from dripbench.sheets.roles import reasons, related
from dripbench.sheets.roles.captions import given_role
from dripbench.sheets.roles.contexts import find_contexts
from dripbench.sheets.roles.given import GivenRoles, find_given
from dripbench.sheets.roles.layout import find_layout
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.orientation import upright, with_units_joined
from dripbench.sheets.roles.stacking import with_captions
from dripbench.sheets.tables.finding import Arrangement
from dripbench.sheets.tables.table import Table
from dripbench.sheets.titles import Phrase

_ROLES_OF_ROWS = (Role.CATCH, Role.PRESSURE, Role.TEMPERATURE, Role.IGNORE)


@dataclass(frozen=True)
class Plan:
    """The roles in a whole grid.

    `loose` has the cells outside the tables, which make up the `phrases`. `matched` are the user's
    assignments that found something, and `has_column` is whether the option `column` did. An `ambiguous`
    assignment found two things, and an `unsuited` one gives a row a role that only a column can have.
    """

    grid: Grid
    loose: Grid
    phrases: Sequence[Phrase]
    catch_tables: Sequence[Layout]
    other_tables: Sequence[Layout]
    matched: frozenset[Assignment]
    ambiguous: frozenset[Assignment]
    unsuited: frozenset[Assignment]
    has_column: bool


def make_plan(grid: Grid, arrangement: Arrangement, phrases: Sequence[Phrase], options: Options) -> Plan:
    contexts = find_contexts(arrangement.tables, phrases, grid.name)
    tables = _tidied(arrangement.tables, options)
    givens = find_given(tables, options)
    has_column = any(given.chosen for given in givens)

    layouts = []
    for table, context, given in zip(tables, contexts, givens, strict=True):
        layout = find_layout(table, context, given, options, is_alone=len(tables) == 1)
        if has_column and not given.chosen and layout.holds not in related.SERVING:
            layout = replace(layout, holds=Role.IGNORE, reason=reasons.NOT_CHOSEN)
        layouts.append(layout)
    layouts = related.with_companions(layouts, options)
    layouts = related.without_derived_tables(layouts, options)

    catch_tables = _tables_of_catches(layouts)
    catch_table_ids = {id(layout) for layout in catch_tables}
    return Plan(
        grid=grid,
        loose=arrangement.loose,
        phrases=phrases,
        catch_tables=with_captions(catch_tables, options),
        other_tables=[layout for layout in layouts if id(layout) not in catch_table_ids],
        matched=_matched(givens, phrases, options),
        ambiguous=frozenset(assignment for given in givens for assignment in given.ambiguous),
        unsuited=_unsuited(givens),
        has_column=has_column,
    )


def _tidied(tables: Sequence[Table], options: Options) -> list[Table]:
    """Return the tables with each quantity in one column. A role given to a row may turn one over."""
    tidied = []
    for table, given in zip(tables, find_given(tables, options), strict=True):
        tidied.append(with_units_joined(upright(table, given)))
    return tidied


def _matched(
    givens: Sequence[GivenRoles], phrases: Sequence[Phrase], options: Options
) -> frozenset[Assignment]:
    matched = set()
    for assignment in options.assignments:
        is_in_a_table = any(assignment in given.matched for given in givens)
        if is_in_a_table or any(given_role(phrase, [assignment]) for phrase in phrases):
            matched.add(assignment)
    return frozenset(matched)


def _unsuited(givens: Sequence[GivenRoles]) -> frozenset[Assignment]:
    of_rows = [assignment for given in givens for assignment in given.rows.values()]
    return frozenset(assignment for assignment in of_rows if assignment.role not in _ROLES_OF_ROWS)


def _tables_of_catches(layouts: Sequence[Layout]) -> list[Layout]:
    """Return the surest tables of catches, with any others that are headed like them."""
    catches = [layout for layout in layouts if layout.holds is Role.CATCH]
    sure = [layout for layout in catches if _is_sure_by_itself(layout)]
    if sure:
        return _headed_like(sure, among=catches)

    timed = [layout for layout in layouts if layout.holds is Role.TIME and layout.reason is None]
    if timed or not catches:
        return timed

    largest = max(catches, key=lambda layout: layout.catch_count)
    return _headed_like([largest], among=catches)


def _headed_like(models: Sequence[Layout], *, among: Sequence[Layout]) -> list[Layout]:
    known = {_headings(model) for model in models}
    return [layout for layout in among if _headings(layout) in known]


def _headings(layout: Layout) -> tuple[str, ...]:
    return tuple(column.own_heading.stem for column in layout.slot_columns)


def _is_sure_by_itself(layout: Layout) -> bool:
    """Whether a table's own headings or titles say that it has catches.

    A unit in the sheet's title makes the table under it sure, but not a list of figures beside that.
    """
    columns = layout.slot_columns
    has_a_word = any(column.is_given or column.own_heading.names_water or column.unit for column in columns)
    is_titled = layout.context.has_a_title_with_a_water_unit and bool(layout.table.header)
    return has_a_word or is_titled
