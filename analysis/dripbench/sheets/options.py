"""What a user can say about a sheet, where the sheet does not say it itself."""

from dataclasses import dataclass
from typing import Any, Literal, Self

from dripbench import units
from dripbench.errors import InputError
from dripbench.i18n import _

Layout = Literal["repeats", "emitters"]
Decimal = Literal["point", "comma"]
SHORTEST_CATCH = 0.1


@dataclass(frozen=True)
class Options:
    """`duration` is in s, and `volume`, which each catch was timed to fill, in m³."""

    unit: str | None = None
    duration: float | None = None
    volume: float | None = None
    select: str | None = None
    column: str | None = None
    columns_are: Layout | None = None
    decimal: Decimal | None = None
    likely: str | None = None  # what to select if there is a choice and `select` is not given
    in_a_file: bool = False

    @classmethod
    def parse(cls, duration: str | None = None, volume: str | None = None, **others: Any) -> Self:
        values = {}
        for name, text, kind, least in (
            ("duration", duration, units.DURATION, SHORTEST_CATCH),
            ("volume", volume, units.VOLUME, 1e-7),
        ):
            try:
                values[name] = None if text is None else kind.parse(text)
                if text is not None and not least <= (values[name] or 0) < 1e6:
                    raise InputError(_("It must be {limit} or more.", limit=kind.format(least)))
            except InputError as error:
                raise InputError(f"--{name}: {error}") from None
        return cls(duration=values["duration"], volume=values["volume"], **others)

    def spell(self, name: str, value: str) -> str:
        """An option as the user would have to write it."""
        if self.in_a_file:
            return f'{name} = "{value}"'
        return f"--{name.replace('_', '-')} " + (value if value.isalnum() else f'"{value}"')
