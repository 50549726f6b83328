"""Layouts of a test of the same emitters at several pressures."""

from dataclasses import replace

from support.layouts import context, derived
from support.layouts.catches import choose_method, flattened, measure_all
from support.layouts.cells import Cell, as_cells, number
from support.layouts.drafts import PressureTest
from support.layouts.readings import Readings
from support.layouts.tables import Column, heading, table

PRESSURE_STEPS = {
    "kPa": ([50, 100, 150, 200], [40, 60, 80, 100, 120, 140], [50, 75, 100, 125, 150]),
    "bar": ([0.5, 1, 1.5, 2], [0.6, 0.8, 1, 1.2, 1.4], [1, 2, 3]),
    "psi": ([8, 10, 12, 15], [10, 15, 20, 25, 30]),
    "m": ([5, 10, 15, 20], [4, 6, 8, 10, 12]),
    "mca": ([5, 10, 15, 20], [2, 4, 6, 8, 10]),
}


def long_test(author):
    emitters = author.random.randint(3, 8) if author.chance("several emitters", 0.8) else 1
    readings, pressures, by_pressure = _run_test(author, emitters, one_cell=False)
    order = [(step, emitter) for step in range(len(pressures)) for emitter in range(emitters)]
    is_by_emitter = emitters > 1 and author.chance("listed emitter by emitter", 0.4)
    if is_by_emitter:
        order.sort(key=lambda step_and_emitter: step_and_emitter[1])
    catches = [by_pressure[step][emitter] for step, emitter in order]
    row_pressures = [pressures[step] for step, _emitter in order]

    columns = _pressure_columns(author, row_pressures)
    if emitters > 1:
        labels = context.emitter_labels(author, emitters)
        label = context.emitter_column(author, [labels[emitter] for _step, emitter in order])
        columns.insert(0 if is_by_emitter else len(columns), label)
    columns += readings.columns(catches)
    columns += derived.flow_column(readings, [catch.flow_lph for catch in catches], 0.4)
    columns += context.trailing_columns(author, len(order))
    return _pressure_test(table(author, columns), pressures, by_pressure)


def pressures_across(author):
    emitters = author.random.randint(4, 12)
    readings, pressures, by_pressure = _run_test(author, emitters, one_cell=True)
    unit = context.pressure_unit(author)
    if author.chance("pressure unit in a span", 0.4):
        span = heading(author, author.usual_word("pressure"), unit)
        measured = readings.spread(pressures, by_pressure, span, unit_in_names=False)
    else:
        names = [f"{author.spell(pressure)} {unit}" for pressure in pressures]
        measured = readings.spread(names, by_pressure, unit_in_names=False)
    columns = [context.emitter_column(author, context.emitter_labels(author, emitters)), *measured]
    block = table(author, columns) + derived.statistic_rows(author, columns, measured, 0.45)
    return _pressure_test(block, pressures, by_pressure)


def pressures_down(author):
    emitters = author.random.randint(3, 8)
    readings, pressures, by_pressure = _run_test(author, emitters, one_cell=True)
    prefix = author.pick("emitter prefix", ["E", "word"])
    if prefix == "word":
        prefix = author.usual_word("emitter") + " "
    names = [f"{prefix}{index + 1}" for index in range(emitters)]
    measured = readings.spread(names, list(zip(*by_pressure, strict=True)))
    columns = _pressure_columns(author, pressures) + measured
    columns += derived.statistic_columns(author, measured, 0.5)
    author.options["columns_are"] = "emitters"
    return _pressure_test(table(author, columns), pressures, by_pressure)


def stacked_pressures(author):
    emitters = author.random.randint(4, 8)
    readings, pressures, by_pressure = _run_test(author, emitters, one_cell=False)
    label = context.emitter_column(author, context.emitter_labels(author, emitters))
    unit = context.pressure_unit(author)
    block = []
    for pressure, catches in zip(pressures, by_pressure, strict=True):
        if block:
            block.append([])
        block.append([Cell(f"{author.usual_word('pressure')}: {author.spell(pressure)} {unit}")])
        block += table(author, [label, *readings.columns(catches)])
    return _pressure_test(block, pressures, by_pressure)


def _run_test(author, emitters, one_cell):
    """Return the readings, the pressures, and the emitters' catches at each pressure."""
    random = author.random
    readings = Readings(author, choose_method(author, one_cell))
    unit = context.pressure_unit(author)
    author.options["pressure_unit"] = unit
    pressures = random.choice(PRESSURE_STEPS[unit])
    is_compensating = random.random() < 0.2
    exponent = random.uniform(0, 0.1) if is_compensating else random.uniform(0.42, 0.65)
    manufacturing_cv = random.uniform(0.02, 0.08)
    rated_flows = [readings.method.rated_lph * random.gauss(1, manufacturing_cv) for _ in range(emitters)]

    by_pressure = []
    for pressure in pressures:
        factor = (pressure * context.KPA_PER_UNIT[unit] / 100) ** exponent
        by_pressure.append(measure_all(author, readings.method, [flow * factor for flow in rated_flows]))
    return readings, pressures, by_pressure


def _pressure_columns(author, pressures):
    unit = context.pressure_unit(author)
    column = Column(author.usual_word("pressure"), as_cells(pressures), "pressure", unit)
    if len(set(pressures)) < len(pressures):
        column = replace(column, cells=context.outer_label_cells(author, pressures))
    if not author.chance("second pressure unit", 0.15):
        return [column]
    other_unit = "m" if unit == "kPa" else "kPa"
    factor = context.KPA_PER_UNIT[unit] / context.KPA_PER_UNIT[other_unit]
    converted = [number(pressure * factor, 2) for pressure in pressures]
    return [column, Column(column.name, converted, "ignore", other_unit)]


def _pressure_test(block, pressures, by_pressure):
    points = [
        [(pressure, catch.flow_lph) for catch in catches]
        for pressure, catches in zip(pressures, by_pressure, strict=True)
    ]
    return PressureTest(block, flattened(points))
