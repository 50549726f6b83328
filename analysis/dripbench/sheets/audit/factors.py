"""Refuses a series in which a factor of the experiment may be pooled, dropped or taken for a replicate."""

from dripbench.messages.language import _, listing
from dripbench.sheets.audit.pooling import heading_cells
from dripbench.sheets.errors import SheetError
from dripbench.sheets.limits import short_quote
from dripbench.sheets.options import Options
from dripbench.sheets.roles import hidden_factors
from dripbench.sheets.roles.model import Axis, Layout
from dripbench.sheets.roles.names import OF_TIME, Role
from dripbench.sheets.roles.plan import Plan

_MOST_NAMED = 4  # levels
# A column that is no factor is still needed in one of these roles.
_ROLES_TO_KEEP = (Role.PRESSURE, Role.TEMPERATURE, Role.TIME, Role.LATERAL, Role.HOURS)


def check_no_hidden_factor(plan: Plan, layout: Layout, options: Options) -> None:
    if found := hidden_factors.treatments_like_catches(layout):
        raise _refusal(plan, layout, found[0], _ask_about_catches(layout, found[0], options))
    if found := hidden_factors.sorting_laterals(layout):
        raise _refusal(plan, layout, found[0], _ask_about_laterals(layout, found[0], options))
    if found := hidden_factors.dividing_emitters(layout, options):
        raise _refusal(plan, layout, found[0], _ask_about_emitters(layout, found[0], options))


def _target(layout: Layout, axis: Axis) -> str:
    if axis.level is not None:
        return layout.position_of_level(axis.level)
    assert axis.column is not None
    return layout.target(layout.columns[axis.column])


def _levels(axis: Axis) -> str:
    return listing([short_quote(label) for label in axis.distinct if label], _MOST_NAMED)


def _ask_about_catches(layout: Layout, axis: Axis, options: Options) -> str:
    target = _target(layout, axis)
    return _(
        "The numbers under {name} look like catches. If they are, say {catch}. If they name treatments, say "
        "{treatment}.",
        name=target,
        catch=options.spell_role(target, Role.CATCH),
        treatment=options.spell_role(target, Role.TREATMENT),
    )


def _ask_about_laterals(layout: Layout, axis: Axis, options: Options) -> str:
    target = _target(layout, axis)
    is_spare_time = axis.role is Role.HOURS and sum(other.role in OF_TIME for other in layout.axes) > 1
    role = axis.role if axis.role in _ROLES_TO_KEEP and not is_spare_time else Role.IGNORE
    return _(
        "The laterals of one treatment differ in {name} ({levels}), so they may not be replicates. If it is "
        "a factor of the experiment, say {treatment}. If not, say {other}.",
        name=target,
        levels=_levels(axis),
        treatment=options.spell_role(target, Role.TREATMENT),
        other=options.spell_role(target, role),
    )


def _ask_about_emitters(layout: Layout, axis: Axis, options: Options) -> str:
    target = _target(layout, axis)
    return _(
        "The same labels come again under each value of {name} ({levels}). If it is a factor of the "
        "experiment, say {treatment}. If it tells replicate laterals apart, say {lateral}. If it tells the "
        "emitters of one lateral apart, say {emitter}. For more catches of the same emitters, say {repeat}.",
        name=target,
        levels=_levels(axis),
        treatment=options.spell_role(target, Role.TREATMENT),
        lateral=options.spell_role(target, Role.LATERAL),
        emitter=options.spell_role(target, Role.EMITTER),
        repeat=options.spell_role(target, Role.REPEAT),
    )


def _refusal(plan: Plan, layout: Layout, axis: Axis, problem: str) -> SheetError:
    if axis.column is None:
        return SheetError(plan.grid, problem, heading_cells(layout))
    return SheetError(
        plan.grid, problem, layout.addresses(layout.columns[axis.column]), row=layout.header_row
    )
