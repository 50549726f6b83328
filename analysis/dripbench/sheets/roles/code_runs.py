"""Takes several runs of codes in one column, such as A1 to A25 and B1 to B25, for labels all alike."""

from collections import defaultdict
from dataclasses import replace

from dripbench.sheets import labels
from dripbench.sheets.roles.row_labels import LabelColumn
from dripbench.sheets.tables.table import Table
from dripbench.sheets.vocabulary import SUMMARY, WordSense, senses

# A run has this many codes, or as many as the first run. A footer's Q1 to Q3 are too few.
_FEWEST_OF_A_RUN = 5
_NOT_OF_AN_EMITTER = {*SUMMARY, WordSense.PRESSURE, WordSense.TEMPERATURE}


def with_other_runs(table: Table, column: LabelColumn) -> LabelColumn:
    if "#" not in column.shape:
        return column

    by_shape = defaultdict(set)
    for row in table.body:
        by_shape[labels.shape(row[column.index])].add(row[column.index].text)

    fewest = max(2, min(_FEWEST_OF_A_RUN, len(by_shape.pop(column.shape, ()))))
    runs = [codes for shape, codes in by_shape.items() if "#" in shape and len(codes) >= fewest]
    codes = [code for run in runs for code in run if senses(code).isdisjoint(_NOT_OF_AN_EMITTER)]
    return replace(column, recurring=column.recurring.union(codes))
