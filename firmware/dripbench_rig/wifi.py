"""The way to the broker: Wi-Fi, TCP and, where it is set up, TLS."""

import asyncio
import time

import machine
import network

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import Streams
    from dripbench_rig.settings import Settings

_JOIN_SECONDS = 20


def _verifying(tls: "Settings") -> object:
    """A board knows no date, and to one that thinks it is 2021 every certificate is yet to begin."""
    import ssl

    date = tuple(int(part) for part in tls["date"].split("-"))
    if time.gmtime()[:3] < date:
        machine.RTC().datetime(date + (0, 23, 59, 0, 0))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_mode = ssl.CERT_REQUIRED
    context.load_verify_locations(cafile=tls["ca"])
    return context


class Wifi:
    def __init__(self, settings: "Settings") -> None:
        self._wifi, self._broker = settings["wifi"], settings["mqtt"]
        self._wlan = network.WLAN(network.STA_IF)
        self._wlan.active(True)

    async def join(self) -> None:
        if self._wlan.isconnected():
            return
        ssid, password = self._wifi["ssid"], self._wifi["password"]
        self._wlan.connect(*((ssid, password) if password else (ssid,)))
        for _ in range(_JOIN_SECONDS * 4):
            await asyncio.sleep(0.25)
            if self._wlan.isconnected():
                return
        self._wlan.disconnect()  # or an ESP32, still trying, refuses the next attempt
        raise OSError("no Wi-Fi")

    async def connect(self) -> "Streams":
        tls = self._broker["tls"]
        options: Settings = {"ssl": _verifying(tls), "server_hostname": tls["name"]} if tls["ca"] else {}
        return await asyncio.open_connection(self._broker["host"], self._broker["port"], **options)
