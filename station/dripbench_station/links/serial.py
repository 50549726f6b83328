"""A rig on a serial port."""

import threading
from collections.abc import Callable
from contextlib import closing, suppress
from queue import Empty, Full, Queue
from typing import Protocol

import serial

from dripbench_station import protocol
from dripbench_station.links.base import Intake, Link

READ_TIMEOUT_SECONDS = 0.2
_BAUD = 115_200
_RETRY_SECONDS = 0.5
_WAITING_REPLIES = 64


class Port(Protocol):
    """The part of a pyserial port that the link uses."""

    @property
    def in_waiting(self) -> int: ...
    def read(self, size: int, /) -> bytes: ...
    def write(self, data: bytes, /) -> int | None: ...
    def close(self) -> None: ...


def open_port(name: str) -> Port:
    # DTR and RTS stay as pyserial raises them: together they spare an ESP32 a reset, and a Pico needs DTR.
    return serial.serial_for_url(name, _BAUD, timeout=READ_TIMEOUT_SECONDS, write_timeout=1, exclusive=True)


class SerialLink(Link):
    def __init__(self, name: str, intake: Intake, opener: Callable[[str], Port]) -> None:
        super().__init__(name, intake)
        self._opener = opener
        self._port: Port | None = None
        self._replies: Queue[bytes] = Queue(_WAITING_REPLIES)
        self._threads = [
            threading.Thread(target=job, name=name, daemon=True) for job in (self._listen, self._send)
        ]

    def _start(self) -> None:
        for thread in self._threads:
            thread.start()

    def _stop(self) -> None:
        for thread in self._threads:
            thread.join()

    def _reply(self, rig: str, message: bytes) -> None:
        with suppress(Full):  # a lost acknowledgement is made good by the next
            self._replies.put_nowait(protocol.frame(message))

    def _send(self) -> None:
        while not self._stopping.is_set():
            try:
                line = self._replies.get(timeout=READ_TIMEOUT_SECONDS)
            except Empty:
                continue
            if port := self._port:
                with suppress(Exception):  # the listener meets the same failure, and reopens the port
                    port.write(line)

    def _listen(self) -> None:
        while not self._stopping.is_set():
            try:
                with closing(self._opener(self.name)) as self._port:
                    self._went_up()
                    self._read_lines(self._port)
            except Exception as error:  # unplugging raises SerialException, OSError or termios.error
                self._port = None
                self._went_down(error)
                self._stopping.wait(_RETRY_SECONDS)

    def _read_lines(self, port: Port) -> None:
        pending = b""
        while not self._stopping.is_set():
            data = port.read(max(1, port.in_waiting))
            arrival = self._intake.clock()
            *lines, pending = (pending + data).split(b"\n")
            # Of an endless line, keep just enough for it to be refused when it does end.
            pending = pending[-2 * protocol.LONGEST_LINE :]
            for line in filter(bytes.strip, lines):
                try:
                    self._receive(protocol.unframe(line), arrival)
                except protocol.ProtocolError as error:
                    self._reject(error)
