"""The rig: one task samples, and everything that can be slow has a task of its own."""

import asyncio
import binascii
import os

from dripbench_rig import screen, wire
from dripbench_rig.batch import Boot
from dripbench_rig.commands import Commands
from dripbench_rig.courier import Courier
from dripbench_rig.flash import Flash
from dripbench_rig.flow import FlowMeter
from dripbench_rig.lcd import Lcd
from dripbench_rig.outbox import Outbox
from dripbench_rig.parts import CALIBRATION_SUFFIX
from dripbench_rig.pressure import Transducers
from dripbench_rig.schedule import Schedule
from dripbench_rig.serial_link import SerialLink
from dripbench_rig.temperature import Thermometer
from dripbench_rig.uptime import Uptime

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from dripbench_rig.parts import Adc, Parts, Reading, Sensor
    from dripbench_rig.settings import Settings

_STALLED_MS = 3000


class Rig:
    def __init__(self, settings: "Settings", parts: "Parts", resend_ms: int = 2000) -> None:
        self.latest: Reading = {"ms": 0}
        self._period_ms = round(1000 / settings["rate_hz"])
        self._uptime = Uptime(parts.ticks_ms)
        self._chores: list[Callable[[], Awaitable[None]]] = []
        self._sensors = self._connect_sensors(settings, parts)
        self.outbox = self._open_outbox(settings, parts.flash)
        calibration_path = parts.flash + CALIBRATION_SUFFIX if parts.flash else None
        self._commands = Commands(settings, self.outbox.boot, self._uptime, calibration_path)

        def courier() -> Courier:
            return Courier(
                settings["rig"], self.outbox, self._commands, self._uptime, resend_ms, self._period_ms
            )

        serial = SerialLink(parts.serial, courier())
        self._couriers = [("USB", serial.courier)]
        send = serial.send if settings["serial"] else serial.send_on_request
        self._chores += [self.outbox.run, serial.listen, send]
        if parts.network:
            from dripbench_rig.mqtt_link import MqttLink

            mqtt_courier = courier()
            self._couriers.append(("MQTT", mqtt_courier))
            self.mqtt = MqttLink(settings["mqtt"], parts.network, parts.board_id, mqtt_courier, self._uptime)
            self._chores.append(self.mqtt.run)
        if parts.i2c:
            self.lcd = Lcd(parts.i2c, settings["display"]["backpack"])
            self._chores.append(lambda: self._display(settings["display"]))

    def _connect_sensors(self, settings: "Settings", parts: "Parts") -> "list[Sensor]":
        def adc(pin: int | str) -> "Adc":
            if isinstance(pin, int):
                return parts.adc(pin)
            from dripbench_rig.ads1115 import Ads1115

            return Ads1115(parts.i2c, pin)  # type: ignore[arg-type]

        running: list[FlowMeter | Thermometer] = []
        if parts.pulses is not None:  # first, so that its count is taken at the reading's own time
            running.append(FlowMeter(parts.pulses, parts.noise_watch, settings["flow"], self._uptime))
        if parts.noise_watch:
            self._chores.append(parts.noise_watch.run)
        if parts.one_wire:
            running.append(Thermometer(parts.one_wire))
        self._chores += [sensor.run for sensor in running]
        return running + [Transducers(settings, adc)]

    def _open_outbox(self, settings: "Settings", folder: str | None) -> Outbox:
        columns = list(wire.ALWAYS) + ["flash", "rate", "adjusted"]
        for sensor in self._sensors:
            columns += [column for column in sensor.columns if column not in columns]
        token = binascii.hexlify(os.urandom(4)).decode()
        boot = Boot(token, columns, settings["calibration"], settings["simulated"])
        save_every = max(2, settings["outbox"]["flush_seconds"] * 1000 // self._period_ms)
        return Outbox(boot, Flash(folder, boot) if folder else None, save_every)

    async def run(self, feed_watchdog: "Callable[[], None] | None" = None) -> None:
        if feed_watchdog:
            self._chores.append(lambda: self._guard(feed_watchdog))
        await asyncio.gather(self._sample(), *[_keep_running(chore) for chore in self._chores])

    async def _sample(self) -> None:
        schedule = Schedule(self._period_ms, self._uptime.ms())
        while True:
            await asyncio.sleep(schedule.next_wait_ms(self._uptime.ms()) / 1000)

            reading: Reading = {
                "ms": self._uptime.ms(),
                "flash": "failed" if self.outbox.has_failed else None,
                "rate": "low" if schedule.is_behind() else None,
            }
            for sensor in self._sensors:
                await sensor.sample(reading)
            reading["adjusted"] = self.outbox.boot.adjustment[0] or None
            self.outbox.add(reading)
            self.latest = reading

    async def _guard(self, feed_watchdog: "Callable[[], None]") -> None:
        """The watchdog restarts a board that hangs, and also one that runs but has stopped sampling."""
        if self._uptime.ms() - self.latest["ms"] < self._period_ms + _STALLED_MS:
            feed_watchdog()
        await asyncio.sleep(1)

    async def _display(self, display: "Settings") -> None:
        answered = [name for name, courier in self._couriers if courier.is_answered()]
        link = answered[0] if answered else None
        await self.lcd.show(screen.lines(self.latest, link, self._commands.alarm(), display))
        await asyncio.sleep(1)


async def _keep_running(chore: "Callable[[], Awaitable[None]]") -> None:
    """Start a chore again whenever it ends. Its failure must not cost the readings in the outbox."""
    while True:
        try:
            await chore()
        except Exception as error:
            print("\nrestarting after", repr(error))
            await asyncio.sleep(1)
