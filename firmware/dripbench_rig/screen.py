"""What the LCD says."""

from dripbench_rig.lcd import COLUMNS
from dripbench_rig.reading import Reading


def _number(value: float | None, form: str) -> str:
    return "--" if value is None else form % value


def _spread(left: str, right: str) -> str:
    return left + " " * (COLUMNS - len(left) - len(right)) + right


def lines(reading: Reading, link: str | None) -> "tuple[str, str]":
    """`link` names one on which the station is answering."""
    return (
        _spread(_number(reading.pressure, "%.1f") + " kPa", link or "no PC"),
        _spread(_number(reading.flow, "%.2f") + "L/min", _number(reading.temperature, "%.1f") + "C"),
    )
