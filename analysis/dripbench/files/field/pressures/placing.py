"""Gives each pressure to its place or its end, and tells the user of every one that was not used."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean, median
from typing import NamedTuple

from dripbench.files.field.blocks import Block
from dripbench.files.field.labels import meaning_of
from dripbench.files.field.pressures.cups import Reading
from dripbench.files.field.pressures.finding import find_readings
from dripbench.files.field.pressures.telling import Unused, name_cells, tell_of_unused, tell_of_used
from dripbench.files.field.pressures.words import End, end_of, is_of_no_lateral, may_be_a_height
from dripbench.files.field.spots import Spot
from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _
from dripbench.model.field import EndPressure, PlacePressure
from dripbench.model.fields import ANY_PRESSURE
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.labels import is_summary
from dripbench.sheets.measures import UnitMeasure, as_pressure, in_si
from dripbench.sheets.numbers import NumberReader
from dripbench.sheets.options import Options
from dripbench.sheets.roles.names import GROUPS, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.values import CellForm

# Readings of one place agree within this ratio, even on a coarse gauge and with a pump that wanders.
_MOST_DISAGREEMENT = 1.15
# A pressure that is this many times the block's usual one, or this many times less, is likely a slip.
_FAR_FROM_USUAL = 5


@dataclass(frozen=True)
class BlockPressures:
    """The pressures of one block, with what is to be said of how they were read."""

    at_places: tuple[PlacePressure, ...]
    at_ends: tuple[EndPressure, ...]
    notes: tuple[Message, ...]
    warnings: tuple[Message, ...]


class _Point(NamedTuple):
    """A place or an end of a lateral."""

    lateral: str
    place: str | None = None
    end: End | None = None


class _Placed(NamedTuple):
    reading: Reading
    pressure: float


@dataclass
class _Gauges:
    """The readings of one block, as they are gathered. `caught` and `flowing` are places."""

    caught: set[_Point]
    flowing: set[_Point]
    placed: dict[_Point, list[_Placed]] = field(default_factory=lambda: defaultdict(list))
    unused: dict[Unused, list[Reading]] = field(default_factory=lambda: defaultdict(list))

    def __post_init__(self) -> None:
        self.laterals = {point.lateral for point in self.caught}
        self.places = {point.place for point in self.caught}


def place_pressures(
    blocks: Sequence[Block], plans: Sequence[Plan], worksheets: Sequence[Grid], options: Options
) -> list[BlockPressures]:
    """Return the pressures of each block. The first block tells of those that are of none."""
    readings = find_readings(plans, worksheets, options)
    numbers = NumberReader((reading.cell for reading in readings), options)
    all_gauges = [_gauges_of(block) for block in blocks]
    owners: dict[tuple[str | None, Address], tuple[_Gauges, Spot]] = {}
    for block, gauges in zip(blocks, all_gauges, strict=True):
        for address, spot in block.spots.by_cell.items():
            owners[block.sheet.grid.name, address] = (gauges, spot)

    for reading in readings:
        cells = [(cup.worksheet, cup.address) for cup in reading.cups]
        owned = [owners[cell] for cell in cells if cell in owners]
        if not cells:
            all_gauges[0].unused[_why_of_no_catch(reading)].append(reading)
        elif owned:
            gauges = owned[0][0]
            _place(reading, [spot for _gauges, spot in owned], gauges, numbers, options)
    return [_settled(gauges) for gauges in all_gauges]


def _gauges_of(block: Block) -> _Gauges:
    caught = set()
    flowing = set()
    for catch in block.sheet.catches:
        spot = block.spots.by_cell[catch.address]
        caught.add(_Point(spot.lateral, spot.place))
        if catch.flow > 0:
            flowing.add(_Point(spot.lateral, spot.place))
    return _Gauges(caught, flowing)


def _why_of_no_catch(reading: Reading) -> Unused:
    is_no_reading = is_of_no_lateral(reading.heading) or is_summary(reading.heading)
    if is_no_reading or (reading.is_a_remark and reading.end is None):
        return Unused.OF_NO_LATERAL
    return Unused.UNMATCHED


def _place(
    reading: Reading, spots: Sequence[Spot], gauges: _Gauges, numbers: NumberReader, options: Options
) -> None:
    doubt = _doubt_about(reading, spots, options)
    if doubt is not None:
        gauges.unused[doubt].append(reading)
        return

    points = _points(reading, spots, gauges)
    if not points:
        gauges.unused[Unused.NO_CATCH].append(reading)
        return

    pressure = _pressure(reading, numbers, options)
    has_flow = any(point in gauges.flowing for point in points)
    is_an_inlet = points[0].end == "inlet"
    if pressure == 0 and (has_flow or is_an_inlet):
        gauges.unused[Unused.ZERO].append(reading)
        return
    for point in points:
        gauges.placed[point].append(_Placed(reading, pressure))


def _doubt_about(reading: Reading, spots: Sequence[Spot], options: Options) -> Unused | None:
    if may_be_a_height(reading.heading) and all(
        given.role is not Role.PRESSURE for given in options.assignments
    ):
        return Unused.HEIGHT

    owners = {(cup.worksheet, cup.meanings(Role.LATERAL, *GROUPS)) for cup in reading.cups}
    if len(owners) > 1 or len({spot.lateral for spot in spots}) > 1:
        return Unused.OF_NO_LATERAL if reading.is_a_remark else Unused.WHICH_LATERAL
    if reading.end is None and len({spot.site for spot in spots}) > 1:
        return Unused.WHICH_PLACE

    unit = reading.cell.unit
    has_another_unit = unit is not None and as_pressure(unit).measure is not UnitMeasure.PRESSURE
    if reading.cell.form is not CellForm.NUMBER or has_another_unit:
        return Unused.NO_NUMBER
    return None


def _points(reading: Reading, spots: Sequence[Spot], gauges: _Gauges) -> list[_Point]:
    """Return the places that were caught where a pressure was read, or else the end at which it was."""
    lateral = spots[0].lateral
    if lateral not in gauges.laterals:
        return []
    if reading.end is not None:
        return [_Point(lateral, end=reading.end)]

    places = [place for place in dict.fromkeys(spot.place for spot in spots) if place in gauges.places]
    if places:
        return [_Point(lateral, place) for place in places]

    # A row such as "Inlet" may have been added to the catches for its pressure alone.
    end = end_of(meaning_of(spots[0].place))
    return [] if end is None else [_Point(lateral, end=end)]


def _pressure(reading: Reading, numbers: NumberReader, options: Options) -> float:
    unit = reading.unit if reading.cell.unit is None else as_pressure(reading.cell.unit)
    try:
        if unit is None:
            option = options.spell("pressure_unit", "kPa")
            raise InputError(_("The pressures have no unit. Give it, as in {option}.", option=option))
        return ANY_PRESSURE.parse(in_si(numbers.signed(reading.cell), unit))
    except InputError as error:
        raise SheetError(reading.grid, error, [reading.address]) from None


def _settled(gauges: _Gauges) -> BlockPressures:
    at_places = []
    at_ends = []
    used: list[_Placed] = []
    for point, placed in gauges.placed.items():
        pressures = [pressure for _reading, pressure in placed]
        if max(pressures) > _MOST_DISAGREEMENT * min(pressures):
            gauges.unused[Unused.DISAGREE] += [reading for reading, _pressure in placed]
            continue

        used += placed
        if point.end is not None:
            at_ends.append(EndPressure(lateral=point.lateral, end=point.end, pressure=fmean(pressures)))
        elif point.place is not None:
            at_places.append(
                PlacePressure(lateral=point.lateral, place=point.place, pressure=fmean(pressures))
            )

    told = tell_of_unused(gauges.unused)
    return BlockPressures(
        at_places=tuple(at_places),
        at_ends=tuple(at_ends),
        notes=(*tell_of_used([placed.reading for placed in used]), *told.notes),
        warnings=(*told.warnings, *_on_slips(used)),
    )


def _on_slips(used: Sequence[_Placed]) -> Iterator[Message]:
    if not used:
        return
    usual = median(placed.pressure for placed in used)
    low = usual / _FAR_FROM_USUAL
    high = usual * _FAR_FROM_USUAL
    odd = [placed.reading for placed in used if placed.pressure > 0 and not low < placed.pressure < high]
    if odd:
        yield Message(
            "The pressures in {cells} are far from the others. Check their decimal marks and their units.",
            cells=name_cells(odd),
        )
