"""The way to the broker: Wi-Fi, TCP and, where it is set up, TLS."""

import asyncio
import sys
import time

import machine
import network

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import Streams
    from dripbench_rig.settings import Settings

_JOIN_SECONDS = 20
# On an older MicroPython a handshake can outlast the watchdog, which would restart the rig for ever.
_OLDEST_FOR_TLS = (1, 25)
_NO_TLS = "TLS needs MicroPython 1.25 or later"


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
        self._has_left = False
        is_too_old = sys.implementation.version[:2] < _OLDEST_FOR_TLS
        self._lacks_tls = is_too_old and self._broker["tls"]["ca"]
        if self._lacks_tls:
            print(_NO_TLS)

    async def join(self) -> None:
        if self._lacks_tls:
            raise ValueError(_NO_TLS)
        if self._wlan.isconnected() and not self._has_left:
            return
        self._has_left = False
        self._wlan.active(True)
        ssid, password = self._wifi["ssid"], self._wifi["password"]
        self._wlan.connect(*((ssid, password) if password else (ssid,)))
        for _ in range(_JOIN_SECONDS * 4):
            await asyncio.sleep(0.25)
            if self._wlan.isconnected():
                return
        self._wlan.disconnect()  # or an ESP32, still trying, refuses the next attempt
        raise OSError("no Wi-Fi")

    def leave(self) -> None:
        """Make the next `join` start afresh, whatever `isconnected` says: it can stay true on a dead link."""
        self._has_left = True
        try:
            self._wlan.disconnect()
            self._wlan.active(False)
        except OSError:
            pass  # it is off already

    async def connect(self) -> "Streams":
        tls = self._broker["tls"]
        options: Settings = {"ssl": _verifying(tls), "server_hostname": tls["name"]} if tls["ca"] else {}
        return await asyncio.open_connection(self._broker["host"], self._broker["port"], **options)
