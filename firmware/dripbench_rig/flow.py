"""The YF-S201 flow meter."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import Counter, NoiseWatch, Reading
    from dripbench_rig.settings import Settings
    from dripbench_rig.uptime import Uptime

_WINDOW_MS = 2000
_POLL_MS = 5
_LATEST_POLL_MS = 20  # after a longer wait, the time of a pulse is too vague to use
_NOISE_MARGIN_MS = 300  # noise may go on for this long after it was last found
_TIMED_PULSES = 5  # one is timed every half second


def is_out_of_range(lpm: float) -> bool:
    return not 1 <= lpm <= 30


def litres_per_minute(per_minute: float, meter: "Settings") -> float:
    """From pulses a minute. Between the points of a curve the K factor is interpolated; beyond, it holds."""
    k: float = meter["pulses_per_litre"]
    below = None
    for lpm, next_k in meter["curve"] or ():
        rate = lpm * next_k
        if per_minute < rate:
            k = next_k if below is None else k + (next_k - k) * (per_minute - below) / (rate - below)
            break
        below, k = rate, next_k
    return per_minute / k


class FlowMeter:
    """The flow is the mean over two seconds.

    At 1 L/min those hold 15 pulses, so a count alone would move in steps of 7 %. The time between two pulses
    gives the fraction, and the count keeps that within one pulse when the flow changes.
    """

    columns: "tuple[str, ...]" = ("flow", "pulses")

    def __init__(
        self, counter: "Counter", noise_watch: "NoiseWatch | None", meter: "Settings", uptime: "Uptime"
    ) -> None:
        self._counter = counter
        self._noise_watch = noise_watch
        self._noise_findings = 0
        self._noisy_until = 0
        self._meter = meter
        self._uptime = uptime
        self._count = counter.value()
        self._total = 0
        self._window = [(uptime.ms(), 0)]
        self._timed: list[tuple[int, int]] = []

    async def sample(self, reading: "Reading") -> None:
        now, total, window = reading["ms"], self._pulses(), self._window
        while len(window) > 1 and now - window[0][0] > _WINDOW_MS + 100:
            window.pop(0)
        span = now - window[0][0]
        pulses: float = total - window[0][1]
        window.append((now, total))
        if self._has_noise_since(now - span, now):
            self._timed = [timed for timed in self._timed if timed[0] >= self._noisy_until]
            reading["pulses"] = None
            reading["flow"] = "invalid"
            return
        if pulses and len(self._timed) > 1:
            first, last = self._timed[0], self._timed[-1]
            pulses = min(max(span * (last[1] - first[1]) / (last[0] - first[0]), pulses - 1), pulses + 1)
        reading["pulses"] = total
        reading["flow"] = litres_per_minute(pulses * 60_000 / span, self._meter)

    async def run(self) -> None:
        while True:
            now = self._uptime.ms()
            before = total = self._pulses()
            while total == before:
                looked = now
                await asyncio.sleep(_POLL_MS / 1000)
                now, total = self._uptime.ms(), self._pulses()
            if now - looked <= _LATEST_POLL_MS:
                self._timed = self._timed[1 - _TIMED_PULSES :] + [(now, total)]
            await asyncio.sleep(0.47)

    def _has_noise_since(self, start: int, now: int) -> bool:
        if self._noise_watch and self._noise_watch.findings != self._noise_findings:
            self._noise_findings = self._noise_watch.findings
            self._noisy_until = now + _NOISE_MARGIN_MS
        return start < self._noisy_until

    def _pulses(self) -> int:
        step = (self._counter.value() - self._count) & 0xFFFF
        if step < 0x8000:  # else it went backwards: a counter caught in the middle of its overflow
            self._count = (self._count + step) & 0xFFFF
            self._total += step
        return self._total
