"""The tables of a series: its treatments at each visit, the tests between them, and the crossings."""

from dripbench.messages.language import _
from dripbench.report import words
from dripbench.report.tables.table import Row, Table, p_cell
from dripbench.results.series import Crossing, SeriesPoint, SeriesReport, SeriesTest
from dripbench.results.series_times import Moment
from dripbench.units.display import FLOW_UNIT, Cell

_NOTHING = "–"


def by_visit(report: SeriesReport) -> Table:
    headings = [
        _("Treatment"),
        _("Visit"),
        _("Relative flow") + " %",
        "Tukey",
        "n",
        words.heading(_("Flow"), FLOW_UNIT),
        _("DU") + " %",
        "CV",
    ]
    rows = [_point_row(point) for point in report.points]
    note = _("Each figure is the mean of n laterals.")
    if report.tests:
        note += " " + _(
            "At one visit, treatments that share a letter do not differ significantly in relative flow "
            "(Tukey's test, 5 %)."
        )
    else:
        letters_column = headings.index("Tukey")
        del headings[letters_column]
        for row in rows:
            del row[letters_column]
    return Table(_("Each treatment at each visit"), headings, rows, note, has_users_names=True)


def _point_row(point: SeriesPoint) -> Row:
    return [
        point.treatment,
        str(point.when),
        Cell(point.relative_flow_pct, 2),
        point.letters or "",
        Cell(point.laterals, 0),
        FLOW_UNIT.cell(point.mean_lph, 3),
        Cell(point.du_lq, 1),
        Cell(point.cv, 3),
    ]


def between_laterals(report: SeriesReport) -> Table:
    headings = [
        _("Treatment"),
        _("Visit"),
        _("Relative flow") + " %",
        _("SD between laterals"),
        _("Pooled DU") + " %",
        _("Pooled CV"),
    ]
    rows: list[Row] = [
        [
            point.treatment,
            str(point.when),
            Cell(point.relative_flow_pct, 2),
            Cell(point.relative_flow_sd, 2),
            Cell(point.du_lq_pooled, 1),
            Cell(point.cv_pooled, 3),
        ]
        for point in report.points
    ]
    if all(point.laterals == 1 for point in report.points):
        rows = []
    note = _(
        "The pooled DU and CV take all of a treatment's emitters as one sample, so they also show the "
        "differences between its laterals."
    )
    return Table(_("Variation between the laterals"), headings, rows, note)


def anova(report: SeriesReport) -> Table:
    headings = [_("Visit"), _("SS between"), _("SS within"), _("df"), "F", "p", _("Adjusted p")]
    note = _(
        "The replicate is the lateral. SS is the sum of squares, and df the degrees of freedom between and "
        "within the treatments. The adjusted p allows for the number of visits tested (Bonferroni)."
    )
    return Table(_("ANOVA of the relative flow"), headings, [_test_row(test) for test in report.tests], note)


def _test_row(test: SeriesTest) -> Row:
    return [
        str(test.when),
        Cell(test.ss_between, 2),
        Cell(test.ss_within, 2),
        f"{test.df_between}; {test.df_within}",
        Cell(test.f, 2),
        p_cell(test.p),
        p_cell(test.p_adjusted),
    ]


def crossings(report: SeriesReport) -> Table:
    headings = [_("Treatment"), _("Last visit above"), _("First visit below"), _("Estimate"), _("Recovered")]
    rows = [_crossing_row(crossing) for crossing in report.crossings]
    if not any(crossing.crossed for crossing in report.crossings):
        rows = []

    note = _("The estimate is on a straight line between the two visits.")
    if any(crossing.may_be_pressure for crossing in report.crossings):
        note += " " + _("* A change of pressure that was not corrected may decide this.")
    return Table(_("When the relative flow fell under 75 %"), headings, rows, note, has_users_names=True)


def _crossing_row(crossing: Crossing) -> Row:
    mark = " *" if crossing.may_be_pressure else ""
    return [
        crossing.treatment + mark,
        time_cell(crossing.last_above),
        time_cell(crossing.first_below) if crossing.crossed else _("not yet"),
        time_cell(crossing.estimate),
        time_cell(crossing.recovered),
    ]


def time_cell(when: Moment | None) -> str:
    return _NOTHING if when is None else str(when)
