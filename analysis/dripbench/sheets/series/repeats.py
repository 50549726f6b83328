"""Keeps catches of two occasions, such as before and after a flushing, from being averaged as repeats."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean, stdev

from dripbench.messages.language import Message, _, listing
from dripbench.sheets.limits import short_quote
from dripbench.sheets.moments import find_moment
from dripbench.sheets.options import Options
from dripbench.sheets.roles.names import OF_TIME, Role
from dripbench.sheets.series.catches import VisitCatch
from dripbench.sheets.series.visit_time import VisitTime, advice_on_flushing
from dripbench.sheets.vocabulary import plain

# Repeats differ systematically if their mean change is this share of the flow, and this many standard errors.
_NOTABLE_CHANGE = 0.05
_BEYOND_CHANCE = 5
_FEWEST_TO_COMPARE = 4  # emitters

_Repeats = list[list[VisitCatch]]


def check_repeats(visits: Mapping[VisitTime, Sequence[VisitCatch]], options: Options) -> list[Message]:
    """Refuse repeats that may be of another visit. Those that are known to be repeats get a warning."""
    repeats = {time: _repeated(catches) for time, catches in visits.items()}
    is_at_every_visit = all(repeats.values())

    warnings: list[Message] = []
    for time, of_visit in repeats.items():
        _check_have_one_label(time, of_visit)
        warnings += _doubts_about_labels(time, visits[time])

        undeclared = [own for own in of_visit if not _are_declared(own, options)]
        if undeclared and not is_at_every_visit:
            problem = _(
                "This emitter was caught more than once at {visit}, but none was at some other visits.",
                visit=time.name,
            )
            raise undeclared[0][-1].refusal(f"{problem} {_remedies()}")

        if changed := _changed_together(of_visit):
            doubt = Message(
                'At {visit}, the later catches of "{treatment}" differ from the earlier ones by more than '
                "repeats do.",
                visit=time.name,
                treatment=changed.treatment,
            )
            if undeclared:
                raise changed.refusal(f"{doubt} {_remedies()}")
            warnings.append(
                Message("{doubt} They were averaged. {advice}", doubt=doubt, advice=advice_on_flushing())
            )
    return warnings


def _remedies() -> str:
    if_repeats = _('If they are repeats, number all the catches of each emitter in a column "repeat".')
    return f"{advice_on_flushing()} {if_repeats}"


def _repeated(catches: Sequence[VisitCatch]) -> _Repeats:
    """Return the catches of each emitter that has several."""
    by_emitter = defaultdict(list)
    for caught in catches:
        by_emitter[caught.identity].append(caught)
    return [own for own in by_emitter.values() if len(own) > 1]


def _are_declared(catches: Sequence[VisitCatch], options: Options) -> bool:
    """Whether the sheet's labels or the user say that an emitter's catches are repeats."""
    is_by_the_user = any(given.role in (Role.REPEAT, Role.EMITTER) for given in options.assignments)
    return is_by_the_user or bool(options.columns_are) or all(caught.has_repeat_label for caught in catches)


def _check_have_one_label(time: VisitTime, repeats: _Repeats) -> None:
    for first, *later in repeats:
        for caught in later:
            differing = set(first.written) ^ set(caught.written)
            names = sorted({f'"{short_quote(label.label)}"' for label in differing})
            if names:
                problem = _(
                    "{names} would be one visit, {visit}, although they have the same emitters.",
                    names=listing(names),
                    visit=time.name,
                )
                raise caught.refusal(f"{problem} {advice_on_flushing()}")


def _doubts_about_labels(time: VisitTime, catches: Sequence[VisitCatch]) -> Iterator[Message]:
    """Yield a warning if other emitters have labels of one time that say different things besides."""
    labels = dict.fromkeys(label for caught in catches for label in caught.written if label.role in OF_TIME)
    by_remark: dict[str, dict[str, str]] = defaultdict(dict)
    for label in labels:
        moment = find_moment(label.label)
        by_remark[label.name][plain(moment.rest) if moment else ""] = f'"{short_quote(label.label)}"'
    for names in by_remark.values():
        if len(names) > 1:
            yield Message(
                "{names} were taken as one visit, {visit}. {advice}",
                names=listing(list(names.values())),
                visit=time.name,
                advice=advice_on_flushing(),
            )


def _changed_together(repeats: _Repeats) -> VisitCatch | None:
    """Return a late catch of a treatment whose emitters mostly rose, or mostly fell, within one visit."""
    by_treatment: dict[str, _Repeats] = defaultdict(list)
    for own in repeats:
        by_treatment[own[0].treatment].append(own)

    for of_treatment in by_treatment.values():
        changes = [_change(own[0].catch.flow, own[-1].catch.flow) for own in of_treatment]
        if len(changes) < _FEWEST_TO_COMPARE:
            continue
        standard_error = stdev(changes) / math.sqrt(len(changes))
        if abs(fmean(changes)) > max(_NOTABLE_CHANGE, _BEYOND_CHANCE * standard_error):
            return of_treatment[0][-1]
    return None


def _change(first: float, last: float) -> float:
    larger = max(first, last)
    return (last - first) / larger if 0 < larger < math.inf else 0
