"""Rigs behind an MQTT broker."""

import secrets
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from dripbench.errors import InputError
from dripbench.i18n import _
from dripbench_station.links.base import Intake, Link

LOOPBACK = "127.0.0.1"
_DEFAULT_PORT = 1883
_LARGEST_MESSAGE = 2**20


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    is_embedded: bool = False
    user: str | None = None
    password: str | None = field(default=None, repr=False)

    @classmethod
    def parse(cls, text: str) -> "Broker":
        """From `mqtt://user:password@host:port`, `embedded` or `embedded:port`."""
        try:
            url = urlsplit(text if "://" in text else f"mqtt://{text}")
            port = url.port or _DEFAULT_PORT
            if url.scheme not in ("mqtt", "tcp") or not url.hostname or url.path.strip("/"):
                raise ValueError
            url.hostname.encode("idna")
        except ValueError:
            raise InputError(
                _('--mqtt: Write "embedded", or mqtt://HOST, or mqtt://USER:PASSWORD@HOST:PORT.')
            ) from None
        if text.partition(":")[0] == "embedded":
            return cls(LOOPBACK, port, is_embedded=True)
        user, password = (part and unquote(part) for part in (url.username, url.password))
        return cls(url.hostname, port, user=user, password=password)


class MqttLink(Link):
    def __init__(self, broker: Broker, intake: Intake) -> None:
        super().__init__(f"mqtt://{broker.host}:{broker.port}", intake)
        self._broker = broker
        client = self._client = Client(CallbackAPIVersion.VERSION2, f"dripbench-{secrets.token_hex(6)}")
        if broker.user:
            client.username_pw_set(broker.user, broker.password)
        client.reconnect_delay_set(1, 4)
        client.on_connect = lambda _client, _data, _flags, reason, _properties: self._on_connect(reason)
        client.on_subscribe = lambda _client, _data, _id, reasons, _properties: self._on_subscribe(reasons)
        client.on_message = lambda _client, _data, message: self._on_message(message)
        client.on_connect_fail = lambda *_details: self._went_down("the broker does not answer")
        client.on_disconnect = lambda *_details: self._went_down(self.problem or "the connection was lost")

    def _start(self) -> None:
        self._client.connect_async(self._broker.host, self._broker.port, keepalive=20)
        self._client.loop_start()

    def _stop(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    def _reply(self, rig: str, message: bytes) -> None:
        self._client.publish(f"dripbench/{rig}/ack", message)

    def _on_connect(self, reason: ReasonCode) -> None:
        if reason.is_failure:
            self._went_down(reason)
        else:
            self._client.subscribe([(f"dripbench/{rig}/readings", 1) for rig in self._intake.rigs or ["+"]])

    def _on_subscribe(self, reasons: list[ReasonCode]) -> None:
        if any(reason.is_failure for reason in reasons):
            self._went_down("the broker refused the subscription")
        else:
            self._went_up()

    def _on_message(self, message: MQTTMessage) -> None:
        arrival = self._intake.clock()
        if len(message.payload) > _LARGEST_MESSAGE:
            self._reject(f"the message is larger than {_LARGEST_MESSAGE} bytes")
            return
        rig = message.topic.partition("/")[2].removesuffix("/readings")
        for line in message.payload.split(b"\n"):
            if line.strip():
                self._receive(bytes(line), arrival, rig)
