"""Tells the mean from its standard deviation, in a table that has only such summaries of its catches."""

from collections.abc import Iterator, Sequence

from dripbench.messages.language import Message, listing
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.roles import reasons
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.proportions import mostly, paired
from dripbench.sheets.vocabulary import SUMMARY, WordSense

_A_SPREAD = Message("the scatter about a mean")
_LARGEST_SPREAD = 0.4  # This is a share of the mean.
_NEAR = 3  # columns
_LEEWAY_OF_A_CV = 0.05  # This is a share of the CV, whose deviation may have been divided by n or by n - 1.
_NAMES_OF_A_SPREAD = {
    "dp",
    "s",
    "\N{GREEK SMALL LETTER SIGMA}",
    "sigma",
    "de",
    "dt",
    "ds",
    "se",
    "sem",
    "ee",
    "ep",
    "error",
    "erro",
}
# Such columns are other catches, however little they hold.
_OF_OTHER_CATCHES = (WordSense.START, WordSense.END, WordSense.FRACTION, WordSense.BEFORE_OR_AFTER)


def with_spreads(original: Sequence[Column]) -> list[Column]:
    """Leave out each column that is the scatter about its neighbour, with any minimum and maximum."""
    columns = list(original)
    for mean in original:
        if mean.role is not Role.CATCH and not (mean.is_unexplained and mean.has(WordSense.MEAN)):
            continue
        near = original[max(0, mean.index - _NEAR) : mean.index + _NEAR + 1]
        spreads = [column for column in near if _is_spread_of(column, mean, near)]
        for spread in spreads:
            columns[spread.index] = spread.with_role(Role.DERIVED, _A_SPREAD)
    return _with_only_the_means(columns)


def _with_only_the_means(columns: list[Column]) -> list[Column]:
    """Leave out the other statistics, where a table has means and no catches of its own."""
    catches = [column for column in columns if column.role is Role.CATCH]
    others = {column.index for column in catches if _is_another_statistic(column)}
    means = [column for column in catches if column.has(WordSense.MEAN)]
    if not means or len(means) + len(others) < len(catches):
        return columns
    return [one.with_role(Role.DERIVED, reasons.A_SUMMARY) if one.index in others else one for one in columns]


def _is_another_statistic(column: Column) -> bool:
    is_named = column.has(WordSense.STATISTIC) and not column.has(WordSense.MEAN)
    return is_named and column.role is Role.CATCH and not column.is_given


def _is_spread_of(column: Column, mean: Column, near: Sequence[Column]) -> bool:
    may_be_one = column.role in (Role.CATCH, Role.UNKNOWN) or column.text.casefold() == "s"
    if not may_be_one or column.is_given or column.moment or column.has(*_OF_OTHER_CATCHES):
        return False
    if column.role is Role.CATCH and column.unit and mean.unit and not column.unit.equals(mean.unit):
        return False
    if column.is_a_count or not 0 < column.typical < _LARGEST_SPREAD * mean.typical:
        return False
    if any(_is_their_cv(other, column, mean) for other in near):
        return True

    heading = column.own_heading
    is_lettered = heading.stem.replace(" ", "") in _NAMES_OF_A_SPREAD and not heading.counter
    is_named = is_lettered or column.has(WordSense.STATISTIC) or "±" in column.text
    is_the_only_rival = column.series is None and column.is_flow and not heading.counter
    is_beside_a_mean = mean.has(WordSense.MEAN) and mean.is_flow and not column.has(WordSense.MEAN)
    return column.role is Role.CATCH and (is_named or (is_beside_a_mean and is_the_only_rival))


def _is_their_cv(cv: Column, spread: Column, mean: Column) -> bool:
    is_a_ratio = cv.has(WordSense.STATISTIC) or cv.own_heading.measure is UnitMeasure.PERCENT
    if not is_a_ratio or cv.index in (spread.index, mean.index):
        return False

    for scale in (1, 100):
        rows = zip(cv.numbers_by_row, mean.numbers_by_row, strict=True)
        exact = [None if ratio is None or size is None else ratio * size / scale for ratio, size in rows]
        rounding = spread.rounding + cv.rounding * max(mean.numbers) / scale
        pairs = paired(spread.numbers_by_row, exact)
        if mostly(
            [abs(written - source) <= rounding + _LEEWAY_OF_A_CV * source for written, source in pairs]
        ):
            return True
    return False


def doubts_about_means(layout: Layout) -> Iterator[Message]:
    """Warn where the catches that were read are means, beside their own standard deviation or CV."""
    are_means = all(column.has(WordSense.MEAN) for column in layout.slot_columns)
    spreads = [column for column in layout.columns if column.reason == _A_SPREAD]
    has_one_beside_each = len(spreads) >= len(layout.slots)
    left_out = layout.with_role(Role.DERIVED, Role.IGNORE)
    unused = [column for column in left_out if column.reason == _A_SPREAD or column.has(*SUMMARY)]
    if has_one_beside_each or (are_means and any(column.has(WordSense.STATISTIC) for column in unused)):
        yield Message(
            "Only the means were read, and the sheet's own scatter was not used: {names}. If each mean is of "
            "several emitters, a CV or a uniformity needs the catch of each emitter.",
            names=listing(list(dict.fromkeys(column.text for column in unused))),
        )
