"""Declares a kind whose trials are read from sheets. All such kinds share one form of campaign file."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dripbench.files.sheet_campaigns import read_sheet_campaign, sheet_campaign_texts
from dripbench.files.sheet_campaigns.reading import ReadTrials
from dripbench.kinds.declaration import ResultsT, TrialKind
from dripbench.messages.language import Message
from dripbench.model.base import CampaignOf, SheetTrial
from dripbench.report.blocks import Outline


def sheet_kind(
    *,
    name: str,
    label: Message,
    campaign: type[CampaignOf[Any]],
    trial: type[SheetTrial],
    read_trials: ReadTrials,
    results: type[ResultsT],
    evaluate: Callable[..., ResultsT],
    outline: Callable[[ResultsT], Outline],
) -> TrialKind[Any, ResultsT, Any]:
    """Return the kind's declaration. `TrialKind` says what each argument is."""
    return TrialKind(
        name=name,
        label=label,
        campaign=campaign,
        trial=trial,
        read=partial(read_sheet_campaign, model=campaign, read_trials=read_trials),
        write=sheet_campaign_texts,
        results=results,
        evaluate=evaluate,
        outline=outline,
    )
