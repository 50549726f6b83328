"""A board on the desk: real MicroPython with a 100 kB heap, simulated hardware, and a USB cable."""

import json
import os
import socket
import subprocess
import threading
import time
from contextlib import suppress

from dripbench_station.boards.bundle import bundle
from support.cable import Cable
from support.hardware import PASSWORD, Hardware
from support.programs import ROOT, require, wait_for

HEAP = "heapsize=100k"
BOOT = ROOT / "tests/firmware/micropython/boot.py"
_WATCHDOG_GRACE_SECONDS = 60  # a busy computer can starve a sound board for longer than its watchdog allows
_ERRORS = (OSError, ValueError, AttributeError)


def over_wifi(port, **broker):
    return {
        "wifi": {"ssid": "field", "password": PASSWORD},
        "mqtt": {"host": "127.0.0.1", "port": port, **broker},
    }


class Board:
    """With `settings`, it runs the checkout's firmware. Without, it is blank until something is installed."""

    def __init__(self, folder, kind, settings=None, heap=HEAP):
        self.hardware = Hardware(kind, time.monotonic, time.sleep)
        self.hardware.feel(kpa=205.5, lpm=5.2, celsius=18.125)
        self.starts = 0
        self._command = [require("micropython"), "-X", heap, "-i", BOOT]
        self._path, self._settings = ":.frozen", None
        if settings is not None:
            given = {"board": kind, "simulated": True, "pressure": {"full_scale_kpa": 500}} | settings
            self._settings = json.dumps(given, ensure_ascii=False).encode()
            (folder / "firmware").mkdir()
            bundle(folder / "firmware", 6)
            self._path += f":{folder / 'firmware'}"
        self.cable = Cable(folder / "ttyRIG")
        self.port = self.cable.port
        self._process = self._thread = None
        self._is_powered = self._wants_reset = False

    def __enter__(self):
        self.power_on()
        return self

    def __exit__(self, *_error):
        self.cut_power()
        self.cable.close()

    def power_on(self):
        self._is_powered, starts = True, self.starts
        self._thread = threading.Thread(target=self._keep_running, daemon=True)
        self._thread.start()
        wait_for(lambda: self.starts > starts)

    def cut_power(self):
        self._is_powered = False
        while self._thread.is_alive():
            self._process.kill()
            self._thread.join(0.1)

    def complaints(self):
        """What the board printed of its own failures."""
        words = (b"restarting after", b"Error", b"Traceback")
        return [line for line in bytes(self.cable.said).splitlines() if any(word in line for word in words)]

    def _keep_running(self):
        """The Unix port exits where a board would restart its interpreter, so that much is played here."""
        is_soft = False
        while self._is_powered:
            self._wants_reset, self.hardware.watchdog_due = False, None
            with socket.create_server(("127.0.0.1", 0)) as listener:
                platform = "rp2" if self.hardware.is_pico else "esp32"
                command = [
                    *self._command,
                    str(listener.getsockname()[1]),
                    platform,
                    self.hardware.machine_name,
                    ".".join(map(str, self.hardware.version)),
                    "" if is_soft else "main",
                ]
                console, environment = self.cable.board_end, {"MICROPYPATH": self._path}
                self._process = subprocess.Popen(
                    command, stdin=console, stdout=console, stderr=console, env=environment
                )
                listener.settimeout(60)
                said = len(self.cable.said)
                with suppress(OSError), listener.accept()[0] as link:
                    self.starts += 1
                    self._serve(link, said if is_soft else None)
            self._process.kill()
            self._process.wait()
            if is_soft := self._is_powered and not self._wants_reset:
                os.write(console, b"MPY: soft reboot\r\n")

    def _reset(self):
        self._wants_reset = True
        self._process.kill()

    def _serve(self, link, raw_prompt_after):
        objects = [
            self.hardware.modules(self._reset) | {"flash": self.hardware.flash, "settings": self._settings}
        ]
        link.settimeout(0.02)
        pending = b""
        while True:
            if raw_prompt_after is not None and b">>> " in self.cable.said[raw_prompt_after:]:
                self.cable.tell_board(b"\x01")
                raw_prompt_after = None
            if time.monotonic() > (self.hardware.watchdog_due or float("inf")) + _WATCHDOG_GRACE_SECONDS:
                self._reset()
            with suppress(TimeoutError):
                pending += (data := link.recv(65536))
                if not data:
                    return
                if pending.endswith(b"\n"):
                    answer = json.dumps(_answer(objects, *json.loads(pending))).encode()
                    link.sendall(b"%06d%s" % (len(answer), answer))
                    pending = b""


def _answer(objects, handle, name, args, options):
    """An attribute of one of `objects`, or without a `name` the result of calling it."""

    def unpack(value):
        if isinstance(value, dict):
            return bytearray.fromhex(value["bytes"]) if "bytes" in value else objects[value["object"]]
        return value

    given = [unpack(arg) for arg in args]
    try:
        target = objects[handle]
        value = (
            getattr(target, name) if name else target(*given, **{k: unpack(v) for k, v in options.items()})
        )
    except _ERRORS as error:
        return (
            "error",
            [next(i for i, kind in enumerate(_ERRORS) if isinstance(error, kind)), error.args[0]],
            [],
        )
    filled = [
        (i, arg.hex()) for i, arg in enumerate(given) if isinstance(arg, bytearray) and arg != unpack(args[i])
    ]
    if isinstance(value, bytes):
        return "bytes", value.hex(), filled
    if value is None or isinstance(value, int | float):
        return "plain", value, filled
    if value not in objects:
        objects.append(value)
    return "object", objects.index(value), filled
