"""A long day in the field, in simulated time: the real firmware, a real station, and one fault after another.

The truth is kept apart from both: every sample as the firmware took it, with the real time and pressure.
"""

import asyncio
import json
import random
import selectors
from collections import Counter
from dataclasses import replace
from functools import partial

import dripbench
from dripbench_rig import settings
from dripbench_rig.app import Rig
from dripbench_rig.parts import Parts
from dripbench_station import protocol
from dripbench_station.simulation.devices import Transducer
from dripbench_station.trials import campaigns, entries, guided, plan
from support.api import NOON
from support.computer import Computer

CATCH_SECONDS = 10
FLUSH_SECONDS = 30  # the default
_PORT_BUFFER = 12  # lines that wait in the port of a sleeping computer
_LATERAL = {"inner_diameter": "13 mm", "emitters": 4, "spacing": "1 m"}
_STEPS_MS = [2000, 30_000, 300_000, 3_600_000, 3 * 86_400_000]


def true_kpa(true_ms):
    """It moves by 0.1 kPa a second, so a catch that is given another time's readings shows it."""
    seconds = (true_ms - NOON) / 1000 % 7000
    return 50 + 0.1 * min(seconds, 7000 - seconds)


def _wrong_fields(fields, chance):
    """Return what a bug might put in one message. The same slip twice running would be no slip."""
    huge = 2**32 - chance.randint(1, 2**31)
    return chance.choice(
        [
            {"age": 2**32 - 1},
            {"age": chance.randint(2000, 600_000)},
            {"ms": huge},
            {"ms": fields["ms"] + chance.randint(20_000, 3_600_000)},
            {"ms": chance.randint(0, max(0, fields["ms"] - 2000))},
            {"seq": huge},
            {"seq": huge, "held": huge},
            {"seq": fields["seq"] + chance.randint(200, 50_000)},
        ]
    )


class _NoWaiting(selectors.DefaultSelector):
    now = 0.0

    def select(self, timeout=None):
        self.now += timeout or 0
        return []


class _Loop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._no_waiting = _NoWaiting()
        super().__init__(self._no_waiting)

    def time(self):
        return self._no_waiting.now


