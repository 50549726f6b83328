"""A queue of batches in numbered files, which outlives a restart.

A file is a run of records: a CRC-32, the first `seq`, the count and the size, then the data. Its first
record describes the boot. littlefs checks no data of its own accord, and a damaged record is passed over.
"""

import binascii
import json
import os
import struct

from dripbench_rig.batch import Batch, Boot

_HEAD = "<IHH"
_FILE_BYTES = 16_000  # four blocks
_MOST_FILES = 40  # which fit a Pico W's 848 kB beside the firmware
_LARGEST_RECORD = 4096
_NO_SPACE = 28


def _record(first: int, count: int, data: bytes | bytearray) -> bytes:
    record = struct.pack(_HEAD, first, count, len(data)) + data
    return struct.pack("<I", binascii.crc32(record)) + record


class Flash:
    """When it is full, the oldest file goes. Its methods raise `OSError` if the flash fails."""

    def __init__(self, folder: str, boot: Boot) -> None:
        self._folder = folder
        self._boot = boot
        try:
            self._files = sorted(int(name) for name in os.listdir(folder) if name.isdigit())
        except OSError:
            self._files = []
        self._room = 0  # left in the newest file
        self._position = 0  # of the next record, in the oldest file
        self._source: Boot | None = None  # of the oldest file

    def __len__(self) -> int:
        return len(self._files)

    def append(self, batches: "list[Batch]") -> None:
        """One write for them all: littlefs rewrites a whole block for each."""
        try:
            self._append(batches)
        except OSError as error:
            self._room = 0  # it may end in half a record
            if error.errno != _NO_SPACE or not self._files:
                raise
            self._drop_file()
            self.append(batches)

    def next_batch(self) -> Batch | None:
        """Moves on by one record, which may give none. A file goes once the reading has passed its end."""
        try:
            with open(self._path(self._files[0]), "rb") as file:
                file.seek(self._position)
                checksum, head = file.read(4), file.read(8)
                first, count, size = struct.unpack(_HEAD, head) if len(head) == 8 else (0, 0, 0)
                data = file.read(min(size, _LARGEST_RECORD))
        except OSError:
            data = b""
        is_sound = bool(data) and _record(first, count, data)[:4] == checksum
        if not data or not (is_sound or self._position):
            self._drop_file()
            return None
        self._position += 12 + size
        if is_sound and not count:
            boot = Boot(*json.loads(data))
            if not self._source or self._source.token != boot.token:
                self._source = self._boot if boot.token == self._boot.token else boot
        elif is_sound and self._source:
            return Batch(self._source, first, first + count, bytearray(data))
        return None

    def _append(self, batches: "list[Batch]") -> None:
        is_new = self._room < sum(12 + len(batch.data) for batch in batches)
        if not self._files:
            try:
                os.mkdir(self._folder)
            except OSError:
                pass  # it is there already, or the write will fail too
        elif is_new and len(self._files) >= _MOST_FILES:
            self._drop_file()
        number = self._files[-1] + is_new if self._files else 0
        with open(self._path(number), "wb" if is_new else "ab") as file:
            if is_new:
                boot = self._boot
                about = json.dumps([boot.token, boot.columns, boot.calibration, boot.is_simulated])
                self._room = _FILE_BYTES - file.write(_record(0, 0, about.encode()))
            for batch in batches:
                self._room -= file.write(_record(batch.first, batch.end - batch.first, batch.data))
        if is_new:
            self._files.append(number)

    def _drop_file(self) -> None:
        number, self._position = self._files.pop(0), 0
        if not self._files:
            self._room = 0
        try:
            os.remove(self._path(number))
        except OSError:
            pass  # at worst it is sent again after a restart

    def _path(self, number: int) -> str:
        return f"{self._folder}/{number}"
