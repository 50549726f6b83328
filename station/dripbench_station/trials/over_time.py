"""Makes a series over time of the campaigns that the station has stored."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row

from dripbench.evaluation.series.visits import series_of_campaigns
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model import Campaign, Trial
from dripbench.model.series import SeriesCampaign
from dripbench_station.trials import campaigns

# A joined trial is named by its campaign too. A title and a name are cut to this, so that the two fit a name.
_LONGEST_PART_OF_A_NAME = 90


class FollowedLateral(NamedTuple):
    """The numbers of the campaigns that hold one lateral's visits, and its treatment if that was given."""

    campaigns: tuple[int, ...]
    treatment: str | None


def load_series(connection: Connection, laterals: Sequence[FollowedLateral]) -> SeriesCampaign:
    """Return the series of some laterals. A lone campaign that is a series already is taken as it is."""
    first, *others = laterals
    is_alone = not others and len(first.campaigns) == 1 and first.treatment is None
    if is_alone:
        lone_campaign = campaigns.load(connection, first.campaigns[0])
        if isinstance(lone_campaign, SeriesCampaign):
            return lone_campaign

    loaded = [_load_visits(connection, lateral.campaigns) for lateral in laterals]
    series = series_of_campaigns(loaded, [lateral.treatment for lateral in laterals])
    _check_any_is_followed(series)
    return series


def _check_any_is_followed(series: SeriesCampaign) -> None:
    """Refuse visits that are all of different laterals. The user has most likely forgotten to join them."""
    visit_counts: Counter[tuple[str, str]] = Counter()
    for visit in series.trials:
        visit_counts.update({(catch.treatment, catch.lateral) for catch in visit.catches})

    if len(series.trials) > 1 and max(visit_counts.values()) == 1:
        raise InputError(
            _(
                "Each --campaign is one lateral, and none of these has a second visit. "
                'Join the campaigns of one lateral, as in --campaign "4+7+9=effluent".'
            )
        )


def _load_visits(connection: Connection, numbers: Sequence[int]) -> Campaign:
    """Return the trials of one lateral as one campaign, which has the title of the first."""
    loaded = {number: _load_with_local_dates(connection, number) for number in numbers}
    first = loaded[numbers[0]]
    if len(loaded) == 1:
        return first

    trials = []
    for number, campaign in loaded.items():
        title = campaign.title[:_LONGEST_PART_OF_A_NAME]
        for trial in campaign.trials:
            name = f"#{number} ({title}): {trial.name[:_LONGEST_PART_OF_A_NAME]}"
            trials.append(trial.replace(name=name, baseline=None))
    return first.replace(trials=tuple(trials))


def _load_with_local_dates(connection: Connection, number: int) -> Campaign:
    campaign = campaigns.load(connection, number)
    if not isinstance(campaign, Campaign):
        problem = _(
            "Campaign {number} is not on a lateral. Give campaigns on laterals, "
            "or one series alone and with no treatment.",
            number=number,
        )
        raise InputError(problem)

    rows_by_name = {row.name: row for row in campaigns.find(connection, number).trials}
    trials = [_with_local_dates(trial, rows_by_name[trial.name]) for trial in campaign.trials]
    return campaign.replace(trials=tuple(trials))


def _with_local_dates(trial: Trial, row: Row[Any]) -> Trial:
    """Return a trial whose catches are dated in this computer's time zone.

    In UTC, an evening's visit could fall on the next day. A trial that was typed in without the timer is
    dated by its start.
    """
    is_any_timed = any(catch.started for catch in trial.catches)
    trial_start = None
    if row.started_ms and not is_any_timed:
        trial_start = datetime.fromtimestamp(row.started_ms / 1000)

    catches = []
    for catch in trial.catches:
        started = catch.started or trial_start
        catches.append(catch.replace(started=started.astimezone()) if started else catch)
    return trial.replace(catches=tuple(catches))
