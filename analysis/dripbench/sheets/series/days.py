"""Joins the dates of a visit that took more than one day."""

import datetime
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

from dripbench.sheets.roles.names import Role
from dripbench.sheets.series.records import Batch
from dripbench.sheets.tidy import Group

_LONGEST_VISIT = datetime.timedelta(days=3)


def find_first_days(
    dates: Sequence[datetime.date], batches: Sequence[Batch], labels: Sequence[tuple[Group, ...]]
) -> Mapping[datetime.date, datetime.date]:
    """Return the day on which each date's visit began. A visit goes on until an emitter is caught again."""
    caught: dict[datetime.date, set[Hashable]] = defaultdict(set)
    for date, batch, others in zip(dates, batches, labels, strict=True):
        # A worksheet's name may change from day to day, and so tells no emitters apart.
        lasting = tuple(label for label in others if label.role is not Role.GROUP or label.name)
        caught[date].update((lasting, emitter) for emitter in batch.emitters)

    first_days = {}
    first_day = min(caught)
    so_far: set[Hashable] = set()
    for date in sorted(caught):
        if date - first_day > _LONGEST_VISIT or not so_far.isdisjoint(caught[date]):
            first_day = date
            so_far = set()
        so_far |= caught[date]
        first_days[date] = first_day
    return first_days
