"""An event loop in simulated time, so that the firmware lives through an hour in a few seconds."""

import asyncio
import selectors
from collections.abc import Callable

_PATIENCE_SECONDS = 60


class _Skipper(selectors.DefaultSelector):
    """Where the loop would sleep, the time moves on at once."""

    def __init__(self) -> None:
        super().__init__()
        self.now = 0.0
        self.must_wait: Callable[[], bool] = lambda: False

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout is None or (timeout and self.must_wait()):
            if events := super().select(_PATIENCE_SECONDS):
                return events
            raise TimeoutError("the station has stopped acknowledging the simulated rig")
        self.now += timeout
        return super().select(0)


class SimulatedLoop(asyncio.SelectorEventLoop):
    def __init__(self) -> None:
        self._skipper = _Skipper()
        super().__init__(self._skipper)

    def time(self) -> float:
        return self._skipper.now

    def stand_still_while(self, condition: Callable[[], bool]) -> None:
        """Let threads that work in real time catch up. They end the wait with `call_soon_threadsafe`."""
        self._skipper.must_wait = condition
