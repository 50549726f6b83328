"""The emitters of a block: how they differ when new, and how clogging and wear change them."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from dripbench.formulas.arrays import Floats
from planted.designs import UnsuitableError

MANUFACTURING_CV = (0.02, 0.07)
# A batch's mean is off its rating by up to this share.
BATCH = 0.05


@dataclass(frozen=True, kw_only=True)
class Grid:
    """The indices of the laterals that are caught, and of the first emitter of each plant on them."""

    laterals: list[int]
    places: list[int]
    per_plant: int

    @property
    def emitters(self) -> list[int]:
        return [place + offset for place in self.places for offset in range(self.per_plant)]

    def caught(self, values: Floats) -> Floats:
        return values[np.ix_(self.laterals, self.emitters)]


def emitter_factors(random: Random, faults: Sequence[str], grid: Grid, shape: tuple[int, int]) -> Floats:
    """Return each emitter's flow as a share of its rating. A fault always shows in the emitters caught."""
    generator = np.random.default_rng(random.getrandbits(32))
    is_scattered = "emitters scattered" in faults
    cv = random.uniform(0.15, 0.30) if is_scattered else random.uniform(*MANUFACTURING_CV)
    when_new = np.maximum(generator.normal(1, cv, shape), 0) * random.uniform(1 - BATCH, 1 + BATCH)

    caught = grid.caught(when_new)
    if is_scattered and caught.std(ddof=1) / caught.mean() < 0.15:
        raise UnsuitableError
    return when_new * _damage(generator, faults, grid, shape)


def _damage(
    generator: np.random.Generator, faults: Sequence[str], grid: Grid, shape: tuple[int, int]
) -> Floats:
    damage = np.ones(shape)
    if "all clogged evenly" in faults:
        return damage * generator.uniform(0.55, 0.75)

    if "clogging grows along the laterals" in faults:
        along = np.linspace(0, 1, shape[1]) ** generator.uniform(1, 3)
        return damage - generator.uniform(0.3, 0.6) * along

    if "one lateral clogged" in faults:
        lateral = generator.choice(grid.laterals)
        damage[lateral] = generator.uniform(0.4, 0.7) * generator.normal(1, 0.05, shape[1])
        return damage

    if "some emitters clogged" in faults:
        is_hit = generator.random(shape) < generator.uniform(0.08, 0.35)
        left = np.where(generator.random(shape) < 0.2, 0, generator.uniform(0.2, 0.7, shape))
    elif "far ends clogged" in faults:
        is_far = np.linspace(0, 1, shape[1]) > generator.uniform(0.6, 0.9)
        is_hit = is_far & (generator.random(shape) < 0.8)
        left = generator.uniform(0.3, 0.7, shape)
    elif "some emitters worn" in faults:
        is_hit = generator.random(shape) < generator.uniform(0.08, 0.2)
        left = generator.uniform(1.35, 2.0, shape)
    else:
        return damage

    damage = np.where(is_hit, left, 1.0)
    if np.all(grid.caught(damage) == 1):
        raise UnsuitableError
    return damage
