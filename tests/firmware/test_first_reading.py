"""How `install` listens for a reading, against what boards print."""

import pytest

from dripbench import InputError
from dripbench_station.boards import first_reading
from support.wires import line, reading

GREETING = b'MicroPython v1.25.0 on 2025-04-15; Pico W with RP2040\r\nType "help()" for more information.\r\n'
TRACEBACK = b'Traceback (most recent call last):\r\n  File "board", line 30\r\nValueError: invalid pin\r\n'


class Console:
    """A board and its port, in simulated time. Its first opening fails, as one does during a restart."""

    port = "COM9"
    in_waiting = 0

    def __init__(self, printed, has_prompt=False):
        self.seconds = 0
        self._printed, self._has_prompt = printed, has_prompt
        self._is_on_the_bus = False

    def monotonic(self):
        return self.seconds

    def sleep(self, seconds):
        self.seconds += seconds

    def open(self):
        if not self._is_on_the_bus:
            self._is_on_the_bus = True
            raise OSError("no such port")
        return self

    def write(self, typed):
        if self._has_prompt:
            self._printed += typed + (TRACEBACK if b"start()" in typed else b"") + b">>> "

    def read(self, _size):
        self.sleep(0.2)
        data, self._printed = self._printed[:50], self._printed[50:]
        return data

    def close(self):
        pass


def listen(monkeypatch, console):
    monkeypatch.setattr(first_reading, "time", console)
    first_reading.wait_for_a_reading(console)


def test_a_reading_after_the_boot_text_ends_the_wait(monkeypatch):
    console = Console(b"rst:0xc (SW_CPU_RESET)\xff\r\nentry 0x400805cc" + line(reading(0, age=3)))
    listen(monkeypatch, console)
    assert console.seconds < 2


@pytest.mark.parametrize(
    ("printed", "has_prompt", "shown"),
    [
        (b"", False, "nothing"),
        (line(reading(0, age=None)), False, "nothing"),  # only a backlog
        (line(reading(0, age=3)).replace(b"205.4", b"205.5"), False, "nothing"),
        (b"\nrestarting after MemoryError()\r\n", False, "restarting after MemoryError()"),
        (b"settings.json: rig must be\r\n" + GREETING + b">>> ", True, "settings.json: rig must be"),
        (b"", True, "ValueError: invalid pin"),  # it was printed before the port was open
    ],
)
def test_without_one_the_message_is_what_the_board_printed(monkeypatch, printed, has_prompt, shown):
    with pytest.raises(InputError, match="sends no reading") as refused:
        listen(monkeypatch, Console(printed, has_prompt))
    assert str(refused.value).endswith(shown)
