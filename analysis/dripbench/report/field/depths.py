"""Depths, areas and volumes of water, in US units where the units that are shown are those."""

from dataclasses import dataclass

from dripbench.units.constants import FOOT, INCH, LITRE, US_GALLON
from dripbench.units.display import FLOW_UNIT, LENGTH_UNIT, Cell


@dataclass(frozen=True)
class Unit:
    """A unit to show, with its size in the results' own: mm, m² or L. A large one needs more decimals."""

    label: str
    size: float = 1.0
    more_decimals: int = 0

    def cell(self, value: float | None, decimals: int) -> Cell:
        shown = None if value is None else value / self.size
        return Cell(shown, decimals + self.more_decimals)

    def amount(self, value: float | None, decimals: int) -> str:
        return f"{self.cell(value, decimals)} {self.label}"

    def as_given(self, value: float | None, digits: int) -> str:
        """Return a value that the user gave, with no zeros added to it."""
        assert value is not None
        return f"{value / self.size:.{digits}g} {self.label}"


def depth_unit() -> Unit:
    return Unit("in", size=1000 * INCH, more_decimals=1) if _shows_us_lengths() else Unit("mm")


def area_unit() -> Unit:
    return Unit("ft²", size=FOOT**2) if _shows_us_lengths() else Unit("m²")


def volume_unit() -> Unit:
    return Unit("gal", size=US_GALLON / LITRE) if str(FLOW_UNIT) in ("gph", "gpm") else Unit("L")


def _shows_us_lengths() -> bool:
    return str(LENGTH_UNIT) in ("in", "ft")
