"""Readings that the station has not yet committed: the newest in RAM, the rest on flash."""

import asyncio

from dripbench_rig.batch import Batch, Boot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from dripbench_rig.batch import Row
    from dripbench_rig.flash import Flash
    from dripbench_rig.parts import Reading

_BATCH = 40
_RAM_BATCHES = 31  # at least 1,200 readings: ten minutes at the default rate
_RECENT = 4


class Outbox:
    """One queue, across boots. While a station acknowledges, nothing waits long enough to wear the flash.

    `end` is the next `seq`, `recent` the rows just before it, and `front` the oldest batch still to be
    acknowledged. `listeners` are called when any of those changes.
    """

    def __init__(self, boot: Boot, flash: "Flash | None", save_every: int) -> None:
        self.boot = boot
        self.end = 0
        self.recent: list[Row] = []
        self.front: Batch | None = None
        self.listeners: list[Callable[[], None]] = []
        self.has_failed = False
        self._flash = flash
        self._save_every = save_every
        self._saved = 0  # `end` at the last attempt
        self._ram: list[Batch] = []
        self._previous: list[int] = []
        self._changed = asyncio.Event()

    def __len__(self) -> int:
        return self.end - self.boot.held

    def add(self, reading: "Reading") -> None:
        ram, row = self._ram, self.boot.row(reading)
        if not ram or ram[-1].end - ram[-1].first == _BATCH:
            if len(ram) == _RAM_BATCHES and ram.pop(0) is self.front:
                self.front = None
            ram.append(Batch(self.boot, self.end, self.end, bytearray()))
            self._previous = [0] * len(row)
        ram[-1].append(row, self._previous)
        self.recent = self.recent[1 - _RECENT :] + [row]
        self.end += 1
        self._changed.set()

    def acknowledge(self, token: str, seq: int) -> bool:
        """Whether it was meant for us. A reading that we have not yet taken cannot have been committed."""
        boot = self.front.boot if self.front and self.front.boot.token == token else self.boot
        if boot.token != token or (boot is self.boot and seq >= self.end):
            return False
        boot.held = max(boot.held, seq + 1)
        self._changed.set()
        return True

    def save(self) -> None:
        """Move what is in RAM to flash. If that fails, it stays where it is."""
        self._saved = self.end
        if self._flash is not None and self._ram:
            try:
                self._flash.append(self._ram)
            except OSError:
                self.has_failed = True
            else:
                self._ram, self.has_failed = [], False

    async def run(self) -> None:
        """Everything that touches the flash, a step at a time, so that sampling is not held up for long."""
        while True:
            self._changed.clear()
            ram = self._ram
            while ram and ram[0].end <= self.boot.held:
                ram.pop(0)
            if self.end - max(self.boot.held, self._saved) >= self._save_every:
                self.save()

            front = self.front
            if front is None or front.end <= front.boot.held:
                front = self.front = self._flash.next_batch() if self._flash else ram[0] if ram else None
            if front:
                front.boot.held = max(
                    front.boot.held, front.first
                )  # what came before is acknowledged or lost
            for listener in self.listeners:
                listener()
            is_settled = front.end > front.boot.held if front else not (self._flash or self._ram)
            await (self._changed.wait() if is_settled else asyncio.sleep(0))
