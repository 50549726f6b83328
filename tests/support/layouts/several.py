"""Sheets that hold two evaluations, so that the reader must ask which of them is meant."""

from support.layouts import context
from support.layouts.catches import choose_method, field_flows, flattened, flows_of, measure_all
from support.layouts.cells import Cell
from support.layouts.drafts import Evaluation
from support.layouts.readings import Readings
from support.layouts.tables import Column, heading, table


def groups_in_a_column(author):
    readings, labels, groups = _two_evaluations(author, one_cell=False)
    meaning = author.pick("grouped by", ["valve", "treatment", "date"])
    names_by_meaning = {
        "valve": ["V1", "V2"],
        "treatment": [author.usual_word("control"), author.usual_word("treated")],
        "date": ["2025-03-14", "2025-09-22"],
    }
    names = names_by_meaning[meaning]
    cells = context.outer_label_cells(author, [name for name in names for _ in labels])
    if author.chance("emitters numbered throughout", 0.3):
        row_labels = context.emitter_labels(author, 2 * len(labels))
    else:
        row_labels = labels * 2
    columns = [
        Column(author.usual_word(meaning), cells, "group"),
        context.emitter_column(author, row_labels),
        *readings.columns(flattened(groups)),
    ]
    return _with_one_chosen(author, table(author, columns), groups, "select", names)


def stacked_groups(author):
    readings, labels, groups = _two_evaluations(author, one_cell=False)
    word = author.usual_word(author.pick("grouped by", ["valve", "valve", "treatment"]))
    names = [f"{word} 1", f"{word} 2"]
    block = []
    for name, catches in zip(names, groups, strict=True):
        if block:
            block.append([])
        block.append([Cell(name)])
        block += table(author, [context.emitter_column(author, labels), *readings.columns(catches)])
    return _with_one_chosen(author, block, groups, "select", names)


def before_and_after(author):
    # The user types one of these headings, so each is kept to one line of one cell.
    author.pick("heading form", ["{} ({})"])
    readings, labels, groups = _two_evaluations(author, one_cell=True)
    name, unit = readings.name_and_unit()
    names = [heading(author, f"{name} {author.usual_word(when)}", unit) for when in ("before", "after")]
    columns = [context.emitter_column(author, labels)]
    for own_name, catches in zip(names, groups, strict=True):
        columns.append(Column(own_name, [readings.cell(catch) for catch in catches], None))
    return _with_one_chosen(author, table(author, columns), groups, "column", names)


def _two_evaluations(author, one_cell):
    """Return the readings, the emitters' labels, and two lists of catches, the first of lower flows."""
    readings = Readings(author, choose_method(author, one_cell))
    emitters = author.random.randint(8, 16)
    first, second = field_flows(author, readings.method, 2, emitters, with_faults=False)
    share = author.random.uniform(0.7, 0.95)
    first = [flow * share for flow in first]
    groups = [measure_all(author, readings.method, flows) for flows in (first, second)]
    return readings, context.emitter_labels(author, emitters), groups


def _with_one_chosen(author, block, groups, option, names):
    chosen = author.random.randrange(len(groups))
    author.options[option] = names[chosen]
    return Evaluation(block, flows_of(groups[chosen]), must_ask=True)
