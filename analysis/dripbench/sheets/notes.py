"""Says in a few lines how a sheet was read, and why it gives no flows if it does not."""

from collections.abc import Iterable, Iterator, Sequence

from dripbench import units
from dripbench.messages.language import Message, listing
from dripbench.sheets.addresses import enclosing, line_numbers
from dripbench.sheets.audit.checks import is_a_rate
from dripbench.sheets.catches import Catches
from dripbench.sheets.measures import WATER_DENSITY, UnitMeasure
from dripbench.sheets.options import Options
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Along, Layout, Slot
from dripbench.sheets.roles.names import IDENTITIES, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.selection import Selection
from dripbench.sheets.tidy import SheetCatch
from dripbench.sheets.titles import Fact, TitleTopic

_LONGEST_QUOTED_TITLE = 60  # characters
_MOST_TITLES_NOTED = 12
_CATCHES_TO_SEEK_A_TARE_IN = 100


def why_no_flow(layouts: Sequence[Layout], found: Catches, options: Options) -> Message | None:
    """Return why the catches give only ratios, or None if they give flows."""
    for layout, settings in zip(layouts, found.settings, strict=True):
        if layout.first_slot.amount is None and not settings.volume:
            return Message(
                "The sheet gives times without a volume, so there are ratios but no flow. "
                "Give it, as in {option}.",
                option=options.spell("volume", "100 mL"),
            )

    catch = next((catch for catch in found.catches if catch.amount), None)
    if catch is None:
        return None
    if catch.unit is None:
        return Message(
            "The sheet gives no unit, so there are ratios but no flow. Give it, as in {option}.",
            option=_options_for_a_unit(layouts[0].first_slot.column, catch, options),
        )
    if catch.unit.measure is UnitMeasure.LENGTH:
        return Message("The sheet gives depths of water, so there are ratios but no flow.")
    if not is_a_rate(catch):
        return Message(
            "The sheet gives volumes without a time, so there are ratios but no flow. "
            "Give it, as in {option}.",
            option=options.spell("duration", "1 min"),
        )
    return None


def _options_for_a_unit(column: Column, catch: SheetCatch, options: Options) -> str:
    if column.is_flow:
        return options.spell("unit", "L/h")
    if is_a_rate(catch):
        return options.spell("unit", "mL")
    return options.spell("unit", "mL") + " " + options.spell("duration", "1 min")


def doubts(found: Catches) -> Iterator[Message]:
    """Yield a warning for each title that was used although some of its words are unknown."""
    for fact in _facts_used(found):
        if not fact.is_sure:
            yield Message(
                '{value} was taken from "{text}", on line {line}. Check that this is what it means.',
                value=_with_its_unit(fact),
                text=fact.phrase.text[:_LONGEST_QUOTED_TITLE],
                line=fact.row + 1,
            )


def _facts_used(found: Catches) -> list[Fact]:
    """Return one fact for each title that was used, however many tables it served."""
    by_address = {}
    for settings in found.settings:
        for fact in settings.facts:
            by_address[fact.phrase.address] = fact
    return list(by_address.values())


def _with_its_unit(fact: Fact) -> str:
    if fact.topic is TitleTopic.TARE:
        return _grams(fact.amount)
    if fact.topic is TitleTopic.DURATION:
        return units.DURATION.format(fact.amount)
    return units.VOLUME.format(fact.amount)


def _grams(volume: float) -> str:
    return f"{volume * WATER_DENSITY * 1000:.6g} g"


def describe(plan: Plan, selection: Selection, found: Catches) -> Iterator[Message]:
    """Yield the notes on how a sheet was read. Where its tables differ, they speak of the first."""
    layouts = selection.layouts
    first = layouts[0]
    yield from _on_the_columns(layouts, found)
    yield from _on_the_labels(first)
    yield from _on_the_tables(layouts)
    yield from _on_the_weights(first, found)
    yield from _on_the_times(first, found)
    yield from _on_the_titles_and_checks(first, found)
    yield from _on_the_selection(selection)
    yield from _on_the_columns_left_out(layouts)
    if not selection.is_a_part:
        yield from on_the_rest_of_the_file(plan, layouts)
    yield from _on_what_does_not_count(found)


def _names(columns: Iterable[Column | None]) -> str:
    names = [column.text or f"#{column.index + 1}" for column in columns if column]
    return listing(list(dict.fromkeys(names)))


def _slots_with_companions(layout: Layout) -> list[Slot]:
    slots = list(layout.slots)
    for companion in layout.companions.values():
        slots += companion.slots
    return slots


def _on_the_columns(layouts: Sequence[Layout], found: Catches) -> Iterator[Message]:
    first = layouts[0]
    unit = found.settings[0].unit or first.first_slot.column.unit
    if unit is None and found.catches:
        unit = found.catches[0].unit
    yield Message(
        "Catches read from: {names}. Unit: {unit}.",
        names=_names(column for layout in layouts for column in layout.slot_columns),
        unit=unit.spelling if unit else "?",
    )
    if first.table.is_transposed:
        yield Message("The table was read across, each of its rows taken as a column.")

    roles_across = [axis.role for axis in first.axes if axis.along is Along.SLOTS and axis.varies]
    has_emitters = any(role in IDENTITIES for role in roles_across)
    has_repeats = Role.REPEAT in roles_across
    if has_emitters and has_repeats:
        yield Message("Those columns hold several emitters, each with its repeats.")
    elif has_emitters:
        yield Message("Each of those columns holds other emitters.")
    elif has_repeats:
        yield Message("Those columns are repeats of the emitter in their row.")


