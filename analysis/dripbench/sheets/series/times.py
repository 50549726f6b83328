"""Says at which visit each batch of catches was taken."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _, listing
from dripbench.sheets.dates import DateError, count_months, is_a_month, may_have_been_turned, read_dates
from dripbench.sheets.limits import short_quote
from dripbench.sheets.moments import Moment, Scale, find_moment, is_a_sure_moment, moment_of_label
from dripbench.sheets.options import Options
from dripbench.sheets.roles.names import OF_TIME, Role
from dripbench.sheets.series.days import find_first_days
from dripbench.sheets.series.hours import HoursReader
from dripbench.sheets.series.named import find_named_moments
from dripbench.sheets.series.records import Batch
from dripbench.sheets.series.visit_time import VisitTime
from dripbench.sheets.tidy import Group

_CELLS_TO_TELL_A_MARK = 200


class Timetable(NamedTuple):
    """For each batch, its visit and the labels that are left besides its time."""

    times: list[VisitTime]
    other_labels: list[tuple[Group, ...]]
    notes: list[Message]
    warnings: list[Message]


class _Sorted(NamedTuple):
    """The labels of one batch: those that say when, by their scale and their place on it, and the others."""

    moments: dict[tuple[Scale, int], Moment]
    others: tuple[Group, ...]


def find_times(batches: Sequence[Batch], options: Options) -> Timetable:
    """Return the visit of each batch. Only the sheet of a single named visit may lack a time."""
    kinds = _kinds_of_time(batches)
    named: dict[Group, Moment] = {}
    for kind in kinds:
        named.update(find_named_moments(batches, kind))
    labels = [_sorted_labels(batch, kinds, named) for batch in batches]
    timetable = Timetable([], [of_batch.others for of_batch in labels], notes=[], warnings=[])
    if not kinds and options.likely is not None:
        return timetable._replace(times=[VisitTime(0, options.likely)] * len(batches))
    if not kinds:
        raise batches[0].refusal(_why_no_time(options))

    moments = _best_moments(batches, labels)
    if moments[0].scale is Scale.DATE:
        times = _by_date(batches, moments, timetable)
    else:
        times = _by_number(batches, moments, timetable, options)
    return timetable._replace(times=times)


def _why_no_time(options: Options) -> str:
    return _(
        'Nothing says when the catches were taken. Add a column "hours" or "date", or head the columns like '
        '"0 h" and "100 h". If the sheet has such a column, name it, as in {option}.',
        option=options.spell_role("column C", Role.HOURS),
    )


def _kinds_of_time(batches: Sequence[Batch]) -> set[Hashable]:
    """Return the kinds of labels that say when. Captions and worksheets do only if nothing surer changes."""
    by_kind: dict[Hashable, set[Group]] = defaultdict(set)
    for batch in batches:
        for label in batch.labels:
            by_kind[label.kind].add(label)

    sure = {kind for kind, labels in by_kind.items() if all(label.role in OF_TIME for label in labels)}
    if any(len(by_kind[kind]) > 1 for kind in sure):
        return sure
    unheaded = [kind for kind, labels in by_kind.items() if not any(label.name for label in labels)]
    return sure | {kind for kind in unheaded if _all_say_when(by_kind[kind])}


def _all_say_when(labels: set[Group]) -> bool:
    if len(labels) == 1:
        return all(is_a_sure_moment(label.label) for label in labels)
    if all(find_moment(label.label) or is_a_month(label.label) for label in labels):
        return True

    # Worksheets may be called "0", "100" and "200", or "2025" and "2026".
    texts = {label.label for label in labels}
    are_years = all(count_months(text) for text in texts)
    return all(text.isdecimal() for text in texts) and ("0" in texts or are_years)


def _sorted_labels(batch: Batch, kinds: set[Hashable], named: Mapping[Group, Moment]) -> _Sorted:
    moments: dict[tuple[Scale, int], Moment] = {}
    others = []
    for label in batch.labels:
        if label.kind not in kinds:
            others.append(label)
            continue

        moment = named.get(label) or _moment_of(label, batch)
        place = len([scale for scale, _place in moments if scale is moment.scale])
        moments[moment.scale, place] = moment
        if label.role not in OF_TIME:
            others.append(
                label._replace(label=moment.rest)
            )  # The caption "Acid, 100 h" names a treatment too.
    return _Sorted(moments, tuple(others))


def _moment_of(label: Group, batch: Batch) -> Moment:
    if not label.label:
        raise batch.refusal(_("This catch has no label. Write it."))

    worded = find_moment(label.label)
    is_a_year = label.role is not Role.HOURS and count_months(label.label) is not None
    if worded is None and (label.role is Role.DATE or is_a_year):
        return Moment(label.label, Scale.DATE, label.label)

    moment = moment_of_label(label.label, label.name)
    if moment is None:
        problem = _(
            '"{label}" does not say when. Write it like "100 h", "Day 30" or 2026-03-15.',
            label=short_quote(label.label),
        )
        raise batch.refusal(problem)
    return moment


def _best_moments(batches: Sequence[Batch], labels: Sequence[_Sorted]) -> list[Moment]:
    """Return each batch's moment on one scale. Hours or dates are taken, whichever give fewer visits."""
    scales = dict.fromkeys(scale for of_batch in labels for scale in of_batch.moments)
    complete = []
    for scale in scales:
        moments = [_moment_on(scale, of_batch) for of_batch in labels]
        if all(moments):
            complete.append([moment for moment in moments if moment])
    if not complete:
        raise _on_several_scales(batches, labels)

    sound = [moments for moments in complete if _keeps_visits_apart(moments, batches, labels)]
    if not sound:
        problem = _("The sheet times the visits in two ways that disagree. Correct one, or leave it out.")
        raise batches[0].refusal(problem)
    return min(sound, key=_unsuitability)


