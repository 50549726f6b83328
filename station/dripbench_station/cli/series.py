"""The command `series`, which takes a sheet, campaign files, or the campaigns that a station has stored."""

import re
from typing import TYPE_CHECKING, Annotated

import typer

from dripbench.cli import option, run_command
from dripbench.cli import series as analysis
from dripbench.cli.options import grouped
from dripbench.cli.outputs import OutputFlags
from dripbench.cli.sheets import SheetFlags
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench_station.cli.options import Db

if TYPE_CHECKING:
    from dripbench.model.series import SeriesCampaign
    from dripbench_station.trials.over_time import FollowedLateral

app = typer.Typer()

# Nine digits always fit the database's integers.
_CAMPAIGN_NUMBER = re.compile(r"[0-9]{1,9}")

Sources = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="SHEET",
        help='One sheet; or a campaign file for each lateral, with its treatment: "a.toml=well water".',
    ),
]
StoredCampaigns = Annotated[
    list[str] | None,
    typer.Option(
        help='A lateral\'s stored campaign: "3"; with its treatment: "4=effluent"; '
        'with a campaign for each visit: "4+7+9=effluent". Repeatable.',
    ),
]


@app.command()
@grouped
def series(
    *,
    sources: Sources = None,
    campaign: StoredCampaigns = None,
    db: Db = None,
    flags: analysis.SeriesFlags,
    sheet_flags: SheetFlags,
    outputs: OutputFlags,
) -> None:
    """Relative flow, clogging and ANOVA of treatments over hours or dates."""
    with run_command(outputs.lang, outputs.units):
        if sources and not campaign:
            analysis.run_series(sources, flags, sheet_flags, outputs)
        elif campaign and not sources:
            _check_no_sheet_flags(flags, sheet_flags)
            outputs.check()
            analysis.show_series(_load_stored(campaign, db), flags, outputs)
        else:
            raise InputError(_("Give either a sheet, or campaign files, or --campaign NUMBER."))


def _check_no_sheet_flags(flags: analysis.SeriesFlags, sheet_flags: SheetFlags) -> None:
    if flags.explain or flags.pressure_unit or sheet_flags != SheetFlags():
        raise InputError(_("The options for reading a sheet do not go with --campaign. Leave them out."))


def _load_stored(texts: list[str], db: str | None) -> "SeriesCampaign":
    from dripbench_station.storage import database, engines
    from dripbench_station.trials.over_time import load_series

    with option("--campaign"):
        laterals = [_parse_lateral(text) for text in texts]

    location = engines.locate(db)
    with (
        database.open_for_reading(location) as engine,
        engine.connect() as connection,
        option(engines.name_of(location)),
    ):
        return load_series(connection, laterals)


def _parse_lateral(text: str) -> "FollowedLateral":
    """Read a text such as "3", "4=effluent" or "4+7+9=effluent"."""
    from dripbench_station.trials.over_time import FollowedLateral

    treated = analysis.split_treatment(text)
    numbers = [number.strip() for number in treated.source.split("+")]
    if not all(_CAMPAIGN_NUMBER.fullmatch(number) for number in numbers):
        raise InputError(_('Give a campaign\'s number, as in "3", "4=effluent" or "4+7+9=effluent".'))
    return FollowedLateral(campaigns=tuple(int(number) for number in numbers), treatment=treated.treatment)
