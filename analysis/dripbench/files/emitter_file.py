"""The emitter file, which hands a fitted curve on to a campaign, a block file or a design command."""

import os
from os import PathLike
from pathlib import Path
from typing import Annotated

import tomli_w
from pydantic import Field, ValidationError

from dripbench.disk.text import FileError, write_text
from dripbench.files.toml import Document, FindFile, Keys, TomlTable, is_a_file
from dripbench.messages.errors import InputError, check_type
from dripbench.messages.language import Language, _, use_language
from dripbench.model import Emitter
from dripbench.model.fields import WITH_UNITS, Count, Frozen, Pressure, first_problem
from dripbench.results import EmitterFit
from dripbench.solver.emitters import Dripper, Microtube
from dripbench.units import KPA, LPH

FORMAT = 1

# A block takes no emitter whose manufacturing CV is above this.
_HIGHEST_CV = 0.5
# No test measures an emitter to more digits than this.
_DIGITS = 6

LOCAL_LOSS_KEYS = ("open_area", "loss_coefficient", "equivalent_length", "barb")
# Only a campaign file or a block file has any of these keys.
_KEYS_OF_OTHER_FILES = ("kind", "title", "sheet", "tables", "trial", "lateral", "supply")


class EmitterFile(Frozen):
    """Each field is a table or a key of an emitter file. The curve was measured over `tested_range`."""

    format: Annotated[Count, Field(ge=1)] = FORMAT
    simulated: bool = False
    tested_range: tuple[Pressure, Pressure] | None = None
    emitter: Dripper


class _Reference(Frozen):
    file: str


def save_emitter(fit: EmitterFit, path: str | PathLike[str], lang: Language = "en") -> Path:
    """Write a fitted emitter as a file that a campaign, a block file or a design command can take.

    Parameters
    ----------
    fit : EmitterFit
        The file gets one point of its curve, its exponent, any regulated range, and its manufacturing CV.
    path : str or path
        The TOML file. It is never overwritten, and its folder is made if need be.
    lang : str
        The code of the language of the file's comments, such as "es".

    Returns
    -------
    Path
        That of the file.

    Raises
    ------
    InputError
        If the file exists already, or no emitter can have the fitted curve or CV.

    References
    ----------
    The manual, docs/files.md.

    Examples
    --------
    >>> import tempfile, dripbench
    >>> fit = dripbench.fit_emitter([100, 400], [4, 8])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     load_emitter(save_emitter(fit, f"{folder}/emitter.toml")).exponent
    0.5
    """
    check_type("fit", fit, EmitterFit)
    file = Path(path)
    with use_language(lang):
        if os.path.lexists(file):
            raise FileError(file, _("The file exists already. Choose another name, or remove it."))
        write_text(file, _as_text(_file_of(fit)))
    return file


def _file_of(fit: EmitterFit) -> EmitterFile:
    # This loads the statistics of the fit, which reading an emitter file does not need.
    from dripbench.evaluation.emitter.fitted import fitted_emitter

    emitter = fitted_emitter(fit)
    fields = dict(emitter)
    if emitter.design_flow is not None:
        fields["design_flow"] = _rounded(emitter.design_flow / LPH) * LPH
    if emitter.exponent is not None:
        fields["exponent"] = round(emitter.exponent, _DIGITS)
    if fit.manufacturing_cv is not None:
        _check_cv(fit.manufacturing_cv)
        fields["cv"] = round(fit.manufacturing_cv, _DIGITS)

    tested_range = (_rounded(fit.lowest_kpa) * KPA, _rounded(fit.highest_kpa) * KPA)
    try:
        dripper = Dripper.model_validate(fields)
        return EmitterFile(simulated=fit.is_simulated, tested_range=tested_range, emitter=dripper)
    except ValidationError as invalid:
        raise InputError(first_problem(invalid)) from None


def _check_cv(cv: float) -> None:
    if cv > _HIGHEST_CV:
        problem = _(
            "A manufacturing CV of {cv:.2f} is too high to design with. "
            "Check that the catches are all of one model, and in one unit.",
            cv=cv,
        )
        raise InputError(problem)


def _rounded(number: float) -> float:
    return float(f"{number:.{_DIGITS}g}")


def _as_text(file: EmitterFile) -> str:
    comments = [
        _("An emitter as dripbench fit measured it. Its design_flow is the measured one, not the maker's."),
        _('Use it with --emitter, or with file = "…" under [emitter] in a campaign or a block file.'),
    ]
    tables = file.model_dump(context=WITH_UNITS, exclude_none=True, exclude_defaults=True)
    heading = "".join(f"# {comment}\n" for comment in comments)
    return heading + tomli_w.dumps({"format": FORMAT, **tables})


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
