"""What holds for all the catches of a table: the unit, the time, the volume that was timed, and the tare.

An option stands over a heading, and a heading over a title.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from dripbench.messages.language import _, listing
from dripbench.sheets.addresses import line_numbers
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.limits import short_quote
from dripbench.sheets.measures import (
    CATCH_UNIT_CHOICES,
    GRAM,
    OF_CATCHES,
    OF_WATER,
    UnitMeasure,
    WrittenUnit,
    as_weight,
)
from dripbench.sheets.options import Options
from dripbench.sheets.roles import weights
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.titles import LONGEST_CATCH, Fact, TitleTopic
from dripbench.sheets.vocabulary import WordSense

_EXAMPLES = {TitleTopic.DURATION: "1 min", TitleTopic.VOLUME: "100 mL", TitleTopic.TARE: "45 g"}


@dataclass(frozen=True)
class Settings:
    """The settings of one table, in SI, with the tare as a volume of water. `facts` are the titles used."""

    unit: WrittenUnit | None
    duration: float | None = None
    volume: float | None = None
    tare: float | None = None
    facts: Sequence[Fact] = ()


def find_settings(grid: Grid, layout: Layout, options: Options) -> Settings:
    return _SettingsFinder(grid, layout, options).find()


def duration_in_heading(column: Column) -> float | None:
    """Return the time of a catch that "mL in 30 s" gives. "mL at 400 h" gives none."""
    seconds = column.amount(UnitMeasure.TIME)
    if seconds is None or not 0 < seconds <= LONGEST_CATCH:
        return None
    return seconds


class _SettingsFinder:
    def __init__(self, grid: Grid, layout: Layout, options: Options) -> None:
        self._grid = grid
        self._layout = layout
        self._options = options
        self._amounts = [slot.amount for slot in layout.slots if slot.amount]
        self._used_facts: list[Fact] = []

    def find(self) -> Settings:
        if not self._amounts:
            volume = self._timed_volume()
            return Settings(unit=None, volume=volume, facts=self._used_facts)

        unit = self._unit()
        is_flow = unit is not None and unit.measure is UnitMeasure.FLOW
        duration = None if is_flow else self._duration()
        tare = self._tare(unit)
        return Settings(unit=unit, duration=duration, tare=tare, facts=self._used_facts)

    def _refusal(self, problem: str, column: Column | None = None) -> SheetError:
        heading = column.text if column else ""
        return SheetError(self._grid, problem, row=self._layout.header_row, heading=heading)

    def _refusal_of_titles(self, problem: str, facts: Sequence[Fact]) -> SheetError:
        cells = [fact.phrase.address for fact in facts]
        return SheetError(self._grid, problem, cells, row=self._layout.header_row)

    def _from_titles(self, topic: TitleTopic) -> float | None:
        """Return what the titles state on a topic, and note that it was used."""
        facts = self._layout.context.stated(topic)
        if not facts:
            return None
        do_disagree = len({fact.value for fact in facts}) > 1
        if do_disagree and topic is TitleTopic.DURATION:
            raise self._several_durations(facts)
        if do_disagree:
            problem = _(
                "Lines {lines} disagree. Say which holds, as in {option}.",
                lines=line_numbers(fact.row for fact in facts),
                option=self._options.spell(topic.name.lower(), _EXAMPLES[topic]),
            )
            raise self._refusal_of_titles(problem, facts)

        self._used_facts.append(facts[0])
        return facts[0].amount

    def _several_durations(self, facts: Sequence[Fact]) -> SheetError:
        problem = _(
            "More than one catch time is stated: {times}. If they differed, give the times a column, or keep "
            'one here and write the other in its heading, as in "(mL in 6 min)". If one holds for all, say '
            "so, as in {option}.",
            times=listing(list(dict.fromkeys(f"{fact.amount:g} s" for fact in facts))),
            option=self._options.spell("duration", f"{facts[0].amount:g} s"),
        )
        return self._refusal_of_titles(problem, facts)

    def _timed_volume(self) -> float | None:
        if self._options.volume is not None:
            return self._options.volume
        if in_heading := self._layout.first_slot.column.amount(UnitMeasure.VOLUME):
            return in_heading
        return self._from_titles(TitleTopic.VOLUME)

    def _unit(self) -> WrittenUnit | None:
        for column in self._amounts:
            self._check_unit(column)

        found = [column.unit for column in self._amounts if column.unit]
        if self._options.unit:
            given = self._options.catch_unit
            if given is None or given.measure not in OF_CATCHES:
                raise self._no_unit(self._options.unit)
            found.append(given)
        if not found:
            found = self._units_in_titles()
        if not found:
            return None

        if self._amounts[0].has(WordSense.WEIGHT):
            found = [as_weight(unit) for unit in found]
        if not all(unit.equals(found[0]) for unit in found):
            raise self._several_units(found)
        return found[0]

    def _units_in_titles(self) -> list[WrittenUnit]:
        context = self._layout.context
        first = self._amounts[0]
        found = context.units(UnitMeasure.FLOW) if first.is_flow else context.units(*OF_WATER)
        if not found and context.stated(TitleTopic.DURATION):
            found = context.units(*OF_WATER)  # With a catch time, a column called "Flow" may hold volumes.

        of_amounts = [unit for unit in found if unit.measure is not UnitMeasure.FLOW]
        if of_amounts and first.has(WordSense.VOLUME, WordSense.WEIGHT):
            return of_amounts
        return found

    def _check_unit(self, column: Column) -> None:
        if column.unit and column.measure not in OF_CATCHES:
            raise self._no_unit(column.unit.spelling, column)
        odd_unit = column.own_heading.odd_unit
        if column.unit is None and odd_unit and not self._options.unit and len(odd_unit.split()) == 1:
            raise self._no_unit(odd_unit, column)

    def _no_unit(self, spelling: str, column: Column | None = None) -> SheetError:
        problem = _(
            '"{unit}" is no unit for these catches. Use one of: {units}.',
            unit=short_quote(spelling),
            units=", ".join(CATCH_UNIT_CHOICES),
        )
        return self._refusal(problem, column)

    def _several_units(self, found: Sequence[WrittenUnit]) -> SheetError:
        spellings = list(dict.fromkeys(unit.spelling for unit in found))
        problem = _("The catches have more than one unit: {units}.", units=listing(spellings))
        are_from_titles = not any(column.unit for column in self._amounts)
        if are_from_titles:
            option = self._options.spell("unit", spellings[0])
            problem += " " + _("Say which holds, as in {option}.", option=option)
        return self._refusal(problem)

    def _duration(self) -> float | None:
        times = [slot.times[0] for slot in self._layout.slots if slot.times]
        if self._options.duration is not None:
            if times:
                raise self._refusal(_("The sheet has its own times, so give no duration."), times[0])
            return self._options.duration

        is_in_headings = all(duration_in_heading(column) for column in self._amounts)
        if times or Role.TIME in self._layout.companions or is_in_headings:
            return None
        return self._from_titles(TitleTopic.DURATION)

    def _tare(self, unit: WrittenUnit | None) -> float | None:
        unit = unit or self._amounts[0].unit_in_cells
        is_weighed = unit is not None and unit.measure is UnitMeasure.WEIGHT
        has_column = any(slot.tare for slot in self._layout.slots) or Role.TARE in self._layout.companions
        may_need_one = is_weighed and not has_column

        if self._options.tare is not None:
            if not may_need_one:
                option = self._options.name("tare")
                raise self._refusal(_("{option} is for weights that have no column of tares.", option=option))
            return self._options.tare

        if not may_need_one or all(weights.is_net(column) for column in self._amounts):
            return None
        self._check_tare_is_known(is_in_grams=unit is not None and unit.equals(GRAM))
        return self._from_titles(TitleTopic.TARE)

    def _check_tare_is_known(self, *, is_in_grams: bool) -> None:
        """Refuse gross weights that have no tare, and a weight in a title that may or may not be one."""
        facts = self._layout.context.stated(TitleTopic.TARE)
        doubtful = [fact for fact in facts if not fact.is_sure]
        if is_in_grams:
            # A bare "Tare: 45" is in the unit of the weights, and was rightly taken for grams.
            doubtful = [fact for fact in doubtful if fact.phrase.heading.amounts]

        is_lacking = not facts and any(weights.is_gross(column) for column in self._amounts)
        if doubtful or is_lacking:
            problem = _(
                "These weights may include the cup. Give its weight, as in {option}, or {none} if they "
                "do not.",
                option=self._options.spell("tare", "45 g"),
                none=self._options.spell("tare", "0 g"),
            )
            raise self._refusal_of_titles(problem, facts)
