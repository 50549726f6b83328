"""The data behind a field evaluation's report: each plant, each catch, and the readings at the ends."""

from dripbench.messages.language import _
from dripbench.report import words
from dripbench.report.field.words import PLANT_FAULTS
from dripbench.report.tables.table import Row, Table
from dripbench.results.field import FieldReport
from dripbench.results.field_block import BlockCatch, BlockResult, PlantResult
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT, Cell


def data_tables(report: FieldReport) -> list[Table]:
    return [_plants(report), _catches(report), _end_pressures(report)]


def _name(block: BlockResult) -> str:
    """A worksheet of data has no notice at its head, so each row says whether it is simulated."""
    return _("{name} (simulated)", name=block.name) if block.is_simulated else block.name


def _plants(report: FieldReport) -> Table:
    headings = [
        _("Block"),
        _("Lateral"),
        _("Place"),
        _("Emitters"),
        words.heading(_("Flow"), FLOW_UNIT),
        words.heading(_("Pressure read"), PRESSURE_UNIT),
        words.heading(_("Estimated pressure"), PRESSURE_UNIT),
        _("Findings"),
    ]
    rows = []
    for block in report.blocks:
        rows += [_plant_row(_name(block), plant) for plant in block.plants]
    return Table(_("Plants"), headings, rows)


def _plant_row(block_name: str, plant: PlantResult) -> Row:
    estimate_kpa = plant.pressure_kpa if plant.pressure_is_estimated else None
    faults = [str(PLANT_FAULTS[code]) for code in plant.faults if code in PLANT_FAULTS]
    return [
        block_name,
        plant.lateral,
        plant.place,
        Cell(plant.emitters, 0),
        FLOW_UNIT.cell(plant.flow_lph, 3),
        PRESSURE_UNIT.cell(plant.pressure_read_kpa, 1),
        PRESSURE_UNIT.cell(estimate_kpa, 1),
        ", ".join(faults),
    ]


def _catches(report: FieldReport) -> Table:
    headings = [
        _("Block"),
        _("Lateral"),
        _("Place"),
        _("Emitter"),
        words.heading(_("Flow"), FLOW_UNIT),
        _("Time of a catch") + " s",
    ]
    rows = []
    for block in report.blocks:
        rows += [_catch_row(_name(block), catch) for catch in block.catches]
    return Table(_("Catches"), headings, rows)


def _catch_row(block_name: str, catch: BlockCatch) -> Row:
    return [
        block_name,
        catch.lateral,
        catch.place,
        "" if catch.emitter is None else catch.emitter,
        FLOW_UNIT.cell(catch.flow_lph, 3),
        Cell(catch.duration_s, 1),
    ]


def _end_pressures(report: FieldReport) -> Table:
    headings = [
        _("Block"),
        _("Lateral"),
        words.heading(_("Inlet"), PRESSURE_UNIT),
        words.heading(_("Far end"), PRESSURE_UNIT),
    ]
    rows: list[Row] = []
    for block in report.blocks:
        for lateral in block.laterals:
            if lateral.inlet_kpa is None and lateral.far_kpa is None:
                continue
            inlet = PRESSURE_UNIT.cell(lateral.inlet_kpa, 1)
            far = PRESSURE_UNIT.cell(lateral.far_kpa, 1)
            rows.append([_name(block), lateral.name, inlet, far])
    return Table(_("Pressures at the ends"), headings, rows)
