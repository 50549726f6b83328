"""A sheet of catches taken at several pressures."""

from pathlib import Path

from dripbench import units
from dripbench.errors import InputError
from dripbench.i18n import Message, _
from dripbench.sheets.catches import Sheet, read_sheet
from dripbench.sheets.cells import Numbers
from dripbench.sheets.options import Options


def read_pressure_test(
    path: Path, options: Options, pressure_unit: str | None
) -> tuple[Sheet, list[float], Message]:
    """With the pressure of each entry in Pa, and a note on where that came from."""
    sheet = read_sheet(path, options, by_pressure=True)
    table = sheet.table
    if sheet.no_flow:
        raise table.error(sheet.no_flow)
    in_headings = [entry.column.pressure for entry in sheet.entries if entry.column.pressure]
    if len(in_headings) == len(sheet.entries):
        return sheet, in_headings, Message("Pressures read from the headings.")
    columns = table.with_role("pressure")
    if len(columns) != 1:
        raise table.error(_('A pressure test needs one column of pressures, such as "pressure (kPa)".'))
    column = columns[0]
    if not (unit := column.unit or pressure_unit):
        raise table.error(
            _(
                "Put the unit in the heading, or give it, as in {option}.",
                option=options.spell("pressure_unit", "kPa"),
            ),
            column=column,
        )

    numbers, by_line, last = (
        Numbers((row.cell(column.index) for row in table.rows), options, is_large=False),
        {},
        "",
    )
    for row in table.rows:
        last = row.cell(column.index) or last  # as in a merged cell
        try:
            by_line[row.line] = units.PRESSURE.to_si(numbers.read(last)[0], unit)
        except InputError as error:
            raise table.error(error, row, column) from None
    return (
        sheet,
        [by_line[entry.row.line] for entry in sheet.entries],
        Message("Pressures read from: {name}.", name=column.heading),
    )
