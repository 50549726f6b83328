"""Finds the labels of a series that may be a factor of the experiment, although they were not read as one.

It goes by how a column's values are arranged among the laterals, whatever role its heading gave it.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from dripbench.sheets import labels
from dripbench.sheets.moments import is_a_sure_moment
from dripbench.sheets.options import Options
from dripbench.sheets.roles.axes import labels_of
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.hints import were_set
from dripbench.sheets.roles.model import Along, Axis, Layout, count_label_sets, tells_more
from dripbench.sheets.roles.names import OF_TIME, ON_A_LATERAL, Role
from dripbench.sheets.roles.side_by_side import LIKE_SIZE
from dripbench.sheets.vocabulary import PLOTS, WordSense, words

_MOST_COLUMNS = 40  # This bounds the work on a very wide table.
_MOST_LEVELS = 12  # A factor seldom has more levels than this.
_MOST_MODELS = 6  # An experiment seldom compares more models of emitter than this.
_MOST_SETS_PER_LATERAL = 2 / 3  # More sets than this are those of a measurement with a few ties.
_FEWEST_LEVELS_PER_EMITTER = 1.75  # A factor has two, less some missing catches.
_SET_PRESSURE_RATIO = 1.15  # Laterals that run at one pressure differ by less than this.

_OF_TREATMENTS = (Role.TREATMENT, Role.GROUP)
_OF_LATERALS = (*_OF_TREATMENTS, Role.BLOCK, Role.LATERAL)
_NEVER_FACTORS = (*_OF_TREATMENTS, Role.CATCH, Role.TARE, Role.DERIVED, Role.LOGGED, Role.DATE)


def sorting_laterals(layout: Layout) -> list[Axis]:
    """Return the columns that sort the laterals of one treatment into sets."""
    return [axis for axis in _open_columns(layout) if _sorts_laterals(layout, axis)]


def dividing_emitters(layout: Layout, options: Options) -> list[Axis]:
    """Return the labels under which the same laterals or emitters come again, the likeliest factor first."""
    if any(axis.role is Role.UNKNOWN and axis.varies and not axis.is_counted for axis in layout.axes):
        return []  # Those labels are asked about first.
    columns = [axis for axis in _open_columns(layout) if _brings_emitters_again(layout, axis)]
    return columns + _outer_labels_of_emitters(layout, options)


def treatments_like_catches(layout: Layout) -> list[Axis]:
    """Return the columns that were taken to name treatments, and whose numbers scatter as catches do."""
    size = layout.first_slot.column.typical
    found = []
    for axis in _down(layout, Role.TREATMENT):
        column = _column(layout, axis)
        if column.is_given or not column.is_numeric or column.is_a_count:
            continue
        is_of_their_size = size / LIKE_SIZE <= column.typical <= size * LIKE_SIZE
        is_irregular = len(axis.distinct) > _MOST_LEVELS and axis.change_count > len(layout.rows) / 2
        if is_of_their_size and is_irregular:
            found.append(axis)
    return found


def _down(layout: Layout, *roles: Role) -> list[Axis]:
    """Return the columns of labels that have one of these roles, or all of them if none is named."""
    written = [axis for axis in layout.axes if axis.column is not None]
    return [axis for axis in written if not roles or axis.role in roles]


def _without(axes: Sequence[Axis], left_out: Axis) -> list[Axis]:
    return [axis for axis in axes if axis.column != left_out.column]


def _column(layout: Layout, axis: Axis) -> Column:
    assert axis.column is not None
    return layout.columns[axis.column]


def _open_columns(layout: Layout) -> Iterator[Axis]:
    """Yield, as labels, each column that could be a factor, and whose role the user did not give."""
    columns = [column for column in layout.columns if column.role not in _NEVER_FACTORS and not column.moment]
    for column in columns[:_MOST_COLUMNS]:
        is_a_remark = column.has(WordSense.REMARK) and not all(cell.text for cell in column.first_cells)
        if column.is_given or is_a_remark or column in layout.slot_columns:
            continue
        axis = Axis(column.text, Along.ROWS, labels_of(layout, column), column.role, column=column.index)
        if axis.varies and not _only_drifts(layout, column):
            yield axis


def _only_drifts(layout: Layout, column: Column) -> bool:
    """Whether pressures or temperatures are too close together to have been set apart."""
    if column.role not in (Role.PRESSURE, Role.TEMPERATURE):
        return False
    cells = (layout.cell(row, column) for row in layout.rows)
    numbers = {cell.number for cell in cells if cell.number is not None}
    if column.role is Role.TEMPERATURE:
        return not were_set(numbers)
    return not numbers or max(numbers) < _SET_PRESSURE_RATIO * min(numbers)


def _sorts_laterals(layout: Layout, axis: Axis) -> bool:
    """Whether each lateral has one value, and the values part the laterals of a treatment into sets."""
    treatments = _down(layout, *_OF_TREATMENTS)
    laterals = _down(layout, *_OF_LATERALS)
    if tells_more(axis, laterals) or not tells_more(axis, treatments):
        return False

    are_sets = count_label_sets([*treatments, axis]) <= _MOST_SETS_PER_LATERAL * count_label_sets(laterals)
    if axis.role is Role.LATERAL:
        return are_sets and _is_the_outer_lateral(layout, axis)
    if axis.role is Role.BLOCK:
        # Blocks that tell laterals apart are judged with the design.
        is_spare = not tells_more(axis, _without(laterals, axis))
        return are_sets and is_spare and PLOTS.isdisjoint(words(axis.name))
    return are_sets or _has_the_same_levels_throughout(axis, treatments)


def _is_the_outer_lateral(layout: Layout, axis: Axis) -> bool:
    """Whether it is like "Tape" beside "Lateral", where both were taken to name the laterals."""
    others = [other for other in _without(_down(layout, Role.LATERAL), axis) if other.varies]
    if not others or any(_column(layout, other).is_given for other in others):
        return False
    return all(axis.change_count <= other.change_count for other in others)


def _has_the_same_levels_throughout(axis: Axis, treatments: Sequence[Axis]) -> bool:
    """Whether it is like a factor with one lateral at each level, and does not merely count them."""
    levels: dict[Hashable, set[str]] = defaultdict(set)
    for position, label in enumerate(axis.labels):
        levels[tuple(other.labels[position] for other in treatments)].add(label)

    counting = {str(number + 1) for number in range(len(axis.distinct))}
    if len(levels) < 2 or set(axis.distinct) == counting or axis.role is Role.REPEAT:
        return False
    return all(len(own) == len(axis.distinct) for own in levels.values())


def _brings_emitters_again(layout: Layout, axis: Axis) -> bool:
    """Whether an unused column, or a second time, is all that tells rows with the same labels apart."""
    others = _without(_down(layout), axis)
    is_a_label = len(others) < len(_down(layout))
    if axis.column in layout.time_indexes or len(axis.distinct) > _MOST_LEVELS:
        return False
    if is_a_label and not _is_a_second_time(layout, axis):
        return False

    count = count_label_sets([*others, axis])
    has_emitters = any(other.role in ON_A_LATERAL and not other.is_counted for other in layout.axes)
    is_regular = count == len(layout.rows) or (is_a_label and not has_emitters)
    is_measured = not has_emitters and not is_a_label and axis.change_count > len(layout.rows) / 2
    return is_regular and not is_measured and count >= _FEWEST_LEVELS_PER_EMITTER * count_label_sets(others)


def _is_a_second_time(layout: Layout, axis: Axis) -> bool:
    """Whether something else times the visits, and is the likelier to."""
    if axis.role is not Role.HOURS:
        return False
    times = [other for other in layout.axes if other.role in OF_TIME and other.column != axis.column]
    if any(other.along is not Along.ROWS for other in times):
        return True

    crossed = [other for other in times if tells_more(other, _without(_down(layout), other))]
    if crossed:
        return all(_likeness_to_visits(axis) <= _likeness_to_visits(other) for other in crossed)
    return is_a_sure_moment(layout.context.worksheet or "")


def _likeness_to_visits(axis: Axis) -> tuple[bool, bool, int]:
    return axis.role is Role.DATE, "0" in axis.distinct, len(axis.distinct)


def _outer_labels_of_emitters(layout: Layout, options: Options) -> list[Axis]:
    """Return labels that were taken to name emitters, and stand over other emitters or over laterals."""
    if any(given.role in ON_A_LATERAL for given in options.assignments):
        return []

    naming = [axis for axis in layout.axes if axis.role in ON_A_LATERAL and axis.varies]
    written = [axis for axis in naming if axis.column is not None or axis.level is not None]
    outer = []
    for axis in written:
        if _names_stretches(axis) or (options.columns_are and axis.along is Along.SLOTS):
            continue
        crossed = [other for other in written if other is not axis and _are_crossed(layout, axis, other)]
        numbers_a_stretch = _is_bare(axis) and any(map(_names_stretches, crossed))
        if (crossed and not numbers_a_stretch) or _stands_over_laterals(layout, axis):
            outer.append(axis)
    return sorted(outer, key=lambda axis: (_is_bare(axis), len(axis.distinct)))


def _is_bare(axis: Axis) -> bool:
    return all(label.isdecimal() or len(label) <= 1 for label in axis.distinct)


def _names_stretches(axis: Axis) -> bool:
    return labels.are_places(axis.distinct) or (axis.role is Role.PLANT and _is_bare(axis))


def _are_crossed(layout: Layout, one: Axis, other: Axis) -> bool:
    """Whether, within a lateral, the labels of each come again under those of the other."""
    if one.along is not other.along:
        return True
    laterals = [axis for axis in layout.axes if axis.along is one.along and axis.role in _OF_LATERALS]
    return tells_more(one, [*laterals, other]) and tells_more(other, [*laterals, one])


def _stands_over_laterals(layout: Layout, axis: Axis) -> bool:
    laterals = [other for other in layout.axes if other.role is Role.LATERAL and other.along is axis.along]
    is_outer = any(axis.change_count < lateral.change_count for lateral in laterals)
    if axis.along is Along.SLOTS:
        return is_outer
    # Rows may be in any order, so only a few codes in long runs are suspect.
    is_in_runs = axis.change_count < len(layout.rows) / 2
    return is_outer and is_in_runs and not _is_bare(axis) and len(axis.distinct) <= _MOST_MODELS