class Day:
    """`counts_sleep` says whether the computer's steady time goes on while it sleeps."""

    def __init__(self, folder, seed, counts_sleep=True):
        self.faults = Counter()
        self.samples = {}  # the real time and the reading, by boot and `seq`
        self.lost_with_the_power = set()
        self.catches = {}  # the real time at which each began, by trial and item
        self.results = {}  # of each campaign, as its trial was finished
        self._folder, self._random, self._counts_sleep = folder, random.Random(seed), counts_sleep
        self._loop = _Loop()
        self.computer = Computer(folder / "station.db", self.true_ms)
        self.computer.on_reply = self._to_the_rig
        self._is_plugged = self._is_awake = self._phone_is_in_range = self._is_measuring = True
        self._in_the_port, self._spoilers, self._unsent = [], [], []
        self._phone_clock = self._rig = self._firmware = self._replies = None
        self._loses_replies = False
        self._fell_asleep_ms = 0

    def true_ms(self):
        return NOON + round(1000 * self._loop.time())

    def live_through(self, faults):
        """Afterwards the clock is right, and all that the rig and the phone held has been delivered."""
        try:
            self._loop.run_until_complete(self._run(faults))
        finally:
            self._loop.close()

    async def _run(self, faults):
        self._start_rig()
        self._hear_the_clock()
        background = [asyncio.create_task(job) for job in (self._serve(), self._measure())]
        await asyncio.sleep(5)
        mishaps = {
            self._kill_station: 10,
            self._reboot_computer: 2,
            self._unplug: 10,
            self._garble: 12,
            self._send_implausible: 25,
            self._sleep: 8,
            self._set_clock: 15,
            self._restart_rig: 8,
            self._cut_power: 4,
            self._walk_out_of_range: 6,
        }
        under_way = {}
        while self.faults.total() < faults:
            (mishap,) = self._random.choices(list(mishaps), list(mishaps.values()))
            # One thing at a time happens to the computer as a whole. All the rest may overlap.
            part = (
                "computer" if mishap in (self._kill_station, self._reboot_computer, self._sleep) else mishap
            )
            if part not in under_way or under_way[part].done():
                self.faults[mishap.__name__.strip("_")] += 1
                if part in under_way:
                    under_way[part].result()
                under_way[part] = asyncio.create_task(mishap())
            await asyncio.sleep(self._random.uniform(0.5, 16))
            # Faults that no station is there to see would count for little.
            if not self._is_awake and self.true_ms() - self._fell_asleep_ms > 60_000:
                await under_way["computer"]
        await asyncio.gather(*under_way.values())
        await self._wind_down(*background)

    async def _wind_down(self, serving, measuring):
        self.computer.error_ms = 0
        self._is_measuring = False
        await measuring
        deadline = self.true_ms() + 3_600_000
        while self._unsent or len(self._rig.outbox) > 2 or self._holds_earlier_boots():
            assert self.true_ms() < deadline, "delivery has stopped"
            assert not serving.done(), serving.exception()
            await asyncio.sleep(5)
        await self._stop_rig()
        serving.cancel()
        await asyncio.wait([serving])

    def _holds_earlier_boots(self):
        front = self._rig.outbox.front
        return front is not None and front.boot is not self._rig.outbox.boot

    # The rig, and its cable.

    def _start_rig(self):
        began, rate = self._loop.time(), 1 + self._random.uniform(-50e-6, 50e-6)
        transducer = Transducer(500)

        def ticks_ms():
            transducer.kpa = true_kpa(self.true_ms())
            return round(1000 * rate * (self._loop.time() - began)) % 2**30

        given = {
            "rig": "bench-1",
            "simulated": True,
            "rate_hz": 1,
            "pressure": {"full_scale_kpa": 500},
            "outbox": {"flush_seconds": FLUSH_SECONDS},
        }
        parts = Parts(ticks_ms, lambda _pin: transducer, self)
        parts.flash = str(self._folder / "flash")
        self._replies = asyncio.Queue()
        self._rig = Rig(settings.complete(given), parts)
        outbox, add = self._rig.outbox, self._rig.outbox.add

        def add_and_note(reading):
            self.samples[outbox.boot.token, outbox.end] = (self.true_ms(), dict(reading))
            add(reading)

        outbox.add = add_and_note
        self._firmware = asyncio.create_task(self._rig.run())

    async def _stop_rig(self):
        self._firmware.cancel()
        await asyncio.wait([self._firmware])

    async def read(self):
        return await self._replies.get()

    async def write(self, line):
        await asyncio.sleep(0.02)  # a line's time on the wire
        if not self._is_plugged or not self.computer.station:
            return
        lines = self._spoilers.pop()(line) if self._spoilers else [line]
        if not self._is_awake:
            self._in_the_port = (self._in_the_port + lines)[:_PORT_BUFFER]
            return
        self._receive(lines)

    def _receive(self, lines):
        for line in lines:
            if isinstance(line, protocol.Reading):
                self.computer.receive(line)
                continue
            try:
                self.computer.receive(protocol.parse(protocol.unframe(line)))
            except protocol.ProtocolError:
                continue

    def _to_the_rig(self, topic, message):
        """The writer's thread calls this, while the loop stands still in `commit`."""
        if topic == "ack" and self._is_plugged and not self._loses_replies:
            self._replies.put_nowait(protocol.frame(message))

    # The station, and the phone.

    async def _serve(self):
        while True:
            await asyncio.sleep(1)
            if self.computer.station and self._is_awake:
                self.computer.station.clock.now()  # as its threads would
                self.computer.commit()
                if self._phone_is_in_range:
                    self._hear_the_clock()
                    while self._unsent:
                        self._unsent.pop(0)()

    def _hear_the_clock(self):
        now = self.computer.station.clock.now()
        self._phone_clock = (now.era, now.time_ms - self.true_ms())

    def _stamp(self):
        era, offset = self._phone_clock
        return {"era": era, "time_ms": self.true_ms() + offset}

    async def _measure(self):
        """One short trial after another. Each campaign has one trial, so the two have the same number."""
        trial = 0
        while self._is_measuring:
            trial += 1
            self._unsent.append(partial(self._plan, trial))
            self._enter(trial, "start", entries.Start(rig="bench-1", **self._stamp()))
            for emitter in (1, 2, 3, 4):
                stamp = self._stamp()
                self.catches[trial, str(emitter)] = self.true_ms()
                await asyncio.sleep(CATCH_SECONDS + 5)
                catch = entries.Catch(
                    emitter=emitter, volume_ml=10 + emitter, duration_s=CATCH_SECONDS, **stamp
                )
                self._enter(trial, str(emitter), catch)
            self._enter(trial, "finish", entries.Finish(**self._stamp()))
            self._unsent.append(partial(self._note_results, trial))

    def _plan(self, trial):
        planned = plan.Plan(title=f"Trial {trial}", lateral=_LATERAL)
        assert self.computer.station.writer.call(lambda db: plan.create(db, planned)) == trial

    def _enter(self, trial, item, step):
        def send():
            station, entry = self.computer.station, entries.Entry(item=item, data=step)
            station.writer.call(lambda db: guided.take(db, trial, item, entry, station.clock.now()))

        self._unsent.append(send)

    def finish_again(self, trial):
        """This takes in the readings that arrived after the trial was finished."""
        self._enter(trial, "again", entries.Finish(**self._stamp()))
        self._unsent.pop()()
        self._note_results(trial)

    def _note_results(self, trial):
        self.results[trial] = self.results_now(trial)

    def results_now(self, trial):
        with self.computer.station.reader.connect() as connection:
            campaign = campaigns.load(connection, trial)
        return dripbench.evaluate(campaign).to_dict("en"), campaign.trials[0].record

    # The faults.

    async def _for_a_while(self):
        await asyncio.sleep(self._random.choice([1, 3, 10, 30]))

    async def _kill_station(self):
        """Half of the time it dies between a commit and its acknowledgement."""
        if self._random.random() < 0.5:
            self._loses_replies = True
            self.computer.commit()
            self._loses_replies = False
        self.computer.kill_station()
        await self._for_a_while()
        self.computer.start_station()

    async def _reboot_computer(self):
        """Its clock is right at the time, since no station can know one that is wrong from the start."""
        self.computer.error_ms = 0
        self.computer.station.clock.now()
        self.computer.commit()
        self.computer.reboot()
        await self._for_a_while()
        self.computer.error_ms = 0
        self.computer.start_station()

    async def _unplug(self):
        self._is_plugged = False
        await self._for_a_while()
        self._is_plugged = True

    async def _garble(self):
        def flip_a_bit(line):
            damaged = bytearray(line)
            damaged[self._random.randrange(len(line) - 1)] ^= 1 << self._random.randrange(8)
            return [bytes(damaged)]

        self._spoilers += [flip_a_bit] * self._random.randint(1, 5)

    async def _send_implausible(self):
        """A message with a sound checksum and impossible content, instead of the true one or beside it."""

        def spoil(line):
            fields = json.loads(protocol.unframe(line))

            def changed(changes):
                return protocol.frame(json.dumps(fields | changes).encode())

            wrong = changed(_wrong_fields(fields, self._random))
            retained = replace(protocol.parse(protocol.unframe(line)), is_retained=True)
            return self._random.choice(
                [
                    [wrong],
                    [wrong],
                    [wrong, line],
                    [line, wrong],
                    [line, changed({"pressure": 1e9})],
                    [retained],
                ]
            )

        self._spoilers.append(spoil)

    async def _sleep(self):
        self.computer.commit()
        self._is_awake, self._fell_asleep_ms = False, self.true_ms()
        self.computer.asleep_since_ms = self._fell_asleep_ms
        await asyncio.sleep(self._random.choices([5, 20, 90, 3600], [20, 20, 5, 1])[0])
        self.computer.wake(self._counts_sleep)
        self._is_awake = True
        self._receive(self._in_the_port)
        self._in_the_port = []

    async def _set_clock(self):
        """It is set wrong for a while, sometimes twice over, and then right again."""
        for _step in range(self._random.choice([1, 1, 2])):
            await self._wake()
            self.computer.error_ms += self._random.choice([-1, 1]) * self._random.choice(_STEPS_MS)
            await self._for_a_while()
        await self._wake()
        self.computer.error_ms = 0

    async def _wake(self):
        """Nobody can set the clock of a computer that is asleep."""
        while not self._is_awake:
            await asyncio.sleep(3)

    async def _restart_rig(self):
        """The firmware saves its outbox before it resets."""
        if not self._firmware.done():
            await self._stop_rig()
            self._rig.outbox.save()
            await asyncio.sleep(2)
            self._start_rig()

    async def _cut_power(self):
        """What the rig had not yet written to its flash goes with the power."""
        if not self._firmware.done():
            await self._stop_rig()
            outbox = self._rig.outbox
            unwritten = range(max(outbox.boot.held, outbox.end - FLUSH_SECONDS), outbox.end)
            self.lost_with_the_power |= {(outbox.boot.token, seq) for seq in unwritten}
            await self._for_a_while()
            self._start_rig()

    async def _walk_out_of_range(self):
        self._phone_is_in_range = False
        await asyncio.sleep(self._random.choice([5, 20, 60]))
        self._phone_is_in_range = True
