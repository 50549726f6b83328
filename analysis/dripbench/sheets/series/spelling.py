"""Keeps a slip of the keyboard from making another treatment or another lateral."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from difflib import get_close_matches

from dripbench.messages.language import Message
from dripbench.sheets.vocabulary import plain

# A space counts only between two digits, as in "1 12" and "11 2".
_IDLE_SPACES = re.compile(r"(?<!\d)[ _]|[ _](?!\d)")
_ALIKE = 0.8  # This is difflib's ratio, which "efluent" and "effluent" exceed.
_MUCH_RARER = 3  # A slip has no more than a third of the catches of the name that was meant.
_MOST_NAMES = 200  # This bounds the work of comparing every name with every other.


class Spellings:
    """Gives the first spelling to labels that differ only in case, accents, spaces or a closing stop.

    Labels with the same `key` are one as well.
    """

    def __init__(self, key: Callable[[str], str | None] | None = None) -> None:
        self._key = key
        self._first: dict[str, str] = {}
        self._known: dict[str, str] = {}

    def of(self, label: str) -> str:
        if label not in self._known:
            trimmed = label.rstrip(".,;: ") or label
            key = _IDLE_SPACES.sub("", plain(trimmed))
            if self._key is not None:
                key = self._key(trimmed) or key
            self._known[label] = self._first.setdefault(key, trimmed)
        return self._known[label]


def doubts_about_names(catch_counts: Counter[str]) -> Iterator[Message]:
    """Yield a warning for each treatment with few catches whose name is nearly that of another."""
    commonest = dict(catch_counts.most_common(_MOST_NAMES))
    for name, count in commonest.items():
        likelier = [other for other, others_count in commonest.items() if others_count >= _MUCH_RARER * count]
        for meant in get_close_matches(name, likelier, n=1, cutoff=_ALIKE):
            yield Message(
                'The treatment "{name}" has far fewer catches than "{other}". If they are the same, spell '
                "them alike.",
                name=name,
                other=meant,
            )
