"""Plants faults in a block, and keeps the block only if the solver shows that it has those and no others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

import numpy as np

import dripbench
from dripbench import Block
from dripbench.formulas.arrays import Floats
from planted.designs import UnsuitableError
from planted.pipe import KPA, Curve
from planted_blocks import designs
from planted_blocks.designs import Cause, Losses, Product
from planted_blocks.wear import Grid, emitter_factors

# Each fault, and the part of the block that has it.
FAULTS = {
    "some emitters clogged": "emitters",
    "far ends clogged": "emitters",
    "clogging grows along the laterals": "emitters",
    "one lateral clogged": "emitters",
    "all clogged evenly": "emitters",
    "some emitters worn": "emitters",
    "emitters scattered": "emitters",
    "laterals too long": "laterals",
    "laterals uphill": "laterals",
    "laterals downhill": "laterals",
    "one lateral pinched": "laterals",
    "one lateral leaking": "laterals",
    "manifold too narrow": "manifold",
    "manifold too narrow, fed in its middle": "manifold",
    "manifold uphill": "manifold",
    "manifold downhill": "manifold",
    "supply too low": "supply",
}
SOUND = ("sound", "sound, with a misread gauge")
PAIRS = (
    ("some emitters clogged", "laterals too long"),
    ("some emitters clogged", "manifold too narrow"),
    ("laterals too long", "manifold too narrow"),
    ("one lateral pinched", "some emitters clogged"),
)

_LATERAL_CAUSES: dict[str, Cause] = {
    "laterals too long": "friction",
    "laterals uphill": "uphill",
    "laterals downhill": "downhill",
}
_MANIFOLD_CAUSES: dict[str, Cause] = {
    "manifold too narrow": "friction",
    "manifold too narrow, fed in its middle": "friction",
    "manifold uphill": "uphill",
    "manifold downhill": "downhill",
}
_GRIDS = ((4, 4), (4, 4), (4, 4), (4, 8), (3, 4), (3, 3), (5, 5), (6, 4))

# The usual rules of design: pressure should vary the flow by 10 % at most, and over 20 % is unacceptable.
DESIRABLE = 0.10
UNACCEPTABLE = (0.20, 0.45)
BORDERLINE = (0.15, 0.20)
# A pipe that has no fault, beside one that has, varies the pressure by no more than this share.
_SOUND_PIPE = 0.15


@dataclass(frozen=True, kw_only=True)
class Planted:
    """A solved block. The tables have a row for each lateral, and a column for each emitter."""

    seed: int
    faults: tuple[str, ...]
    curve: Curve
    grid: Grid
    inlet_kpa: Floats
    pressure_kpa: Floats
    flow_lph: Floats

    @property
    def parts(self) -> set[str]:
        return {FAULTS[fault] for fault in self.faults if fault in FAULTS}


def plant(seed: int, faults: Sequence[str], severity: tuple[float, float] = UNACCEPTABLE) -> Planted:
    """Return a block with those faults. One in a pipe varies the flow by a share within `severity`."""
    random = Random(f"{seed} {faults}")
    kinds = ["tape", "drippers"]
    # Regulated emitters do not mind the pressure that a slope adds.
    if not any("downhill" in fault for fault in faults):
        kinds.append("regulated")
    kind = random.choice(kinds)

    while True:
        try:
            return _try_to_plant(random, seed, kind, tuple(faults), severity)
        except (UnsuitableError, dripbench.ConvergenceError):
            continue


def _try_to_plant(
    random: Random, seed: int, kind: str, faults: tuple[str, ...], severity: tuple[float, float]
) -> Planted:
    product = designs.draw_product(random, kind)
    if "supply too low" in faults:
        product = replace(product, inlet_pressure=_too_low(random, product.curve))
    block = _lay(random, product, faults)
    grid = _draw_grid(random, block)
    odd_lateral = random.choice(grid.laterals)

    if "one lateral leaking" in faults:
        at_emitter = round(random.uniform(0.1, 0.9) * block.lateral.emitters)
        hole = {"lateral": odd_lateral + 1, "emitter": at_emitter, "diameter": random.uniform(0.002, 0.008)}
        if at_emitter - 1 in grid.emitters:
            raise UnsuitableError
        block = block.replace(leak=[hole])

    factors = emitter_factors(random, faults, grid, shape=(block.laterals, block.lateral.emitters))
    solved = dripbench.solve(block, flow_factors=factors)
    planted = Planted(
        seed=seed,
        faults=faults,
        curve=product.curve,
        grid=grid,
        inlet_kpa=solved.manifold_pressure_kpa.copy(),
        pressure_kpa=np.array(solved.pressure_kpa),
        flow_lph=np.array(solved.flow_lph),
    )
    if "one lateral pinched" in faults:
        _pinch(planted, block, odd_lateral, factors, share_left=random.uniform(0.1, 0.75))

    if not _has_only_its_faults(planted, odd_lateral, solved.manifold_pressure_kpa, severity):
        raise UnsuitableError
    return planted


def _too_low(random: Random, curve: Curve) -> float:
    needed = curve.rated_pressure if curve.regulated_range is None else curve.regulated_range[0]
    return needed * random.uniform(0.35, 0.62)


def _lay(random: Random, product: Product, faults: Sequence[str]) -> Block:
    # Regulated emitters are laid with far larger losses, which do no harm within their range.
    has_sound_pipes = all(FAULTS.get(fault, "emitters") == "emitters" for fault in faults)
    most = 0.4 if product.curve.regulated_range is not None and has_sound_pipes else 0.12

    def losses(causes: dict[str, Cause]) -> Losses:
        planted_causes = [causes[fault] for fault in faults if fault in causes]
        if planted_causes:
            return designs.faulty_losses(random, planted_causes[0])
        return designs.sound_losses(random, most)

    has_a_sound_manifold = not any(fault in _MANIFOLD_CAUSES for fault in faults)
    fed_in_the_middle = "manifold too narrow, fed in its middle" in faults
    if has_a_sound_manifold:
        fed_in_the_middle = random.random() < 0.25
    lateral = losses(_LATERAL_CAUSES)
    manifold = losses(_MANIFOLD_CAUSES)
    return designs.lay_block(random, product, lateral, manifold, fed_in_the_middle=fed_in_the_middle)


def _draw_grid(random: Random, block: Block) -> Grid:
    lateral_count, place_count = random.choice(_GRIDS)
    per_plant = random.choice([1, 1, 2])
    laterals = np.linspace(0, block.laterals - 1, lateral_count).round()
    places = np.linspace(0, block.lateral.emitters - per_plant, place_count).round()
    return Grid(
        laterals=laterals.astype(int).tolist(), places=places.astype(int).tolist(), per_plant=per_plant
    )


def _pinch(planted: Planted, block: Block, lateral: int, factors: Floats, *, share_left: float) -> None:
    """Solve one lateral again, with part of its inlet pressure lost in a kink."""
    inlet_kpa = share_left * planted.inlet_kpa[lateral]
    alone = block.replace(manifold=None, supply={"pressure": inlet_kpa * KPA})
    solved = dripbench.solve(alone, flow_factors=factors[lateral])
    planted.inlet_kpa[lateral] = inlet_kpa
    planted.pressure_kpa[lateral] = solved.pressure_kpa[0]
    planted.flow_lph[lateral] = solved.flow_lph[0]


def _has_only_its_faults(
    planted: Planted, odd_lateral: int, manifold_kpa: Floats, severity: tuple[float, float]
) -> bool:
    """Judge by the true pressures at the laterals that are caught."""
    curve = planted.curve
    pressures = planted.pressure_kpa[planted.grid.laterals]
    manifold = manifold_kpa[planted.grid.laterals]
    typical = planted.pressure_kpa[planted.grid.laterals[len(manifold) // 2]]
    if pressures.min() <= 0:
        return False

    def is_faulty(kpa: Floats) -> bool:
        least, most = severity
        return least <= _flow_variation(curve, kpa) <= most

    faults = set(planted.faults)
    if not planted.parts & {"laterals", "manifold"}:
        is_in_range = curve.regulated_range is None or pressures.min() * KPA >= curve.regulated_range[0]
        is_even = _flow_variation(curve, planted.pressure_kpa) <= DESIRABLE
        return is_even and (is_in_range or "supply too low" in faults)

    if faults & {"one lateral pinched", "one lateral leaking"}:
        others = pressures[np.array(planted.grid.laterals) != odd_lateral]
        are_others_sound = _flow_variation(curve, others) <= DESIRABLE and _spread(manifold) <= _SOUND_PIPE
        against_the_manifold = np.append(planted.pressure_kpa[odd_lateral], manifold_kpa[odd_lateral])
        if "one lateral pinched" in faults:
            against_the_manifold = np.array([planted.inlet_kpa[odd_lateral], manifold_kpa[odd_lateral]])
        return are_others_sound and is_faulty(against_the_manifold)

    laterals_fit = is_faulty(typical) if "laterals" in planted.parts else _spread(pressures[0]) <= _SOUND_PIPE
    manifold_fits = is_faulty(manifold) if "manifold" in planted.parts else _spread(manifold) <= _SOUND_PIPE
    return laterals_fit and manifold_fits


def _flow_variation(curve: Curve, pressures_kpa: Floats) -> float:
    lowest = curve.flow(float(pressures_kpa.min()) * KPA)
    highest = curve.flow(float(pressures_kpa.max()) * KPA)
    return 1 - lowest / highest


def _spread(pressures: Floats) -> float:
    return 1 - float(pressures.min() / pressures.max())