def _on_the_labels(layout: Layout) -> Iterator[Message]:
    identities = [axis for axis in layout.axes if axis.role in IDENTITIES]
    naming = [layout.columns[axis.column] for axis in identities if axis.column is not None]
    if naming:
        yield Message("Emitters are told apart by: {names}.", names=_names(naming))

    for axis in layout.axes:
        if axis.is_counted and axis.role is Role.REPEAT:
            yield Message("Rows with the same label are repeats of one emitter.")
        elif axis.is_counted and axis.role is Role.LATERAL:
            yield Message("Each time that the labels come again, they are of another lateral.")
        elif axis.role is Role.REPEAT and axis.column is not None and axis.varies:
            yield Message("Repeats are told apart by: {names}.", names=_names([layout.columns[axis.column]]))


def _on_the_tables(layouts: Sequence[Layout]) -> Iterator[Message]:
    if len(layouts) > 1:
        areas = [enclosing([layout.table.address(0, 0), layout.table.last]) for layout in layouts]
        yield Message("Tables read together: {areas}.", areas=listing(areas))


def _on_the_weights(layout: Layout, found: Catches) -> Iterator[Message]:
    settings = found.settings[0]
    tares = [slot.tare for slot in _slots_with_companions(layout) if slot.tare]
    if tares:
        yield Message("Tares read from: {name}.", name=_names(tares))
    elif settings.tare:
        yield Message("A tare of {weight} was taken off each weight.", weight=_grams(settings.tare))

    if settings.unit and settings.unit.measure is UnitMeasure.WEIGHT:
        if any(catch.tare for catch in found.catches[:_CATCHES_TO_SEEK_A_TARE_IN]):
            yield Message("Water is taken to weigh 0.9982 g/mL.")
        else:
            yield Message("Weights are taken as those of the water alone, at 0.9982 g/mL.")


def _on_the_times(layout: Layout, found: Catches) -> Iterator[Message]:
    timed_volume = found.settings[0].volume
    has_amounts = layout.first_slot.amount is not None
    times = [time for slot in _slots_with_companions(layout) for time in slot.times]
    durations = {catch.seconds for catch in found.catches if catch.seconds is not None}
    if not has_amounts and timed_volume:
        yield Message("Each time is that to fill {volume}.", volume=units.VOLUME.format(timed_volume))
    elif has_amounts and times:
        yield Message("Times read from: {name}.", name=_names(times))
    elif len(durations) == 1:
        yield Message("Each catch lasted {seconds:g} s.", seconds=durations.pop())


def _on_the_titles_and_checks(layout: Layout, found: Catches) -> Iterator[Message]:
    for fact in _facts_used(found)[:_MOST_TITLES_NOTED]:
        yield Message("Taken from line {line}: {value}.", line=fact.row + 1, value=_with_its_unit(fact))

    checks = [slot.check for slot in _slots_with_companions(layout) if slot.check]
    if checks:
        yield Message("The sheet's own flows, in {name}, served as a check.", name=_names(checks))


def _on_the_selection(selection: Selection) -> Iterator[Message]:
    for name in selection.names:
        yield Message('Only the rows of "{name}" were read.', name=name)
    for name in selection.unused:
        yield Message('There was nothing to select "{name}" from, so all was read.', name=name)


def _on_the_columns_left_out(layouts: Sequence[Layout]) -> Iterator[Message]:
    layout = layouts[0]
    checks = {slot.check.index for slot in layout.slots if slot.check}
    derived = [column for column in layout.with_role(Role.DERIVED) if column.index not in checks]
    if derived:
        yield Message("Columns worked out from the others: {names}.", names=_names(derived))

    labelling = {axis.column for axis in layout.axes}
    used_later = {axis.name for later in layouts[1:] for axis in later.axes if axis.name}
    left_out = layout.with_role(Role.IGNORE, Role.UNKNOWN)
    unused = [
        column for column in left_out if column.index not in labelling and column.text not in used_later
    ]
    not_empty = [column for column in unused if any(cell.text for cell in column.first_cells)]
    if not_empty:
        yield Message("Columns not used: {names}.", names=_names(not_empty))


def on_the_rest_of_the_file(plan: Plan, layouts: Sequence[Layout]) -> Iterator[Message]:
    left_out = [other for other in plan.other_tables if other.holds not in (Role.TIME, Role.TARE)]
    if left_out:
        areas = [other.table.area_name for other in left_out]
        yield Message("Tables not read as catches: {areas}.", areas=listing(areas))
    if plan.grid.note:
        yield plan.grid.note

    rows = _rows_left_out(plan, layouts)
    if rows:
        yield Message("Lines left out as titles, remarks or totals: {lines}.", lines=line_numbers(rows))


def _rows_left_out(plan: Plan, layouts: Sequence[Layout]) -> set[int]:
    """Return the rows of the grid that have only a phrase, and those of the tables that hold no catches."""
    table_rows: set[int] = set()
    odd_rows: set[int] = set()
    for layout in layouts:
        if not layout.table.is_transposed:
            table_rows.update(layout.table.rows_at)
            odd_rows.update(layout.table.rows_at[row] for row in layout.odd_rows)
    phrase_rows = {phrase.address.row for phrase in plan.phrases}
    return (phrase_rows - table_rows) | odd_rows


def _on_what_does_not_count(found: Catches) -> Iterator[Message]:
    if found.leaks:
        names = listing(list(dict.fromkeys(found.leaks)))
        yield Message("A leak in place of an emitter, which does not count: {names}.", names=names)
    if found.missing:
        lines = line_numbers(found.missing)
        yield Message("Lines with a missing catch, which does not count: {lines}.", lines=lines)
