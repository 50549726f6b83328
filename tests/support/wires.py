"""The rig's side of the wire protocol, written from its description and not from the station's code."""

import json
import os
import select
import zlib
from contextlib import contextmanager

import pytest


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
