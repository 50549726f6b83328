"""Splits values on a grid into a level for each lateral, and a profile that all the laterals share."""

from typing import NamedTuple

import numpy as np

from dripbench.evaluation.field.diagnosis.sample import Indices, members
from dripbench.formulas.arrays import Floats, floats, median

# Levels and profile depend on each other where some cells are empty, and are refined this many times.
_ROUNDS = 3


class Split(NamedTuple):
    """A value is about its lateral's level plus its place's profile. Either is NaN where it has no value."""

    levels: Floats
    profile: Floats


def split_table(values: Floats, *, laterals: Indices, places: Indices) -> Split:
    """Split the values by medians, so that one odd lateral leaves the profile as it is. NaN is no value."""
    on_laterals = _known_members(values, laterals)
    at_places = _known_members(values, places)

    levels = _medians(values, on_laterals)
    for _round in range(_ROUNDS):
        profile = _medians(values - levels[laterals], at_places)
        levels = _medians(values - profile[places], on_laterals)
    return Split(levels=levels, profile=profile)


def with_gaps_filled(values: Floats) -> Floats:
    """Put each NaN on a straight line between its neighbours, or level with the nearest value."""
    known = np.flatnonzero(~np.isnan(values))
    return floats(np.interp(np.arange(len(values)), known, values[known]))


def _known_members(values: Floats, groups: Indices) -> list[Indices]:
    all_members = members(groups, count=int(groups.max()) + 1)
    return [group[~np.isnan(values[group])] for group in all_members]


def _medians(values: Floats, groups: list[Indices]) -> Floats:
    return floats([median(values[group]) if len(group) else np.nan for group in groups])
