"""Joins the tables of a grid: which have the catches, which serve those, and which only sum them up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from dripbench.i18n import Message
from dripbench.sheets.cells import Grid
from dripbench.sheets.measures import OF_WATER, Measure, Unit
from dripbench.sheets.options import Assignment, Options
from dripbench.sheets.roles import reasons
from dripbench.sheets.roles.captions import given_role
from dripbench.sheets.roles.contexts import find_contexts
from dripbench.sheets.roles.derived import factor_between
from dripbench.sheets.roles.given import find_given
from dripbench.sheets.roles.layout import find_layout
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.orientation import upright, with_units_joined
from dripbench.sheets.roles.samples import take_samples
from dripbench.sheets.roles.stacking import with_captions
from dripbench.sheets.tables.finding import Arrangement
from dripbench.sheets.titles import Phrase, Topic
from dripbench.sheets.vocabulary import SUMMARY

_NEIGHBOURS = 8
_FEWEST_IN_A_ROW = 3  # A single row with no more numbers than this has figures, and no catches.
_SERVING = (Role.TIME, Role.TARE, Role.PRESSURE, Role.TEMPERATURE)


@dataclass(frozen=True)
class Plan:
    """The roles in a whole grid. `read` are the tables of catches, and `others` all the rest.

    `loose` has the cells outside the tables, which make up the `phrases`. `matched` are the user's
    assignments that found something, and `has_column` is whether the option `column` did.
    """

    grid: Grid
    loose: Grid
    phrases: Sequence[Phrase]
    read: Sequence[Layout]
    others: Sequence[Layout]
    matched: frozenset[Assignment]
    ambiguous: frozenset[Assignment]
    has_column: bool


def make_plan(grid: Grid, arrangement: Arrangement, phrases: Sequence[Phrase], options: Options) -> Plan:
    contexts = find_contexts(arrangement.tables, phrases)
    as_found = zip(arrangement.tables, find_given(arrangement.tables, options), strict=True)
    tables = [with_units_joined(upright(table, given)) for table, given in as_found]
    givens = find_given(tables, options)
    layouts = [
        find_layout(table, context, given, options, is_alone=len(tables) == 1)
        for table, context, given in zip(tables, contexts, givens, strict=True)
    ]
    has_column = any(given.chosen for given in givens)
    if has_column:
        layouts = [
            layout if given.chosen or layout.holds in _SERVING else _left_out(layout, reasons.NOT_CHOSEN)
            for layout, given in zip(layouts, givens, strict=True)
        ]

    layouts = _without_derived_tables(_with_companions(layouts), options)
    read = _tables_of_catches(layouts)
    read_ids = set(map(id, read))
    others = [layout for layout in layouts if id(layout) not in read_ids]
    matched = {assignment for given in givens for assignment in given.matched}
    matched |= {it for it in options.assignments if any(given_role(phrase, [it]) for phrase in phrases)}
    ambiguous = frozenset(assignment for given in givens for assignment in given.ambiguous)
    read = with_captions(read, options.assignments)
    return Plan(grid, arrangement.loose, phrases, read, others, frozenset(matched), ambiguous, has_column)


def _left_out(layout: Layout, reason: Message, role: Role = Role.IGNORE) -> Layout:
    return replace(layout, holds=role, reason=reason)


def _tables_of_catches(layouts: Sequence[Layout]) -> list[Layout]:
    catches = [layout for layout in layouts if layout.holds is Role.CATCH]
    timed = [layout for layout in layouts if layout.holds is Role.TIME and layout.reason is None]
    has_own_word = [layout for layout in catches if _is_sure_by_itself(layout)]
    possible = has_own_word or timed or catches
    if not possible:
        return []

    def headings(layout: Layout) -> list[str]:
        return [slot.column.own.stem for slot in layout.slots]

    models = has_own_word or timed or [max(catches, key=lambda it: len(it.rows) * len(it.slots))]
    known = {tuple(headings(model)) for model in models}
    model_ids = set(map(id, models))
    same_kind = [layout for layout in layouts if layout.holds is models[0].holds and layout.reason is None]
    return [layout for layout in same_kind if id(layout) in model_ids or tuple(headings(layout)) in known]


def _is_sure_by_itself(layout: Layout) -> bool:
    """A unit in the sheet's title makes its largest table sure, but not a list of figures beside that."""
    columns = [slot.column for slot in layout.slots]
    is_titled = any(phrase.heading.measure in OF_WATER for phrase in layout.context.titles)
    has_word = any(it.is_given or it.own.names_water or it.unit for it in columns)
    return has_word or (is_titled and bool(layout.table.header))


def _shape(layout: Layout) -> tuple[int, int]:
    return len(layout.rows), len(layout.slots)


