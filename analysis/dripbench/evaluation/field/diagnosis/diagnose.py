"""Takes a block through the steps of its diagnosis."""

from collections.abc import Sequence
from dataclasses import dataclass

from dripbench import formulas
from dripbench.evaluation.field.plants import Plant
from dripbench.messages.language import Message
from dripbench.model import Emitter
from dripbench.results.findings import BlockFinding, ExponentSource


@dataclass(frozen=True, kw_only=True)
class BlockDiagnosis:
    """What is wrong with a block, gravest first, and what could not be checked."""

    findings: tuple[BlockFinding, ...]
    unchecked: tuple[Message, ...]
    plants: tuple[Plant, ...]
    exponent: float
    exponent_source: ExponentSource
    cv_hydraulic: float | None
    cv_emitters: float | None
    du_mended: float | None


def diagnose_block(plants: Sequence[Plant], emitter: Emitter) -> BlockDiagnosis:
    exponent = 0.5 if emitter.exponent is None else emitter.exponent
    expected = []
    shares = []
    for plant in plants:
        if plant.pressure is not None and plant.pressure > 0 and plant.flow > 0:
            expected.append(plant.pressure**exponent)
            shares.append(plant.flow / expected[-1])
    return BlockDiagnosis(
        findings=(),
        unchecked=(),
        plants=tuple(plants),
        exponent=exponent,
        exponent_source="assumed" if emitter.exponent is None else "given",
        cv_hydraulic=formulas.coefficient_of_variation(expected) if len(expected) > 1 else None,
        cv_emitters=formulas.coefficient_of_variation(shares) if len(shares) > 1 else None,
        du_mended=None,
    )