def _moment_on(scale: tuple[Scale, int], labels: _Sorted) -> Moment | None:
    """Return a batch's moment on a scale. "Initial" is the 0 of hours and of days alike."""
    if scale in labels.moments:
        return labels.moments[scale]
    wanted, _place = scale
    for moment in labels.moments.values():
        if moment.is_the_start and wanted in (Scale.HOURS, Scale.DAYS):
            return moment._replace(scale=wanted)
    return None


def _on_several_scales(batches: Sequence[Batch], labels: Sequence[_Sorted]) -> InputError:
    examples = {}
    for batch, of_batch in zip(batches, labels, strict=True):
        if not of_batch.moments:
            return batch.refusal(
                _("Nothing says when this catch was taken. Give its table the hours or the date.")
            )
        for moment in of_batch.moments.values():
            examples[moment.scale] = moment.text
    problem = _(
        "The visits are timed in different ways: {examples}. Give hours to all of them, or dates to all.",
        examples=listing(list(examples.values())),
    )
    return batches[-1].refusal(problem)


def _keeps_visits_apart(
    moments: Sequence[Moment], batches: Sequence[Batch], labels: Sequence[_Sorted]
) -> bool:
    """Whether no emitter comes twice at one moment, as it does if the hours are only those of each day."""
    if all(len(of_batch.moments) == 1 for of_batch in labels):
        return True
    seen: dict[Hashable, set[tuple[str, str]]] = defaultdict(set)
    for moment, batch, of_batch in zip(moments, batches, labels, strict=True):
        earlier = seen[moment.text, of_batch.others]
        emitters = batch.emitters
        if not earlier.isdisjoint(emitters):
            return False
        earlier |= emitters
    return True


def _unsuitability(moments: Sequence[Moment]) -> tuple[bool, bool, int, int]:
    """Return what speaks against a scale, the gravest first, as a key that sorts the best first."""
    count = len({moment.text for moment in moments})
    scale = moments[0].scale
    return count < 2, scale in (Scale.DAYS, Scale.ORDER), count, scale.value


def _by_number(
    batches: Sequence[Batch], moments: Sequence[Moment], timetable: Timetable, options: Options
) -> list[VisitTime]:
    reader = HoursReader([moment.value for moment in set(moments)], _decimal_marks(batches), options)
    by_order: dict[float, VisitTime] = {}
    times = []
    for batch, moment in zip(batches, moments, strict=True):
        try:
            order = reader.read(moment.value) * moment.size
        except InputError as error:
            raise batch.refusal(error) from None
        time = VisitTime(order, moment.text)
        if moment.scale is Scale.HOURS:
            time = VisitTime(order, f"{round(order, 4):.10g} h", hours=order)
        times.append(by_order.setdefault(order, time))

    if any(moment.is_assumed for moment in moments):
        timetable.warnings.append(
            Message('The times have no unit, and were taken as hours. If they are days, write "Day 30".')
        )
    if moments[0].scale is not Scale.HOURS:
        timetable.notes.append(_only_in_order())
    return times


def _only_in_order() -> Message:
    return Message("The visits have no hours of running and no dates, so they are only put in order.")


def _decimal_marks(batches: Sequence[Batch]) -> set[str]:
    marks = set()
    for batch in batches:
        for record in batch.records[:_CELLS_TO_TELL_A_MARK]:
            marks.add(batch.sheet.grid.cell(record.catch.address).decimal_mark)
    return marks - {""}


def _by_date(batches: Sequence[Batch], moments: Sequence[Moment], timetable: Timetable) -> list[VisitTime]:
    texts = [moment.value for moment in moments]
    months = [count_months(text) for text in texts]
    if all(months):
        timetable.notes.append(_only_in_order())
        names = dict(zip(months, texts, strict=True))
        return [VisitTime(month, names[month]) for month in months if month]

    distinct = list(dict.fromkeys(texts))
    try:
        date_of = read_dates(distinct)
    except DateError as error:
        raise batches[texts.index(error.text)].refusal(error) from None
    if turned := may_have_been_turned(distinct):
        timetable.warnings.append(
            Message(
                "The dates are written in two ways. Check that the day and the month of {date} were not "
                "exchanged.",
                date=turned,
            )
        )

    dates = [date_of[text] for text in texts]
    first_days = find_first_days(dates, batches, timetable.other_labels)
    if len(set(first_days.values())) < len(first_days):
        timetable.notes.append(
            Message("Catches of different emitters within 3 days are one visit, dated by its first day.")
        )
    return [
        VisitTime(day.toordinal(), day.isoformat(), date=day) for day in map(first_days.get, dates) if day
    ]
