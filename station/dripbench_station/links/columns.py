"""Lines of bare numbers, such as `5.31,18.1,205.4`, from a board that knows nothing of the protocol."""

import itertools
import re
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dripbench import units
from dripbench.errors import InputError
from dripbench.i18n import _
from dripbench_station.protocol import LONGEST_LINE, ProtocolError, Reading

_QUANTITIES = {
    "pressure": (units.PRESSURE, units.KPA),
    "flow": (units.FLOW, units.LPM),
    "temperature": (units.TEMPERATURE, 1),
}
_SPANISH = {"presion": "pressure", "presión": "pressure", "caudal": "flow", "temperatura": "temperature"}
_SKIP = "skip"
_LABEL = re.compile(r"[^\W\d]\w*\s*[:=]\s*")  # as the Arduino's plotter takes them
_NO_NUMBER = ("", "nan", "inf", "-inf", "ovf")  # what `Serial.print` makes of a failed sum
_LARGEST = 1e9


@dataclass(frozen=True)
class Columns:
    """Each column's quantity and unit; None for one to leave out."""

    rig: str
    layout: tuple[tuple[str, str] | None, ...]

    @classmethod
    def parse(cls, text: str, rig: str) -> "Columns":
        layout = tuple(_column(part) for part in text.split(","))
        names = [column[0] for column in layout if column]
        if not names or len(set(names)) < len(names):
            raise InputError(_("Name flow, pressure or temperature, each at most once."))
        return cls(rig, layout)

    def decoder(self) -> Callable[[bytes], Reading]:
        """For one opening of the port, which is a boot of its own."""
        boot, numbers = secrets.token_hex(4), itertools.count()

        def decode(line: bytes) -> Reading:
            values, seq = self._values(line), next(numbers)
            return Reading(self.rig, boot, seq, seq, **values)

        return decode

    def _values(self, line: bytes) -> dict[str, Any]:
        text = _LABEL.sub("", line[: LONGEST_LINE + 1].decode(errors="replace").strip(" \r"))
        separator = next((mark for mark in ";\t," if mark in text), None)
        cells = [cell.strip() for cell in text.split(separator)]
        if len(cells) == len(self.layout) + 1 and not cells[-1]:
            cells.pop()
        if len(cells) != len(self.layout) or len(line) > LONGEST_LINE:
            raise ProtocolError(f"the line does not have the {len(self.layout)} columns of --columns")
        values: dict[str, Any] = {
            column[0]: _value(cell, *column)
            for column, cell in zip(self.layout, cells, strict=True)
            if column
        }
        # The usual DS18B20 library gives -127 °C for no probe, and passes on the 85 °C of one just powered.
        celsius = values.get("temperature")
        if celsius is not None and (celsius == 85 or not -55 <= celsius <= 125):
            fault = "temperature_absent" if celsius == -127 else "temperature_invalid"
            values |= {"temperature": None, "faults": fault}
        return values


def _column(text: str) -> tuple[str, str] | None:
    name, _colon, unit = (part.strip() for part in text.partition(":"))
    name = _SPANISH.get(name.lower(), name.lower())
    if name == _SKIP:
        return None
    if name not in _QUANTITIES or not unit:
        raise InputError(
            _(
                '"{text}" is no column. Write them like flow:L/min,temperature:C,pressure:kPa,skip.',
                text=text[:40],
            )
        )
    _QUANTITIES[name][0].size(unit)
    return name, unit


def _value(cell: str, name: str, unit: str) -> float | None:
    if cell.lower() in _NO_NUMBER:
        return None
    number = units.parse_number(cell)
    if number is None or abs(number) > _LARGEST:
        raise ProtocolError(f"the {name} is not a number")
    kind, wire_unit = _QUANTITIES[name]
    return round(kind.to_si(number, unit) / wire_unit, 6)
