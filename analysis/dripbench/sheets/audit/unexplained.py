"""Refuses a sheet with no catches, with options that match nothing, or with numbers that could be catches."""

from collections.abc import Iterator, Sequence
from statistics import median

from dripbench.i18n import _, listing
from dripbench.sheets import labels
from dripbench.sheets.addresses import Address, enclosing
from dripbench.sheets.errors import SheetError
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import OF_WATER, Measure
from dripbench.sheets.options import Assignment, Options
from dripbench.sheets.roles import arithmetic
from dripbench.sheets.roles.model import Column, Layout
from dripbench.sheets.roles.names import ON_A_LATERAL, QUANTITIES, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.roles.slots import is_unexplained_number
from dripbench.sheets.titles import Topic
from dripbench.sheets.values import Cell, Form
from dripbench.sheets.vocabulary import SUMMARY, Sense, senses, words

# Numbers between these shares of the usual catch could be catches themselves.
_LIKE_CATCHES = (0.6, 1.45)
_FEWEST_STRAYS = 2
_MOST_CELLS = 2000


def check_options(plan: Plan, options: Options) -> None:
    headings = [
        column.text for layout in (*plan.read, *plan.others) for column in layout.columns if column.text
    ]
    names = listing(list(dict.fromkeys(headings)))
    if options.column and not plan.has_column:
        problem = _(
            'There is no single column "{name}". There are: {names}.', name=options.column[:40], names=names
        )
        raise SheetError(plan.grid, problem)
    for assignment in options.assignments:
        if assignment in plan.ambiguous:
            problem = _(
                '"{name}" is a heading, and also the letter of another column. Say {letter} or {heading}.',
                name=assignment.target,
                letter=options.spell_role(f"column {assignment.target}", assignment.role),
                heading=options.spell_role(f"heading {assignment.target}", assignment.role),
            )
            raise SheetError(plan.grid, problem)
        if assignment not in plan.matched and not _ignores_loose_cells(plan, assignment):
            problem = _(
                '{option}: no table has a column, a row or a cell "{name}". The headings are: {names}.',
                option=options.name("role"),
                name=assignment.target[:40],
                names=names,
            )
            raise SheetError(plan.grid, problem)


def _ignores_loose_cells(plan: Plan, assignment: Assignment) -> bool:
    area = assignment.area
    cells = (address for phrase in plan.phrases for address in phrase.cells)
    return assignment.role is Role.IGNORE and area is not None and any(map(area.holds, cells))


def check_has_catches(plan: Plan, options: Options) -> None:
    if plan.read:
        return
    layouts = sorted(plan.others, key=lambda layout: len(layout.table.body), reverse=True)
    for layout in layouts[:1]:
        measured = [column for column in layout.columns if column.is_numeric] or layout.columns
        problem = _(
            'No header with catches under it was found. Start with one such as "emitter,flow (L/h)", or '
            "name the column, as in {option}.",
            option=options.spell("column", layout.target(measured[-1])),
        )
        raise SheetError(plan.grid, problem, row=layout.table.first.row)
    raise SheetError(plan.grid, _("No column has any catches in it."))


def check_table(plan: Plan, layout: Layout, options: Options) -> None:
    _check_decimal_commas(plan, layout)
    _check_catches_are_known(plan, layout, options)
    _check_rows(plan, layout, options)
    for column in layout.columns:
        _check_column(plan, layout, column, options)
        _check_counts_of_emitters(plan, layout, column, options)
        _check_noted_times(plan, layout, column, options)


def _check_decimal_commas(plan: Plan, layout: Layout) -> None:
    """In "4,4,8" under two headings, a decimal comma was taken for a separator."""
    table = layout.table
    if plan.grid.separator not in (",", " ", "  ") or table.is_transposed:
        return
    if not table.header:
        _check_bare_pairs(plan, layout)
        return
    width = max(len(plan.grid.rows[row]) for row in table.header_at)
    for row in table.rows_at:
        if plan.grid.cell(Address(row, width)).is_value and plan.grid.cell(Address(row, width - 1)).is_value:
            problem = _("This row has more cells than the header. With decimal commas, separate cells with ;")
            raise SheetError(plan.grid, problem, [Address(row, width)])


