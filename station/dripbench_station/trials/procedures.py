"""The steps that a stored trial's kind declares for its plan."""

from typing import Any

from sqlalchemy import Row

from dripbench.model.procedure import Procedure
from dripbench_station.trials.campaigns import kind_named


def procedure_of(trial: Row[Any], kind_name: str) -> Procedure | None:
    """Return the steps of a stored trial. One that was imported has no plan, and so no steps."""
    kind = kind_named(kind_name)
    if trial.plan is None or kind.plan is None or kind.steps is None:
        return None

    plan = kind.plan.model_validate(trial.plan)
    return kind.steps(plan)
