"""Decides what one link sends next, and applies what it hears."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.outbox import Outbox
    from dripbench_rig.uptime import Uptime
    from dripbench_rig.wire import Codec

_WINDOW = 16  # old readings in flight
_LONGEST_WAIT = 4  # times the first
_LIVE_BACKLOG = 4  # new readings that a link which fell behind still sends in their turn
_ANSWERING_MS = 12_000


class Courier:
    """Each new reading goes out at once. One unacknowledged after `resend_ms` goes again, oldest first."""

    def __init__(self, outbox: "Outbox", codec: "Codec", uptime: "Uptime", resend_ms: int) -> None:
        self._outbox = outbox
        self._codec = codec
        self._uptime = uptime
        self._resend_ms = resend_ms
        self._news = asyncio.Event()
        self._live = 0
        self._cursor = 0
        self._acknowledged = -1
        self._wait = resend_ms
        self._rewind_at = 0
        self._heard_at: int | None = None

    @property
    def is_answered(self) -> bool:
        return self._heard_at is not None and self._uptime.ms() - self._heard_at < _ANSWERING_MS

    def wake(self) -> None:
        self._news.set()

    def hear(self, message: bytes) -> None:
        seq = self._codec.acknowledgement(message)
        if seq is not None:
            self._outbox.acknowledge(seq)
            self._heard_at = self._uptime.ms()
            self.wake()

    async def next_message(self) -> bytes:
        """Waits no longer than for the next sample."""
        while True:
            now = self._uptime.ms()
            seq = self._next_live()
            if seq is None:
                seq = self._next_overdue(now)
            if seq is not None:
                return self._codec.reading(seq, self._outbox.get(seq), self._outbox.held, now)
            self._news.clear()
            await self._news.wait()

    def _next_live(self) -> int | None:
        outbox = self._outbox
        seq = max(self._live, outbox.held, outbox.end - _LIVE_BACKLOG)
        if seq >= outbox.end:
            return None
        self._live = seq + 1
        return seq

    def _next_overdue(self, now: int) -> int | None:
        outbox = self._outbox
        if outbox.acknowledged != self._acknowledged:
            self._acknowledged = outbox.acknowledged
            self._wait = self._resend_ms
            self._rewind_at = now + self._wait
        elif now >= self._rewind_at:
            self._cursor = 0
            self._wait = min(2 * self._wait, _LONGEST_WAIT * self._resend_ms)
            self._rewind_at = now + self._wait

        seq = max(self._cursor, outbox.held)
        if seq >= min(outbox.end, outbox.held + _WINDOW) or now - outbox.get(seq).ms < self._resend_ms:
            return None
        self._cursor = seq + 1
        return seq
