"""Readings as they are kept: whole numbers, packed as their differences from the reading before.

A reading is rounded once, to a row. Every sending is made from that row, so none can differ from another, and
neither the time nor the pulse total ever passes through one of the board's 32-bit floats.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dripbench_rig.parts import Reading

    Row = list[int | str | None]

# What can stand in place of a number. Their order, and `decimals`, are part of the format on flash.
NO_VALUE = (None, "low", "high", "absent", "invalid", "failed")


def decimals(column: str) -> int:
    if column in ("ms", "pulses", "adjusted"):
        return 0
    return 3 if column == "flow" else 4 if column == "supply" or column.endswith("volts") else 2


class Boot:
    """What the readings of one run share. `held` is the oldest that may still be sent."""

    def __init__(self, token: str, columns: "list[str]", calibration: str, is_simulated: bool) -> None:
        self.token = token
        self.columns = columns
        self.calibration = calibration
        self.is_simulated = is_simulated
        self.held = 0
        self.adjustment = (0, "")  # the number and text of the station's calibration, if one is in force

    def row(self, reading: "Reading") -> "Row":
        row = [reading.get(column) for column in self.columns]
        for index, value in enumerate(row):
            if value not in NO_VALUE:
                row[index] = round(value * 10 ** decimals(self.columns[index]))
        return row


class Batch:
    """The readings from `first` up to `end`, at about ten bytes each."""

    def __init__(self, boot: Boot, first: int, end: int, data: bytearray) -> None:
        self.boot = boot
        self.first = first
        self.end = end
        self.data = data

    def append(self, row: "Row", previous: "list[int]") -> None:
        """`previous` holds each column's last number, or zeros for an empty batch, and is updated."""
        data = self.data
        for index, value in enumerate(row):
            if isinstance(value, int):
                change, previous[index] = value - previous[index], value
                code = len(NO_VALUE) + (2 * change if change >= 0 else -2 * change - 1)
            else:
                code = NO_VALUE.index(value)
            while code > 0x7F:  # seven bits to a byte, and the eighth says that more follow
                data.append(code & 0x7F | 0x80)
                code >>= 7
            data.append(code)
        self.end += 1

    def row(self, seq: int) -> "Row":
        width = len(self.boot.columns)
        numbers = [0] * width
        row: Row = [None] * width
        index = code = shift = 0
        for byte in self.data:
            code |= (byte & 0x7F) << shift
            shift += 7
            if byte < 0x80:
                column, change = index % width, code - len(NO_VALUE)
                if change < 0:
                    row[column] = NO_VALUE[code]
                else:
                    numbers[column] += ~(change >> 1) if change & 1 else change >> 1
                    row[column] = numbers[column]
                index, code, shift = index + 1, 0, 0
                if index == (seq - self.first + 1) * width:
                    break
        return row
