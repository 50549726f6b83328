"""What a user can say about a sheet, where the sheet does not say it itself."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, Self

from dripbench import units
from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _
from dripbench.sheets.addresses import Area, parse_area
from dripbench.sheets.limits import short_quote
from dripbench.sheets.measures import WATER_DENSITY, WrittenUnit, find_unit
from dripbench.sheets.roles.names import GIVEN_BY_USERS, NAMES, Role, find_role

ColumnsAre = Literal["repeats", "emitters"]
Decimal = Literal["point", "comma"]
# This is where the user gives options, and so how a message must spell them.
Medium = Literal["command", "file", "page"]

SHORTEST_CATCH = 0.1  # s
_SMALLEST_VOLUME = 1e-7  # m³
_LARGEST_QUANTITY = 1e6  # in SI
_MOST_ROLES = 600

_PAGE_FIELDS = {
    "unit": Message("Unit"),
    "duration": Message("Time of a catch"),
    "volume": Message("Volume that was timed"),
    "tare": Message("Tare"),
    "select": Message("Worksheet or group"),
    "column": Message("Column to read"),
    "columns_are": Message("Columns side by side"),
    "decimal": Message("Decimal mark"),
    "range": Message("Cells to read"),
    "role": Message("Role"),
    "pressure_unit": Message("Unit of the pressures"),
}
_PAGE_CHOICES = {
    "repeats": Message("repeats"),
    "emitters": Message("emitters"),
    "point": "1.5",
    "comma": "1,5",
}


@dataclass(frozen=True)
class Assignment:
    """A role that the user gives to the `target`: a heading, a row's label, or an address."""

    target: str
    role: Role
    unit: WrittenUnit | None = None

    @property
    def area(self) -> Area | None:
        return parse_area(self.target)


@dataclass(frozen=True)
class Options:
    """The options for reading a sheet, parsed.

    `duration` is in s. `volume`, which each catch was timed to fill, is in m³, and so is the `tare`.
    `likely` is what to select if there is a choice and `select` does not settle it. A sheet is read
    `by_pressure` for a test in which each emitter comes again at each pressure, and `over_time` for a
    series of visits. Where all of a sheet's evaluations are read, `group_role` is what they usually are.
    """

    unit: str | None = None
    duration: float | None = None
    volume: float | None = None
    tare: float | None = None
    pressure_unit: str | None = None
    select: tuple[str, ...] = ()
    column: str | None = None
    columns_are: ColumnsAre | None = None
    decimal: Decimal | None = None
    area: Area | None = None
    assignments: tuple[Assignment, ...] = ()
    likely: str | None = None
    medium: Medium = "command"
    by_pressure: bool = False
    over_time: bool = False
    group_role: Role | None = None

    @classmethod
    def parse(
        cls,
        *,
        unit: str | None = None,
        duration: str | None = None,
        volume: str | None = None,
        tare: str | None = None,
        pressure_unit: str | None = None,
        select: str | Sequence[str] | None = None,
        column: str | None = None,
        columns_are: ColumnsAre | None = None,
        decimal: Decimal | None = None,
        range: str | None = None,
        role: str | Sequence[str] | None = None,
        medium: Medium = "command",
    ) -> Self:
        """Return the options that these texts give, which are named as the command's are."""
        with naming_option("duration", medium):
            seconds = _quantity(duration, units.DURATION, SHORTEST_CATCH)
        with naming_option("volume", medium):
            timed_volume = _quantity(volume, units.VOLUME, _SMALLEST_VOLUME)
        with naming_option("tare", medium):
            tare_as_water = _tare(tare)
        with naming_option("range", medium):
            area = _area(range)
        with naming_option("role", medium):
            assignments = _assignments(_listed(role))

        return cls(
            unit=unit,
            duration=seconds,
            volume=timed_volume,
            tare=tare_as_water,
            pressure_unit=pressure_unit,
            select=_listed(select),
            column=column,
            columns_are=columns_are,
            decimal=decimal,
            area=area,
            assignments=assignments,
            medium=medium,
        )

    def name(self, name: str) -> str:
        """Return an option's name as the user knows it."""
        return _option_name(name, self.medium)

    @property
    def catch_unit(self) -> WrittenUnit | None:
        """The unit that the option `unit` spells, if it is given and known."""
        return find_unit(self.unit) if self.unit else None

    @property
    def gauge_unit(self) -> WrittenUnit | None:
        """The unit that the option `pressure_unit` spells, if it is given and known."""
        return find_unit(self.pressure_unit) if self.pressure_unit else None

    def spell(self, name: str, value: str) -> str:
        """Return an option as the user would have to give it."""
        if self.medium == "page":
            return f"“{self.name(name)}: {_PAGE_CHOICES.get(value, value)}”"
        if self.medium == "file":
            return f'{name} = "{value}"'
        if value.isalnum():
            return f"{self.name(name)} {value}"
        return f'{self.name(name)} "{value}"'

    def spell_role(self, target: str, role: Role) -> str:
        """Return what the user would have to do to give a role to a column, a row or some cells."""
        if self.medium == "page":
            return _role_on_the_page(target, role)
        return self.spell("role", f"{target}={NAMES[role]}")


