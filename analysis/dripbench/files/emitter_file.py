"""The emitter file, which hands a fitted curve on to a campaign, a block file or a design command."""

from os import PathLike
from pathlib import Path
from typing import Annotated

from pydantic import Field

from dripbench.disk.text import FileError
from dripbench.files.toml import Document, FindFile, Keys, TomlTable, is_a_file
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model import Emitter
from dripbench.model.fields import WITH_UNITS, Count, Frozen, Pressure
from dripbench.solver.emitters import Dripper, Microtube

FORMAT = 1

LOCAL_LOSS_KEYS = ("open_area", "loss_coefficient", "equivalent_length", "barb")
# Every campaign file and every block file has one of these keys.
_KEYS_OF_OTHER_FILES = ("kind", "lateral")


class EmitterFile(Frozen):
    """Each field is a table or a key of an emitter file. The curve was measured over `tested_range`."""

    format: Annotated[Count, Field(ge=1)] = FORMAT
    simulated: bool = False
    tested_range: tuple[Pressure, Pressure] | None = None
    emitter: Dripper


class _Reference(Frozen):
    file: str


def load_emitter(path: str | PathLike[str]) -> Emitter:
    """Read an emitter file, as `save_emitter` writes it.

    Parameters
    ----------
    path : str or path
        A TOML file whose table [emitter] has `design_flow`, `design_pressure` and `exponent` at least.

    Returns
    -------
    Emitter
        What a campaign or a trial takes. The file's manufacturing CV is no part of it: a block file that
        names the emitter file gets that too.

    Raises
    ------
    InputError
        For any mistake in the file. The message names the file, the line and the key.

    References
    ----------
    The manual, docs/files.md.

    Examples
    --------
    >>> load_emitter("examples/design/emitter.toml").exponent
    0.48
    """
    dripper = read_emitter_file(Path(path)).emitter
    given = dripper.model_fields_set & Emitter.model_fields.keys()
    return Emitter.model_validate({key: getattr(dripper, key) for key in given})


def read_emitter_file(path: Path) -> EmitterFile:
    """Return all that an emitter file holds."""
    return _check(Document(path))


def is_emitter_file(path: Path) -> bool:
    """Whether a file is meant as an emitter file, and not as a campaign. One that is not TOML is neither."""
    try:
        return is_of_an_emitter(Document(path))
    except InputError:
        return False


def is_of_an_emitter(document: Document) -> bool:
    is_another_file = any(key in document.data for key in _KEYS_OF_OTHER_FILES)
    return "emitter" in document.data and not is_another_file


def with_emitter_file(
    document: Document, place: Keys, table: object, find_file: FindFile, model: type[Emitter] = Emitter
) -> object:
    """Return an emitter's table with the `file` that it names, if any, replaced by that file's values.

    The table stands at `place` in the document, and its own keys stand over the file's. Of the file's keys,
    only those are taken that the table's `model` has.
    """
    if not isinstance(table, dict) or "file" not in table:
        return table

    own = dict(table)
    with document.at(*place):
        reference = _Reference(file=own.pop("file"))
    path = find_file(reference.file)
    if not is_a_file(path):
        problem = _("The emitter file {path} is not there. Check its name and folder.", path=path)
        raise document.error((*place, "file"), problem)

    emitter_document = Document(path)
    _check(emitter_document)
    in_the_file: TomlTable = emitter_document.data["emitter"]
    taken = {key: value for key, value in in_the_file.items() if key in model.model_fields}

    # An emitter has its local loss in one form only, so the file's gives way whatever its form.
    if any(key in own for key in LOCAL_LOSS_KEYS):
        taken = {key: value for key, value in taken.items() if key not in LOCAL_LOSS_KEYS}
    return taken | own


def _check(document: Document) -> EmitterFile:
    if not is_of_an_emitter(document):
        problem = _("This is not an emitter file. dripbench fit writes one, with --save-emitter.")
        raise FileError(document.path, problem)
    document.check_format(FORMAT)

    document.known_keys = {*EmitterFile.model_fields, *Dripper.model_fields, *Microtube.model_fields}
    with document.at():
        return EmitterFile.model_validate(document.data, context=WITH_UNITS)
