# mypy: disable-error-code="arg-type, attr-defined, call-overload"
"""The USB serial port. It is ready for one byte at a time: asking for more could block."""

import asyncio
import select
import sys

# What stops the rig: three Ctrl-C from a person, or mpremote's greeting. Noise is unlikely to spell either.
_STOPS = (b"\x03\x03\x03", b"\x03\r\x01")


class Console:
    def __init__(self) -> None:
        self._reader = asyncio.StreamReader(sys.stdin.buffer)
        self._readable, self._writable = select.poll(), select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable.register(sys.stdout, select.POLLOUT)
        self._last = b""

    async def read(self) -> bytes:
        data = await self._reader.read(1)
        while data and len(data) < 64 and any(self._readable.ipoll(0)):
            data += sys.stdin.buffer.read(1)
        self._last = self._last[-2:] + data
        if _STOPS[0] in self._last or _STOPS[1] in self._last:
            raise KeyboardInterrupt
        return data

    async def write(self, data: bytes) -> None:
        for index in range(len(data)):
            while not any(self._writable.ipoll(0)):  # a Pico's write stalls for 500 ms if no host reads
                await asyncio.sleep(0.005)
            sys.stdout.buffer.write(data, index, 1)
            if index % 32 == 31:
                await asyncio.sleep(0)
