"""Readings over Wi-Fi and MQTT, reconnecting by itself."""

import asyncio

from dripbench_rig.mqtt import KEEPALIVE_SECONDS, Connection

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.courier import Courier
    from dripbench_rig.parts import Wifi
    from dripbench_rig.settings import Settings
    from dripbench_rig.uptime import Uptime
    from dripbench_rig.wire import Codec

_CONNECT_SECONDS = 10
_LONGEST_PAUSE_SECONDS = 8
_PING_MS = KEEPALIVE_SECONDS * 1000 // 3
_FAILURES = (OSError, EOFError, asyncio.TimeoutError)


class MqttLink:
    def __init__(
        self, settings: "Settings", wifi: "Wifi", courier: "Courier", codec: "Codec", uptime: "Uptime"
    ) -> None:
        self._broker = settings["mqtt"]
        self._name = "dripbench-" + settings["rig"]
        self._topic = "dripbench/" + settings["rig"] + "/"
        self._wifi = wifi
        self._courier = courier
        self._codec = codec
        self._uptime = uptime
        self._pause = 0.5

    async def run(self) -> None:
        while True:
            try:
                await self._wifi.join()
                opening = asyncio.open_connection(self._broker["host"], self._broker["port"])
                connection = Connection(*await asyncio.wait_for(opening, _CONNECT_SECONDS))
                try:
                    await asyncio.wait_for(self._greet(connection), _CONNECT_SECONDS)
                    await self._converse(connection)
                finally:
                    await connection.close()
            except _FAILURES:
                await asyncio.sleep(self._pause)
                self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)

    async def _greet(self, connection: Connection) -> None:
        will = (self._topic + "status", self._codec.status(online=False))
        await connection.log_in(self._name, will, self._broker["user"], self._broker["password"])
        await connection.subscribe(self._topic + "ack")
        await connection.publish(self._topic + "status", self._codec.status(online=True), retain=True)
        self._pause = 0.5

    async def _converse(self, connection: Connection) -> None:
        """Until the broker hangs up or falls silent. That also ends a sender stuck on a dead connection."""
        sender = asyncio.create_task(self._send(connection))
        try:
            while True:
                payload = await asyncio.wait_for(connection.receive(), KEEPALIVE_SECONDS)
                for line in payload.split(b"\n"):
                    self._courier.hear(line)
        finally:
            sender.cancel()

    async def _send(self, connection: Connection) -> None:
        pinged = self._uptime.ms()
        try:
            while True:
                await connection.publish(self._topic + "readings", await self._courier.next_message())
                if self._uptime.ms() - pinged >= _PING_MS:
                    pinged = self._uptime.ms()
                    await connection.ping()
        except _FAILURES:
            return  # the receiving side finds out, and reconnects
