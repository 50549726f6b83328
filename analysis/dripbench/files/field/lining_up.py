"""Lines up the places of laterals that each have labels of their own, as where plants are numbered 1 to 16.

The evaluation counts such places from the inlet, which is right only if no lateral lacks one. Otherwise
they get names that all the laterals share, so that a lost plant leaves a gap where it stood.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from dripbench.files.field.labels import are_shares, meaning_of
from dripbench.messages.language import Message, _, listing
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError

# Laterals have labels of their own if the block has this many times as many as its longest lateral.
_MANY_MORE_LABELS = 1.5
# A number is at a place if it misses it by no more than this share of the shortest step between places.
_NEAR = 1 / 3


class WrittenPlace(NamedTuple):
    """The labels of a cell for a catch."""

    lateral: str
    place: str
    cell: Address
    is_caught: bool


class LinedUp(NamedTuple):
    """The name that each place has in the trial, by its lateral and its label in the sheet."""

    names: dict[tuple[str, str], str]
    notes: Sequence[Message] = ()
    warnings: Sequence[Message] = ()


def line_up(grid: Grid, written: Sequence[WrittenPlace]) -> LinedUp:
    """Name the places, which come in their order, or raise `InputError` if a lost one cannot be told."""
    as_written = {(entry.lateral, entry.place): entry.place for entry in written}
    places: dict[str, list[str]] = defaultdict(list)
    for lateral, place in as_written:
        places[lateral].append(place)

    longest = max(map(len, places.values()))
    caught = {(entry.lateral, entry.place) for entry in written if entry.is_caught}
    if len(caught) == longest * len(places) or not _have_their_own_labels(places):
        return LinedUp(as_written)

    numbers = [_numbers(labels) for labels in places.values()]
    pattern = _Pattern(numbers, longest)
    names = {}
    notes = [Message("Each lateral has labels of its own, so its places were numbered from 1.")]
    uncertain = []
    for index, (lateral, labels) in enumerate(places.items()):
        columns: Sequence[int] | None = range(len(labels))
        if len(labels) < longest and pattern.skips_no_number:
            uncertain.append(lateral)
        elif len(labels) < longest:
            columns = pattern.columns_of(index)
        if columns is None:
            cells = [entry.cell for entry in written if entry.lateral == lateral]
            raise SheetError(grid, _which_is_lacking(lateral), cells)

        own = {label: f"#{column + 1}" for label, column in zip(labels, columns, strict=True)}
        names.update({(lateral, label): name for label, name in own.items()})
        key = listing([f"{name} = {label}" for label, name in own.items()])
        notes.append(Message('Places of lateral "{lateral}": {places}.', lateral=lateral, places=key))
    return LinedUp(names, notes, _on_short_laterals(uncertain))


def _have_their_own_labels(places: Mapping[str, Sequence[str]]) -> bool:
    labels = [label for own in places.values() for label in own]
    distinct = set(labels)
    share_none = len(places) > 1 and len(distinct) == len(labels)
    are_many = len(distinct) > _MANY_MORE_LABELS * max(map(len, places.values()))
    return (share_none or are_many) and not are_shares(distinct)


def _numbers(labels: Sequence[str]) -> list[float]:
    """Return the last number in each label, or none at all unless they rise."""
    found = [meaning_of(label).numbers for label in labels]
    if not all(found):
        return []
    numbers = [in_label[-1] for in_label in found]
    return numbers if _rise(numbers) else []


def _rise(numbers: Sequence[float]) -> bool:
    return all(earlier < later for earlier, later in pairwise(numbers))


class _Pattern:
    """How the whole laterals are numbered: each like the one before, with a stride added, which may be 0."""

    def __init__(self, numbers: Sequence[Sequence[float]], longest: int) -> None:
        self._numbers = numbers
        in_turn = [number for own in numbers for number in own]
        self.skips_no_number = all(numbers) and in_turn == list(range(1, len(in_turn) + 1))

        whole = [index for index, own in enumerate(numbers) if len(own) == longest]
        strides = [(numbers[later][0] - numbers[at][0]) / (later - at) for at, later in pairwise(whole)]
        likely_strides = [median(strides), 0] if strides else [longest, 0]
        self._on_the_first: dict[float, list[float]] = {}
        for stride in likely_strides if whole else ():
            shifted = [[number - stride * index for number in numbers[index]] for index in whole]
            self._on_the_first[stride] = [median(column) for column in zip(*shifted, strict=True)]

    def columns_of(self, index: int) -> list[int] | None:
        """Return where the places of a short lateral stand among a whole one's, if their numbers show it."""
        for stride, expected in self._on_the_first.items():
            columns = _matched([number - stride * index for number in self._numbers[index]], expected)
            if columns:
                return columns
        return None


def _matched(numbers: Sequence[float], expected: Sequence[float]) -> list[int] | None:
    margin = _NEAR * min(later - earlier for earlier, later in pairwise(expected))
    columns = []
    for number in numbers:
        column = bisect_left(expected, number - margin)
        if column == len(expected) or expected[column] > number + margin:
            return None
        columns.append(column)
    return columns if _rise(columns) else None


def _which_is_lacking(lateral: str) -> str:
    return _(
        'Lateral "{lateral}" has fewer places than others, and its labels do not show which it lacks. Add a '
        "row with an empty catch for each, or give the places the same labels on every lateral.",
        lateral=lateral,
    )


def _on_short_laterals(laterals: Sequence[str]) -> list[Message]:
    if not laterals:
        return []
    warning = Message(
        "These laterals have fewer places than others, and were taken to lack the last: {names}. If they "
        "lack another, give the places the same labels on every lateral.",
        names=listing(laterals),
    )
    return [warning]
