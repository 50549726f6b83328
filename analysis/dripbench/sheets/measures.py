"""Units as sheets write them. Any volume or weight over any time is a flow: "lts/hr", "g/min"."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from dripbench import units

WATER_DENSITY = 998.2  # kg/m³, at 20 °C
MINUTE = 60  # s
HOUR = 3600  # s
# A gram of water is a little more than a millilitre, so this size covers both units.
GRAM_OR_MILLILITRE = 1.01 * units.ML


class UnitMeasure(Enum):
    """What a unit measures."""

    FLOW = auto()
    VOLUME = auto()
    WEIGHT = auto()
    TIME = auto()
    PRESSURE = auto()
    LENGTH = auto()
    TEMPERATURE = auto()
    PERCENT = auto()


OF_WATER = (UnitMeasure.FLOW, UnitMeasure.VOLUME, UnitMeasure.WEIGHT)
# A catch may be read as a depth of water in a can, so a length counts too.
OF_CATCHES = (*OF_WATER, UnitMeasure.LENGTH)
# These are the units that a refusal suggests. Many more spellings are understood.
CATCH_UNIT_CHOICES = (*units.FLOW.units, *units.VOLUME.units, "g")


@dataclass(frozen=True)
class WrittenUnit:
    """A unit with the spelling that a sheet gives it.

    `size` is in SI, except that the size of a weight is the volume of that much water.
    """

    spelling: str
    measure: UnitMeasure
    size: float

    @property
    def is_clock(self) -> bool:
        """Whether it is like "mm:ss"."""
        return ":" in self.spelling

    @property
    def is_an_hour(self) -> bool:
        return self.size == HOUR

    def equals(self, other: "WrittenUnit") -> bool:
        return self.measure is other.measure and abs(self.size / other.size - 1) < 1e-9


GRAM = WrittenUnit("g", UnitMeasure.WEIGHT, units.MASS.size("g") / WATER_DENSITY)

_CLOCK = re.compile(r"(?:h{1,2}:)?(?:m{1,2}|min):(?:s{1,2}|se[cg])")
_OVER_A_TIME = re.compile(
    r"(?P<amount>.+?)\s*(?:/| per | por | x )\s*(?P<time>.+)"  # as in "L/h" and "litros por hora"
    r"|(?P<factor>.+?)[\s.·*]+(?P<inverse>[a-z]+)\^?[-−]1"  # as in "L h-1"
)
_PER_AREA = re.compile(r"[\s.·*]+(cm|in|pulg)\^?[-−]2$")  # as in "kgf cm-2"
_MORE_SPELLINGS = {
    "hrs": "h",
    "hs": "h",
    "sg": "s",
    "ltr": "L",
    "ltrs": "L",
    "dm3": "L",
    "mililitro": "mL",
    "galones": "gal",
    "grs": "g",
    "gram": "g",
    "gramo": "g",
    "metros": "m",
    "metres": "m",
    "meters": "m",
    "oc": "°C",
}
# A metre is a length here. It is a pressure only where a heading says so: see `as_pressure`.
_DIMENSIONS = (
    (UnitMeasure.FLOW, units.FLOW),
    (UnitMeasure.VOLUME, units.VOLUME),
    (UnitMeasure.WEIGHT, units.MASS),
    (UnitMeasure.TIME, units.DURATION),
    (UnitMeasure.LENGTH, units.LENGTH),
    (UnitMeasure.PRESSURE, units.PRESSURE),
    (UnitMeasure.TEMPERATURE, units.TEMPERATURE),
    (UnitMeasure.PERCENT, units.SHARE),
)
_LONGEST_SPELLING = 30


@lru_cache(4096)
def find_unit(spelling: str) -> WrittenUnit | None:
    """Return the unit that is spelt so, if there is one.

    >>> find_unit("lts/hr").equals(find_unit("L h⁻¹"))
    True
    """
    spelling = spelling.strip()
    if not spelling or len(spelling) > _LONGEST_SPELLING:
        return None
    text = unicodedata.normalize("NFKC", spelling.replace("º", "°")).casefold()
    if _CLOCK.fullmatch(text):
        return WrittenUnit(spelling, UnitMeasure.TIME, 1.0)
    return _listed(spelling, text) or _composed(spelling, text)


def _listed(spelling: str, text: str) -> WrittenUnit | None:
    """Return a unit that is in one of the lists of `dripbench.units`."""
    text = _MORE_SPELLINGS.get(text.rstrip("."), text)
    text = _PER_AREA.sub(r"/\1 2", text)
    for measure, dimension in _DIMENSIONS:
        if dimension.find(text):
            density = WATER_DENSITY if measure is UnitMeasure.WEIGHT else 1
            return WrittenUnit(spelling, measure, dimension.size(text) / density)
    return None


def _composed(spelling: str, text: str) -> WrittenUnit | None:
    """Return a flow that is written as a volume or a weight over a time."""
    parts = _OVER_A_TIME.fullmatch(text)
    if parts is None:
        return None
    amount = _listed(spelling, parts["amount"] or parts["factor"])
    time = _listed(spelling, parts["time"] or parts["inverse"])
    if amount is None or amount.measure not in (UnitMeasure.VOLUME, UnitMeasure.WEIGHT):
        return None
    if time is None or time.measure is not UnitMeasure.TIME:
        return None
    return WrittenUnit(spelling, UnitMeasure.FLOW, amount.size / time.size)


def as_pressure(unit: WrittenUnit) -> WrittenUnit:
    """Return metres or feet as a head of water, and any other unit as it is."""
    if unit.measure is not UnitMeasure.LENGTH:
        return unit
    return WrittenUnit(unit.spelling, UnitMeasure.PRESSURE, unit.size * units.METRE_OF_WATER)


def as_weight(unit: WrittenUnit) -> WrittenUnit:
    """Return an ounce as a weight, and any other unit as it is."""
    if unit.measure is UnitMeasure.VOLUME and units.MASS.find(unit.spelling):
        return WrittenUnit(unit.spelling, UnitMeasure.WEIGHT, units.MASS.size(unit.spelling) / WATER_DENSITY)
    return unit


def in_si(number: float, unit: WrittenUnit) -> float:
    """Return a number in SI, or a temperature in °C."""
    is_fahrenheit = unit.measure is UnitMeasure.TEMPERATURE and unit.size != 1
    if is_fahrenheit:
        return (number - 32) * unit.size
    return number * unit.size
