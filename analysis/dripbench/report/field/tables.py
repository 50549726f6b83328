"""The tables of a block's key figures, of its laterals, of all the blocks and of the system."""

from collections.abc import Sequence
from dataclasses import replace

from dripbench import formulas
from dripbench.messages.language import _
from dripbench.report import words
from dripbench.report.field import unlike
from dripbench.report.field.verdict import is_certain
from dripbench.report.field.words import PARTS, block_name
from dripbench.report.tables.table import Measure, Row, Table, span, table_of_measures
from dripbench.results.field import FieldReport, SystemResult
from dripbench.results.field_block import BlockLateral, BlockResult
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT, Cell


def without_empty_columns(table: Table) -> Table:
    """Return the table without the columns in which no row has a value."""
    kept = []
    for index in range(len(table.headings)):
        if any(_has_a_value(row[index]) for row in table.rows):
            kept.append(index)

    headings = [table.headings[index] for index in kept]
    rows = [[row[index] for index in kept] for row in table.rows]
    return replace(table, headings=headings, rows=rows)


def _has_a_value(cell: str | Cell) -> bool:
    if isinstance(cell, Cell):
        return cell.value is not None
    return bool(cell)


def key_figures(block: BlockResult) -> Table:
    measures = [*_of_uniformity(block), *_of_flow(block), *_of_pressure(block)]
    known = [measure for measure in measures if measure.value.value is not None]
    return table_of_measures(_("Key figures"), known, " ".join(_notes_on_the_figures(block)))


def _of_uniformity(block: BlockResult) -> list[Measure]:
    uniformity = block.uniformity
    du = Measure(
        _("Low-quarter DU") + ", %",
        Cell(uniformity.du_lq, 1),
        interval=span(uniformity.du_lq_interval, 1),
        grade=uniformity.du_class,
    )
    return [
        du,
        Measure(_("DU of pressure") + ", %", Cell(block.du_pressure, 1), grade=_class_of_pressure(block)),
        Measure(_("Statistical uniformity (Us), %"), Cell(uniformity.us, 1), grade=block.us_class),
    ]


def _of_flow(block: BlockResult) -> list[Measure]:
    uniformity = block.uniformity
    return [
        Measure(_("Plants"), Cell(uniformity.n, 0)),
        Measure(words.label(_("Mean flow"), FLOW_UNIT), FLOW_UNIT.cell(uniformity.mean_lph, 3)),
        Measure(words.label(_("Low-quarter flow"), FLOW_UNIT), FLOW_UNIT.cell(uniformity.low_quarter_lph, 3)),
        Measure(_("CV of flow"), Cell(uniformity.cv, 4), interval=span(uniformity.cv_interval, 3)),
        Measure(_("CV of flow due to pressure"), Cell(block.cv_hydraulic, 4)),
        Measure(_("CV of the emitters themselves"), Cell(block.cv_emitters, 4), grade=uniformity.cv_class),
    ]


def _of_pressure(block: BlockResult) -> list[Measure]:
    return [
        Measure(
            words.label(_("Mean pressure"), PRESSURE_UNIT), PRESSURE_UNIT.cell(block.mean_pressure_kpa, 1)
        ),
        Measure(
            words.label(_("Lowest pressure"), PRESSURE_UNIT), PRESSURE_UNIT.cell(block.min_pressure_kpa, 1)
        ),
        Measure(_("CV of pressure"), Cell(block.cv_pressure, 4)),
    ]


def _class_of_pressure(block: BlockResult) -> str | None:
    if block.du_pressure is None or block.is_starved:
        return None
    return str(formulas.du_class(block.du_pressure))


def _notes_on_the_figures(block: BlockResult) -> list[str]:
    notes = [_("Each plant counts once, and flows are for one emitter.")]
    if block.du_pressure is None:
        return notes

    if block.exponent_source == "given":
        notes.append(_("The emitter's exponent was given as {exponent:g}.", exponent=block.exponent))
    else:
        notes.append(_("The emitter's exponent was fitted as {exponent:.2f}.", exponent=block.exponent))

    if len({plant.pressure_kpa for plant in block.plants}) == 1:
        notes.append(_("The DU of pressure is 100 % only because every pressure in the sheet is the same."))

    estimated = sum(1 for plant in block.plants if plant.pressure_is_estimated)
    if estimated:
        notes.append(
            _(
                "The pressure is estimated at {count} of {total} plants.",
                count=estimated,
                total=len(block.plants),
            )
        )
    if block.is_starved:
        notes.append(_("The DU of pressure does not allow for emitters below their regulated range."))
    if _class_of_pressure(block) == "excellent" and {"laterals", "manifold"} & set(block.parts_at_fault):
        notes.append(_("Pipes are judged by their extremes of pressure, which the DU of pressure evens out."))
    return notes


