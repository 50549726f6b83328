"""Keeps a label that tells two occasions apart, such as "after flushing", from making a treatment."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from dripbench.messages.language import _
from dripbench.sheets.limits import short_quote
from dripbench.sheets.options import Options
from dripbench.sheets.roles.names import Role
from dripbench.sheets.selection import same_name
from dripbench.sheets.series.records import Batch
from dripbench.sheets.series.visit_time import VisitTime, advice_on_flushing
from dripbench.sheets.tidy import Group
from dripbench.sheets.vocabulary import words

_OF_AN_OCCASION = frozenset({"before", "after", "antes", "despues", "tras", "depois", "apos", "pre", "post"})
_OF_FLUSHING = ("flush", "lavad", "lavag", "purg", "clean", "limpi")  # These begin words.


class _Split(NamedTuple):
    """A `label` of a `batch` whose laterals also have the `other` label at the same `time`."""

    label: Group
    other: Group
    batch: Batch
    time: VisitTime


def check_factors(
    batches: Sequence[Batch],
    times: Sequence[VisitTime],
    labels: Sequence[tuple[Group, ...]],
    factors: Sequence[Hashable],
    options: Options,
) -> None:
    """Refuse a label of treatments that may as well mark a second catch of the same laterals."""
    visits_of: dict[Group, set[VisitTime]] = defaultdict(set)
    for time, own in zip(times, labels, strict=True):
        for label in own:
            visits_of[label].add(time)
    first = min(times, key=lambda time: time.order)
    has_several_visits = len(set(times)) > 1

    for split in _splits(batches, times, labels, factors):
        visits = visits_of[split.label]
        is_passing = has_several_visits and (first not in visits or len(visits) == 1)
        names_an_occasion = has_several_visits and not _OF_AN_OCCASION.isdisjoint(words(split.label.label))
        # Where one column names the treatments, a plain new name is a treatment that began later.
        is_suspect = names_an_occasion or (is_passing and (len(factors) > 1 or _is_a_remark(split)))
        if is_suspect and not _is_given(split.label, options):
            raise split.batch.refusal(_question(split, options))


def _splits(
    batches: Sequence[Batch],
    times: Sequence[VisitTime],
    labels: Sequence[tuple[Group, ...]],
    factors: Sequence[Hashable],
) -> Iterator[_Split]:
    first_splits: dict[Hashable, tuple[Group, Batch]] = {}
    for batch, time, own in zip(batches, times, labels, strict=True):
        laterals = dict.fromkeys(record.lateral for record in batch.records)
        for label in (label for label in own if label.kind in factors):
            others = tuple(other for other in own if other is not label)
            for lateral in laterals:
                key = (time, label.kind, others, lateral)
                earlier, earlier_batch = first_splits.setdefault(key, (label, batch))
                if earlier != label:
                    yield _Split(label, earlier, batch, time)
                    yield _Split(earlier, label, earlier_batch, time)


def _is_a_remark(split: _Split) -> bool:
    """Whether a label speaks of flushing, or only adds words to the other."""
    own_words = set(words(split.label.label))
    return (
        any(word.startswith(_OF_FLUSHING) for word in own_words) or set(words(split.other.label)) < own_words
    )


def _is_given(label: Group, options: Options) -> bool:
    treatments = [given for given in options.assignments if given.role is Role.TREATMENT]
    return any(given.area is not None or same_name(given.target, label.name) for given in treatments)


def _question(split: _Split, options: Options) -> str:
    problem = _(
        'At {visit}, "{label}" may mark a second catch of the same laterals, and no treatment.',
        visit=split.time.name,
        label=short_quote(split.label.label or split.other.label),
    )
    name = split.label.name
    if name:
        option = options.spell_role(name, Role.TREATMENT)
        otherwise = _("If it has laterals of its own, say {option}.", option=option)
    else:
        option = options.spell_role("treatment", Role.TREATMENT)
        otherwise = _(
            'If it has laterals of its own, name it in a column "treatment", and say {option}.', option=option
        )
    return f"{problem} {advice_on_flushing()} {otherwise}"
