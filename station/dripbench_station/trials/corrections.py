"""Corrects a campaign's title, emitter and pipe. Only what is given changes, and that is journalled."""

from pydantic import Field
from sqlalchemy import Connection, update

from dripbench.model import Emitter, Lateral
from dripbench.model.fields import Frozen, Name
from dripbench_station.storage.schema import campaigns, trials
from dripbench_station.trials import entries, journal, plan
from dripbench_station.trials.campaigns import check_can_be_changed, find
from dripbench_station.trials.stored import StoredJson

# Of a lateral, only these can be corrected.
_PIPE_KEYS = ("inner_diameter", "spacing")
# The page shows a number to six digits, so one that is typed back may differ by this share.
_RETYPING_TOLERANCE = 1e-5


class Correction(Frozen):
    """A key that is left out stays as it is. A key of the emitter that is null is removed."""

    title: Name | None = None
    lateral: StoredJson | None = Field(default=None, description="Keys as in a plan's `lateral`.")
    emitter: StoredJson | None = Field(default=None, description="Keys as in a plan's `emitter`.")


def correct(connection: Connection, number: int, correction: Correction, now_ms: int) -> None:
    """Apply a correction to a campaign and all its trials. What was measured is not touched.

    This raises `ValidationError` if any trial's lateral and emitter would no longer make sense.
    """
    rows = find(connection, number)
    campaign = rows.campaign
    check_can_be_changed(campaign.kind)

    first_lateral = rows.trials[0].lateral
    given_lateral = correction.lateral or {}
    given_emitter = correction.emitter or {}

    title = campaign.title if correction.title is None else correction.title
    corrected = _check(
        title=title,
        lateral=first_lateral | given_lateral,
        emitter=_without_nulls(campaign.emitter | given_emitter),
    )
    pipe = _pipe_to_change(corrected.lateral, given=given_lateral, before=first_lateral)
    emitter = _emitter_to_store(corrected.emitter, before=campaign.emitter)

    shared_changes = _changes(before={"title": campaign.title}, after={"title": title})
    shared_changes += _changes(before=campaign.emitter, after=emitter, prefix="emitter.")

    for trial in rows.trials:
        lateral = trial.lateral | pipe
        _check(title=title, lateral=lateral, emitter=emitter)
        connection.execute(update(trials).where(trials.c.id == trial.id).values(lateral=lateral))

        own_changes = _changes(before=trial.lateral, after=lateral, prefix="lateral.")
        journal.add_changes(connection, trial.id, shared_changes + own_changes, now_ms)

    connection.execute(update(campaigns).where(campaigns.c.id == number).values(title=title, emitter=emitter))


def _check(*, title: str, lateral: StoredJson, emitter: StoredJson) -> plan.Setup:
    return plan.Setup.model_validate({"title": title, "lateral": lateral, "emitter": emitter})


def _without_nulls(fields: StoredJson) -> StoredJson:
    return {key: value for key, value in fields.items() if value is not None}


def _pipe_to_change(corrected: Lateral, *, given: StoredJson, before: StoredJson) -> dict[str, float]:
    """Return the bore and the spacing that every trial is to get, as far as they were corrected.

    A client may send back the campaign's whole lateral, which is that of its first trial. The values that it
    left unchanged are then no correction, and must not overwrite those of trials that differ from the first.
    """
    pipe = {key: getattr(corrected, key) for key in _PIPE_KEYS if key in given}

    is_whole_lateral = "emitters" in given
    if not is_whole_lateral:
        return pipe
    return {key: value for key, value in pipe.items() if not _is_same(value, before[key])}


def _emitter_to_store(corrected: Emitter, *, before: StoredJson) -> StoredJson:
    """Return the corrected emitter's fields. A value that was only typed back keeps all its digits."""
    fields = corrected.model_dump(mode="json", exclude_none=True)
    for key, value in fields.items():
        if _is_same(value, before.get(key)):
            fields[key] = before[key]
    return fields


def _is_same(given: object, stored: object) -> bool:
    """Return whether a value is the stored one, allowing for its having been shown and typed back."""
    if isinstance(given, float) and isinstance(stored, float):
        return abs(given - stored) <= _RETYPING_TOLERANCE * abs(stored)
    return given == stored


def _changes(*, before: StoredJson, after: StoredJson, prefix: str = "") -> list[entries.Change]:
    """Return a change for each key whose value was altered, added or removed."""
    changes = []
    for key in before | after:
        old_value = before.get(key)
        new_value = after.get(key)
        if old_value != new_value:
            changes.append(entries.Change(field=prefix + key, before=old_value, after=new_value))
    return changes
