"""The firmware on CPython, in simulated time, wired by its own `board` module to simulated hardware."""

import asyncio
import importlib
import json
import math
import random
import runpy
import sys
import time
import zlib
from collections import defaultdict
from types import SimpleNamespace
from unittest import mock

from dripbench_rig import calibration_id, settings
from dripbench_rig.app import Rig
from dripbench_station.simulation.clock import SimulatedLoop
from support.hardware import Hardware
from support.programs import ROOT

GIVEN = {"pressure": {"full_scale_kpa": 500}}
_ASM_PIO = runpy.run_path(ROOT / "tests/firmware/micropython/assembler.py")["asm_pio"]


class BoardLoop(SimulatedLoop):
    """Simulated time in which a call can block. With `tick`, every sleep ends on one, as on an ESP32."""

    def __init__(self):
        self.tick = None
        self._spent = 0
        super().__init__()

    def time(self):
        return super().time() + self._spent

    def spend(self, seconds):
        self._spent += seconds

    def call_at(self, when, *arguments, **options):
        if self.tick:
            when = math.ceil(when / self.tick - 1e-6) * self.tick
        return super().call_at(when, *arguments, **options)


class Host:
    """The far end of the serial port. It acknowledges as the protocol says, unless it is deaf."""

    def __init__(self):
        self.heard, self.boots = [], defaultdict(dict)
        self.is_deaf = lambda: False
        self.replies = asyncio.Queue()
        self._wanted = defaultdict(int)

    @property
    def stored(self):
        (only,) = self.boots.values()
        return only

    async def read(self):
        return await self.replies.get()

    async def write(self, line):
        text, checksum = line.rsplit(b"*", 1)
        assert checksum == b"%08x\n" % zlib.crc32(text)
        reading = json.loads(text)
        self.heard.append(reading)
        if not self.is_deaf():
            boot = reading["boot"]
            self.boots[boot].setdefault(reading["seq"], reading)
            self._wanted[boot] = max(self._wanted[boot], reading["held"])
            while self._wanted[boot] in self.boots[boot]:
                self._wanted[boot] += 1
            if not self.is_deaf():
                self.say({"boot": boot, "ack": self._wanted[boot] - 1})

    def say(self, message, damage=0):
        text = json.dumps(message).encode()
        self.send(b"%s*%08x\r\n" % (text, zlib.crc32(text) ^ damage))

    def send(self, line):
        self.replies.put_nowait(line)


class Bench(Hardware):
    """The rig starts at the first `run`, so a test can change the hardware before.

    `flash` is a folder. A second rig lives in the same time if it is given the first one's `loop`.
    """

    def __init__(self, board="esp32", flash=None, first_tick=0, loop=None, **given):
        random.seed(1)  # the firmware's own chance
        self.loop, self.host = loop or BoardLoop(), Host()
        super().__init__(board, self.loop.time, self.loop.spend)
        self.feel(kpa=200, lpm=20 / 3, celsius=20)  # 50 pulses a second
        self._given = GIVEN | {"board": board} | given
        self.rig = self.parts = self._task = None
        self._folder, self._first_tick = flash, first_tick

    def start(self):
        self.settings = settings.complete(self._given)
        if self._folder:
            issued = self._folder.with_name(calibration_id.ISSUED_FILE)
            calibration_id.keep_issued(self.settings, f"{self._folder}.cal", str(issued))
        modules = self.modules() | {
            "micropython": SimpleNamespace(alloc_emergency_exception_buf=lambda _size: None),
            "dripbench_rig.console": SimpleNamespace(Console=lambda: self.host),
        }
        if "rp2" in modules:
            modules["rp2"].asm_pio = _ASM_PIO

        def ticks_ms():
            return (self._first_tick + round(self.meter.now_us() / 1000)) % 2**30

        def ticks_us():
            return (1000 * self._first_tick + round(self.meter.now_us())) % 2**30

        implementation = SimpleNamespace(**vars(sys.implementation) | {"version": self.version})
        with (
            mock.patch.dict(sys.modules, modules),
            mock.patch.object(sys, "implementation", implementation),
            mock.patch.multiple(time, ticks_ms=ticks_ms, ticks_us=ticks_us, create=True),
        ):
            self.parts = importlib.import_module("dripbench_rig.board").wire(self.settings)
        self.parts.flash = self._folder and str(self._folder)
        self.rig = Rig(self.settings, self.parts)
        self._task = self.loop.create_task(self.rig.run(self._watchdog(8000).feed))

    def run(self, seconds):
        """Returns the newest reading."""
        if not self._task:
            self.start()
        self.loop.run_until_complete(asyncio.sleep(seconds))
        assert not self._task.done(), self._task.exception()
        ours = (reading for reading in self.host.heard if reading["boot"] == self.rig.outbox.boot.token)
        return max(ours, key=lambda reading: reading["seq"], default=None)

    def cut_power(self):
        """The host stays, for the rig's next start."""
        if self._task:
            self._task.cancel()
            self.loop.run_until_complete(asyncio.sleep(0.01))
        self._task = None

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self.cut_power()
        self.loop.close()
