"""Readings that the station has not yet committed."""

import struct

from dripbench_rig.reading import Reading

_RECORD = "<qqffffB"
_RECORD_SIZE = struct.calcsize(_RECORD)
_PAGE = 50  # records in one buffer: a board's heap rarely has room for them all in one piece
_NAN = float("nan")


class Outbox:
    """A ring of packed readings, numbered from `held` up to `end`. When it is full, the oldest goes."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._pages = [bytearray(_PAGE * _RECORD_SIZE) for _ in range(0, capacity, _PAGE)]
        self.held = 0
        self.end = 0
        self.acknowledged = -1

    def __len__(self) -> int:
        return self.end - self.held

    def add(self, reading: Reading) -> None:
        values = (reading.pressure, reading.flow, reading.temperature, reading.volts)
        pressure, flow, temperature, volts = (_NAN if value is None else value for value in values)
        page, offset = self._place(self.end)
        struct.pack_into(
            _RECORD,
            page,
            offset,
            reading.ms,
            reading.pulses,
            pressure,
            flow,
            temperature,
            volts,
            reading.faults,
        )
        self.end += 1
        self.held = max(self.held, self.end - self._capacity)

    def get(self, seq: int) -> Reading:
        record = struct.unpack_from(_RECORD, *self._place(seq))
        reading = Reading(record[0])
        reading.pulses, reading.faults = record[1], record[6]
        values = (value if value == value else None for value in record[2:6])  # NaN differs from itself
        reading.pressure, reading.flow, reading.temperature, reading.volts = values
        return reading

    def acknowledge(self, seq: int) -> None:
        """Free every reading up to `seq`. One that we have not yet taken cannot have been committed."""
        if self.acknowledged < seq < self.end:
            self.acknowledged = seq
            self.held = max(self.held, seq + 1)

    def _place(self, seq: int) -> "tuple[bytearray, int]":
        page, slot = divmod(seq % self._capacity, _PAGE)
        return self._pages[page], slot * _RECORD_SIZE
