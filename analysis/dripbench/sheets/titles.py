"""What the lines around a table say of its catches: their time, their unit, or the volume timed."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, Literal

from dripbench import units
from dripbench.sheets.headings import is_unit, kinds, split_duration, split_unit
from dripbench.sheets.pages import Clock, Row

Fact = Literal["duration", "unit", "volume"]

_ABOUT_CATCHES = {"catch", "volume", "weight", "flow"}
_CONTAINER = (
    r"(?i)\b(?:container|cup|cylinder|fixed|known|recipiente|probeta|proveta|vaso|fijo|fixo|conocido)\b"
)
_UNIT_WORD = r"(?i)\b(?:units?|unidad(?:es)?|unidades?|all|values|valores|datos)\b"
_MOST_CELLS = 12


def facts(rows: Iterable[Row]) -> Iterator[tuple[Fact, Any, int]]:
    """Each with its line. A phrase with a word that we do not know says nothing: "irrigation time: 2 h"."""
    for row in rows:
        for phrase in _phrases(row):
            for fact, value in _read(phrase):
                yield fact, value, row.line


def _phrases(row: Row) -> Iterator[str]:
    """A label with the cells that follow it, up to the next label."""
    phrase = ""
    for cell in [*filter(None, row.cells[:_MOST_CELLS]), "end"]:
        if cell[0].isdigit() or is_unit(cell.strip("()[]")):
            phrase += " " + (
                cell.split(":", 1)[1] + " mm:ss"
                if isinstance(cell, Clock) and cell.startswith("0:")
                else cell
            )
        else:
            yield from re.split(r"[;|]|[.,]\s+(?=\D)", phrase[:300])
            phrase = cell


def _read(phrase: str) -> Iterator[tuple[Fact, Any]]:
    phrase = re.sub(
        r"[(\[]([^)\]\d]+)[)\]][\s:=]*(\d+(?:[.,]\d+)?)\s*$", r" \2 \1", phrase.lstrip("# ")
    )  # "time (s) 30"
    phrase = re.sub(r"(?i)\b(?:one|un|um) (?=minut)", "1 ", phrase)
    if clock := re.search(r"\b(\d\d?):(\d\d(?:\.\d+)?) ?(?:min|mm:ss)\b", phrase):
        phrase = phrase.replace(clock[0], f"{60 * int(clock[1]) + float(clock[2])} s")
    rest, seconds = split_duration(phrase)
    rest = re.sub(_UNIT_WORD, "catch", re.sub(_CONTAINER, "volume", rest.strip(" :=.")))

    amount = re.search(r"(?<![\w.,])(\d+(?:[.,]\d+)?)\s*([a-zA-Z]\w*(?: oz)?)", rest)
    if amount and units.VOLUME.find(amount[2]) and not units.may_be_thousands(amount[1]):
        if kinds(rest.replace(amount[0], "")) <= {"time", "volume", "catch"}:
            yield "volume", units.VOLUME.to_si(units.parse_number(amount[1]) or 0, amount[2])
        return
    name, unit = split_unit(rest)
    found = kinds(name) - {"emitter", "total"}
    if not found or not found <= {*_ABOUT_CATCHES, "time"}:
        return
    if seconds:
        yield "duration", seconds
    if unit and is_unit(unit) and not units.PRESSURE.find(unit) and "total" not in kinds(name):
        yield "unit", unit