def _check_bare_pairs(plan: Plan, layout: Layout) -> None:
    """Without a header, nothing says how many cells a row should have, so they must all have the same."""
    widths = {len(plan.grid.rows[row]) for row in layout.table.rows_at}
    if plan.grid.separator == "," and widths == {1, 2}:
        problem = _("This row has more cells than the header. With decimal commas, separate cells with ;")
        raise SheetError(plan.grid, problem, row=layout.table.first.row)


def _check_catches_are_known(plan: Plan, layout: Layout, options: Options) -> None:
    columns = [slot.column for slot in layout.slots]
    column = columns[0]
    if len(columns) == 1 and not column.text and _are_pairs(layout, column) and options.decimal != "comma":
        problem = _(
            'No header with catches under it was found. If "{cell}" is an emitter and its catch, start with a '
            'header such as "emitter,volume (mL)". If it is one number, say {option}.',
            cell=column.sample[0].text,
            option=options.spell("decimal", "comma"),
        )
        raise SheetError(plan.grid, problem, row=layout.table.first.row)

    is_named = column.has(Sense.LATERAL, Sense.EMITTER, Sense.REPEAT) or column.own.amounts
    is_guessed = not layout.is_sure and not options.unit and not is_named
    is_suspect = all(it.is_constant for it in columns) and not any(slot.times for slot in layout.slots)
    is_suspect = is_suspect and column.has(Sense.UNKNOWN) and not column.is_given
    if len(columns) == 1 and column.text and (is_guessed or is_suspect):
        problem = _(
            "No column is known to hold catches. Name it, as in {option}.",
            option=options.spell("column", layout.target(column)),
        )
        raise SheetError(plan.grid, problem, layout.addresses(column), row=layout.header_row)

    is_only_times = layout.slots[0].amount is None
    if is_only_times and all(time.is_constant for slot in layout.slots for time in slot.times[-1:]):
        problem = _(
            "Every time is the same, so the times are not the catches. Name their column, as in {option}.",
            option=options.spell(
                "column", layout.target(layout.columns[-1 if column.index == 0 else column.index - 1])
            ),
        )
        raise SheetError(plan.grid, problem, layout.addresses(column), row=layout.header_row)


def _are_pairs(layout: Layout, column: Column) -> bool:
    """ "1,64", "2,66" and "3,63" are emitters with their catches, however much they look like decimals."""
    parts = [cell.text.replace(" ", ",").split(",") for cell in column.sample]
    if not all(len(each) == 2 and each[0].isdecimal() and each[1].isdecimal() for each in parts):
        return False
    firsts = [int(each[0]) for each in parts]
    return len(set(firsts)) > 2 and (firsts == sorted(firsts) or {1, 2, 3} <= set(firsts))


def _check_rows(plan: Plan, layout: Layout, options: Options) -> None:
    table = layout.table
    for row, odd in layout.odd_rows.items():
        if odd.role is not Role.UNKNOWN:
            continue
        at = table.rows_at[row]
        target = f"column {at + 1}" if table.is_transposed else f"row {at + 1}"
        problem = _(
            '"{label}" names no emitter. Number the row, or leave it out with {ignore}, or count it with {count}.',
            label=odd.label[:40],
            ignore=options.spell_role(target, Role.IGNORE),
            count=options.spell_role(target, Role.CATCH),
        )
        cells = [table.address(row, index) for index, cell in enumerate(table.body[row]) if cell.text]
        raise SheetError(plan.grid, problem, cells)


def _usual_catch(layouts: Sequence[Layout]) -> float:
    return median([slot.column.typical for layout in layouts for slot in layout.slots[:20]])


def _is_like(number: float, usual: float) -> bool:
    low, high = _LIKE_CATCHES
    return low * usual <= number <= high * usual


def _check_column(plan: Plan, layout: Layout, column: Column, options: Options) -> None:
    role = _what_it_could_be(layout, column, options)
    if role is None:
        return
    cells = layout.addresses(column)
    target = layout.target(column)
    problem = _(
        "The numbers in {cells} were not understood, and may matter. Say what they are, as in {option}, or "
        "leave them out with {ignore}.",
        cells=enclosing(cells),
        option=options.spell_role(target, role),
        ignore=options.spell_role(target, Role.IGNORE),
    )
    raise SheetError(plan.grid, problem, cells, row=layout.header_row, heading=column.text)


