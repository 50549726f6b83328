"""Reading, evaluating and writing a campaign of any kind."""

from os import PathLike
from pathlib import Path
from typing import Any, overload

from dripbench.disk.text import FileError, write_new
from dripbench.evaluation.uniformity import USUAL_PRECISION
from dripbench.files.campaign_tables import FORMAT
from dripbench.files.toml import Document, FindFile, beside
from dripbench.kinds import find_kind, kind_of_measurements
from dripbench.messages.errors import check_type
from dripbench.messages.language import _
from dripbench.model import Campaign, Trial
from dripbench.model.base import CampaignOf, NamedTrial
from dripbench.results import Report

# A campaign file need not say that its trials are of this kind.
_USUAL_KIND = "lateral"


def load_campaign(path: str | PathLike[str]) -> Any:
    """Read a campaign file, with the sheets that it names.

    Parameters
    ----------
    path : str or path
        The TOML file. Its sheets are looked for from its own folder.

    Returns
    -------
    Campaign
        Its trials, in SI. A file with another `kind` gives that kind's class, such as `FieldCampaign`.

    Raises
    ------
    InputError
        For a mistake in a file. The message names the file, the line and the key.

    References
    ----------
    The manual, docs/files.md.

    Examples
    --------
    >>> load_campaign("examples/first-trial/campaign.toml")
    <Campaign 'A first trial' of 2 trials: intact, leak>
    """
    return read_campaign(Path(path), beside(Path(path)))


def read_campaign(path: Path, find_file: FindFile) -> Any:
    """Read a campaign file. `find_file` says where each file that it names is."""
    document = Document(path)
    document.check_format(FORMAT)
    with document.at("kind"):
        # The key is taken out, so that no kind's own reader has to know of it.
        kind = find_kind(document.data.pop("kind", _USUAL_KIND))
    return kind.read(document, find_file)


@overload
def evaluate(subject: Campaign | Trial, *, precision: float = ...) -> Report: ...


@overload
def evaluate(subject: CampaignOf[Any] | NamedTrial, *, precision: float = ...) -> Any: ...


def evaluate(subject: CampaignOf[Any] | NamedTrial, *, precision: float = USUAL_PRECISION) -> Any:
    """Work out the results of every trial.

    Those of a lateral are its uniformity, head loss, leak coefficients and findings. A trial that names a
    baseline is also compared with it.

    Parameters
    ----------
    subject : Campaign or Trial
        It may also be a campaign or a trial of another kind.
    precision : float
        The points of DU, in %, for which the result says how many emitters should be caught.

    Returns
    -------
    Report
        The results of each trial, whose names carry their units. The other kinds give a `FieldReport`,
        an `EmitterReport` or a `SeriesReport`.

    References
    ----------
    The manual, docs/methods.md and docs/diagnosis.md.

    Examples
    --------
    >>> report = evaluate(load_campaign("examples/study/campaign.toml"))
    >>> round(report["level-leak-20"].leak.kc, 3)
    0.544
    """
    return kind_of_measurements(subject).evaluate(subject, precision=precision)


def save_campaign(campaign: CampaignOf[Any], folder: str | PathLike[str]) -> Path:
    """Write a campaign as the files that `load_campaign` reads. No file is ever overwritten.

    Parameters
    ----------
    campaign : Campaign
        It may be of any kind.
    folder : str or path
        It gets `campaign.toml`, and a sheet for each trial's catches. It is made if need be.

    Returns
    -------
    Path
        That of `campaign.toml`.

    References
    ----------
    The manual, docs/files.md.

    Examples
    --------
    >>> import tempfile
    >>> campaign = load_campaign("examples/first-trial/campaign.toml")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     load_campaign(save_campaign(campaign, folder))
    <Campaign 'A first trial' of 2 trials: intact, leak>
    """
    texts = campaign_texts(campaign)
    write_new({Path(folder, name): text for name, text in texts.items()})
    return Path(folder, "campaign.toml")


def campaign_texts(campaign: CampaignOf[Any]) -> dict[str, str]:
    """Return the text of each of a campaign's files, by the file's name."""
    kind = kind_of_measurements(campaign)
    check_type("campaign", campaign, kind.campaign)

    texts = kind.write(campaign)
    if kind.name != _USUAL_KIND:
        texts["campaign.toml"] = f'kind = "{kind.name}"\n' + texts["campaign.toml"]
    return texts


def check_is_of_a_lateral(campaign: CampaignOf[Any], path: Path) -> None:
    """Refuse a campaign of another kind, for a command that serves only laterals. `path` is its file."""
    if kind_of_measurements(campaign).name != "lateral":
        raise FileError(path, _("Only a campaign on a lateral can be used here."), place="kind")
