"""Turns a sheet of catches at several pressures into a trial for each model and temperature."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from dripbench.disk.text import FileError
from dripbench.evaluation.emitter.temperatures import (
    LONGEST_MODEL_NAME,
    name_of_the_water,
    repeat_the_test,
    split_by_temperature,
    temperatures_of,
)
from dripbench.files.emitter.directions import with_directions_from_labels
from dripbench.files.emitter.laterals import split_unlike_codes, split_unlike_laterals
from dripbench.files.emitter.models import check_no_column_hides_models
from dripbench.files.emitter.steps import with_steps_joined
from dripbench.messages.errors import InputError, printable
from dripbench.messages.language import Message, _, listing
from dripbench.model.emitter import Direction, EmitterTrial, PressureCatch
from dripbench.model.fields import first_problem
from dripbench.sheets.errors import SheetError
from dripbench.sheets.groups import SheetGroup, name_groups
from dripbench.sheets.limits import short_quote
from dripbench.sheets.options import Options
from dripbench.sheets.pressure_test import (
    is_only_a_temperature,
    read_pressure_tests,
    read_pressures,
    temperature_in,
)
from dripbench.sheets.reading import Survey
from dripbench.sheets.roles.names import Role
from dripbench.sheets.selection import NoSuchGroupError, Selection, same_name
from dripbench.sheets.splitting import GroupLabels
from dripbench.sheets.tidy import Group, Sheet, SheetCatch

_DIRECTIONS: dict[str | None, Direction] = {"rising": "rising", "falling": "falling"}
# A sheet with one flow at each pressure has no need to name its emitter.
_THE_ONLY_EMITTER = "1"


class _Round(NamedTuple):
    """The catches of one model at one date and temperature. Its two directions may be two `groups`."""

    groups: list[SheetGroup]
    catches: list[PressureCatch]


def read_trials(path: Path, options: Options) -> tuple[EmitterTrial, ...]:
    """Return a trial for each model and each set temperature, in the order written.

    Besides the sheet's own labels, the name of a trial selects it.
    """
    try:
        trials = _read_all(path, options)
    except FileError as refusal:
        return _selected_by_name(path, options, refusal)

    named = [trial for trial in trials if any(same_name(trial.name, name) for name in options.select)]
    return tuple(named) if named else trials


def _selected_by_name(path: Path, options: Options, refusal: FileError) -> tuple[EmitterTrial, ...]:
    """Return the trial that is selected by a name which no label has, such as "13 °C"."""
    for name in options.select:
        others = tuple(other for other in options.select if other != name)
        try:
            trials = _read_all(path, replace(options, select=others))
        except FileError:
            continue
        if named := [trial for trial in trials if same_name(trial.name, name)]:
            return tuple(named)
        if isinstance(refusal, NoSuchGroupError) and len(trials) > 1:
            problem = _(
                'There is no "{name}" to select. There are: {names}.',
                name=short_quote(name),
                names=listing([trial.name for trial in trials]),
            )
            raise FileError(path, problem)
    raise refusal


def _read_one_model(surveyed: Survey, selection: Selection, options: Options) -> Sheet:
    sheet = read_pressures(surveyed, selection, options)
    check_no_column_hides_models(sheet, selection.layouts, options)
    return sheet


def _read_all(path: Path, options: Options) -> tuple[EmitterTrial, ...]:
    groups = with_directions_from_labels(read_pressure_tests(path, options, _read_one_model))
    groups = with_steps_joined(groups)
    groups = [part for group in groups for part in split_unlike_laterals(group)]
    groups = [part for group in groups for part in split_unlike_codes(group)]

    by_model: dict[GroupLabels, list[SheetGroup]] = defaultdict(list)
    for group in groups:
        labels = tuple(label for label in group.labels if not _is_a_circumstance(label))
        by_model[labels].append(group)

    trials = []
    for label, own_groups in zip(name_groups(list(by_model)), by_model.values(), strict=True):
        name = printable(label or path.stem)[:LONGEST_MODEL_NAME]
        rounds = _rounds_of(own_groups)
        try:
            trials += _trials_of_one_model(name, rounds, is_named=bool(label))
        except ValidationError as error:
            raise FileError(path, first_problem(error)) from None
        except InputError as error:
            raise FileError(path, f"{label}: {error}" if label else error) from None
    return tuple(trials)


def _is_a_circumstance(label: Group) -> bool:
    """Whether a label may change in the course of one test, as its date and its water's temperature may."""
    return label.role is Role.DATE or is_only_a_temperature(label)


