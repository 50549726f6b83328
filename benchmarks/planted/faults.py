"""The faults of emitters. An emitter's factor is its flow as a multiple of the rated curve's."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from random import Random
from statistics import fmean

from planted.designs import UnsuitableError

FAULTS = ("leak", "clogged", "worn", "flow_low", "flow_high", "starved", "pressure", "scatter")

# A pair is left out where one fault masks the other, as scatter does a clogged emitter.
PAIRS = (
    ("leak", "clogged"),
    ("leak", "worn"),
    ("leak", "flow_low"),
    ("leak", "flow_high"),
    ("leak", "pressure"),
    ("leak", "scatter"),
    ("clogged", "worn"),
    ("clogged", "starved"),
    ("clogged", "pressure"),
    ("worn", "starved"),
    ("worn", "pressure"),
    ("flow_low", "pressure"),
    ("flow_high", "pressure"),
    ("starved", "scatter"),
    ("pressure", "scatter"),
)


@dataclass
class Emitters:
    """The emitters of one lateral, with the faults planted so far. `factors` begins with emitter 1."""

    factors: list[float]
    batch_mean: float
    clogged: list[int] = field(default_factory=list)
    worn: list[int] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def cv_of(self, numbers: Sequence[int]) -> float:
        factors = [self.factors[number - 1] for number in numbers]
        mean = fmean(factors)
        variance = sum((factor - mean) ** 2 for factor in factors) / (len(factors) - 1)
        return math.sqrt(variance) / mean


def new_emitters(random: Random, count: int) -> Emitters:
    """Draw sound emitters from a batch whose mean is a little off its rating."""
    batch_mean = random.uniform(0.96, 1.04)
    manufacturing_cv = random.uniform(0.02, 0.06)
    factors = [batch_mean * _scattered(random, manufacturing_cv) for _emitter in range(count)]
    return Emitters(factors, batch_mean)


def with_faults(
    random: Random, sound: Emitters, faults: Collection[str], kind: str, caught: Sequence[int]
) -> Emitters:
    """Return a copy of the emitters with those faults that concern them, each visible among the catches."""
    emitters = Emitters(list(sound.factors), sound.batch_mean)
    if "scatter" in faults:
        _plant_scatter(random, emitters, kind, caught)
    if "flow_low" in faults:
        _plant_even_change(random, emitters, -random.uniform(0.18, 0.35))
    if "flow_high" in faults:
        _plant_even_change(random, emitters, random.uniform(0.18, 0.35))
    if "clogged" in faults:
        # Beside worn emitters, enough sound ones must remain to show what a sound flow is.
        largest_share = 1 / 3 if "worn" in faults else 2 / 3
        _plant_clogging(random, emitters, caught, largest_share)
    if "worn" in faults:
        _plant_wear(random, emitters, caught)
    return emitters


def _scattered(random: Random, cv: float) -> float:
    """Draw a normal value about 1, cut off at three deviations so that it holds no outlier."""
    while True:
        deviations = random.gauss(0, 1)
        if abs(deviations) <= 3:
            return 1 + cv * deviations


def _plant_scatter(random: Random, emitters: Emitters, kind: str, caught: Sequence[int]) -> None:
    least, most = (0.22, 0.30) if kind == "tape" else (0.13, 0.20)
    cv = random.uniform(least, most)
    emitters.factors = [emitters.batch_mean * _scattered(random, cv) for _factor in emitters.factors]
    if not least <= emitters.cv_of(caught) <= most:
        raise UnsuitableError


def _plant_even_change(random: Random, emitters: Emitters, change: float) -> None:
    emitters.factors = [factor * (1 + change) * _scattered(random, 0.015) for factor in emitters.factors]
    emitters.remarks.append(f"all flows changed by {100 * change:+.0f} %")


def _plant_clogging(random: Random, emitters: Emitters, caught: Sequence[int], largest_share: float) -> None:
    total = len(emitters.factors)
    count = _draw_count(random, int(largest_share * total))
    if random.random() < 0.5:
        pattern = "scattered"
        candidates = range(1, total + 1)
    else:
        pattern = "at the far end"
        stretch = min(total, round(count * random.uniform(1, 1.5)))
        candidates = range(total - stretch + 1, total + 1)
    emitters.clogged = sorted(random.sample(candidates, count))
    _require_among_catches(emitters.clogged, caught, largest_share)

    least, most = sorted([random.uniform(0, 0.65), random.uniform(0, 0.65)])
    blocked_share = random.choice([0, 0, 0.2, 0.6])
    for number in emitters.clogged:
        is_blocked = random.random() < blocked_share
        remaining = 0 if is_blocked else random.uniform(least, most)
        # The emitter falls short both of its own former flow and of the batch's mean.
        emitters.factors[number - 1] = remaining * min(emitters.factors[number - 1], emitters.batch_mean)
    remark = f"{count} clogged, {pattern}, giving {100 * least:.0f} to {100 * most:.0f} %"
    if blocked_share:
        remark += " or nothing"
    emitters.remarks.append(remark)


def _plant_wear(random: Random, emitters: Emitters, caught: Sequence[int]) -> None:
    total = len(emitters.factors)
    count = _draw_count(random, total // 5)
    candidates = sorted(set(range(1, total + 1)) - set(emitters.clogged))
    emitters.worn = sorted(random.sample(candidates, count))
    _require_among_catches(emitters.worn, caught, largest_share=1 / 3)
    for number in emitters.worn:
        # The emitter exceeds both its own former flow and the batch's mean.
        former = max(emitters.factors[number - 1], emitters.batch_mean)
        emitters.factors[number - 1] = former * random.uniform(1.4, 2.0)
    emitters.remarks.append(f"{count} worn")


def _draw_count(random: Random, most: int) -> int:
    """Draw a handful of emitters one time in three, and otherwise any number up to the most."""
    if random.random() < 1 / 3:
        return random.randint(2, 6)
    return random.randint(2, most)


def _require_among_catches(planted: Sequence[int], caught: Sequence[int], largest_share: float) -> None:
    visible = len(set(planted) & set(caught))
    if not 2 <= visible <= math.ceil(largest_share * len(caught)):
        raise UnsuitableError
