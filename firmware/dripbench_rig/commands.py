"""What the station tells the rig: a calibration, the display's unit, an alarm. Each is safe to repeat."""

import json

from dripbench_rig import screen, wire
from dripbench_rig.joiner import Joiner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from dripbench_rig.batch import Boot
    from dripbench_rig.settings import Settings
    from dripbench_rig.uptime import Uptime

_ALARM_MS = 15_000  # the station repeats an alarm for as long as it lasts


def _number(value: "Any", low: float, high: float) -> float:
    if not low < value < high:
        raise ValueError
    return float(value)


class Commands:
    """A calibration is kept at `path`, and holds only for the settings that it was made with."""

    def __init__(self, settings: "Settings", boot: "Boot", uptime: "Uptime", path: str | None) -> None:
        self._settings = settings
        self._boot = boot
        self._uptime = uptime
        self._path = path
        self._own_curve = settings["flow"]["curve"]
        self._joiner = Joiner()
        self._alarm: tuple[Any, int] = (None, 0)
        try:
            with open(path or "") as file:
                self._calibrate(json.load(file))
        except (OSError, KeyError, TypeError, ValueError):
            pass

    def alarm(self) -> str | None:
        return self._alarm[0] if self._uptime.ms() < self._alarm[1] else None

    def obey(self, fields: "Settings") -> None:
        """One that makes no sense is ignored."""
        try:
            name = fields["command"]
            value = fields[name]
            if name == "part":
                whole = self._joiner.add(fields["id"], value)
                if whole:
                    self.obey(wire.parse(whole.encode()))
            elif name == "unit" and value in screen.UNITS:
                self._settings["display"]["unit"] = value
            elif name == "alarm":
                self._alarm = (value if value in screen.ALARMS else None, self._uptime.ms() + _ALARM_MS)
            elif name == "calibration" and self._calibrate(value) and self._path:
                with open(self._path, "w") as file:
                    file.write(self._boot.adjustment[1])
        except (OSError, KeyError, TypeError, ValueError):
            pass

    def _calibrate(self, given: "Settings") -> bool:
        boot, number = self._boot, int(_number(given["number"], 0, 1 << 24))
        if given["base"] != wire.checksum(boot.calibration.encode()) or number == boot.adjustment[0]:
            return False
        curve = [(_number(lpm, 0, 1e5), _number(k, 0, 1e6)) for lpm, k in given["flow"] or ()]
        line = None
        if given["pressure"]:
            gain, offset = given["pressure"]
            line = (_number(gain, 0, 1e5), _number(offset, -1e5, 1e5))
        self._settings["flow"]["curve"], self._settings["pressure"]["line"] = curve or self._own_curve, line
        boot.adjustment = (number, json.dumps(given))
        return True
