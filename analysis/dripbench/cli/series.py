"""The work of the command that follows treatments over time.

The command itself is declared by the station, since it also takes the campaigns that are stored there.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from dripbench.cli.emitter_flags import EmitterFile, Exponent
from dripbench.cli.outputs import OutputFlags
from dripbench.cli.sheets import Explain, PressureUnit, SheetFlags, show_groups
from dripbench.messages.errors import InputError
from dripbench.messages.language import _

if TYPE_CHECKING:
    from dripbench.model.series import SeriesCampaign


@dataclass(frozen=True)
class SeriesFlags:
    """The flags that only a series has."""

    exponent: Exponent = None
    emitter: EmitterFile = None
    pressure_unit: PressureUnit = None
    explain: Explain = False


class Treated(NamedTuple):
    """A campaign as the user named it, with its treatment if that was given."""

    source: str
    treatment: str | None


def run_series(
    sources: Sequence[str], flags: SeriesFlags, sheet_flags: SheetFlags, outputs: OutputFlags
) -> None:
    """Evaluate one sheet, or some campaign files."""
    from dripbench.files.series.sheet import read_trials
    from dripbench.library.series import series_of_files
    from dripbench.library.sheets import campaign_of_sheet
    from dripbench.model.series import SeriesCampaign

    outputs.check()
    named_files = [_campaign_file(source) for source in sources]
    files = [file for file in named_files if file is not None]
    if len(files) == len(sources):
        paths = [Path(file.source) for file in files]
        treatments = [file.treatment for file in files]
        show_series(series_of_files(paths, treatments), flags, outputs)
        return
    if len(sources) > 1:
        raise InputError(_("Give one sheet, or only campaign files (.toml). Copy several sheets into one."))

    sheet = Path(sources[0])
    options = sheet_flags.options(flags.pressure_unit)
    if flags.explain:
        show_groups(sheet, replace(options, over_time=True), read_trials, outputs.as_json)
        return
    show_series(campaign_of_sheet(SeriesCampaign, read_trials, sheet, options), flags, outputs)


def show_series(campaign: "SeriesCampaign", flags: SeriesFlags, outputs: OutputFlags) -> None:
    """Evaluate a series, with what the flags say of its emitter, and print it."""
    from dripbench.evaluation.series.report import evaluate
    from dripbench.files.given import GivenEmitter

    given = GivenEmitter(file=flags.emitter, exponent=flags.exponent)
    emitter = given.parse(medium="command", over=campaign.emitter)
    outputs.show(evaluate(campaign.replace(emitter=emitter)))


def split_treatment(text: str) -> Treated:
    """Split a text such as "4=effluent" at its first equals sign."""
    source, _equals, treatment = text.partition("=")
    return Treated(source.strip(), treatment.strip() or None)


def _campaign_file(text: str) -> Treated | None:
    """Return the campaign file that an argument names, or None if it names a sheet."""
    for candidate in (Treated(text, None), split_treatment(text)):
        if candidate.source.lower().endswith(".toml"):
            return candidate
    return None