def _with_companions(layouts: Sequence[Layout]) -> list[Layout]:
    """A table of times or pressures serves the nearest table of catches of its shape, sought above first."""
    layouts = list(layouts)
    for index, layout in enumerate(layouts):
        if layout.holds not in _SERVING:
            continue
        before = range(index - 1, max(-1, index - _NEIGHBOURS), -1)
        after = range(index + 1, min(len(layouts), index + _NEIGHBOURS))
        for at in (*before, *after):
            served = layouts[at]
            is_free = served.holds is Role.CATCH and layout.holds not in served.companions
            is_useful = is_free and (layout.holds is not Role.TIME or not _has_flows(served))
            if is_useful and _shape(served) == _shape(layout) and _is_labelled_alike(served, layout):
                layouts[at] = replace(served, companions={**served.companions, layout.holds: layout})
                layouts[index] = replace(layout, reason=reasons.SERVES_ANOTHER)
                break
    return layouts


def _is_labelled_alike(one: Layout, other: Layout) -> bool:
    """Whether rows that have the same labels come in the same order."""
    firsts = [[each.table.body[row][0].text for row in each.rows] for each in (one, other)]
    return firsts[0] == firsts[1] or set(firsts[0]) != set(firsts[1])


def _unit(layout: Layout) -> Unit | None:
    return layout.slots[0].column.unit or next(iter(layout.context.units(*OF_WATER)), None)


def _has_flows(layout: Layout) -> bool:
    unit = _unit(layout)
    return unit is not None and unit.measure is Measure.FLOW


def _gives_flows(layout: Layout, options: Options) -> bool:
    slot = layout.slots[0]
    is_stated = slot.column.amount(Measure.TIME) or layout.context.stated(Topic.DURATION) or options.duration
    return bool(_has_flows(layout) or slot.times or Role.TIME in layout.companions or is_stated)


def _without_derived_tables(layouts: Sequence[Layout], options: Options) -> list[Layout]:
    """Leave out a table that has another's catches in another unit, or their means."""
    layouts = list(layouts)
    for index, layout in enumerate(layouts):
        for at in range(max(0, index - _NEIGHBOURS), min(len(layouts), index + _NEIGHBOURS)):
            source = layouts[at]
            is_measured = source.holds is Role.CATCH or (source.holds is Role.TIME and source.reason is None)
            if at == index or layout.holds is not Role.CATCH or not is_measured:
                continue
            if _is_summary_of(layout, source) or _is_conversion_of(layout, source, at < index, options):
                layouts[index] = _left_out(layout, reasons.WORKED_OUT, Role.DERIVED)
                break
    return layouts


def _values(layout: Layout) -> list[float]:
    samples = take_samples(layout)
    if times := layout.companions.get(Role.TIME):
        rates = {(it.row, it.slot): it.value for it in take_samples(times)}
        return [it.value * rates.get((it.row, it.slot), 0) for it in samples]
    return [sample.value for sample in samples]


def _rounding(layout: Layout) -> float:
    return min(slot.column.rounding for slot in layout.slots)


def _is_conversion_of(layout: Layout, source: Layout, is_later: bool, options: Options) -> bool:
    unit, source_unit = _unit(layout), _unit(source)
    is_same_unit = unit is source_unit or (unit and source_unit and unit.equals(source_unit))
    if is_same_unit or _shape(layout) != _shape(source):
        return False
    gives, source_gives = _gives_flows(layout, options), _gives_flows(source, options)
    is_the_lesser = (source_gives and not gives) or (source_gives == gives and is_later)
    values, source_values = _values(layout), _values(source)
    if not is_the_lesser or len(values) != len(source_values):
        return False
    leeway = _rounding(layout) + 0.002 * fmean(values or [0])
    return factor_between(values, source_values, leeway, _rounding(source) * (not is_later)) is not None


def _is_summary_of(layout: Layout, source: Layout) -> bool:
    rows, slots = _shape(layout)
    if rows * slots >= len(source.rows) * len(source.slots):
        return False
    names = [*(slot.column.own for slot in layout.slots), *(it.heading for it in layout.context.titles[-1:])]
    is_named = any(heading.senses & SUMMARY for heading in names[: len(layout.slots)])
    if is_named and not any(slot.column.senses & SUMMARY for slot in source.slots) and layout.table.header:
        return len(layout.columns) > 1
    values = _values(layout)
    if rows == 1 and slots <= _FEWEST_IN_A_ROW < len(source.rows):
        return True
    for means in _group_means(source):
        if len(means) == len(values) > 1:
            is_equal = all(
                abs(it - of) <= 1.01 * _rounding(layout) for it, of in zip(values, means, strict=True)
            )
            if is_equal or (len(values) > 2 and factor_between(values, means, _rounding(layout) / 2)):
                return True
    return False


def _group_means(layout: Layout) -> Iterator[list[float]]:
    """Yield the means of a table's catches by each label, and by all labels but one."""
    samples = take_samples(layout)
    varying = [axis for axis in layout.axes if axis.varies]
    for axis in varying:
        for kept in ([axis], [other for other in varying if other is not axis]):
            groups: dict[tuple[str, ...], list[float]] = defaultdict(list)
            for sample in samples:
                groups[tuple(it.label(sample.row, sample.slot) for it in kept)].append(sample.value)
            yield [fmean(group) for group in groups.values()]
