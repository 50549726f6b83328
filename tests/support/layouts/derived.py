"""Numbers that the author worked out from the catches, in columns, rows and summaries."""

from statistics import fmean, stdev

from support.layouts.catches import flows_of
from support.layouts.cells import BLANK, Cell, ignored_row, number, numbers_in
from support.layouts.tables import Column, heading


def cv_percent(values):
    mean = fmean(values)
    return 100 * stdev(values) / mean if mean > 0 else None


def low_quarter(values):
    return fmean(sorted(values)[: max(1, len(values) // 4)])


def du_percent(values):
    return 100 * low_quarter(values) / fmean(values)


STATISTICS = {
    "mean": fmean,
    "sd": stdev,
    "cv": cv_percent,
    "sum": sum,
    "min": min,
    "max": max,
    "count": len,
    "low quarter": low_quarter,
    "du": du_percent,
}
# A person can recognise these from their values, so they may go under any name.
RECOGNISABLE = ("mean", "sd", "cv", "sum")


def statistic_cell(author, statistic, values):
    needed = 2 if statistic in ("sd", "cv") else 1
    if len(values) < needed:
        return BLANK
    if statistic == "count":
        return Cell(len(values))
    return number(STATISTICS[statistic](values), author.pick("derived decimals", [2, 2, 2, 4]))


def statistic_name(author, statistic):
    if statistic in RECOGNISABLE:
        return author.any_word(statistic)
    return author.usual_word(statistic)


def statistic_columns(author, columns, probability):
    """Return columns with statistics of each row of the given columns, or none."""
    rows = [numbers_in(row) for row in zip(*(column.cells for column in columns), strict=True)]
    if not any(rows) or not author.chance("statistics columns", probability):
        return []
    sets = ["mean", "mean", "mean,sd", "mean,sd,cv", "sum,mean", "sum", "mean,cv"]
    statistics = author.pick("statistics in columns", sets).split(",")
    is_unnamed = statistics == ["mean"] and author.chance("unnamed column", 0.2)
    derived = []
    for statistic in statistics:
        cells = [statistic_cell(author, statistic, row) for row in rows]
        if is_unnamed:
            derived.append(Column(None, cells, "ignore"))
        else:
            unit = "%" if statistic == "cv" else columns[0].unit
            derived.append(Column(statistic_name(author, statistic), cells, "ignore", unit))
    return derived


def statistic_rows(author, columns, summarised, probability):
    """Return rows with statistics of the `summarised` columns, named in the first column, or none."""
    has_numbers = any(numbers_in(column.cells) for column in summarised)
    if not has_numbers or not author.chance("statistics rows", probability):
        return []
    sets = ["mean", "mean", "sum", "sum,mean", "mean,sd", "mean,sd,cv", "mean,sd,count", "min,max,mean"]
    statistics = author.pick("statistics in rows", sets).split(",")
    is_unnamed = len(statistics) == 1 and author.chance("unnamed row", 0.25)
    rows = [[]] if author.chance("gap above statistics", 0.3) else []
    for statistic in statistics:
        name = None if is_unnamed else statistic_name(author, statistic)
        if statistic == "cv":
            name += " (%)"
        row = [Cell(name)]
        for column in columns[1:]:
            values = numbers_in(column.cells) if column in summarised else []
            row.append(statistic_cell(author, statistic, values))
        rows.append(ignored_row(row))
    return rows


def flow_column(readings, flows, probability):
    """Return a column of the flows in L/h, or none. The flows may be None where a catch is missing."""
    author = readings.author
    # Two flows that are rounded differently would leave it open which of them was measured.
    if readings.method.unit in ("L/h", "gph") or not author.chance("flow column", probability):
        return []
    cells = [number(flow, 2) for flow in flows]
    if author.chance("unnamed flow column", 0.07):
        return [Column(None, cells, "ignore")]
    return [Column(author.any_word("conversion"), cells, "ignore", readings.flow_unit)]


def worked_columns(readings, catches):
    """Return any of the net weight, the flow and the deviation from the mean, for a list of catches."""
    author, method = readings.author, readings.method
    columns = []
    if method.tare_in and author.chance("net column", 0.4):
        cells = [_net_weight_cell(method, catch) for catch in catches]
        columns.append(Column(author.any_word("net"), cells, "ignore", readings.amount_unit))
    flows = [catch.flow_lph for catch in catches]
    flow_columns = flow_column(readings, flows, 0.4)
    columns += flow_columns
    shows_lph = method.unit == "L/h" or bool(flow_columns)
    if shows_lph and author.chance("deviation column", 0.2):
        columns.append(_deviation_column(readings, catches))
    return columns


def _net_weight_cell(method, catch):
    if catch.amount is None:
        return BLANK
    return number(catch.amount - catch.tare_g, method.decimals)


def _deviation_column(readings, catches):
    author = readings.author
    mean = fmean(flows_of(catches))
    form = author.pick("deviation form", ["signed", "absolute", "percent"])
    cells = []
    for catch in catches:
        if catch.flow_lph is None:
            cells.append(BLANK)
        elif form == "percent":
            cells.append(number(100 * (catch.flow_lph - mean) / mean, 1))
        elif form == "absolute":
            cells.append(number(abs(catch.flow_lph - mean), 2))
        else:
            cells.append(number(catch.flow_lph - mean, 2))
    unit = "%" if form == "percent" else readings.flow_unit
    return Column(author.any_word("deviation"), cells, "ignore", unit)


def summary(author, flows):
    """Return a block of results for the whole evaluation, with a name and a value in each row."""
    sets = ["mean,cv", "mean,sd,cv", "mean,low quarter,du", "count,mean,min,max", "du"]
    units = {"cv": "%", "du": "%", "count": ""}
    rows = []
    for statistic in author.pick("statistics in summary", sets).split(","):
        name = heading(author, statistic_name(author, statistic), units.get(statistic, "L/h"))
        rows.append([Cell(name), statistic_cell(author, statistic, flows)])
    return rows
