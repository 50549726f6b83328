"""Finds the blocks that give far less or far more water than the others, and the likely cause."""

import math
from collections.abc import Sequence
from statistics import fmean, median, median_high, stdev

from dripbench.evaluation.field.diagnosis.curve import stated_curve
from dripbench.model import Emitter
from dripbench.results.field import UnlikeBlock, UnlikeCause
from dripbench.results.field_block import BlockResult
from dripbench.units import KPA

# Of two flows, the lower is unlike the higher under this share of it, as a clogged lateral is in a block.
_UNLIKE = 0.85
# The difference must also pass so many standard errors of the block's mean.
_BEYOND_CHANCE = 2
# A cause is named alone if it accounts for this share of the difference.
_MOST_OF_IT = 2 / 3


def unlike_blocks(blocks: Sequence[BlockResult], emitter: Emitter) -> tuple[UnlikeBlock, ...]:
    """Blocks more often lose flow than gain it, so of two equal camps the higher is taken for the usual."""
    middle_lph = median_high(map(_mean_lph, blocks))
    unlike = [block for block in blocks if _is_unlike(block, middle_lph)]
    others = [block for block in blocks if not _is_unlike(block, middle_lph)]

    others_lph = median(map(_mean_lph, others))
    pressures = [block.mean_pressure_kpa for block in others if block.mean_pressure_kpa]
    others_kpa = median(pressures) if pressures else None

    results = []
    for block in unlike:
        share = _mean_lph(block) / others_lph
        result = UnlikeBlock(
            name=block.name,
            mean_lph=_mean_lph(block),
            others_lph=others_lph,
            relative_flow_pct=100 * share,
            mean_pressure_kpa=block.mean_pressure_kpa,
            others_pressure_kpa=others_kpa,
            cause=_cause(block, share, others_kpa, emitter),
        )
        results.append(result)
    return tuple(results)


def _mean_lph(block: BlockResult) -> float:
    return fmean(plant.flow_lph for plant in block.plants)


def _is_unlike(block: BlockResult, usual_lph: float) -> bool:
    flows = [plant.flow_lph for plant in block.plants]
    lower, higher = sorted([fmean(flows), usual_lph])
    standard_error = stdev(flows) / math.sqrt(len(flows))
    return lower < _UNLIKE * higher and higher - lower > _BEYOND_CHANCE * standard_error


def _cause(
    block: BlockResult, share_of_flow: float, others_kpa: float | None, emitter: Emitter
) -> UnlikeCause:
    if not block.mean_pressure_kpa or others_kpa is None:
        return "unknown"

    curve = stated_curve(emitter)
    by_pressure = curve.flow(block.mean_pressure_kpa * KPA) / curve.flow(others_kpa * KPA)
    if curve.is_regulated and emitter.regulated_range is None:
        # With no range to go by, the emitters may be starved at the lower pressure.
        lower, higher = sorted([block.mean_pressure_kpa, others_kpa])
        return "unknown" if lower < _UNLIKE * higher else "emitters"

    explained = math.log(by_pressure) / math.log(share_of_flow)
    if explained > _MOST_OF_IT:
        return "pressure"
    return "emitters" if explained < 1 - _MOST_OF_IT else "both"
