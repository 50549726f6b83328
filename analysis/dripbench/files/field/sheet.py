"""Reads the sheet of a field evaluation as one trial for each of its blocks."""

from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from dripbench.disk.text import FileError
from dripbench.files.field.blocks import Block, read_blocks, with_roles_of_a_block
from dripbench.files.field.pressures.placing import BlockPressures, place_pressures
from dripbench.files.field.pressures.worksheets import set_apart_pressures
from dripbench.model.field import FieldCatch, FieldTrial
from dripbench.model.fields import first_problem
from dripbench.sheets.cells import read_grids
from dripbench.sheets.errors import SheetError
from dripbench.sheets.groups import survey_grids
from dripbench.sheets.options import Options
from dripbench.sheets.roles.names import Role


def read_trials(path: Path, options: Options) -> tuple[FieldTrial, ...]:
    """Return the blocks of a sheet, or raise `InputError` with what would settle the doubt."""
    options = replace(options, group_role=Role.BLOCK)
    worksheets = set_apart_pressures(read_grids(path))
    surveys = survey_grids(path, worksheets.of_catches, options)
    surveys = [with_roles_of_a_block(surveyed, options) for surveyed in surveys]

    blocks = read_blocks(path, surveys, options)
    catches = [_catches(block) for block in blocks]

    plans = [surveyed.plan for surveyed in surveys]
    pressures = place_pressures(blocks, plans, worksheets.of_pressures, options)
    trials = []
    for block, own_catches, own_pressures in zip(blocks, catches, pressures, strict=True):
        trials.append(_trial(path, block, own_catches, own_pressures))
    return tuple(trials)


def _trial(
    path: Path, block: Block, catches: tuple[FieldCatch, ...], pressures: BlockPressures
) -> FieldTrial:
    try:
        return FieldTrial(
            name=block.name,
            catches=catches,
            pressures=pressures.at_places,
            end_pressures=pressures.at_ends,
            sheet_notes=(*block.sheet.notes, *block.spots.notes, *pressures.notes),
            sheet_warnings=(*block.sheet.warnings, *block.spots.warnings, *pressures.warnings),
        )
    except ValidationError as invalid:
        raise FileError(path, first_problem(invalid)) from None


def _catches(block: Block) -> tuple[FieldCatch, ...]:
    """Return a block's catches in the order of their spots."""
    caught = {catch.address: catch for catch in block.sheet.catches}
    catches = []
    for cell, spot in block.spots.by_cell.items():
        if cell not in caught:
            continue
        try:
            catch = FieldCatch(
                lateral=spot.lateral,
                place=spot.place,
                emitter=spot.emitter,
                flow=caught[cell].flow,
                duration=caught[cell].seconds,
            )
        except ValidationError as invalid:
            raise SheetError(block.sheet.grid, first_problem(invalid), [cell]) from None
        catches.append(catch)
    return tuple(catches)
