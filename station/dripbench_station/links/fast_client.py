"""An MQTT client that is paho in all but one thing: it unpacks plain messages itself.

paho takes longer over each small message than the station needs to check and store it. This is the one
place that uses a private name of paho's, `_sock_recv`. Should paho rename it, the client only gets slower.
"""

from collections.abc import Callable

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode

# It is given a message's topic and payload, and whether the broker had retained it.
Receiver = Callable[[str, bytes, bool], None]

_READ_AHEAD = 2**16
# The first byte of a message at QoS 0, which needs no answer, and the bit that says it was retained.
_PLAIN_MESSAGE, _RETAINED = 0x30, 0x01


class Sifter:
    """Cuts a stream of MQTT 3.1.1 into packets, and hands the plain messages among them to `receive`."""

    def __init__(self, receive: Receiver) -> None:
        self._receive = receive
        self._unfinished = bytearray()

    def sift(self, data: bytes) -> bytes:
        """Take the next bytes of the stream, and return the other packets that they complete."""
        stream = self._unfinished
        stream += data
        others, start = b"", 0
        while bounds := _next_body(stream, start):
            body, end = bounds
            kind = stream[start]
            if kind & ~_RETAINED == _PLAIN_MESSAGE and end - body >= 2:
                payload = body + 2 + (stream[body] << 8 | stream[body + 1])
                topic = stream[body + 2 : payload].decode(errors="replace")
                self._receive(topic, bytes(stream[payload:end]), bool(kind & _RETAINED))
            else:
                others += stream[start:end]
            start = end
        del stream[:start]
        return others


def _next_body(stream: bytearray, start: int) -> tuple[int, int] | None:
    """Return where the body of the packet at `start` begins and ends, or None until it has all come."""
    length = 0
    place = start + 1
    # The length has up to four bytes of seven bits each. The eighth bit says that another follows.
    for shift in (0, 7, 14, 21):
        if place >= len(stream):
            return None
        byte = stream[place]
        length |= (byte & 0x7F) << shift
        place += 1
        if byte < 0x80:
            break
    end = place + length
    return (place, end) if end <= len(stream) else None


class FastClient(Client):
    def __init__(self, client_id: str, receive: Receiver) -> None:
        super().__init__(CallbackAPIVersion.VERSION2, client_id)
        self.on_message = lambda _client, _data, it: receive(it.topic, bytes(it.payload), it.retain)
        self._receive = receive
        self._sifter = Sifter(receive)
        self._for_paho = b""
        self._may_read = False

    def reconnect(self) -> MQTTErrorCode:
        self._sifter = Sifter(self._receive)
        self._for_paho = b""
        return super().reconnect()

    def _sock_recv(self, bufsize: int) -> bytes:
        if not self._for_paho and self._may_read:
            self._may_read = False
            data = super()._sock_recv(_READ_AHEAD)
            if not data:
                return data  # the broker has hung up
            self._for_paho = self._sifter.sift(data)
        if not self._for_paho:
            raise BlockingIOError
        data, self._for_paho = self._for_paho[:bufsize], self._for_paho[bufsize:]
        return data

    def loop_read(self, max_packets: int = 1) -> MQTTErrorCode:
        self._may_read = True  # once, so that paho's loop also gets to send
        outcome = super().loop_read(max_packets)
        while not outcome and self._for_paho:
            outcome = super().loop_read(max_packets)
        return outcome
