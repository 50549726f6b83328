"""As much of MQTT 3.1.1 as a rig needs, without blocking. umqtt blocks, and the Pico W does not have it.

Everything is QoS 0: the station's own acknowledgement is what makes delivery sure, not the broker's.
"""

import asyncio
import struct

KEEPALIVE_SECONDS = 30

_CONNECT, _CONNACK, _PUBLISH, _SUBSCRIBE, _SUBACK, _PINGREQ = 0x10, 0x20, 0x30, 0x82, 0x90, 0xC0
_CLEAN_SESSION, _RETAINED_WILL, _PASSWORD, _USER = 0x02, 0x24, 0x40, 0x80
_LARGEST_PACKET = 1024


def _field(value: str | bytes) -> bytes:
    data = value.encode() if isinstance(value, str) else value
    return struct.pack(">H", len(data)) + data


class Connection:
    """One task may send while another receives.

    A broken connection raises `OSError` or `EOFError`, and a refusal by the broker raises `ValueError`.
    """

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = reader
        self._writer = writer

    async def log_in(
        self, name: str, will: "tuple[str, bytes]", user: str | None, password: str | None
    ) -> None:
        flags = _CLEAN_SESSION | _RETAINED_WILL
        payload = _field(name) + _field(will[0]) + _field(will[1])
        if user:
            flags |= _USER | _PASSWORD
            payload += _field(user) + _field(password or "")
        await self._send(
            _CONNECT, _field("MQTT") + struct.pack(">BBH", 4, flags, KEEPALIVE_SECONDS) + payload
        )
        kind, body = await self._packet()
        if kind != _CONNACK or body[1:] != b"\0":
            raise ValueError("the broker refused the connection")

    async def subscribe(self, needed: str, wanted: str) -> None:
        await self._send(_SUBSCRIBE, b"\0\1" + _field(needed) + b"\0" + _field(wanted) + b"\0")

    async def publish(self, topic: str, payload: bytes, retain: bool = False) -> None:
        await self._send(_PUBLISH | retain, _field(topic) + payload)

    async def ping(self) -> None:
        await self._send(_PINGREQ, b"")

    async def receive(self) -> bytes:
        """Wait for a packet, and give its payload if it is a message."""
        kind, body = await self._packet()
        if kind == _SUBACK and body[2:3] == b"\x80":
            raise ValueError("the broker refused the subscription")
        if kind & 0xF0 != _PUBLISH or len(body) < 2:
            return b""
        return body[2 + (body[0] << 8 | body[1]) :]

    async def close(self) -> None:
        self._writer.close()
        await self._writer.wait_closed()

    async def _send(self, kind: int, body: bytes) -> None:
        header, length = bytearray([kind]), len(body)
        while length > 0x7F:
            header.append(length & 0x7F | 0x80)
            length >>= 7
        header.append(length)
        self._writer.write(bytes(header) + body)
        await self._writer.drain()

    async def _packet(self) -> "tuple[int, bytes]":
        kind = (await self._reader.readexactly(1))[0]
        length = 0
        for shift in (0, 7, 14, 21):
            byte = (await self._reader.readexactly(1))[0]
            length |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        if length <= _LARGEST_PACKET:
            return kind, await self._reader.readexactly(length)
        while length:  # too large for our heap, and nothing that a station sends
            length -= len(await self._reader.readexactly(min(length, _LARGEST_PACKET)))
        return kind, b""
