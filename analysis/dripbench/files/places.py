"""The words for a place on a lateral or a manifold, such as "First", "1/3" and "Final"."""

import re

from dripbench.sheets.vocabulary import WordSense, plain, senses

_FRACTION = re.compile(r"(?<![\d/])(?P<part>[1-9]) ?/ ?(?P<whole>[2-9])(?![\d/])")
# The first that a label has holds, since the "first third" and the "inlet end" are not what one word says.
_SHARE_OF_WORDS = {
    r"(two|second).third|(dos|dois|segundo) terc": 2 / 3,
    r"(one|first).third|(un|um|primer|primeiro) terc": 1 / 3,
    r"(three|third).quarter|(tres|tercer|terceiro) [cq]uart": 3 / 4,
    r"(one|first).quarter|(un|um|primer|primeiro) [cq]uart": 1 / 4,
    r"middle|mitad|medio": 1 / 2,
    r"\b(inlet|near|head|start).end\b": 0.0,
    r"\b(last|end|ultim[oa]|final)\b": 1.0,
    r"\b(first|start|primer[oa]?|primeir[oa]|inicio|inicial)\b": 0.0,
}
# The vocabulary's looser words, such as "near" and "head", count only where a label has none of those above.
_SHARE_OF_SENSE = {WordSense.MIDDLE: 1 / 2, WordSense.START: 0.0, WordSense.END: 1.0}
_POINT_OF_REFERENCE = re.compile(r"\b(from|desde)\b.*")  # as in "far from the inlet"


def share_along(label: str) -> float | None:
    """Return how far from the inlet a label says that a place is, from 0 to 1.

    >>> share_along("Inlet end"), share_along("3/4"), share_along("Último"), share_along("7")
    (0.0, 0.75, 1.0, None)
    """
    text = plain(label)
    fraction = _FRACTION.search(text)
    if fraction and int(fraction["part"]) <= int(fraction["whole"]):
        return int(fraction["part"]) / int(fraction["whole"])

    for pattern, share in _SHARE_OF_WORDS.items():
        if re.search(pattern, text):
            return share
    if _numbers_an_emitter(text):
        return None

    found = senses(_POINT_OF_REFERENCE.sub("", text))
    for sense, share in _SHARE_OF_SENSE.items():
        if sense in found:
            return share
    return None


def _numbers_an_emitter(text: str) -> bool:
    """Whether it is like "Emitter 5, near the inlet", whose number says more than its words."""
    has_a_number = re.search(r"\d", text) is not None
    return has_a_number and (text[0].isdigit() or WordSense.EMITTER in senses(text))
