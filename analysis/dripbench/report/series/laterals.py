"""The tables that a page gives of the laterals and of their clogged emitters, with a row for each lateral."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from dripbench.messages.language import _, listing
from dripbench.report import words
from dripbench.report.series import data
from dripbench.report.tables.table import Row, Table
from dripbench.results.series import SeriesReport
from dripbench.results.series_laterals import FollowedEmitter, LateralPoint
from dripbench.results.series_times import Moment
from dripbench.units.display import FLOW_UNIT, Cell

# A page has room for a column for each visit while their headings take no more characters than this.
_CHARACTERS_FOR_VISITS = 56
_CHARACTERS_OF_A_FIGURE = 7
_MOST_EMITTERS_IN_A_ROW = 24

_PointsByLateral = dict[str, dict[Moment, LateralPoint]]


def each_lateral(report: SeriesReport) -> list[Table]:
    """Return tables with a column for each visit, or else one with a row for each lateral and visit."""
    laterals: _PointsByLateral = defaultdict(dict)
    for point in report.laterals:
        laterals[point.name][point.when] = point

    width = sum(max(len(str(when)) + 1, _CHARACTERS_OF_A_FIGURE) for when in report.visits)
    samples = {(point.name, point.emitters) for point in report.laterals}
    samples_vary = len(samples) > len(laterals)
    if width > _CHARACTERS_FOR_VISITS or samples_vary or len(report.visits) == 1:
        return [data.each_lateral(report)]

    tables = [_relative_flows(report, laterals)]
    if any(point.du_lq is not None for point in report.laterals):
        tables += [
            _by_visit(_("DU of each lateral, %"), report, laterals, lambda point: Cell(point.du_lq, 1)),
            _by_visit(_("CV of each lateral"), report, laterals, lambda point: Cell(point.cv, 3)),
        ]
    return [data.cut_to_a_page(table) for table in tables]


def _by_visit(
    title: str, report: SeriesReport, laterals: _PointsByLateral, cell_of: Callable[[LateralPoint], Cell]
) -> Table:
    rows: list[Row] = [
        [name, *(cell_of(points[when]) if when in points else Cell(None, 0) for when in report.visits)]
        for name, points in laterals.items()
    ]
    return Table(title, [_("Lateral"), *map(str, report.visits)], rows)


def _relative_flows(report: SeriesReport, laterals: _PointsByLateral) -> Table:
    title = _("Relative flow of each lateral, %")
    table = _by_visit(title, report, laterals, lambda point: Cell(point.relative_flow_pct, 2))

    rows: list[Row] = []
    for row, points in zip(table.rows, laterals.values(), strict=True):
        first = next(iter(points.values()))
        rows.append([*row, FLOW_UNIT.cell(first.mean_lph, 3), Cell(first.emitters, 0)])
    return Table(title, [*table.headings, words.heading(_("First flow"), FLOW_UNIT), _("Emitters")], rows)


def clogged_emitters(report: SeriesReport) -> Table:
    by_lateral = defaultdict(list)
    for emitter in report.emitters:
        if emitter.first_clogged is not None or emitter.may_be_pressure:
            by_lateral[emitter.lateral_name].append(emitter)

    headings = [_("Lateral"), _("Emitters, by the visit at which they were first found clogged")]
    rows: list[Row] = [[name, _by_first_visit(emitters)] for name, emitters in by_lateral.items()]
    note = _("In brackets is each one's flow when last caught, in % of its first flow.")
    if any(emitter.may_be_pressure for emitter in report.emitters):
        note += " " + _("* A change of pressure that was not corrected may decide this.")
    table = Table(_("Emitters that clogged"), headings, rows, note, is_prose=True, has_users_names=True)
    return data.cut_to_a_page(table)


def _by_first_visit(emitters: Sequence[FollowedEmitter]) -> str:
    entries = defaultdict(list)
    for emitter in emitters:
        when = emitter.last_caught if emitter.first_clogged is None else emitter.first_clogged
        mark = "*" if emitter.may_be_pressure else ""
        # A share is rounded down, so that one under 75 % never reads as 75.
        entries[when].append(f"{emitter.emitter}{mark}\N{NO-BREAK SPACE}({int(emitter.relative_flow_pct)})")

    in_order = sorted(entries, key=lambda when: when.position)
    return "; ".join(f"{when}: {listing(entries[when], _MOST_EMITTERS_IN_A_ROW)}" for when in in_order)
