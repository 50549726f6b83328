"""The kind of a stored trial, and the steps that its kind declares for its plan."""

from typing import Any

from sqlalchemy import Row

from dripbench.kinds import AnyTrialKind, find_kind
from dripbench.model.procedure import Procedure


def kind_of(trial: Row[Any]) -> AnyTrialKind:
    """Return the kind of a stored trial. The database has no column for it, and holds lateral trials only."""
    return find_kind("lateral")


def procedure_of(trial: Row[Any]) -> Procedure | None:
    """Return the steps of a stored trial. One that was imported has no plan, and so no steps."""
    kind = kind_of(trial)
    if trial.plan is None or kind.plan is None or kind.steps is None:
        return None

    plan = kind.plan.model_validate(trial.plan)
    return kind.steps(plan)
