"""Names the command that suits a sheet which holds more than one evaluation of uniformity."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Literal

from dripbench.messages.errors import InputError
from dripbench.messages.language import Message
from dripbench.sheets.audit.pooling import is_one_trial_over_days
from dripbench.sheets.cells import Grid
from dripbench.sheets.moments import find_moment
from dripbench.sheets.options import Options
from dripbench.sheets.roles.evidence import Evidence
from dripbench.sheets.roles.model import Along, Layout
from dripbench.sheets.roles.names import GROUPS, OF_TIME, Role
from dripbench.sheets.selection import select
from dripbench.sheets.tidy import Group, Sheet
from dripbench.sheets.worksheets import choose_worksheets, plan_grid

_Kind = Literal["field", "emitter", "series"]
_Labels = tuple[Group, ...]

# These bound the work of a second look at a sheet that was refused.
_MOST_ROWS = 10_000
_MOST_LABELS = 200


def advice_on_a_grid(sheet: Sheet, options: Options) -> Message | None:
    """Return the sentence that names `dripbench field`, if a sheet has emitters on several laterals."""
    laterals = {catch.lateral for catch in sheet.catches} - {None}
    if len(laterals) < 2 or len({catch.emitter for catch in sheet.catches}) < 2 * len(laterals):
        return None
    if options.medium == "page":
        return Message(
            "These catches are of several laterals. To learn whether the emitters, the laterals or the "
            "manifold are at fault, evaluate the sheet as a block, with the command dripbench field."
        )
    return Message(
        "These catches are of several laterals. To learn whether the emitters, the laterals or the manifold "
        "are at fault, use dripbench field."
    )


def advice_on_a_refusal(path: Path, grids: Sequence[Grid], options: Options) -> Message | None:
    """Return the sentence that says what reads all of a sheet's evaluations, if it has several."""
    try:
        kind = _suitable_kind(path, grids, options)
    except InputError:
        return None
    if kind is None:
        return None

    if options.medium == "file":
        return {
            "series": Message('To follow them over time, write a campaign with kind = "series".'),
            "field": Message('To evaluate each as a block, write a campaign with kind = "field".'),
            "emitter": Message('To fit and compare their curves, write a campaign with kind = "emitter".'),
        }[kind]
    if options.medium == "page":
        return {
            "series": Message("The command dripbench series follows these catches over time."),
            "field": Message("The command dripbench field evaluates each block, and the whole system."),
            "emitter": Message("The command dripbench fit fits and compares their curves."),
        }[kind]
    return {
        "series": Message("To follow the catches over time, use dripbench series."),
        "field": Message("To evaluate each block and the whole system, use dripbench field."),
        "emitter": Message("To fit and compare their curves, use dripbench fit."),
    }[kind]


def _suitable_kind(path: Path, grids: Sequence[Grid], options: Options) -> _Kind | None:
    as_a_series = replace(options, over_time=True, likely=None)
    tops = [replace(grid, rows=grid.rows[: _MOST_ROWS // len(grids) + 1]) for grid in grids]
    layouts: list[Layout] = []
    groups: set[_Labels] = set()
    for worksheet in choose_worksheets(path, tops, as_a_series):
        plan = plan_grid(worksheet.grid, as_a_series)
        name = Group(Role.GROUP, "", worksheet.grid.name or "")
        for layout in select(plan, worksheet.select, options).layouts:
            layouts.append(layout)
            groups.update((name, *labels) for labels in _group_labels(layout))

    if len(groups) < 2:
        return None
    if any(map(_is_a_pressure_test, layouts)):
        return "emitter"
    has_visits = len({_without_times(labels) for labels in groups}) < len(groups)
    has_dates = len({label for labels in groups for label in labels if label.role in OF_TIME}) > 1
    has_treatments = any(_varies(layout, Role.TREATMENT) for layout in layouts)
    if (has_visits or (has_dates and has_treatments)) and not is_one_trial_over_days(layouts):
        return "series"

    # One visit may have been selected from a series.
    uncut = [layout.uncut for layout in layouts]
    had_visits = any(_varies(layout, *OF_TIME) for layout in uncut) and not is_one_trial_over_days(uncut)
    if has_treatments and had_visits:
        return "series"

    has_blocks = len({label for labels in groups for label in labels if label.role is Role.BLOCK}) > 1
    has_laterals = any(_varies(layout, Role.LATERAL) for layout in layouts)
    return "field" if has_blocks or has_laterals else None


def _varies(layout: Layout, *roles: Role) -> bool:
    return any(axis.role in roles and axis.varies for axis in layout.axes)


def _group_labels(layout: Layout) -> list[_Labels]:
    """Return the sets of labels that tell a table's evaluations apart."""
    ways = []
    for along in Along:
        axes = [axis for axis in layout.axes if axis.along is along and axis.role in GROUPS]
        columns = [[Group(axis.role, axis.name, label) for label in axis.labels] for axis in axes]
        ways.append(list(dict.fromkeys(zip(*columns, strict=True)))[:_MOST_LABELS] or [()])
    return [down + across + captions for down, across, captions in product(*ways)]


def _without_times(labels: _Labels) -> _Labels:
    lasting = []
    for label in labels:
        moment = None if label.name else find_moment(label.label)
        is_a_bare_time = not label.name and label.label.isdecimal() and _may_count_hours(label.label)
        if label.role not in OF_TIME and not is_a_bare_time:
            lasting.append(label._replace(label=moment.rest) if moment else label)
    return tuple(lasting)


def _may_count_hours(worksheet: str) -> bool:
    """Whether a worksheet is called like "0" or "200", and not like the first or second block."""
    return worksheet == "0" or len(worksheet) > len("99")


def _is_a_pressure_test(layout: Layout) -> bool:
    """Whether a table has steps of pressure, and no laterals that could each have a pressure of their own."""
    if _varies(layout, Role.LATERAL, Role.PLACE, Role.HOURS):
        return False
    return _varies(layout, Role.PRESSURE) or Evidence(layout).has_steps_of_pressure()
