"""Words what became of a block's pressures: which were used, and why the others were not."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from dripbench.files.field.pressures.cups import Reading
from dripbench.messages.language import Message, Sentences, listing
from dripbench.sheets.addresses import Address, enclosing


class Unused(Enum):
    """Why a pressure was not used."""

    OF_NO_LATERAL = auto()
    UNMATCHED = auto()
    WHICH_LATERAL = auto()
    WHICH_PLACE = auto()
    HEIGHT = auto()
    NO_NUMBER = auto()
    NO_CATCH = auto()
    ZERO = auto()
    DISAGREE = auto()


_REASONS = {
    Unused.OF_NO_LATERAL: Message("Nothing ties them to one place or end of a lateral."),
    Unused.UNMATCHED: Message(
        "Their labels match no catch. Name their block, lateral and place as the catches do."
    ),
    Unused.WHICH_LATERAL: Message("It is not clear which lateral they are of. Name it, and its block."),
    Unused.WHICH_PLACE: Message(
        'It is not clear where on the lateral they were read. Head them "inlet pressure" or "end pressure", '
        "or with the name of the place."
    ),
    Unused.HEIGHT: Message(
        'They could be heights of the land or the plants. If not, head them "pressure (m)".'
    ),
    Unused.NO_NUMBER: Message("They are not numbers with a unit of pressure. Correct them."),
    Unused.NO_CATCH: Message("There is no catch where they were read."),
    Unused.ZERO: Message("They are 0 where water flowed, and so were taken as not read."),
    Unused.DISAGREE: Message("They are of one place or end, and disagree. Keep the right one."),
}


class Told(NamedTuple):
    notes: list[Message]
    warnings: list[Message]


def tell_of_unused(unused: Mapping[Unused, Sequence[Reading]]) -> Told:
    """Return a warning for the pressures that were surely meant to count, and a note for the others."""
    told = Told(notes=[], warnings=[])
    for reason, readings in unused.items():
        opening = Message("Pressures that were not used: {cells}.", cells=name_cells(readings))
        message = Sentences([opening, _REASONS[reason]])
        if reason is Unused.OF_NO_LATERAL:
            told.notes.append(message)
        else:
            told.warnings.append(message)
    return told


def tell_of_used(readings: Sequence[Reading]) -> Iterator[Message]:
    at_places = [reading for reading in readings if reading.end is None]
    at_inlets = [reading for reading in readings if reading.end == "inlet"]
    at_far_ends = [reading for reading in readings if reading.end == "far"]
    if at_places:
        yield Message("Pressures at the places read from: {cells}.", cells=name_cells(at_places))
    if at_inlets:
        yield Message("Pressures at the laterals' inlets read from: {cells}.", cells=name_cells(at_inlets))
    if at_far_ends:
        yield Message(
            "Pressures at the laterals' far ends read from: {cells}.", cells=name_cells(at_far_ends)
        )


def name_cells(readings: Sequence[Reading]) -> str:
    """Return cells as a spreadsheet names them: as one range where they fill it, and else one by one."""
    by_worksheet: dict[str | None, set[Address]] = defaultdict(set)
    for reading in readings:
        by_worksheet[reading.grid.name].add(reading.address)

    names = []
    for worksheet, cells in by_worksheet.items():
        prefix = "" if worksheet is None else f"{worksheet}!"
        parts = [enclosing(cells)] if _fill_a_range(cells) else [str(cell) for cell in sorted(cells)]
        names += [prefix + part for part in parts]
    return listing(names)


def _fill_a_range(cells: set[Address]) -> bool:
    rows = [cell.row for cell in cells]
    columns = [cell.column for cell in cells]
    height = max(rows) - min(rows) + 1
    width = max(columns) - min(columns) + 1
    return len(cells) == height * width
