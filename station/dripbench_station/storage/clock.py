"""Keeps rigs' times right when the clock is set forward, as a Raspberry Pi's is once it is online."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from dripbench_station.storage import ingest
from dripbench_station.storage.writer import Delivery, Unavailable, Writer

_LOOK_SECONDS = 0.25
_LEAST_JUMP_MS = 500


@contextmanager
def following_jumps(writer: Writer, clock: Callable[[], int]) -> Iterator[None]:
    """A clock that is set back needs nothing: the next reading lowers its boot's offset."""
    running: dict[str, str] = {}  # each rig's boot
    stopping = threading.Event()

    def note(deliveries: list[Delivery]) -> None:
        running.update((it.reading.rig, it.reading.boot) for it in deliveries if it.reading.age is not None)

    def lead() -> int:
        return clock() - round(time.monotonic() * 1000)

    def follow(before: int) -> None:
        while not stopping.wait(_LOOK_SECONDS):
            before, jump = (now := lead()), now - before
            for rig, boot in list(running.items()) if jump >= _LEAST_JUMP_MS else ():
                with suppress(Unavailable):
                    writer.call(partial(ingest.allow_for_jump, rig=rig, token=boot, by_ms=jump))

    writer.on_stored.append(note)
    thread = threading.Thread(target=follow, args=(lead(),), name="clock", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()
