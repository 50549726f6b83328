"""The rig's side of the wire protocol, written from its description and not from the station's code."""

import itertools
import json
import os
import select
import threading
import time
import zlib
from contextlib import contextmanager

import pytest
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from support.programs import wait_for


def reading(seq, **fields):
    base = {"v": 1, "rig": "bench-1", "boot": "9f3c1a77", "seq": seq, "held": 0}
    fields = base | {"pressure": 205.4, "flow": 5.31, "temperature": 18.1} | fields
    return json.dumps({key: value for key, value in fields.items() if value is not ...}).encode()


def line(message):
    return b"%s*%08x\r\n" % (message, zlib.crc32(message))


@contextmanager
def pseudo_terminal():
    """The rig's end, and the name of the station's."""
    tty = pytest.importorskip("tty", reason="this system has no pseudo-terminals")
    rig_end, station_end = os.openpty()
    tty.setraw(station_end)
    try:
        yield rig_end, os.ttyname(station_end)
    finally:
        os.close(rig_end)
        os.close(station_end)


def next_reply(rig_end, seconds=20):
    """The next line from the station, with its checksum verified; None if none comes."""
    data = b""
    while not data.endswith(b"\n"):
        if not select.select([rig_end], [], [], seconds)[0]:
            return None
        data += os.read(rig_end, 1)
    message, checksum = data.strip().rsplit(b"*", 1)
    assert checksum == b"%08x" % zlib.crc32(message)
    return json.loads(message)


class Resender:
    """A rig on MQTT that takes 100 readings a second, and resends whatever is not acknowledged."""

    def __init__(self, port, name):
        self.held = self.taken = 0
        self._name, self._is_sampling, self._stopping = name, True, threading.Event()
        self._client = Client(CallbackAPIVersion.VERSION2)
        self._client.on_message = self._on_acknowledgement
        self._client.connect("127.0.0.1", port)
        self._client.subscribe(f"dripbench/{name}/ack")
        self._thread = threading.Thread(target=self._run)

    def __enter__(self):
        self._client.loop_start()
        self._thread.start()
        return self

    def __exit__(self, *_error):
        self._stopping.set()
        self._thread.join()
        self._client.disconnect()
        self._client.loop_stop()

    def finish(self):
        """Stop sampling, wait until all is acknowledged, and say how many that is."""
        self._is_sampling = False
        time.sleep(0.05)
        wait_for(lambda: self.held == self.taken)
        return self.taken

    def _on_acknowledgement(self, _client, _data, message):
        self.held = max(self.held, json.loads(message.payload)["ack"] + 1)

    def _run(self):
        for tick in itertools.count():
            if self._stopping.wait(0.01):
                return
            due = [*range(self.held, min(self.held + 200, self.taken))] if tick % 20 == 0 else []
            if self._is_sampling:
                due.append(self.taken)
                self.taken += 1
            lines = [reading(seq, rig=self._name, held=self.held, pressure=100 + seq / 10) for seq in due]
            self._client.publish(f"dripbench/{self._name}/readings", b"\n".join(lines))
