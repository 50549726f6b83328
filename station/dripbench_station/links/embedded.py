"""A broker inside the station, for a machine that has none installed."""

import asyncio
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from amqtt.broker import Broker
from amqtt.errors import BrokerError

from dripbench.errors import InputError
from dripbench.i18n import _

_SHUTDOWN_SECONDS = 3


@contextmanager
def embedded_broker(host: str, port: int) -> Iterator[None]:
    for name in ("amqtt", "transitions"):  # they log a traceback for each client that hangs up
        logging.getLogger(name).setLevel(logging.CRITICAL)
    config = {
        "listeners": {"default": {"type": "tcp", "bind": f"{host}:{port}"}},
        "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
        "session_expiry_interval": 600,
    }
    started, stopping = threading.Event(), threading.Event()
    failures: list[Exception] = []

    async def serve() -> None:
        try:
            broker = Broker(config)
            await broker.start()
        except BrokerError as error:
            failures.append(error)
            return
        finally:
            started.set()
        while not stopping.is_set():
            await asyncio.sleep(0.1)
        await asyncio.wait([asyncio.create_task(broker.shutdown())], timeout=_SHUTDOWN_SECONDS)

    thread = threading.Thread(target=lambda: asyncio.run(serve()), name="broker", daemon=True)
    thread.start()
    started.wait()
    if failures:
        raise InputError(
            _(
                "--mqtt: Port {port} is in use. If a broker has it, use mqtt://{host}:{port}; "
                "else choose another, as in embedded:1884.",
                host=host,
                port=port,
            )
        )
    try:
        yield
    finally:
        stopping.set()
        thread.join(2 * _SHUTDOWN_SECONDS)
