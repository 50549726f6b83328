"""Compares the trials that were read with the blocks that were written down."""

from collections import defaultdict
from typing import NamedTuple

from dripbench.errors import InputError
from dripbench.files.field.sheet import read_trials
from dripbench.sheets.options import Options
from support.field_sheets.styles import KPA_IN

_ML_IN_A_CATCH = 180e6  # This turns m³/s into the millilitres of three minutes.


class Verdict(NamedTuple):
    """The `outcome` is "right", "refused", "wrong", or "warned" where pressures are said to be unused."""

    outcome: str
    detail: str = ""


def examine(case):
    try:
        trials = _read_following_advice(case)
    except InputError as refusal:
        return Verdict("refused", str(refusal).removeprefix(str(case.path)))
    if len(trials) != len(case.blocks):
        return Verdict("wrong", f"{len(trials)} blocks")

    warnings = [str(warning) for trial in trials for warning in trial.sheet_warnings + trial.sheet_notes]
    unused = [warning for warning in warnings if "Pressures that were not used" in warning]
    for trial, block in zip(trials, case.blocks, strict=True):
        if _plants_read(trial) != _true_plants(block):
            return Verdict("wrong", "catches")

        read = _pressures_read(trial, block, KPA_IN[case.style.pressure_unit])
        true = block.at_places | block.at_ends
        if not _as_places(read, case).items() <= _as_places(true, case).items():
            return Verdict("wrong", f"pressures {read}")
        if _as_places(read, case) != _as_places(true, case) and not unused:
            return Verdict("wrong", "pressures were passed over")
    return Verdict("warned", unused[0]) if unused else Verdict("right")


def _read_following_advice(case):
    try:
        return read_trials(case.path, Options())
    except InputError as refusal:
        if case.style.states_its_unit or "--pressure-unit" not in str(refusal):
            raise
    return read_trials(case.path, Options(pressure_unit=case.style.pressure_unit))


def _plants_read(trial):
    """Return the volumes by emitter, by place and by lateral, each in the order of the catches."""
    laterals = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for catch in trial.catches:
        laterals[catch.lateral][catch.place][catch.emitter].append(round(catch.flow * _ML_IN_A_CATCH))
    return _as_lists(laterals)


def _true_plants(block):
    laterals = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for (lateral, place, emitter, _repeat), volume in block.volumes.items():
        laterals[lateral][place][emitter].append(volume)
    return _as_lists(laterals)


def _as_lists(laterals):
    return [
        [sorted(map(sorted, plant.values())) for plant in places.values()] for places in laterals.values()
    ]


def _pressures_read(trial, block, kpa_in_a_unit):
    """Return the pressures as the block has them. The catches, which are right, say what each label means."""
    labels = dict.fromkeys((catch.lateral, catch.place) for catch in trial.catches)
    spots = dict.fromkeys(key[:2] for key in block.volumes)
    laterals = {lateral: spot[0] for (lateral, _place), spot in zip(labels, spots, strict=True)}
    places = {place: spot[1] for (_lateral, place), spot in zip(labels, spots, strict=True)}

    pascals = {(laterals[read.lateral], places[read.place]): read.pressure for read in trial.pressures}
    pascals |= {(laterals[read.lateral], read.end): read.pressure for read in trial.end_pressures}
    return {point: round(pressure / 1000 / kpa_in_a_unit, 2) for point, pressure in pascals.items()}


def _as_places(pressures, case):
    """Take an end for its place, since a table of the first and last places alone could be either."""
    if case.style.pressures != "some places":
        return pressures
    place_of = {"inlet": 0, "far": len(case.style.places) - 1}
    return {(lateral, place_of.get(where, where)): read for (lateral, where), read in pressures.items()}