def _rounds_of(groups: Sequence[SheetGroup]) -> list[_Round]:
    rounds: dict[GroupLabels, _Round] = defaultdict(lambda: _Round([], []))
    for group in groups:
        rounds[group.labels].groups.append(group)
        rounds[group.labels].catches.extend(_catches_of(group))
    return list(rounds.values())


def _trials_of_one_model(model: str, rounds: Sequence[_Round], *, is_named: bool) -> list[EmitterTrial]:
    """Return a trial for each temperature or date at which the test was repeated, and else one for all.

    The sheet's labels may set the temperatures apart, as `rounds`, or only its readings may.
    """
    groups = [group for one in rounds for group in one.groups]
    if len(rounds) == 1 or not repeat_the_test([one.catches for one in rounds]):
        whole = _trial(model, groups, [catch for one in rounds for catch in one.catches])
        return split_by_temperature(whole, keeps_its_name=is_named)

    dates = {label for group in groups for label in group.labels if label.role is Role.DATE}
    names = [name_of_the_water(one.catches) for one in rounds if temperatures_of(one.catches)]
    if len(dates) > 1 or len(set(names)) < len(rounds):
        return [_trial(one.groups[0].name[:LONGEST_MODEL_NAME], one.groups, one.catches) for one in rounds]

    if is_named:
        names = [f"{model}, {water}" for water in names]
    return [
        _trial(name, one.groups, one.catches).replace(model=model)
        for name, one in zip(names, rounds, strict=True)
    ]


def _trial(name: str, groups: Sequence[SheetGroup], catches: Sequence[PressureCatch]) -> EmitterTrial:
    if len(catches) < 2:
        raise InputError(_("A curve needs two flows or more, at pressures that are well apart."))

    notes = [note for group in groups for note in group.sheet.notes]
    warnings = [warning for group in groups for warning in group.sheet.warnings]
    warnings += _on_unknown_directions(groups)
    return EmitterTrial(
        name=name,
        catches=tuple(catches),
        sheet_notes=tuple(dict.fromkeys(notes)),
        sheet_warnings=tuple(dict.fromkeys(warnings)),
    )


def _catches_of(group: SheetGroup) -> list[PressureCatch]:
    stated = [temperature_in(label) for label in group.labels]
    water_c = next((temperature for temperature in stated if temperature is not None), None)

    catches = []
    for catch in group.sheet.catches:
        if catch.conditions.pressure == 0:
            problem = _("Give a pressure above zero for each flow, and no negative flow.")
            raise SheetError(group.sheet.grid, problem, [catch.address])
        try:
            catches.append(_catch(catch, water_c))
        except ValidationError as error:
            raise SheetError(group.sheet.grid, first_problem(error), [catch.address]) from None
    return catches


def _catch(catch: SheetCatch, water_of_the_group_c: float | None) -> PressureCatch:
    conditions = catch.conditions
    assert conditions.pressure is not None
    return PressureCatch(
        emitter=printable(str(catch.emitter)) or _THE_ONLY_EMITTER,
        direction=_DIRECTIONS.get(conditions.direction),
        pressure=conditions.pressure,
        flow=catch.flow,
        duration=catch.seconds,
        water_temperature=water_of_the_group_c if conditions.temperature is None else conditions.temperature,
    )


def _on_unknown_directions(groups: Sequence[SheetGroup]) -> list[Message]:
    written = dict.fromkeys(catch.conditions.direction for group in groups for catch in group.sheet.catches)
    unknown = [direction for direction in written if direction and direction not in _DIRECTIONS]
    if not unknown:
        return []
    warning = Message(
        'These directions were not understood: {names}. Write "rising" or "falling".', names=listing(unknown)
    )
    return [warning]
