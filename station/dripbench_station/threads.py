"""The station's threads. One that fails says so, and starts again."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PAUSE_SECONDS = 1
_RECENT_SECONDS = 30

_log = logging.getLogger(__name__)


class Failures:
    """The unexpected errors of a station's threads, for its log, its page and `/healthz`."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[str, float]] = {}

    def report(self, part: str, error: BaseException) -> None:
        """An error that keeps coming back is written to the log only once."""
        text = f"{part}: {type(error).__name__}: {error}".partition("\n")[0]
        if text not in self.recent():
            _log.error("%s failed, and goes on", part, exc_info=error)
        self._latest[part] = (text, time.monotonic())

    @contextmanager
    def caught(self, part: str) -> Iterator[None]:
        """Report an error inside the block, and go on after it."""
        try:
            yield
        except Exception as error:
            self.report(part, error)

    def recent(self) -> list[str]:
        since = time.monotonic() - _RECENT_SECONDS
        return [text for text, when in list(self._latest.values()) if when > since]


class Worker(threading.Thread):
    """Runs `job` until it returns. After an error it runs it again, unless `stopping` is set."""

    def __init__(
        self, name: str, job: Callable[[], None], stopping: threading.Event, failures: Failures
    ) -> None:
        super().__init__(name=name, daemon=True)
        self._job = job
        self._stopping = stopping
        self._failures = failures

    def run(self) -> None:
        while True:
            try:
                self._job()
            except (Exception, SystemExit) as error:
                self._failures.report(self.name, error)
            else:
                return
            if self._stopping.wait(_PAUSE_SECONDS):
                return
