"""Campaigns in the database: added, listed, and read back as their kind's model."""

from typing import Any, NamedTuple

from pydantic import Field, ValidationError
from sqlalchemy import Connection, Row, func, insert, select

from dripbench.kinds import AnyTrialKind, find_kind
from dripbench.messages.errors import InputError
from dripbench.messages.language import _, listing
from dripbench.model import Campaign, Emitter, Lateral, Trial
from dripbench.model.base import CampaignOf
from dripbench.model.fields import Frozen, first_problem
from dripbench_station.storage.schema import campaigns, trials
from dripbench_station.trials import sheet_trials
from dripbench_station.trials.assemble import Assembly


class NotFound(InputError):  # noqa: N818
    """There is no such campaign, trial, rig or alarm."""


class ListedCampaign(Frozen):
    """A campaign in the list of all campaigns."""

    id: int = Field(description="The campaign's number.")
    title: str = Field(description="The campaign's title.")
    trials: int = Field(description="How many trials it has.")
    finished: int = Field(description="How many of its trials are finished.")
    simulated: bool = Field(description="Whether any of its trials is simulated.")
    kind: str = Field(description="The kind of its trials, such as `lateral` or `field`.")


class CampaignRows(NamedTuple):
    """A campaign's row of the database, and the rows of its trials in their order."""

    campaign: Row[Any]
    trials: list[Row[Any]]


def add_campaign(connection: Connection, title: str, emitter: Emitter, **other_columns: object) -> int:
    """Add a campaign that has no trials yet, and return its number."""
    stored_emitter = emitter.model_dump(exclude_none=True)
    statement = insert(campaigns).values(title=title, emitter=stored_emitter, **other_columns)
    return int(connection.execute(statement.returning(campaigns.c.id)).scalar_one())


def add_trial(
    connection: Connection,
    campaign: int,
    *,
    name: str,
    lateral: Lateral | None,
    finished: bool = False,
    simulated: bool = False,
    **other_columns: object,
) -> int:
    """Add a trial to a campaign, and return the trial's number."""
    statement = insert(trials).values(
        campaign_id=campaign,
        name=name,
        lateral=lateral.model_dump(exclude_none=True) if lateral else None,
        finished=finished,
        simulated=simulated,
        **other_columns,
    )
    return int(connection.execute(statement.returning(trials.c.id)).scalar_one())


def list_all(connection: Connection) -> list[ListedCampaign]:
    """Return every campaign, the oldest first."""
    query = (
        select(
            campaigns.c.id,
            campaigns.c.title,
            campaigns.c.kind,
            func.count().label("trials"),
            func.count().filter(trials.c.finished).label("finished"),
            (func.count().filter(trials.c.simulated) > 0).label("simulated"),
        )
        .join(trials)
        .group_by(campaigns.c.id)
        .order_by(campaigns.c.id)
    )
    return [ListedCampaign(**row) for row in connection.execute(query).mappings()]


def find(connection: Connection, number: int) -> CampaignRows:
    """Return a campaign's rows. If there is no such campaign, the error lists those that there are."""
    campaign = connection.execute(select(campaigns).where(campaigns.c.id == number)).first()
    if campaign is None:
        known = [f"{other.id} ({other.title})" for other in list_all(connection)]
        choices = listing(known) if known else _("none yet")
        raise NotFound(
            _("There is no campaign {number}. There are: {choices}.", number=number, choices=choices)
        )

    trial_rows = connection.execute(
        select(trials).where(trials.c.campaign_id == number).order_by(trials.c.id)
    )
    return CampaignRows(campaign=campaign, trials=list(trial_rows))


def kind_named(name: str) -> AnyTrialKind:
    """Return the kind that the database names. A later release may have stored one that this one lacks."""
    try:
        return find_kind(name)
    except InputError:
        problem = _('The kind of trial "{kind}" comes from a newer dripbench. Upgrade to open it.', kind=name)
        raise InputError(problem) from None


def check_can_be_changed(kind: str) -> None:
    """Refuse to add to a campaign, or to correct it, unless the station can guide its kind of trial."""
    if kind_named(kind).steps is None:
        raise InputError(
            _(
                "This kind of campaign cannot be changed on the station. "
                "Export it, correct its files, and import them."
            )
        )


def load(connection: Connection, number: int) -> CampaignOf[Any]:
    """Return a campaign with those of its trials that are finished."""
    rows = find(connection, number)
    finished_rows = [row for row in rows.trials if row.finished]
    if not finished_rows:
        raise InputError(_("Campaign {number} has no finished trial yet.", number=number))

    model = kind_named(rows.campaign.kind).campaign
    try:
        if model is Campaign:
            return _load_lateral_campaign(connection, rows.campaign, finished_rows)
        return _load_sheet_campaign(connection, rows.campaign, finished_rows, model)
    except ValidationError as invalid:
        problem = _("Campaign {number} is incomplete: {reason}", number=number, reason=first_problem(invalid))
        raise InputError(problem) from None


def _load_sheet_campaign(
    connection: Connection, campaign: Row[Any], trial_rows: list[Row[Any]], model: type[CampaignOf[Any]]
) -> CampaignOf[Any]:
    fields = {"title": campaign.title, **campaign.settings}
    if "emitter" in model.model_fields:
        fields["emitter"] = campaign.emitter
    fields["trials"] = [sheet_trials.load(connection, row) for row in trial_rows]
    return model.model_validate(fields)


def _load_lateral_campaign(
    connection: Connection, campaign: Row[Any], trial_rows: list[Row[Any]]
) -> Campaign:
    emitter = Emitter(**campaign.emitter)
    finished = [Assembly(connection, row).trial(emitter) for row in trial_rows]
    return Campaign(title=campaign.title, trials=_without_unfinished_baselines(finished))


def _without_unfinished_baselines(finished: list[Trial]) -> tuple[Trial, ...]:
    """Return the trials, of which none names a baseline that is not among them."""
    names = {trial.name for trial in finished}
    kept = []
    for trial in finished:
        if trial.baseline is None or trial.baseline in names:
            kept.append(trial)
        else:
            kept.append(trial.replace(baseline=None))
    return tuple(kept)
