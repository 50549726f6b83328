"""The routes of campaigns and their trials."""

from functools import reduce
from operator import or_
from typing import Annotated

from fastapi import APIRouter, Body, Path, Query, Response, UploadFile
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse
from pydantic import Field, ValidationError
from sqlalchemy import Connection

import dripbench
from dripbench.kinds import all_kinds, kind_of_measurements
from dripbench.library.reports import outline_of
from dripbench.messages.language import _, language
from dripbench.model.fields import Frozen
from dripbench.report.blocks import FileFormat
from dripbench.report.files import render
from dripbench.results.schema import json_model
from dripbench.units.display import use_units
from dripbench_station import preferences
from dripbench_station.calibration import Sensor
from dripbench_station.storage.writer import Unavailable
from dripbench_station.trials import (
    archive,
    campaigns,
    corrections,
    entries,
    guided,
    importing,
    plan,
    remarks,
    views,
)
from dripbench_station.web.context import Db, Number, Station

router = APIRouter(tags=["trials"])

_MEDIA_TYPES = {
    "html": "text/html",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

_CalibrationId = Annotated[int, Field(ge=0, lt=2**31)]

_RESULT_CLASSES: list[type] = [kind.results for kind in all_kinds()]
_RESULTS_OF_ANY_KIND = reduce(or_, map(json_model, _RESULT_CLASSES))


class PlannedCampaign(Frozen):
    """The answer to a plan."""

    id: int = Field(description="The campaign's number.")


class ImportedCampaign(Frozen):
    """The answer to an upload."""

    id: int = Field(description="The new campaign's number.")
    notes: list[str] = Field(description="How the sheets were read, a line for each trial that needs one.")
    kind: str = Field(description="The kind of its trials, such as `lateral` or `field`.")
    warnings: list[str] = Field(description="The doubts that were raised while the sheets were read.")


@router.get("/campaigns")
def list_campaigns(db: Db) -> list[campaigns.ListedCampaign]:
    """Lists every campaign, the oldest first."""
    return campaigns.list_all(db)


@router.post("/campaigns", status_code=201)
def plan_campaign(station: Station, planned: plan.Plan) -> PlannedCampaign:
    """Makes a campaign that has, at each slope, an intact trial and one for each leak."""
    number = station.writer.call(lambda db: plan.create(db, planned))
    return PlannedCampaign(id=number)


@router.post("/campaigns/upload", status_code=201)
def import_campaign(station: Station, files: list[UploadFile]) -> ImportedCampaign:
    """Stores a campaign file of any kind, with the files that it names. They may be loose or in a zip."""
    contents_by_name = {upload.filename or "": upload.file.read() for upload in files}
    campaign = archive.unpack(contents_by_name)
    number = station.writer.call(importing.prepare(campaign))
    return ImportedCampaign(
        id=number,
        notes=remarks.notes(campaign),
        kind=kind_of_measurements(campaign).name,
        warnings=remarks.warnings(campaign),
    )


@router.get("/campaigns/{number}")
def get_campaign(db: Db, number: Number) -> views.CampaignView:
    """Gives a campaign's kind, lateral and emitter, and lists its trials."""
    return views.view_campaign(db, number)


@router.patch("/campaigns/{number}", status_code=204)
def correct_campaign(station: Station, number: Number, correction: corrections.Correction) -> None:
    """Changes only what is given, and journals it in each trial.

    Of the lateral, only `inner_diameter` and `spacing` are taken, and every trial gets them.
    A campaign of another kind than `lateral` is refused.
    """
    try:
        station.writer.call(lambda db: corrections.correct(db, number, correction, station.clock()))
    except ValidationError as invalid:
        # The mistake is answered like one that FastAPI had found in the request's body.
        errors = [{**error, "loc": ("body", *error["loc"])} for error in invalid.errors()]
        raise RequestValidationError(errors) from None


@router.get("/campaigns/{number}/results", response_model=_RESULTS_OF_ANY_KIND)
def campaign_results(db: Db, number: Number) -> Response:
    """Gives the results of a campaign's finished trials, as `dripbench report --json` prints them."""
    report = dripbench.evaluate(campaigns.load(db, number))
    # Passing this through the choice of models could take it for the results of another kind.
    return JSONResponse(report.to_dict(language()))


@router.get("/campaigns/{number}/report", response_class=HTMLResponse)
def campaign_report(
    db: Db, number: Number, file_format: Annotated[FileFormat, Query(alias="format")] = "html"
) -> Response:
    """Gives the report of the finished trials, in the station's units. A PDF needs the `pdf` extra."""
    with use_units(preferences.load(db).for_reports()):
        report = dripbench.evaluate(campaigns.load(db, number))
        content = render(outline_of(report), file_format)

    media_type = _MEDIA_TYPES[file_format]
    if file_format == "html":
        return Response(content, media_type=media_type)
    return _download(content, media_type=media_type, name=f"campaign-{number}.{file_format}")


@router.get("/campaigns/{number}/files", response_class=Response)
def export_campaign(db: Db, number: Number) -> Response:
    """Gives a zip of the files that `dripbench report` reads, with every entry and correction."""
    content = archive.pack(db, number)
    return _download(content, media_type="application/zip", name=f"campaign-{number}.zip")


def _download(content: bytes, *, media_type: str, name: str) -> Response:
    """Return a response that a browser saves as a file of that name."""
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type=media_type, headers=headers)


@router.get("/trials/{number}")
def get_trial(db: Db, number: Number) -> views.TrialView:
    """Gives a trial's plan and procedure, every entry, each catch's conditions, and the result so far."""
    return views.view_trial(db, number, language())


@router.put("/trials/{number}/entries/{key}", status_code=204)
def add_entry(
    station: Station,
    number: Number,
    key: Annotated[entries.Key, Path()],
    entry: entries.Entry,
    database: Annotated[str | None, Query(include_in_schema=False)] = None,
) -> None:
    """Answers once the entry is on disk. Make up a `key` for each, and send it again until it is answered."""

    def take(db: Connection) -> None:
        # The page names the database that it was served from, since the station may now run on another.
        if database is not None and database != preferences.identity(db):
            raise Unavailable(_("This entry belongs to another database."))
        guided.take(db, number, key, entry, station.clock.now())

    station.writer.call(take)


@router.put("/trials/{number}/calibrations", status_code=204)
def recalibrate_trial(
    station: Station, number: Number, chosen: Annotated[dict[Sensor, _CalibrationId], Body()]
) -> None:
    """Applies later calibrations, given by sensor and id, to the trial's raw values. `{}` undoes it."""
    station.writer.call(lambda db: guided.refit(db, number, chosen, station.clock()))
