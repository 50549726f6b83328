"""A serial cable in memory, between the firmware's event loop and the station's threads."""

import asyncio
import threading

from dripbench_station.ports import READ_TIMEOUT_SECONDS


class StationEnd:
    """Behaves as a pyserial port."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self.to_rig: asyncio.Queue[bytes] = asyncio.Queue()
        self._loop = loop
        self._received = bytearray()
        self._arrived = threading.Condition()

    def feed(self, data: bytes) -> None:
        with self._arrived:
            self._received += data
            self._arrived.notify()

    @property
    def in_waiting(self) -> int:
        return len(self._received)

    def read(self, size: int) -> bytes:
        with self._arrived:
            self._arrived.wait_for(lambda: self._received, READ_TIMEOUT_SECONDS)
            data = bytes(self._received[:size])
            del self._received[:size]
        return data

    def write(self, data: bytes) -> int:
        self._loop.call_soon_threadsafe(self.to_rig.put_nowait, data)
        return len(data)

    def close(self) -> None:
        self._received.clear()


class RigEnd:
    """Behaves as the board's console."""

    def __init__(self, other: StationEnd) -> None:
        self._other = other

    async def read(self) -> bytes:
        return await self._other.to_rig.get()

    async def write(self, data: bytes) -> None:
        self._other.feed(data)
