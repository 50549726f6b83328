"""Says where each catch of a block was taken: on which lateral, at which plant, and from which emitter."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dripbench.files.field.axes import PAIR
from dripbench.files.field.labels import are_letters, are_shares, in_order
from dripbench.files.field.levels import (
    Level,
    cells_of,
    find_levels,
    in_one_spelling,
    laterals_in_one_spelling,
)
from dripbench.files.field.lining_up import WrittenPlace, line_up
from dripbench.messages.language import Message, _, listing
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.roles.model import Along, Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tidy import NAME_SEPARATOR, Sheet

_ONLY_ONE = "1"  # This names the lateral, or the place, of a sheet that has no labels for them.


class Spot(NamedTuple):
    """Where a catch was taken. The plants of one `site` stand together, and so share a pressure."""

    lateral: str
    place: str
    emitter: str | None
    site: str


@dataclass(frozen=True)
class Spots:
    """The spot of each cell of catches, lateral by lateral and from the inlet on."""

    by_cell: dict[Address, Spot]
    notes: tuple[Message, ...]
    warnings: tuple[Message, ...]


class _Plants(NamedTuple):
    """The levels that name a lateral's plants, and those that tell one plant's emitters apart."""

    places: list[Level]
    emitters: list[Level]
    are_called_plants: bool = False


def find_spots(sheet: Sheet, layouts: Sequence[Layout], options: Options) -> Spots:
    """Return the spots of one block, or raise `InputError` if its plants cannot be told."""
    grid = sheet.grid
    cells = cells_of(layouts)
    levels = find_levels(layouts)
    everywhere = [_ONLY_ONE] * len(cells)

    of_laterals = [laterals_in_one_spelling(level, levels) for level in levels if level.role is Role.LATERAL]
    lateral_levels = _telling(of_laterals, everywhere) or of_laterals[:1]
    laterals = _names(lateral_levels, everywhere)

    along = [in_one_spelling(level, laterals) for level in levels if level.role is not Role.LATERAL]
    plants = _find_plants(along, laterals)
    written_places = _names(plants.places, everywhere)
    _check_emitters_share_a_plant(grid, layouts[0], plants, laterals, options)

    order = _in_field_order(lateral_levels, laterals, plants.places)
    caught = {catch.address for catch in sheet.catches}
    written = [WrittenPlace(laterals[at], written_places[at], cells[at], cells[at] in caught) for at in order]
    lined_up = line_up(grid, written)
    places = [lined_up.names[plant] for plant in zip(laterals, written_places, strict=True)]
    sites = plants.places[0].labels if len(plants.places) > 1 else places
    emitters = _names(plants.emitters, everywhere) if plants.emitters else [None] * len(cells)
    by_cell = {cells[at]: Spot(laterals[at], places[at], emitters[at], sites[at]) for at in order}

    notes = [*_on_the_order(lateral_levels, plants.places, by_cell), *lined_up.notes]
    warnings = list(lined_up.warnings)
    if not of_laterals:
        warnings.append(
            Message(
                "The sheet names no laterals, so all its catches were taken to be of one. If there are "
                'several, add a "lateral" column.'
            )
        )
    return Spots(by_cell, tuple(notes), tuple(warnings))


def _names(levels: Sequence[Level], default: list[str]) -> list[str]:
    if not levels:
        return default
    all_labels = zip(*(level.labels for level in levels), strict=True)
    return [NAME_SEPARATOR.join(filter(None, labels)) or _ONLY_ONE for labels in all_labels]


def _count(laterals: Sequence[str], levels: Sequence[Level]) -> int:
    """Return how many things the levels tell apart, over all the laterals."""
    return len(set(zip(laterals, *(level.labels for level in levels), strict=True)))


def _telling(levels: Sequence[Level], laterals: Sequence[str]) -> list[Level]:
    """Return the levels that each tell more catches apart than those before them do."""
    telling: list[Level] = []
    for level in levels:
        if _count(laterals, [*telling, level]) > _count(laterals, telling):
            telling.append(level)
    return telling


def _find_plants(along: Sequence[Level], laterals: Sequence[str]) -> _Plants:
    by_role = {role: [level for level in along if level.role is role] for role in Role}
    telling = _telling([*by_role[Role.PLANT], *by_role[Role.PLACE], *by_role[Role.EMITTER]], laterals)
    if not telling:
        return _Plants(places=[], emitters=[])

    plants = [level for level in telling if level.role is Role.PLANT]
    if not plants:
        places = [level for level in telling if level.role is Role.PLACE] or telling[:1]
        return _Plants(places, emitters=telling[len(places) :])

    # A place may hold several plants, or a plant may have its emitters at two places, such as its sides.
    first_plant = next(depth for depth, level in enumerate(along) if level.role is Role.PLANT)
    inner = telling[len(plants) :]
    outer = [level for level in inner if _holds_plants(level, is_before=level in along[:first_plant])]
    places = [*outer, *plants]
    emitters = [level for level in inner if level not in outer]

    # "First" and "1/3" say more than the numbers of the plants that stand there.
    for level in by_role[Role.PLACE]:
        if _count(laterals, [level]) == _count(laterals, [level, *places]) == _count(laterals, places):
            return _Plants([level], emitters, are_called_plants=True)
    return _Plants(places, emitters, are_called_plants=True)


def _holds_plants(level: Level, *, is_before: bool) -> bool:
    return level.role is Role.PLACE and (is_before or are_shares(level.labels))


def _check_emitters_share_a_plant(
    grid: Grid, layout: Layout, plants: _Plants, laterals: Sequence[str], options: Options
) -> None:
    """Refuse more than a pair of emitters at a place that is not called a plant. It may have several."""
    if not plants.emitters or plants.are_called_plants:
        return
    place = plants.places[-1]
    emitter = plants.emitters[0]
    emitters = set(zip(laterals, place.labels, emitter.labels, strict=True))
    most = max(Counter((lateral, label) for lateral, label, _emitter in emitters).values())
    is_across = any(axis.role is Role.EMITTER and axis.along is Along.SLOTS for axis in layout.axes)
    if most <= PAIR or are_letters(emitter.labels) or (is_across and options.columns_are == "emitters"):
        return

    if place.target is None or emitter.target is None:
        problem = _('It is not clear which catches are of one plant. Label each "lateral" and each "plant".')
    else:
        problem = _(
            "There are {count} emitters at a place. If they water one plant, say {one}. If each waters its "
            "own, say {each}.",
            count=most,
            one=options.spell_role(place.target, Role.PLANT),
            each=options.spell_role(emitter.target, Role.PLANT),
        )
    raise SheetError(grid, problem, row=layout.header_row)


def _in_field_order(
    lateral_levels: Sequence[Level], laterals: Sequence[str], place_levels: Sequence[Level]
) -> list[int]:
    """Return the positions of the cells, sorted by lateral and then by place."""
    everywhere = [_ONLY_ONE] * len(laterals)
    ranks = [_ranks(level, within=everywhere) for level in lateral_levels]
    ranks += [_ranks(level, within=laterals) for level in place_levels]
    return sorted(range(len(laterals)), key=lambda at: [rank[at] for rank in ranks])


def _ranks(level: Level, *, within: Sequence[str]) -> list[int]:
    """Return the rank of each label. Labels that do not tell their order keep that in which they come."""
    labels_by_owner = defaultdict(list)
    for owner, label in zip(within, level.labels, strict=True):
        labels_by_owner[owner].append(label)

    rank_of = {}
    for owner, labels in labels_by_owner.items():
        for rank, label in enumerate(in_order(labels) or dict.fromkeys(labels)):
            rank_of[owner, label] = rank
    return [rank_of[owner_and_label] for owner_and_label in zip(within, level.labels, strict=True)]


def _on_the_order(
    lateral_levels: Sequence[Level], place_levels: Sequence[Level], by_cell: dict[Address, Spot]
) -> Iterator[Message]:
    places_by_lateral: dict[str, dict[str, None]] = defaultdict(dict)
    for spot in by_cell.values():
        places_by_lateral[spot.lateral][spot.place] = None

    if lateral_levels:
        yield Message(
            "Laterals, from the manifold's inlet on: {names}.", names=listing(list(places_by_lateral))
        )
    if place_levels:
        longest = max(places_by_lateral.values(), key=len)
        yield Message("Places, from a lateral's inlet on: {names}.", names=listing(list(longest)))
