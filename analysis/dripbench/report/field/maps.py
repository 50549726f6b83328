"""What a block's maps of flow and of pressure show."""

from collections import defaultdict
from functools import partial
from statistics import fmean

from dripbench.messages.language import _
from dripbench.report.canvas import Picture
from dripbench.report.field.map_drawing import draw_map
from dripbench.report.field.map_layout import BlockMap, FaultyPipes, Tile, lay_out
from dripbench.report.field.verdict import is_certain
from dripbench.results.field_block import BlockResult
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT

# The colours reach this many per cent to either side of the mean, so that all blocks can be compared. The
# usual emitter's flow varies half as much as its pressure.
_REACH_OF_FLOW_PCT = 25
_REACH_OF_PRESSURE_PCT = 50
# Flows of this many L/h or more need one decimal less for three figures, and so do pressures in kPa.
_LARGE_FLOW_LPH = 10
_LARGE_PRESSURE_KPA = 30


def maps_of(block: BlockResult) -> list[Picture]:
    """Return the map of flow, and that of pressure if any was read."""
    caption = _("{block}: flow of an emitter, in {unit}", block=block.name, unit=FLOW_UNIT)
    pictures = [_picture(block, f"flow-{block.name}", caption, _flow_map(block))]

    pressure_map = _pressure_map(block)
    if pressure_map is not None:
        caption = _("{block}: pressure, in {unit}", block=block.name, unit=PRESSURE_UNIT)
        if any(tile.is_estimated for tile in pressure_map.tiles):
            caption += ". " + _("A dashed frame marks an estimate")
        pictures.append(_picture(block, f"pressure-{block.name}", caption, pressure_map))
    return pictures


def _picture(block: BlockResult, name: str, caption: str, block_map: BlockMap) -> Picture:
    layout = lay_out(block_map)
    return Picture(name, caption, partial(draw_map, block_map, layout), block.is_simulated, layout.height)


def _flow_map(block: BlockResult) -> BlockMap:
    mean_lph = fmean(plant.flow_lph for plant in block.plants)
    decimals = 2 if mean_lph < _LARGE_FLOW_LPH else 1

    tiles = []
    for plant in block.plants:
        tile = Tile(
            lateral=plant.lateral_index,
            place=plant.place_index,
            text=str(FLOW_UNIT.cell(plant.flow_lph, decimals)),
            pct_of_mean=100 * plant.flow_lph / mean_lph,
            faults=plant.faults,
        )
        tiles.append(tile)

    return BlockMap(
        laterals=[lateral.name for lateral in block.laterals],
        places=_place_labels(block),
        tiles=tiles,
        scale_label=_("Flow, % of the mean"),
        reach_pct=_REACH_OF_FLOW_PCT,
        pipes=_faulty_pipes(block),
    )


def _pressure_map(block: BlockResult) -> BlockMap | None:
    """The readings at the laterals' ends get places of their own, before and after the plants'."""
    places = _place_labels(block)
    pressures: dict[tuple[int, int], float | None] = {}

    first_plant = 0
    if any(lateral.inlet_kpa is not None for lateral in block.laterals):
        first_plant = 1
        places.insert(0, _("Inlet"))
        for index, lateral in enumerate(block.laterals):
            pressures[index, 0] = lateral.inlet_kpa

    if any(lateral.far_kpa is not None for lateral in block.laterals):
        places.append(_("Far end"))
        for index, lateral in enumerate(block.laterals):
            pressures[index, len(places) - 1] = lateral.far_kpa

    estimated = set()
    for plant in block.plants:
        spot = (plant.lateral_index, first_plant + plant.place_index)
        pressures[spot] = plant.pressure_kpa
        if plant.pressure_is_estimated:
            estimated.add(spot)

    known = {spot: pressure for spot, pressure in pressures.items() if pressure is not None}
    if not any(known.values()):
        return None

    return BlockMap(
        laterals=[lateral.name for lateral in block.laterals],
        places=places,
        tiles=_pressure_tiles(known, estimated),
        scale_label=_("Pressure, % of the mean"),
        reach_pct=_REACH_OF_PRESSURE_PCT,
        pipes=_faulty_pipes(block),
    )


def _pressure_tiles(pressures: dict[tuple[int, int], float], estimated: set[tuple[int, int]]) -> list[Tile]:
    """Both arguments go by the indices of a lateral and a place."""
    mean_kpa = fmean(pressures.values())
    decimals = 1 if mean_kpa < _LARGE_PRESSURE_KPA else 0

    tiles = []
    for (lateral, place), pressure in pressures.items():
        tile = Tile(
            lateral=lateral,
            place=place,
            text=str(PRESSURE_UNIT.cell(pressure, decimals)),
            pct_of_mean=100 * pressure / mean_kpa,
            is_estimated=(lateral, place) in estimated,
        )
        tiles.append(tile)
    return tiles


def _place_labels(block: BlockResult) -> list[str]:
    """Return the places' labels if all the laterals share them, and else their order, as "#1" and "#2"."""
    labels_by_index = defaultdict(set)
    for plant in block.plants:
        labels_by_index[plant.place_index].add(plant.place)

    indices = range(max(labels_by_index) + 1)
    if all(len(labels_by_index[index]) == 1 for index in indices):
        return [labels_by_index[index].pop() for index in indices]
    return [f"#{index + 1}" for index in indices]


def _faulty_pipes(block: BlockResult) -> FaultyPipes:
    manifold_label = None
    if is_certain(block, "manifold"):
        manifold_label = _("Manifold at fault")
    elif "manifold" in block.parts_at_fault:
        manifold_label = _("Suspect manifold")

    return FaultyPipes(
        laterals=_laterals_at_fault(block),
        laterals_label=_("Lateral at fault") if is_certain(block, "laterals") else _("Suspect lateral"),
        manifold_label=manifold_label,
    )


def _laterals_at_fault(block: BlockResult) -> list[int]:
    """Return their indices. A finding against the laterals that names none is about them all."""
    all_names = [lateral.name for lateral in block.laterals]
    blamed: set[str] = set()
    for finding in block.findings:
        if finding.at_fault == "laterals":
            blamed.update(finding.laterals or all_names)
    return [index for index, name in enumerate(all_names) if name in blamed]
