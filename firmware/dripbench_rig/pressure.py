"""An analogue pressure transducer behind a voltage divider."""

from dripbench_rig.reading import PRESSURE_HIGH, PRESSURE_LOW, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import Adc

_OVERSAMPLING = 16
# How far outside its span a sound transducer may read. An ESP32 reads a broken wire as about 0.28 V.
_MARGIN_VOLTS = 0.15


class Transducer:
    def __init__(self, adc: "Adc", settings: "dict[str, float]") -> None:
        self._adc = adc
        self._divider = settings["divider"]
        self._zero = settings["zero_volts"]
        self._kpa_per_volt = settings["full_scale_kpa"] / (settings["full_volts"] - self._zero)
        self._highest = min(settings["full_volts"] + _MARGIN_VOLTS, adc.highest_volts * self._divider)

    def sample(self, reading: Reading) -> None:
        total = 0.0
        try:
            for _ in range(_OVERSAMPLING):
                total += self._adc.volts()
        except OSError:  # an ESP32's second ADC, while Wi-Fi has it
            return
        volts = reading.volts = total / _OVERSAMPLING * self._divider
        if volts < self._zero - _MARGIN_VOLTS:
            reading.faults |= PRESSURE_LOW
        elif volts > self._highest:
            reading.faults |= PRESSURE_HIGH
        else:
            reading.pressure = (volts - self._zero) * self._kpa_per_volt
