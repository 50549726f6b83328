"""Layouts in which every cell of a grid is another emitter."""

from dataclasses import replace

from support.layouts import context, derived
from support.layouts.catches import choose_method, field_flows, flattened, flows_of, measure_all
from support.layouts.cells import BLANK, Cell, as_cells, beside, ignored_columns, ignored_row, numbers_in
from support.layouts.drafts import Evaluation
from support.layouts.readings import Readings
from support.layouts.tables import Column, body, header, heading, table


def laterals_down(author):
    form, places = _choose_places(author)
    readings, laterals = _catch_grid(author, len(places))
    span = author.any_word("emitter") if form == "numbers" else None
    if form == "distances":
        places = [f"{distance} m" for distance in places]
    by_place = list(zip(*laterals, strict=True))
    measured = readings.spread(places, by_place, span, unit_in_names=form in ("words", "prefixed"))
    label = Column(
        author.usual_word("lateral"), as_cells(context.lateral_labels(author, len(laterals))), "lateral"
    )
    pressures = [context.pressures_along(author, len(places)) for _ in laterals]

    columns = [label, *measured, *derived.statistic_columns(author, measured, 0.3)]
    shown_as = author.pick("pressures", [None, None, None, None, "ends", "grid"])
    if shown_as == "ends":
        unit = context.pressure_unit(author)
        for meaning, cells in _end_pressures(pressures).items():
            columns.append(Column(author.usual_word(meaning), cells, "ignore", unit))
    block = table(author, columns) + derived.statistic_rows(author, columns, measured, 0.3)
    if shown_as == "grid":
        block = _with_pressure_grid(author, block, label, measured, list(zip(*pressures, strict=True)))
    return Evaluation(block, flows_of(flattened(laterals)))


def laterals_across(author):
    form, places = _choose_places(author)
    readings, laterals = _catch_grid(author, len(places))
    measured = _lateral_columns(readings, laterals)
    if form == "distances":
        label = Column(author.usual_word("distance"), as_cells(places), "place", "m")
    elif form == "words":
        label = Column(author.usual_word("place"), as_cells(places), "place")
    else:
        label = context.emitter_column(author, places)
    pressures = [context.pressures_along(author, len(places)) for _ in laterals]

    columns = [label, *measured, *derived.statistic_columns(author, measured, 0.25)]
    block = table(author, columns) + derived.statistic_rows(author, columns, measured, 0.35)
    shown_as = author.pick("pressures", [None, None, None, None, "ends", "grid"])
    if shown_as == "ends":
        block += _pressure_rows(author, pressures, label_columns=1)
    if shown_as == "grid":
        block = _with_pressure_grid(author, block, label, measured, pressures)
    return Evaluation(block, flows_of(flattened(laterals)))


def two_per_plant(author):
    """This is the form of Merriam and Keller: emitters A and B at each plant, and often their average."""
    places = context.place_words(author, 4)
    readings, laterals = _catch_grid(author, 2 * len(places))
    measured = _lateral_columns(readings, laterals)
    has_averages = any(numbers_in(column.cells) for column in measured) and author.chance("averages", 0.75)
    pair = list(author.pick("names of the pair", ["AB", "AB", "ab"]))
    names = [*pair, author.any_word("mean")] if has_averages else pair
    if has_averages:
        measured = [replace(column, cells=_with_averages(author, column.cells)) for column in measured]

    place_cells = context.outer_label_cells(author, [place for place in places for _ in names])
    place = Column(author.usual_word(author.pick("place heading", ["place", "plant"])), place_cells, "place")
    emitter = Column(author.usual_word("emitter"), as_cells(names * len(places)), "emitter")
    columns = [place, emitter, *measured]
    block = header(author, columns) + body(columns)
    if author.chance("pressure rows", 0.3):
        pressures = [context.pressures_along(author, len(places)) for _ in laterals]
        block += _pressure_rows(author, pressures, label_columns=2)
    return Evaluation(block, flows_of(flattened(laterals)))


def _choose_places(author):
    form = author.pick("places", ["words", "words", "words", "numbers", "prefixed", "distances"])
    if form == "words":
        return form, context.place_words(author, author.pick("number of places", [3, 4, 4]))
    indexes = range(author.random.randint(4, 8))
    if form == "numbers":
        return form, [index + 1 for index in indexes]
    if form == "prefixed":
        prefix = author.pick("place prefix", ["E", "P", "q"])
        return form, [f"{prefix}{index + 1}" for index in indexes]
    step_m = author.random.choice([10, 15, 20, 25])
    return form, [step_m * index for index in indexes]


def _catch_grid(author, places):
    """Return the readings, and a list of catches for each lateral."""
    readings = Readings(author, choose_method(author, one_cell=True))
    flows = field_flows(author, readings.method, author.random.choice([3, 4, 4, 4, 5, 6]), places)
    author.options["columns_are"] = "emitters"
    return readings, [measure_all(author, readings.method, lateral) for lateral in flows]


def _lateral_columns(readings, laterals):
    author = readings.author
    form = author.pick("lateral headings", ["words", "words", "short", "spanned"])
    if form == "spanned":
        labels = context.lateral_labels(author, len(laterals))
        return readings.spread(labels, laterals, author.usual_word("lateral"), unit_in_names=False)
    if form == "short":
        return readings.spread([f"L{index + 1}" for index in range(len(laterals))], laterals)
    return readings.spread(context.lateral_names(author, len(laterals)), laterals)


def _with_averages(author, cells):
    with_averages = []
    for first in range(0, len(cells), 2):
        pair = cells[first : first + 2]
        average = derived.statistic_cell(author, "mean", numbers_in(pair))
        with_averages += pair + ignored_row([average])
    return with_averages


def _end_pressures(pressures):
    return {
        "inlet pressure": [lateral[0] for lateral in pressures],
        "end pressure": [lateral[-1] for lateral in pressures],
    }


def _pressure_rows(author, pressures, label_columns):
    rows = []
    for meaning, cells in _end_pressures(pressures).items():
        name = heading(author, author.usual_word(meaning), context.pressure_unit(author))
        rows.append(ignored_row([Cell(name)] + [BLANK] * (label_columns - 1) + cells))
    return rows


def _with_pressure_grid(author, block, label, measured, pressure_columns):
    """Add a second grid of the same shape, which holds the pressures, below or beside the first."""
    caption = heading(author, author.usual_word("pressure"), context.pressure_unit(author))
    is_beside = author.chance("pressure grid beside", 0.4)
    spans = (caption,) if is_beside else ()
    columns = [replace(label, role=None)]
    for column, cells in zip(measured, pressure_columns, strict=True):
        columns.append(Column(column.name, list(cells), None, spans=spans))
    if not is_beside:
        rows = [[Cell(caption)], *table(author, columns)]
        return [*block, [], *(ignored_row(row) for row in rows)]

    # The two grids are lined up, so that a row of pressures stands beside its row of catches.
    grid = table(author, columns)
    extra_header_rows = _header_height(block) - _header_height(grid)
    grid = [[]] * max(0, extra_header_rows) + grid
    block = [[]] * max(0, -extra_header_rows) + block
    return beside(block, ignored_columns(grid), gap=1)


def _header_height(block):
    return sum(1 for row in block if row and row[0].row_role == "header")
