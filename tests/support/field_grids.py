"""Blocks that are typed as grids: a row for each lateral, and a column for each place."""

from dripbench.evaluation.field.report import evaluate
from dripbench.model.field import EndPressure, FieldCampaign, FieldCatch, FieldTrial, PlacePressure

EVEN = [[4.0] * 4] * 4
# A quarter of the plants give half of what the others do, so the DU is 100 · 2 / 3.5.
A_QUARTER_CLOGGED = [[4, 2, 4, 4], [4, 4, 4, 2], [2, 4, 4, 4], [4, 4, 2, 4]]
LEVEL = [[100] * 4] * 4


def cells_of(grid):
    """Yield the labels of each cell with its value. None is a missing one."""
    for lateral, row in enumerate(grid, start=1):
        for place, value in enumerate(row, start=1):
            if value is not None:
                yield {"lateral": str(lateral), "place": str(place)}, value


def block_of(flows_lph, pressures_kpa=(), ends_kpa=(), name="A", **more):
    """A flow may be a pair, for a plant with two emitters."""
    catches = []
    for labels, flow in cells_of(flows_lph):
        by_emitter = zip("AB", flow, strict=True) if isinstance(flow, tuple) else [(None, flow)]
        catches += [FieldCatch(**labels, emitter=label, flow=each / 3.6e6) for label, each in by_emitter]

    pressures = [PlacePressure(**labels, pressure=1000 * kpa) for labels, kpa in cells_of(pressures_kpa)]
    ends = []
    for labels, kpa in cells_of(ends_kpa):
        end = "inlet" if labels["place"] == "1" else "far"
        ends.append(EndPressure(lateral=labels["lateral"], end=end, pressure=1000 * kpa))
    return FieldTrial(name=name, catches=catches, pressures=pressures, end_pressures=ends, **more)


def report_of(*blocks, **settings):
    return evaluate(FieldCampaign(title="Farm", trials=blocks, **settings))


def turbulent_flows(pressures_kpa):
    """Return the flows of emitters that give 4 L/h at 100 kPa, with an exponent of 0.5."""
    return [[0.4 * kpa**0.5 for kpa in row] for row in pressures_kpa]
