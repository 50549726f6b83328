"""Simulated rigs behind one MQTT connection, cheap enough not to be what is measured."""

import json
import socket
import threading
from contextlib import suppress

_READING = (
    '{"v":1,"rig":"%s","boot":"b%d","seq":%d,"held":%d,"ms":%d,"age":%d,"pressure":%.1f,"flow":5.31,'
    '"temperature":18.1,"pulses":%d,"volts":2.143}'
)


def _packet(kind: int, body: bytes) -> bytes:
    size = len(body)
    return bytes([kind, size] if size < 128 else [kind, size & 127 | 128, size >> 7]) + body


def _text(text: str) -> bytes:
    return len(text).to_bytes(2) + text.encode()


class Rigs:
    """`acknowledged` holds each rig's oldest `seq` that is not."""

    def __init__(self, port: int, count: int) -> None:
        self.acknowledged = [0] * count
        self._socket = socket.create_connection(("127.0.0.1", port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._replies = self._socket.makefile("rb")
        self.send(_packet(0x10, _text("MQTT") + b"\x04\x02\0\0" + _text("rigs")))
        self._replies.read(4)
        self.send(_packet(0x82, b"\0\1" + _text("dripbench/+/ack") + b"\0"))
        self._replies.read(5)
        threading.Thread(target=self._listen, daemon=True).start()

    def reading(self, rig: int, seq: int, ms: int, age: int = 0) -> bytes:
        """One message, at the firmware's quality of service, which is 0."""
        values = (
            f"rig-{rig}",
            rig,
            seq,
            min(seq, self.acknowledged[rig]),
            ms,
            age,
            200 + seq % 50 / 10,
            4 * seq,
        )
        return _packet(0x30, _text(f"dripbench/rig-{rig}/readings") + (_READING % values).encode())

    def send(self, packets: bytes) -> None:
        self._socket.sendall(packets)

    def _listen(self) -> None:
        with suppress(OSError):
            while header := self._replies.read(2):  # an acknowledgement is under 128 bytes
                body = self._replies.read(header[1])
                reply = json.loads(body[2 + body[1] :])
                rig = int(reply["boot"][1:])
                self.acknowledged[rig] = max(self.acknowledged[rig], reply["ack"] + 1)
