"""A running station: its links and its one writer."""

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import Engine

from dripbench_station.links.base import Intake, Link
from dripbench_station.links.mqtt import Broker, MqttLink
from dripbench_station.links.serial import Port, SerialLink, open_port
from dripbench_station.storage import database
from dripbench_station.storage.writer import Writer


def wall_clock() -> int:
    return time.time_ns() // 1_000_000


class Station:
    """Made by `open_station`. What is connected to it stops with it, the links before the writer."""

    def __init__(self, reader: Engine, intake: Intake, stack: ExitStack) -> None:
        self.reader = reader
        self.writer = intake.writer
        self.clock = intake.clock
        self._intake = intake
        self._stack = stack
        self._links: list[Link] = []

    def connect_serial(self, name: str, opener: Callable[[str], Port] = open_port) -> None:
        self._links.append(self._stack.enter_context(SerialLink(name, self._intake, opener)))

    def connect_mqtt(self, broker: Broker) -> None:
        if broker.is_embedded:
            from dripbench_station.links.embedded import embedded_broker

            self._stack.enter_context(embedded_broker(broker.host, broker.port))
        self._links.append(self._stack.enter_context(MqttLink(broker, self._intake)))

    def health(self) -> dict[str, Any]:
        """What `/healthz` answers."""
        links = [link.state() for link in self._links]
        is_ok = self.writer.problem is None and all(link["up"] for link in links)
        return {"ok": is_ok, "storage_problem": self.writer.problem, "links": links}


@contextmanager
def open_station(
    path: Path, rigs: Collection[str] = (), clock: Callable[[], int] = wall_clock
) -> Iterator[Station]:
    with ExitStack() as stack:
        engine = stack.enter_context(database.open_for_writing(path))
        reader = stack.enter_context(database.open_for_reading(path))
        writer = stack.enter_context(Writer(engine))
        yield Station(reader, Intake(writer, clock, rigs), stack)
