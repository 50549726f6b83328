"""The pressure transducers, at the inlet and at the taps."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from dripbench_rig.parts import Adc, Reading
    from dripbench_rig.settings import Settings

# How far outside its span a sound transducer may read. An ESP32 reads a broken wire as about 0.28 V.
_MARGIN_VOLTS = 0.15
_SUPPLY_TOLERANCE = 0.15


async def _measure(adc: "Adc", divider: float) -> "tuple[float | None, str | None]":
    """The mean volts ahead of the divider, and the fault if there is one."""
    try:
        samples = await adc.measure()
    except OSError:
        return None, "absent"
    return sum(samples) / len(samples) * divider, "high" if max(samples) >= adc.highest_volts else None


def _outside(value: float, low: float, high: float) -> str | None:
    return "low" if value < low else "high" if value > high else None


def _kpa(volts: float, transducer: "Settings") -> float | str:
    ohms = transducer["shunt_ohms"]
    if ohms:
        zero, full = 0.004 * ohms, 0.020 * ohms
        fault = _outside(1000 * volts / ohms, 3.8, 20.5)  # mA, by NAMUR NE43
    else:
        zero, full = transducer["zero_volts"], transducer["full_volts"]
        fault = _outside(volts, zero - _MARGIN_VOLTS, full + _MARGIN_VOLTS)
    gain = transducer["full_scale_kpa"] / (full - zero)
    gain, offset = transducer.get("line") or (gain, -gain * zero)  # a calibration, or else the label
    return fault or float(gain * volts + offset)


class Transducers:
    def __init__(self, settings: "Settings", adc: "Callable[[int | str], Adc]") -> None:
        pins = settings["pins"]
        self._inputs = [
            (f"tap{index + 1}", f"tap{index + 1}_volts", adc(tap["pin"]), tap)
            for index, tap in enumerate(settings["taps"])
        ]
        if pins["pressure"] is not None:
            self._inputs.insert(0, ("pressure", "volts", adc(pins["pressure"]), settings["pressure"]))
        self._supply = settings["supply"]
        self._supply_adc = None if pins["supply"] is None else adc(pins["supply"])
        self.columns: tuple[str, ...] = ("supply",) if self._supply_adc else ()
        for each in self._inputs:
            self.columns += each[:2]

    async def sample(self, reading: "Reading") -> None:
        correction = await self._correction(reading)
        for name, raw_name, adc, transducer in self._inputs:
            is_loop = transducer["shunt_ohms"]
            volts, reading[name] = await _measure(adc, 1 if is_loop else transducer["divider"])
            reading[raw_name] = volts
            factor = 1 if is_loop else correction
            if volts is not None and factor and not reading[name]:
                reading[name] = _kpa(volts * factor, transducer)

    async def _correction(self, reading: "Reading") -> float | None:
        """A 0.5 to 4.5 V signal is a share of its supply, and means nothing while that is amiss."""
        if not self._supply_adc:
            return 1
        volts, fault = await _measure(self._supply_adc, self._supply["divider"])
        share: float = (volts or 0) / self._supply["nominal_volts"]
        fault = fault or _outside(share, 1 - _SUPPLY_TOLERANCE, 1 + _SUPPLY_TOLERANCE)
        reading["supply"] = fault or volts
        return None if fault else 1 / share
