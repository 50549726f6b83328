"""Serves the page, and the routes under `/page/`, which are the page's own and may change."""

import asyncio
import json
import threading
from collections.abc import AsyncIterator
from contextlib import suppress
from importlib.util import find_spec

import segno
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, StreamingResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from sqlalchemy.exc import OperationalError

from dripbench import units
from dripbench.kinds import all_kinds
from dripbench.messages.catalogs import LANGUAGES, own_name
from dripbench.messages.language import _, language
from dripbench.model.fields import Frozen
from dripbench_station import preferences
from dripbench_station.storage.eras import Calendar
from dripbench_station.web.access import Access, network_addresses
from dripbench_station.web.context import Db, Station
from dripbench_station.web.feed import Feed
from dripbench_station.web.languages import page_catalog

router = APIRouter(include_in_schema=False)

# The stream to an open page looks this often for something new to send.
_LOOK_SECONDS = 0.03
# A browser that has lost the stream waits this long before it connects again.
_RECONNECT_MS = 1000

# The page converts the units of these dimensions by itself.
_DIMENSIONS = {"pressure": units.PRESSURE, "flow": units.FLOW, "volume": units.VOLUME, "length": units.LENGTH}

_templates = Environment(
    loader=PackageLoader("dripbench_station.web"), autoescape=True, undefined=StrictUndefined
)


class LanguageChoice(Frozen):
    code: str
    name: str


class Invitation(Frozen):
    """An address of the page, with its QR `code` as an image that a browser can show."""

    address: str
    code: str


@router.get("/")
def page(request: Request, station: Station, db: Db) -> Response:
    """Return the page, which holds all that its scripts need before their first request, as `start`."""
    access: Access = request.app.state.access
    now = station.clock.now()
    calendar = Calendar(db, station.clock.unsaved_eras())
    start = {
        "database": preferences.identity(db),
        "preferences": preferences.load(db).model_dump(),
        "catalog": page_catalog(language()),
        "kinds": {kind.name: str(kind.label) for kind in all_kinds()},
        "sizes": {name: _sizes_in_si(dimension) for name, dimension in _DIMENSIONS.items()},
        "pdf": find_spec("typst") is not None,
        "now": now.time_ms,
        "era": now.era,
        "steps": calendar.recent_steps_to(now.era),
        "demo": request.app.state.is_demo,
        "lan": bool(access.token),
    }
    return HTMLResponse(_templates.get_template("index.html").render(_=_, lang=language(), start=start))


def _sizes_in_si(dimension: units.Dimension) -> dict[str, float]:
    return {unit: dimension.size(unit) for unit in dimension.units}


@router.get("/api/docs")
def api_docs() -> Response:
    return HTMLResponse(_templates.get_template("api.html").render())


@router.get("/page/languages")
def list_languages() -> list[LanguageChoice]:
    """Return the menu of languages, each under its own name."""
    return [LanguageChoice(code=code, name=own_name(code)) for code in LANGUAGES]


@router.get("/page/invitation")
def list_invitations(request: Request) -> list[Invitation]:
    """Return, for each of this computer's addresses, the QR code with which another phone joins."""
    access: Access = request.app.state.access
    if not access.token:
        return []

    _address, port = request.scope["server"]
    links = [access.address(host, port) for host in network_addresses()]
    return [Invitation(address=link, code=segno.make(link).svg_data_uri(light="white")) for link in links]


@router.get("/page/stream")
def stream(request: Request, station: Station, rig: str | None = None) -> Response:
    """Send an open page the station's state and a rig's new readings, as server-sent events."""
    events = _events(Feed(station, rig), request.app.state.stopping)
    return StreamingResponse(events, media_type="text/event-stream")


async def _events(feed: Feed, stopping: threading.Event) -> AsyncIterator[str]:
    yield f"retry: {_RECONNECT_MS}\n\n"

    # If the database fails, the stream ends. The page then says that it is offline, and tries again.
    with suppress(OperationalError):
        while not stopping.is_set():
            if feed.is_due():
                update = await asyncio.to_thread(feed.poll)
                if update:
                    yield f"data: {json.dumps(update)}\n\n"
            await asyncio.sleep(_LOOK_SECONDS)
