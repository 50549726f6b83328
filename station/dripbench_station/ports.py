"""Serial ports: which may be a rig, and how to open one without upsetting its board."""

import os
import sys
from collections.abc import Hashable
from contextlib import suppress
from typing import Protocol

import serial
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

READ_TIMEOUT_SECONDS = 0.2

_SILICON_LABS = 0x10C4
# A Pico has an id of its own. An ESP32 mostly sits behind a bridge, which any other device may use too.
_BOARDS = {
    (0x2E8A, 0x0005): "pico-w",
    (0x303A, 0x1001): "esp32",  # native USB
    (0x303A, 0x4001): "esp32",
    (_SILICON_LABS, 0xEA60): "esp32",  # CP210x
    (0x1A86, 0x7523): "esp32",  # CH340
    (0x1A86, 0x55D3): "esp32",  # CH343
    (0x1A86, 0x55D4): "esp32",  # CH9102
    (0x0403, 0x6001): "esp32",  # FT232R
    (0x0403, 0x6015): "esp32",  # FT231X
}


class Port(Protocol):
    """The part of a pyserial port that dripbench uses."""

    @property
    def in_waiting(self) -> int: ...
    def read(self, size: int, /) -> bytes: ...
    def write(self, data: bytes, /) -> int | None: ...
    def close(self) -> None: ...


def likely_boards() -> dict[str, str]:
    """The ports whose USB id is a board's, each with its kind."""
    ids = {port.device: (port.vid or 0, port.pid or 0) for port in list_ports.comports()}
    return {name: _BOARDS[usb_id] for name, usb_id in sorted(ids.items()) if usb_id in _BOARDS}


def is_same_port(one: str, other: str) -> bool:
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def _listed_ports() -> list[ListPortInfo]:
    """A port that is known by name can still be opened while a driver makes the listing fail."""
    try:
        return list(list_ports.comports())
    except Exception:
        return []


def _describe(name: str) -> ListPortInfo | None:
    return next((port for port in _listed_ports() if is_same_port(port.device, name)), None)


class SerialPort:
    """An ESP32 resets whenever RTS is up without DTR, and a Pico is silent without DTR.

    So both stay up, DTR rises first, and RTS falls first.
    """

    def __init__(self, name: str, baud: int = 115_200) -> None:
        port = self._port = serial.serial_for_url(
            name, baud, timeout=READ_TIMEOUT_SECONDS, write_timeout=1, exclusive=True, do_not_open=True
        )
        self.read, self.write = port.read, port.write
        # This one driver raises them in the other order. Elsewhere, lowering them first is what would reset.
        is_hasty = sys.platform == "win32" and getattr(_describe(name), "vid", None) == _SILICON_LABS
        if is_hasty:
            port.dtr = port.rts = False
        port.open()
        if is_hasty:
            port.dtr = True
            port.rts = True

    @property
    def in_waiting(self) -> int:
        return self._port.in_waiting

    def close(self) -> None:
        with suppress(OSError):  # unplugged already, or a port with no such lines
            self._port.rts = False
        self._port.close()


def _identities(port: ListPortInfo) -> list[Hashable]:
    """From the surest. A CH340 has no serial number, and many CP210x share one, so the socket counts too."""
    kind = (port.vid, port.pid, port.serial_number)
    return [(kind, port.location), kind if port.serial_number else None]


class Follower:
    """Opens a named port, and from then on that same USB device, whatever number it comes back with."""

    def __init__(self, baud: int = 115_200) -> None:
        self._baud = baud
        self._device: ListPortInfo | None = None

    def open(self, name: str) -> Port:
        port = SerialPort(self.current_name(name), self._baud)
        self._device = self._device or _describe(name)
        return port

    def current_name(self, name: str) -> str:
        if self._device and self._device.vid:
            ports = _listed_ports()
            for level, identity in enumerate(_identities(self._device)):
                found = [port.device for port in ports if identity and _identities(port)[level] == identity]
                if len(found) == 1:
                    return found[0]
        return name
