"""Chooses the campaigns and the trials that go into a series, and what they agree on about the emitter."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _, listing
from dripbench.model import Campaign, Emitter, Trial
from dripbench.units import LPH

# Flows that agree to this many decimals of L/h are the same catches, even after an export and an import.
_DECIMALS_OF_A_COPY = 4

_Fingerprint = frozenset[tuple[tuple[int, float], ...]]


@dataclass(frozen=True, kw_only=True)
class Source:
    """One campaign, with those of its trials that can be visits."""

    title: str
    treatment: str
    trials: list[Trial]
    fingerprint: _Fingerprint


def _is_a_visit(trial: Trial) -> bool:
    return trial.leak is None and bool(trial.catches)


def source_of(campaign: Campaign, treatment: str | None) -> Source:
    if not isinstance(campaign, Campaign):
        raise InputError(_("Only campaigns on a lateral can be joined into a series."))

    trials = [trial for trial in campaign if _is_a_visit(trial)]
    if not trials:
        problem = _(
            'The campaign "{title}" has no trial with catches and without a leak. Leave it out.',
            title=campaign.title,
        )
        raise InputError(problem)

    if treatment is None or not str(treatment).strip():
        treatment = campaign.title
    # The model writes a name in this way, and two spellings of one treatment must not pass for two.
    treatment = unicodedata.normalize("NFC", " ".join(str(treatment).split()))
    fingerprint = frozenset(_rounded_flows(trial) for trial in trials)
    return Source(title=campaign.title, treatment=treatment, trials=trials, fingerprint=fingerprint)


def _rounded_flows(trial: Trial) -> tuple[tuple[int, float], ...]:
    flows = trial.emitter_flows
    return tuple((emitter, round(flow / LPH, _DECIMALS_OF_A_COPY)) for emitter, flow in flows.items())


def without_copies(given: Sequence[Source]) -> tuple[list[Source], list[Message]]:
    """Leave out a campaign whose catches are all in another, as in a file that was exported earlier."""
    longest_first = sorted(range(len(given)), key=lambda index: -len(given[index].trials))
    kept: list[int] = []
    warnings = []
    for index in longest_first:
        source = given[index]
        originals = [given[other] for other in kept if source.fingerprint <= given[other].fingerprint]
        if originals:
            warnings.append(_on_a_copy(source, originals[0]))
        else:
            kept.append(index)
    return [given[index] for index in sorted(kept)], warnings


def _on_a_copy(copy: Source, original: Source) -> Message:
    if copy.treatment != original.treatment:
        problem = _(
            'The same catches were given for "{first}" and for "{second}". Leave one of them out.',
            first=original.treatment,
            second=copy.treatment,
        )
        raise InputError(problem)
    return Message(
        'The catches of "{title}" were given twice. They count once, since a copy is no replicate.',
        title=copy.title,
    )


def shared_emitter(sources: Sequence[Source]) -> tuple[Emitter, list[Message]]:
    """Return what all the campaigns agree on about the emitter. One curve corrects the whole series."""
    emitters = {source.trials[0].emitter for source in sources}
    if len(emitters) == 1:
        return emitters.pop(), []

    curves = {Emitter(exponent=each.exponent, regulated_range=each.regulated_range) for each in emitters}
    if len(curves) == 1:
        return curves.pop(), []
    warning = Message(
        "The campaigns do not all give the same exponent and regulated range for the emitter, so none of "
        "them is used to correct for pressure."
    )
    return Emitter(), [warning]


def on_trials_left_out(campaigns: Sequence[Campaign]) -> Iterator[Message]:
    for campaign in campaigns:
        left_out = [trial.name for trial in campaign if not _is_a_visit(trial)]
        if left_out:
            yield Message(
                'These trials of "{title}" have a leak or only a summary, and are left out: {names}.',
                title=campaign.title,
                names=listing(left_out),
            )
