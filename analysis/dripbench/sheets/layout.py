"""Which columns of a table hold its catches, and which tell one emitter from another."""

from dataclasses import dataclass, replace

from dripbench.i18n import _, listing
from dripbench.sheets.cells import counts_up, is_value
from dripbench.sheets.headings import PLACE, Column, kinds, plain
from dripbench.sheets.options import Options
from dripbench.sheets.table import Table


@dataclass(frozen=True)
class Layout:
    """`values` are volumes or flows, with none where a known volume was timed. `times` go with them in turn.

    In a `grid`, each of those columns has other emitters; else they are repeats. `check` is a flow that the
    sheet has worked out itself, beside the volumes.
    """

    values: list[Column]
    times: list[Column]
    keys: list[Column]
    repeat: Column | None
    is_grid: bool
    check: Column | None

    @property
    def used(self) -> list[Column]:
        return [*self.values, *self.times, *self.keys, *filter(None, (self.repeat, self.check))]


def find_layout(table: Table, options: Options, has_duration: bool) -> Layout:
    _name_first_column(table)
    keys, repeats = table.with_role("lateral", "emitter"), table.with_role("repeat")
    numeric = [
        column
        for column in table.header.columns
        if any(is_value(row.cell(column.index)) for row in table.rows[:200])
    ]
    times = [
        column
        for column in table.with_role("time")
        if column in numeric and (column.unit or not has_duration)
    ]
    times = [column for column in times if not column.is_mean] or times
    values, check = _values(table, options, numeric, has_duration or bool(times))
    if values and values[0].role == "flow":
        times = []
    if len(times) > 1 and (len(times) != len(values or times) or not all(column.series for column in times)):
        raise table.error(_several(times, options))

    side_by_side = values or times
    is_grid = len(side_by_side) > 1 and _are_emitters(table, side_by_side, options, bool(repeats))
    if len(repeats) > 1:
        raise table.error(_several(repeats, options))
    if repeats and not keys and not is_grid:
        raise table.error(_("Repeats need a column that names the emitter."), column=repeats[0])
    return Layout(values, times, keys, repeats[0] if repeats else None, is_grid, check)


def _name_first_column(table: Table) -> None:
    """Under no heading that we know, "First", "Last" or 1, 2, 3 are emitters, and "R1", "R2" repeats."""
    rows, columns = table.rows[:20], table.header.columns
    filled = [column for column in columns if any(row.cell(column.index) for row in rows)]
    if len(filled) < 2 or filled[0].role != "other" or table.with_role("lateral", "emitter", "repeat"):
        return
    labels = [row.cell(filled[0].index) for row in rows]
    if all("repeat" in kinds(label) for label in labels):
        columns[filled[0].index] = replace(filled[0], role="repeat")
    elif counts_up(labels) or all(kinds(label) <= PLACE and not is_value(label) for label in labels):
        columns[filled[0].index] = replace(filled[0], role="emitter")


def _several(columns: list[Column], options: Options, *, can_choose: bool = False) -> str:
    problem = _(
        "These columns could each be the one to read: {names}.",
        names=listing([column.heading for column in columns]),
    )
    choice = options.spell("column", columns[0].heading[:40])
    return problem + " " + (_("Choose one, as in {option}.", option=choice) if can_choose else _("Keep one."))


def _values(
    table: Table, options: Options, numeric: list[Column], is_timed: bool
) -> tuple[list[Column], Column | None]:
    if options.column:
        named = [column for column in table.header.columns if plain(column.heading) == plain(options.column)]
        if len(named) != 1:
            names = listing([column.heading for column in table.header.columns if column.heading])
            raise table.error(
                _(
                    'There is no single column "{name}". There are: {names}.',
                    name=options.column[:40],
                    names=names,
                )
            )
        return [] if named[0].role == "time" else named, None

    volumes, flows = (
        _without_means([c for c in table.with_role(role) if c in numeric or c.series])
        for role in ("volume", "flow")
    )
    if volumes and (is_timed or volumes[0].duration or not flows):
        chosen, check = (
            volumes,
            flows[0] if len(flows) == 1 and flows[0].unit and not flows[0].series else None,
        )
    else:
        chosen, check = flows, None
    if not chosen and not any(column in numeric for column in table.with_role("time")):
        chosen = [replace(column, role="volume") for column in numeric if column.role == "other"]
        if len(chosen) == 1 and chosen[0].heading and not options.unit:
            raise table.error(
                _(
                    "No column is known to hold catches. Name it, as in {option}.",
                    option=options.spell("column", chosen[0].heading[:40]),
                )
            )
        if not chosen:
            raise table.error(_("No column has any catches in it."))
    elif len(chosen) > 1 and not all(column.series for column in chosen) and not options.columns_are:
        raise table.error(_several(chosen, options, can_choose=True))
    return chosen, check


def _without_means(columns: list[Column]) -> list[Column]:
    """Beside "V1" to "V4", a "V" or a "mean V" was worked out from them."""
    series = [column for column in columns if column.series and not column.is_mean]
    return series if len(series) > 1 else [column for column in columns if not column.is_mean] or columns


def _are_emitters(table: Table, columns: list[Column], options: Options, rows_are_repeats: bool) -> bool:
    said = {column.series for column in columns}
    if options.columns_are or rows_are_repeats:
        return options.columns_are != "repeats"
    if len(said) > 1 or None in said:
        one, other = (options.spell("columns_are", kind) for kind in ("repeats", "emitters"))
        raise table.error(
            _(
                "The columns could be repeats of one emitter, or different emitters. Say {one} or {other}.",
                one=one,
                other=other,
            )
        )
    return said == {"emitters"}
