"""Serves the page, to this machine only."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from dripbench.errors import InputError
from dripbench.i18n import Language, _
from dripbench_station.web.app import create_app
from dripbench_station.web.feed import Source

_HOST = "127.0.0.1"
_USUAL_PORT = 8420


def listen(port: int | None) -> socket.socket:
    """Without a `port`, the usual one if it is free, else any."""
    try:
        return socket.create_server((_HOST, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        reason = (error.strerror or "").partition(" (")[0]
        raise InputError(
            _("--port: Port {port} cannot be used: {reason}.", port=port, reason=reason)
        ) from None


@contextmanager
def serving(station: Source, listener: socket.socket, language: Language | None) -> Iterator[str]:
    """Yields the page's address. The server has its own thread, which leaves signals to the caller."""
    stopping = threading.Event()
    app = create_app(station, stopping, language)
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning", ws="none", timeout_graceful_shutdown=3))
    thread = threading.Thread(target=server.run, args=([listener],), name="web", daemon=True)
    thread.start()
    try:
        yield f"http://{_HOST}:{listener.getsockname()[1]}/"
    finally:
        stopping.set()
        server.should_exit = True
        thread.join()
