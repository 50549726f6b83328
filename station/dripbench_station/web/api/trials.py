"""Campaigns and their trials."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Path, Query, Response, UploadFile
from fastapi.responses import HTMLResponse
from pydantic import Field
from sqlalchemy import Connection

import dripbench
from dripbench.i18n import _, language
from dripbench_station import preferences
from dripbench_station.calibration import Sensor
from dripbench_station.storage.writer import Unavailable
from dripbench_station.trials import archive, campaigns, entries, guided, plan
from dripbench_station.web.context import Db, Number, Station

router = APIRouter(tags=["trials"])


@router.get("/campaigns")
def list_campaigns(db: Db) -> list[dict[str, Any]]:
    return campaigns.index(db)


@router.post("/campaigns", status_code=201)
def plan_campaign(station: Station, planned: plan.Plan) -> dict[str, int]:
    """Makes an intact trial and one for each leak, at each slope."""
    return {"id": station.writer.call(lambda db: plan.create(db, planned))}


@router.post("/campaigns/upload", status_code=201)
def import_campaign(station: Station, files: list[UploadFile]) -> dict[str, int]:
    """A campaign file with its sheets, or a zip of them."""
    campaign = archive.unpack({file.filename or "": file.file.read() for file in files})
    return {"id": station.writer.call(lambda db: campaigns.save(db, campaign))}


@router.get("/campaigns/{number}")
def get_campaign(db: Db, number: Number) -> dict[str, Any]:
    """Its lateral and emitter are in SI."""
    campaign, rows = campaigns.find(db, number)
    listed = [
        {"id": row.id, "name": row.name, "started": bool(row.started_ms), "finished": row.finished}
        for row in rows
    ]
    return {
        "id": number,
        "title": campaign.title,
        "emitter": campaign.emitter,
        "lateral": rows[0].lateral,
        "trials": listed,
    }


@router.patch("/campaigns/{number}", status_code=204)
def correct_campaign(station: Station, number: Number, setup: plan.Setup) -> None:
    """Of the lateral, only `inner_diameter` and `spacing` are taken."""
    station.writer.call(lambda db: plan.correct(db, campaigns.find(db, number)[0].id, setup))


@router.get("/campaigns/{number}/results")
def campaign_results(db: Db, number: Number) -> dict[str, Any]:
    """Of its finished trials, as `dripbench report --json` prints them."""
    return dripbench.evaluate(campaigns.load(db, number)).to_dict(language())


@router.get("/campaigns/{number}/report", response_class=HTMLResponse)
def campaign_report(db: Db, number: Number) -> Response:
    return HTMLResponse(dripbench.to_html(dripbench.evaluate(campaigns.load(db, number)), language()))


@router.get("/campaigns/{number}/files", response_class=Response)
def export_campaign(db: Db, number: Number) -> Response:
    """A zip of the files that `dripbench report` reads, with the journal of every entry and correction."""
    headers = {"Content-Disposition": f'attachment; filename="campaign-{number}.zip"'}
    return Response(archive.pack(db, number), media_type="application/zip", headers=headers)


@router.get("/trials/{number}")
def get_trial(db: Db, number: Number) -> dict[str, Any]:
    """Its plan, every entry, each catch's logged `conditions` by item, and the `result` so far."""
    return guided.view(db, number, language())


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
        if database not in (None, preferences.identity(db)):
            raise Unavailable(_("This entry belongs to another database."))
        guided.take(db, number, key, entry, station.clock())

    station.writer.call(take)


@router.put("/trials/{number}/calibrations", status_code=204)
def recalibrate_trial(
    station: Station,
    number: Number,
    chosen: Annotated[dict[Sensor, Annotated[int, Field(ge=0, lt=2**31)]], Body()],
) -> None:
    """By sensor, the id of a calibration to apply to the trial's raw values. `{}` undoes it."""
    station.writer.call(
        lambda db: guided.refit(db, number, {str(sensor): fit for sensor, fit in chosen.items()})
    )
