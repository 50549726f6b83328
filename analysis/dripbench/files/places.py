"""The words for a place on a lateral or a manifold, such as "First", "1/3" and "Final"."""

import re

from dripbench.sheets.vocabulary import WordSense, plain, senses

_FRACTION = re.compile(r"(?<![\d/])(?P<part>[1-9]) ?/ ?(?P<whole>[2-9])(?![\d/])")
_SHARE_OF_FRACTION = {
    r"(two|second).third|(dos|dois|segundo) terc": 2 / 3,
    r"(one|first).third|(un|um|primer|primeiro) terc": 1 / 3,
    r"three.quarter|tres [cq]uart": 3 / 4,
    r"one.quarter|(un|um) [cq]uart": 1 / 4,
}
# The first that a label has holds, since the "inlet end" is the start.
_SHARE_OF_SENSE = {WordSense.MIDDLE: 1 / 2, WordSense.START: 0.0, WordSense.END: 1.0}


def share_along(label: str) -> float | None:
    """Return how far from the inlet a label says that a place is, from 0 to 1.

    >>> share_along("Inlet end"), share_along("3/4"), share_along("Último"), share_along("7")
    (0.0, 0.75, 1.0, None)
    """
    text = plain(label)
    fraction = _FRACTION.search(text)
    if fraction and int(fraction["part"]) <= int(fraction["whole"]):
        return int(fraction["part"]) / int(fraction["whole"])

    for pattern, share in _SHARE_OF_FRACTION.items():
        if re.search(pattern, text):
            return share
    for sense, share in _SHARE_OF_SENSE.items():
        if sense in senses(label):
            return share
    return None
