"""Shows how long work is getting on, once it has taken long enough to wonder."""

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TextIO, TypeVar

T = TypeVar("T")

_QUIET_SECONDS = 1
_EVERY_SECONDS = {True: 0.1, False: 5}  # on a terminal, and in a log

_watcher: ContextVar[TextIO | None] = ContextVar("progress", default=None)


@contextmanager
def reported_to(stream: TextIO) -> Iterator[None]:
    token = _watcher.set(stream)
    try:
        yield
    finally:
        _watcher.reset(token)


def counting(items: Collection[T], label: str) -> Iterator[T]:
    if not (stream := _watcher.get()):
        yield from items
        return
    due = time.monotonic() + _QUIET_SECONDS
    is_terminal, shown = stream.isatty(), ""
    try:
        for done, item in enumerate(items):
            if time.monotonic() >= due:
                due, shown = (
                    time.monotonic() + _EVERY_SECONDS[is_terminal],
                    f"{label} {done + 1}/{len(items)}",
                )
                print(shown, end="\r" if is_terminal else "\n", file=stream, flush=True)
            yield item
    finally:
        if shown and is_terminal:
            print(" " * len(shown), end="\r", file=stream, flush=True)
