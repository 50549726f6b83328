"""A rig on a serial port."""

import time
from collections.abc import Callable
from contextlib import closing, suppress
from queue import Empty, Full, Queue

from dripbench_station import protocol
from dripbench_station.links.base import Intake, Link
from dripbench_station.links.columns import Columns
from dripbench_station.ports import READ_TIMEOUT_SECONDS, Port

_RETRY_SECONDS = 0.5
_WAITING_REPLIES = 64
_PAUSE_SECONDS = 0.05


def _decode(line: bytes) -> protocol.Reading:
    return protocol.parse(protocol.unframe(line))


def _write_slowly(port: Port, line: bytes) -> None:
    """A line that would overflow a board's input goes in pieces, with time to read each."""
    for start in range(0, len(line), protocol.LONGEST_COMMAND):
        if start:
            time.sleep(_PAUSE_SECONDS)
        port.write(line[start : start + protocol.LONGEST_COMMAND])


class SerialLink(Link):
    """Writes only to answer a reading. With `columns`, the lines are bare numbers, and it never writes."""

    def __init__(
        self, name: str, intake: Intake, opener: Callable[[str], Port], columns: Columns | None = None
    ) -> None:
        super().__init__(name, intake)
        self._opener = opener
        self._columns = columns
        self._port: Port | None = None
        self._replies: Queue[bytes] = Queue(_WAITING_REPLIES)
        self._threads = [self._worker(self._listen), self._worker(self._send)]

    def _start(self) -> None:
        for thread in self._threads:
            thread.start()

    def _stop(self) -> None:
        for thread in self._threads:
            thread.join()

    def _reply(self, rig: str, topic: str, message: bytes) -> None:
        if not self._columns:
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
                    _write_slowly(port, line)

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
        decode = self._columns.decoder() if self._columns else _decode
        # With no checksum, the tail of a line that began before we listened would pass for a reading.
        pending, to_skip = b"", 1 if self._columns else 0
        while not self._stopping.is_set():
            data = port.read(max(1, port.in_waiting))
            arrival = self._intake.clock.now()
            *lines, pending = (pending + data).split(b"\n")
            # Of an endless line, keep just enough for it to be refused when it does end.
            pending = pending[-2 * protocol.LONGEST_LINE :]
            for line in filter(bytes.strip, lines[to_skip:]):
                self._receive(line, decode, arrival)
            to_skip = 0 if lines else to_skip
