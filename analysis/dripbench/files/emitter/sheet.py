"""Turns a sheet of catches at several pressures into a trial for each model and temperature."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

from pydantic import ValidationError

from dripbench.disk.text import FileError
from dripbench.evaluation.emitter.temperatures import repeat_the_test, split_by_temperature
from dripbench.messages.errors import InputError, printable
from dripbench.messages.language import Message, _, listing
from dripbench.model.emitter import Direction, EmitterTrial, PressureCatch
from dripbench.model.fields import first_problem
from dripbench.sheets.errors import SheetError
from dripbench.sheets.groups import SheetGroup, name_groups
from dripbench.sheets.options import Options
from dripbench.sheets.pressure_test import is_only_a_temperature, read_pressure_tests, temperature_in
from dripbench.sheets.splitting import GroupLabels
from dripbench.sheets.tidy import SheetCatch

# A trial's name may have 200 characters, and its temperature may yet be added.
_LONGEST_NAME = 180


def read_trials(path: Path, options: Options) -> tuple[EmitterTrial, ...]:
    """Return a trial for each model and each set temperature, in the order written."""
    by_model: dict[GroupLabels, list[SheetGroup]] = defaultdict(list)
    for group in read_pressure_tests(path, options):
        by_model[_without_temperatures(group.labels)].append(group)

    trials = []
    for name, groups in zip(name_groups(list(by_model)), by_model.values(), strict=True):
        model = printable(name or path.stem)[:_LONGEST_NAME]
        for trial in _trials_of_one_model(path, model, groups):
            try:
                trials += split_by_temperature(trial, keeps_its_name=bool(name) or len(groups) > 1)
            except InputError as error:
                raise FileError(path, error) from None
    return tuple(trials)


def _without_temperatures(labels: GroupLabels) -> GroupLabels:
    return tuple(label for label in labels if not is_only_a_temperature(label))


def _trials_of_one_model(path: Path, model: str, groups: Sequence[SheetGroup]) -> list[EmitterTrial]:
    """Return a trial for each group, or one for them all where the water merely warmed during the test."""
    catches = [_catches_of(group) for group in groups]
    if len(groups) == 1 or not repeat_the_test(catches):
        return [_trial(path, groups, [catch for own in catches for catch in own], name=model)]

    return [
        _trial(path, [group], own, name=group.name[:_LONGEST_NAME], model=model)
        for group, own in zip(groups, catches, strict=True)
    ]


def _trial(
    path: Path,
    groups: Sequence[SheetGroup],
    catches: Sequence[PressureCatch],
    *,
    name: str,
    model: str | None = None,
) -> EmitterTrial:
    if len(catches) < 2:
        problem = _("A curve needs two flows or more, at pressures that are well apart.")
        raise FileError(path, problem if name == path.stem else f"{name}: {problem}")

    notes = [note for group in groups for note in group.sheet.notes]
    warnings = [warning for group in groups for warning in group.sheet.warnings]
    warnings += _on_unknown_directions(groups)
    try:
        return EmitterTrial(
            name=name,
            model=model,
            catches=tuple(catches),
            sheet_notes=tuple(dict.fromkeys(notes)),
            sheet_warnings=tuple(dict.fromkeys(warnings)),
        )
    except ValidationError as error:
        raise FileError(path, first_problem(error)) from None


def _catches_of(group: SheetGroup) -> list[PressureCatch]:
    stated = [temperature_in(label) for label in group.labels]
    water_c = next((temperature for temperature in stated if temperature is not None), None)

    catches = []
    for catch in group.sheet.catches:
        try:
            catches.append(_catch(catch, water_c))
        except ValidationError as error:
            raise SheetError(group.sheet.grid, first_problem(error), [catch.address]) from None
        if catch.conditions.pressure == 0:
            problem = _("Give a pressure above zero for each flow, and no negative flow.")
            raise SheetError(group.sheet.grid, problem, [catch.address])
    return catches


def _catch(catch: SheetCatch, water_of_the_group: float | None) -> PressureCatch:
    conditions = catch.conditions
    is_a_known_direction = conditions.direction in get_args(Direction)
    return PressureCatch.model_validate(
        {
            "emitter": str(catch.emitter) or "1",
            "direction": conditions.direction if is_a_known_direction else None,
            "pressure": conditions.pressure,
            "flow": catch.flow,
            "duration": catch.seconds,
            "water_temperature": (
                water_of_the_group if conditions.temperature is None else conditions.temperature
            ),
        }
    )


def _on_unknown_directions(groups: Sequence[SheetGroup]) -> list[Message]:
    written = dict.fromkeys(catch.conditions.direction for group in groups for catch in group.sheet.catches)
    unknown = [direction for direction in written if direction and direction not in get_args(Direction)]
    if not unknown:
        return []
    warning = Message(
        'These directions were not understood: {names}. Write "rising" or "falling".', names=listing(unknown)
    )
    return [warning]
