"""Compares the visits' times with their order in the sheet, which shows a mistyped year or hour."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from dripbench.messages.language import Message, _, listing
from dripbench.sheets.series.records import Batch
from dripbench.sheets.series.visit_time import VisitTime

_FAR = 5  # A visit is far from the rest if its interval is this many times the longest of theirs.
_FEWEST_IN_HOURS = 4  # Fewer visits show no usual interval, since the first hours are often close together.

_When = TypeVar("_When", bound=Hashable)


def sheet_orders(
    batches: Sequence[Batch], visits: Sequence[_When], groups: Sequence[Hashable]
) -> Counter[tuple[_When, ...]]:
    """Count the emitters whose visits stand in each order. Each batch has a visit and a group."""
    worksheets: dict[str | None, int] = {}
    places: dict[Hashable, dict[_When, tuple[int, ...]]] = defaultdict(dict)
    for batch, visit, group in zip(batches, visits, groups, strict=True):
        worksheet = worksheets.setdefault(batch.sheet.grid.name, len(worksheets))
        for record in batch.records:
            place = (worksheet, record.catch.row, record.catch.column)
            places[group, record.lateral, record.emitter].setdefault(visit, place)
    return Counter(tuple(sorted(own, key=own.__getitem__)) for own in places.values())


def check_order(
    batches: Sequence[Batch], times: Sequence[VisitTime], groups: Sequence[Hashable]
) -> list[Message]:
    """Refuse a visit that is both out of order and far from the rest, and warn of one that is either."""
    far = _far_from_the_rest(sorted(set(times), key=lambda time: time.order))
    warnings = []
    for suspects in _out_of_order(sheet_orders(batches, times, groups)):
        if far is not None and far in suspects:
            problem = _(
                "The visit {visit} is out of order, and far from the others. Correct it. If it is right, put "
                "the visits in order of time.",
                visit=far.name,
            )
            raise batches[times.index(far)].refusal(problem)
        warnings.append(
            Message(
                "The sheet has its visits in order of time, but for {visits}. Check for a mistyped time.",
                visits=listing([time.name for time in suspects]),
            )
        )
    if far is not None:
        warnings.append(
            Message(
                "The visit {visit} is far from the others. Check that it is not mistyped.", visit=far.name
            )
        )
    return warnings


def _far_from_the_rest(times: Sequence[VisitTime]) -> VisitTime | None:
    are_dates = times[0].date is not None and len(times) > 2
    are_hours = times[0].hours is not None and len(times) >= _FEWEST_IN_HOURS
    if not are_dates and not are_hours:
        return None

    intervals = [later.order - earlier.order for earlier, later in pairwise(times)]
    if intervals[-1] > _FAR * max(intervals[:-1]):
        return times[-1]
    if times[0].order > 0 and intervals[0] > _FAR * max(intervals[1:]):
        return times[0]
    return None


def _out_of_order(orders: Counter[tuple[VisitTime, ...]]) -> Iterator[list[VisitTime]]:
    """Yield the visits without which an emitter's would be in order. Shuffled rows have no order to break."""
    [(_commonest, count)] = orders.most_common(1)
    if count <= orders.total() / 2:
        return
    for order in orders:
        backwards = order[::-1]
        if not _rises(order) and not _rises(backwards):
            suspects = _misplaced(order) or _misplaced(backwards)
            if suspects:
                yield suspects


def _rises(times: Sequence[VisitTime]) -> bool:
    return all(earlier.order < later.order for earlier, later in pairwise(times))


def _misplaced(times: Sequence[VisitTime]) -> list[VisitTime]:
    """Return those of the two visits at the first fall without which the times would rise."""
    fall = next(pair for pair in pairwise(times) if pair[0].order >= pair[1].order)
    return [suspect for suspect in fall if _rises([time for time in times if time != suspect])]
