"""Decides what the labels of a series are. A lateral is a replicate, so none is ever guessed."""

from collections.abc import Sequence
from dataclasses import replace

from dripbench.sheets.dates import is_a_month
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.moments import Scale, find_moment, scale_named
from dripbench.sheets.options import Options
from dripbench.sheets.roles.axes import Candidate
from dripbench.sheets.roles.deciding import decide_axes
from dripbench.sheets.roles.evidence import Evidence
from dripbench.sheets.roles.hints import Hint, LabelLook, hint_of_labels
from dripbench.sheets.roles.model import Along, Axis, Layout, count_label_sets, tells_more
from dripbench.sheets.roles.names import OF_TIME, ON_A_LATERAL, Role
from dripbench.sheets.settings import duration_in_heading
from dripbench.sheets.vocabulary import WordSense, words

# These head the factors of an experiment, of which the treatments are the combinations.
_WORDS_FOR_FACTORS = (
    "trat trt tto factor water agua source fuente filter filtro filtration filtrado filtracion type tipo "
    "dose dosis chlorine cloro acid acido fertilizer fertiliser fertilizante flushing lavado "
    "concentration concentracion quality calidad manufacturer fabricante"
)
_FACTORS = frozenset(_WORDS_FOR_FACTORS.split())
_MOST_MODELS = 6  # An experiment seldom compares more models of emitter than this.
_MOST_CANDIDATES = 20  # This bounds the work on a very wide table.


def decide_visit_axes(
    layout: Layout, down: Sequence[Candidate], across: Sequence[Candidate], options: Options
) -> list[Axis]:
    """Return the axes of a series. Any that may or may not tell laterals or treatments apart is UNKNOWN."""
    across = [_doubted(other) if _may_be_catch_times(layout, other) else other for other in across]
    down = _with_visits(down, across)
    down = _with_factors(down)
    if not options.columns_are:
        across = _with_treatments_across(down, across)
    axes = decide_axes(layout, down, across, options)

    candidates = {id(candidate.axis.labels): candidate for candidate in (*down, *across)}
    evidence = Evidence(layout)
    settled = []
    for axis in axes:
        role = _role_beyond_doubt(axis, candidates.get(id(axis.labels)), axes, evidence, options)
        settled.append(replace(axis, role=role))
    settled = [axis for axis in settled if not _is_measured_at_visits(axis, settled)]
    return _with_lone_factor(settled + _unused_factors(down, settled), candidates)


def _taken_as(candidate: Candidate, role: Role) -> Candidate:
    return replace(candidate.taken_as(role), hint=Hint(role))


def _may_be_catch_times(layout: Layout, candidate: Candidate) -> bool:
    """Whether headings such as "10 min" and "20 min" stand over volumes that have no other time."""
    are_durations = any(
        duration_in_heading(slot.column) for slot in layout.slots if slot.is_an_untimed_amount
    )
    are_flows = bool(layout.context.units(UnitMeasure.FLOW))
    return candidate.axis.role is Role.HOURS and not candidate.is_given and are_durations and not are_flows


def _doubted(candidate: Candidate) -> Candidate:
    return replace(candidate.taken_as(Role.UNKNOWN), hint=Hint(look=LabelLook.NAMED))


def _with_visits(down: Sequence[Candidate], across: Sequence[Candidate]) -> list[Candidate]:
    """Take labels such as "Before" and "After", or those under "Visit", for the time if nothing else is."""
    is_timed = any(other.axis.role in OF_TIME and other.axis.varies for other in (*down, *across))
    for candidate in down:
        if not is_timed and not candidate.is_given and _names_visits(candidate):
            return [_taken_as(other, Role.HOURS) if other is candidate else other for other in down]
    return list(down)


def _names_visits(candidate: Candidate) -> bool:
    axis = candidate.axis
    if not axis.varies or axis.role not in (Role.UNKNOWN, Role.GROUP):
        return False
    say_when = all(find_moment(label) or is_a_month(label) for label in axis.distinct)
    return say_when or scale_named(axis.name) is Scale.ORDER


def _with_factors(down: Sequence[Candidate]) -> list[Candidate]:
    """Take columns such as "Water" and "Type of emitter" for treatments, unless they change with time."""
    factors = [candidate for candidate in down if _is_worded_as_a_factor(candidate)][:_MOST_CANDIDATES]
    sure = [other.axis for other in down if other.hint.role and other not in factors]
    lasting = [axis for axis in sure if axis.role not in OF_TIME]

    taken = []
    for candidate in down:
        axis = candidate.axis
        if candidate in factors and (tells_more(axis, sure) or not tells_more(axis, lasting)):
            candidate = _taken_as(candidate, Role.TREATMENT)
        taken.append(candidate)
    return taken


def _is_worded_as_a_factor(candidate: Candidate) -> bool:
    axis = candidate.axis
    if candidate.is_given or not axis.varies or "" in axis.distinct or candidate.hint.is_a_condition:
        return False
    if axis.role not in (Role.UNKNOWN, Role.GROUP, Role.EMITTER, Role.LATERAL):
        return False
    if not _FACTORS.isdisjoint(words(axis.name)):
        return True
    are_named = len(axis.distinct) <= _MOST_MODELS and hint_of_labels(axis.distinct).look is LabelLook.NAMED
    return axis.role is Role.EMITTER and are_named and not any(map(_has_a_digit, axis.distinct))


