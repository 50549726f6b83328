"""The rig: one task samples, and everything that can be slow has a task of its own."""

import asyncio

from dripbench_rig import screen
from dripbench_rig.courier import Courier
from dripbench_rig.flow import FlowMeter
from dripbench_rig.lcd import Lcd
from dripbench_rig.mqtt_link import MqttLink
from dripbench_rig.outbox import Outbox
from dripbench_rig.pressure import Transducer
from dripbench_rig.reading import Reading
from dripbench_rig.serial_link import SerialLink
from dripbench_rig.temperature import Thermometer
from dripbench_rig.uptime import Uptime
from dripbench_rig.wire import Codec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from dripbench_rig.parts import Parts
    from dripbench_rig.settings import Settings

_OUTBOX_READINGS = 1200  # ten minutes at the default rate


class Rig:
    def __init__(self, settings: "Settings", parts: "Parts", resend_ms: int = 2000) -> None:
        self.outbox = Outbox(_OUTBOX_READINGS)
        self._period_ms = round(1000 / settings["rate_hz"])
        self._uptime = Uptime(parts.ticks_ms)
        self._latest = Reading(0)
        self._sensors: list[FlowMeter | Transducer | Thermometer] = []
        self._couriers: dict[str, Courier] = {}
        self._chores: list[Callable[[], Awaitable[None]]] = []

        if parts.flow:
            self._sensors.append(
                FlowMeter(parts.flow, settings["flow"]["pulses_per_litre"], self._uptime.ms())
            )
        if parts.pressure:
            self._sensors.append(Transducer(parts.pressure, settings["pressure"]))
        if parts.temperature:
            thermometer = Thermometer(parts.temperature)
            self._sensors.append(thermometer)
            self._chores.append(thermometer.run)
        if parts.lcd:
            lcd = Lcd(parts.lcd)
            self._chores.append(lambda: self._display(lcd))

        codec = Codec(settings)
        if parts.serial:
            courier = self._couriers["USB"] = Courier(self.outbox, codec, self._uptime, resend_ms)
            serial = SerialLink(parts.serial, courier)
            self._chores += [serial.send, serial.listen]
        if parts.wifi:
            courier = self._couriers["MQTT"] = Courier(self.outbox, codec, self._uptime, resend_ms)
            self._chores.append(MqttLink(settings, parts.wifi, courier, codec, self._uptime).run)

    async def run(self) -> None:
        await asyncio.gather(self._sample(), *[_keep_running(chore) for chore in self._chores])

    async def _sample(self) -> None:
        due = self._uptime.ms()
        while True:
            # A sample that comes late does not move the others, and none is made up for it.
            now = self._uptime.ms()
            due += self._period_ms * (max(0, now - due + self._period_ms // 2) // self._period_ms + 1)
            await asyncio.sleep((due - now) / 1000)

            reading = Reading(self._uptime.ms())
            for sensor in self._sensors:
                sensor.sample(reading)
            self.outbox.add(reading)
            self._latest = reading
            for courier in self._couriers.values():
                courier.wake()

    async def _display(self, lcd: Lcd) -> None:
        try:
            await lcd.start()
            while True:
                answered = [name for name, courier in self._couriers.items() if courier.is_answered]
                await lcd.show(screen.lines(self._latest, max(answered) if answered else None))  # USB first
                await asyncio.sleep(1)
        except OSError:
            await asyncio.sleep(2)  # no display, or a loose one: look again shortly


async def _keep_running(chore: "Callable[[], Awaitable[None]]") -> None:
    """Start a chore again whenever it ends. Its failure must not cost the readings in the outbox."""
    while True:
        try:
            await chore()
        except Exception as error:
            print("\nrestarting after", repr(error))
            await asyncio.sleep(1)
