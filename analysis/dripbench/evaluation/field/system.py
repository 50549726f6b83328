"""The uniformity of a system: that within its blocks, times that between them."""

from collections.abc import Sequence
from statistics import fmean

from dripbench import formulas
from dripbench.evaluation.field.unlike import unlike_blocks
from dripbench.formulas.arrays import floats
from dripbench.formulas.field import du_of_pressure
from dripbench.model import Emitter
from dripbench.results.field import SystemBasis, SystemResult
from dripbench.results.field_block import BlockResult


def evaluate_system(blocks: Sequence[BlockResult], emitter: Emitter) -> SystemResult | None:
    """Return the figure for several blocks, or None for a lone one."""
    if len(blocks) < 2:
        return None

    flows_by_block = [[plant.flow_lph for plant in block.plants] for block in blocks]
    within = fmean(_du(flows) for flows in flows_by_block)

    basis: SystemBasis
    lowest_pressures = _lowest_pressures(blocks)
    if emitter.exponent is not None and len(lowest_pressures) == len(blocks):
        basis = "pressures"
        between = du_of_pressure(floats(lowest_pressures), emitter.exponent)
    else:
        basis = "flows"
        between = _du([fmean(flows) for flows in flows_by_block])

    du = within * between / 100
    return SystemResult(
        du_lq=du,
        du_class=formulas.du_class(du),
        du_within_blocks=within,
        du_between_blocks=between,
        basis=basis,
        du_of_all_plants=_du([flow for flows in flows_by_block for flow in flows]),
        unlike_blocks=unlike_blocks(blocks, emitter),
    )


def _lowest_pressures(blocks: Sequence[BlockResult]) -> list[float]:
    """Return the lowest pressure of each block for which that, raised to the exponent, tells its water.

    It does not below a regulated range, or where one dry place would stand for a whole block.
    """
    pressures = []
    for block in blocks:
        if block.is_starved:
            continue
        if block.min_pressure_kpa is not None and block.min_pressure_kpa > 0:
            pressures.append(block.min_pressure_kpa)
    return pressures


def _du(flows: Sequence[float]) -> float:
    return float(formulas.du_low_quarter(formulas.low_quarter(flows), fmean(flows)))
