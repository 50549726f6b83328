"""Lays the places of a block's laterals out on one grid."""

import math
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, pairwise
from typing import NamedTuple

# The laterals share their places if all of them together have no more than so many times the fullest one's.
_MOST_PLACES_IF_SHARED = 1.5


class Spot(NamedTuple):
    """A place's `column` in the grid, and its `position`: 0 at the first place, and 1 at the last."""

    column: int
    position: float


def lay_out_places(places_by_lateral: Mapping[str, Sequence[str]]) -> dict[str, dict[str, Spot]]:
    """Return the spot of each place of each lateral. Each lateral lists its places from the inlet on.

    Where the laterals use the same labels, one that lacks a place has a gap there. Where each has labels
    of its own, such as plants numbered through the block, its places are simply counted.
    """
    laterals = list(places_by_lateral.values())
    all_places = _merged(laterals)
    if len(all_places) > _MOST_PLACES_IF_SHARED * max(map(len, laterals)):
        return {lateral: _spots(places) for lateral, places in places_by_lateral.items()}
    return dict.fromkeys(places_by_lateral, _spots(all_places))


def _merged(laterals: Sequence[Sequence[str]]) -> list[str]:
    """Return the places in an order that every lateral keeps, or else in that of the fullest."""
    order: TopologicalSorter[str] = TopologicalSorter()
    for places in laterals:
        order.add(places[0])
        for earlier, later in pairwise(places):
            order.add(later, earlier)

    try:
        return list(order.static_order())
    except CycleError:
        fullest_first = sorted(laterals, key=len, reverse=True)
        return list(dict.fromkeys(chain.from_iterable(fullest_first)))


def _spots(places: Sequence[str]) -> dict[str, Spot]:
    if len(places) == 1:
        return {places[0]: Spot(column=0, position=0.0)}

    distances = _distances(places)
    length = distances[-1] - distances[0]
    spots = {}
    for column, place in enumerate(places):
        spots[place] = Spot(column, position=(distances[column] - distances[0]) / length)
    return spots


def _distances(places: Sequence[str]) -> list[float]:
    """Return the labels as numbers if they rise, as emitters' numbers do. Else space the places evenly."""
    evenly = [float(index) for index in range(len(places))]
    try:
        numbers = [float(place) for place in places]
    except ValueError:
        return evenly

    are_rising = all(earlier < later for earlier, later in pairwise(numbers))
    if are_rising and math.isfinite(numbers[-1] - numbers[0]):
        return numbers
    return evenly
