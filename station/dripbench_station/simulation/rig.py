"""The firmware itself, run by this Python, with its sensors on a simulated field."""

import asyncio
import importlib.util
import sys

from dripbench_station.resources import FIRMWARE
from dripbench_station.simulation import devices
from dripbench_station.simulation.cable import RigEnd, StationEnd
from dripbench_station.simulation.field import Field

NAME = "demo"

_FULL_SCALE_KPA = 500
_RIPPLE_MS = 400


def _make_firmware_importable() -> None:
    """It ships as files for a board, not as a package on the path."""
    if "dripbench_rig" not in sys.modules:
        spec = importlib.util.spec_from_file_location(
            "dripbench_rig", FIRMWARE / "dripbench_rig" / "__init__.py"
        )
        assert spec
        sys.modules["dripbench_rig"] = importlib.util.module_from_spec(spec)


class SimulatedRig:
    """`port` is where a station plugs in. Every reading says that it is simulated."""

    def __init__(self, field: Field, loop: asyncio.AbstractEventLoop) -> None:
        _make_firmware_importable()
        from dripbench_rig import settings
        from dripbench_rig.app import Rig
        from dripbench_rig.parts import Parts

        self.port = StationEnd(loop)
        self._field = field
        self._loop = loop
        self._ms = self._rippled_ms = round(loop.time() * 1000)
        self._meter = devices.YfS201()
        self._transducer = devices.Transducer(_FULL_SCALE_KPA)
        probe = devices.Ds18b20(self._ticks_ms)
        probe.celsius = field.lateral.water_temperature or probe.celsius

        given = {"rig": NAME, "simulated": True, "pressure": {"full_scale_kpa": _FULL_SCALE_KPA}}
        parts = Parts(
            ticks_ms=self._ticks_ms,
            flow=self._meter,
            pressure=self._transducer,
            temperature=probe,
            lcd=devices.Lcd1602(),
            serial=RigEnd(self.port),
        )
        # This cable loses nothing, and in simulated time an acknowledgement can seem to take many seconds.
        self.firmware = Rig(settings.complete(given), parts, resend_ms=60_000)

    def _ticks_ms(self) -> int:
        """The water moves on whenever the firmware looks at the clock, which it does before each sample."""
        now = round(self._loop.time() * 1000)
        self._meter.lpm = self._field.state.inlet_flow_lph / 60
        self._meter.run_for((now - self._ms) / 1000)
        self._ms = now
        if now - self._rippled_ms >= _RIPPLE_MS:
            self._transducer.kpa, self._rippled_ms = self._field.inlet_kpa(), now
        return now
