"""The routes. `/` and `/healthz` are public; those under `/page/` belong to the page, and may change."""

import asyncio
import json
import threading
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path
from typing import Annotated, Any

from fastapi import Depends, FastAPI, Request, Response
from fastapi.middleware.trustedhost import TrustedHostMiddleware
from fastapi.responses import HTMLResponse, JSONResponse, PlainTextResponse, StreamingResponse
from fastapi.staticfiles import StaticFiles
from jinja2 import Environment, PackageLoader, StrictUndefined

import dripbench
from dripbench.errors import InputError
from dripbench.i18n import Language, _, speaking
from dripbench_station.storage import campaigns
from dripbench_station.web.feed import Feed, Source

_UPDATE_SECONDS = 0.1
_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"

_templates = Environment(
    loader=PackageLoader("dripbench_station.web"), autoescape=True, undefined=StrictUndefined
)


def create_app(station: Source, stopping: threading.Event, default_language: Language | None) -> FastAPI:
    """Without a `default_language`, the page follows the browser's."""
    app = FastAPI(openapi_url=None)
    # A site that points its own name at 127.0.0.1 must not get to read the station.
    app.add_middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])
    app.mount("/page/static", StaticFiles(directory=Path(__file__).with_name("static")))

    def language(request: Request, lang: Language | None = None) -> Language:
        is_spanish = request.headers.get("accept-language", "").startswith("es")
        return lang or default_language or ("es" if is_spanish else "en")

    @app.middleware("http")
    async def add_headers(request: Request, respond: Callable[[Request], Awaitable[Response]]) -> Response:
        response = await respond(request)
        response.headers.update({"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache"})
        return response

    @app.get("/healthz")
    def health() -> Response:
        state = station.health()
        return JSONResponse(state, 200 if state["ok"] else 503)

    @app.get("/")
    def page(lang: Annotated[Language, Depends(language)]) -> Response:
        with station.reader.connect() as connection, speaking(lang):
            stored = campaigns.index(connection)
            return HTMLResponse(
                _templates.get_template("index.html").render(_=_, lang=lang, campaigns=stored)
            )

    @app.get("/page/reports/{number}")
    def report(number: int, lang: Annotated[Language, Depends(language)]) -> Response:
        try:
            with station.reader.connect() as connection, speaking(lang):
                campaign = campaigns.load(connection, number)
        except InputError as error:
            return PlainTextResponse(str(error), 404)
        return HTMLResponse(dripbench.to_html(dripbench.evaluate(campaign), lang))

    @app.get("/page/stream")
    def stream(lang: Annotated[Language, Depends(language)]) -> Response:
        def poll(feed: Feed) -> dict[str, Any] | None:
            with speaking(lang):
                return feed.poll()

        async def events() -> AsyncIterator[str]:
            feed = Feed(station)
            yield "retry: 1000\n\n"
            while not stopping.is_set():
                if update := await asyncio.to_thread(poll, feed):
                    yield f"data: {json.dumps(update)}\n\n"
                await asyncio.sleep(_UPDATE_SECONDS)

        return StreamingResponse(events(), media_type="text/event-stream")

    return app