def _has_a_digit(label: str) -> bool:
    return any(character.isdigit() for character in label)


def _with_treatments_across(down: Sequence[Candidate], across: Sequence[Candidate]) -> list[Candidate]:
    """Take headings such as "Well" and "Effluent" for the treatments, if nothing else names those."""
    has_treatments = any(other.axis.role is Role.TREATMENT for other in (*down, *across))
    named = [other for other in across if other.hint.look is LabelLook.NAMED and _are_names(other.axis)]
    if has_treatments or len(named) != 1:
        return list(across)
    return [_taken_as(other, Role.TREATMENT) if other is named[0] else other for other in across]


def _are_names(axis: Axis) -> bool:
    """Whether labels are plain names. Codes such as "T1R2" may hold a lateral's number too."""
    return axis.varies and not any(map(_has_a_digit, axis.distinct))


def _role_beyond_doubt(
    axis: Axis, candidate: Candidate | None, axes: Sequence[Axis], evidence: Evidence, options: Options
) -> Role:
    if candidate is None:
        return Role.UNKNOWN if axis.role is Role.LATERAL else axis.role
    if candidate.is_given or not axis.varies:
        return axis.role

    is_guessed = candidate.hint.role is None and candidate.hint.likely is not axis.role
    if options.columns_are and axis.along is Along.SLOTS:
        return Role.EMITTER if axis.role is Role.LATERAL and is_guessed else axis.role
    if axis.role in (Role.LATERAL, Role.TREATMENT, Role.GROUP) and is_guessed:
        return Role.UNKNOWN
    if axis.role is Role.REPEAT and _may_be_laterals(axis, axes, evidence):
        return Role.UNKNOWN
    return axis.role


def _may_be_laterals(repeats: Axis, axes: Sequence[Axis], evidence: Evidence) -> bool:
    """Whether "Repetition" may mean an experiment's replicates, and not more catches of one emitter."""
    # Laterals of good emitters agree as closely as repeats do, so only a column of laterals rules them out.
    if not any(other.role is Role.LATERAL for other in axes):
        return True
    if evidence.agreement(repeats, [other for other in axes if other is not repeats]).is_like_repeats:
        return False
    if not any(other.role is Role.LATERAL and other.varies for other in axes):
        return True
    if repeats.along is Along.SLOTS:
        return False

    others = [other for other in axes if other.along is Along.ROWS and other is not repeats]
    emitters = [other for other in others if other.role in ON_A_LATERAL and not other.is_counted]
    is_innermost = all(repeats.change_count >= other.change_count for other in emitters)
    return tells_more(repeats, others) and not (emitters and is_innermost)


def _is_measured_at_visits(axis: Axis, axes: Sequence[Axis]) -> bool:
    """Whether an unknown column changes over a lateral's visits, and tells no catches apart."""
    if axis.role is not Role.UNKNOWN or axis.column is None:
        return False
    known = [other for other in axes if other.column is not None and other.role is not Role.UNKNOWN]
    lasting = [other for other in known if other.role not in OF_TIME]
    return tells_more(axis, lasting) and not tells_more(axis, known)


def _unused_factors(down: Sequence[Candidate], axes: Sequence[Axis]) -> list[Axis]:
    """Return the unused columns that sort the laterals of one treatment into sets, as another factor does."""
    along_rows = [axis for axis in axes if axis.along is Along.ROWS]
    treatments = [axis for axis in along_rows if axis.role in (Role.TREATMENT, Role.GROUP)]
    laterals = treatments + [axis for axis in along_rows if axis.role in (Role.LATERAL, Role.BLOCK)]
    used = {axis.column for axis in axes}

    factors = []
    for candidate in down[:_MOST_CANDIDATES]:
        axis = candidate.axis
        is_a_remark = read_heading(axis.name).has(WordSense.REMARK) or "" in axis.distinct
        if axis.column in used or is_a_remark or candidate.hint.is_a_condition or not axis.varies:
            continue
        set_count = count_label_sets([*treatments, axis])
        are_sets = count_label_sets(treatments) < set_count < count_label_sets(laterals)
        if are_sets and not tells_more(axis, laterals):
            factors.append(replace(axis, role=Role.UNKNOWN))
    return factors


def _with_lone_factor(axes: Sequence[Axis], candidates: dict[int, Candidate]) -> list[Axis]:
    """Take the one unknown column of names for the treatments, if nothing else names those."""
    unknown = [axis for axis in axes if axis.role is Role.UNKNOWN and axis.varies]
    if len(unknown) != 1 or any(axis.role is Role.TREATMENT for axis in axes):
        return list(axes)

    [lone] = unknown
    candidate = candidates.get(id(lone.labels))
    is_named = candidate is not None and candidate.hint == Hint(look=LabelLook.NAMED) and _are_names(lone)
    if not is_named or lone.along is not Along.ROWS:
        return list(axes)
    return [replace(axis, role=Role.TREATMENT) if axis is lone else axis for axis in axes]
