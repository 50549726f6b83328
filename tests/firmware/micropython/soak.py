# ruff: noqa: E402
"""The firmware for 24 simulated hours, on both links, with the ticks wrapping at noon.

Usage: micropython soak.py, in a folder for the outbox. Each six hours the station is away for two.
Prints, at the end of every hour, the heap in use and how many readings the station has without a gap.
"""

import gc

gc.threshold(1024)

import asyncio
import json
import sys
import time

import devices

from dripbench_rig import settings

WIFI = {"wifi": {"ssid": "field"}, "mqtt": {"host": "127.0.0.1"}}
GIVEN = settings.complete(dict(WIFI, pressure={"full_scale_kpa": 500}))
del settings
for name in ("settings", "calibration_id", "chips"):
    delattr(sys.modules["dripbench_rig"], name)
    del sys.modules["dripbench_rig." + name]

from dripbench_rig import wire
from dripbench_rig.app import Rig
from dripbench_rig.parts import Parts

HOUR = 3_600_000
now, origin, wanted = 0, time.ticks_ms() + 60_000, 0
ahead = (0, 0)  # the latest run of readings that came before their turn


def skip(ms):
    global now
    now += ms


asyncio.core.ticks = lambda: origin + now
asyncio.core._io_queue.wait_io_event = skip


def is_away():
    return HOUR < now % (6 * HOUR) < 3 * HOUR


def store(message):
    """The station's part, in as little heap as it can be played."""
    global wanted, ahead
    reading = json.loads(message)
    seq = reading["seq"]
    assert reading["ms"] == 500 * (seq + 1) and reading["held"] <= wanted
    if seq == wanted:
        wanted += 1
    elif seq >= ahead[1]:
        ahead = (ahead[0] if seq == ahead[1] else seq, seq + 1)
    if ahead[0] <= wanted < ahead[1]:
        wanted = ahead[1]
    return json.dumps({"boot": reading["boot"], "ack": wanted - 1}).encode()


class Pipe:
    """The serial port, or a connection to the broker."""

    def __init__(self):
        self.data, self.arrived = b"", asyncio.Event()

    def say(self, data):
        self.data += data
        self.arrived.set()

    async def readexactly(self, size):
        while len(self.data) < size:
            self.arrived.clear()
            await self.arrived.wait()
        data, self.data = self.data[:size], self.data[size:]
        return data


class Serial(Pipe):
    async def read(self):
        return await self.readexactly(len(self.data) or 1)

    async def write(self, line):
        if not is_away():
            self.say(wire.frame(store(line[:-10])))
        await asyncio.sleep(0.02)


class Broker(Pipe):
    def write(self, packet):
        if is_away():
            raise OSError(104)
        if packet[0] == 0x10:
            self.say(b"\x20\x02\0\0")
        elif packet[0] == 0x30:
            answer = b"\0\1t" + store(packet[packet.index(b'{"v"') :])
            self.say(bytes([0x30, len(answer)]) + answer)

    async def drain(self):
        await asyncio.sleep(0.02)

    def close(self):
        pass

    leave = close
    wait_closed = join = drain

    async def connect(self):
        connection = Broker()
        return connection, connection


class Display:
    def writeto(self, address, data):
        pass


async def main():
    meter, transducer = devices.YfS201(lambda: now), devices.Transducer(500)
    parts = Parts(lambda: (now - 12 * HOUR) % 2**30, lambda pin: transducer, Serial())
    parts.pulses, parts.one_wire = meter, devices.Ds18b20(lambda: now)
    parts.i2c, parts.network, parts.flash = Display(), Broker(), "outbox"
    rig = Rig(GIVEN, parts)
    gc.threshold(gc.mem_free() // 4)
    task = asyncio.create_task(rig.run())
    await asyncio.sleep(0.25)
    for minute in range(1, 24 * 60 + 1):
        meter.flow(5 + minute % 7)
        transducer.kpa = 150 + minute % 60
        await asyncio.sleep(60)
        if minute % 60 == 0:
            gc.collect()
            print(gc.mem_alloc(), wanted)
    task.cancel()


asyncio.run(main())
