"""Warns of the rows and the pressures of a series that were left out, and may have been meant to count."""

from collections.abc import Iterator, Sequence

from dripbench.messages.language import Message, listing
from dripbench.sheets.options import Options
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.tidy import Sheet


def about_totals(layouts: Sequence[Layout]) -> Iterator[Message]:
    """Yield a warning for rows that were left out as statistics, but have every label that a catch has."""
    names = set()
    for layout in layouts:
        columns = [axis.column for axis in layout.axes if axis.column is not None]
        treatments = [column.index for column in layout.with_role(Role.TREATMENT)]
        for row, odd in layout.odd_rows.items():
            texts = {column: layout.table.body[row][column].text for column in columns}
            is_a_treatment = any(texts.get(column) == odd.label for column in treatments)
            if is_a_treatment and len(texts) > 1 and all(texts.values()):
                names.add(odd.label)
    if names:
        yield Message(
            "These rows were left out, since their names read like totals: {names}. If one is a treatment, "
            "rename it.",
            names=listing(sorted(names)),
        )


def about_pressures(sheet: Sheet, plan: Plan, options: Options) -> Iterator[Message]:
    layouts = plan.catch_tables
    has_pressures = any(column.numbers for layout in layouts for column in layout.with_role(Role.PRESSURE))
    were_read = sheet.gauges or any(catch.conditions.pressure is not None for catch in sheet.catches)
    if were_read:
        return
    for other in plan.other_tables:
        if other.holds is Role.PRESSURE:
            yield Message(
                "The pressures in {cells} were not used. Give them their unit, and the rows and columns of "
                "the catches.",
                cells=other.table.area_name,
            )
    if has_pressures:
        yield Message(
            "The pressures have no unit, so they were not used. Give it, as in {option}.",
            option=options.spell("pressure_unit", "kPa"),
        )
