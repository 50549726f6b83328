"""Layouts in which each emitter was caught several times."""

from dataclasses import replace

from support.layouts import context, derived, words
from support.layouts.catches import choose_method, field_flows, flattened, mean_flow, measure_repeats
from support.layouts.cells import as_cells
from support.layouts.drafts import Evaluation
from support.layouts.readings import Readings
from support.layouts.tables import Column, table


def row_per_catch(author):
    readings, labels, emitters = _repeated_catches(author, one_cell=False)
    repeats = len(emitters[0])
    order = [(emitter, repeat) for emitter in range(len(emitters)) for repeat in range(repeats)]
    is_by_round = author.chance("listed round by round", 0.3)
    if is_by_round:
        order.sort(key=lambda emitter_and_repeat: emitter_and_repeat[1])

    columns = context.date_column(author, len(order))
    for label in labels:
        values = [label.cells[emitter].value for emitter, _repeat in order]
        cells = as_cells(values) if is_by_round else context.outer_label_cells(author, values)
        columns.append(replace(label, cells=cells))
    repeat_cells = as_cells(repeat + 1 for _emitter, repeat in order)
    columns.append(Column(author.usual_word("repeat"), repeat_cells, "repeat"))
    catches = [emitters[emitter][repeat] for emitter, repeat in order]
    columns += readings.columns(catches) + derived.worked_columns(readings, catches)
    columns += context.trailing_columns(author, len(order), readings.method.rated_lph)
    return _evaluation(table(author, columns), emitters)


def repeats_side_by_side(author):
    form = author.pick("repeat names", ["short", "short", "word", "spanned", "letters", "catch word"])
    # Where the columns do not say that they are repeats, the label has to say that a row is one emitter.
    says_repeat = form in ("short", "word", "spanned")
    readings, labels, emitters = _repeated_catches(author, one_cell=True, any_label=says_repeat)
    rounds = list(zip(*emitters, strict=True))
    measured = _repeat_columns(readings, form, rounds)

    columns = labels + measured + derived.statistic_columns(author, measured, 0.6)
    columns += derived.flow_column(readings, [mean_flow(catches) for catches in emitters], 0.3)
    columns += context.pressure_column(author, 1, len(emitters))
    columns += context.trailing_columns(author, len(emitters), readings.method.rated_lph)
    author.options["columns_are"] = "repeats"
    block = table(author, columns) + derived.statistic_rows(author, columns, measured, 0.25)
    return _evaluation(block, emitters)


def repeats_in_groups(author):
    """Each repeat has its own columns, such as a volume and a time, under one heading."""
    readings, labels, emitters = _repeated_catches(author, one_cell=False)
    columns = list(labels)
    for index, catches in enumerate(zip(*emitters, strict=True)):
        span = f"{author.usual_word('repeat')} {index + 1}"
        group = readings.columns(catches)
        group += derived.flow_column(readings, [catch.flow_lph for catch in catches], 0.25)
        columns += [replace(column, spans=(span,)) for column in group]
    if readings.method.unit != "gph" and author.chance("mean flow column", 0.4):
        cells = [derived.statistic_cell(author, "mean", _flows([catches])) for catches in emitters]
        columns.append(Column(author.any_word("mean"), cells, "ignore", readings.flow_unit))
    author.options["columns_are"] = "repeats"
    return _evaluation(table(author, columns), emitters)


def repeats_down(author):
    """A column is an emitter, and a row is a repeat."""
    readings = Readings(author, choose_method(author, one_cell=True))
    [flows] = field_flows(author, readings.method, 1, author.random.randint(6, 12))
    repeats = author.random.randint(3, 5)
    emitters = measure_repeats(author, readings.method, flows, repeats)
    prefix = author.pick("emitter prefix", ["E", "word"])
    if prefix == "word":
        prefix = author.usual_word("emitter") + " "
    measured = readings.spread([f"{prefix}{index + 1}" for index in range(len(emitters))], emitters)
    columns = [Column(author.usual_word("repeat"), as_cells(range(1, repeats + 1)), "repeat"), *measured]
    author.options["columns_are"] = "emitters"
    block = table(author, columns) + derived.statistic_rows(author, columns, measured, 0.5)
    return _evaluation(block, emitters)


def _repeated_catches(author, one_cell, any_label=True):
    """Return the readings, the columns that label the emitters, and each emitter's catches."""
    readings = Readings(author, choose_method(author, one_cell))
    has_laterals = author.chance("lateral column", 0.3)
    laterals = author.random.randint(2, 4) if has_laterals else 1
    places = author.random.randint(4, 6) if has_laterals else author.random.randint(6, 20)
    flows = flattened(field_flows(author, readings.method, laterals, places))
    emitters = measure_repeats(author, readings.method, flows, author.pick("repeats", [2, 3, 3, 4]))

    name = author.any_word("emitter") if any_label else author.usual_word("emitter")
    labels = [Column(name, as_cells(context.emitter_labels(author, places) * laterals), "emitter")]
    if has_laterals:
        values = [label for label in context.lateral_labels(author, laterals) for _ in range(places)]
        labels.insert(0, Column(author.usual_word("lateral"), as_cells(values), "lateral"))
    return readings, labels, emitters


def _repeat_columns(readings, form, rounds):
    author = readings.author
    numbers = list(range(1, len(rounds) + 1))
    if form == "catch word":
        name, unit = readings.name_and_unit()
        if readings.method.stated_in == "heading":
            names = [f"{name} #{number}" for number in numbers]
        else:
            names = [f"{name} {number}" for number in numbers]
        return [
            Column(own_name, [readings.cell(catch) for catch in catches], readings.role, unit)
            for own_name, catches in zip(names, rounds, strict=True)
        ]
    if form == "spanned":
        is_roman = author.chance("roman repeats", 0.5)
        names = words.ROMAN_NUMERALS[: len(rounds)] if is_roman else numbers
        return readings.spread(names, rounds, span=author.usual_word("repeat"), unit_in_names=False)
    if form == "letters":
        return readings.spread("ABCD"[: len(rounds)], rounds)
    prefix = "R" if form == "short" else author.usual_word("repeat") + " "
    return readings.spread([f"{prefix}{number}" for number in numbers], rounds)


def _flows(emitters):
    flows = [mean_flow(catches) for catches in emitters]
    return [flow for flow in flows if flow is not None]


def _evaluation(block, emitters):
    return Evaluation(block, _flows(emitters))
