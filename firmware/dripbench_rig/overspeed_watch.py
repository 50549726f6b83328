"""Notices a signal that a Pico's filter rejects as a whole, which would otherwise read as no flow.

Such a signal comes from a meter that is much faster than its settings say, or from noise that drowns it.
"""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    import machine

    from dripbench_rig.parts import Counter

_PAUSES_MS = (11, 23, 14, 19, 12, 26, 17)  # between looks; uneven, so that no wave keeps in step with them
_LOOKS = 50
# A rejected wave differs from one look to the next about half of the time. Spikes are seldom seen at all.
_MOST_UNCOUNTED_CHANGES = 12


class OverspeedWatch:
    def __init__(self, pin: "machine.Pin", counter: "Counter") -> None:
        self.findings = 0
        self._pin = pin
        self._counter = counter

    async def run(self) -> None:
        while True:
            count_before = self._counter.value()
            changes = await self._count_changes()
            pulses = (self._counter.value() - count_before) & 0xFFFF
            if changes - 2 * pulses > _MOST_UNCOUNTED_CHANGES:
                self.findings += 1

    async def _count_changes(self) -> int:
        changes = 0
        level = self._pin.value()
        for look in range(_LOOKS):
            await asyncio.sleep(_PAUSES_MS[look % len(_PAUSES_MS)] / 1000)
            if self._pin.value() != level:
                level = 1 - level
                changes += 1
        return changes
