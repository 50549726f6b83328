"""Finds pressures that may be one reading, which was copied down the sheet's column."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from dripbench.evaluation.field.plants import Ends, Plant, by_lateral, with_estimated_pressures

# One value stands all over the block, or one all along each lateral.
Copies = Literal["block", "laterals"]


def find_copies(plants: Sequence[Plant]) -> Copies | None:
    """Return how far one value is repeated. A coarse gauge on level ground may truly give the same."""
    laterals = by_lateral(plants)
    at_places = [_read_at_places(lateral) for lateral in laterals]
    at_ends = [end for lateral in laterals for end in lateral[0].ends if end is not None]
    readings = at_ends + [pressure for on_lateral in at_places for pressure in on_lateral]

    # Zeros throughout are a dead gauge's, which is told of elsewhere.
    if len(readings) < 2 or not any(readings):
        return None
    if len(set(readings)) == 1:
        return "block"

    several = [on_lateral for on_lateral in at_places if len(on_lateral) > 1]
    if several and all(len(set(on_lateral)) == 1 for on_lateral in several):
        return "laterals"
    return None


def without_copies(plants: Sequence[Plant], copies: Copies) -> list[Plant]:
    """Return the plants with a lateral's one value as its inlet's. Nothing ties a block's one to a place."""
    result = []
    for lateral in by_lateral(plants):
        ends = Ends() if copies == "block" else _ends_with_an_inlet(lateral)
        unread = [replace(plant, ends=ends, pressure=None, pressure_source="unknown") for plant in lateral]
        result += with_estimated_pressures(unread)
    return result


def _read_at_places(lateral: Sequence[Plant]) -> list[float]:
    read = [plant.pressure for plant in lateral if plant.pressure_source == "read"]
    return [pressure for pressure in read if pressure is not None]


def _ends_with_an_inlet(lateral: Sequence[Plant]) -> Ends:
    ends = lateral[0].ends
    at_places = _read_at_places(lateral)
    if ends.inlet is None and at_places:
        return Ends(inlet=at_places[0], far=ends.far)
    return ends