@contextmanager
def naming_option(name: str, medium: Medium = "file") -> Iterator[None]:
    """Put an option's name before any `InputError` that the block raises."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{_option_name(name, medium)}: {error}") from None


def _option_name(name: str, medium: Medium) -> str:
    if medium == "page":
        return str(_PAGE_FIELDS[name])
    if medium == "file":
        return name
    return "--" + name.replace("_", "-")


def _role_on_the_page(target: str, role: Role) -> str:
    area = parse_area(target)
    if area and area.is_several_cells:
        return _("“{role}” for each row or column of {cells} (tap them)", role=NAMES[role], cells=target)

    first_word, _space, name = target.partition(" ")
    if area and first_word == "row":
        target = _("row {number}", number=name)
    elif area and first_word == "column":
        target = _("column {letter}", letter=name)
    return _("“{role}” for {target} (tap it)", target=target, role=NAMES[role])


def _listed(given: str | Sequence[str] | None) -> tuple[str, ...]:
    """Return the texts of an option that takes one or several, without the empty ones."""
    if given is None:
        return ()
    texts = [given] if isinstance(given, str) else given
    return tuple(text for text in texts if text)


def _quantity(text: str | None, dimension: units.Dimension, least: float) -> float | None:
    if text is None:
        return None
    value = dimension.parse(text)
    if not least <= value < _LARGEST_QUANTITY:
        raise InputError(_("It must be {limit} or more.", limit=dimension.format(least)))
    return value


def _tare(text: str | None) -> float | None:
    kilograms = _quantity(text, units.MASS, 0)
    return None if kilograms is None else kilograms / WATER_DENSITY


def _area(text: str | None) -> Area | None:
    if text is None:
        return None
    area = parse_area(text)
    if area is None:
        raise InputError(_('"{text}" is no range of cells. Write it like "A3:E18".', text=short_quote(text)))
    return area


def _assignments(texts: Sequence[str]) -> tuple[Assignment, ...]:
    if len(texts) > _MOST_ROLES:
        raise InputError(_("Give no more than {count} roles.", count=_MOST_ROLES))
    return tuple(map(_assignment, texts))


def _assignment(text: str) -> Assignment:
    """Parse a text such as "C=time (s)"."""
    target, _equals, role_and_unit = text.rpartition("=")
    name, _bracket, spelling = role_and_unit.partition("(")
    role = find_role(name)
    if role is None or not target.strip():
        problem = _(
            '"{text}" gives no role. Write it like "C=time (s)" or "7=ignore", with one of: {roles}.',
            text=short_quote(text),
            roles=", ".join(str(NAMES[choice]) for choice in GIVEN_BY_USERS),
        )
        raise InputError(problem)

    spelling = spelling.strip(" )")
    unit = find_unit(spelling)
    if spelling and unit is None:
        raise InputError(_('"{unit}" is not a unit that is known.', unit=short_quote(spelling)))
    return Assignment(target.strip(), role, unit)
