"""What the words around a pressure say: that it is one, and where it was read."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from dripbench.files.field.labels import END, NO_MEANING, START, Meaning, meaning_of
from dripbench.sheets.headings import read_heading
from dripbench.sheets.labels import is_summary
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.vocabulary import POSITION, WordSense, plain, senses, words

End = Literal["inlet", "far"]

_ELSEWHERE = re.compile(
    r"\b(pump|bomba|filt|cabezal|manifold|main|submain|terciaria|secundaria|matriz|multiple|portalateral"
    r"|valv|regula|hydrant|hidrante|system|sistema|supply|static|estatica|atmos)"
)
_WORKED_OUT = re.compile(r"\b(loss|drop|dif|perdida|caida|delta|variac|variat|hf\b|dp\b)|[δ∆]")
_AT_THE_INLET = re.compile(r"\b(inlet|entrada|upstream|p[ _.]?(i|in|ini|e|ent))\b")
_AT_THE_FAR_END = re.compile(r"\b(outlet|salida|saida|downstream|closed|p[ _.]?(f|fin|out|s|sal))\b")
_HEIGHT = re.compile(r"altura\W*c?m\W*")
# Here "head" is a height of water, and not the start of a lateral.
_HEAD_OF_WATER = re.compile(r"(?i)(?<=pressure )head\b|\bhead\b(?= ?[(\[,_ ] ?(?:m|ft|feet|cm)\b)")
_OF_A_SHORT_NAME = POSITION | {WordSense.PERHAPS_PRESSURE, WordSense.LATERAL, WordSense.MEAN}


class Position(NamedTuple):
    """Where some words put a pressure. It is the `end`, unless a catch has a label of this `meaning`."""

    meaning: Meaning = NO_MEANING
    end: End | None = None


def speaks_of_pressure(text: str) -> bool:
    """Whether it is like "Pressure", "Inlet (kPa)" or "P final"."""
    heading = read_heading(text)
    if heading.has(WordSense.PRESSURE) or heading.measure is UnitMeasure.PRESSURE:
        return True
    is_a_short_name = words(heading.stem)[:1] == ["p"] and heading.senses <= _OF_A_SHORT_NAME
    return is_a_short_name and heading.unit is None and heading.counter is None


def is_of_no_lateral(text: str) -> bool:
    """Whether a pressure was read elsewhere, as at the pump, or was never read, as a mean or a loss."""
    lowered = plain(text)
    if _ELSEWHERE.search(lowered) or _WORKED_OUT.search(lowered):
        return True
    return (is_summary(text) and not _may_be_the_middle(text)) or read_heading(text).has(WordSense.NOMINAL)


def may_be_a_height(text: str) -> bool:
    """Whether it is "Altura (m)", which may be a head of water, or the height of the land or of a plant."""
    return _HEIGHT.fullmatch(plain(text)) is not None


def _may_be_the_middle(text: str) -> bool:
    return senses(text) >= {WordSense.MIDDLE, WordSense.MEAN}


def _is_a_mean(index: int, texts: Sequence[str]) -> bool:
    """Whether "Media" is a mean, as it is at the last. "Presión media" is one unless an end follows it."""
    if not _may_be_the_middle(texts[index]):
        return False
    later = texts[index + 1 :]
    if speaks_of_pressure(texts[index]):
        return not any(WordSense.END in senses(text) for text in later)
    return not later


def find_positions(texts: Sequence[str]) -> list[Position | None]:
    """Return where each of some headings, or labels of rows, puts its pressures. A mean gets None.

    A start and an end are the lateral's own, unless places between them have pressures too.
    """
    meanings = [_meaning(text) for text in texts]
    is_a_mean = [_is_a_mean(index, texts) for index in range(len(texts))]
    of_places = [meaning for meaning, is_mean in zip(meanings, is_a_mean, strict=True) if not is_mean]
    has_inner_places = any(meaning.share is not None and not meaning.is_an_end for meaning in of_places)
    starts = {text for text, meaning in zip(texts, meanings, strict=True) if meaning.share == START}

    positions: list[Position | None] = []
    for text, meaning, is_mean in zip(texts, meanings, is_a_mean, strict=True):
        is_before_the_first_place = len(starts) > 1 and _AT_THE_INLET.search(plain(text))
        if is_mean:
            positions.append(None)
        elif meaning.is_an_end and (is_before_the_first_place or not has_inner_places):
            positions.append(Position(end=end_of(meaning)))
        else:
            positions.append(Position(meaning, end_of(meaning)))
    return positions


def place_in(parts: Sequence[str]) -> str:
    """Return the lowest part of a heading that says more than "Pressure"."""
    positions = find_positions(parts)
    for text, position in zip(reversed(parts), reversed(positions), strict=True):
        if position != Position():
            return text
    return ""


def _meaning(text: str) -> Meaning:
    meaning = meaning_of(_HEAD_OF_WATER.sub("p", text))
    if meaning.share is None and _AT_THE_INLET.search(plain(text)):
        return Meaning(share=START)
    if meaning.share is None and not meaning.numbers and _AT_THE_FAR_END.search(plain(text)):
        return Meaning(share=END)
    return meaning


def end_of(meaning: Meaning) -> End | None:
    if meaning.share == START:
        return "inlet"
    return "far" if meaning.share == END else None
