"""A USB cable between two pseudo-terminals, which can be pulled, garbled or left unread."""

import os
import random
import select
import threading
import time
from contextlib import suppress

import pytest


def _pseudo_terminal():
    tty = pytest.importorskip("tty", reason="this system has no pseudo-terminals")
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    return ours, theirs


class Cable:
    """`board_end` is the board's console, and `port` the name that the computer opens."""

    def __init__(self, port):
        self.port = port
        self.noise = 0  # the share of bytes that are changed, either way
        self._is_read = True
        self.said = bytearray()  # by the board
        self._board, self.board_end = _pseudo_terminal()
        self._host = None
        self._random = random.Random(1)
        self._lock, self._is_cut = threading.Lock(), False
        self._thread = threading.Thread(target=self._carry, daemon=True)
        self.plug_in()
        self._thread.start()

    def plug_in(self):
        self._host = _pseudo_terminal()
        self.port.symlink_to(os.ttyname(self._host[1]))

    def pull(self):
        with self._lock:
            ends, self._host = self._host or (), None
            self.port.unlink(missing_ok=True)
            for end in ends:
                os.close(end)

    def stall(self):
        """As a computer that has the port open and has long stopped reading."""
        with self._lock:
            self._is_read = False
        os.set_blocking(self.board_end, False)
        for _pass in range(3):  # the kernel frees some room as it moves bytes between its buffers
            with suppress(BlockingIOError):
                while True:
                    os.write(self.board_end, b"x")
            time.sleep(0.1)
        os.set_blocking(self.board_end, True)

    def tell_board(self, data):
        os.write(self._board, data)

    def close(self):
        self._is_cut = True
        self._thread.join()
        self.pull()
        os.close(self._board)
        os.close(self.board_end)

    def _carry(self):
        while not self._is_cut:
            ends = [self._board] * self._is_read + list(self._host or ())[:1]
            with suppress(OSError):  # pulled meanwhile, or nobody is reading
                ready = select.select(ends, [], [], 0.05)[0]
                with self._lock:
                    self._pass_on(ready)

    def _pass_on(self, ready):
        if self._host and self._host[0] in ready:
            os.write(self._board, self._garbled(os.read(self._host[0], 4096)))
        if self._board in ready and self._is_read:
            data = os.read(self._board, 4096)
            self.said += data
            if self._host:
                os.write(self._host[0], self._garbled(data))

    def _garbled(self, data):
        if not self.noise:
            return data
        return bytes(self._random.randrange(256) if self._random.random() < self.noise else b for b in data)
