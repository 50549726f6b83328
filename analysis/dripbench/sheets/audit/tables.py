"""Refuses a sheet whose catches were not surely found, or that has rows which nothing explains."""

from dripbench.messages.language import _
from dripbench.sheets.addresses import Address, column_letter
from dripbench.sheets.errors import SheetError
from dripbench.sheets.limits import short_quote
from dripbench.sheets.options import Options
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.given import is_a_short_address, rows_labelled
from dripbench.sheets.roles.model import Layout, is_a_plain_target
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.vocabulary import WordSense, plain

_SEPARATORS_INSIDE_NUMBERS = (",", " ", "  ")


def check_has_catches(plan: Plan, options: Options) -> None:
    if plan.catch_tables:
        return
    if not plan.other_tables:
        raise SheetError(plan.grid, _("No column has any catches in it."))

    layout = max(plan.other_tables, key=lambda other: len(other.table.body))
    measured = [column for column in layout.columns if column.is_numeric] or layout.columns
    problem = _(
        'No header with catches under it was found. Start with one such as "emitter,flow (L/h)", or '
        "name the column, as in {option}.",
        option=options.spell("column", layout.target(measured[-1])),
    )
    if options.over_time and layout.table.header:
        option = options.spell_role(layout.position_of_level(len(layout.table.header) - 1), Role.HOURS)
        problem += " " + _("If the headings name the visits, say {option}.", option=option)
    raise SheetError(plan.grid, problem, row=layout.table.first.row)


def check_table(plan: Plan, layout: Layout, options: Options) -> None:
    _check_decimal_commas(plan, layout)
    _check_bare_pairs(plan, layout, options)
    _check_catches_are_known(plan, layout, options)
    _check_times_vary(plan, layout, options)
    _check_rows(plan, layout, options)


def _check_decimal_commas(plan: Plan, layout: Layout) -> None:
    """Refuse a row like "4,4,8" under two headings, in which a decimal comma was taken for a separator."""
    grid = plan.grid
    table = layout.table
    if grid.separator not in _SEPARATORS_INSIDE_NUMBERS or table.is_transposed:
        return

    if table.header:
        width = max(len(grid.rows[row]) for row in table.header_at)
    elif grid.separator == "," and {len(grid.rows[row]) for row in table.rows_at} == {1, 2}:
        width = 1  # These are bare numbers, of which only some have decimals.
    else:
        return

    for row in table.rows_at:
        last = Address(row, width - 1)
        beyond = Address(row, width)
        if grid.cell(last).is_value and grid.cell(beyond).is_value:
            problem = _("This row has more cells than the header. With decimal commas, separate cells with ;")
            raise SheetError(grid, problem, [beyond])


def _check_bare_pairs(plan: Plan, layout: Layout, options: Options) -> None:
    column = layout.first_slot.column
    if len(layout.slots) == 1 and not column.text and options.decimal != "comma" and _are_pairs(column):
        problem = _(
            'No header with catches under it was found. If "{cell}" is an emitter and its catch, start with '
            'a header such as "emitter,volume (mL)". If it is one number, say {option}.',
            cell=column.first_cells[0].text,
            option=options.spell("decimal", "comma"),
        )
        raise SheetError(plan.grid, problem, row=layout.table.first.row)


def _are_pairs(column: Column) -> bool:
    """Whether cells like "1,64" and "2,66", which look like decimals, are emitters with their catches."""
    emitters = []
    for cell in column.first_cells:
        emitter, _comma, catch = cell.text.replace(" ", ",").partition(",")
        if not emitter.isdecimal() or not catch.isdecimal():
            return False
        emitters.append(int(emitter))
    return len(set(emitters)) > 2 and (emitters == sorted(emitters) or {1, 2, 3} <= set(emitters))


def _check_catches_are_known(plan: Plan, layout: Layout, options: Options) -> None:
    """Refuse a lone column whose heading says nothing of water, or a constant one. Either may be anything."""
    slot = layout.first_slot
    column = slot.column
    if len(layout.slots) > 1 or not column.text or column.is_given:
        return

    names_a_thing = column.has(WordSense.LATERAL, WordSense.EMITTER, WordSense.REPEAT)
    is_guessed = not (layout.is_sure or options.unit or names_a_thing or column.own_heading.amounts)
    may_be_nominal = column.is_constant and not slot.times and column.has(WordSense.UNKNOWN)
    if is_guessed or may_be_nominal:
        option = options.spell("column", layout.target(column))
        problem = _("No column is known to hold catches. Name it, as in {option}.", option=option)
        raise SheetError(plan.grid, problem, layout.addresses(column), row=layout.header_row)


def _check_times_vary(plan: Plan, layout: Layout, options: Options) -> None:
    column = layout.first_slot.column
    if layout.holds is not Role.TIME or not all(slot.times[-1].is_constant for slot in layout.slots):
        return

    others = [other for other in layout.columns if other.is_numeric and other.role is not Role.TIME]
    suggested = others[-1] if others else column
    problem = _(
        "Every time is the same, so the times are not the catches. Name their column, as in {option}.",
        option=options.spell("column", layout.target(suggested)),
    )
    raise SheetError(plan.grid, problem, layout.addresses(column), row=layout.header_row)


def _check_rows(plan: Plan, layout: Layout, options: Options) -> None:
    table = layout.table
    for row, odd in layout.odd_rows.items():
        if odd.role is not Role.UNKNOWN:
            continue
        target = _target_of_rows(layout, row)
        problem = _(
            '"{label}" names no emitter. Number the row, or leave it out with {ignore}, or count it with '
            "{count}.",
            label=short_quote(odd.label),
            ignore=options.spell_role(target, Role.IGNORE),
            count=options.spell_role(target, Role.CATCH),
        )
        cells = [table.address(row, index) for index, cell in enumerate(table.body[row]) if cell.text]
        raise SheetError(plan.grid, problem, cells)


def _target_of_rows(layout: Layout, row: int) -> str:
    """Return what names an odd row in an option: its label if other odd rows share it, or else its place."""
    table = layout.table
    label = layout.odd_rows[row].label
    alike = rows_labelled(table, label)
    is_a_heading = any(plain(cell.text) == plain(label) for cells in table.header for cell in cells)
    are_all_odd = len(alike) > 1 and row in alike and all(other in layout.odd_rows for other in alike)
    if are_all_odd and is_a_plain_target(label) and not is_a_heading and not is_a_short_address(label):
        return label

    in_grid = table.rows_at[row]
    return f"column {column_letter(in_grid)}" if table.is_transposed else f"row {in_grid + 1}"
