"""Reads a block file."""

import os
from pathlib import Path
from typing import Annotated

from pydantic import ConfigDict, Field

from dripbench.files.emitter_file import with_emitter_file
from dripbench.files.toml import Document, beside
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model.fields import WITH_UNITS, Count, Frozen
from dripbench.solver.block import Block, BlockSupply, Opening
from dripbench.solver.emitters import Dripper, EmitterOverride, Microtube
from dripbench.solver.pipes import Hose, Manifold, Reduction

FORMAT = 1

_TABLES = (Block, BlockSupply, Manifold, Hose, Reduction, Dripper, Microtube, Opening, EmitterOverride)
_KEYS_OF_ONE_SIDE = ("slope", "profile", "reductions")  # [opposite] inherits every other key of [lateral].

_RawTable = dict[str, object]


class _Sides(Frozen):
    """What must be sound before [opposite] can be filled in from [lateral]."""

    model_config = ConfigDict(extra="ignore")

    format: Annotated[Count, Field(ge=1)] = FORMAT
    lateral: Hose | None = None
    opposite: _RawTable | None = None


def load_block(path: str | os.PathLike[str]) -> Block:
    """Read a block file.

    Parameters
    ----------
    path : str or path
        A TOML file with the tables [supply], [lateral] and [emitter] at least. Its quantities carry their
        units.

    Returns
    -------
    Block
        What `solve` and the sizing functions take.

    Raises
    ------
    InputError
        For any mistake in the file. The message names the file, the line and the key.

    References
    ----------
    The manual, docs/design.md

    Examples
    --------
    >>> import dripbench
    >>> dripbench.load_block("examples/design/block.toml")
    <Block: laterals=100, outlets=30000, leaks=0>
    """
    known_keys = {"format", "file"}
    for table in _TABLES:
        known_keys.update(table.model_fields)
    document = Document(Path(path), known_keys)
    document.check_format(FORMAT)

    tables = {key: value for key, value in document.data.items() if key != "format"}
    if "emitter" in tables:
        find_file = beside(document.path)
        tables["emitter"] = with_emitter_file(document, ("emitter",), tables["emitter"], find_file, Dripper)
    with document.at():
        sides = _Sides.model_validate(document.data, context=WITH_UNITS)
        if sides.lateral is not None and sides.opposite is not None:
            inherited = _inherited_by_opposite(tables["lateral"])
            ground = _ground_of_opposite(sides.lateral, sides.opposite)
            tables["opposite"] = inherited | ground | sides.opposite
        return Block.model_validate(tables, context=WITH_UNITS)


def _inherited_by_opposite(lateral: _RawTable) -> _RawTable:
    return {key: value for key, value in lateral.items() if key not in _KEYS_OF_ONE_SIDE}


def _ground_of_opposite(lateral: Hose, opposite: _RawTable) -> _RawTable:
    """Return the first side's slope seen the other way, unless the second side states its own ground."""
    if "slope" in opposite or "profile" in opposite:
        return {}
    if lateral.profile:
        raise InputError(_("Give the second side's own profile, or slope, under [opposite]."))
    return {"slope": f"{-lateral.slope!r} m/m"}