def _check_counts_of_emitters(plan: Plan, layout: Layout, column: Column, options: Options) -> None:
    """Under "Emitters", 2, 3, 2, 2 say how many filled each cup, or how many had each flow."""
    is_plural = any(word.endswith("s") and Sense.EMITTER in senses(word) for word in words(column.own.stem))
    if not is_plural or column.is_given or column.role in QUANTITIES or column.is_constant:
        return
    numbers = column.numbers
    is_in_order = labels.counts(numbers) or numbers == sorted(numbers)
    if len(set(numbers)) < len(numbers) and not is_in_order:
        problem = _(
            "These look like counts of emitters, and a catch must be of one emitter. Give each its own, or if "
            "they are, say {ignore}.",
            ignore=options.spell_role(layout.target(column), Role.IGNORE),
        )
        raise SheetError(
            plan.grid, problem, layout.addresses(column), row=layout.header_row, heading=column.text
        )


def _check_noted_times(plan: Plan, layout: Layout, column: Column, options: Options) -> None:
    """A remark such as "2 min" says that its catch did not last as long as the others."""
    slot = layout.slots[0]
    is_aside = column.has(Sense.ASIDE, Sense.NOMINAL) or all(cell.is_value for cell in column.sample)
    if column.role is not Role.IGNORE or column.is_given or is_aside or slot.times or slot.column.is_flow:
        return
    for row in layout.rows[:_MOST_CELLS]:
        text = layout.cell(row, column).text
        if any(map(str.isdigit, text)) and Measure.TIME in read_heading(text, is_title=True).amounts:
            problem = _(
                'If "{note}" is how long this catch lasted, give the times a column of their own. If not, say '
                "{ignore}.",
                note=text[:40],
                ignore=options.spell_role(layout.target(column), Role.IGNORE),
            )
            raise SheetError(
                plan.grid, problem, [layout.table.address(row, column.index)], heading=column.text
            )


def _what_it_could_be(layout: Layout, column: Column, options: Options) -> Role | None:
    """Return the role that a column which was not used could have had, if it would change the answer."""
    slot = layout.slots[0]
    used = {it.index for each in layout.slots for it in (each.tare, *each.times) if it}
    lacks_time = (
        slot.amount is not None and not slot.amount.is_flow and not all(it.times for it in layout.slots)
    )
    if column.role is Role.TIME and column.index not in used and lacks_time and not options.select:
        return Role.TIME
    is_labelling = any(axis.column == column.index for axis in layout.axes)
    if not is_unexplained_number(column) or is_labelling or not column.numbers:
        return None
    if column.measure in OF_WATER:
        return Role.CATCH
    if column.unit is not None:
        return None
    has_emitters = any(axis.role in ON_A_LATERAL and not axis.is_counted for axis in layout.axes)
    if column.series is not None and not has_emitters and layout.with_role(Role.LATERAL):
        return Role.CATCH

    is_timed_elsewhere = (
        options.duration or layout.context.stated(Topic.DURATION) or slot.column.amount(Measure.TIME)
    )
    is_flow = any(unit.measure is Measure.FLOW for unit in layout.context.units(*OF_WATER))
    is_dense = 2 * len(column.numbers) > len(column.sample)
    if lacks_time and is_dense and not (is_timed_elsewhere or is_flow or options.unit or layout.companions):
        return Role.TIME
    if slot.amount is None and is_dense and not layout.context.stated(Topic.VOLUME) and not options.volume:
        return None if slot.column.amount(Measure.VOLUME) else Role.CATCH
    usual = _usual_catch([layout])
    is_weighed = slot.column.measure is Measure.WEIGHT and slot.tare is None
    if is_weighed and is_dense and 0.1 * usual < column.typical < usual:
        return Role.TARE
    return (
        Role.CATCH
        if len(column.numbers) >= _FEWEST_STRAYS and _is_like(column.typical, usual) and is_dense
        else None
    )


