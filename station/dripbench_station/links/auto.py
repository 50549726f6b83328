"""Finds rigs on USB as they are plugged in."""

import time
from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from dripbench_station import ports
from dripbench_station.links.base import Intake, Link
from dripbench_station.links.serial import SerialLink

_SCAN_SECONDS = 0.5
_PATIENCE_SECONDS = 15  # a board's start, and two readings at the slowest rate


@dataclass
class _Candidate:
    link: SerialLink
    stack: ExitStack
    since: float = field(default_factory=time.monotonic)


class AutoLink(Link):
    """Listens on each port with a board's USB id, and is up while a rig is heard on one.

    A port that stays silent is someone else's. It is let go, and not opened again until it is plugged in
    anew, since opening restarts some devices.
    """

    def __init__(self, intake: Intake, but: Collection[str]) -> None:
        super().__init__("auto", intake)
        self._but = but
        self._open: dict[str, _Candidate] = {}
        self._silent: set[str] = set()
        self._thread = self._worker(self._watch)

    def state(self) -> dict[str, Any]:
        links = [candidate.link for candidate in list(self._open.values())]
        heard = [link.name for link in links if link.is_up and link.has_heard]
        problems = [f"{link.name}: {link.problem or 'listening'}" for link in links]
        if self.problem:
            problems.append(self.problem)
        problems += [f"{name}: no rig spoke; plug it in again to retry" for name in sorted(self._silent)]
        return {
            "name": f"auto ({', '.join(heard)})" if heard else self.name,
            "up": bool(heard),
            "problem": None if heard else "; ".join(problems) or "no board is plugged in",
            "rejected": self.rejected + sum(link.rejected for link in links),
            "last_rejection": next(
                (link.last_rejection for link in links if link.rejected), self.last_rejection
            ),
        }

    def _start(self) -> None:
        self._thread.start()

    def _stop(self) -> None:
        self._thread.join()
        for name in list(self._open):
            self._let_go(name)

    def _watch(self) -> None:
        while not self._stopping.is_set():
            try:
                boards = ports.likely_boards()
            except Exception as error:
                # A driver can make the listing fail while a device comes or goes. Open ports stay open.
                self._went_down(f"the ports cannot be listed ({error!r})")
            else:
                self.problem = None
                self._scan(boards)
            self._stopping.wait(_SCAN_SECONDS)

    def _scan(self, boards: Collection[str]) -> None:
        present = {name for name in boards if not any(ports.is_same_port(name, it) for it in self._but)}
        for name, candidate in list(self._open.items()):
            if name not in present:
                self._let_go(name)
            elif not candidate.link.is_up:
                candidate.since = time.monotonic()
            elif not candidate.link.has_heard and time.monotonic() - candidate.since > _PATIENCE_SECONDS:
                self._let_go(name)
                self._silent = self._silent | {name}
        self._silent = self._silent & present
        for name in present - self._silent - self._open.keys():
            stack = ExitStack()
            self._open[name] = _Candidate(
                stack.enter_context(SerialLink(name, self._intake, ports.SerialPort)), stack
            )

    def _let_go(self, name: str) -> None:
        candidate = self._open.pop(name)
        candidate.stack.close()
        self.rejected += candidate.link.rejected
        self.last_rejection = candidate.link.last_rejection or self.last_rejection
