"""Finds the catches of treatments that stand side by side, under names that say nothing of water."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.given import GivenRoles
from dripbench.sheets.roles.names import Role

LIKE_SIZE = 4  # The flows of two treatments are seldom further apart than this factor.


def with_treatments_as_catches(columns: Sequence[Column], given: GivenRoles) -> list[Column]:
    """Take "Control" beside "T1" and "T2" for catches too, in a row that is said to name treatments."""
    of_the_headings = given.levels.get(len(columns[0].parts) - 1)
    if of_the_headings is None or of_the_headings.role is not Role.TREATMENT:
        return list(columns)

    unknown = [column for column in columns if column.is_unexplained and column.unit is None]
    known = [column for column in columns if column.role is Role.CATCH]
    known += [column for column in unknown if column.series is not None]
    taken = {column.index for column in unknown if any(_is_like(column, other) for other in known)}
    return [
        replace(column, role=Role.CATCH, is_given=True) if column.index in taken else column
        for column in columns
    ]


def _is_like(column: Column, catches: Column) -> bool:
    change_count = sum(earlier != later for earlier, later in pairwise(column.numbers))
    is_of_their_size = catches.typical / LIKE_SIZE <= column.typical <= catches.typical * LIKE_SIZE
    return is_of_their_size and change_count > len(column.numbers) / 2
