"""Decides what one link sends next, and applies what it hears."""

import asyncio

from dripbench_rig import wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.batch import Boot, Row
    from dripbench_rig.commands import Commands
    from dripbench_rig.outbox import Outbox
    from dripbench_rig.uptime import Uptime

_WINDOW = 16  # old readings in flight
_LONGEST_WAIT = 4  # times the first
_ANSWERING_MS = 12_000


class Courier:
    """Each new reading goes out at once. One unacknowledged after `resend_ms` goes again, oldest first."""

    def __init__(
        self,
        rig: str,
        outbox: "Outbox",
        commands: "Commands",
        uptime: "Uptime",
        resend_ms: int,
        period_ms: int,
    ) -> None:
        self.rig = rig
        self.outbox = outbox
        self._commands = commands
        self._uptime = uptime
        self._resend_ms = resend_ms
        self._young = max(1, resend_ms // period_ms)  # readings that are not yet overdue
        self._news = asyncio.Event()
        self._live = 0
        self._cursor = 0
        self._oldest: tuple[Boot | None, int] = (None, 0)
        self._wait = resend_ms
        self._rewind_at = 0
        self._heard_at: int | None = None
        outbox.listeners.append(self._news.set)

    def is_answered(self) -> bool:
        return self._heard_at is not None and self._uptime.ms() - self._heard_at < _ANSWERING_MS

    def hear(self, message: bytes) -> None:
        fields = wire.parse(message)
        if type(fields.get("ack")) is not int:
            self._commands.obey(fields)
        elif self.outbox.acknowledge(fields.get("boot", ""), fields["ack"]):
            self._heard_at = self._uptime.ms()

    async def next_message(self) -> bytes:
        """Waits no longer than for the next sample."""
        while True:
            now = self._uptime.ms()
            due = self._next_live() or self._next_overdue(now)
            if due:
                boot, seq, row = due
                return wire.reading(self.rig, boot, seq, row, now if boot is self.outbox.boot else None)
            self._news.clear()
            await self._news.wait()

    def _next_live(self) -> "tuple[Boot, int, Row] | None":
        outbox = self.outbox
        seq = max(self._live, outbox.boot.held, outbox.end - len(outbox.recent))
        if seq >= outbox.end:
            return None
        self._live = seq + 1
        return outbox.boot, seq, outbox.recent[seq - outbox.end]

    def _next_overdue(self, now: int) -> "tuple[Boot, int, Row] | None":
        batch = self.outbox.front
        if not batch:
            return None
        boot = batch.boot
        if self._oldest != (boot, boot.held):
            if boot is not self._oldest[0]:
                self._cursor = 0
            self._oldest, self._wait = (boot, boot.held), self._resend_ms
            self._rewind_at = now + self._wait
        elif now >= self._rewind_at:
            self._cursor = 0
            self._wait = min(2 * self._wait, _LONGEST_WAIT * self._resend_ms)
            self._rewind_at = now + self._wait

        seq = max(self._cursor, boot.held)
        is_young = boot is self.outbox.boot and seq >= self.outbox.end - self._young
        if is_young or seq >= min(batch.end, boot.held + _WINDOW):
            return None
        self._cursor = seq + 1
        return boot, seq, batch.row(seq)
