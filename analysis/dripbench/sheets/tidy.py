"""The one tidy table of catches that every command reads, whatever the sheet looked like."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from dripbench.messages.language import Message
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.measures import WrittenUnit
from dripbench.sheets.roles.names import Role

# This stands between the parts of an emitter's name, as in "Lateral 2 / 7".
NAME_SEPARATOR = " / "
# Pressures are taken for one and the same if the lowest is at least this share of the highest.
_NEARLY_THE_SAME = 0.95


class EmitterName(NamedTuple):
    """What tells an emitter from every other: a part from the header, and a part from its row."""

    across: str
    down: str

    def __str__(self) -> str:
        return NAME_SEPARATOR.join(filter(None, self))


class Group(NamedTuple):
    """A block, a treatment, the hours or the date of a catch. `name` is the heading, if there is one."""

    role: Role
    name: str
    label: str
    is_a_worksheet: bool = False

    @property
    def kind(self) -> tuple[Role, str, bool]:
        """What it shares with the other labels of its column, its row of the header or its captions."""
        return (self.role, self.name, self.is_a_worksheet)


class Conditions(NamedTuple):
    """How things stood during a catch. `pressure` is in Pa and `temperature` in °C.

    `direction` is "rising" or "falling". `logged` has the cells of a station's own columns, by heading.
    """

    pressure: float | None = None
    direction: str | None = None
    temperature: float | None = None
    groups: tuple[Group, ...] = ()
    logged: Mapping[str, str] | None = None


class SheetCatch(NamedTuple):
    """One catch, from the cell at `row` and `column`.

    `amount` and `tare` are as written, in `unit`. There is no amount where a known volume was timed.
    `flow` is in m³/s, or only in proportion to that if the sheet lacks a unit or a time.
    """

    row: int
    column: int
    emitter: EmitterName
    lateral: str | None
    place: str | None
    plant: str | None
    repeat: str | None
    amount: float | None
    unit: WrittenUnit | None
    tare: float | None
    seconds: float | None
    flow: float
    conditions: Conditions

    @property
    def address(self) -> Address:
        return Address(self.row, self.column)


class Gauge(NamedTuple):
    """A pressure that belongs to no one catch, such as that at a lateral's inlet. It is in Pa."""

    address: Address
    name: str
    lateral: str | None
    pressure: float


@dataclass(frozen=True)
class Sheet:
    """The catches of one evaluation, with what was noted while reading them.

    `no_flow` says why the catches give only ratios, if so. `leaks` are the emitters marked as the leak.
    A sheet `is_labelled` if it names its emitters. `row_count` includes rows whose catch is missing.
    """

    grid: Grid
    catches: Sequence[SheetCatch]
    gauges: Sequence[Gauge]
    leaks: Sequence[EmitterName]
    is_labelled: bool
    row_count: int
    no_flow: Message | None
    notes: tuple[Message, ...]
    warnings: tuple[Message, ...]
    has_inlet_pressures: bool = False

    def pressures_at_emitters(self) -> dict[EmitterName, float]:
        """Return the pressure in Pa beside each emitter's catches, if they all have one of their own.

        Pressures that hardly differ are more likely those of the inlet, noted again at each catch.
        """
        if self.has_inlet_pressures or not self.catches:
            return {}

        readings: dict[EmitterName, list[float]] = defaultdict(list)
        for catch in self.catches:
            if catch.conditions.pressure is None:
                return {}
            readings[catch.emitter].append(catch.conditions.pressure)

        pressures = {emitter: fmean(own) for emitter, own in readings.items()}
        do_differ = min(pressures.values()) < _NEARLY_THE_SAME * max(pressures.values())
        return pressures if do_differ else {}

    def by_emitter(self) -> dict[EmitterName, tuple[float, ...]]:
        """Return each emitter's flows."""
        # Most emitters of a large sheet have one catch, and a list for each would take much more memory.
        flows: dict[EmitterName, tuple[float, ...]] = {}
        repeats: dict[EmitterName, list[float]] = defaultdict(list)
        for catch in self.catches:
            if catch.emitter in flows:
                repeats[catch.emitter].append(catch.flow)
            else:
                flows[catch.emitter] = (catch.flow,)
        for emitter, later in repeats.items():
            flows[emitter] += tuple(later)
        return flows
