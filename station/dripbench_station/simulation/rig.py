"""The firmware itself, run by this Python, with its sensors on a simulated field."""

import asyncio
from typing import TYPE_CHECKING

from dripbench_station.resources import make_firmware_importable
from dripbench_station.simulation import devices
from dripbench_station.simulation.field import Field

if TYPE_CHECKING:
    from dripbench_rig.parts import Serial

NAME = "demo"

_FULL_SCALE_KPA = 500
_RIPPLE_MS = 200


class SimulatedRig:
    """Every reading says that it is simulated."""

    def __init__(
        self, field: Field, loop: asyncio.AbstractEventLoop, cable: "Serial", resend_ms: int = 2000
    ) -> None:
        make_firmware_importable()
        from dripbench_rig import settings
        from dripbench_rig.app import Rig
        from dripbench_rig.parts import Parts

        self._field = field
        self._loop = loop
        self._rippled_ms = -_RIPPLE_MS
        self._meter = devices.YfS201(self._now_ms)
        self._transducer = devices.Transducer(_FULL_SCALE_KPA)
        probe = devices.Ds18b20(self._now_ms)
        probe.celsius = field.lateral.water_temperature or probe.celsius

        given = {"rig": NAME, "simulated": True, "pressure": {"full_scale_kpa": _FULL_SCALE_KPA}}
        parts = Parts(self._ticks_ms, lambda _pin: self._transducer, cable)
        parts.pulses, parts.one_wire = self._meter, probe
        self.firmware = Rig(settings.complete(given), parts, resend_ms)

    def _now_ms(self) -> int:
        return round(self._loop.time() * 1000)

    def _ticks_ms(self) -> int:
        """The water moves on whenever the firmware looks at the clock, which it does before each sample."""
        now = self._now_ms()
        if now - self._rippled_ms >= _RIPPLE_MS:
            self._meter.flow(self._field.state.inlet_flow_lph / 60)
            self._transducer.kpa, self._rippled_ms = self._field.inlet_kpa(), now
        return now