def check_strays(plan: Plan, options: Options) -> None:
    """Refuse numbers outside the tables that were read, where they look like more catches."""
    usual = _usual_catch(plan.read)
    statistics = _statistics(plan.read)
    ignored = [area for it in options.assignments if it.role is Role.IGNORE and (area := it.area)]
    for block in _stray_blocks(plan):
        block = [(at, cell) for at, cell in block if not any(area.holds(at) for area in ignored)]
        unexplained = [(at, cell) for at, cell in block if not _is_a_statistic(cell, statistics)]
        alike = [at for at, cell in unexplained if _is_like(cell.number or 0, usual)]
        if len(alike) >= _FEWEST_STRAYS and 4 * len(alike) >= 3 * len(block):
            cells = enclosing(alike)
            problem = _(
                "The numbers in {cells} could be catches too. Give them a header like that of the others, or "
                "leave them out with {ignore}.",
                cells=cells,
                ignore=options.spell_role(cells, Role.IGNORE),
            )
            raise SheetError(plan.grid, problem, alike)

    read_count = sum(len(layout.rows) * len(layout.slots) for layout in plan.read)
    read_headers = [layout.table.header[-1:] for layout in plan.read[:_MOST_CELLS]]
    for layout in plan.others:
        is_unclaimed = layout.reason is None and layout.holds not in (Role.PRESSURE, Role.TEMPERATURE)
        is_larger = (
            sum(len(column.numbers) for column in layout.columns) > 3 * read_count and not layout.companions
        )
        if is_unclaimed and is_larger and not options.column:
            raise _unmatched_table(plan, layout, options)
        has_numbers = sum(column.is_numeric for column in layout.columns) > 1
        if is_unclaimed and has_numbers and layout.table.header and layout.table.header[-1:] in read_headers:
            raise _unmatched_table(plan, layout, options)

    is_untimed = any(
        not slot.times and slot.amount and not slot.amount.is_flow for it in plan.read for slot in it.slots
    )
    for layout in plan.others:
        is_idle = layout.holds in (Role.TIME, Role.TARE) and layout.reason is None and len(layout.rows) > 1
        if is_idle and is_untimed and not any(it.companions for it in plan.read):
            raise _unmatched_table(plan, layout, options)


def _unmatched_table(plan: Plan, layout: Layout, options: Options) -> SheetError:
    cells = enclosing([layout.table.first, layout.table.last])
    problem = _(
        "The table in {cells} does not match the table of catches. Make it match, or leave it out with {ignore}.",
        cells=cells,
        ignore=options.spell_role(cells, Role.IGNORE),
    )
    return SheetError(plan.grid, problem, [layout.table.first])


def _stray_blocks(plan: Plan) -> Iterator[list[tuple[Address, Cell]]]:
    """Yield the numbers of each column of a table that nothing explains, and those with no words by them."""
    for layout in plan.others:
        if layout.reason is not None:
            continue
        for column in layout.columns:
            is_open = column.role is Role.CATCH or is_unexplained_number(column)
            is_summary = column.senses & SUMMARY and len(layout.columns) > 1
            if is_open and not is_summary and not column.is_given:
                rows = layout.rows[:_MOST_CELLS]
                cells = [(layout.table.address(row, column.index), layout.cell(row, column)) for row in rows]
                yield [(address, cell) for address, cell in cells if cell.form is Form.NUMBER]

    bare = []
    for phrase in plan.phrases:
        cell = plan.loose.cell(phrase.address)
        if cell.form is Form.NUMBER and cell.unit is None:
            bare.append((phrase.address, cell))
    yield bare


def _statistics(layouts: Sequence[Layout]) -> list[float]:
    found: list[float] = []
    for layout in layouts[:20]:
        columns = [slot.column.numbers for slot in layout.slots[:20]]
        rows = [list(row) for row in zip(*columns, strict=False)]
        everything = [number for column in columns for number in column]
        for numbers in (everything, *columns, [sum(row) / len(row) for row in rows]):
            statistics = arithmetic.statistics_of(numbers)
            found += [
                value
                for name, value in statistics.items()
                if name == "mean" or (numbers is everything and name not in arithmetic.AMONG_THE_NUMBERS)
            ]
    return found


def _is_a_statistic(cell: Cell, statistics: Sequence[float]) -> bool:
    rounding = arithmetic.half_digit(cell.decimals)
    return any(arithmetic.rounds_to(exact, cell.number or 0, rounding) for exact in statistics)
