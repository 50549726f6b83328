"""The commands that take data out of a database, and put it in."""

import csv
import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated

import typer

from dripbench.cli import AsJson, Lang, option, print_json, run_command
from dripbench.messages.errors import InputError, printable
from dripbench.messages.language import _
from dripbench_station.cli.options import Db, Folder

app = typer.Typer()


@app.command()
def export(
    db: Db = None,
    rig: Annotated[str | None, typer.Option(help="The rig whose readings to print.")] = None,
    campaign: Annotated[int | None, typer.Option(help="The number of a campaign to write to -o.")] = None,
    output: Folder = None,
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """Print a rig's readings as CSV, or write a campaign as files."""
    with run_command(lang):
        if campaign is None and output is None:
            _print_readings(db, rig, as_json=as_json)
        elif campaign is not None and output is not None and not rig:
            _write_campaign(db, campaign, output, as_json=as_json)
        else:
            raise InputError(_("Give either --rig NAME, or --campaign NUMBER with -o FOLDER."))


def _print_readings(db: Db, rig: str | None, *, as_json: bool) -> None:
    from dripbench_station.storage import database, engines, export

    location = engines.locate(db)
    with database.open_for_reading(location) as engine, engine.connect() as connection:
        with option(engines.name_of(location)):
            rig_id = export.choose_rig(connection, rig)
        readings = export.readings_of(connection, rig_id)
        if as_json:
            _print_as_json(readings)
        else:
            _print_as_csv(export.COLUMNS, readings)


def _print_as_csv(columns: list[str], readings: Iterable[Mapping[str, object]]) -> None:
    """Print readings as CSV, with 1 and 0 for true and false."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    for reading in readings:
        writer.writerow([int(cell) if isinstance(cell, bool) else cell for cell in reading.values()])


def _print_as_json(readings: Iterable[Mapping[str, object]]) -> None:
    """Print one JSON object a line at a time, so that a long log need not fit in memory."""
    print('{"readings": [', end="")
    separator = "\n"
    for reading in readings:
        print(separator + json.dumps(reading), end="")
        separator = ",\n"
    print("\n]}")


def _write_campaign(db: Db, number: int, folder: Path, *, as_json: bool) -> None:
    from dripbench.library.campaigns import save_campaign
    from dripbench_station.storage import database, engines
    from dripbench_station.trials import campaigns, remarks

    location = engines.locate(db)
    with (
        database.open_for_reading(location, spare_folder=folder) as engine,
        engine.connect() as connection,
        option(engines.name_of(location)),
    ):
        campaign = campaigns.load(connection, number)

    path = save_campaign(remarks.with_warnings_as_notes(campaign), folder)
    if as_json:
        print_json({"path": str(path)})
    else:
        print(_("The campaign is in {path}", path=path))


@app.command("import")
def import_campaign(
    campaign: Annotated[Path, typer.Argument(help="A campaign file (.toml).")],
    db: Db = None,
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """Store a campaign beside the readings, and list it on the station's page."""
    from dripbench.kinds import kind_of_measurements
    from dripbench.library.campaigns import load_campaign
    from dripbench_station.storage import database, engines
    from dripbench_station.storage.writer import Writer
    from dripbench_station.trials import importing, remarks, storable

    with run_command(lang):
        loaded = load_campaign(campaign)
        location = engines.locate(db)
        storable.check(loaded, campaign)

        with (
            database.open_for_writing(location) as engine,
            Writer(engine) as writer,
            option(engines.name_of(location)),
        ):
            number = writer.call(importing.prepare(loaded))

        notes = remarks.notes(loaded)
        warnings = remarks.warnings(loaded)
        if as_json:
            kind = kind_of_measurements(loaded)
            print_json({"campaign": number, "notes": notes, "kind": kind.name, "warnings": warnings})
        else:
            for note in notes:
                print(printable(note))
            _print_warnings(warnings)
            print(_("Stored as campaign {number} in {path}", number=number, path=engines.name_of(location)))


def _print_warnings(warnings: list[str]) -> None:
    if warnings:
        print(_("Warnings") + ":")
    for warning in warnings:
        print(f"- {printable(warning)}")


@app.command()
def backup(
    db: Db = None,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", help="A new file, or a folder for one that is named by its time."),
    ] = Path(),
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """Copy the whole database to one file. It is safe while a station is logging."""
    from dripbench_station.storage import database, engines

    with run_command(lang):
        path = output
        is_folder = output.is_dir() or not output.suffix
        if is_folder:
            path = output / f"dripbench-{database.stamp()}.db"
        database.back_up(engines.locate(db), path)

        if as_json:
            print_json({"path": str(path)})
        else:
            print(_("The backup is in {path}", path=path))


@app.command()
def restore(
    backup: Annotated[Path, typer.Argument(help="A file that backup wrote.")],
    db: Db = None,
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    """Make a new database, SQLite or PostgreSQL, from a backup."""
    from dripbench_station.storage import database, engines

    with run_command(lang):
        location = engines.locate(db)
        database.restore(backup, location)

        name = engines.name_of(location)
        if as_json:
            print_json({"db": name})
        else:
            print(_("Readings are stored in {path}", path=name))
