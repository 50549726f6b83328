"""From a rig's milliseconds since boot to the computer's dates.

A message cannot arrive before it is sent, so each one bounds the rig's offset from above, and the lowest
bound comes from the one that waited least. No single message is trusted to move an offset far.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

# Faster than any crystal drifts, in ms per ms.
DRIFT = 200e-6
# Stored times are put right once they are known to be this late.
TOLERANCE_MS = 100
# A message that is further than this from its offset is late, or comes from the future.
SLACK_MS = 1000

# Messages confirm an offset by agreeing on it this closely, for this long.
_AGREEMENT_MS = 250
_CONFIRMING_MS = 2000
_MESSAGES_FOR_LIKELY = 3
# Until then, the messages that gave it may all have waited this long in a broker.
_LONGEST_FIRST_WAIT_MS = 5 * 60_000
# A delay that is steady and longer than this is no queue: one of the two clocks has jumped.
_LONGEST_STEADY_WAIT_MS = 60_000


class Streak(NamedTuple):
    """A bound on which messages have agreed since a date, the first of them having that `seq`."""

    bound: int
    since_ms: int
    seq: int
    messages: int = 0

    def agrees_with(self, bound: int) -> bool:
        return abs(bound - self.bound) <= _AGREEMENT_MS


@dataclass(slots=True)
class Offset:
    """What to add to a boot's `ms` to have a date of one era.

    `at` is the rig's `ms` when the value was taken. The value loosens by `DRIFT` as it ages, which lets it
    follow the crystal upwards too. The readings from `first_seq` on rest on this offset, and `peak` is the
    highest value that their stored times may still have. An offset has a `support` until it is
    confirmed, and a `rival` while messages disagree with it. It `is_shaky` if, still unconfirmed, it has
    had to be moved: then its messages had waited somewhere, and the latest may have too.
    """

    era: int
    value: int
    at: int
    peak: int
    first_seq: int = 0
    support: Streak | None = None
    rival: Streak | None = None
    is_shaky: bool = False

    @classmethod
    def first(cls, era: int, sent_ms: int, arrival_ms: int, first_seq: int = 0) -> "Offset":
        bound = arrival_ms - sent_ms
        return cls(era, bound, sent_ms, bound, first_seq, support=Streak(bound, arrival_ms, first_seq))

    @property
    def is_confirmed(self) -> bool:
        return self.support is None

    @property
    def is_likely(self) -> bool:
        """Whether it is confirmed, or at least rests on several messages that gave no sign of waiting."""
        if self.support is None:
            return True
        return self.support.messages >= _MESSAGES_FOR_LIKELY and not self.is_shaky

    @property
    def fall(self) -> int:
        """How late stored times may be."""
        return self.peak - self.value

    def moved_to(self, era: int, step_ms: int) -> "Offset":
        """Return the same offset as it would be in another era."""
        value = self.value + step_ms
        return replace(self, era=era, value=value, peak=value, first_seq=0, rival=None)

    def on_trial(self, since_ms: int) -> "Offset":
        """Return the same offset, which messages must now confirm anew."""
        return replace(self, support=Streak(self.value, since_ms, self.first_seq))

    def lateness(self, rig_ms: int, arrival_ms: int) -> float:
        """Return how long after that time of the rig's a message came, beyond what drift can explain."""
        late = arrival_ms - rig_ms - self.value
        drift = DRIFT * abs(arrival_ms - self.value - self.at)
        if abs(late) <= drift:
            return 0
        return late - drift if late > 0 else late + drift

    def is_in_the_future(self, rig_ms: int, arrival_ms: int) -> bool:
        allowed = _LONGEST_FIRST_WAIT_MS if self.support else SLACK_MS
        # The first test is the cheaper, and settles it for nearly every message.
        return arrival_ms - rig_ms - self.value < -allowed and self.lateness(rig_ms, arrival_ms) < -allowed

    def learn(self, seq: int, sent_ms: int, arrival_ms: int) -> "Offset | None":
        """Take in one message. Return a new offset if messages have now shown this one to be wrong."""
        bound = arrival_ms - sent_ms
        late = self.lateness(sent_ms, arrival_ms)
        if late > _AGREEMENT_MS:
            return self._learn_from_late(seq, sent_ms, arrival_ms)

        is_seconded = self.rival is not None and self.rival.agrees_with(bound)
        if late < -TOLERANCE_MS and self.is_confirmed and not is_seconded:
            self.rival = Streak(bound, arrival_ms, seq)
            return None

        self.rival = None
        if late <= 0:
            self.value = bound
            self.at = sent_ms
            self.peak = max(self.peak, bound)
        if self.support:
            self._seek_confirmation(self.support, seq, arrival_ms)
        return None

    def _seek_confirmation(self, support: Streak, seq: int, arrival_ms: int) -> None:
        if not support.agrees_with(self.value):
            self.support = Streak(self.value, arrival_ms, seq)
            self.is_shaky = True
        elif arrival_ms - support.since_ms >= _CONFIRMING_MS:
            self.support = None
            self.is_shaky = False
        else:
            self.support = Streak(support.bound, support.since_ms, support.seq, support.messages + 1)

    def _learn_from_late(self, seq: int, sent_ms: int, arrival_ms: int) -> "Offset | None":
        bound = arrival_ms - sent_ms
        if self.rival is None or not self.rival.agrees_with(bound):
            self.rival = Streak(bound, arrival_ms, seq)
            return None
        if arrival_ms - self.rival.since_ms < _CONFIRMING_MS:
            return None
        if not self.is_confirmed:
            return Offset(self.era, bound, sent_ms, bound, self.first_seq)
        if bound - self.value > _LONGEST_STEADY_WAIT_MS:
            return Offset(self.era, bound, sent_ms, bound, self.rival.seq)
        return None
