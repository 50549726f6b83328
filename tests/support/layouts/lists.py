"""Layouts with one catch in each row, and those made by turning, cutting or stacking such a list."""

from dataclasses import replace

from support.layouts import context, derived
from support.layouts.catches import choose_method, field_flows, flattened, flows_of, measure_all
from support.layouts.cells import Cell, as_cells, beside, transposed
from support.layouts.drafts import Evaluation
from support.layouts.readings import Readings
from support.layouts.tables import Column, body, header, table


def row_per_emitter(author):
    readings, catches = _one_lateral(author, author.random.randint(8, 30))
    labels = [context.emitter_column(author, context.emitter_labels(author, len(catches)))]
    block = _full_list(readings, labels, catches, laterals=1)
    return Evaluation(block, flows_of(catches))


def unlabelled_list(author):
    readings, catches = _one_lateral(author, author.random.randint(8, 24), with_faults=False)
    columns = readings.columns(catches) + derived.worked_columns(readings, catches)
    return Evaluation(table(author, columns), flows_of(catches))


def lateral_and_place(author):
    laterals = author.random.choice([3, 4, 4, 5])
    has_place_words = author.chance("places in words", 0.5)
    places = author.random.choice([3, 4, 4] if has_place_words else [4, 5, 8])
    readings = Readings(author, choose_method(author))
    flows = field_flows(author, readings.method, laterals, places)
    catches = measure_all(author, readings.method, flattened(flows))

    lateral_of_rows = [label for label in context.lateral_labels(author, laterals) for _ in range(places)]
    lateral_cells = context.outer_label_cells(author, lateral_of_rows)
    lateral = Column(author.usual_word("lateral"), lateral_cells, "lateral")
    if has_place_words:
        place_cells = as_cells(context.place_words(author, places) * laterals)
        place = Column(author.usual_word("place"), place_cells, "place")
    else:
        place = context.emitter_column(author, context.emitter_labels(author, places) * laterals)
    labels = [lateral, place]
    if author.chance("serial number", 0.15):
        labels.insert(0, Column("#", as_cells(range(1, len(catches) + 1)), "ignore"))
    return Evaluation(_full_list(readings, labels, catches, laterals), flows_of(catches))


def emitters_across(author):
    readings, catches = _one_lateral(author, author.random.randint(8, 16))
    labels = [context.emitter_column(author, context.emitter_labels(author, len(catches)))]
    block = _full_list(readings, labels, catches, laterals=1)
    return Evaluation(transposed(block), flows_of(catches))


def continuation_blocks(author):
    block_count = author.pick("blocks", [2, 2, 3])
    rows = author.random.randint(6, 12)
    unused_rows = author.pick("unused rows in the last block", [0, 0, 2])
    readings, catches = _one_lateral(author, block_count * rows - unused_rows)
    label = context.emitter_column(author, context.emitter_labels(author, len(catches)))
    columns = [label, *readings.columns(catches), *derived.worked_columns(readings, catches)]

    blocks = []
    for first in range(0, len(catches), rows):
        parts = [replace(column, cells=column.cells[first : first + rows]) for column in columns]
        blocks.append(table(author, parts))
    return Evaluation(_in_a_row(author, blocks), flows_of(catches))


def laterals_side_by_side(author):
    readings, laterals = _several_laterals(author)
    blocks = []
    for name, catches in laterals.items():
        columns = _lateral_columns(readings, catches)
        blocks.append(table(author, [replace(column, spans=(name,)) for column in columns]))
    return Evaluation(_in_a_row(author, blocks), flows_of(flattened(laterals.values())))


def stacked_laterals(author):
    readings, laterals = _several_laterals(author)
    has_one_header = author.chance("one header for all", 0.3)
    block = []
    for name, catches in laterals.items():
        columns = _lateral_columns(readings, catches)
        if has_one_header and not block:
            block += header(author, columns)
        elif block and author.chance("gap between laterals", 0.7):
            block.append([])
        block.append([Cell(name, width=len(columns))])
        block += body(columns) if has_one_header else table(author, columns)
        block += derived.statistic_rows(author, columns, _measured(readings, columns), 0.3)
    return Evaluation(block, flows_of(flattened(laterals.values())))


def _one_lateral(author, emitters, with_faults=True):
    readings = Readings(author, choose_method(author))
    [flows] = field_flows(author, readings.method, 1, emitters, with_faults)
    return readings, measure_all(author, readings.method, flows)


def _several_laterals(author):
    """Return the readings, and each lateral's catches by its name."""
    readings = Readings(author, choose_method(author))
    names = context.lateral_names(author, author.random.randint(2, 4))
    flows = field_flows(author, readings.method, len(names), author.random.randint(4, 8))
    catches = [measure_all(author, readings.method, lateral) for lateral in flows]
    return readings, dict(zip(names, catches, strict=True))


def _lateral_columns(readings, catches):
    author = readings.author
    return [
        context.emitter_column(author, context.emitter_labels(author, len(catches))),
        *readings.columns(catches),
        *derived.worked_columns(readings, catches),
        *context.pressure_column(author, 1, len(catches)),
    ]


def _full_list(readings, labels, catches, laterals):
    author = readings.author
    places = len(catches) // laterals
    measured = readings.columns(catches) + derived.worked_columns(readings, catches)
    pressure = context.pressure_column(author, laterals, places)
    columns = context.date_column(author, len(catches)) + labels
    columns += context.distance_column(author, laterals, places)
    if pressure and author.chance("pressure first", 0.5):
        columns += pressure + measured
    else:
        columns += measured + pressure
    columns += context.trailing_columns(author, len(catches), readings.method.rated_lph)
    statistics = derived.statistic_rows(author, columns, _measured(readings, measured), 0.35)
    return table(author, columns) + statistics


def _measured(readings, columns):
    """Return the columns that an author would average: the catches, and the flows worked out from them."""
    if readings.method.time_form == "two columns" and readings.method.kind == "fill":
        return []
    catches = [column for column in columns if column.role == readings.role]
    if readings.method.unit == "L/h":
        return catches
    # A second column in L/h holds the deviations, which nobody averages.
    flows = [column for column in columns if column.unit == readings.flow_unit]
    return catches + flows[:1]


def _in_a_row(author, blocks):
    gap = author.pick("gap between blocks", [0, 1])
    joined = blocks[0]
    for block in blocks[1:]:
        joined = beside(joined, block, gap)
    return joined
