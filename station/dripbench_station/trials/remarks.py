"""What the user is told, on importing a campaign, about how its sheets were read."""

from collections.abc import Mapping, Sequence
from typing import Any

from dripbench.messages.language import Message
from dripbench.model.base import CampaignOf, SheetTrial


def notes(campaign: CampaignOf[Any]) -> list[str]:
    """Return how the sheets were read."""
    return as_lines({trial.name: trial.sheet_notes for trial in campaign.trials})


def warnings(campaign: CampaignOf[Any]) -> list[str]:
    """Return the doubts that were raised while the sheets were read."""
    sheet_trials = [trial for trial in campaign.trials if isinstance(trial, SheetTrial)]
    return as_lines({trial.name: trial.sheet_warnings for trial in sheet_trials})


def as_lines(messages_by_trial: Mapping[str, Sequence[Message]]) -> list[str]:
    """Return a line for each trial that has any messages."""
    lines = []
    for name, messages in messages_by_trial.items():
        if messages:
            sentences = " ".join(str(message) for message in messages)
            lines.append(f"{name}: {sentences}")
    return lines