def laterals(block: BlockResult) -> Table:
    has_end_readings = any(each.inlet_kpa is not None or each.far_kpa is not None for each in block.laterals)
    if has_end_readings:
        of_pressure = [_("Inlet"), _("Far end")]
    else:
        of_pressure = [_("Highest pressure"), _("Lowest pressure")]

    headings = [
        _("Lateral"),
        _("Plants"),
        words.heading(_("Mean flow"), FLOW_UNIT),
        _("Of the mean") + " %",
        words.heading(_("Lowest flow"), FLOW_UNIT),
        _("CV"),
        *[words.heading(name, PRESSURE_UNIT) for name in of_pressure],
    ]
    rows = [_lateral_row(lateral, has_end_readings) for lateral in block.laterals]
    return without_empty_columns(Table(_("By lateral"), headings, rows, has_users_names=True))


def _lateral_row(lateral: BlockLateral, has_end_readings: bool) -> Row:
    if has_end_readings:
        pressures = [lateral.inlet_kpa, lateral.far_kpa]
    else:
        pressures = [lateral.max_kpa, lateral.min_kpa]

    return [
        lateral.name,
        Cell(lateral.n, 0),
        FLOW_UNIT.cell(lateral.mean_lph, 2),
        Cell(lateral.relative_flow_pct, 1),
        FLOW_UNIT.cell(lateral.min_lph, 2),
        Cell(lateral.cv, 3),
        *[PRESSURE_UNIT.cell(pressure, 1) for pressure in pressures],
    ]


def all_blocks(report: FieldReport) -> Table:
    headings = [
        _("Block"),
        _("DU") + " %",
        _("Class of DU"),
        _("DU of pressure") + " %",
        "Us %",
        _("Class of Us"),
        _("Main fault"),
    ]
    rows = [_block_row(report, block) for block in report.blocks]
    note = _note_on_the_blocks(report.blocks)
    return without_empty_columns(Table(_("By block"), headings, rows, note, has_users_names=True))


def _block_row(report: FieldReport, block: BlockResult) -> Row:
    uniformity = block.uniformity
    return [
        block_name(report, block),
        Cell(uniformity.du_lq, 1),
        words.class_name(uniformity.du_class),
        Cell(block.du_pressure, 1),
        Cell(uniformity.us, 1),
        words.class_name(block.us_class),
        _main_fault(block),
    ]


def _main_fault(block: BlockResult) -> str:
    if not block.findings:
        return ""
    part = block.parts_at_fault[0]
    return str(PARTS[part]) if is_certain(block, part) else f"{PARTS[part]} *"


def _note_on_the_blocks(blocks: Sequence[BlockResult]) -> str:
    notes = [_("DU is the low-quarter distribution uniformity, and Us the statistical uniformity.")]
    if any(block.is_starved and block.du_pressure is not None for block in blocks):
        notes.append(_("The DU of pressure does not allow for emitters below their regulated range."))
    if any(block.findings and not is_certain(block, block.parts_at_fault[0]) for block in blocks):
        notes.append(_("* It is only the likeliest."))
    return " ".join(notes)


def system(result: SystemResult) -> Table:
    # A class would praise a system whose DU misses one of its blocks.
    caveats = list(unlike.caveats(result))
    du_class = "" if caveats else words.class_name(result.du_class)
    rows: list[Row] = [
        [_("DU within the blocks, their mean"), Cell(result.du_within_blocks, 1), ""],
        [_("DU between the blocks"), Cell(result.du_between_blocks, 1), ""],
        [
            _("DU of the system, the product of the two"),
            Cell(result.du_lq, 1),
            du_class,
        ],
        [_("DU of all the plants as one sample"), Cell(result.du_of_all_plants, 1), ""],
    ]

    if result.basis == "pressures":
        basis = _("The DU between the blocks comes from the lowest pressure of each.")
    else:
        basis = _(
            "The DU between the blocks comes from their mean flows, since pressures and an exponent do not "
            "give it for all of them."
        )
    condition = _(
        "It counts only for blocks with the same emitters that run equally long. If each is run for its own "
        "hours, the system's DU is that within the blocks."
    )
    note = " ".join([basis, condition, *caveats])
    return Table(_("Uniformity of the system"), [_("Measure"), "%", _("Class")], rows, note)
