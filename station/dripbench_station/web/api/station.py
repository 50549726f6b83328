"""The station's own clock, and the messages that it did not believe."""

from typing import Annotated, Any

from fastapi import APIRouter, Query

from dripbench_station.storage import eras, quarantine
from dripbench_station.web.context import Db, Station

router = APIRouter(tags=["station"])

Most = Annotated[int, Query(ge=1, le=1000)]


@router.get("/clock")
def get_clock(station: Station, db: Db, most: Most = 100) -> dict[str, Any]:
    """The station's time and its `era`, and the `steps` that its clock has taken, newest first.

    Send that `era` with a time that you read now, and it keeps its meaning however the clock is set later.
    """
    now = station.clock.now()
    return {"time_ms": now.time_ms, "era": now.era, "steps": eras.steps(db, most)}


@router.get("/quarantine")
def list_quarantine(db: Db, most: Most = 100) -> list[dict[str, Any]]:
    """The messages that cannot be right, newest first, each with its `cause`."""
    return quarantine.latest(db, most)
