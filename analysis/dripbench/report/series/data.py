"""The tables with a row for each lateral, emitter or catch. The workbook holds all their rows."""

from collections.abc import Sequence
from dataclasses import replace

from dripbench.messages.language import _
from dripbench.report import words
from dripbench.report.series.tables import time_cell
from dripbench.report.tables.table import Row, Table
from dripbench.results.series import SeriesReport
from dripbench.results.series_laterals import CatchRow, FollowedEmitter
from dripbench.results.series_times import Moment
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT, Cell

# A page shows no more rows of one of these tables than this.
_MOST_ROWS_ON_A_PAGE = 200


def data_tables(report: SeriesReport) -> list[Table]:
    return [
        _laterals(_("Laterals"), report),
        _emitters(report.emitters),
        _catches(report),
    ]


def each_lateral(report: SeriesReport) -> Table:
    return cut_to_a_page(_laterals(_("Each lateral at each visit"), report))


def cut_to_a_page(table: Table) -> Table:
    if len(table.rows) <= _MOST_ROWS_ON_A_PAGE:
        return table
    note = _(
        "These are the first {shown} rows of {total}. The workbook and the JSON have them all.",
        shown=_MOST_ROWS_ON_A_PAGE,
        total=len(table.rows),
    )
    return replace(table, rows=table.rows[:_MOST_ROWS_ON_A_PAGE], note=f"{table.note} {note}".strip())


def _time_heading(report: SeriesReport) -> str:
    return _("Visit") if report.visits[0].hours is None else _("Hours of running")


def _time_as_data(when: Moment) -> Cell | str:
    """Hours are a number, so that a spreadsheet can sort and chart them."""
    if when.hours is None:
        return str(when)
    return Cell(when.hours, 0 if when.hours == round(when.hours) else 2)


def _laterals(title: str, report: SeriesReport) -> Table:
    headings = [
        _("Treatment"),
        _("Lateral"),
        _time_heading(report),
        _("Emitters"),
        words.heading(_("Flow"), FLOW_UNIT),
        _("Relative flow") + " %",
        _("DU") + " %",
        "CV",
    ]
    rows: list[Row] = [
        [
            point.treatment,
            point.lateral,
            _time_as_data(point.when),
            Cell(point.emitters, 0),
            FLOW_UNIT.cell(point.mean_lph, 3),
            Cell(point.relative_flow_pct, 2),
            Cell(point.du_lq, 1),
            Cell(point.cv, 3),
        ]
        for point in report.laterals
    ]
    return Table(title, headings, rows)


def _emitters(emitters: Sequence[FollowedEmitter]) -> Table:
    headings = [
        _("Treatment"),
        _("Lateral"),
        _("Emitter"),
        _("First found clogged"),
        _("Last caught"),
        _("Relative flow then") + " %",
    ]
    rows: list[Row] = [
        [
            emitter.treatment,
            emitter.lateral,
            emitter.emitter,
            time_cell(emitter.first_clogged),
            time_cell(emitter.last_caught),
            Cell(emitter.relative_flow_pct, 1),
        ]
        for emitter in emitters
    ]
    if any(emitter.may_be_pressure for emitter in emitters):
        headings.append(_("The pressure may decide"))
        for row, emitter in zip(rows, emitters, strict=True):
            row.append(_("yes") if emitter.may_be_pressure else "")
    return Table(_("Emitters"), headings, rows, has_users_names=True)


def _catches(report: SeriesReport) -> Table:
    headings = [
        _("Treatment"),
        _("Lateral"),
        _time_heading(report),
        _("Emitter"),
        words.heading(_("Flow"), FLOW_UNIT),
        _("Time of a catch") + " s",
        words.heading(_("Pressure"), PRESSURE_UNIT),
    ]
    is_corrected = report.exponent is not None and report.pressure != "unread"
    if is_corrected:
        headings.append(words.heading(_("Flow at the first pressure"), FLOW_UNIT))
    return Table(_("Catches"), headings, [_catch_row(catch, is_corrected) for catch in report.catches])


def _catch_row(catch: CatchRow, is_corrected: bool) -> Row:
    row: Row = [
        catch.treatment,
        catch.lateral,
        _time_as_data(catch.when),
        catch.emitter,
        FLOW_UNIT.cell(catch.flow_lph, 3),
        Cell(catch.duration_s, 1),
        PRESSURE_UNIT.cell(catch.pressure_kpa, 1),
    ]
    if is_corrected:
        row.append(FLOW_UNIT.cell(catch.corrected_lph, 3))
    return row
