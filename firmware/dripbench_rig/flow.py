"""The YF-S201 flow meter."""

from dripbench_rig.reading import FLOW_OUT_OF_RANGE, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import PulsePin

_WINDOW_MS = 2000  # one pulse in it is 0.07 L/min
_RANGE_LPM = (1, 30)
_COUNT_MASK = 0xFFFFFF  # stays a small integer, which an interrupt can add to without allocating


class FlowMeter:
    def __init__(self, pin: "PulsePin", pulses_per_litre: float, now: int) -> None:
        self._pulses_per_litre = pulses_per_litre
        self._count = 0
        self._total = 0
        self._window = [(now, 0)]
        pin.on_pulse(self._on_pulse)

    def _on_pulse(self, _pin: object) -> None:
        self._count = (self._count + 1) & _COUNT_MASK

    def sample(self, reading: Reading) -> None:
        """The flow is the mean over the last two seconds."""
        self._total += (self._count - self._total) & _COUNT_MASK
        window = self._window
        while len(window) > 1 and reading.ms - window[0][0] > _WINDOW_MS + 100:
            window.pop(0)
        since, pulses_then = window[0]
        window.append((reading.ms, self._total))

        reading.pulses = self._total
        reading.flow = (self._total - pulses_then) * 60_000 / (reading.ms - since) / self._pulses_per_litre
        if not _RANGE_LPM[0] <= reading.flow <= _RANGE_LPM[1]:
            reading.faults |= FLOW_OUT_OF_RANGE
