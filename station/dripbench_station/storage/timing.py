"""From a rig's milliseconds since boot to the station's clock."""

from dataclasses import dataclass, replace

# Faster than any crystal drifts, in ms per ms.
DRIFT = 200e-6
# Stored times are put right once they are known to be this late.
TOLERANCE_MS = 100


@dataclass(frozen=True)
class Offset:
    """What to add to a boot's `ms`.

    A message cannot arrive before it is sent, so each one bounds the offset from above, and the lowest
    bound comes from the one that waited least. A bound loosens by `DRIFT` as it ages, which lets the
    estimate follow the crystal upwards too. `at` is the rig's `ms` when the bound was taken, and
    `peak` the highest value that stored times may still rest on.
    """

    value: int
    at: int
    peak: int

    @classmethod
    def first(cls, sent_ms: int, arrival_ms: int) -> "Offset":
        return cls(arrival_ms - sent_ms, sent_ms, arrival_ms - sent_ms)

    def after(self, sent_ms: int, arrival_ms: int) -> "Offset":
        bound = arrival_ms - sent_ms
        if bound > self.value + DRIFT * abs(sent_ms - self.at):
            return self
        return Offset(bound, sent_ms, max(self.peak, bound))

    @property
    def fall(self) -> int:
        """How late stored times may be."""
        return self.peak - self.value

    def settled(self) -> "Offset":
        return replace(self, peak=self.value)
