"""Sends one rig its commands. None is answered, so each is repeated for as long as it holds."""

from collections import deque
from collections.abc import Callable
from typing import Any

from dripbench_station import protocol

_REPEAT_MS = 5000


class Teller:
    def __init__(self) -> None:
        self._told: dict[str, tuple[Any, int]] = {}  # each command's last value, and when it was sent
        self._waiting_parts: deque[bytes] = deque()
        self._may_need_it_whole = False

    def tell(self, send: Callable[[bytes], None], wanted: dict[str, Any], now_ms: int) -> None:
        """Each command goes at once when it changes, and again later, since the rig may have restarted.

        A long one goes in parts, one at each call, so that the rig has read each before the next comes.
        """
        for name, value in wanted.items():
            before, when = self._told.get(name, (None, 0))
            is_news = value != before and (value is not None or name == "alarm")
            is_due_again = value is not None and now_ms - when >= _REPEAT_MS
            if is_news or is_due_again:
                self._told[name] = (value, now_ms)
                self._send(send, protocol.command(name, value), is_news)
        if self._waiting_parts:
            send(self._waiting_parts.popleft())

    def _send(self, send: Callable[[bytes], None], command: bytes, is_news: bool) -> None:
        parts = protocol.in_parts(command)
        if len(parts) == 1:
            send(command)
            return
        # A rig that did not take the parts may be one that knows only whole commands, so the two alternate.
        goes_whole = self._may_need_it_whole and not is_news
        self._waiting_parts = deque([command] if goes_whole else parts)
        self._may_need_it_whole = not goes_whole
