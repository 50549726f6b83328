"""Makes a campaign of one sheet, for the commands and the functions that need no campaign file."""

import unicodedata
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TypedDict, TypeVar

from pydantic import ValidationError

from dripbench.disk.text import FileError
from dripbench.files.sheet_campaigns.reading import ReadTrials
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model.fields import LONGEST_NAME, Frozen, first_problem
from dripbench.sheets import keywords
from dripbench.sheets.options import ColumnsAre, Decimal, Options

CampaignT = TypeVar("CampaignT", bound=Frozen)

# A sheet has no key for it, so its name says that it is simulated: "orchard-simulated.csv". A name such as
# "simulated wastewater.csv" is of a real trial, so the word counts only at the end.
_END_OF_A_SIMULATED_NAME = "-simulated"


class SheetKeywords(TypedDict, total=False):
    """The options for reading a sheet, which `sheet_uniformity` describes."""

    unit: str | None
    duration: str | None
    volume: str | None
    tare: str | None
    pressure_unit: str | None
    select: str | Sequence[str] | None
    column: str | None
    columns_are: ColumnsAre | None
    decimal: Decimal | None
    range: str | None
    role: str | Sequence[str] | None


def parse_keywords(path: str | PathLike[str], given: Mapping[str, object]) -> Options:
    """Return the options for reading the sheet at `path`. One that is misspelt is refused."""
    keywords.check_path(path)
    known = list(SheetKeywords.__annotations__)
    for name in given:
        if name not in known:
            problem = _("There is no such option. Those for a sheet are: {names}.", names=", ".join(known))
            raise InputError(f"{name}: {problem}")
    return keywords.options_from_keywords(**given)


def campaign_of_sheet(
    model: type[CampaignT], read_trials: ReadTrials, path: Path, options: Options, **settings: object
) -> CampaignT:
    """Return the trials of a sheet as a campaign with these `settings`, titled as the file is named."""
    if path.suffix.lower() == ".toml":
        raise FileError(path, _("This is a campaign file, and no sheet. Give it to dripbench report."))

    trials = read_trials(path, options)
    if path.stem.endswith(_END_OF_A_SIMULATED_NAME):
        trials = [trial.replace(simulated=True) for trial in trials]

    try:
        return model.model_validate({"title": _title_of(path), "trials": trials, **settings})
    except ValidationError as invalid:
        raise FileError(path, first_problem(invalid)) from None


def _title_of(path: Path) -> str:
    """Return a file's name, without the characters that a title cannot have."""
    kept = [character for character in path.stem if not unicodedata.category(character).startswith("C")]
    return "".join(kept).strip()[:LONGEST_NAME] or "dripbench"
