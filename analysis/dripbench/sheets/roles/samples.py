"""A quick reading of a table's first catches, good enough to compare them with each other."""

from typing import NamedTuple

from dripbench.sheets.roles.model import Column, Layout, Slot

_MOST_SAMPLES = 4000


class Sample(NamedTuple):
    """`row` and `slot` are positions in the layout. The `value` is in proportion to the flow."""

    row: int
    slot: int
    value: float
    pressure: float | None


def take_samples(layout: Layout) -> list[Sample]:
    rows = layout.rows[: max(8, _MOST_SAMPLES // len(layout.slots))]
    samples = []
    for position, slot in enumerate(layout.slots):
        above: dict[int, float] = {}

        def carried(column: Column | None, row: int, above: dict[int, float] = above) -> float | None:
            """A time, a tare or a pressure may be written once for the rows under it."""
            if column is None:
                return None
            number = layout.cell(row, column).number
            if number is not None:
                above[column.index] = number
            return above.get(column.index)

        for at, row in enumerate(rows):
            amount = layout.cell(row, slot.amount).number if slot.amount else 1
            seconds = _seconds(slot, [carried(column, row) for column in slot.times])
            tare = carried(slot.tare, row)
            pressure = carried(slot.pressure, row)
            if amount is not None and seconds:
                samples.append(Sample(at, position, (amount - (tare or 0)) / seconds, pressure))
    return sorted(samples, key=lambda sample: (sample.row, sample.slot))


def _seconds(slot: Slot, times: list[float | None]) -> float | None:
    if not times:
        return 1
    if len(times) == 1:
        return times[0]
    first, second = (time or 0 for time in times)
    return second - first if slot.has_start_and_end else 60 * first + second
