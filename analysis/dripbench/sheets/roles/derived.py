"""Finds the columns that were worked out from others, whatever they are called.

Each column that may be derived is in turn the target, and `workings` compares it with its possible sources.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from dripbench.messages.language import listing
from dripbench.sheets.measures import MINUTE
from dripbench.sheets.roles import reasons, workings
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tables import looks
from dripbench.sheets.vocabulary import SUMMARY

# These bound the work on a very wide table.
_MOST_TARGETS = 30
_MOST_SOURCES = 12

_MOST_SOURCES_NAMED = 4
_LONGEST_DURATION = 15 * MINUTE  # A clock that shows more is a time of day.
_MEASURED = (Role.CATCH, Role.TIME, Role.PRESSURE)
_MAY_BE_DERIVED = (*_MEASURED, Role.UNKNOWN)


def with_derived(original: Sequence[Column]) -> list[Column]:
    columns = list(original)
    for target in _targets(original):
        sources = _worked_out_from(target, columns)
        if sources:
            names = listing([source.text or "…" for source in sources], _MOST_SOURCES_NAMED)
            columns[target.index] = target.with_role(Role.DERIVED, reasons.worked_out_from(names))
    columns = _with_whole_series(columns, original)
    return _with_named_summaries(columns)


def _targets(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that may be derived: named summaries and unknown ones first, each from the right."""
    possible = [column for column in reversed(columns) if _may_be_derived(column)]
    possible.sort(key=lambda column: (column.has(*SUMMARY), column.role is Role.UNKNOWN), reverse=True)
    lone = [column for column in possible if column.series is None]
    in_series = [column for column in possible if column.series is not None]
    return lone[:_MOST_TARGETS] + in_series[:_MOST_TARGETS]


def _may_be_derived(column: Column) -> bool:
    if column.role not in _MAY_BE_DERIVED or not column.numbers or column.is_given or column.is_a_count:
        return False
    if column.role is Role.UNKNOWN and looks.names_a_label(column.own_heading.text):
        return False  # The numbers of laterals may follow their pressures by chance.
    # Two readings of a clock are nearly in proportion, and yet neither comes from the other.
    return not (column.is_clock and column.typical > _LONGEST_DURATION)


def _may_be_a_source(column: Column, target: Column) -> bool:
    if column.index == target.index or not column.numbers or column.has(*SUMMARY):
        return False
    if target.series is not None:
        # One of a series can only come from its match in another series.
        is_of_another_series = column.series is not None and column.series != target.series
        if not is_of_another_series or column.marks != target.marks:
            return False

    if column.role is Role.UNKNOWN:
        return _may_be_anything(target) and not column.is_a_count
    if _may_be_anything(target):
        return column.role in _MEASURED
    # A flow beside its volume is kept, to serve as a check or to stand in for a missing time.
    return column.role is target.role and column.is_flow == target.is_flow


def _may_be_anything(column: Column) -> bool:
    """Whether its heading leaves open what it holds. "S" and "Min" may be statistics or units of time."""
    return column.role is Role.UNKNOWN or column.has(*SUMMARY) or column.text.casefold() == "s"


def _worked_out_from(target: Column, columns: Sequence[Column]) -> Sequence[Column]:
    """Return the columns from which the target was worked out, or none if it was not."""
    sources = [column for column in columns if _may_be_a_source(column, target)]
    nearest = sorted(sources, key=lambda source: abs(source.index - target.index))[:_MOST_SOURCES]
    tares = [column for column in columns if column.role is Role.TARE][:_MOST_SOURCES]
    is_lone = target.series is None

    if is_lone:
        for run in _runs(target, sources):
            if workings.is_row_statistic(target, run):
                return run

    for source in nearest:
        if workings.is_conversion(target, source) or (is_lone and workings.is_rearranged(target, source)):
            return [source]

    for source in nearest:
        for tare in tares:
            if workings.is_net_weight(target, gross=source, tare=tare):
                return [source, tare]

    amounts = [source for source in sources if source.role is Role.CATCH]
    times = [source for source in sources if source.role is Role.TIME]
    may_be_a_flow = target.role is Role.UNKNOWN and bool(times)
    if may_be_a_flow and workings.is_flow_of(target, amounts=amounts, tares=tares, times=times):
        return [*amounts, *times]
    return []


def _runs(target: Column, sources: Sequence[Column]) -> Iterator[Sequence[Column]]:
    """Yield the sets of columns that a statistic may be of: a series, a part of one, or the neighbours."""
    for run in _series_and_their_parts(sources)[:_MOST_SOURCES]:
        if len(run) > 1:
            yield run

    left = [source for source in sources if source.index < target.index]
    if len(left) > _MOST_SOURCES:
        yield left
    for length in range(min(len(left), _MOST_SOURCES), 1, -1):
        yield left[-length:]
        yield left[:length]


def _series_and_their_parts(columns: Sequence[Column]) -> list[list[Column]]:
    """Return the columns of each series, and those of each part of it that shares an upper heading."""
    members: dict[tuple[int, str], list[Column]] = defaultdict(list)
    for column in columns:
        if column.series is None:
            continue
        members[column.series, ""].append(column)
        upper_heading = "".join(part.text for part in column.parts[:-1])
        if upper_heading:
            members[column.series, upper_heading].append(column)
    return list(members.values())


def _with_whole_series(columns: Sequence[Column], original: Sequence[Column]) -> list[Column]:
    """Restore each series that is derived only in part, since one of its columns may match by chance."""
    measured = [column for column in columns if column.role is not Role.DERIVED and column.numbers]
    measured_series = {column.series for column in measured if column.series is not None}
    return [original[column.index] if column.series in measured_series else column for column in columns]


def _with_named_summaries(columns: Sequence[Column]) -> list[Column]:
    """Leave out each column called a mean or a total, unless there is nothing else of its kind to read."""
    other_roles = _roles_without_summaries(columns)
    settled = []
    for column in columns:
        is_one_figure = len(column.numbers) == 1 and len(column.first_cells) > 1
        is_replaceable = column.role is Role.UNKNOWN or column.role in other_roles or is_one_figure
        if is_replaceable and _is_called_a_summary(column):
            column = column.with_role(Role.DERIVED, reasons.A_SUMMARY)
        settled.append(column)
    return settled


def _roles_without_summaries(columns: Sequence[Column]) -> set[Role]:
    """Return the roles for which there are other numbers. A series with no role yet may be the catches."""
    roles: set[Role] = set()
    for column in columns:
        if not column.numbers or column.has(*SUMMARY) or column.is_a_count:
            continue
        if column.role is not Role.UNKNOWN:
            roles.add(column.role)
        elif column.series is not None:
            roles.add(Role.CATCH)
    return roles


def _is_called_a_summary(column: Column) -> bool:
    if column.role not in _MAY_BE_DERIVED or column.is_given or not column.is_numeric:
        return False
    is_min_for_minutes = column.role is Role.TIME and not column.own_heading.stem
    return column.has(*SUMMARY) and not is_min_for_minutes
