"""What was noted while a campaign's sheets were read, for the user who imports or exports it."""

from collections.abc import Mapping, Sequence
from typing import Any

from dripbench.messages.errors import printable
from dripbench.messages.language import Message
from dripbench.model.base import CampaignOf, SheetTrial
from dripbench_station.trials.entries import LONGEST_NOTE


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


def with_warnings_as_notes(campaign: CampaignOf[Any]) -> CampaignOf[Any]:
    """Return a campaign to export. Its files hold no sheet to warn of, so each warning becomes a note."""
    if not warnings(campaign):
        return campaign

    trials = []
    for trial in campaign.trials:
        added_notes = [printable(str(warning))[:LONGEST_NOTE] for warning in trial.sheet_warnings]
        trials.append(trial.replace(notes=(*trial.notes, *added_notes), sheet_warnings=()))
    return campaign.replace(trials=tuple(trials))
